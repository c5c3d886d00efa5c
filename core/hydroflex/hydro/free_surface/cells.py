"""A mesh of the free surface: a disc that meets the waterline, and rings of growing cells round it.

A cell has three by three nodes, and two by two Gauss points, at which its slopes are most accurate (Barlow 1976).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from hydroflex.arrays import Array
from hydroflex.errors import CaseError
from hydroflex.hull.lid import automatic_lid
from hydroflex.hull.mesh import GAUSS_2, Hull
from hydroflex.hull.subdivision import subdivided
from hydroflex.hull.waterplane import outline

MOST_CELLS = 1_000_000
_PHASE = 3.0  # radians of the integrand's shortest wave across a cell
_RINGS = 5  # of such cells, from the disc to the inner radius
_NODES = np.array([0, 0.5, 1])
_ALONG = np.linalg.inv(np.vander(_NODES))
_VALUE, _SLOPE = np.vander(GAUSS_2, 3) @ _ALONG, (np.vander(GAUSS_2, 2) * [2, 1]) @ _ALONG[:2]
# (value or slope along either side, Gauss point, node)
_SHAPES = np.array([np.kron(_VALUE, _VALUE), np.kron(_SLOPE, _VALUE), np.kron(_VALUE, _SLOPE)])


@dataclass(frozen=True)
class Cells:
    """Those of the hull's sector, from the disc outward."""

    nodes: Array  # (cell, 9, 2)
    radii: Array  # of the disc, and of each ring's outside
    counts: Array  # the cells within each of `radii`
    factor: float

    def ring(self, wavenumber: Array) -> Array:
        """The place in `radii` of the inner radius, for an integrand whose shortest waves have this wavenumber."""
        wanted = self.factor * (self.radii[0] + _RINGS * _PHASE / wavenumber)
        return np.abs(self.radii - wanted[:, None]).argmin(axis=1)


def cells_round(hull: Hull, depth: float, wavenumber: float, factor: float) -> Cells:
    """For integrands of up to this wavenumber. `factor` multiplies the inner radius."""
    size = float(np.clip(_PHASE / wavenumber, hull.panel_size, 3 * hull.panel_size))
    radii = [hull.radius + 1.5 * size]
    if (count := np.pi * (factor * radii[0] / size) ** 2) > MOST_CELLS:
        cause = f"the free surface round this hull needs {count:,.0f} cells, and the limit is {MOST_CELLS:,}."
        raise CaseError("second_order", f'{cause} Use larger panels, or set free_surface = "none".')
    parts = [_disc(hull, radii[0], size)]
    # What does not travel as a wave dies out over the depth, or else over the size of the body.
    while (distance := radii[-1] - factor * radii[0]) < 2 * factor * min(depth, max(hull.radius, -hull.bounds[0, 2])):
        radii.append(radii[-1] + max(size, distance / (factor * _RINGS)))
        parts.append(_ring(hull, *radii[-2:]))
    return Cells(np.concatenate(parts), np.array(radii), np.cumsum([len(each) for each in parts]), factor)


def _about(hull: Hull, places: Array) -> Array:
    """(..., 2), from complex places about the hull's middle."""
    return np.stack([places.real, places.imag], axis=-1) + hull.middle[:2]


def _disc(hull: Hull, radius: float, size: float) -> Array:
    count, tolerance = 4 * int(np.ceil(np.pi / 2 * radius / size)), 1e-4 * hull.panel_size
    rim = _about(hull, radius * np.exp(2j * np.pi * np.arange(count + 1) / count))
    segments = np.concatenate([np.array(list(pairwise(rim))), hull.shoreline])
    panels = automatic_lid(outline(segments, hull.mirrors, tolerance), size, tolerance)
    # The flow is sharpest by the hull, most of all at its corners. Cells need not meet node to node.
    apart = KDTree(hull.shoreline.reshape(-1, 2)).query(panels[..., :2])[0].min(axis=1)
    close = apart < size / 2
    panels = np.concatenate([panels[~close], subdivided(panels[close], 1.2 * hull.panel_size)])
    ends = np.column_stack([1 - _NODES, _NODES])
    places = (panels[:, [0, 1, 3, 2], :2] - hull.middle[:2]) @ [1, 1j] @ np.kron(ends, ends).T
    # The nodes on the rim move out from its chords to the circle.
    half = np.pi / count
    on_rim = np.abs(places) * np.cos(np.angle(places) % (2 * half) - half) > radius * np.cos(half) - tolerance
    places[on_rim] *= radius / np.abs(places[on_rim])
    # In bands, so that the cells of a batch share their nodes.
    return _about(hull, places[np.lexsort([places[:, 4].real, places[:, 4].imag // (8 * size)])])


def _ring(hull: Hull, inner: float, outer: float) -> Array:
    span, start = 2 * np.pi / 2 ** len(hull.mirrors), -np.pi / 2 * (hull.mirrors == (0,))
    count = int(np.ceil(span * inner / (outer - inner)))
    angles = start + span * (np.arange(count)[:, None, None] + _NODES) / count
    return _about(hull, (inner + (outer - inner) * _NODES[:, None]) * np.exp(1j * angles)).reshape(count, 9, 2)


def gauss_points(nodes: Array) -> tuple[Array, Array, Array]:
    """Their places (cell, 4, 2) and areas (cell, 4), and the weights (cell, 4, 3, node) of a value and its gradient."""
    places, *tangents = np.einsum("sgn,cni->scgi", _SHAPES, nodes)
    jacobian = np.stack(tangents, axis=2)
    gradient = np.linalg.pinv(jacobian) @ _SHAPES[1:].swapaxes(0, 1)
    values = np.broadcast_to(_SHAPES[0, :, None], (len(nodes), 4, 1, 9))
    return places, np.abs(np.linalg.det(jacobian)) / 4, np.concatenate([values, gradient], axis=2)
