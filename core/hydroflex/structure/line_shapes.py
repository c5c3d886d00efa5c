"""Modes in which each cross-section of the hull moves as a rigid body."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from hydroflex.arrays import Array


def about_the_x_axis(motion: Array, y: Array | float, z: Array | float) -> Array:
    """Translations and rotations (..., station, 6) at `y` and `z`, restated for y = z = 0."""
    arm = np.stack(np.broadcast_arrays(0.0, y, z), axis=-1)
    return np.concatenate([motion[..., :3] - np.cross(motion[..., 3:], arm), motion[..., 3:]], axis=-1)


@dataclass(frozen=True)
class LineShapes:
    """Each spline gives (x, mode, 6): the translation on the x axis, and the rotation."""

    material: BSpline
    fittings: BSpline

    @staticmethod
    def _at(spline: BSpline, points: Array, derivative: int = 0) -> Array:
        x = np.clip(points[:, 0], spline.t[0], spline.t[-1])
        values = spline(x, derivative).swapaxes(0, 1)
        values[..., :3] += np.cross(values[..., 3:], points - np.outer(x, [1, 0, 0]))
        return values

    def motion(self, points: Array) -> Array:
        return self._at(self.material, points)

    def gradient(self, points: Array) -> Array:
        turn = self.motion(points)[..., 3:]
        across = (np.cross(turn, axis) for axis in np.eye(3)[1:])
        return np.stack([self._at(self.material, points, 1)[..., :3], *across], axis=-1)

    def attachment(self, points: Array) -> Array:
        return self._at(self.fittings, points)
