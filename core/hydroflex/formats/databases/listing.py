"""A solver's printed listing: numbers that follow labels, in any letter case."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.databases.fortran import fault, row, shown
from hydroflex.formats.databases.limits import RESULT_BYTES
from hydroflex.formats.text import read_text


@dataclass(frozen=True)
class Listing:
    """The part of a file from `start` to `stop`. Labels are regular expressions in capitals."""

    path: Path
    text: str
    start: int
    stop: int

    @classmethod
    def read(cls, path: Path) -> Self:
        text = read_text(path, RESULT_BYTES).upper()
        if not text.strip():
            raise InputError(f"{path}: the file is empty. Restore it, or run the solver again.")
        whole = cls(path, text, 0, len(text))
        # Columns have a fixed width, so a last row that is shorter than the one before it has lost digits.
        before, last = ("", *text[-1000:].split("\n"))[-2:]
        if row(last) and row(before) and len(last.rstrip()) < len(before.rstrip()):
            raise whole.fault("the file is cut off inside a row", len(text))
        return whole

    def fault(self, cause: str, at: int | None = None) -> InputError:
        return fault(self.path, self.text.count("\n", 0, self.start if at is None else at) + 1, cause)

    def find(self, label: str) -> re.Match[str] | None:
        return re.compile(label, re.MULTILINE).search(self.text, self.start, self.stop)

    def after(self, label: str, what: str) -> Self:
        if not (found := self.find(label)):
            raise self.fault(f"{what} should have come by here", self.stop)
        return replace(self, start=found.end())

    def before(self, label: str) -> Self:
        return replace(self, stop=found.start()) if (found := self.find(label)) else self

    def parts(self, label: str) -> Iterator[Self]:
        """From each `label` to the next."""
        rest = self
        while found := rest.find(label):
            rest = replace(self, start=found.end())
            yield replace(rest.before(label), start=found.start())

    def lines(self) -> Iterator[tuple[int, str]]:
        """The place and the text of each line that is more than a rule."""
        for line in re.compile(".+").finditer(self.text, self.start, self.stop):
            if line[0].strip(" \t\f*-"):
                yield line.start(), line[0]

    def numbers(self, at: int, line: str, count: int, what: str) -> list[float]:
        """Asterisks, and values that no solver writes, give NaN."""
        if len(line) > 1000 or (values := row(line)) is None or len(values) != count:
            raise self.fault(f"expected {what}, but found {shown(line[:1000])}", at)
        return [value if abs(value) < 1e50 else np.nan for value in values]

    def values(self, label: str, count: int, what: str, until: str = r"\Z") -> Array:
        """The finite numbers that follow `label`, on its line and up to `until`."""
        rest = self.after(label, what).before("$").before(until)
        values = np.array(self.numbers(rest.start, self.text[rest.start : rest.stop], count, what))
        if np.isnan(values).any():
            raise rest.fault(f"{what} is not a finite number")
        return values

    def matrix(self, size: int, what: str, labels: tuple[str, ...] = ()) -> Array:
        """The next `size` rows, each of which starts with its own of `labels`."""
        rows = [
            self.numbers(at, line.lstrip().removeprefix(label), size, f"a row of {what}")
            for label, (at, line) in zip(labels or [""] * size, self.lines(), strict=False)
        ]
        if len(rows) < size:
            raise self.fault(f"{what} has only {len(rows)} of its {size} rows", self.stop)
        return np.array(rows)

    def positive(self, value: float, what: str) -> float:
        if not 1e-6 < value < 1e9:
            raise self.fault(f"{what} is {value:g}")
        return float(value)
