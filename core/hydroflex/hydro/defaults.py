"""The frequencies and headings that are solved when the case names none."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull

HEADINGS = np.arange(0.0, 360.0, 15.0)


def frequency_of(wavelength: float, depth: float, gravity: float) -> float:
    k = 2 * np.pi / wavelength
    return float(np.sqrt(gravity * k * np.tanh(k * depth)))


def _flatness(hull: Hull) -> float:
    """Under a hull whose draft is less than two panels, the panel method fails in longer waves: up to twice as long."""
    return float(np.clip(2 * hull.panel_size / -hull.bounds[0, 2], 1, 2))


def resolved_frequency(hull: Hull, depth: float, gravity: float) -> float:
    """The coefficients are sound up to this: a wave of six panels, or more under a flat hull."""
    return frequency_of(6 * np.sqrt(_flatness(hull)) * hull.panel_size, depth, gravity)


def frequencies(hull: Hull, depth: float, gravity: float) -> Array:
    """Even steps up to waves of three to six panels: the tail of the damping shapes the memory at all frequencies.

    The phase of a short wave changes quickly along a long hull, which therefore takes more steps.
    """
    highest = frequency_of(3 * _flatness(hull) * hull.panel_size, depth, gravity)
    count = int(np.clip(round(1.25 * np.ptp(hull.bounds, axis=0)[:2].max() / hull.panel_size), 50, 160))
    step = float(f"{highest / count:.1g}")
    step = step if 0.8 < step * count / highest < 1.1 else float(f"{highest / count:.2g}")
    return np.round(step * np.arange(1, int(highest / step) + 1), 12)
