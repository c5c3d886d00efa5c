"""Checks of the loads that are not linear, in the case's own sea."""

from collections.abc import Iterator

import numpy as np

from hydroflex.analysis.series import Run
from hydroflex.analysis.verify.check import Check, worst
from hydroflex.analysis.verify.loads import UNBALANCED
from hydroflex.analysis.verify.trial import STATIONS, Trial
from hydroflex.arrays import Array
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.stages import Stages
from hydroflex.runtime import slots
from hydroflex.runtime.memory import block
from hydroflex.runtime.sea import covered, sea_of
from hydroflex.runtime.second_order import add_second_order
from hydroflex.runtime.setup import new_core

_PERIODS = 30


def _parameters(trial: Trial) -> dict[str, float]:
    """The case's own sea, or the trial sea from the case's heading where the case is calm."""
    case, ramp = trial.stages.case, {"wave.ramp": 5 * trial.parameters["wave.tp"]}
    if case.wave.hs or case.wave.amplitude or case.wave.spectrum or case.wave.record or case.swell.hs:
        return {} if case.wave.record else ramp
    return trial.parameters | ramp | {"wave.hs": trial.stages.body.size / 80, "wave.heading": case.wave.heading}


def _series(trial: Trial, compiled: CompiledModel, names: list[str]) -> Array:
    """(time, name)."""
    period = trial.parameters["wave.tp"]
    run = Run(
        compiled.variables, min(_PERIODS * period, compiled.record_end), period / 32, _parameters(trial), None, names
    )
    return np.concatenate([values for _, values in run.chunks(compiled)])


def _closure(trial: Trial, compiled: CompiledModel) -> Check:
    names = trial.quantities["loads"]
    peaks = dict(zip(names, np.abs(_series(trial, compiled, names)).max(axis=0), strict=True))
    scales = trial.scales(peaks)
    ends = {name: peaks[name] / scales[name] for name in names if name.startswith((STATIONS[0], STATIONS[-1]))}
    return worst("closure with nonlinear loads", ends, 1e-3, UNBALANCED)


def _second_order(trial: Trial, compiled: CompiledModel) -> Iterator[Check]:
    stages, given = trial.stages, _parameters(trial)
    values = np.array([given.get(each.name, each.start) for each in compiled.variables if each.causality != "output"])
    sea, core, modes = sea_of(compiled.arrays, values), new_core(compiled.arrays, values, 0.0), stages.body.modes
    energy, heading = np.abs(sea.amplitude) ** 2 / np.linalg.norm(sea.amplitude) ** 2, values[slots.HEADING]
    outside = {kind: energy[~covered(qtf.omega, sea.omega)].sum() for kind, qtf in stages.qtfs.items()}
    yield worst("wave energy outside the QTFs", outside, 0.1, "Widen second_order.omega, or use smaller panels.")

    phasors = np.exp(1j * np.outer(np.linspace(0, 1000, 200) * trial.parameters["wave.tp"], block(core, slots.OMEGA)))
    fast, exact = np.zeros((2, len(phasors), len(modes)))
    for loads, each in zip(fast, phasors, strict=True):
        add_second_order(core, np.append(each.real, each.imag), loads)
    for kind, qtf in stages.qtfs.items():
        waves, table = phasors * sea.amplitude @ qtf.blend(sea.omega).T, qtf.values[qtf.nearest(heading)]
        others = waves if kind == "sum" else waves.conj()
        exact += np.einsum("ti,ijr,tj->tr", waves, table[..., : len(modes)], others, optimize=True).real
    sizes, gaps = (
        np.linalg.norm(each, axis=0) / np.sqrt(np.diag(stages.body.dry.mass)) for each in (exact, fast - exact)
    )
    errors = dict(zip(modes, gaps / np.maximum(sizes, 0.02 * sizes.max() + 1e-300), strict=True))
    yield worst("second order against the double sum", errors, 0.01, "Report this case.")

    if (drift := stages.qtfs.get("difference")) and drift.missed is not None:
        water, across = stages.case.water, np.array([-np.sin(np.radians(heading)), np.cos(np.radians(heading))])
        reflected = water.density * water.gravity / 2 * np.ptp(stages.body.hull.panels[..., :2] @ across)
        gap = np.linalg.norm(drift.blend(sea.omega) @ energy @ drift.missed[drift.nearest(heading), :, :2])
        remedy = "Second-order pressures are rough, most of all at sharp edges. Use smaller panels, or round the edges."
        yield Check("drift by pressure against momentum", float(gap / reflected), 0.2, remedy)


def nonlinear_checks(stages: Stages) -> Iterator[Check]:
    if stages.body.has_sections and not stages.body.imported:
        places = np.linspace(stages.body.span[0], stages.body.span[1], 5)
        sections = [{"name": name, "x": x} for name, x in zip(STATIONS[::2], places, strict=True)]
        stages = Stages(stages.case.replace(section=sections))
    trial, compiled = Trial(stages), stages.compiled
    if stages.case.second_order.wanted:
        yield from _second_order(trial, compiled)
    if trial.quantities["loads"]:
        yield _closure(trial, compiled)
