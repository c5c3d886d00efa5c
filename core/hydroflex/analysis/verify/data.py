"""Checks of the hydrodynamic data, and of the fit to them."""

from collections.abc import Iterator

import numpy as np

from hydroflex.analysis.verify.check import Check, worst
from hydroflex.analysis.verify.trial import Trial
from hydroflex.errors import CaseError
from hydroflex.hydro.airy import wavenumber
from hydroflex.model.assembly import FIT_ERROR_TO_WARN_OF
from hydroflex.model.radiation import Radiation
from hydroflex.model.stability import GROWTH_LIMIT, check_stable, growth_rate
from hydroflex.model.system import closed_loop, diagonalized
from hydroflex.radiation.data import SPIKE
from hydroflex.radiation.passivity import sample_frequencies

GROWTH = "closed-loop growth"
_REFINE = "Use smaller panels, and finer steps in hydro.omega."


def _negative_fitted_damping(radiation: Radiation) -> float:
    data, least = radiation.data, 0.0
    for group in radiation.fit.groups:
        root = np.sqrt(data.peaks[group.columns])
        basis = group.poles.basis(sample_frequencies(group.poles, 31))
        matrix = np.tensordot(basis, group.coefficients[:, data.square[group.columns]], 1) / np.outer(root, root)
        least = min(least, np.linalg.eigvalsh(matrix + matrix.conj().swapaxes(1, 2)).min() / 2)
    return abs(float(least))


def fit_checks(radiation: Radiation) -> Iterator[Check]:
    """Stability comes last."""
    yield Check("fit error", radiation.error(radiation.fit), FIT_ERROR_TO_WARN_OF, _REFINE)
    remedy = "The fit can feed energy in. Run with radiation.convolution = true, and report this case."
    if radiation.data.passive:
        yield Check("passivity", _negative_fitted_damping(radiation), 1e-8, remedy)
    form = diagonalized(closed_loop(radiation.equation, radiation.fit.realized()))
    remedy = "Check the signs of stiffness and damping."
    try:
        check_stable(radiation.equation, form)
    except CaseError as error:
        remedy = str(error)
    yield Check(GROWTH, max(growth_rate(form), 0.0), GROWTH_LIMIT, remedy, unit="1/s")


def data_checks(trial: Trial) -> Iterator[Check]:
    equation, radiation = trial.stages.equation, trial.stages.radiation
    data, omega = radiation.data, radiation.data.omega
    names = np.array(equation.modes)[equation.free][data.active]
    sound = omega <= max(data.resolved, omega[0])

    def at_worst(values: np.ndarray) -> dict[str, float]:
        rows = values[sound].argmax(axis=0)
        return {f"{name}, {omega[rows[i]]:.3g} rad/s": values[rows[i], i] for i, name in enumerate(names)}

    negative = np.zeros((len(omega), len(names)))
    for group in data.groups:
        negative[:, group[0]] = data.negative_damping(group)
    remedy = "Irregular frequencies or coarse panels cause this. Solve with a lid, and with smaller panels."
    if data.passive:
        yield worst("negative damping in the data", at_worst(negative), 0.05, remedy)
    remedy = "Solve with a lid. If the spike is a true resonance, as of a moonpool, add frequencies around it."
    yield worst("spikes in the data", at_worst(data.spikes), SPIKE, remedy)

    tails = np.median(data.diagonal[-3:].real, axis=0) / (data.mass * omega[-1])
    remedy = "The damping is still large at the last frequency. Raise the top of hydro.omega."
    yield worst("cut-off tail of the damping", dict(zip(names, tails[data.active], strict=True)), 0.2, remedy)

    rebuilt = radiation.convolution.response(omega)[:, data.square, np.arange(len(data.square))]
    # At the lowest frequencies added mass changes within one step of the data, and moves nothing.
    gaps = np.abs((rebuilt - data.diagonal).imag) / np.outer(np.maximum(omega, trial.omega[0]), data.mass)
    remedy = "Added mass and damping do not belong together. Widen hydro.omega, or use smaller panels."
    yield worst("added mass from the kernel", at_worst(gaps[:, data.active]), 0.05, remedy)

    if panel_size := trial.stages.body.solved_panel_size:
        energy, water = np.cumsum(np.abs(trial.sea.amplitude) ** 2), equation.case.water
        shortest = trial.sea.omega[np.searchsorted(energy, 0.9 * energy[-1])]
        length = 2 * np.pi / wavenumber(shortest, water.depth, water.gravity)
        remedy = f"A tenth of the sea's energy is in shorter waves. Use panels of {length / 6.3:.2g} m or less."
        yield Check("panel size over wavelength", panel_size / length, 1 / 6, remedy, f"{shortest:.3g} rad/s")
