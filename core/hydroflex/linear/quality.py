"""The checks of the hydrodynamic data and of the fit. They are cheap, so every build makes them."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.hydro.defaults import frequency_of
from hydroflex.interpolation import weights
from hydroflex.linear.check import Check, worst
from hydroflex.linear.radiation import FEWEST_FREQUENCIES, Radiation, passivity_deficits
from hydroflex.radiation.data import SPIKE

PASSIVITY = "passivity"


def _solve_with(radiation: Radiation, what: str) -> str:
    if radiation.equation.case.hydro.source:
        return f"Solve the database again with {what}, or narrow hydro.omega to the range that is sound."
    gaps = len(radiation.equation.case.body) > 1 and not radiation.equation.case.hydro.gap_damping
    return "Water between hulls resonates sharply unless hydro.gap_damping is set. " * gaps + f"Use {what}."


def fit_checks(radiation: Radiation) -> Iterator[Check]:
    remedy = _solve_with(radiation, "smaller panels, and finer steps in frequency")
    yield Check("fit error", radiation.error(radiation.fit), 0.05, remedy)
    if radiation.data.passive:
        remedy = "The fit can feed energy in. Run with radiation.convolution = true, and report this case."
        yield Check(PASSIVITY, float(max(passivity_deficits(radiation.data, radiation.fit), default=0)), 1e-8, remedy)


def _between_frequencies(radiation: Radiation) -> Array:
    """(omega, active): how far two ways to interpolate differ over the step before each frequency, over the peak."""
    equation, data = radiation.equation, radiation.data
    omega, middles = data.omega, np.append(data.omega[0], (data.omega[1:] + data.omega[:-1]) / 2)
    gap = weights(omega, middles) - weights(omega, middles, 4)
    loads = equation.rows.hydro.excitation[..., equation.free[data.active]]
    peaks, roots = np.abs(loads).max(axis=(0, 1)), np.sqrt(np.diag(equation.mass)[equation.free[data.active]])
    # A mode that the waves hardly load is judged against the one that they load most.
    peaks = np.maximum(peaks, 0.02 * roots * (peaks / roots).max(initial=0))
    of_loads = np.sqrt((np.abs(gap @ loads) ** 2).mean(axis=0)) / (peaks + 1e-300)
    return np.maximum(np.abs(gap @ data.diagonal[:, data.active]) / data.peaks[data.active], of_loads)


def data_checks(radiation: Radiation, size: float) -> Iterator[Check]:
    """`size` is that of the body."""
    equation, data, omega = radiation.equation, radiation.data, radiation.data.omega
    names = np.array(equation.modes)[equation.free][data.active]
    sound = omega <= max(data.resolved, omega[0])

    def at_worst(values: Array) -> dict[str, float]:
        rows = values[sound].argmax(axis=0)
        return {f"{name}, {omega[rows[i]]:.3g} rad/s": values[rows[i], i] for i, name in enumerate(names)}

    negative = np.zeros((len(omega), len(names)))
    for group in data.groups:
        own = np.diagonal(data.scaled.real, axis1=1, axis2=2)[:, group].argmin(axis=1)
        negative[np.arange(len(omega)), group[own]] = data.negative_damping(group)
    remedy = _solve_with(radiation, "a lid and smaller panels")
    remedy += " hydro.repair = true replaces such values." * (not equation.case.hydro.repair)
    if data.passive:
        yield worst("negative damping in the data", at_worst(negative), 0.05, remedy)
    yield worst("spikes in the data", at_worst(data.spikes), SPIKE, remedy)

    remedy = f"The {len(omega)} frequencies are too coarse there. " + _solve_with(radiation, "finer steps in frequency")
    yield worst("interpolation between frequencies", at_worst(_between_frequencies(radiation)), 0.05, remedy)

    tails = np.median(data.diagonal[-3:].real, axis=0) / (data.mass * omega[-1])
    remedy = "The damping is still large at the last frequency. Raise the top of hydro.omega."
    yield worst("cut-off tail of the damping", dict(zip(names, tails[data.active], strict=True)), 0.2, remedy)

    rebuilt = np.diagonal(data.own(radiation.convolution.response(omega)), axis1=1, axis2=2)
    # At the lowest frequencies added mass changes within one step of the data, and moves nothing.
    slowest = min(0.6 * frequency_of(size, np.inf, equation.case.water.gravity), omega[-1] / 4)
    gaps = np.abs((rebuilt - data.diagonal).imag) / np.outer(np.maximum(omega, slowest), data.mass)
    remedy = "Added mass and damping do not belong together. " + _solve_with(
        radiation, "more frequencies or smaller panels"
    )
    yield worst("added mass from the kernel", at_worst(gaps[:, data.active]), 0.05, remedy)


def response_checks(radiation: Radiation, omega: Array) -> list[Check]:
    """Those of `data_checks` that matter to the frequency domain. Users may solve at a few frequencies for it alone."""
    keys, grid = radiation.equation.case.hydro, radiation.equation.rows.hydro.omega
    if len(grid) < FEWEST_FREQUENCIES or not radiation.data.active.size:
        return []
    *faults, coarse = islice(data_checks(radiation, 1.0), 2 + radiation.data.passive)
    between = not np.isclose(omega[:, None], grid, rtol=1e-4).any(axis=1).all()
    return faults * bool(keys.source or not keys.lid) + [coarse] * between


def warn_of(checks: list[Check]) -> None:
    for check in (check for check in checks if not check.passed):
        figures = f"{check.shown(check.figure)} against a limit of {check.shown(check.limit)}"
        warn(f"The check '{check.name}' fails, with {figures}{f' ({check.where})' * bool(check.where)}. {check.remedy}")
