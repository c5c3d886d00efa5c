"""STL, as text or binary. The order of the corners gives the normal; the stored one is often zero."""

import re
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.lines import LARGEST, Lines, as_panels, leading_numbers
from hydroflex.formats.records import MeshFile

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_TEXT_FACET = re.compile(
    r"facet\b[^\n]{0,200}\n\s*+outer loop" + r"\s++vertex ([^\n]++)" * 3 + r"\s++endloop\s++endfacet\s*+"
)


def binary_size(head: bytes) -> int:
    """The size of a binary STL that starts so. The word 'solid' starts many binary files too."""
    return _HEADER + _FACET.itemsize * int.from_bytes(head[80:_HEADER], "little")


def read_binary_stl(path: Path) -> MeshFile:
    data = path.read_bytes()
    size = binary_size(data)
    if not size <= len(data) < size + _FACET.itemsize:
        raise InputError(
            f"{path}: as a binary STL this file should have {size:,} bytes, but it has {len(data):,}. "
            "It is cut off or damaged. Copy or export it again."
        )
    corners = np.frombuffer(data[_HEADER:size], _FACET)["corners"]
    with np.errstate(invalid="ignore"):
        sound = (np.abs(corners) < LARGEST).all(axis=(1, 2))
    if not sound.all():
        raise InputError(f"{path}: facet {sound.argmin() + 1} has a corner that is not a number. Export it again.")
    return MeshFile(path, corners[:, [0, 1, 2, 2]].astype(float))


def read_text_stl(path: Path, text: str) -> MeshFile:
    corners = _plain_corners(text.lower())
    return _read_by_lines(path, text) if corners is None else MeshFile(path, corners[:, [0, 1, 2, 2]])


def _plain_corners(text: str) -> Array | None:
    """The corners (facet, 3, 3), quickly, if the file is whole and its numbers are spelled as programs do."""
    parts = _TEXT_FACET.split(text)
    around = "".join(parts[::4])
    del parts[::4]
    if not parts or not re.fullmatch(r"(\s*+solid.*+\s++endsolid.*+)++\s*+", around):
        return None
    try:
        corners = np.loadtxt(parts, comments=None, ndmin=2)
    except ValueError:
        return None
    return corners.reshape(-1, 3, 3) if corners.shape == (len(parts), 3) and (abs(corners) < LARGEST).all() else None


def _read_by_lines(path: Path, text: str) -> MeshFile:
    lines = Lines(path, text)
    panels = []

    def expect(keyword: str) -> list[float]:
        line = lines.take(0, f"'{keyword}'")
        word, *rest = line.text.split(maxsplit=1)
        values = leading_numbers("".join(rest)) if keyword == "vertex" else []
        if word.lower() != keyword or (keyword == "vertex" and len(values) != 3):
            raise lines.unexpected(line, "'vertex' with x, y and z" if keyword == "vertex" else f"'{keyword}'")
        return values

    while lines.peek():
        expect("solid")
        while (following := lines.peek()) and not following.text.lstrip().lower().startswith("end"):
            expect("facet")
            expect("outer")
            first, second, third = (expect("vertex") for _ in range(3))
            panels.append([first, second, third, third])
            expect("endloop")
            expect("endfacet")
        expect("endsolid")
    return MeshFile(path, as_panels(panels))
