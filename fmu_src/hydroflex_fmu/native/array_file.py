"""The model's arrays as the flat little-endian file that `src/arrays.c` reads.

In order: a checksum of the rest, the stamp, four words of header, an entry for each array and each variable, the
doubles, and the names.
"""

import struct
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from hydroflex.model.variables import Variable

NAME = "model.bin"
STAMP = b"hydroflex arr 1\0"
KINDS = ("Real", "Integer", "Boolean")
_HEADER, _ENTRY = struct.Struct("<16s4Q"), struct.Struct("<6Q")


def checksum(content: bytes) -> bytes:
    """Not a CRC, which without tables or special instructions would take most of an instance's start."""
    words = np.frombuffer(content, "<u8")
    words = words + np.arange(1, len(words) + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ words >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
    return int((words ^ words >> np.uint64(29)).sum()).to_bytes(8, "little")


def _doubles(array: np.ndarray) -> np.ndarray:
    return np.asarray(np.stack([array.real, array.imag], -1) if np.iscomplexobj(array) else array, "<f8")


def encode(arrays: Mapping[str, np.ndarray], variables: Sequence[Variable], guid: str) -> bytes:
    numbers = {name: _doubles(array) for name, array in arrays.items() if name != "names"}
    numbers["variable_kinds"] = np.array([KINDS.index(variable.kind) for variable in variables], "<f8")
    texts = [text.encode() + b"\0" for text in (guid, *numbers, *(variable.name for variable in variables))]
    first = 8 + _HEADER.size + _ENTRY.size * (len(texts) - 1)
    *data_at, end = accumulate((array.nbytes for array in numbers.values()), initial=first)
    guid_at, *name_at, end = accumulate(map(len, texts), initial=end)
    shapes = (array.shape + (1,) * (4 - array.ndim) for array in numbers.values())
    places = [(at, *shape) for at, shape in zip(data_at, shapes, strict=True)]
    places += [(0,) * 5] * len(variables)
    padding = bytes(-end % 8)
    content = b"".join(
        [
            _HEADER.pack(STAMP, end + len(padding), guid_at, len(numbers), len(variables)),
            *(_ENTRY.pack(name, *place) for name, place in zip(name_at, places, strict=True)),
            *(array.tobytes() for array in numbers.values()),
            *texts,
            padding,
        ]
    )
    return checksum(content) + content
