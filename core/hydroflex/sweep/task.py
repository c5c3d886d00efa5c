"""One run of a sweep, as any process does it."""

import pickle
import threading
import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from hydroflex.arrays import Array
from hydroflex.errors import HydroflexWarning, InputError

Task = tuple[int, dict[str, float]]  # the number of a run, and its parameters
# Warning filters and the limit on BLAS threads belong to the whole process.
ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    figures: Array | None
    warnings: tuple[str, ...] = ()
    error: str = ""


def failure(error: BaseException) -> Outcome:
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return Outcome(None, error=" ".join(text.split()))


@lru_cache(1)
def unpacked(job: bytes) -> Any:
    """These bytes come from the process that started the work, and never from a file."""
    return pickle.loads(job)


def perform(job: bytes, parameters: dict[str, float]) -> Outcome:
    with ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HydroflexWarning)
        try:
            analysis, stop, step = unpacked(job)
            figures = analysis.figures(stop, step, parameters)
        except Exception as error:
            return failure(error)
    return Outcome(figures, tuple(str(each.message) for each in caught if each.category is HydroflexWarning))
