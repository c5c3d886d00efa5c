"""The waves, as a sum of components, and the loads that they cause."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from . import slots
from .interpolation import Array, nearest_heading, weights

BAND = (0.58, 7.0)  # over the peak frequency; holds 99.9% of a Pierson-Moskowitz sea's energy
ENERGY_TO_WARN_OF = 0.02


@dataclass(frozen=True)
class Sea:
    """The elevation at the origin is the real part of the sum of `amplitude` exp(i `omega` t)."""

    omega: Array
    amplitude: Array


def splitmix64(seed: int, count: int) -> Array:
    """The first outputs of SplitMix64 (Steele, Lea and Flood 2014), as numbers in [0, 1)."""
    z = np.uint64(seed) + np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((z ^ (z >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


def jonswap_shape(ratio: Array, gamma: float) -> Array:
    """The spectrum at `ratio` times the peak frequency, apart from a constant factor."""
    width = np.where(ratio < 1, 0.07, 0.09)
    return ratio**-5.0 * np.exp(-1.25 * ratio**-4.0) * gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)


def random_sea(hs: float, tp: float, gamma: float, seed: int, count: int) -> Sea:
    """Bins are even in the root of the period: fine at the peak, where the energy is, and wide in the tail."""
    edges = np.linspace(BAND[0] ** -0.5, BAND[1] ** -0.5, count + 1) ** -2.0
    width = np.diff(edges)
    jitter, phase = splitmix64(seed, 2 * count).reshape(count, 2).T
    ratio = edges[:-1] + (0.25 + 0.5 * jitter) * width
    energy = jonswap_shape(ratio, gamma) * width
    return Sea(2 * np.pi / tp * ratio, hs * np.sqrt(energy / energy.sum() / 8) * np.exp(2j * np.pi * phase))


def sea_of(values: Array) -> Sea:
    """The random sea and the regular wave that the parameters ask for."""
    seas = [Sea(np.zeros(0), np.zeros(0, dtype=complex))]
    if values[slots.HS] > 0:
        hs, tp, gamma = values[[slots.HS, slots.TP, slots.GAMMA]]
        seas.append(random_sea(hs, tp, gamma, int(values[slots.SEED]), int(values[slots.COMPONENTS])))
    if values[slots.AMPLITUDE] > 0:
        seas.append(Sea(2 * np.pi / values[[slots.PERIOD]], values[[slots.AMPLITUDE]]))
    return Sea(np.concatenate([sea.omega for sea in seas]), np.concatenate([sea.amplitude for sea in seas]))


def covered(grid: Array, omega: Array) -> Array:
    return (omega > grid[0] * (1 - 1e-4)) & (omega < grid[-1] * (1 + 1e-4))


def wave_loads(arrays: Mapping[str, Array], sea: Sea, heading: float) -> Array:
    """The complex load of each component on each row, and then its elevation: (row + 1, component)."""
    grid, headings = arrays["omega"], arrays["headings"]
    blend = weights(headings, np.array([nearest_heading(headings, heading)[0]]))[0]
    used = np.flatnonzero(blend)
    table = np.tensordot(blend[used], arrays["excitation"][used], 1)
    # Waves too short for the database load nothing; waves too long for it act as its longest.
    loads = (weights(grid, sea.omega) @ table).T * (sea.omega < grid[-1] * (1 + 1e-4))
    return np.vstack([loads, np.ones(len(sea.omega))]) * sea.amplitude


def check_heading(arrays: Mapping[str, Array], heading: float, warn: Callable[[str], None]) -> None:
    solved = arrays["solved_headings"]
    nearest, inside = nearest_heading(arrays["headings"], heading)
    ahead, behind = ((solved - nearest) % 360).min(), ((nearest - solved) % 360).min()
    if not inside:
        warn(
            f"The heading of {heading:g} degrees is outside the database, so {nearest % 360:g} degrees is used."
            " Add it to hydro.headings, or to the imported files."
        )
    elif min(ahead, behind) > 1 and ahead + behind > 30.001:
        warn(
            f"The heading of {heading:g} degrees is interpolated across a gap of {ahead + behind:g} degrees"
            " in the database. Add it to hydro.headings."
        )


def check_sea(arrays: Mapping[str, Array], values: Array, warn: Callable[[str], None]) -> None:
    """Warn of waves that the database does not cover."""
    sea, grid = sea_of(values), arrays["omega"]
    if not len(sea.omega):
        return
    check_heading(arrays, values[slots.HEADING], warn)
    energy = np.abs(sea.amplitude / np.abs(sea.amplitude).max()) ** 2
    outside = energy[~covered(grid, sea.omega)].sum() / energy.sum()
    if outside > ENERGY_TO_WARN_OF:
        warn(
            f"{100 * outside:.0f} percent of the wave energy lies outside the database's {grid[0]:.3g} to"
            f" {grid[-1]:.3g} rad/s, and its loads are missing or wrong. Widen hydro.omega; shorter waves"
            " also need a smaller hull.panel_size."
        )
