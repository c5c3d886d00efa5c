"""Panels, and integration over them.

A set of panels is an array (panel, 4, 3) of corners, anticlockwise as seen from the water.
A triangle repeats its last corner.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy

from hydroflex.arrays import Array

GAUSS_2 = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # on [0, 1], with equal weights


@dataclass(frozen=True)
class Quadrature:
    """Points on a surface or a line, each with its vector measure: n dS, or dl."""

    points: Array
    measure: Array


def surface_quadrature(panels: Array, order: int = 2) -> Quadrature:
    """`order` by `order` Gauss points on each panel, in the panels' order. Normals point into the water."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid((1 + nodes) / 2, (1 + nodes) / 2))
    a, b, c, d = (panels[:, None, corner] for corner in range(4))
    points = (1 - v) * ((1 - u) * a + u * b) + v * ((1 - u) * d + u * c)
    along_u = (1 - v) * (b - a) + v * (c - d)
    along_v = (1 - u) * (d - a) + u * (c - b)
    measure = np.cross(along_u, along_v) * np.outer(weights, weights).reshape(-1, 1) / 4
    return Quadrature(points.reshape(-1, 3), measure.reshape(-1, 3))


def by_panel(point_weights: Array) -> Array:
    """From (row, Gauss point) to (row, panel)."""
    return point_weights.reshape(len(point_weights), point_weights.shape[1] // 4, 4).sum(axis=2)


def vector_areas(panels: Array) -> Array:
    return np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1]) / 2


def areas(panels: Array) -> Array:
    return np.linalg.norm(vector_areas(panels), axis=1)


def mirrored(panels: Array, axis: int) -> Array:
    """The image in the plane where coordinate `axis` is zero, still facing the water."""
    image = panels[:, [1, 0, 3, 2]].copy()
    triangles = (panels[:, 2] == panels[:, 3]).all(axis=1)
    image[triangles] = panels[triangles][:, [1, 0, 2, 3]]
    image[..., axis] *= -1
    return image


def unfolded(panels: Array, mirrors: tuple[int, ...]) -> Array:
    """`panels`, followed by their images: each mirror doubles all that came before it."""
    for axis in mirrors:
        panels = np.concatenate([panels, mirrored(panels, axis)])
    return panels


@dataclass(frozen=True)
class Hull:
    """The mean wetted surface, as one sector and the planes that mirror it."""

    sector: Array
    lid: Array  # the sector's share of the waterplane, facing down; may be empty
    mirrors: tuple[int, ...] = ()  # 0 for the plane x = 0, 1 for y = 0
    topsides: Array = field(default_factory=lambda: np.empty((0, 4, 3)))  # the sector's panels above the water
    gaps: Array = field(default_factory=lambda: np.empty((0, 4, 3)))  # damped water between hulls, facing down

    @cached_property
    def panels(self) -> Array:
        return unfolded(self.sector, self.mirrors)

    @cached_property
    def quadrature(self) -> Quadrature:
        return surface_quadrature(self.panels)

    @cached_property
    def centres(self) -> Array:
        weights = np.linalg.norm(self.quadrature.measure, axis=1).reshape(-1, 4, 1)
        return (weights * self.quadrature.points.reshape(-1, 4, 3)).sum(axis=1) / weights.sum(axis=1)

    @cached_property
    def normals(self) -> Array:
        return vector_areas(self.panels) / areas(self.panels)[:, None]

    @cached_property
    def reflections(self) -> Array:
        """(image, 1, 3): the signs that take the sector to each of its images, in the order of `panels`."""
        signs = np.ones((1, 1, 3))
        for axis in self.mirrors:
            signs = np.concatenate([signs, signs * (1 - 2 * np.eye(3)[axis])])
        return signs

    @cached_property
    def characters(self) -> Array:
        """Row c holds the sign of symmetry class c on each image of the sector."""
        return scipy.linalg.hadamard(len(self.reflections)).astype(np.float32)

    @cached_property
    def waterline(self) -> tuple[Array, Array, Array]:
        """The panel, the middle and the vector of each edge in the surface, anticlockwise round its panel."""
        starts, ends = self.panels, np.roll(self.panels, -1, axis=1)
        level = np.minimum(starts[..., 2], ends[..., 2]) > -1e-4 * self.panel_size
        edges = np.nonzero(level & (starts != ends).any(axis=2))
        return edges[0], (starts + ends)[edges] / 2, (ends - starts)[edges]

    @property
    def shoreline(self) -> Array:
        """The waterline as segments (segment, 2, 2)."""
        _, middles, sides = self.waterline
        return np.stack([middles - sides / 2, middles + sides / 2], axis=1)[..., :2]

    @cached_property
    def middle(self) -> Array:
        """The point of the surface above the middle of `bounds`."""
        return self.bounds.mean(axis=0) * [1, 1, 0]

    @cached_property
    def radius(self) -> float:
        """Of the upright cylinder about `middle` that holds the hull."""
        return float(np.linalg.norm((self.panels - self.middle)[..., :2], axis=2).max())

    @cached_property
    def bounds(self) -> Array:
        """The least and the greatest x, y and z: (2, 3)."""
        return np.array([self.panels.min(axis=(0, 1)), self.panels.max(axis=(0, 1))])

    @property
    def panel_size(self) -> float:
        """The side of a typical panel, weighted by area."""
        area = areas(self.sector)
        return float(np.sqrt(area @ area / area.sum()))

    @property
    def volume(self) -> float:
        return float(self.quadrature.points[:, 2] @ self.quadrature.measure[:, 2])

    @property
    def centre_of_buoyancy(self) -> Array:
        points, measure = self.quadrature.points, self.quadrature.measure
        return (points[:, 2] * measure[:, 2]) @ (points * [1, 1, 0.5]) / self.volume


NO_HULL = Hull(np.empty((0, 4, 3)), np.empty((0, 4, 3)))
