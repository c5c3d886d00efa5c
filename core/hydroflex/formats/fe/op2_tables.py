"""Split Nastran's .op2 file into its tables and their records.

The file is a row of Fortran blocks, each between two copies of its length. A block of one word is a key. A positive key
announces a block of data, a negative one ends a record, and zero ends a table. A second zero ends the file.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hydroflex.errors import InputError, warn
from hydroflex.formats.fe.listing import RESTORE, SIZE_LIMIT, fault
from hydroflex.formats.text import read_bytes

OP2_START = re.compile(rb"\A(?:[\x04\x08]\0\0\0|\0\0\0[\x04\x08])")


@dataclass(frozen=True)
class Record:
    place: int  # as `fault` takes it
    data: bytes


class Op2:
    def __init__(self, path: Path) -> None:
        self.path, self.data = path, memoryview(read_bytes(path, SIZE_LIMIT))
        if not OP2_START.match(self.data):
            raise InputError(
                f"{path}: this is not a binary .op2 file. Run Nastran with PARAM,POST,-1, and copy the file unchanged."
            )
        self.order: Literal["little", "big"] = "little" if self.data[0] else "big"
        self.word = max(self.data[:4])  # bytes
        self.mark = "<" if self.data[0] else ">"
        self.integer, self.real = f"{self.mark}i{self.word}", f"{self.mark}f{self.word}"

    def damaged(self, place: int, what: str) -> InputError:
        return fault(self.path, place, f"{what}: the file is cut off or garbled. {RESTORE}")

    def tables(self, names: tuple[str, ...]) -> Iterator[tuple[str, list[Record]]]:
        """The tables of the given names, without their three records of headings."""
        name, ended, start = None, False, 0
        records: list[Record] = []
        parts: list[memoryview] = []
        blocks = self._blocks()
        for place, block in blocks:
            if len(block) != self.word:
                raise self.damaged(place, "a key is missing here")
            key = int.from_bytes(block, self.order, signed=True)
            ended = key == 0 and name is None
            if key > 0:
                start, block = next(blocks, (place, block[:0]))
                if name is None and len(block) > self.word:
                    # With words of 64 bits, blanks pad the name or each half of it.
                    name = bytes(block[:16]).replace(b" ", b"").decode("latin-1")
                if name in names:
                    if len(block) != key * self.word:
                        raise self.damaged(start, f"this block does not have the {key} words announced")
                    parts.append(block)
            elif name in names:
                if key not in (0, -len(records) - 1) or (key == 0 and len(parts) > 1):
                    raise self.damaged(place, f"the records of {name} are out of order")
                # From the third record on, a block of one word comes first and gives the record's kind.
                records.append(Record(start, b"".join(parts[len(records) > 1 :])))
                parts = []
            if key == 0:
                if name in names:
                    yield str(name), records[3:-1]
                name, records = None, []
        if name is not None:
            raise self.damaged(-len(self.data), "the last table has no end")
        if not ended:
            warn(f"{self.path}: the file ends without its closing mark. Check that no modes are cut off.")

    def _blocks(self) -> Iterator[tuple[int, memoryview]]:
        data, offset = self.data, 0
        while offset < len(data):
            length = data[offset : offset + 4]
            stop = offset + 4 + int.from_bytes(length, self.order)
            if data[stop : stop + 4] != length:
                raise self.damaged(-offset - 1, "this block does not end where it should")
            yield -offset - 1, data[offset + 4 : stop]
            offset = stop + 4
