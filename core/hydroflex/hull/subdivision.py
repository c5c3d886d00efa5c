"""Split long panels. The surface keeps its shape, facets and all."""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.cleaning import side_lengths
from hydroflex.hull.mesh import areas, surface_quadrature
from hydroflex.hull.topology import repeat_last

_USUAL_COUNT = 1100


def _based(panels: Array) -> Array:
    """Triangles with their shortest side first, so that strips cross their length."""
    result = panels.copy()
    triangles = (panels[:, 2] == panels[:, 3]).all(axis=1)
    shortest = side_lengths(panels[triangles, :3]).argmin(axis=1)
    result[triangles] = panels[np.flatnonzero(triangles)[:, None], (shortest[:, None] + [0, 1, 2, 2]) % 3]
    return result


def _strip_counts(panels: Array, size: float) -> Array:
    return np.ceil(np.minimum(side_lengths(panels)[:, 1::2].max(axis=1), 1e9 * size) / size - 1e-4).clip(1)


def _strips(panels: Array, size: float) -> Array:
    """Divide the second and the fourth side of each panel, and turn the strips so that the others come next."""
    counts = _strip_counts(panels, size).astype(int)
    parent = np.repeat(np.arange(len(panels)), counts)
    index = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
    base, top = panels[parent][:, [0, 1]], panels[parent][:, [3, 2]]
    lower, upper = (
        np.where(share == 1, top, base + share * (top - base))
        for share in (((index + step) / counts[parent])[:, None, None] for step in (0, 1))
    )
    return np.stack([lower[:, 1], upper[:, 1], upper[:, 0], lower[:, 0]], axis=1)


def subdivided(panels: Array, size: float) -> Array:
    return repeat_last(_strips(_strips(_based(panels), size), size))


def subdivided_count(panels: Array, size: float) -> float:
    """About as many panels as `subdivided` would give, without making them."""
    panels = _based(panels)
    across = np.ceil(np.minimum(side_lengths(panels)[:, ::2], 1e9 * size) / size - 1e-4).clip(1).mean(axis=1)
    return float(_strip_counts(panels, size) @ across)


def size_if_coarse(sector: Array, copies: int, extent: float) -> float | None:
    """A panel size for a mesh that only gives the shape, as one from CAD does; None for a panel mesh."""
    area, count = areas(sector), copies * len(sector)
    long = side_lengths(sector).max(axis=1) > extent / 3
    if count >= 100 and area[long].sum() < area.sum() / 4:
        return None
    size = math.sqrt(copies * area.sum() / _USUAL_COUNT)
    while size < extent / 8 and copies * subdivided_count(sector, size) > 1.05 * _USUAL_COUNT + count:
        size *= 1.02
    return size


def samples_on(panels: Array, size: float) -> tuple[Array, Array]:
    """Points all over the surface, less than `size` apart, and their vector areas."""
    pieces = subdivided(panels, size)
    rule = surface_quadrature(pieces[areas(pieces) > 0], 1)
    return rule.points, rule.measure
