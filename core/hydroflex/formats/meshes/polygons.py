"""Polygons of any number of corners, as panels."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError

_MOST = 1000  # corners of a polygon that is not convex


def polygon_panels(path: Path, points: Array, cells: Array) -> Array:
    """Node numbers (panel, 4) for polygons (cell, corner) that all have the same count of corners."""
    last = cells.shape[1] - 1
    starts = np.arange(1, last, 2)
    fan = np.column_stack([0 * starts, starts, starts + 1, np.minimum(starts + 2, last)])
    if last < 4:
        return cells[:, fan].reshape(-1, 4)
    rays = points[cells] - points[cells[:, :1]]
    slices = np.cross(rays[:, :-1], rays[:, 1:])
    normals = slices.sum(axis=1)
    folded = (np.einsum("cik,ck->ci", slices, normals) < -1e-9 * (normals**2).sum(axis=1)[:, None]).any(axis=1)
    clipped = [_ears(path, points, cell, normal) for cell, normal in zip(cells[folded], normals[folded], strict=True)]
    return np.concatenate([cells[~folded][:, fan].reshape(-1, 4), *clipped])


def _ears(path: Path, points: Array, cell: Array, normal: Array) -> Array:
    """Cut off one corner after another, each with no other corner inside it."""
    triangles, misses = [], 0
    while len(cell) > 3:
        if misses > len(cell) or len(cell) > _MOST:
            raise InputError(
                f"{path}: a polygon crosses itself, or is concave with over {_MOST:,} corners. Export triangles."
            )
        ear, others = points[cell[:3]], points[cell[3:]]
        inward = np.cross(normal, ear[[1, 2, 0]] - ear)
        covered = (np.einsum("oik,ik->oi", others[:, None] - ear, inward) >= 0).all(axis=1)
        if inward[0] @ (ear[2] - ear[0]) > 0 and not covered.any():
            triangles.append(cell[:3])
            cell, misses = np.delete(cell, 1), 0
        else:
            misses += 1
        cell = np.roll(cell, -1)
    return np.array([*triangles, cell])[:, [0, 1, 2, 2]]
