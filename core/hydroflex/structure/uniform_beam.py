"""The vertical bending modes of a uniform free-free Euler-Bernoulli beam (Newman 1994)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array


@dataclass(frozen=True)
class UniformBeam:
    """Modes that are +1 at the forward end. Sections translate without rotating."""

    aft: float
    length: float
    neutral_axis: float
    count: int

    @cached_property
    def roots(self) -> Array:
        """Wavenumber times half length: the roots of tan k = -tanh k and tan k = tanh k, in turn."""
        order = np.arange(self.count)
        roots = (2 * order + 3) * np.pi / 4
        for _ in range(20):
            roots = (order // 2 + 1) * np.pi - (-1.0) ** order * np.arctan(np.tanh(roots))
        return roots

    def dry_frequencies(self, bending_stiffness: float, mass: float) -> Array:
        return (2 * self.roots / self.length) ** 2 * np.sqrt(bending_stiffness * self.length / mass)

    def deflection(self, x: Array, derivative: int = 0) -> Array:
        """The deflection, or one of its derivatives along x: (mode, point)."""
        s = np.clip(2 * (x - self.aft) / self.length - 1, -1, 1)
        k = self.roots[:, None]
        odd = np.arange(self.count)[:, None] % 2
        waves = np.cos(k * s + (derivative - odd) * np.pi / 2) / np.cos(k - odd * np.pi / 2)
        # cosh(k s) / cosh(k) and its kin, written so that nothing overflows in high modes.
        ends = np.exp(k * (s - 1)) + (-1.0) ** (odd + derivative) * np.exp(-k * (s + 1))
        ends /= 1 + (-1.0) ** odd * np.exp(-2 * k)
        return (2 * k / self.length) ** derivative * (waves + ends) / 2

    def motion(self, points: Array) -> Array:
        motion = np.zeros((self.count, len(points), 6))
        motion[..., 2] = self.deflection(points[:, 0])
        return motion

    def gradient(self, points: Array) -> Array:
        gradient = np.zeros((self.count, len(points), 3, 3))
        gradient[..., 2, 0] = self.deflection(points[:, 0], 1)
        return gradient

    def attachment(self, points: Array) -> Array:
        """A fitting turns with the slope, so that a tower's overturning moment bends the hull."""
        x = points[:, 0]
        slope = self.deflection(x, 1)
        motion = self.motion(points)
        motion[..., 0] = -slope * (points[:, 2] - self.neutral_axis)
        motion[..., 2] += slope * (x - np.clip(x, self.aft, self.aft + self.length))
        motion[..., 4] = -slope
        return motion
