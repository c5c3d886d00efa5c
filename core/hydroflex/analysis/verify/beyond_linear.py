"""Checks of the loads that are not linear, in the case's own sea."""

from collections.abc import Iterator

import numpy as np

from hydroflex.analysis.series import Run
from hydroflex.analysis.verify.loads import UNBALANCED
from hydroflex.analysis.verify.second_order import second_order_checks
from hydroflex.analysis.verify.trial import Trial, hull_stations
from hydroflex.arrays import Array
from hydroflex.errors import RunStopped
from hydroflex.linear.check import Check, worst
from hydroflex.loads import SECOND_ORDER
from hydroflex.loads.rigid_body.table import in_large_waves
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.stages import Stages

_PERIODS = 30


def _series(trial: Trial, compiled: CompiledModel, names: list[str], parameters: dict[str, float]) -> Array:
    """(name, time)."""
    period = trial.parameters["wave.tp"]
    run = Run(compiled.variables, min(_PERIODS * period, compiled.record_end), period / 32, parameters, None, names)
    return np.concatenate([values for _, values in run.chunks(compiled)]).T


def _in_its_own_sea(trial: Trial, compiled: CompiledModel) -> Iterator[Check]:
    names = trial.quantities["loads"]
    try:
        peaks = dict(zip(names, np.abs(_series(trial, compiled, names, trial.own_sea)).max(axis=1), strict=True))
    except RunStopped as stopped:
        yield Check("runs that stop in the case's sea", 1.0, 0.0, str(stopped))
        return
    scales = trial.scales(peaks)
    if ends := {name: peaks[name] / scales[name] for name in names if name.startswith(trial.stations(0, 4))}:
        yield worst("closure with nonlinear loads", ends, 1e-3, UNBALANCED)


def _in_small_waves(trial: Trial) -> Check:
    # Velocities, since a free body's position drifts.
    names = [name.replace("position", "velocity") for name in trial.quantities["motions"]] + trial.quantities["loads"]
    sea = trial.parameters | {"wave.hs": 1e-5 * trial.stages.body.size, "wave.ramp": 5 * trial.parameters["wave.tp"]}
    case = trial.stages.case.replace(second_order=None, current=None, wave=None)
    found, expected = (
        dict(zip(names, _series(trial, Stages(each).compiled, names, sea), strict=True))
        for each in (case, case.replace(nonlinear=None))
    )
    remedy = "A panel may lie in the water's surface, or the mesh may have gaps there. Mend the mesh."
    return worst("small waves against the linear model", trial.errors(found, expected), 0.01, remedy)


def nonlinear_checks(stages: Stages) -> Iterator[Check]:
    if sections := [keys for body in stages.assembly.bodies if not body.imported for keys in hull_stations(body, 5)]:
        stages = Stages(stages.case.replace(section=sections))
    trial, compiled = Trial(stages), stages.compiled
    if SECOND_ORDER in stages.kinds:
        yield from second_order_checks(trial, compiled)
    if in_large_waves(stages.case):
        yield _in_small_waves(trial)
    yield from _in_its_own_sea(trial, compiled)
