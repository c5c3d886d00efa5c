"""The integral beyond the inner radius, where all three potentials are Fourier-Bessel series.

The integral round each circle is exact. That along the radius leaves the real axis, for a ray on which it decays.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy.special
from numpy.lib.stride_tricks import sliding_window_view

from hydroflex.arrays import Array
from hydroflex.hydro.free_surface.fading import Fading

_STEP = 0.5  # of the logarithm of the distance along a ray
_gauss = cache(scipy.special.roots_sh_legendre)


@dataclass(frozen=True)
class Series:
    """The sum over n of `terms` Z(|n|, k r) exp(i n theta). Z is J, or Hankel's function that goes as exp(-i k r)."""

    k: float  # negative for a conjugate
    terms: Array  # (order, column), from -top to top
    regular: bool = False

    @property
    def top(self) -> int:
        return len(self.terms) // 2

    @property
    def squares(self) -> Array:
        return np.array([self.k**2])

    def reversed(self) -> "Series":
        return replace(self, k=-self.k, terms=self.terms[::-1].conj())

    def radial(self, r: Array) -> tuple[Array, Array]:
        """Z (order, radius) over the exponential of the second result. Each recurrence runs in its stable direction."""
        z, values = abs(self.k) * r, np.empty((self.top + 2, len(r)), complex)
        steps = 2 * np.arange(self.top + 2)[:, None] / z
        if self.regular:
            values[0], last, beyond = scipy.special.jve([[0], [self.top], [self.top + 1]], z)
            values[-1] = np.divide(beyond, last, out=0 * last, where=np.abs(last) > 1e-250)
            for n in range(self.top, 0, -1):
                values[n] = 1 / (steps[n] - values[n + 1])
            values, exponent = values.cumprod(axis=0), np.abs(z.imag)
        else:
            hankel = scipy.special.hankel2e if self.k > 0 else scipy.special.hankel1e
            values[:2], exponent = hankel([[0], [1]], z), -1j * self.k * r
            for n in range(1, self.top):
                values[n + 1] = steps[n] * values[n] - values[n - 1]
        return values[np.abs(np.arange(-self.top, self.top + 1))], exponent


Factors = tuple[Series, Series, Series | Fading]


def plane_waves(k: float, amplitudes: Array, headings: Array, top: int) -> Series:
    orders = np.arange(-top, top + 1)[:, None]
    terms = (-1j * np.sign(k)) ** np.abs(orders) * np.exp(-1j * orders * np.radians(headings))
    return Series(k, amplitudes * terms, regular=True)


def _summed(factors: Factors, radii: Array, weights: Array) -> Array:
    """The weighted sum of their product's mean round circles.

    `radii` is (factor, circle), or the same for all. `weights` is (wavenumber of w, circle).
    """
    (u, v, w), radii = factors, np.broadcast_to(radii, (3, weights.shape[1]))
    (first, second, third), exponents = zip(*(f.radial(r) for f, r in zip(factors, radii, strict=True)), strict=True)

    def opposite(values: Array) -> Array:
        """(order of w, order of v, any): for the order of u that cancels both."""
        padded = np.zeros((2 * max(u.top, v.top + w.top) + 1, values.shape[1]), complex)
        middle = len(padded) // 2
        padded[middle - u.top : middle + u.top + 1] = values[::-1]
        windows = sliding_window_view(padded[middle - v.top - w.top :], len(w.terms), axis=0)
        return windows[: len(v.terms)].transpose(2, 0, 1)

    third = third.reshape(len(third), *weights.shape) * weights * np.exp(sum(exponents))
    radial = (opposite(first) * second) @ third.swapaxes(1, 2)
    products = (opposite(u.terms) * v.terms).swapaxes(1, 2) @ radial
    return np.tensordot(products, w.terms.reshape(len(third), len(weights), -1), ([0, 2], [0, 1]))


def beyond(radius: float, factors: Factors, on_area: Array, on_slopes: Array) -> Array:
    """(column of u and v, column of w): the integral of `on_area` u v w outside the circle of `radius`.

    To that are added the integrals round the circle, with each factor in turn as its radial slope times `on_slopes`.
    Only u may be regular. `on_area` is for each of w's `squares`.
    """
    (u, v, w), parts = factors, []
    rate, waves, fading = v.k + w.k, abs(u.k) + abs(v.k) + abs(w.k), np.sqrt(np.maximum(-w.squares, 0))
    unit = min(radius, 1 / (waves + fading.max()))

    def ray(start: float, rate: float) -> tuple[Array, Array]:
        """Radii and weights from `start` to infinity, where the integrand goes as exp(-i `rate` r)."""
        x = np.arange(-2.0, np.log(20 / (abs(rate) + fading.min()) / unit) + _STEP, _STEP)
        along = unit * np.exp(x - np.exp(-x) - 0.25j * np.pi * np.sign(rate))
        return start + along, np.outer(on_area, (start + along) * along * (1 + np.exp(-x)) * _STEP)

    if not u.regular or abs(rate) > abs(u.k):
        radii, weights = ray(radius, rate + (-np.sign(rate) * abs(u.k) if u.regular else u.k))
    else:
        # J is half of two Hankel functions that need opposite rays. They part where neither is large.
        width = max(u.top / abs(u.k) - radius, 0)
        nodes, sizes = _gauss(8 * int(0.07 * waves * width + 2))
        radii = radius + width * nodes**2 + 0j
        weights = np.outer(on_area, sizes * radii * 2 * width * nodes)
        parts = [_summed((Series(k, u.terms / 2), v, w), *ray(radius + width, rate + k)) for k in (u.k, -u.k)]
    step = 1e-3 * unit / np.abs(on_slopes).max()
    radii = np.hstack([np.tile(radii, (3, 1)), radius + np.outer(on_slopes, [step, -step])])
    weights = np.hstack([weights, np.outer(np.ones(len(weights)), [1, -1]) * radius / (2 * step)])
    return 2 * np.pi * np.sum([*parts, _summed(factors, radii, weights)], axis=0)
