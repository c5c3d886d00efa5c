"""The panels of a mesh of surface cells, or the skin of a mesh of volume cells."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.lines import LARGEST
from hydroflex.formats.meshes.polygons import polygon_panels

# Cells of higher order list their corners first.
_SURFACES = {"triangle": (0, 1, 2, 2), "quad": (0, 1, 2, 3)}
_FACES = {
    "tetra": [(0, 2, 1, 1), (0, 1, 3, 3), (1, 2, 3, 3), (2, 0, 3, 3)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4, 4), (1, 2, 4, 4), (2, 3, 4, 4), (3, 0, 4, 4)],
    "wedge": [(0, 2, 1, 1), (3, 4, 5, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "hexahedron": [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}


def cell_panels(path: Path, points: Array, blocks: Iterable[tuple[str, Any]]) -> Array:
    """Each block is meshio's name for a kind of cell, and the rows of `points` that each such cell uses."""
    points = np.asarray(points, dtype=float)
    if points.ndim != 2 or points.shape[1] != 3 or not (np.abs(points) < LARGEST).all():
        raise InputError(f"{path}: not every node has a finite x, y and z. Export the mesh again, in three dimensions.")
    surfaces, faces = [np.empty((0, 4), dtype=int)], []
    for name, cells in blocks:
        kind = name.rstrip("0123456789")
        if not len(cells) or kind not in (*_SURFACES, *_FACES, "polygon"):
            continue
        cells = np.asarray(cells).astype(int)
        corners = 1 + int(np.max(_FACES[kind] if kind in _FACES else _SURFACES.get(kind, (2,))))
        if cells.ndim != 2 or cells.shape[1] < corners or cells.min() < 0 or cells.max() >= len(points):
            raise InputError(f"{path}: a cell lacks a node, or uses one that is not defined. Export the mesh again.")
        if kind in _FACES:
            faces.append(cells[:, _FACES[kind]].reshape(-1, 4))
        elif kind in _SURFACES:
            surfaces.append(cells[:, _SURFACES[kind]])
        else:
            surfaces.append(polygon_panels(path, points, cells))
    # The surface cells of a volume mesh repeat parts of its skin.
    return _outward(points[_skin(np.concatenate(faces))]) if faces else points[np.concatenate(surfaces)]


def _outward(skin: Array) -> Array:
    """Formats differ in the sense in which they number the corners of a volume."""
    volume = (skin.mean(axis=1) * np.cross(skin[:, 2] - skin[:, 0], skin[:, 3] - skin[:, 1])).sum()
    return skin[:, [1, 0, 3, 2]] if volume < 0 else skin


def _skin(faces: Array) -> Array:
    """The faces that belong to one cell only."""
    keys = faces.copy()
    keys[faces[:, 2] == faces[:, 3], 3] = -1
    _, first, counts = np.unique(np.sort(keys, axis=1), axis=0, return_index=True, return_counts=True)
    return faces[np.sort(first[counts == 1])]
