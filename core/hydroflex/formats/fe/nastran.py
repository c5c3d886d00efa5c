"""Nastran's real eigenvectors, from the printed (.f06) or the punched (.pch) file."""

import re
from pathlib import Path

from hydroflex.errors import warn
from hydroflex.formats.fe.eigenvectors import Mode, bulk_data_of, modes_file, no_eigenvectors, open_mode
from hydroflex.formats.fe.grids import read_grids
from hydroflex.formats.fe.listing import RESTORE, SIZE_LIMIT, Rows, fault, garbled, last_line, numbered
from hydroflex.formats.records import ModesFile
from hydroflex.formats.text import read_text

_EIGENVALUE = re.compile(r"EIGENVALUE *= *([-+]?\d*\.\d+E[-+]\d\d)(?![^\s,])")
_PRINTED_TITLE = "R E A L   E I G E N V E C T O R"
_PRINTED_NUMBER = re.compile(r"N O \. *(\d{1,9})\s*$")
_PUNCHED_NUMBER = re.compile(r"MODE *= *(\d{1,9})\b")
_MYSTRAN_EIGENVALUE = re.compile(r" +(\d{1,9}) +\d{1,9} +(-?\d\.\d+E[-+]\d\d)\*?(?: +\S+){4} *")
_MYSTRAN_NUMBER = re.compile(r" OUTPUT FOR EIGENVECTOR +(\d{1,9}) *")
_SCALAR_TYPES = ("S", "E", "M")  # scalar, extra and modal points have no position


def read_nastran(path: Path, grids: Path | None, punched: bool) -> ModesFile:
    text = read_text(path, SIZE_LIMIT)
    mystran = "MYSTRAN Version" in text[:2000]
    found = (_punched if punched else _printed_by_mystran if mystran else _printed)(path, text)
    if not found:
        raise no_eigenvectors(path, last_line(text), f"DISPLACEMENT({'PUNCH' if punched else 'PRINT'}) = ALL")
    modes = modes_file(path, found, lambda mode: read_grids(bulk_data_of(path, grids)).of_mode(path, mode))
    if not punched and (end := "MYSTRAN END" if mystran else "END OF JOB") not in text:
        warn(f"{path}, line {last_line(text)}: the file ends without {end}. Check that no modes are cut off.")
    return modes


def _printed(path: Path, text: str) -> dict[int, Mode]:
    """Each page repeats the eigenvalue and the title. Tables of forces have the same rows under another title."""
    modes: dict[int, Mode] = {}
    rows, eigenvalue = None, None
    for number, line in numbered(text):
        if line.startswith(("1", "\f")):
            rows, eigenvalue = None, None
        elif "EIGENVALUE" in line:
            rows, eigenvalue = None, _EIGENVALUE.search(line)
        elif _PRINTED_TITLE in line:
            if not (label := _PRINTED_NUMBER.search(line)) or not eigenvalue:
                raise garbled(path, number, line, "a numbered eigenvector under its eigenvalue")
            rows = open_mode(modes, int(label[1]), float(eigenvalue[1]), path, number)
        elif rows is not None and (cells := line[1:].split()) and cells[0] != "POINT":
            if cells[0].startswith(("*", "^^^")):
                rows = None
            elif len(cells) < 3 or cells[1] not in _SCALAR_TYPES:
                _add(rows, number, line, cells)
    if rows is not None:
        raise fault(path, last_line(text), f"the file is cut off inside an eigenvector. {RESTORE}")
    return modes


def _printed_by_mystran(path: Path, text: str) -> dict[int, Mode]:
    """One table holds all eigenvalues. A row of a mode has its coordinate system where Nastran has the type."""
    modes: dict[int, Mode] = {}
    eigenvalues: dict[int, float] = {}
    rows, label, in_table = None, 0, False
    for number, line in numbered(text):
        if "E I G E N V A L U E S" in line or line.startswith(" >>"):
            in_table = not line.startswith(" >>")
        elif in_table and (row := _MYSTRAN_EIGENVALUE.fullmatch(line)):
            eigenvalues[int(row[1])] = float(row[2])
        elif heading := _MYSTRAN_NUMBER.fullmatch(line):
            label = int(heading[1])
        elif line.strip() == "E I G E N V E C T O R":
            if label not in eigenvalues:
                raise garbled(path, number, line, "a numbered eigenvector with a row in the table of eigenvalues")
            rows = open_mode(modes, label, eigenvalues[label], path, number)
        elif rows is not None and (cells := line.split()) and cells[0] not in ("(in", "GRID", "SYS"):
            if cells[0].startswith("---"):
                rows = None
            elif len(cells) != 3:  # a scalar point has one value
                _add(rows, number, line, [cells[0], "G", *cells[2:]])
    if rows is not None:
        raise fault(path, last_line(text), f"the file is cut off inside an eigenvector. {RESTORE}")
    return modes


def _punched(path: Path, text: str) -> dict[int, Mode]:
    """A point takes two lines, whose columns from 73 on only count the lines."""
    modes: dict[int, Mode] = {}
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
                rows = open_mode(modes, int(label[1]), float(eigenvalue[1]), path, number)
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
