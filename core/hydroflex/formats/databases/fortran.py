"""Numbers as Fortran writes and reads them."""

import math
import re
from pathlib import Path

from hydroflex.errors import InputError
from hydroflex.formats.databases.limits import CONTROL_BYTES
from hydroflex.formats.numerals import plain
from hydroflex.formats.text import read_text

# A three-digit exponent pushes out the E. A field that fills its width touches the one before it.
_FIELD = re.compile(
    r"(?P<mantissa>[+-]?(?:\d+\.?\d*|\.\d+))"
    r"(?:[ed](?P<touching>[+-]\d\d)(?=\d?\.\d)|[ed](?P<exponent>[+-]?\d+)(?![\d.])"
    r"|(?P<bare>[+-]\d{3})(?![\d.])|(?![\d.]))"
    r"|\*+|[+-]?(?:nan|infinity|inf)",
    re.IGNORECASE | re.ASCII,
)
_REPEAT = re.compile(r"(\d{1,5})\*([^*]+)", re.ASCII)
_LONGEST_WORD = 400


def fault(path: Path, line: int, cause: str, remedy: str = "Restore the file, or export it again.") -> InputError:
    return InputError(f"{path}, line {line}: {cause}. {remedy}")


def shown(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _word(word: str) -> list[float] | None:
    if len(word) > _LONGEST_WORD:
        return None
    values, start = [], 0
    while start < len(word):
        if not (field := _FIELD.match(word, start)):
            return None
        exponent = field["touching"] or field["exponent"] or field["bare"] or "0"
        values.append(float(f"{field['mantissa']}e{exponent}") if field["mantissa"] else math.nan)
        start = field.end()
    return values


def row(line: str) -> list[float] | None:
    """The numbers of a line of results, or None if it holds anything else. Asterisks give NaN."""
    if "_" not in line:
        try:
            return list(map(float, line.split()))
        except ValueError:
            pass
    values: list[float] = []
    for word in plain(line).replace(",", " ").split():
        if (numbers := _word(word)) is None:
            return None
        values += numbers
    return values


def leading(line: str) -> list[float]:
    """The numbers that start a line of input, before its comment. `3*0.` is three zeros."""
    values: list[float] = []
    for word in re.split("[!#]", plain(line), maxsplit=1)[0].replace(",", " ").split():
        repeat = _REPEAT.fullmatch(word)
        numbers = _word(repeat[2] if repeat else word)
        if numbers is None or len(numbers) != 1 or len(values) > 100_000:
            break
        values += numbers * (int(repeat[1]) if repeat else 1)
    return values


def check_ending(path: Path, lines: list[str]) -> None:
    """A file cut inside its last number still parses: 1.25E+06 becomes 1.2."""
    if len(lines) < 2 or not (last := lines[-1].split()) or not (before := lines[-2].split()):
        return
    exponent = re.compile(r"[+-]\d{2,3}$")
    if exponent.search(before[-1]) and not exponent.search(last[-1]) and row(last[-1]):
        raise fault(path, len(lines), f"the file is cut off inside the number {shown(last[-1])}")


class Cursor:
    """Reads a control file as list-directed READ does: each item starts on a new line, and may span several."""

    def __init__(self, path: Path, skip: int = 0) -> None:
        self.path = path
        self.text = read_text(path, CONTROL_BYTES).split("\n")
        self._lines = [
            (number, text)
            for number, text in enumerate(self.text, 1)
            if number > skip and text.strip() and not text.lstrip().startswith(("!", "#"))
        ]
        self._next = 0
        self.line = 1

    @property
    def remaining(self) -> int:
        return len(self._lines) - self._next

    def peek(self, ahead: int = 0) -> list[float]:
        return leading(self._lines[self._next + ahead][1]) if ahead < self.remaining else []

    def take(self, what: str) -> str:
        if not self.remaining:
            raise self.fault(f"the file ends before {what}", "Restore the whole file.")
        self.line, text = self._lines[self._next]
        self._next += 1
        return text

    def numbers(self, count: int, what: str, remedy: str = "Correct the line.") -> list[float]:
        values: list[float] = []
        while len(values) < count:
            text = self.take(f"the end of {what}" if values else what)
            if not (found := leading(text)) or not all(abs(value) < 1e100 for value in found):
                raise self.fault(f"expected {what}, but found {shown(text)}", remedy)
            values += found
        if len(values) > count:
            raise self.fault(f"{what} takes {count} number(s), but there are {len(values)} by here", remedy)
        return values

    def integer(self, what: str, least: int, most: int) -> int:
        (value,) = self.numbers(1, what)
        if not value.is_integer() or not least <= value <= most:
            raise self.fault(f"{what} is {value:g}", f"Give a whole number from {least} to {most}.")
        return int(value)

    def fault(self, cause: str, remedy: str) -> InputError:
        return fault(self.path, self.line, cause, remedy)
