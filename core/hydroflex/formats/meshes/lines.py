"""Lines of numbers, as Fortran programs read and write them."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError

LARGEST = 1e12  # no coordinate or count is larger, and products of such numbers stay finite
_SPELLING = str.maketrans({",": " ", ";": " ", "\u2212": "-", "d": "e", "D": "e", "_": "?"})


class Line(NamedTuple):
    number: int
    text: str
    values: list[float]  # the numbers that come before any label or comment


def leading_numbers(text: str) -> list[float]:
    # Most lines are plain numbers, and are read three times as fast so.
    try:
        values = list(map(float, text.split()))
        if math.hypot(*values) < LARGEST and "_" not in text:
            return values
    except ValueError:
        pass
    text = text.partition("!")[0].partition("#")[0]
    if "," in text and "." not in text:
        words = text.replace(";", " ").split()
        if len(words) > 1 and all(word.count(",") <= 1 and word.strip(",") == word for word in words):
            text = text.replace(",", ".")
    values = []
    for word in text.translate(_SPELLING).split():
        try:
            value = float(word)
        except ValueError:
            break
        if not abs(value) < LARGEST:
            break
        values.append(value)
    return values


class Lines:
    """The lines of a file that are neither blank nor comments, taken in turn."""

    def __init__(self, path: Path, text: str, skip: int = 0) -> None:
        self.path = path
        lines = text.rstrip().split("\n")
        self._last = len(lines)
        self.rest = [
            Line(number, line, leading_numbers(line))
            for number, line in enumerate(lines[skip:], skip + 1)
            if line.strip()[:1] not in ("", "#", "!")
        ]
        self.rest.reverse()

    def peek(self) -> Line | None:
        return self.rest[-1] if self.rest else None

    def fault(self, line: Line, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line.number}: {cause}")

    def unexpected(self, line: Line, what: str) -> InputError:
        found = " ".join(line.text.split())[:60]
        return self.fault(line, f"expected {what}, but found {found!r}. Correct the line, or export the mesh again.")

    def take(self, count: int, what: str) -> Line:
        """The next line, which must start with `count` numbers."""
        if not self.rest:
            raise InputError(
                f"{self.path}, line {self._last}: the file ends where {what} should follow. "
                "It is cut off, or a count in its header is too high. Copy or export it again."
            )
        line = self.rest.pop()
        if len(line.values) < count:
            raise self.unexpected(line, what)
        return line

    def whole(self, count: int, what: str) -> tuple[Line, list[int]]:
        """The next line, and the `count` whole numbers, none negative, that it starts with."""
        line = self.take(count, what)
        if any(value < 0 or not value.is_integer() for value in line.values[:count]):
            raise self.unexpected(line, what)
        return line, [int(value) for value in line.values[:count]]

    def end(self, count: int) -> None:
        if (line := self.peek()) and len(line.values) >= 3 and any(line.values):
            raise self.fault(line, f"more numbers follow the last of the {count} panels. Correct the count of panels.")

    def mirrors(self, line: Line, flags: Sequence[int]) -> tuple[int, ...]:
        if max(flags) > 1:
            raise self.unexpected(line, "symmetry flags of 0 or 1")
        return tuple(axis for axis in (1, 0) if flags[axis])

    def node(self, nodes: dict[int, list[float]]) -> None:
        """Add the next line to `nodes`."""
        what = "a node's number and its x, y and z"
        line = self.take(4, what)
        if not line.values[0].is_integer():
            raise self.unexpected(line, what)
        if line.values[0] in nodes:
            raise self.fault(line, f"node {line.values[0]:.0f} is defined twice. Give each node its own number.")
        nodes[int(line.values[0])] = line.values[1:4]

    def corners(self, line: Line, numbers: Sequence[float], nodes: dict[int, list[float]]) -> list[list[float]]:
        for number in numbers:
            if number not in nodes:
                raise self.fault(line, f"the panel uses node {number:g}, which is not defined. Correct the number.")
        return [nodes[int(number)] for number in (*numbers, numbers[-1])[:4]]


def as_panels(corners: Sequence[object]) -> Array:
    return np.array(corners, dtype=float).reshape(-1, 4, 3)
