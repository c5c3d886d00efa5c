"""Seas times headings times seeds, gathered in one dataset."""

import pickle
import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import xarray

from hydroflex.analysis.series import Run
from hydroflex.analysis.statistics import FIGURES, THREE_HOURS
from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.progress import progress
from hydroflex.sweep.cluster import run_on
from hydroflex.sweep.journal import Journal
from hydroflex.sweep.local import run_locally
from hydroflex.sweep.long_term import LONG_TERM, long_term
from hydroflex.sweep.task import Outcome
from hydroflex.threads import usable_cores

MOST_RUNS = 1_000_000


def _runs(model: Model, seas: Mapping[str, Any], headings: Sequence[float] | None, seeds: int) -> dict[str, Array]:
    """A column for each parameter, and `weight`, which sums to 1."""
    try:
        arrays = np.broadcast_arrays(*(np.array(values, dtype=float, ndmin=1) for values in seas.values()))
        table = dict(zip(seas, arrays, strict=True))
        (count,) = arrays[0].shape
    except (TypeError, ValueError, IndexError):
        raise InputError("The seas must map names of parameters to rows of numbers of one length.") from None
    weight = table.setdefault("weight", np.ones(count))
    if not (np.isfinite(weight).all() and (weight >= 0).all() and weight.any()):
        raise InputError("A weight is negative or not finite, or all are zero. Say how often each sea occurs.")
    if headings and "wave.heading" in table:
        raise InputError("Headings are given both in the table of seas and apart from it. Remove one of the two.")
    shape = count, len(headings or [0]), seeds
    if not 0 < (total := count * shape[1] * seeds) <= MOST_RUNS:
        raise InputError(f"These seas, headings and seeds make {total:,} runs. Ask for 1 to {MOST_RUNS:,}.")
    sea, heading, seed = np.indices(shape).reshape(3, -1)
    runs = {name: values[sea] for name, values in table.items()}
    runs.setdefault("wave.heading", np.array(headings or [model.case.wave.heading], dtype=float)[heading])
    runs["wave.seed"] = runs.get("wave.seed", float(model.case.wave.seed)) + seed
    return runs | {"weight": runs["weight"] / runs["weight"].sum()}


def sweep(
    model: Model,
    seas: Mapping[str, Any],
    headings: Sequence[float] | None = None,
    seeds: int = 1,
    stop: float = THREE_HOURS,
    step: float | None = None,
    workers: int | None = None,
    client: Any = None,
    resume: bool = True,
) -> xarray.Dataset:
    """Simulate many seas. The result has statistics over (`run`, `quantity`), and long-term figures over `quantity`.

    `seas` is a dict from names of parameters, and `"weight"`, to a value for each sea. Each is run for every one of
    `headings`, in degrees, and `seeds` times. `stop` and `step` are in s. `workers` counts local processes.
    `client` is that of a Dask cluster. With `resume`, finished runs are not repeated. A run that fails has NaN
    figures, and its cause in `error`.

    >>> from hydroflex.sweep import sweep
    >>> sweep(model, {"wave.hs": [2, 3], "wave.tp": [8, 9]}, stop=400, workers=1).sizes["run"]
    2
    """
    runs = _runs(model, seas, None if headings is None else list(headings), seeds)
    weight = runs.pop("weight")
    settings = [{name: float(values[i]) for name, values in runs.items()} for i in range(len(weight))]
    for parameters in settings:
        Run(model.variables, stop, 1.0 if step is None else step, parameters, None, [])
    if "wave.ramp" not in runs and stop <= (ramp := model.case.wave.ramp):
        raise InputError(f"A stop of {stop:g} s leaves no record after the ramp of {ramp:g} s. Stop later.")
    if "wave.hs" in runs and (given := model.case.wave.spectrum or model.case.wave.record):
        warn(f"The sea of {given} is added to every sea of the sweep. Take it out of the case if that is not meant.")
    journal = Journal(model, stop, step)
    figures = np.full((len(FIGURES), len(weight), len(model.analysis.quantities)), np.nan)
    errors, notes = [""] * len(weight), [tuple[str, ...]()] * len(weight)

    def keep(number: int, outcome: Outcome) -> None:
        errors[number], notes[number] = outcome.error, outcome.warnings
        if outcome.figures is not None:
            figures[:, number] = outcome.figures

    tasks = []
    for number, parameters in enumerate(settings):
        if resume and (outcome := journal.read(parameters)):
            keep(number, outcome)
        else:
            tasks.append((number, parameters))
    job, done = pickle.dumps((model.analysis, stop, step)), len(weight) - len(tasks)
    title = f"Doing {len(tasks)} runs" + (f"; {done} more are resumed" if done else "")
    with closing(run_on(client, job, tasks) if client else run_locally(job, tasks, workers or usable_cores())) as work:
        for number, outcome in progress(work, title, len(tasks)):
            journal.write(settings[number], outcome)
            keep(number, outcome)
    _warn_once_of_each_kind(notes)
    result = _dataset(model, runs, weight, figures, errors).assign(warning=("run", [" ".join(each) for each in notes]))
    return result.assign_attrs(stop=float(stop), warnings="\n".join(sorted(set().union(*notes))))


def _warn_once_of_each_kind(notes: Sequence[Sequence[str]]) -> None:
    """Warnings of one kind differ only in their numbers."""
    kinds: dict[str, dict[int, str]] = {}
    for number, own in enumerate(notes):
        for note in own:
            kinds.setdefault(re.sub(r"-?\d[\d.,]*(e[+-]?\d+)?", "", note), {})[number] = note
    for runs in kinds.values():
        number, note = min(runs.items())
        others = f" and {len(runs) - 1} more, as the column 'warning' shows" if len(runs) > 1 else ""
        warn(note if len(runs) == len(notes) and len(set(runs.values())) == 1 else f"In run {number}{others}: {note}")


def _dataset(model: Model, runs: dict[str, Array], weight: Array, figures: Array, errors: list[str]) -> xarray.Dataset:
    good, quantities = np.array([not error for error in errors]), model.analysis.quantities
    if not good.all():
        warn(
            f"{np.count_nonzero(~good)} of {len(good)} runs failed. The long-term figures leave out their "
            f"{100 * weight[~good].sum():.3g}% of the time, and may be too favourable."
        )
    counted = good & (weight > 0)
    seas = np.column_stack([0 * weight, *(values for name, values in runs.items() if not name.endswith(".seed"))])
    alike = np.unique(seas, axis=0, return_inverse=True)[1].ravel()[counted]
    overall = long_term(
        dict(zip(FIGURES, figures[:, counted], strict=True)), weight[counted], model.case.fatigue, alike
    )
    units = {variable.name: variable.unit for variable in model.variables}
    columns: dict[str, Any] = {name: ("run", values, {"units": units[name]}) for name, values in runs.items()}
    columns |= {"weight": ("run", weight), "units": ("quantity", [quantity.unit for quantity in quantities])}
    for axes, meanings, table in ((("run", "quantity"), FIGURES, figures), (("quantity",), LONG_TERM, overall)):
        for (name, meaning), values in zip(meanings.items(), table, strict=True):
            columns[name] = axes, values, {"long_name": meaning}
    fixed = {name: value for name, value in model.attributes({}).items() if name not in runs}
    return xarray.Dataset(
        columns | {"error": ("run", errors)},
        {"run": np.arange(len(weight)), "quantity": [quantity.name for quantity in quantities]},
        fixed | {"design_life": model.case.fatigue.design_life, "coverage": 1 - float(weight[~good].sum())},
    )
