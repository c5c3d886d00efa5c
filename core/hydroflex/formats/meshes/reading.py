"""Choose the reader for a mesh file."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydroflex.errors import InputError
from hydroflex.formats.kinds import described
from hydroflex.formats.meshes.aqwa import read_aqwa
from hydroflex.formats.meshes.cad import read_cad
from hydroflex.formats.meshes.gdf import read_gdf
from hydroflex.formats.meshes.hams import read_hams
from hydroflex.formats.meshes.hydrostar import read_hydrostar
from hydroflex.formats.meshes.lines import leading_numbers
from hydroflex.formats.meshes.med import read_med
from hydroflex.formats.meshes.nastran import read_bulk_data
from hydroflex.formats.meshes.nemoh import read_nemoh
from hydroflex.formats.meshes.other import formats_of, read_other
from hydroflex.formats.meshes.stl import binary_size, read_binary_stl, read_text_stl
from hydroflex.formats.meshes.vtp import read_vtp
from hydroflex.formats.records import MeshFile
from hydroflex.formats.text import head, read_text

Reader = Callable[[Path, str], MeshFile]

_LIMIT = 200_000_000  # bytes
_READERS: dict[str, Reader] = {
    ".gdf": read_gdf,
    ".pnl": read_hams,
    ".nemoh": read_nemoh,
    ".mar": read_nemoh,
    ".stl": read_text_stl,
    ".hst": read_hydrostar,
    **dict.fromkeys((".step", ".stp", ".iges", ".igs"), read_cad),
    **dict.fromkeys((".bdf", ".nas", ".fem", ".blk"), read_bulk_data),
}
# Words that only one format has, and that count for more than the suffix.
_SIGNATURES: dict[str, Reader] = {
    r"\A\s*ISO-10303-21;|\A.{72}S[ 0]{6}1 *$": read_cad,
    r"^JOB .{0,8}(LINE|LIBR|DRIF|NAUT|FER)|^.{6} {4}COOR *$": read_aqwa,
    r"^[ \t]*COORDINATES([ \t]+TYPE[ \t]+\d)?[ \t]*\n\s*[-+.\d]": read_hydrostar,
    r"^ *(BEGIN +BULK|CEND) *$|^GRID[ ,*]+\d+[ ,]": read_bulk_data,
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
    try:
        mesh = _parse(path)
        if not len(mesh.panels):
            raise InputError(f"{path}: the file holds no panels. Export a mesh of the hull's surface.")
    except InputError:
        if kind := described(path):
            raise InputError(f"{path}: {kind}") from None
        raise
    return mesh


def _parse(path: Path) -> MeshFile:
    start = head(path)
    # `read_text` gives the reason for a file that is missing or too large.
    size = path.stat().st_size if start and path.stat().st_size <= _LIMIT else 0
    suffix = path.suffix.lower()
    if size == binary_size(start):
        return read_binary_stl(path)
    if size and start.lstrip().startswith(b"$MeshFormat"):
        return read_other(path, ["gmsh"])
    if size and (suffix == ".vtp" or re.search(rb"<VTKFile[^>]*type=.PolyData", start[:256])):
        return read_vtp(path, _LIMIT)
    if size and suffix == ".med":
        return read_med(path)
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
    signed = (reader for signature, reader in _SIGNATURES.items() if _has(text, signature))
    if reader := next(signed, None) or _READERS.get(suffix) or _recognised(text):
        return reader(path, text)
    if suffix == ".dat":
        return read_other(path, ["tecplot"]) if _has(text, r"\bVARIABLES *=") else read_nemoh(path, text)
    raise InputError(
        f"{path}, line 1: this is not the start of a mesh in a known format. Give a mesh of WAMIT, NEMOH, HAMS, AQWA "
        "or HydroStar, an STL, STEP, IGES, .vtp or .msh file, or another that meshio knows by its suffix."
    )


def _has(text: str, signature: str) -> bool:
    return bool(re.search(signature, text[:65536], re.IGNORECASE | re.MULTILINE))


def _recognised(text: str) -> Reader | None:
    start = text[:4096].lower()
    widths = [len(leading_numbers(line)) for line in start.split("\n") if line.strip()]
    if start.lstrip().startswith("solid") and "facet" in start:
        return read_text_stl
    if "number of panels, nodes" in start:
        return read_hams
    if widths[:2] == [2, 4] or widths[:3] == [1, 1, 3]:
        return read_nemoh
    if widths[1:3] == [2, 2] or widths[:3] == [2, 2, 1]:
        return read_gdf
    return None
