"""The one reader of users' numeric tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats import numerals
from hydroflex.formats.table_header import LONGEST_LINE, Header, read_header, split
from hydroflex.formats.text import read_text

SIZE_LIMIT = 500_000_000  # bytes
# An empty row or a comment. A spreadsheet's error, such as #N/A or #DIV/0!, is neither.
_NO_DATA = re.compile(r'[\s,;"]*$|\s*(?:#(?!N/A|NV\b|[A-Z/0]+[!?]|#+[,;\t])|[%!]|//|```)')


@dataclass(frozen=True)
class Table:
    path: Path
    columns: dict[str, Array]  # finite, and in the wanted units
    lines: Array  # the line of the file that holds each row

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {message}")

    def refuse(self, bad: Array, message: str) -> None:
        """Raises for the first of the rows that are `bad`."""
        if bad.any():
            raise self.fault(int(bad.argmax()), message)

    def check_rising(self, name: str) -> None:
        values = self.columns[name]
        if (falls := np.flatnonzero(values[1:] <= values[:-1])).size:
            row = int(falls[0]) + 1
            raise self.fault(
                row,
                f"'{name}' must rise from row to row, but {values[row]:.12g} follows {values[row - 1]:.12g}. "
                "Sort the rows and remove repeats.",
            )


@dataclass(frozen=True)
class _Body:
    path: Path
    header: Header
    rows: list[str]
    lines: list[int]

    def cells(self) -> Iterator[tuple[int, str, str]]:
        """Line, column name and text of each wanted cell, row by row."""
        header = self.header
        for line, row in zip(self.lines, self.rows, strict=True):
            cells = split(row, header.separator)
            # Between spaces an empty cell leaves no trace, so a short row cannot be matched to its columns.
            if len(cells) > header.width or (header.separator == " " and len(cells) < header.width):
                remedy = "Give one value for each column"
                if header.separator == ",":
                    remedy += "; write decimal points, or separate the cells with semicolons"
                raise InputError(
                    f"{self.path}, line {line}: {len(cells)} cells under a header of {header.width}. {remedy}."
                )
            for column in header.columns:
                cell = cells[column.place] if column.place < len(cells) else ""
                yield line, column.name, numerals.plain(cell)

    def fault(self, line: int, name: str, message: str) -> InputError:
        return InputError(f"{self.path}, line {line}, column '{name}': {message}")


def read_table(
    path: Path,
    units: Mapping[str, str],
    required: Sequence[str] = (),
    limit: int = SIZE_LIMIT,
    aliases: Mapping[str, str] | None = None,
) -> Table:
    """Read those columns of `units` (name -> wanted unit) that the file has; it must have the `required`.

    `aliases` maps other labels, in lower case, to names; a column mapped to "" is skipped without a warning.
    """
    body = _read_body(path, units, required, limit, {} if aliases is None else aliases)
    mark = _decimal_mark(body)
    values = _read_at_once(body, mark)
    if values is None:
        values = _read_by_cell(body, mark)
    with np.errstate(over="ignore"):
        columns = {c.name: values[:, index] * c.factor for index, c in enumerate(body.header.columns)}
    for name, column in columns.items():
        if not (finite := np.isfinite(column)).all():
            raise body.fault(body.lines[finite.argmin()], name, "the value is not finite. Write a finite number.")
    for note in body.header.notes:
        warn(note)
    return Table(path, columns, np.array(body.lines))


def _read_body(
    path: Path, units: Mapping[str, str], required: Sequence[str], limit: int, aliases: Mapping[str, str]
) -> _Body:
    lines = read_text(path, limit).split("\n")
    if len(longest := max(lines, key=len)) > LONGEST_LINE:
        raise InputError(
            f"{path}, line {lines.index(longest) + 1}: the line is too long for a table. Put one row on each line."
        )
    header = read_header(path, lines, units, required, aliases)
    padding = f" \t{header.separator}"
    numbers = [
        number
        for number, line in enumerate(lines[header.last_line :], header.last_line + 1)
        if not _NO_DATA.match(line)
    ]
    if not numbers:
        raise InputError(f"{path}, line {header.last_line}: no rows follow the header. Add rows of numbers.")
    return _Body(path, header, [lines[number - 1].rstrip(padding) for number in numbers], numbers)


def _decimal_mark(body: _Body) -> str:
    """The mark of the first number that can be read in only one way."""
    separator = body.header.separator
    # Semicolons come from spreadsheets in whose language 1.250 is a thousand and a quarter.
    doubtful = ",." if separator == ";" else ","
    if not any(sign in row for sign in ('"' if separator == "," else doubtful) for row in body.rows):
        return "."
    doubt = None
    for line, name, cell in body.cells():
        marks = numerals.marks(cell)
        if len(marks) == 1:
            return marks[0]
        if marks and doubt is None and any(mark in cell for mark in doubtful):
            doubt = body.fault(
                line,
                name,
                f"'{cell}' may hold a decimal mark or a mark between thousands. "
                "Add a zero after the decimals, or remove the marks between thousands.",
            )
    if doubt:
        raise doubt
    return "."


def _read_at_once(body: _Body, mark: str) -> Array | None:
    """Plain rows at the speed of C; None if any row needs a closer look."""
    header, rows = body.header, body.rows
    if mark == ",":
        if header.separator == "," or any("." in row for row in rows):
            return None
        rows = [row.replace(",", ".") for row in rows]
    places = [column.place for column in header.columns]
    try:
        values = np.loadtxt(
            rows,
            delimiter=None if header.separator == " " else header.separator,
            converters={place: len for place in range(header.width) if place not in places},
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    return values[:, places] if values.shape == (len(rows), header.width) else None


def _read_by_cell(body: _Body, mark: str) -> Array:
    def numbers() -> Iterator[float]:
        for line, name, cell in body.cells():
            if (value := numerals.number(cell, mark)) is not None:
                yield value
            elif not cell:
                raise body.fault(line, name, "the value is missing. Write a number, or remove the row.")
            elif numerals.marks(cell):
                cause = f"'{cell}' does not have the decimal {numerals.MARKS[mark]} of the numbers before it"
                raise body.fault(line, name, f"{cause}. Use one decimal mark throughout.")
            else:
                raise body.fault(line, name, f"'{cell[:40]}' is not a number. Write one such as -1250{mark}5.")

    return np.fromiter(numbers(), float).reshape(len(body.rows), -1)
