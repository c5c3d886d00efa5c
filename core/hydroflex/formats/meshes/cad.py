"""STEP and IGES, as triangles in metres. gmsh reads them with OpenCASCADE, in a process of its own."""

import re
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.separate import read_separately
from hydroflex.formats.records import MeshFile
from hydroflex.formats.text import decode_file

_MOST = 100_000  # triangles
_TURNS = (0.1, 0.15, 0.25, 0.4, 0.8)  # radians between triangles; the first that gives few enough is taken
_GAP = 1e-4  # of the model's size: faces that are closer are sewn
_AGAIN = "Export it again, or as STL."
_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"


def read_cad(path: Path, text: str) -> MeshFile:
    (_check_step if _is_step(text) else _check_iges)(path, text)
    if not find_spec("gmsh"):
        raise InputError(f"{path}: STEP and IGES need gmsh. Run: pip install 'hydroflex[cad]'. Or export STL.")
    panels, printed = read_separately(_triangles, path, seconds=min(30 + len(text) / 1e5, 600))
    # OpenCASCADE goes on without the entities that it cannot read.
    if complaint := re.search(r"ERR (?:StepFile|StepReaderData)\W*([^*\n]*)", printed):
        raise InputError(f"{path}: the file is damaged ({' '.join(complaint[1].split())[:120]}). {_AGAIN}")
    return MeshFile(path, panels, surface_only=True)


def _is_step(text: str) -> bool:
    return "ISO-10303-21" in text[:4096].upper()


def _check_step(path: Path, text: str) -> None:
    if "END-ISO-10303-21" not in text.upper():
        last = text.rstrip().count("\n") + 1
        raise InputError(f"{path}, line {last}: the file ends before END-ISO-10303-21, so it is cut off. {_AGAIN}")
    if "LENGTH_UNIT" not in text.upper():
        raise InputError(f"{path}: the file gives no unit of length, or holds no shape. {_AGAIN}")


def _check_iges(path: Path, text: str) -> None:
    """Each line ends with the letter of its section and its number there."""
    counts = Counter[str]()
    for number, line in enumerate(text.rstrip().upper().split("\n"), 1):
        section = line.rstrip()[-8:-7]
        counts[section] += 1
        if not re.fullmatch(rf"[SGDPT][ 0]*{counts[section]}", line.rstrip()[-8:]):
            raise InputError(f"{path}, line {number}: this is not the next line of a STEP or IGES file. {_AGAIN}")
    if not counts["T"]:
        raise InputError(f"{path}, line {counts.total()}: the file is cut off before its line T. {_AGAIN}")


def _triangles(path: Path, folder: Path) -> Array:
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False)
    except (OSError, AttributeError) as error:
        raise InputError(
            f"{path}: gmsh does not start ({error}). Install the system library that it lacks; "
            f"on Debian or Ubuntu: apt install {_LIBRARIES}. Or export STL."
        ) from None
    text, western = decode_file(path, path.stat().st_size)
    copy = folder / ("model.step" if _is_step(text) else "model.iges")
    copy.write_bytes(text.encode("cp1252" if western else "utf-8", "replace"))
    for turn in _TURNS:
        try:
            panels = _tessellated(gmsh, _sewn(gmsh, copy), turn)
        except Exception as error:  # gmsh raises nothing more exact
            cause = str(error).replace(str(copy), path.name)[:120]
            raise InputError(f"{path}: gmsh cannot make a surface of it ({cause}). {_AGAIN}") from None
        if len(panels) <= _MOST:
            return panels / 1000  # OpenCASCADE turns the file's unit into millimetres
    raise InputError(f"{path}: its faces need over {_MOST:,} triangles. Export only the outer surface of the hull.")


def _sewn(gmsh: Any, path: Path) -> float:
    """Load the model, unite its solids or sew its loose faces, and return its size."""
    gmsh.clear()
    shapes = gmsh.model.occ
    shapes.importShapes(str(path), highestDimOnly=False)
    if not (faces := shapes.getEntities(2)):
        raise ValueError("it holds no faces")
    boxes = np.array([shapes.getBoundingBox(*face) for face in faces]).reshape(-1, 3)
    size = float(np.linalg.norm(np.ptp(boxes, axis=0)))
    if len(solids := shapes.getEntities(3)) > 1:
        shapes.fuse(solids[:1], solids[1:])
    elif not solids and len(faces) > 1:
        shapes.healShapes([], _GAP * size, False, False, False, sewFaces=True, makeSolids=False)
    shapes.synchronize()
    return size


def _tessellated(gmsh: Any, size: float, turn: float) -> Array:
    gmsh.option.setNumber("Mesh.StlAngularDeflection", turn)
    gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", size * turn**2 / 200)
    mesh = gmsh.model.mesh
    mesh.importStl()
    triangles = [mesh.getElementsByType(2, face)[1] for _, face in gmsh.model.getEntities(2)]
    for (_, face), found in zip(gmsh.model.getEntities(2), triangles, strict=True):
        if not len(found) and abs(gmsh.model.occ.getMass(2, face)) > (_GAP * size) ** 2:
            raise ValueError(f"face {face} gives no triangles")
    numbers, coordinates, _ = mesh.getNodes()
    if not len(numbers):
        raise ValueError("a face is damaged, or has no area")
    points = np.zeros((int(numbers.max()) + 1, 3))
    points[numbers] = coordinates.reshape(-1, 3)
    corners = points[np.concatenate(triangles).astype(int).reshape(-1, 3)]
    # Triangles at a pole have two corners in one place.
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    return corners[sides.min(axis=1) > 1e-9 * size][:, [0, 1, 2, 2]]
