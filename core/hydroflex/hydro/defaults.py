"""The frequencies and headings that are solved when the case names none."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro.bem import SHALLOW_KH

HEADINGS = np.arange(0.0, 360.0, 15.0)


def frequency_of(wavelength: float, depth: float, gravity: float) -> float:
    k = 2 * np.pi / wavelength
    return float(np.sqrt(gravity * k * np.tanh(k * depth)))


def frequencies(hull: Hull, depth: float, gravity: float) -> Array:
    """Even steps up to waves of three panels: the tail of the damping shapes the memory at all frequencies.

    The phase of a short wave changes quickly along a long hull, which therefore takes more steps.
    """
    highest = frequency_of(3 * hull.panel_size, depth, gravity)
    count = int(np.clip(round(1.25 * np.ptp(hull.bounds, axis=0)[:2].max() / hull.panel_size), 50, 160))
    step = float(f"{highest / count:.1g}")
    step = step if 0.8 < step * count / highest < 1.1 else float(f"{highest / count:.2g}")
    omega = np.round(step * np.arange(1, int(highest / step) + 1), 12)
    lowest = frequency_of(2 * np.pi * depth / SHALLOW_KH, depth, gravity) if np.isfinite(depth) else 0.0
    # In very shallow water the slower Green function has to serve, or the wave band would be lost.
    return omega[omega > min(1.001 * lowest, highest / 12)]
