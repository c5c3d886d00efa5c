"""Tile the waterplane with panels, to remove irregular frequencies."""

from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay, KDTree

from hydroflex.arrays import Array
from hydroflex.hull.cleaning import with_area
from hydroflex.hull.mesh import Hull, vector_areas
from hydroflex.hull.pairing import paired
from hydroflex.hull.topology import flipped, welded
from hydroflex.hull.waterplane import contains, outline

_MOST_ROUNDS = 12  # of halving the outline's segments; a waterline that crosses itself never settles


def facing_down(panels: Array) -> Array:
    return flipped(panels, vector_areas(panels)[:, 2] > 0)


def automatic_lid(loops: list[Array], size: float, tolerance: float) -> Array:
    """Squares of about `size` inside the loops, and a fringe of triangles and quadrilaterals that meets them."""
    if not loops:
        return np.empty((0, 4, 3))
    sides = np.concatenate([np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for loop in loops])
    rim = _divided(sides, size)
    points, triangles = _conforming(rim, _inner_points(loops, sides, size), tolerance)
    triangles = triangles[contains(sides, points[triangles].mean(axis=1))]
    return facing_down(paired(np.column_stack([points, np.zeros(len(points))]), triangles, skew=0.9))


def with_lid(hull: Hull) -> Hull:
    if len(hull.lid) or not len(hull.shoreline):
        return hull
    tolerance = 1e-4 * hull.panel_size
    lid = automatic_lid(outline(hull.shoreline, hull.mirrors, tolerance), 1.5 * hull.panel_size, tolerance)
    return replace(hull, lid=with_area(lid, tolerance))


def _steps(length: Array, size: float) -> Array:
    return np.maximum(1, np.ceil(length / size - 0.3)).astype(int)


def _divided(sides: Array, size: float) -> Array:
    counts = _steps(np.linalg.norm(sides[:, 1] - sides[:, 0], axis=1), size)
    runs = (np.linspace(start, end, count + 1) for (start, end), count in zip(sides, counts, strict=True))
    return np.concatenate([np.stack([run[:-1], run[1:]], axis=1) for run in runs])


def _inner_points(loops: list[Array], sides: Array, size: float) -> Array:
    """A grid fitted to each loop, clear of the outline and of the grids of larger loops."""
    taken = _divided(sides, size / 4)[:, 0]
    rim_count = len(taken)
    for loop in sorted(loops, key=lambda loop: -np.ptp(loop, axis=0).prod()):
        low, high = loop.min(axis=0), loop.max(axis=0)
        counts = _steps(high - low, size)
        lines = (np.linspace(low[axis], high[axis], counts[axis] + 1) for axis in (0, 1))
        grid = np.stack(np.meshgrid(*lines), axis=2).reshape(-1, 2)
        grid = grid[contains(np.stack([loop, np.roll(loop, -1, axis=0)], axis=1), grid)]
        grid = grid[contains(sides, grid)] if len(grid) else grid
        taken = np.concatenate([taken, grid[KDTree(taken).query(grid)[0] > 0.55 * size]])
    return taken[rim_count:]


def _conforming(rim: Array, inner: Array, tolerance: float) -> tuple[Array, Array]:
    """Delaunay triangles that have every segment of `rim` as an edge."""
    middle, reach = rim.mean(axis=(0, 1)), 3 * np.ptp(rim, axis=(0, 1)).max()
    # A frame keeps straight sides off the convex hull, where Qhull would make flat triangles of them.
    frame = middle + reach * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    for _ in range(_MOST_ROUNDS):
        points, links = welded(rim, tolerance)
        points = np.concatenate([points, inner, frame])
        triangles = Delaunay(points - middle).simplices
        edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2), axis=2)
        key = np.array([len(points), 1])
        missing = ~np.isin(np.sort(links, axis=1) @ key, edges @ key) & (links[:, 0] != links[:, 1])
        if not missing.any():
            break
        start, half, end = rim[missing, 0], rim[missing].mean(axis=1), rim[missing, 1]
        rim = np.concatenate([rim[~missing], np.stack([start, half], axis=1), np.stack([half, end], axis=1)])
    return points, triangles
