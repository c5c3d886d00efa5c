"""The outline of the waterplane, as segments (segment, 2, 2) that form closed loops."""

import numpy as np
from scipy.spatial import KDTree

from hydroflex.arrays import Array
from hydroflex.hull.topology import distinct_rows, welded


def outline(waterline: Array, mirrors: tuple[int, ...], tolerance: float) -> list[Array]:
    """The corners of each loop round the sector's share of the waterplane."""
    segments = np.concatenate([waterline, _bridges(_loose_ends(waterline, tolerance))])
    for axis in mirrors:
        segments = _positive_side(segments, axis, tolerance)
        ends = _loose_ends(segments, tolerance)
        segments = np.concatenate([segments, ends[np.argsort(ends[:, 1 - axis])].reshape(-1, 2, 2)])
    loops = (_corners(loop) for loop in _loops(*_graph(segments, tolerance)))
    return [loop for loop in loops if len(loop) > 2]


def contains(segments: Array, points: Array) -> Array:
    """By the parity of crossings, so that a moonpool is outside."""
    inside = np.zeros(len(points), dtype=bool)
    for (x0, y0), (x1, y1) in segments:
        spans = np.flatnonzero((y0 > points[:, 1]) != (y1 > points[:, 1]))
        inside[spans] ^= points[spans, 0] < x0 + (points[spans, 1] - y0) * (x1 - x0) / (y1 - y0)
    return inside


def _graph(segments: Array, tolerance: float) -> tuple[Array, Array]:
    """Points, and the links between them. A link that is there twice bounds nothing."""
    points, links = welded(segments, tolerance)
    links = np.sort(links[links[:, 0] != links[:, 1]], axis=1)
    first, sets = distinct_rows(links)
    return points, links[first[np.bincount(sets) % 2 == 1]]


def _loose_ends(segments: Array, tolerance: float) -> Array:
    points, links = _graph(segments, tolerance)
    return points[np.bincount(links.ravel(), minlength=len(points)) % 2 == 1]


def _bridges(ends: Array) -> Array:
    """Segments across the gaps in a waterline, the narrowest first."""
    bridges = []
    while len(ends):
        distance, nearest = KDTree(ends).query(ends, k=2)
        pair = nearest[distance[:, 1].argmin()]
        bridges.append(ends[pair])
        ends = np.delete(ends, pair, axis=0)
    return np.reshape(bridges, (-1, 2, 2))


def _positive_side(segments: Array, axis: int, tolerance: float) -> Array:
    segments = segments[segments[..., axis].max(axis=1) > tolerance]
    for this, other in ((0, 1), (1, 0)):
        beyond = segments[:, this, axis] < -tolerance
        start, end = segments[beyond, this], segments[beyond, other]
        segments[beyond, this] = start + (end - start) * (start[:, axis] / (start - end)[:, axis])[:, None]
    segments[segments[..., axis] <= tolerance, axis] = 0
    return segments


def _loops(points: Array, links: Array) -> list[Array]:
    neighbours: list[list[int]] = [[] for _ in points]
    for first, second in links.tolist():
        neighbours[first].append(second)
        neighbours[second].append(first)
    loops = []
    for start in range(len(points)):
        walk = [start]
        while neighbours[walk[-1]]:
            walk.append(neighbours[walk[-1]].pop())
            neighbours[walk[-1]].remove(walk[-2])
        if len(walk) > 3:
            loops.append(points[walk[:-1]])
    return loops


def _corners(loop: Array) -> Array:
    """Without the points along straight sides, which would force small panels on the lid."""
    ahead = (np.roll(loop, -1, axis=0) - loop) @ [1, 1j]
    return loop[np.abs(np.sin(np.angle(ahead / np.roll(ahead, 1)))) > 1e-6]
