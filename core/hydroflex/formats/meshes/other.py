"""The formats that meshio reads."""

import contextlib
import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.lines import LARGEST
from hydroflex.formats.records import MeshFile

# Cells of higher order list their corners first.
_SURFACES = {"triangle": (0, 1, 2, 2), "quad": (0, 1, 2, 3)}
_FACES = {
    "tetra": [(0, 2, 1, 1), (0, 1, 3, 3), (1, 2, 3, 3), (2, 0, 3, 3)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4, 4), (1, 2, 4, 4), (2, 3, 4, 4), (3, 0, 4, 4)],
    "wedge": [(0, 2, 1, 1), (3, 4, 5, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "hexahedron": [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}
# These readers skip blank lines without looking for the end, and so never return from a file that is cut off.
_ENDLESS_BINARY = ("ansys", "mdpa", "ply")
_ENDLESS_TEXT = ("avsucd", "nastran", "off", "permas", "su2", "tecplot")


class _FiniteFile(io.FileIO):
    """Raises when it is read at its end again and again."""

    _empty_reads = 0

    def readinto(self, buffer: Any) -> int | None:
        count = super().readinto(buffer)
        self._empty_reads = 0 if count else self._empty_reads + 1
        if self._empty_reads > 100:
            raise EOFError("the file is cut off")
        return count


def formats_of(path: Path) -> list[str]:
    """meshio's names for the formats that have this suffix, the likeliest first."""
    import meshio

    endings = ("".join(path.suffixes[-count:]).lower() for count in (1, 2))
    names = {name for ending in endings for name in meshio.extension_to_filetypes.get(ending, [])}
    return sorted(names, key=lambda name: (name != "gmsh", name))


def read_other(path: Path, formats: list[str]) -> MeshFile:
    mesh = _load(path, formats)
    points = np.asarray(mesh.points, dtype=float)
    if points.ndim != 2 or points.shape[1] != 3 or not (np.abs(points) < LARGEST).all():
        raise InputError(f"{path}: not every node has a finite x, y and z. Export the mesh again, in three dimensions.")
    surfaces, faces = [np.empty((0, 4), dtype=int)], []
    for block in mesh.cells:
        kind, cells = re.sub(r"\d+$", "", block.type), block.data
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
            last = cells.shape[1] - 1
            surfaces += [cells[:, [0, i, i + 1, min(i + 2, last)]] for i in range(1, last, 2)]
    # The surface cells of a volume mesh repeat parts of its skin.
    return MeshFile(path, points[_skin(np.concatenate(faces)) if faces else np.concatenate(surfaces)])


def _skin(faces: Array) -> Array:
    """The faces that belong to one cell only."""
    keys = faces.copy()
    keys[faces[:, 2] == faces[:, 3], 3] = -1
    _, first, counts = np.unique(np.sort(keys, axis=1), axis=0, return_index=True, return_counts=True)
    return faces[np.sort(first[counts == 1])]


def _load(path: Path, formats: list[str]) -> Any:
    # `meshio.read` prints and exits when a reader fails.
    from meshio._helpers import reader_map

    reasons = []
    for name in formats:
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                contextlib.redirect_stderr(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                if name not in (*_ENDLESS_BINARY, *_ENDLESS_TEXT):
                    return reader_map[name](str(path))
                with io.BufferedReader(_FiniteFile(path)) as file:
                    text = name in _ENDLESS_TEXT
                    return reader_map[name](io.TextIOWrapper(file, "utf-8-sig", "replace") if text else file)
        except ImportError as error:
            raise InputError(
                f"{path}: reading the {name} format needs the package {error.name}. Install it, or export STL."
            ) from None
        except (Exception, SystemExit) as error:  # its readers raise whatever the damage leads to
            reasons.append(f"{name} ({' '.join(str(error).split())[:100] or type(error).__name__})")
    raise InputError(f"{path}: cannot be read as {' or as '.join(reasons)}. Export it again, or as STL or GDF.")
