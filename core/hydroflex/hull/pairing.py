"""Join triangles into quadrilaterals, which halves the number of unknowns."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.topology import Edges


def paired(points: Array, triangles: Array, skew: float) -> Array:
    """Panels from (triangle, 3) indices. Pairs must be flat and convex, with no corner's |cosine| above `skew`."""
    edges = Edges.of(triangles)
    one, other = edges.pairs
    first, second, start, end = edges.panel[one], edges.panel[other], edges.start[one], edges.end[one]
    apex = triangles.sum(axis=1, dtype=np.int64)
    quads = points[np.stack([start, apex[second] - start - end, end, apex[first] - start - end], axis=1)]
    sides = np.roll(quads, -1, axis=1) - quads
    sides /= np.linalg.norm(sides, axis=2, keepdims=True)
    before = np.roll(sides, 1, axis=1)
    worst = np.abs((before * sides).sum(axis=2)).max(axis=1)
    normals = np.cross(before, sides)
    convex = ((normals * normals[:, :1]).sum(axis=2) > 0).all(axis=1)
    flat = np.abs((normals[:, 0] * sides[:, 1]).sum(axis=1)) < 1e-5
    candidates = np.flatnonzero(convex & flat & (worst <= skew))
    single, chosen = np.ones(len(triangles), dtype=bool), []
    for pair in candidates[np.argsort(worst[candidates].round(6), kind="stable")]:
        if single[first[pair]] and single[second[pair]]:
            single[first[pair]] = single[second[pair]] = False
            chosen.append(pair)
    return np.concatenate([quads[chosen], points[triangles[single][:, [0, 1, 2, 2]]]])
