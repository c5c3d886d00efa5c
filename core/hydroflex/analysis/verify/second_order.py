"""Checks of the second-order loads, in the case's own sea."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from hydroflex.analysis.verify.trial import Trial
from hydroflex.arrays import Array
from hydroflex.hydro.far_field import HORIZONTAL
from hydroflex.interpolation import covered, nearest_heading
from hydroflex.linear.check import Check, worst
from hydroflex.loads import SECOND_ORDER
from hydroflex.loads.second_order.double_counting import counted_twice
from hydroflex.loads.second_order.own import OwnQtfs
from hydroflex.loads.second_order.sources import qtfs_of
from hydroflex.loads.second_order.table import Keys
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.stages import Stages


def _by_mode(stages: Stages, found: Array, expected: Array) -> dict[str, float]:
    """RMS errors, from two arrays (sample, mode). A mode with next to no load is judged against the largest."""
    sizes, gaps = (
        np.linalg.norm(each, axis=0) / np.sqrt(np.diag(stages.body.dry.mass)) for each in (expected, found - expected)
    )
    return dict(zip(stages.body.modes, gaps / np.maximum(sizes, 0.02 * sizes.max() + 1e-300), strict=True))


def _inner_radius(stages: Stages, kind: str, omega: Array, energy: Array, heading: float) -> Check:
    """At three of the QTF's frequencies, across the sea's."""
    qtf, own, order = stages.once(qtfs_of)[kind], stages.once(OwnQtfs), np.argsort(omega)
    wanted = np.interp([0.1, 0.5, 0.9], np.cumsum(energy[order]), omega[order])
    part = np.unique(np.abs(qtf.omega[:, None] - wanted).argmin(axis=0))
    part = part if len(part) > 1 else np.clip(part, 1, None) - [1, 0]
    tables = (own.values(kind, np.array([heading]), part, wider) for wider in (1, 2))
    errors = _by_mode(stages, *(each.reshape(len(part) ** 2, -1)[:, : len(stages.body.modes)] for each in tables))
    remedy = "Raise second_order.radius_factor."
    return worst(f"{kind} QTF at twice the inner radius", errors, 0.05, remedy)


def second_order_checks(trial: Trial, compiled: CompiledModel) -> Iterator[Check]:
    stages, run, modes = trial.stages, compiled.running(trial.own_sea).run, trial.stages.body.modes
    sea, heading, qtfs = run.sea, run.sea_state.heading, stages.once(qtfs_of)
    energy = np.abs(sea.amplitude) ** 2 / np.linalg.norm(sea.amplitude) ** 2
    outside = {kind: energy[~covered(qtf.omega, sea.omega)].sum() for kind, qtf in qtfs.items()}
    yield worst("wave energy outside the QTFs", outside, 0.1, "Widen second_order.omega, or use smaller panels.")

    # The double sum is for one train of waves, at the table's nearest heading.
    tabled, shares = 15 * round(heading / 15), stages.equation.rows.shares
    running = compiled.running(trial.own_sea | {"wave.heading": tabled, "swell.heading": tabled})
    phasors = np.exp(1j * np.outer(np.linspace(0, 1000, 200) * trial.parameters["wave.tp"], sea.omega))
    fast, exact = np.zeros((2, len(phasors), len(modes)))
    for loads, each in zip(fast, phasors, strict=True):
        running.run.instant.phasors[:] = np.append(each.real, each.imag)
        loads[:] = running.one_load(stages.kinds.index(SECOND_ORDER))[: len(modes)]
    for sign, terms in ((1, qtfs), (-1, stages.once(counted_twice))):
        for kind, qtf in terms.items():
            waves, table = phasors * sea.amplitude @ qtf.blend(sea.omega).T, qtf.toward(tabled, shares)
            others = waves if kind == "sum" else waves.conj()
            exact += sign * np.einsum("ti,ijr,tj->tr", waves, table[..., : len(modes)], others, optimize=True).real
    yield worst("second order against the double sum", _by_mode(stages, fast, exact), 0.01, "Report this case.")

    keys = cast(Keys, stages.case).second_order
    if (drift := qtfs.get("difference")) and not keys.difference_file:
        table, momentum = stages.once(OwnQtfs).by_both_methods("newman", np.array([heading]))
        missed = momentum[0] - np.einsum("iir->ir", table[0]).real[:, HORIZONTAL]
        water, across = stages.case.water, np.array([-np.sin(np.radians(heading)), np.cos(np.radians(heading))])
        reflected = water.density * water.gravity / 2 * np.ptp(stages.body.hull.panels[..., :2] @ across)
        gap = np.linalg.norm(drift.blend(sea.omega) @ energy @ missed[:, :2])
        remedy = "Second-order pressures are rough, most of all at sharp edges. Use smaller panels, or round the edges."
        yield Check("drift by pressure against momentum", float(gap / reflected), 0.2, remedy)

    for kind in (kind for kind in keys.complete if kind in qtfs and not getattr(keys, f"{kind}_file")):
        yield _inner_radius(
            stages, kind, sea.omega, energy, nearest_heading(stages.equation.rows.hydro.headings, heading)
        )
    if "sum" in qtfs and not keys.sum_file:
        limit = stages.equation.rows.resolved
        beyond = energy @ (np.add.outer(sea.omega, sea.omega) > limit) @ energy
        remedy = f"The panels resolve waves up to {limit:.2g} rad/s, and these sums lie higher. Use smaller panels."
        yield Check("sum frequencies too high for the panels", float(beyond), 0.1, remedy)
