"""The sea that a case's files give."""

import math
import warnings

import numpy as np

from hydroflex.arrays import Array
from hydroflex.case import Case
from hydroflex.errors import CaseError, HydroflexWarning, warn
from hydroflex.formats.seas import Spectrum, read_record, read_spectrum


def given_sea(case: Case) -> Array:
    """(component, 4): rising omega, the width of its bin, amplitude and phase. A width of zero fixes a component."""
    wave = case.wave
    with case.located():
        if wave.spectrum:
            return _bins(read_spectrum(case.path(wave.spectrum), wave.spectrum_time), wave.components)
        if wave.spectrum_time:
            raise CaseError("wave.spectrum_time", "this picks a record of an NDBC file. Name the file in spectrum.")
    if wave.record:
        if wave.spreading and not wave.hs:
            warn("A record is taken as long-crested, so wave.spreading has no effect on it.")
        # It needs scipy's splines, which are slow to import.
        from hydroflex.model.wave_record import components

        return components(read_record(case.path(wave.record)))
    return np.zeros((0, 4))


def record_end(case: Case) -> float:
    """The time of a run at which the case's record ends; infinite without one."""
    if not case.wave.record:
        return math.inf
    from hydroflex.model.wave_record import run_times

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HydroflexWarning)  # `given_sea` gives them
        return float(run_times(read_record(case.path(case.wave.record)))[-1])


def _bins(spectrum: Spectrum, count: int) -> Array:
    """Half of the bins are spread evenly, for resonances in the tail, and half by the root of the density."""
    filled = np.flatnonzero(spectrum.density)
    band = slice(max(filled[0] - 1, 0), filled[-1] + 2)
    omega, density = spectrum.omega[band], spectrum.density[band]
    steps, mean = np.diff(omega), (density[1:] + density[:-1]) / 2
    shares = steps / steps.sum() + steps * np.sqrt(mean) / (steps @ np.sqrt(mean))
    edges = np.interp(np.linspace(0, 2, count + 1), np.r_[0, np.cumsum(shares)], omega)
    edges[-1] = omega[-1]
    # Between these knots the density is straight, so that the trapezoid rule is exact.
    knots = np.union1d(omega, edges)
    heights = np.interp(knots, omega, density)
    below = np.r_[0, np.cumsum(np.diff(knots) * (heights[1:] + heights[:-1]) / 2)]
    variance = np.diff(below[np.searchsorted(knots, edges)])
    return np.column_stack([(edges[1:] + edges[:-1]) / 2, np.diff(edges), np.sqrt(2 * variance), np.zeros(count)])
