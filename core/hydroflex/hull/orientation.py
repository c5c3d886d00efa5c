"""Turn every panel to face the water."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.hull.mesh import areas, vector_areas
from hydroflex.hull.topology import Edges, components, flipped, welded

# Rays go down, so that they never leave through the open waterplane, and askew, so that they miss edges.
_RAYS = np.array([[0.137, 0.219, -1.0], [1.0, 0.311, -0.173], [-0.283, 1.0, -0.191], [-0.83, -0.71, -0.37]])
_MOST_PIECES = 500  # smaller ones follow the majority, and the test of closure judges the outcome


def oriented(path: Path, panels: Array, tolerance: float) -> Array:
    edges = Edges.of(welded(panels, tolerance)[1])
    pieces, turn = _consistent(path, edges, len(panels))
    votes = _votes(flipped(panels, turn), pieces)
    area = areas(panels)
    turn ^= votes[pieces] < 0
    decided = votes[pieces] != 0
    mostly_wrong = area[decided & turn].sum() > area[decided & ~turn].sum()
    undecided = (votes == 0) & ((np.bincount(pieces, area * turn) > np.bincount(pieces, area) / 2) != mostly_wrong)
    turn ^= undecided[pieces]
    if turn.any():
        warn(f"{path}: {turn.sum():,} of {len(turn):,} panels faced into the body, and were turned to face the water.")
    return flipped(panels, turn)


def _consistent(path: Path, edges: Edges, count: int) -> tuple[Array, Array]:
    """The connected piece of each panel, and which panels to turn so that each piece faces one way."""
    one, other = edges.pairs
    clash = edges.start[one] == edges.start[other]
    first, second = edges.panel[one], edges.panel[other]
    # Link the fronts and backs of panels: each piece then has two sides.
    front, back = components(
        2 * count,
        np.concatenate([first, first + count]),
        np.concatenate([second + count * clash, second + count * ~clash]),
    ).reshape(2, count)
    if (front == back).any():
        raise InputError(
            f"{path}: the surface is twisted, and has no inside and outside. Look for panels whose corners are out "
            "of order, or mesh the hull again."
        )
    return np.unique(np.minimum(front, back), return_inverse=True)[1], front > back


def _votes(panels: Array, pieces: Array) -> Array:
    """Above zero for a piece that faces the water: a ray from that side crosses the hull an even number of times.

    The sign of a volume would not do, since a patch that meets its neighbours in T-junctions encloses none.
    """
    triangles = np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]])
    starts, normals = (0.31, 0.33, 0.36) @ panels[:, :3], vector_areas(panels)
    wet = starts[:, 2] < 0
    wet_area = np.bincount(pieces, areas(panels) * wet)
    largest = np.argsort(-wet_area)[: min(_MOST_PIECES, np.count_nonzero(wet_area))]
    votes = np.zeros(len(wet_area))
    for ray in _RAYS:
        across = np.cross(ray, [0, 0, 1])
        frame = np.array([across, np.cross(ray, across), ray]).T
        seen, facing = triangles @ frame, normals @ ray
        (left, low), (right, high) = seen[..., :2].min(axis=1).T.copy(), seen[..., :2].max(axis=1).T.copy()
        order = np.lexsort([-np.abs(facing) * wet, pieces])
        for panel in order[np.searchsorted(pieces[order], largest)]:
            start = starts[panel] @ frame
            near = np.flatnonzero((left <= start[0]) & (start[0] <= right) & (low <= start[1]) & (start[1] <= high))
            crossings = _crossings(seen[near[near % len(panels) != panel]] - start)
            votes[pieces[panel]] += np.sign(facing[panel]) * (-1) ** crossings
    return votes


def _crossings(triangles: Array) -> int:
    """How many triangles the positive third axis passes through."""
    following, last = np.roll(triangles, -1, axis=1), np.roll(triangles, -2, axis=1)
    weights = following[..., 0] * last[..., 1] - following[..., 1] * last[..., 0]
    inside = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    return int((inside & ((np.abs(weights) * triangles[..., 2]).sum(axis=1) > 0)).sum())
