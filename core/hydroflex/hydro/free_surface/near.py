"""What the body adds to the potential, at the Gauss points of some cells of the free surface."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy.sparse

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull, areas
from hydroflex.hull.topology import welded
from hydroflex.hydro import airy
from hydroflex.hydro.far_field import outgoing_series
from hydroflex.hydro.free_surface.cells import gauss_points
from hydroflex.hydro.green import capytaine_mesh, rankine
from hydroflex.hydro.surface import Surface
from hydroflex.hydro.wave_matrix import fill_at_surface
from hydroflex.hydro.wave_term import WaveTerm


@dataclass(frozen=True)
class Outgoing:
    """Potentials of one frequency. The last axis of each array counts them."""

    omega: float
    k: float
    potential: Array  # on the panels
    slope: Array  # its normal derivative
    shore: Array  # (edge, 3): the value and the horizontal gradient on the waterline
    series: Array  # (order,): of the waves that leave

    @classmethod
    def of(cls, surface: Surface, depth: float, gravity: float, omega: float, own: Array, slope: Array) -> "Outgoing":
        k, hull = airy.wavenumber(omega, depth, gravity), surface.hull
        gradient, edge = surface.under_waves(own, slope, omega**2 / gravity)
        shore = np.concatenate([edge[:, None], gradient[hull.waterline[0], :2]], axis=1).astype(np.complex64)
        return cls(omega, k, own, slope, shore, outgoing_series(hull, depth, k, own, slope))


class Green:
    """The Green function from a hull to points of the surface, up to `reach` apart, for wavenumbers up to `highest`."""

    def __init__(self, hull: Hull, depth: float, reach: float, highest: float) -> None:
        self.hull, self.depth, self.mesh = hull, depth, capytaine_mesh(hull.sector)
        sizes = areas(hull.sector)
        centres = np.ascontiguousarray(hull.centres[: len(sizes)])
        self.panels = centres, hull.normals[: len(sizes)], sizes / (-4 * np.pi)
        nearest = max(-centres[:, 2].max(), hull.panel_size / 20)
        waves = WaveTerm(depth, reach, -centres[:, 2].min() / 2, nearest, max(0.4 / highest, reach / 4000))
        self.tables, self.steps = cache(waves.tables), np.array([waves.nearest, waves.widest])

    def rankine(self, points: Array) -> Array:
        """(image, panel, layer, point), for `points` (image, point, 3)."""
        flat = points.reshape(-1, 3)
        layers = 2 * rankine(flat, self.mesh)
        if np.isfinite(self.depth):
            layers += rankine(flat - [0, 0, 2 * self.depth], self.mesh)
        return layers.reshape(2, *points.shape[:2], len(self.panels[0])).transpose(1, 3, 0, 2).copy()

    def potentials(self, points: Array, fixed: Array, wave: Outgoing) -> Array:
        """(image, point, column), by Green's identity. `fixed` is from `rankine`."""
        layers, signs = np.empty(fixed.shape, np.complex64), self.hull.characters
        fill_at_surface(layers, fixed, points, self.panels, self.tables(wave.k), self.steps)
        sources = np.stack([wave.slope, -wave.potential], axis=1, dtype=np.complex64)

        def by_class(values: Array) -> Array:
            return (signs @ values.view(np.float32).reshape(len(signs), -1)).view(np.complex64)

        count, columns = 2 * fixed.shape[1], sources.shape[2]
        classes = by_class(layers).reshape(len(signs), count, -1).mT @ by_class(sources).reshape(-1, count, columns)
        return by_class(classes).reshape(*points.shape[:2], columns) / len(signs)


class Patch:
    """Some cells of the sector, and their mirror images. Its points run by cell, then image, then Gauss point."""

    def __init__(self, green: Green, cells: Array) -> None:
        self.green, hull = green, green.hull
        flips, tolerance = hull.reflections[..., :2], 1e-3 * hull.panel_size
        nodes, links = welded(cells, 1e-3 * tolerance)
        places, sizes, weights = gauss_points((cells[:, None] * flips).reshape(-1, 9, 2))
        self.points, self.areas = places.reshape(-1, 2), sizes.ravel()
        nodes, links = nodes * flips, (links[:, None] + len(nodes) * np.arange(len(flips))[:, None]).reshape(-1, 9)
        columns = np.broadcast_to(links[:, None, None], weights.shape).ravel()
        spread = scipy.sparse.csc_array((weights.ravel(), (np.arange(weights.size) // 9, columns)), dtype=np.float32)

        # On the waterline Green's identity jumps from panel to panel, so the values there are the hull's.
        middles, sides = (each[:, :2] for each in hull.waterline[1:])
        apart = nodes.reshape(-1, 1, 2) - middles
        along = np.clip((apart * sides).sum(axis=2) / (sides**2).sum(axis=1), -0.5, 0.5)
        touching = np.linalg.norm(apart - along[..., None] * sides, axis=2) < tolerance
        afloat = ~touching.any(axis=1).reshape(len(flips), -1).any(axis=0)
        node, edge = np.nonzero(touching & ~np.tile(afloat, len(flips))[:, None])
        shares = np.insert(apart[node, edge], 0, 1, axis=1) / touching.sum(axis=1)[node, None]
        ashore = (shares.ravel(), (np.repeat(node, 3), (3 * edge[:, None] + np.arange(3)).ravel()))
        self._from_shore = spread @ scipy.sparse.csr_array(ashore, (len(apart), 3 * len(middles)), np.float32)
        self._from_nodes = spread[:, np.flatnonzero(np.tile(afloat, len(flips)))].tocsr()
        self._nodes = np.pad(nodes[:, afloat], ((0, 0), (0, 0), (0, 1)))
        self._fixed = green.rankine(self._nodes)

    def field(self, wave: Outgoing) -> Array:
        """(point, 3, column): the value and the gradient."""
        columns = wave.shore.shape[2]
        nodes, shore = self.green.potentials(self._nodes, self._fixed, wave), wave.shore
        nodes, shore = (each.reshape(-1, columns).view(np.float32) for each in (nodes, shore))
        return (self._from_nodes @ nodes + self._from_shore @ shore).view(np.complex64).reshape(-1, 3, columns)
