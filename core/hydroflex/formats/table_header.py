"""Find the header of a table, and with it the separator, the columns and their units."""

import csv
import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hydroflex.errors import InputError, suggestion
from hydroflex.formats import numerals
from hydroflex.formats.units import conversion, is_unit

_COMMENTS = ("#", "%", "!", "//", "```")
LONGEST_LINE = 100_000
_SEPARATORS = ("\t", ";", ",", " ")
_LINES_SEARCHED = 1000
_SPACED_CELL = re.compile(r'"([^"]*)"|(\[[^\[\]]*\]|\([^()]*\)|\S+)')
_BRACKET = re.compile(r"[\[(]([^\[\]()]*)[\])]$")
_SCALED_UNIT = re.compile(r"\b(?:[kKM]N(?:.?m)?|tonnes?)\b")


@dataclass(frozen=True)
class Column:
    name: str
    place: int
    factor: float  # from the file's unit to the wanted one


@dataclass(frozen=True)
class Header:
    separator: str  # a space stands for any run of white space
    width: int
    columns: list[Column]
    last_line: int  # counted from 1
    notes: list[str]  # warnings, held back until the table is known to be good


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without quotes, stray spaces or empty cells at the end."""
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    elif separator == " ":
        cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _labels(line: str, separator: str) -> list[tuple[str, str]]:
    """Names with their units. A header may be a comment, as numpy.savetxt writes it."""
    line = line.lstrip("#%!/ ")
    if separator == " ":
        cells = re.findall(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\[\]()]*[\])])?', line)
    else:
        cells = split(line, separator)
    labels = []
    for cell in (cell.strip("\"' ") for cell in cells):
        unit = _BRACKET.search(cell)
        labels.append((cell[: unit.start()].strip(), unit[1].strip()) if unit else (cell, ""))
    return labels


def _count_numbers(line: str) -> int:
    return sum(bool(numerals.marks(cell)) for cell in re.split(r'[\s;,"]+', numerals.plain(line)))


def _find(path: Path, lines: Sequence[str], known: Sequence[str]) -> tuple[int, str]:
    """The index and the separator of the line above the data that holds the most known names."""
    names = {name.lower() for name in known}
    most, found = 0, None
    for index, line in enumerate(lines[:_LINES_SEARCHED]):
        numbers = 0 if line.lstrip().startswith(_COMMENTS) else _count_numbers(line)
        if numbers >= 2 and (2 <= most <= numbers or not re.search(r'[^-+\d\s.,;"eE]', line)):
            break
        counts = {
            separator: sum(name.lower() in names for name, _ in _labels(line, separator))
            for separator in _SEPARATORS
            if separator == " " or separator in line
        }
        separator = max(counts, key=counts.__getitem__)
        if counts[separator] >= max(most, 1):
            most, found = counts[separator], (index, separator)
    if found is None:
        cause = "no line above the numbers names a known column" if any(lines) else "the file is empty"
        raise InputError(f"{path}, line 1: {cause}. Start with a header such as: {','.join(known[:3])}")
    return found


def _units_row(lines: Sequence[str], header: int, separator: str) -> tuple[int, list[str]]:
    """The index and the cells of a row of units under the header; the header's index if there is none."""
    line = lines[header + 1] if header + 1 < len(lines) else ""
    if separator == " ":
        cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line.lstrip("#%!/ "))]
    else:
        cells = split(line.lstrip("#%!/ "), separator)
    units = [cell.strip("[]() ") for cell in cells]
    if line.lstrip().startswith(_COMMENTS) and not all(map(is_unit, units)):
        return header, []
    if any(numerals.marks(numerals.plain(cell)) for cell in cells) or _count_numbers(line) > 1:
        return header, []
    return (header + 1, units) if units else (header, [])


def _known_name(label: str, known: Sequence[str]) -> str | None:
    matches = [label] if label in known else [name for name in known if name.lower() == label.lower()]
    return matches[0] if len(matches) == 1 else None


def read_header(
    path: Path, lines: Sequence[str], units: Mapping[str, str], required: Sequence[str], aliases: Mapping[str, str]
) -> Header:
    known = list(units)
    index, separator = _find(path, lines, [*known, *aliases])
    where = f"{path}, line {index + 1}"
    labels = [(aliases.get(label.lower(), label), unit) for label, unit in _labels(lines[index], separator)]
    names = [_known_name(label, known) for label, _ in labels]
    absent = [name.lower() for name in known if name not in names]
    last, units_below = _units_row(lines, index, separator)
    columns, notes, has_units = [], [], False
    for place, (name, (label, unit)) in enumerate(zip(names, labels, strict=True)):
        if name is None:
            # A misspelt load must not become a zero load; a column of remarks does no harm.
            if "." in label or difflib.get_close_matches(label.lower(), absent, cutoff=0.7):
                raise InputError(f"{where}: unknown column '{label}'. {suggestion(label, known)}")
            if label:
                notes.append(f"{where}: the column '{label}' is not known, and is ignored.")
            continue
        if name in names[:place]:
            raise InputError(f"{where}: the column '{name}' appears twice. Remove one.")
        given = [text for text in (unit, *units_below[place : place + 1]) if text not in ("", "-")]
        factors = {conversion(text, units[name]) for text in given} or {1.0}
        factor = factors.pop()
        if factor is None or factors:
            raise InputError(
                f"{path}, line {(index if given == [unit] else last) + 1}: '{name}' cannot be read in "
                f"'{' and '.join(given)}'. Give it in {units[name] or 'pure numbers'}."
            )
        has_units = has_units or (bool(given) and name not in required)
        columns.append(Column(name, place, factor))
    for name in required:
        if name not in names:
            raise InputError(f"{where}: the column '{name}' is missing. Add it to the header.")
    if not has_units and all(column.factor == 1 for column in columns):
        for number, line in enumerate(lines[: last + 2], 1):
            if number != index + 1 and (mention := _SCALED_UNIT.search(line)):
                notes.append(
                    f"{path}, line {number}: '{mention[0]}' is mentioned, but the columns are read in SI "
                    f"units. To convert a column, write its unit after its name: name [{mention[0]}]."
                )
                break
    return Header(separator, len(labels), columns, last + 1, notes)
