"""Nastran's real eigenvectors, from the printed (.f06) or the punched (.pch) file."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.errors import InputError, warn
from hydroflex.formats.fe.grids import read_grids
from hydroflex.formats.fe.listing import RESTORE, SIZE_LIMIT, Rows, fault, garbled, last_line, numbered, stack
from hydroflex.formats.records import ModesFile
from hydroflex.formats.text import read_text

_EIGENVALUE = re.compile(r"EIGENVALUE *= *([-+]?\d*\.\d+E[-+]\d\d)(?![^\s,])")
_PRINTED_TITLE = "R E A L   E I G E N V E C T O R"
_PRINTED_NUMBER = re.compile(r"N O \. *(\d{1,9})\s*$")
_PUNCHED_NUMBER = re.compile(r"MODE *= *(\d{1,9})\b")
_SCALAR_TYPES = ("S", "E", "M")  # scalar, extra and modal points have no position


@dataclass(frozen=True)
class _Mode:
    eigenvalue: float
    rows: Rows


def read_nastran(path: Path, grids: Path | None, punched: bool) -> ModesFile:
    text = read_text(path, SIZE_LIMIT)
    found = (_punched if punched else _printed)(path, text)
    if not found:
        request = f"DISPLACEMENT({'PUNCH' if punched else 'PRINT'}) = ALL"
        raise fault(path, last_line(text), f"the file ends with no real eigenvectors. Run SOL 103 with {request}.")
    modes = [mode.rows.checked("Write the modes of only one subcase to the file.") for mode in found.values()]
    values = stack(path, modes)
    positions, directions = read_grids(grids or _grids_beside(path), path, modes[0])
    displacements, rotations = (
        np.einsum("mnc,ncx->mnx", part, directions) for part in (values[..., :3], values[..., 3:])
    )
    # Nastran prints zeros where only solids meet.
    turns = rotations.any(axis=(0, 2))
    rotations[:, ~turns] = np.nan
    # A rigid mode's eigenvalue is round-off of either sign.
    frequencies = np.array([math.sqrt(max(mode.eigenvalue, 0.0)) for mode in found.values()])
    if not punched and "END OF JOB" not in text:
        warn(f"{path}, line {last_line(text)}: the file ends without END OF JOB. Check that no modes are cut off.")
    return ModesFile(path, modes[0].nodes, positions, displacements, rotations, frequencies)


def _grids_beside(path: Path) -> Path:
    for suffix in (".bdf", ".dat", ".nas", ".BDF", ".DAT", ".NAS"):
        if (candidate := path.with_suffix(suffix)) != path and candidate.is_file():
            return candidate
    raise InputError(
        f"{path}: this file holds no positions, and there is no {path.stem}.bdf, .dat or .nas beside it. "
        "Set structure.grids to the bulk data with the GRID cards."
    )


def _open_mode(modes: dict[int, _Mode], label: int, eigenvalue: float, path: Path, line: int) -> Rows:
    mode = modes.setdefault(label, _Mode(eigenvalue, Rows(path, line)))
    if mode.eigenvalue != eigenvalue:
        cause = f"mode {label} has another eigenvalue than at line {mode.rows.line}"
        raise fault(path, line, f"{cause}. Write the modes of only one subcase to the file.")
    return mode.rows


def _printed(path: Path, text: str) -> dict[int, _Mode]:
    """Each page repeats the eigenvalue and the title. Tables of forces have the same rows under another title."""
    modes: dict[int, _Mode] = {}
    rows, eigenvalue = None, None
    for number, line in numbered(text):
        if line.startswith(("1", "\f")):
            rows, eigenvalue = None, None
        elif "EIGENVALUE" in line:
            rows, eigenvalue = None, _EIGENVALUE.search(line)
        elif _PRINTED_TITLE in line:
            if not (label := _PRINTED_NUMBER.search(line)) or not eigenvalue:
                raise garbled(path, number, line, "a numbered eigenvector under its eigenvalue")
            rows = _open_mode(modes, int(label[1]), float(eigenvalue[1]), path, number)
        elif rows is not None and (cells := line[1:].split()) and cells[0] != "POINT":
            if cells[0].startswith(("*", "^^^")):
                rows = None
            elif len(cells) < 3 or cells[1] not in _SCALAR_TYPES:
                _add(rows, number, line, cells)
    if rows is not None:
        raise fault(path, last_line(text), f"the file is cut off inside an eigenvector. {RESTORE}")
    return modes


def _punched(path: Path, text: str) -> dict[int, _Mode]:
    """A point takes two lines, whose columns from 73 on only count the lines."""
    modes: dict[int, _Mode] = {}
    rows, wanted, scalar, start = None, False, False, 0
    pending: list[str] = []
    for number, whole in numbered(text):
        line = whole[:72]
        if not (cells := line.split()):
            continue
        if pending:
            if cells[0] != "-CONT-" or not _complete(cells[-1]):
                raise garbled(path, number, line, f"the rotations of point {pending[0]}")
            assert rows is not None
            _add(rows, start, " ".join(pending + cells), pending + cells[1:])
            pending = []
        elif line.startswith("$"):
            if line.startswith(("$TITLE", "$REAL-IMAGINARY", "$MAGNITUDE-PHASE")):
                rows, wanted = None, False
            elif line.startswith("$EIGENVECTOR"):
                rows, wanted = None, True
            elif wanted and line.startswith("$EIGENVALUE"):
                if not (label := _PUNCHED_NUMBER.search(line)) or not (eigenvalue := _EIGENVALUE.search(line)):
                    raise garbled(path, number, line, "an eigenvalue with its mode's number")
                rows = _open_mode(modes, int(label[1]), float(eigenvalue[1]), path, number)
        elif wanted and rows is None:
            raise garbled(path, number, line, "the line $EIGENVALUE that comes before a mode")
        elif wanted and not (scalar and cells[0] == "-CONT-"):
            scalar = len(cells) > 2 and cells[1] in _SCALAR_TYPES
            if not scalar:
                if len(cells) != 5:
                    raise garbled(path, number, line, "a grid point with three numbers")
                pending, start = cells, number
    if pending or (wanted and rows is None):
        raise fault(path, last_line(text), f"the file is cut off inside an eigenvector. {RESTORE}")
    return modes


def _complete(cell: str) -> bool:
    """A number that was cut off is often still a number, but has lost its exponent."""
    return cell[-4:-3] == "E" or cell == "0.0"


def _add(rows: Rows, number: int, line: str, cells: list[str]) -> None:
    try:
        if len(cells) != 8 or cells[1] != "G":
            raise ValueError(line)
        rows.add(number, cells[0], cells[2:])
    except ValueError:
        raise garbled(rows.path, number, " ".join(line.split()), "a grid point with six numbers") from None
