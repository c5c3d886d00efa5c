"""Finished runs in the per-user cache, from which a sweep resumes."""

import json

import numpy as np

from hydroflex.analysis.statistics import FIGURES
from hydroflex.api import Model
from hydroflex.files import atomic_path, cache_folder, digest
from hydroflex.model.cache import model_key
from hydroflex.sweep.task import Outcome

FORMAT = 1


class Journal:
    """A run is filed under all that it depends on, so a changed case finds nothing."""

    def __init__(self, model: Model, stop: float, step: float | None) -> None:
        case, quantities = model.case, model.analysis.quantities
        keys = case.model_dump(exclude={"name", "description"}, warnings=False)
        key = digest(FORMAT, model_key(case), json.dumps(keys), case.fatigue.slope_past_knee, float(stop), step)
        self._folder, self._shape = cache_folder(f"sweeps/{key}"), (len(FIGURES), len(quantities))

    def _name(self, parameters: dict[str, float]) -> str:
        return f"{digest(sorted(parameters.items()))}.json"

    def read(self, parameters: dict[str, float]) -> Outcome | None:
        try:
            entry = json.loads((self._folder / self._name(parameters)).read_bytes())
            return Outcome(np.array(entry["figures"], dtype=float).reshape(self._shape), tuple(entry["warnings"]))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def write(self, parameters: dict[str, float], outcome: Outcome) -> None:
        """A failed run is left out, to be tried again."""
        if outcome.figures is not None:
            entry = {"format": FORMAT, "figures": outcome.figures.tolist(), "warnings": outcome.warnings}
            with atomic_path(self._folder / self._name(parameters)) as scratch:
                scratch.write_text(json.dumps(entry))
