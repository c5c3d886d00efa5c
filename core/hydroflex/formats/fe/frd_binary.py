"""The binary blocks of CalculiX's result file. They follow headings of text, and have no closing line."""

import struct
from pathlib import Path
from typing import Self

import numpy as np

from hydroflex.formats.fe.listing import RESTORE, SIZE_LIMIT, NodalValues, Rows, fault, garbled
from hydroflex.formats.text import read_bytes

# The number of nodes of each type: six solids, four shells and two beams.
ELEMENT_SIZES = dict(enumerate((8, 6, 4, 20, 15, 10, 3, 6, 4, 8, 2, 3), 1))
_REAL_SIZES = {2: 4, 3: 8}  # bytes, by the form in a block's heading
_LONGEST_LINE = 200


class BinaryFrd:
    """Iterates over the lines of text. After a heading, one of the methods takes its block."""

    def __init__(self, path: Path) -> None:
        self.path, self.data, self.offset = path, read_bytes(path, SIZE_LIMIT), 0

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> tuple[int, str]:
        if not (line := self.data[self.offset : self.offset + _LONGEST_LINE]):
            raise StopIteration
        place, line = self._place, line.partition(b"\n")[0]
        self.offset += len(line) + 1
        return place, line.decode("latin-1").rstrip("\r")

    @property
    def _place(self) -> int:
        return -min(self.offset + 1, len(self.data))

    def _take(self, size: int) -> memoryview:
        if not 0 <= size <= len(self.data) - self.offset:
            raise fault(self.path, self._place, f"the file is cut off inside the block that starts here. {RESTORE}")
        self.offset += size
        return memoryview(self.data)[self.offset - size : self.offset]

    def vectors(self, count: int, form: int) -> NodalValues:
        rows, row = Rows(self.path, self._place), np.dtype([("node", "<i4"), ("values", f"<f{_REAL_SIZES[form]}", 3)])
        table = np.frombuffer(self._take(count * row.itemsize), row)
        rows.extend(rows.line, table["node"], table["values"])
        return rows.checked()

    def elements(self, count: int) -> dict[int, list[list[int]]]:
        """By type; each is its place in the file, then its nodes."""
        elements: dict[int, list[list[int]]] = {}
        for _ in range(count):
            place = self._place
            _number, kind, _group, _material = struct.unpack("<4i", self._take(16))
            if not (size := ELEMENT_SIZES.get(kind)):
                raise garbled(self.path, place, str(kind), "a type of element")
            elements.setdefault(kind, []).append([place, *struct.unpack(f"<{size}i", self._take(4 * size))])
        return elements

    def result(self, count: int, form: int, wanted: str | None) -> NodalValues | None:
        """The vectors of a result with the wanted name. Any other is skipped."""
        place, line = self._heading(" -4", "the name of a result")
        if not (components := line[13:18].strip()).isdecimal():
            raise garbled(self.path, place, line, "the name of a result")
        # A component that is marked 1, such as ALL, is left for the viewer to compute.
        stored = sum(self._heading(" -5", "a component")[1][33:38].strip() != "1" for _ in range(int(components)))
        if line[5:13].strip() != wanted:
            self._take(count * (4 + stored * _REAL_SIZES[form]))
            return None
        if stored != 3:
            raise garbled(self.path, place, line, "a result with three components")
        return self.vectors(count, form)

    def _heading(self, key: str, expected: str) -> tuple[int, str]:
        place, line = next(self, (self._place, ""))
        if not line.startswith(key):
            raise garbled(self.path, place, line, expected)
        return place, line
