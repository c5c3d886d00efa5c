"""Split Nastran bulk data, and the files that it includes, into cards."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from hydroflex.errors import InputError
from hydroflex.formats.fe.listing import LARGEST_VALUE, SIZE_LIMIT, Lines, fault, numbered, place_of
from hydroflex.formats.text import read_text

BULK_SUFFIXES = (".bdf", ".dat", ".nas", ".blk", ".inc")
DEEPEST_INCLUDE = 30
_BEGIN_BULK = re.compile(r"(?im)^[ \t]*BEGIN[ \t]+BULK[ \t]*(?:\$|$)")
_NAME = re.compile(r" {0,7}([A-Z][A-Z0-9]{0,7}|=)")
# The letter of an exponent is optional: 2.59-3 is 2.59E-3.
_REAL = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")


@dataclass(frozen=True)
class Card:
    path: Path
    line: int
    name: str
    fields: list[str]  # after the name, without continuation marks

    def fault(self, message: str) -> InputError:
        return fault(self.path, self.line, message)

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integer(self, index: int, blank: int | None = None) -> int:
        if not (text := self.text(index)) and blank is not None:
            return blank
        if not re.fullmatch(r"[-+]?\d{1,16}", text):
            raise self._not(text, "a whole number")
        return int(text)

    def real(self, index: int, blank: float = 0.0) -> float:
        if not self.text(index):
            return blank
        parts = _REAL.fullmatch(self.text(index))
        if not parts or not abs(value := float(f"{parts[1]}e{parts[2] or parts[3] or 0}")) < LARGEST_VALUE:
            raise self._not(self.text(index), "a number")
        return value

    def _not(self, text: str, expected: str) -> InputError:
        return self.fault(
            f"'{text[:40]}' in this {self.name} card is not {expected}. "
            "Keep each value within its 8 columns (16 after a *), or separate the values with commas."
        )


def define(cards: dict[int, Card], number: int, card: Card) -> None:
    """Files a card under its number. It may come twice only if it is the same."""
    earlier = cards.setdefault(number, card)
    if (earlier.name, earlier.fields) != (card.name, card.fields):
        where = f"{earlier.path}, {place_of(earlier.line)}"
        raise card.fault(f"{card.name} {number} differs from that in {where}. Remove one.")


def read_cards(path: Path, names: Collection[str] | None = None) -> Iterator[Card]:
    """The cards of the given names, or all, up to ENDDATA."""
    card = None
    for source, number, line in _lines((path,), set()):
        name = _NAME.match(line)
        if not name:
            if card:
                card.fields.extend(_fields(line))
            continue
        if card and name[1] == "=":
            raise fault(source, number, f"replication of a {card.name} card is not read. Write each card in full.")
        if card:
            yield card
        if name[1] == "ENDDATA":
            return
        if name[1] == "BEGIN" and not _BEGIN_BULK.match(line):
            raise fault(source, number, "superelements and modules have axes of their own. Export one flat model.")
        card = Card(source, number, name[1], _fields(line)) if names is None or name[1] in names else None
    if card:
        yield card


def _fields(line: str) -> list[str]:
    free = "," in line[:72]
    first, *cells = line.split(",") if free else [line[:8]]
    width = 16 if "*" in first else 8
    count = 64 // width
    if not free:
        cells = [line[start : start + width] for start in range(8, 72, width)]
    cells = [cell.strip() for cell in cells]
    # A free line may run on without a break; otherwise its last field is a continuation mark.
    if len(cells) == count + 1 and not _REAL.fullmatch(cells[-1].removeprefix("+") if "." in cells[-1] else ""):
        cells.pop()
    return cells + [""] * (count - len(cells))


def _lines(chain: tuple[Path, ...], seen: set[str]) -> Iterator[tuple[Path, int, str]]:
    """The lines of the last file of a chain of inclusions, in upper case and without comments."""
    path = chain[-1]
    text = read_text(path, SIZE_LIMIT)
    begin = _BEGIN_BULK.search(text)
    control = text.count("\n", 0, begin.start()) if begin else 0
    lines = numbered(text)
    for number, line in lines:
        if number <= control:
            continue
        if line.lstrip()[:7].upper() == "INCLUDE":
            included = _included(chain, number, _file_name(path, number, line.lstrip()[7:], lines))
            # A second reading adds no card, and nested repeats would take exponential time.
            if (real := os.path.realpath(included)) not in seen:
                seen.add(real)
                yield from _lines((*chain, included), seen)
        elif line := line.partition("$")[0].rstrip():
            yield path, number, line.upper().expandtabs(8)


def _file_name(path: Path, number: int, rest: str, lines: Lines) -> str:
    rest = rest.strip()
    if not rest.startswith(("'", '"')):
        return rest.partition("$")[0].strip()
    quote, name = rest[0], rest[1:]
    while quote not in name:
        if len(name) > 4096 or (following := next(lines, None)) is None:
            raise fault(path, number, "the name after INCLUDE has no closing quote. Add it.")
        name += following[1].strip()
    return name.partition(quote)[0]


def _included(chain: tuple[Path, ...], number: int, name: str) -> Path:
    path = chain[-1]
    # Solvers differ in the folder from which they count a nested name.
    candidates = (folder / name.replace("\\", "/") for folder in (path.parent, chain[0].parent))
    found = next(filter(os.path.isfile, candidates), None)
    if found is None:
        raise fault(path, number, f"the included file '{name[:200]}' does not exist. Copy it there, or mend the name.")
    if any(found.samefile(outer) for outer in chain):
        raise fault(path, number, f"'{name}' includes itself, directly or through other files. Remove this INCLUDE.")
    if len(chain) > DEEPEST_INCLUDE:
        raise fault(path, number, f"INCLUDE is nested more than {DEEPEST_INCLUDE} deep. Merge some of the files.")
    return found
