"""Where the body's mass lies."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hydroflex.arrays import Array
from hydroflex.structure.curves import Curves, gauss_points
from hydroflex.structure.shapes import Shapes


@dataclass(frozen=True)
class Lumps:
    """Masses at points: real ones, or the Gauss points of a spread mass."""

    points: Array  # (lump, 3)
    inertia: Array  # (lump, 6): the mass three times, then the moments of inertia about the point
    attached: Array  # (lump,): true for a fitting, such as a turbine, and false for the hull itself

    @property
    def masses(self) -> Array:
        return self.inertia[:, 0]

    @property
    def centre(self) -> Array:
        return self.masses @ self.points / self.masses.sum()

    def forward_of(self, x: float) -> "Lumps":
        """A node of the hull that lies in the cut stands for material on both sides. A fitting there is aft."""
        ahead = self.points[:, 0] - x
        share = np.where(np.abs(ahead) < 1e-6, 0.5 * ~self.attached, ahead > 0)
        kept = share > 0
        return Lumps(self.points[kept], (self.inertia * share[:, None])[kept], self.attached[kept])

    def motion(self, shapes: Shapes) -> Array:
        motion = shapes.motion(self.points)
        if self.attached.any():
            motion[:, self.attached] = shapes.attachment(self.points[self.attached])
        return motion

    def mass_matrix(self, test: Shapes, modes: Shapes) -> Array:
        """The inertia load on each field of `test`, per unit deceleration of each of `modes`."""
        return np.tensordot(self.motion(test) * self.inertia, self.motion(modes), ([1, 2], [1, 2]))


class Distribution(Protocol):
    def forward_of(self, x: float) -> Lumps:
        """The mass at greater x. Minus infinity gives all of it."""


def lumps_at(points: Array, masses: Array, gyration: Array | float = 0.0, attached: bool = False) -> Lumps:
    """Lumps whose radii of gyration about x, y and z are `gyration`: (3,) or (lump, 3)."""
    squares = np.broadcast_to(np.square(gyration), (len(masses), 3))
    return Lumps(points, masses[:, None] * np.hstack([np.ones_like(squares), squares]), np.full(len(masses), attached))


def joined(*parts: Lumps) -> Lumps:
    return Lumps(*(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])))


@dataclass(frozen=True)
class LineMass:
    """Mass along the hull: curves of `mass` per length, its `y` and `z`, and its three radii of gyration."""

    curves: Curves

    def forward_of(self, x: float) -> Lumps:
        curves, (aft, bow) = self.curves, self.curves.x[[0, -1]]
        places, lengths = gauss_points(np.unique(np.clip([*np.linspace(aft, bow, 257), *curves.x], min(x, bow), bow)))
        points = np.column_stack([places, curves.at("y", places), curves.at("z", places)])
        gyration = np.column_stack([curves.at(f"{axis}_gyration", places) for axis in ("roll", "pitch", "yaw")])
        return lumps_at(points, lengths * curves.at("mass", places), gyration)


@dataclass(frozen=True)
class Combined:
    hull: Distribution
    fittings: Lumps

    def forward_of(self, x: float) -> Lumps:
        return joined(self.hull.forward_of(x), self.fittings.forward_of(x))
