"""CalculiX's result file, in blocks with headings of fixed columns. A block of text ends with -3."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.formats.fe.frd_binary import ELEMENT_SIZES, BinaryFrd
from hydroflex.formats.fe.listing import (
    LARGEST_VALUE,
    RESTORE,
    SIZE_LIMIT,
    Lines,
    NodalValues,
    Rows,
    fault,
    garbled,
    last_line,
    numbered,
    place_of,
    places,
    stack,
)
from hydroflex.formats.fe.volumes import nodal_volumes
from hydroflex.formats.records import ModesFile
from hydroflex.formats.text import head, read_text

_SOLID_SIZES = {kind: ELEMENT_SIZES[kind] for kind in range(1, 7)}
_STATIC, _MODAL = 0, 2
_BINARY = re.compile(rb"(?m)^(?: {4}[23]C|  100C).{66,68}[23] *\r?$")
# Some Windows builds print three digits of exponent, so that a minus sign shifts the columns.
_WIDE_NUMBERS = re.compile(r" *(-?\d\.\d+E[-+]\d{3})" * 3)


@dataclass(frozen=True)
class _Result:
    step: str
    value: float  # the time, or a mode's frequency in Hz
    displacements: NodalValues


@dataclass
class _Contents:
    points: NodalValues | None = None
    elements: dict[int, list[list[int]]] = field(default_factory=dict)  # by type; each is its line, then its nodes
    results: list[_Result] = field(default_factory=list)


def read_frd(path: Path) -> ModesFile:
    points, contents = _read(path, _MODAL, "*FREQUENCY")
    modes = [result for result in contents.results if result.step == contents.results[-1].step]
    if len(modes) < len(contents.results):
        warn(f"{path}: several steps hold modes. Only those of the last, step {modes[0].step}, are read.")
    first = modes[0].displacements
    kept = _locate(path, first.nodes, first.lines, points)
    volumes = _volumes(path, contents, points)
    # The nodes of a subset do not carry the whole mass.
    whole = volumes is not None and not np.delete(volumes, kept).any()
    return ModesFile(
        path,
        first.nodes,
        points.values[kept],
        stack(path, [mode.displacements for mode in modes]),
        rotations=None,
        frequencies=2 * math.pi * np.array([max(mode.value, 0.0) for mode in modes]),
        volumes=volumes[kept] if volumes is not None and whole else None,
    )


def read_static(path: Path) -> tuple[Array, Array, Array]:
    """The nodes, their positions and their displacements in the last static result."""
    points, contents = _read(path, _STATIC, "*STATIC")
    last = contents.results[-1].displacements
    return last.nodes, points.values[_locate(path, last.nodes, last.lines, points)], last.values


def _locate(path: Path, nodes: Array, lines: Array, points: NodalValues) -> Array:
    found = places(nodes, points.nodes)
    if found.min() < 0:
        place = np.unravel_index(found.argmin(), found.shape)
        raise fault(path, lines[place[0]], f"node {nodes[place]} is not in the file's block of nodes. {RESTORE}")
    return found


def _volumes(path: Path, contents: _Contents, points: NodalValues) -> Array | None:
    if not contents.elements or not contents.elements.keys() <= _SOLID_SIZES.keys():
        return None
    volumes = np.zeros(len(points.nodes))
    for elements in map(np.array, contents.elements.values()):
        volumes += nodal_volumes(points.values, _locate(path, elements[:, 1:], elements[:, 0], points))
    return volumes


def _read(path: Path, analysis: int, card: str) -> tuple[NodalValues, _Contents]:
    lines: Lines
    if _BINARY.search(head(path)):
        lines = binary = BinaryFrd(path)
        end = -len(binary.data)
    else:
        text = read_text(path, SIZE_LIMIT)
        lines, end = numbered(text), last_line(text)
    contents = _parse(path, lines, end, analysis)
    if contents.points is None:
        raise fault(path, end, "the file ends with no block of nodes. Give the .frd file that CalculiX wrote.")
    if not contents.results:
        remedy = f"Put *NODE FILE, with U on the next line, into a {card} step and run CalculiX again."
        raise fault(path, end, f"the file ends with no displacements of a {card} step. {remedy}")
    return contents.points, contents


def _parse(path: Path, lines: Lines, end: int, wanted: int) -> _Contents:
    contents, step = _Contents(), ""
    for number, line in lines:
        key = line[:6].strip()
        if key == "9999":
            return contents
        if line.startswith("    1PSTEP"):
            step = line[48:60].strip()
        if key in ("", "1C", "1U", "1P"):
            continue
        if key not in ("2C", "3C", "100C"):
            raise garbled(path, number, line, "the start of a block of an .frd file")
        try:
            count, form = int(line[24:36]), int(line[73:75].strip() or 0)
            value, analysis = (float(line[12:24]), int(line[56:58])) if key == "100C" else (0.0, -1)
            if not abs(value) < LARGEST_VALUE:
                raise ValueError(value)
        except ValueError:
            raise garbled(path, number, line, "the heading of a block") from None
        width, block = 10 if form else 5, _block(path, lines, number, end)
        if form > 1:
            if form > 3 or not isinstance(lines, BinaryFrd) or (key == "100C" and len(line.rstrip()) != 75):
                raise garbled(path, number, line, "the heading of a block of this file")
            if key == "2C":
                contents.points = lines.vectors(count, form)
            elif key == "3C":
                contents.elements = lines.elements(count)
            elif displacements := lines.result(count, form, "DISP" if analysis == wanted else None):
                contents.results.append(_Result(step, value, displacements))
        elif key == "2C":
            contents.points = _vectors(Rows(path, number), block, width, count)
        elif key == "3C":
            contents.elements = _elements(path, number, block, width, count)
        elif _name(path, number, block) == "DISP" and analysis == wanted:
            contents.results.append(_Result(step, value, _vectors(Rows(path, number), block, width, count)))
        else:
            for _ in block:
                pass
    raise fault(path, end, f"the closing line 9999 is missing: the file is cut off, or is not an .frd file. {RESTORE}")


def _block(path: Path, lines: Lines, start: int, end: int) -> Lines:
    for number, line in lines:
        if line.startswith(" -3"):
            return
        if line.startswith(" -"):
            yield number, line
        elif line.strip():
            raise garbled(path, number, line, f"a row of the block that starts at {place_of(start)}")
    raise fault(path, end, f"the file is cut off inside the block that starts at {place_of(start)}. {RESTORE}")


def _name(path: Path, start: int, block: Lines) -> str:
    number, line = next(block, (start + 1, "-3"))
    if not line.startswith(" -4"):
        raise garbled(path, number, line, "the name of a result")
    return line[5:13].strip()


def _vectors(rows: Rows, block: Lines, width: int, count: int) -> NodalValues:
    x, y, z, stop = range(3 + width, 40 + width, 12)
    for number, line in block:
        if line.startswith(" -5"):
            continue
        try:
            line = line.rstrip()
            if len(line) == stop and line[2] == "1":
                rows.add(number, line[3:x], (line[x:y], line[y:z], line[z:]))
            elif wide := _WIDE_NUMBERS.fullmatch(line, x):
                rows.add(number, line[3:x], wide.groups())
            else:
                raise ValueError(line)
        except ValueError:
            raise garbled(rows.path, number, line, "a node with three numbers") from None
    _check_count(rows.path, rows.line, count, len(rows.nodes))
    return rows.checked()


def _elements(path: Path, start: int, block: Lines, width: int, count: int) -> dict[int, list[list[int]]]:
    elements: dict[int, list[list[int]]] = {}
    element: list[int] = []
    for number, line in block:
        try:
            if line.startswith(" -1"):
                element = [number]
                elements.setdefault(int(line[3 + width : 8 + width]), []).append(element)
            elif line.startswith(" -2") and element:
                element.extend(int(line[place : place + width]) for place in range(3, len(line.rstrip()), width))
            else:
                raise ValueError(line)
        except ValueError:
            raise garbled(path, number, line, "a row of an element") from None
    for kind, size in _SOLID_SIZES.items():
        for first, *nodes in elements.get(kind, ()):
            if len(nodes) != size:
                raise fault(path, first, f"this element lists {len(nodes)} nodes, but its type has {size}. {RESTORE}")
    _check_count(path, start, count, sum(map(len, elements.values())))
    return elements


def _check_count(path: Path, line: int, announced: int, found: int) -> None:
    if found != announced:
        raise fault(path, line, f"this block announces {announced} entries but holds {found}. {RESTORE}")
