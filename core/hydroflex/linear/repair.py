"""Repair the spikes and the negative damping of a database, once for every use of it."""

from dataclasses import replace

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.linear.equation import Equation
from hydroflex.linear.radiation import FEWEST_FREQUENCIES, Radiation
from hydroflex.linear.rows import Repairs
from hydroflex.radiation.bridges import bridged_loads, causal_bridge
from hydroflex.radiation.data import RadiationData
from hydroflex.radiation.faults import WIDE, Faults, noise_in
from hydroflex.radiation.kernel import convolution
from hydroflex.radiation.passivity import positive_part
from hydroflex.sea.kinematics import wavenumbers

_MOST_LISTED = 6
_ASTRAY, _NOISE = 0.03, 0.005  # of a mode's peak
_KEEP = "hydro.repair = false keeps the data as they are."


def _in_words(omega: Array, chosen: Array) -> str:
    """The `chosen` frequencies, with neighbours joined into ranges."""
    edges = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2)
    spans = [f"{omega[a]:.3g}" + f" to {omega[b - 1]:.3g}" * int(b > a + 1) for a, b in edges]
    if len(spans) > _MOST_LISTED:
        spans[_MOST_LISTED - 1 :] = [f"and {len(spans) - _MOST_LISTED + 1} more up to {omega[chosen][-1]:.3g}"]
    return f"{', '.join(spans)} rad/s"


def _bridged(radiation: Radiation, group: Array, bad: Array) -> Array:
    """The columns of the memory that belong to `group`, with no negative damping in the gaps."""
    data, own = radiation.data, radiation.data.active[group]
    columns = causal_bridge(data.omega, bad, data.scaled[:, group, group], data.memory[:, :, own])
    square, roots = data.own(columns), np.sqrt(np.outer(data.peaks[own], data.peaks[own]))
    scaled = square[bad][:, own].real / roots
    square[np.ix_(bad, own)] += (positive_part(scaled) - scaled) * roots
    return radiation.closed(columns, square)


def _astray(data: RadiationData, group: Array, faults: Faults, causal: Array) -> Array:
    """Among irregular frequencies the added mass can leave the damping for good: from there on, it is not used.

    `causal` is the memory that the damping gives. It must match the data before the first fault to be believed.
    """
    columns, beyond = data.active[group], np.maximum.accumulate(faults.either)
    gaps = (np.abs(data.own(causal - data.memory).imag[:, columns, columns]) / data.peaks[columns]).max(axis=1)
    believed = faults.irregular and gaps[~beyond].max(initial=0) < _ASTRAY and not faults.resonant[beyond].any()
    return np.maximum.accumulate(gaps > _ASTRAY) & believed


def _excitation(equation: Equation, spiked: Array) -> tuple[Array, Array]:
    """The wave loads without their spikes, and (omega, mode) where they had any."""
    hydro, water, modes, shares = equation.rows.hydro, equation.case.water, len(equation.modes), equation.rows.shares
    k = wavenumbers(hydro.omega, water.depth, water.gravity)
    # No two frequencies tell distances apart that are greater than this.
    reach = float(np.pi / np.median(np.diff(k)))
    # A section takes its share of the modal loads. The rest of its load is spoilt by the spikes of any mode.
    own = hydro.excitation.astype(complex)
    own[..., modes:] -= own[..., :modes] @ shares.T
    suspect = np.column_stack([spiked, *[spiked.any(axis=1)] * len(shares)])
    for i in np.flatnonzero(suspect.any(axis=0) & ~suspect.all(axis=0)):
        own[..., i], suspect[:, i] = bridged_loads(hydro.omega, k, reach, suspect[:, i], own[..., i])
    own[..., modes:] += own[..., :modes] @ shares.T
    return own.astype(hydro.excitation.dtype), suspect[:, :modes]


def _without_noise(equation: Equation) -> Equation:
    """An iterative solver can leave noise in a large added mass. Its smooth damping then tells how it truly varies."""
    radiation, given = Radiation(equation), equation.rows.hydro
    data, omega = radiation.data, given.omega
    noise = noise_in(omega, data.diagonal[:, data.active] / data.peaks[data.active])
    noisy = data.active[(noise > _NOISE).sum(axis=0) > WIDE]
    if not len(noisy):
        return equation
    rest = (data.memory - radiation.convolution.response(omega)).imag / omega[:, None, None]
    change, columns = scipy.signal.savgol_filter(rest, WIDE, 2, axis=0) - rest, np.isin(range(rest.shape[2]), noisy)
    change *= np.isin(range(rest.shape[1]), np.flatnonzero(data.basis[:, noisy].any(axis=1)))[:, None] | columns
    warn(f"The added mass of {_names(equation, noisy)} is noisy, and is smoothed. {_KEEP}")
    added_mass = given.added_mass + change @ equation.freedoms.dual.T
    return replace(equation, rows=replace(equation.rows, hydro=replace(given, added_mass=added_mass)))


def _names(equation: Equation, columns: Array) -> str:
    return ", ".join(equation.modes[i] for i in equation.free[columns])


def repaired(equation: Equation) -> Equation:
    """A lid leaves our own solutions no irregular frequencies, so whatever is sharp in them is left as it is."""
    keys = equation.case.hydro
    if not keys.repair or keys.speed or (keys.lid and not keys.source) or len(equation.rows.hydro.omega) < 12:
        return equation
    return _without_spikes(_without_noise(equation))


def _without_spikes(equation: Equation) -> Equation:
    radiation, given = Radiation(equation), equation.rows.hydro
    memory = radiation.data.memory.copy()
    faulty = [
        (group, radiation.data.active[group], faults)
        for group, faults in zip(radiation.data.groups, radiation.faults, strict=True)
        if FEWEST_FREQUENCIES <= np.count_nonzero(~faults.either) < len(given.omega)
    ]
    if not faulty:
        return equation
    for group, own, faults in faulty:
        memory[:, :, own] = _bridged(radiation, group, faults.either)
    data = replace(radiation.data, memory=memory.copy())
    causal, found = convolution(data, radiation.closed).response(given.omega), []
    changed, spiked = np.zeros((2, len(given.omega), len(equation.free)), dtype=bool)
    for group, own, faults in faulty:
        astray = _astray(data, group, faults, causal)
        memory.imag[np.ix_(astray, np.arange(memory.shape[1]), own)] = causal.imag[astray][:, :, data.active[group]]
        changed[:, own], spiked[:, own] = (faults.either | astray)[:, None], faults.spikes[:, None]
        kinds = {"spikes": faults.spikes & ~faults.negative, "negative damping": faults.negative}
        kinds["added mass at odds with the damping"] = astray
        where = [f"{kind} at {_in_words(given.omega, at)}" for kind, at in kinds.items() if at.any()]
        found.append(f"In {_names(equation, own)}: {'; '.join(where)}.")
    warn(
        f"The database has faults, which are repaired from the sound frequencies. {' '.join(found)} To be rid of "
        "them, solve with a lid and with smaller panels. `hydroflex report` plots the changes, and " + _KEEP
    )
    change, moved = (memory - radiation.data.memory) @ equation.freedoms.dual.T, equation.basis.T != 0
    excitation, spiked = _excitation(equation, spiked @ moved)
    added_mass = given.added_mass + change.imag / given.omega[:, None, None]
    hydro = replace(given, added_mass=added_mass, damping=given.damping + change.real, excitation=excitation)
    return replace(equation, rows=replace(equation.rows, hydro=hydro, repairs=Repairs(given, changed @ moved, spiked)))
