"""The matrices of the panel method. What no frequency changes is integrated once; the rest is read from tables."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import near_surface
from hydroflex.hydro.green import capytaine_mesh, rankine
from hydroflex.hydro.wave_matrix import fill
from hydroflex.hydro.wave_term import WaveTerm

_STEPS_PER_PANEL = 7


class Influence:
    """For the sector of a hull, its lid and its gaps. Mirror symmetry splits each matrix into one for each class."""

    def __init__(self, hull: Hull, depth: float) -> None:
        panels = np.concatenate([hull.sector, hull.lid, hull.gaps])
        mesh = capytaine_mesh(panels)
        self.wetted, self.depth = len(hull.sector), depth
        self.gaps = slice(len(panels) - len(hull.gaps), None)
        reflections, self.characters = hull.reflections, hull.characters
        self.points, self.normals = reflections * mesh.faces_centers, reflections * mesh.faces_normals
        self._areas = np.array(mesh.faces_areas) / (-4 * np.pi)

        flat, shape = self.points.reshape(-1, 3), (2, len(reflections), len(panels), len(panels))
        direct = rankine(flat, mesh).reshape(shape)
        if np.isfinite(depth):
            direct += rankine(flat * [1, 1, -1] - [0, 0, 2 * depth], mesh).reshape(shape)
        diagonal = np.arange(len(panels))
        direct[1, 0, diagonal, diagonal] += np.where(diagonal < self.wetted, 0.5, 1)
        self._surface = self._by_class(rankine(flat * [1, 1, -1], mesh).reshape(shape))
        self._fixed = self._by_class(direct) + self._surface

        nearest = min(-mesh.faces_centers[: self.wetted, 2].max(), np.sqrt(mesh.faces_areas.min()) / 20)
        reach = float(np.linalg.norm(np.ptp(flat[:, :2], axis=0)))
        step = max(hull.panel_size / _STEPS_PER_PANEL, reach / 2000)
        self._waves = WaveTerm(depth, reach, -flat[:, 2].min(), max(nearest, 1e-7 * reach), step)
        self._correction = near_surface.correction(flat, panels, self._waves.nearest)

    def _by_class(self, layers: Array) -> Array:
        return (self.characters @ layers.reshape(2, len(self.characters), -1)).reshape(layers.shape)

    def layers(self, k: float) -> Array:
        """The single and the double layer, for exp(-i omega t): (2, class, point, panel)."""
        waves, layers = self._waves, np.empty(self._fixed.shape, np.complex64)
        geometry = tuple(np.ascontiguousarray(each) for each in (self.points, self.normals[0], self._areas))
        fixed = self._fixed if np.isfinite(k) else self._fixed - 2 * self._surface
        fill(layers, fixed, geometry, waves.tables(k), np.array([waves.nearest, waves.widest]))
        if np.isfinite(k):
            deep, lid = k * np.tanh(k * self.depth), np.arange(self.wetted, self.gaps.start)
            self._correction.apply(layers, self.characters, deep)
            # The true potential on the lid is zero, so damping it costs nothing. Undamped, a lid with fewer than
            # three panels to a wave has resonances of its own.
            layers[1][:, lid, lid] -= 1j * (np.pi * deep**2 * self._areas[lid]) ** 2
        return layers
