"""AQWA's input file, by its Reference Manual: nodes (COOR), elements (ELM) and gravity (GLOB), in fixed columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hydroflex.errors import InputError, warn
from hydroflex.formats.meshes.lines import Line, Lines, as_panels, leading_numbers
from hydroflex.formats.records import MeshFile

Nodes = dict[int, list[float]]

_MOST = 500_000  # nodes or panels, of which one card can generate many
_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_CORNERS = {"QPPL": 4, "TPPL": 3}
_MIRRORS = {"SYMX": 1, "SYMY": 0}  # AQWA names the axis that lies in the plane
_SLENDER = ("TUBE", "STUB", "DISC", "PBOY")
_WITHOUT_SHAPE = ("PMAS", "FPNT", "SEAG", "ILID", "HYDI", "FIXD", "ASYM", "")


@dataclass
class _Structure:
    panels: list[list[list[float]]] = field(default_factory=list)
    cards: list[str] = field(default_factory=list)  # the start of each panel's card
    mirrors: set[int] = field(default_factory=set)
    outer_lids: set[str] = field(default_factory=set)  # groups of panels on the sea beside the hull
    waterline: float | None = None
    slender: int = 0


def read_aqwa(path: Path, text: str) -> MeshFile:
    text = text.upper()
    lines = Lines(path, re.sub(r"(?m)^\*.*", "", text))
    while _keyword(lines.take(0, "the deck of nodes, COOR,")) != "COOR":
        pass
    nodes = _nodes(lines)
    line = lines.take(0, "the deck of elements")
    if not (number := re.fullmatch(r"ELM?(\d+)", _keyword(line))):
        raise lines.unexpected(line, "ELM1 in columns 11 to 14")
    structure = _structure(lines, nodes[0] | nodes.get(int(number[1]), {}))
    if _keyword(line := lines.take(0, "FINI")).startswith("EL"):
        raise lines.fault(line, "a second structure starts here. Copy the file for each body, and keep one ELM deck.")
    if "FINI" not in line.text:
        raise lines.unexpected(line, "FINI")

    kept = [card[15:].strip() not in structure.outer_lids for card in structure.cards]
    panels = (as_panels(structure.panels) - [0, 0, structure.waterline or 0]) * _unit(lines, text)
    wetted = panels[..., 2].max(axis=1) <= 0
    plain = np.array(["DIFF" not in card for card in structure.cards], dtype=bool)
    if count := (plain & wetted & (panels[..., 2].min(axis=1) < -1e-6)).sum():
        warn(f"{path}: {count:,} panels under water are not marked DIFF. Here they diffract like the others.")
    if structure.slender:
        warn(
            f"{path}: {structure.slender:,} cards of tubes, discs or point buoyancy are left out. Add them as members."
        )
    if structure.waterline is None and any(line.text[6:10] == "ZCGE" for line in lines.rest):
        warn(f"{path}: the draft is set by ZCGE, which is not read. Check the waterline, and move it with hull.offset.")
    return MeshFile(path, panels[np.array(kept, dtype=bool)], tuple(sorted(structure.mirrors, reverse=True)))


def _keyword(line: Line) -> str:
    return line.text[10:14].strip()


def _deck(lines: Lines) -> Iterator[Line]:
    """The cards up to END, which may share a line with the last of them."""
    while True:
        line = lines.take(0, "the END of the deck")
        if line.text.strip() != "END":
            yield line
        if line.text[1:4] == "END" or line.text.strip() == "END":
            return


def _number(lines: Lines, line: Line, cell: str, what: str) -> float:
    """A blank is zero."""
    values = leading_numbers(cell.replace(",", "?")) if cell.strip() else [0.0]
    if len(values) != 1 or len(cell.split()) > 1:
        raise lines.unexpected(line, what)
    return values[0]


def _nodes(lines: Lines) -> dict[int, Nodes]:
    """By structure. Those of structure 0 serve all."""
    structures: dict[int, Nodes] = {0: {}}
    nodes, split, total = structures[0], 10, 0
    what = "a node's number, and its x, y and z in columns 21 to 50"
    for line in _deck(lines):
        text = line.text
        if text[6:10] == "NOD5":
            split = 11
        elif text[6:10] == "STRC":
            nodes = structures.setdefault(int(_number(lines, line, text[10:], "a structure's number")), {})
        else:
            whole = re.fullmatch(r" *(\d+) *\| *(\d*) *\| *(\d*) *", f"{text[6:split]}|{text[split:15]}|{text[15:20]}")
            if not whole:
                raise lines.unexpected(line, what)
            first, count, step = int(whole[1]), int(whole[2] or 0) or 1, int(whole[3] or 0) or 1
            values = [_number(lines, line, text[at : at + 10], what) for at in range(20, 80, 10)]
            if count == 1 and any(values[3:]):
                raise lines.unexpected(line, what)
            _check_count(lines, line, total := total + count)
            for index in range(count):
                if (number := first + index * step) in nodes:
                    raise lines.fault(line, f"node {number} is defined twice. Give each node its own number.")
                nodes[number] = [values[axis] + index * values[axis + 3] for axis in range(3)]
    return structures


def _structure(lines: Lines, nodes: Nodes) -> _Structure:
    structure = _Structure()
    for line in _deck(lines):
        name = line.text[6:10].strip()
        if name in _CORNERS:
            panels = _panels(lines, line, nodes, len(structure.panels))
            structure.panels += panels
            structure.cards += [line.text[:20]] * len(panels)
        elif name in _MIRRORS:
            structure.mirrors.add(_MIRRORS[name])
        elif name == "ZLWL":
            height = re.search(r"\(([^()]+)\)", line.text)
            structure.waterline = _number(lines, line, height[1] if height else "?", "the water level in brackets")
        elif name == "VLID":
            structure.outer_lids.update(re.findall(r"\d+", line.text[10:20]))
        elif name in _SLENDER:
            structure.slender += 1
        elif name in ("MSTR", "RMXS", "RMYS"):
            raise lines.fault(line, f"{name} moves or copies panels, and is not read. Write the panels where they lie.")
        elif name not in _WITHOUT_SHAPE or (not name and "(" in line.text):
            raise lines.unexpected(line, "a kind of element, such as QPPL, in columns 7 to 10")
    return structure


def _panels(lines: Lines, line: Line, nodes: Nodes, earlier: int) -> list[list[list[float]]]:
    """A card gives a count of panels, and for each corner its first node and the step to that of the next panel."""
    corners = _CORNERS[line.text[6:10]]
    pattern = r"\((\d{1,9})\)" + r"\((\d{1,9})(?:,([-+]?\d{1,9}))?\)" * corners + r"(?!\()"
    if not (found := re.match(pattern, line.text[20:].replace(" ", ""))):
        raise lines.unexpected(line, f"a count and {corners} nodes, each in brackets, from column 21")
    count, *numbers = (int(number or 0) for number in found.groups())
    _check_count(lines, line, earlier + count)
    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    return [lines.corners(line, [first + index * step for first, step in pairs], nodes) for index in range(count)]


def _check_count(lines: Lines, line: Line, count: int) -> None:
    if count > _MOST:
        raise lines.fault(line, f"this card makes more than {_MOST:,} nodes or panels in all. Correct its count.")


def _unit(lines: Lines, text: str) -> float:
    """In metres. AQWA takes any consistent units, so gravity tells; Workbench also names them in a comment."""
    for line in lines.rest:
        if line.text[6:10] == "ACCG":
            gravity = _number(lines, line, line.text[10:20], "gravity in columns 11 to 20")
            for unit in _UNITS.values():
                if abs(gravity * unit - 9.81) < 0.3:
                    return unit
            raise lines.unexpected(line, f"the earth's gravity, with lengths in one of {', '.join(_UNITS)}")
    named = re.search(r"UNIT SYSTEM *:.*, *(\w+) *\[", text)
    if named and named[1].lower() not in _UNITS:
        raise InputError(f"{lines.path}: the unit of length, {named[1]}, is not known. Export the model in metres.")
    return _UNITS[named[1].lower()] if named else 1.0
