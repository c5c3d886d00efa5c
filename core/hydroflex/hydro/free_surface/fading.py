"""The part of a potential that does not travel, as a series in the surface: John's (1950) evanescent modes.

In short waves it is what carries the load of the standing wave in front of a deep body, from far away.
"""

from dataclasses import dataclass

import numpy as np
import scipy.special

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull, areas
from hydroflex.interpolation import weights

_ORDERS = np.arange(-12, 13)
_DEEPEST = 30  # sizes of the body; a seabed further down acts as one there


@dataclass(frozen=True)
class Fading:
    """The sum of `terms` K(|n|, rate r) exp(rate `start`) exp(i n theta)."""

    rates: Array
    terms: Array  # (order, rate, column)
    start: float
    k = 0.0
    top = len(_ORDERS) // 2

    @property
    def squares(self) -> Array:
        """Of the horizontal wavenumbers."""
        return -(self.rates**2)

    def radial(self, r: Array) -> tuple[Array, Array]:
        """As `Series.radial`, but (order, rate, radius)."""
        z = np.outer(self.rates, r)
        alive = z.real - self.rates[:, None] * self.start < 20
        values, z = np.zeros((self.top + 1, *z.shape), complex), np.where(alive, z, 1)
        values[:2, alive] = scipy.special.kve([[0], [1]], z[alive])
        values[:2] *= np.exp(self.rates[:, None] * self.start * alive - z)
        for n in range(1, self.top):
            values[n + 1] = 2 * n / z * values[n] + values[n - 1]
        return values[np.abs(_ORDERS)], 0 * r


class FadingModes:
    """For radii at least `clearance` outside the hull's. The many modes of deep water are gathered onto a few rates."""

    def __init__(self, hull: Hull, depth: float, clearance: float) -> None:
        self.hull, self.depth = hull, min(depth, _DEEPEST * max(hull.radius, -hull.bounds[0, 2]))
        slowest = np.pi / 2 / self.depth
        self.rates = slowest * np.exp(np.arange(0, max(np.log(6 / clearance / slowest), 2.5) + 0.5, 0.5))
        places, step = (hull.centres - hull.middle) @ [1, 1j, 0], 1e-3 * hull.panel_size
        behind, ahead = (self._regular(places + side * step * hull.normals @ [1, 1j, 0]) for side in (-1, 1))
        self._value, self._slope = (ahead + behind) / 2, (ahead - behind) / (2 * step)
        self._heights = np.unique((hull.centres[:, 2] / step).round() * step, return_inverse=True)

    def _regular(self, places: Array) -> Array:
        """(rate, order, panel), times the panel's area."""
        rates, radii = self.rates[:, None, None], np.abs(places)
        radial = scipy.special.ive(np.arange(Fading.top + 1)[:, None], rates * radii)[:, np.abs(_ORDERS)]
        turns = np.exp(-1j * _ORDERS[:, None] * np.angle(places)) * areas(self.hull.panels)
        return radial * np.exp(rates * (radii - self.hull.radius)) * turns

    def of(self, deep_wavenumber: float, potential: Array, slope: Array) -> Fading:
        """From potentials (panel, column) and their normal derivatives."""
        depth, (heights, place) = self.depth, self._heights
        roots = whole = np.pi * np.arange(1, self.rates[-1] * depth / np.pi)
        for _ in range(30):
            roots = whole - np.arctan(deep_wavenumber * depth / roots)
        rates, squares = roots / depth, (roots / depth) ** 2 + deep_wavenumber**2
        sizes = squares / (squares * depth - deep_wavenumber) * np.cos(roots) / np.pi
        shares, phases = weights(np.log(self.rates), np.log(rates)).T * sizes, np.outer(rates, heights + depth)
        level, rising = ((each[:, None, place]) for each in (shares @ np.cos(phases), -rates * shares @ np.sin(phases)))
        on_potential = level * self._slope + rising * self.hull.normals[:, 2] * self._value
        terms = on_potential @ potential - (level * self._value) @ slope
        return Fading(self.rates, terms.swapaxes(0, 1), self.hull.radius)
