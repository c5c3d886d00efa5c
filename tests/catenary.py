"""An elastic catenary from an anchor on a flat, smooth seabed. It shares nothing with the code under test."""

import math

from scipy.optimize import brentq


def _reach(horizontal, vertical, length, weight, stiffness):
    hanging = min(length, vertical / weight)
    top, bottom = vertical / horizontal, (vertical - weight * hanging) / horizontal
    scale = horizontal / weight
    span = length - hanging + scale * (math.asinh(top) - math.asinh(bottom)) + horizontal * length / stiffness
    height = scale * (math.hypot(1, top) - math.hypot(1, bottom))
    return span, height + (vertical - weight * hanging / 2) * hanging / stiffness


def line_forces(span, height, length, weight, stiffness):
    """The horizontal and vertical tension at the fairlead. `weight` is in water, per length; `stiffness` is EA."""
    line, least, most = (length, weight, stiffness), 1e-9 * weight * length, 10 * (stiffness + weight * length)

    def vertical(horizontal):
        return brentq(lambda v: _reach(horizontal, v, *line)[1] - height, 0.0, 100 * most)

    def excess(horizontal):
        return _reach(horizontal, vertical(horizontal), *line)[0] - span

    if excess(least) >= 0:
        return 0.0, vertical(least)
    horizontal = brentq(excess, least, most)
    return horizontal, vertical(horizontal)
