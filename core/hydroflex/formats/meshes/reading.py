"""Choose the reader for a mesh file."""

import stat
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydroflex.errors import InputError
from hydroflex.formats.meshes.gdf import read_gdf
from hydroflex.formats.meshes.hams import read_hams
from hydroflex.formats.meshes.lines import leading_numbers
from hydroflex.formats.meshes.nemoh import read_nemoh
from hydroflex.formats.meshes.other import formats_of, read_other
from hydroflex.formats.meshes.stl import binary_size, read_binary_stl, read_text_stl
from hydroflex.formats.records import MeshFile
from hydroflex.formats.text import read_text

Reader = Callable[[Path, str], MeshFile]

_LIMIT = 200_000_000  # bytes
_READERS: dict[str, Reader] = {
    ".gdf": read_gdf,
    ".pnl": read_hams,
    ".nemoh": read_nemoh,
    ".mar": read_nemoh,
    ".stl": read_text_stl,
}


def read_mesh(path: Path, lid: Path | None = None) -> MeshFile:
    """The panels in `path`, and those in `lid`, which is a mesh of the waterplane in any of the formats."""
    hull = _read(path)
    if lid is None:
        return hull
    cover = _read(lid)
    panels = cover.panels
    for axis in set(cover.mirrors) - set(hull.mirrors):
        panels = np.concatenate([panels, panels * np.where(np.arange(3) == axis, -1, 1)])
    return replace(hull, lid=panels)


def _read(path: Path) -> MeshFile:
    mesh = _parse(path)
    if not len(mesh.panels):
        raise InputError(f"{path}: the file holds no panels. Export a mesh of the hull's surface.")
    return mesh


def _parse(path: Path) -> MeshFile:
    head, size = _head(path)
    suffix = path.suffix.lower()
    if size == binary_size(head):
        return read_binary_stl(path)
    if head.lstrip().startswith(b"$MeshFormat"):
        return read_other(path, ["gmsh"])
    # To meshio .dat is Tecplot's, but here it is more often NEMOH's.
    if size and suffix not in (*_READERS, ".dat") and (formats := formats_of(path)):
        return read_other(path, formats)
    try:
        text = read_text(path, _LIMIT)
    except InputError:
        if suffix == ".stl" and size:
            return read_binary_stl(path)
        raise
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Copy or export the mesh again.")
    if reader := _READERS.get(suffix) or _recognised(text):
        return reader(path, text)
    if suffix == ".dat":
        tecplot = "VARIABLES" in text[:4096].upper()
        return read_other(path, ["tecplot"]) if tecplot else read_nemoh(path, text)
    raise InputError(
        f"{path}, line 1: this is not the start of a mesh in a known format. Give a WAMIT .gdf, NEMOH .dat, "
        "HAMS .pnl, .stl or gmsh .msh file, or another that meshio knows by its suffix."
    )


def _head(path: Path) -> tuple[bytes, int]:
    """The first bytes and the size; nothing for a file that `read_text` will refuse with the reason."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode) and status.st_size <= _LIMIT:
            with path.open("rb") as file:
                return file.read(256), status.st_size
    except OSError:
        pass
    return b"", 0


def _recognised(text: str) -> Reader | None:
    head = text[:4096].lower()
    widths = [len(leading_numbers(line)) for line in head.split("\n") if line.strip()]
    if head.lstrip().startswith("solid") and "facet" in head:
        return read_text_stl
    if "number of panels, nodes" in head:
        return read_hams
    if widths[:2] == [2, 4] or widths[:3] == [1, 1, 3]:
        return read_nemoh
    if widths[1:3] == [2, 2] or widths[:3] == [2, 2, 1]:
        return read_gdf
    return None
