"""Modes that are known at the nodes of an FE model, carried to any point by moving least squares.

Near each point the displacement is fitted as a linear field, so a rigid motion is carried exactly. Across a shell or
a beam, where the nodes cannot tell, the material turns with them and does not strain.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.spatial

from hydroflex.arrays import Array

_NEIGHBOURS, _BLOCK = 16, 4096
# Of the twelve unknowns (component, value or slope): the rotation vector, and the strains.
_SLOPES = np.eye(12).reshape(3, 4, 12)[:, 1:]
_ROTATION = (_SLOPES[[2, 0, 1], [1, 2, 0]] - _SLOPES[[1, 2, 0], [2, 0, 1]]) / 2
_STRAIN = (_SLOPES + _SLOPES.swapaxes(0, 1)).reshape(9, 12) / 2


@dataclass(frozen=True)
class NodalShapes:
    positions: Array  # (node, 3)
    displacements: Array  # (mode, node, 3)
    rotations: Array  # the same; NaN at a node that has none

    @cached_property
    def _tree(self) -> scipy.spatial.KDTree:
        return scipy.spatial.KDTree(self.positions)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """The distance to the nearest node, and its index."""
        return self._tree.query(points)

    def _fit_block(self, points: Array, skipped: int) -> Array:
        distances, near = self._tree.query(points, range(1 + skipped, min(_NEIGHBOURS, len(self.positions)) + 1))
        reach = 1.01 * distances[:, -1:] + 1e-9
        weights = (1 - distances / reach) ** 2 / ((distances / reach) ** 2 + 1e-6)
        terms = np.dstack([np.ones(near.shape), (self.positions[near] - points[:, None]) / reach[..., None]])
        weighted = terms * weights[..., None]
        normal = np.kron(np.eye(3), weighted.swapaxes(1, 2) @ terms)
        load = np.einsum("pka,mpki->piam", weighted, self.displacements[:, near], optimize=True)
        load = load.reshape(len(near), 12, -1)
        turns = self.rotations[:, near]
        known = 1e-5 * (1 - distances / reach) ** 4 * ~np.isnan(turns[0, ..., 0])
        normal += 1e-5 * _STRAIN.T @ _STRAIN + (known.sum(axis=1) + 1e-12)[:, None, None] * (_ROTATION.T @ _ROTATION)
        load += _ROTATION.T @ np.einsum("pk,mpki->pim", known * reach, np.nan_to_num(turns))
        fitted = np.moveaxis(np.linalg.solve(normal, load), 2, 0)
        return fitted / np.tile(np.hstack([np.ones_like(reach), reach, reach, reach]), 3)

    def _fit(self, points: Array, skipped: int = 0) -> Array:
        """(mode, point, 12)."""
        blocks = [self._fit_block(points[i : i + _BLOCK], skipped) for i in range(0, len(points), _BLOCK)]
        return np.concatenate([np.zeros((len(self.displacements), 0, 12)), *blocks], axis=1)

    def motion(self, points: Array) -> Array:
        fitted = self._fit(points)
        return np.concatenate([fitted[..., ::4], fitted @ _ROTATION.T], axis=2)

    def gradient(self, points: Array) -> Array:
        return np.tensordot(self._fit(points), _SLOPES, (2, 2))

    def attachment(self, points: Array) -> Array:
        """A fitting is held by a rigid arm to the nearest node."""
        nodes = self.positions[self.nearest(points)[1]]
        motion = self.motion(nodes)
        motion[..., :3] += np.cross(motion[..., 3:], points - nodes)
        return motion

    def errors(self, points: Array) -> Array:
        """For each mode: the RMS error with which the nodes nearest to `points` are found from their neighbours."""
        nodes = np.unique(self.nearest(points)[1])
        misfit = self._fit(self.positions[nodes], skipped=1)[..., ::4] - self.displacements[:, nodes]
        return np.sqrt((misfit**2).sum(axis=2).mean(axis=1))
