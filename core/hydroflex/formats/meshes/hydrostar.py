"""HydroStar's mesh: keywords, and blocks of nodes and of panels."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hydroflex.formats.meshes.lines import Line, Lines, as_panels, leading_numbers
from hydroflex.formats.records import MeshFile

_MIRRORS = {0: (), 1: (1,), 2: (1, 0)}
_HULL = ("NUMPANEL", "NUMFHULL", "NUMFPONT")  # the last is above the water; other ranges are tanks and the sea
_MOVES = ("TRANS", "ROTA", "NODE0")


def read_hydrostar(path: Path, text: str) -> MeshFile:
    lines = Lines(path, text.upper())
    nodes: dict[int, list[float]] = {}
    panels: list[list[list[float]]] = []
    ranges: list[tuple[Line, int, int]] = []
    mirrors: tuple[int, ...] = ()
    waterline = 0.0
    while not (line := lines.take(0, "ENDFILE")).text.lstrip().startswith("ENDFILE"):
        keyword, *words = line.text.replace(":", " ").split() or [""]
        values = leading_numbers(" ".join(words))
        if keyword == "COORDINATES":
            for row in _block(lines, "ENDCOORDINATES"):
                if len(row.values) > 4:
                    raise lines.unexpected(row, "a node's number and its x, y and z")
                if len(row.values) == 3 and len(row.text.split()) == 3 and not row.text.split()[0].isdigit():
                    nodes[len(nodes) + 1] = lines.take(3, "a node").values
                else:
                    lines.node(nodes)
        elif keyword in ("PANEL", "PANELS"):
            if words[:2] not in (["TYPE", "0"], ["TYPE", "1"]):
                raise lines.unexpected(line, "PANEL TYPE 0 or PANEL TYPE 1")
            panels += [_panel(lines, int(words[1]), nodes) for _ in _block(lines, "ENDPANEL")]
        elif (keyword == "NBBODY" and values != [1]) or (keyword in _HULL and values[:1] > [1]):
            raise lines.fault(line, "the file is not of one body. Write a mesh for each body, as body 1.")
        elif keyword in _HULL:
            if len(values) != 3:
                raise lines.unexpected(line, "the numbers of the body, and of its first and last panels")
            ranges.append((line, int(values[1]), int(values[2])))
        elif keyword in ("SYMMETRY", "SYMMETRY_BODY"):
            if not values or values[-1] not in _MIRRORS:
                raise lines.unexpected(line, "a symmetry of 0, 1 or 2")
            mirrors = _MIRRORS[int(values[-1])]
        elif keyword == "ZFSURFACE":
            if len(values) != 1:
                raise lines.unexpected(line, "the height of the water surface")
            waterline = values[0]
        elif keyword.startswith(_MOVES) and any(values[1:]):
            raise lines.fault(line, f"{keyword} moves the body, and is not read. Write the nodes where they lie.")
        elif line.values and not panels and nodes:
            raise lines.unexpected(line, "PANEL TYPE 0 or PANEL TYPE 1")
    kept = np.full(len(panels), not ranges)
    for line, first, last in ranges:
        if first < 1 or last > len(panels):
            raise lines.fault(line, f"the file has {len(panels)} panels, numbered from 1. Correct the range.")
        kept[first - 1 : last] = True
    return MeshFile(path, as_panels(panels)[kept] - [0, 0, waterline], mirrors)


def _block(lines: Lines, end: str) -> Iterator[Line]:
    """Each line before `end`, for the caller to take."""
    while (line := lines.peek()) and not line.text.lstrip().startswith(end):
        yield line
    lines.take(0, end)


def _panel(lines: Lines, labels: int, nodes: dict[int, list[float]]) -> list[list[float]]:
    what = "a panel's number and its three or four nodes" if labels else "the three or four nodes of a panel"
    line = lines.take(labels + 3, what)
    words = line.text.partition("#")[0].partition("!")[0].split()
    if len(line.values) > labels + 4 or len(line.values) < len(words):
        raise lines.unexpected(line, what)
    return lines.corners(line, line.values[labels:], nodes)
