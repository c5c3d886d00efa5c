"""Slopes of a potential that is known at the centres of the panels, and its values on the waterline."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse
import scipy.spatial

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull


@dataclass(frozen=True)
class Surface:
    hull: Hull

    def _neighbours(self) -> tuple[Array, Array]:
        """Pairs of panels that share a corner or lie close, with no sharp edge between them."""
        hull, count = self.hull, len(self.hull.normals)
        corners = scipy.spatial.KDTree(hull.panels.reshape(-1, 3))
        touching = corners.query_pairs(1e-3 * hull.panel_size, output_type="ndarray") // 4
        close = scipy.spatial.KDTree(hull.centres).query(hull.centres, 4)[1]
        pairs = np.vstack(
            [touching, touching[:, ::-1], np.column_stack([np.repeat(np.arange(count), 4), close.ravel()])]
        )
        own, other = np.unique(pairs, axis=0).T
        kept = (own != other) & ((self.hull.normals[own] * self.hull.normals[other]).sum(axis=1) > 0.6)
        return own[kept], other[kept]

    @cached_property
    def _operator(self) -> tuple[scipy.sparse.csr_array, Array]:
        """Least squares in each panel's plane: (3 panel, panel) on the values, and (panel, 3) on the normal slopes."""
        (own, other), count = self._neighbours(), len(self.hull.normals)
        apart = self.hull.centres[other] - self.hull.centres[own]
        off = (apart * self.hull.normals[own]).sum(axis=1, keepdims=True)
        along = apart - off * self.hull.normals[own]
        weighted = along / (apart**2).sum(axis=1, keepdims=True) ** 1.5
        normal = np.zeros((count, 3, 3))
        np.add.at(normal, own, weighted[:, :, None] * along[:, None])
        weights = np.einsum("pij,pj->pi", np.linalg.pinv(normal, 1e-4, hermitian=True)[own], weighted)
        rows, columns = np.tile(3 * own[:, None] + np.arange(3), (2, 1)), np.repeat(np.append(other, own), 3)
        matrix = scipy.sparse.csr_array(
            (np.vstack([weights, -weights]).ravel(), (rows.ravel(), columns)), (3 * count, count)
        )
        on_slopes = self.hull.normals.copy()
        np.subtract.at(on_slopes, own, weights * off)
        return matrix, on_slopes

    @property
    def along_hull(self) -> scipy.sparse.csr_array:
        """The gradient in the panels' planes: (3 panel, panel)."""
        return self._operator[0]

    def gradient(self, values: Array, normal_slopes: Array) -> Array:
        """(panel, 3, column), from two arrays (panel, column)."""
        matrix, on_slopes = self._operator
        return (matrix @ values).reshape(len(values), 3, -1) + on_slopes[..., None] * normal_slopes[:, None]

    def _on_waterline(self, values: Array, gradient: Array, deep_wavenumber: float) -> Array:
        """By the trapezoidal rule up the top panel, with the slope that the free surface sets at its upper end."""
        panels, middles, _ = self.hull.waterline
        up = middles - self.hull.centres[panels]
        rise = np.einsum("pi,pic->pc", up * [1, 1, 0.5], gradient[panels])
        return (values[panels] + rise) / np.maximum(1 - deep_wavenumber * up[:, 2:] / 2, 0.5)

    def under_waves(self, values: Array, normal_slopes: Array, deep_wavenumber: float) -> tuple[Array, Array]:
        """The gradient, and the values on the waterline, of a potential that meets the free-surface condition.

        A top panel's neighbours give the slope at its lower edge, and that condition gives it at the upper one.
        """
        gradient, panels = self.gradient(values, normal_slopes), self.hull.waterline[0]
        steeper = deep_wavenumber * self._on_waterline(values, gradient, deep_wavenumber) - gradient[panels, 2]
        upward = [0, 0, 1] - self.hull.normals[panels] * self.hull.normals[panels, 2:]
        gradient[panels] += upward[..., None] * steeper[:, None] / 2
        return gradient, self._on_waterline(values, gradient, deep_wavenumber)
