"""Where the body's mass lies."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydroflex.arrays import Array
from hydroflex.structure.shapes import Shapes


@dataclass(frozen=True)
class Lumps:
    """Masses at points: real ones, or the Gauss points of a spread mass."""

    points: Array  # (lump, 3)
    inertia: Array  # (lump, 6): the mass three times, then the moments of inertia about the point

    @property
    def masses(self) -> Array:
        return self.inertia[:, 0]

    def forward_of(self, x: float) -> "Lumps":
        kept = self.points[:, 0] > x
        return Lumps(self.points[kept], self.inertia[kept])

    def mass_matrix(self, test: Shapes, modes: Shapes) -> Array:
        """The inertia load on each field of `test`, per unit deceleration of each of `modes`."""
        return np.tensordot(test.motion(self.points) * self.inertia, modes.motion(self.points), ([1, 2], [1, 2]))


class Distribution(Protocol):
    def forward_of(self, x: float) -> Lumps:
        """The mass at greater x. Minus infinity gives all of it."""


def lumps_at(points: Array, masses: Array, gyration: Array) -> Lumps:
    """Lumps whose radii of gyration about x, y and z are `gyration`: (3,) or (lump, 3)."""
    squares = np.broadcast_to(np.square(gyration), (len(masses), 3))
    return Lumps(points, masses[:, None] * np.hstack([np.ones_like(squares), squares]))


@dataclass(frozen=True)
class UniformMass:
    """Mass spread evenly along a line that is parallel to x. It has inertia in roll only."""

    total: float
    centre: tuple[float, float, float]
    length: float
    roll_gyration: float

    def forward_of(self, x: float) -> Lumps:
        bow = self.centre[0] + self.length / 2
        edges = np.linspace(np.clip(x, bow - self.length, bow), bow, 257)
        nodes, weights = np.polynomial.legendre.leggauss(4)
        half = np.diff(edges)[:, None] / 2
        points = np.tile(np.array(self.centre, dtype=float), (half.size * 4, 1))
        points[:, 0] = (edges[:-1, None] + half * (1 + nodes)).ravel()
        masses = (half * weights).ravel() * self.total / self.length
        return lumps_at(points, masses, np.array([self.roll_gyration, 0, 0]))
