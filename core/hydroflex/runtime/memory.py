"""One flat array holds a running model, so that a call into compiled code is cheap and rollback is a copy.

A `Core` is that array and its layout: the offset, rows and columns of each block of `slots`.
"""

import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numba
import numpy as np

from . import slots
from .interpolation import Array

Core = tuple[Array, Array]
_SOURCE = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))
_CORE = "Tuple((f8[::1], i8[:, ::1]))"


def compiled(signature: str) -> Callable[[Callable[..., Any]], Any]:
    """Compile without allocation or reference counts. Sums may be reordered; NaN and infinity keep their meaning."""
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}, "_nrt": False}

    def decorate(function: Callable[..., Any]) -> Any:
        # numba notices a change to a function's own file, but not to the slots and functions compiled into it.
        function.__qualname__ += f"_{_SOURCE:x}"
        return numba.njit(signature.replace("core", _CORE), cache=True, nogil=True, **options)(function)

    return decorate


@numba.njit(inline="always")
def vector(core: Core, slot: int) -> Array:
    data, layout = core
    return data[layout[slot, 0] : layout[slot, 0] + layout[slot, 1] * layout[slot, 2]]


@numba.njit(inline="always")
def row(core: Core, slot: int, index: int) -> Array:
    data, layout = core
    start = layout[slot, 0] + index * layout[slot, 2]
    return data[start : start + layout[slot, 2]]


@compiled("f8(f8[::1], f8[::1])")
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@compiled("void(f8[::1], f8, f8[::1])")
def add_scaled(target: Array, factor: float, source: Array) -> None:
    for i in range(len(source)):
        target[i] += factor * source[i]


@compiled("void(f8[::1], f8[::1])")
def copy(target: Array, source: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@compiled("void(f8[::1])")
def clear(target: Array) -> None:
    for i in range(len(target)):
        target[i] = 0.0


def pack(blocks: Mapping[int, Array]) -> Core:
    """Lay the blocks end to end, each on a cache line, so that sums do not depend on where the array lands."""
    layout, size = np.zeros((slots.BLOCKS, 3), dtype=np.int64), 0
    for slot in range(slots.BLOCKS):
        layout[slot] = size, *np.atleast_2d(blocks[slot]).shape
        size += -(-blocks[slot].size // 8) * 8
    space = np.zeros(size + 8)
    data = space[-space.ctypes.data % 64 // 8 :][:size]
    for slot, (offset, rows, columns) in enumerate(layout):
        data[offset : offset + rows * columns] = blocks[slot].ravel()
    return data, layout


def block(core: Core, slot: int) -> Array:
    """A block as a matrix, for code that is not compiled."""
    offset, rows, columns = core[1][slot]
    return core[0][offset : offset + rows * columns].reshape(rows, columns)
