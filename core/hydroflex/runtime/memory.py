"""One flat array holds a running model, so that a call into compiled code is cheap and rollback is a copy.

A `Core` is that array and its layout: the offset, rows and columns of each block of `slots`. One more row holds
the address of the code for large waves, which only a model that has them compiles and loads.
"""

import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from . import slots
from .interpolation import Array

Core = tuple[Array, Array]
_SOURCE = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))
_CORE = "Tuple((f8[::1], i8[:, ::1]))"


# No allocation or reference counts. Sums may be reordered; NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract"}, "_nrt": False}
# For a function that only compiled code calls, and that is kept as part of its caller.
inner: Callable[[Callable[..., Any]], Any] = numba.njit(**_OPTIONS)


def stamped(function: Callable[..., Any]) -> Callable[..., Any]:
    """numba notices a change to a function's own file, but not to the slots and functions compiled into it."""
    function.__qualname__ += f"_{_SOURCE:x}"
    return function


def compiled(signature: str) -> Callable[[Callable[..., Any]], Any]:
    jit = numba.njit(signature.replace("core", _CORE), cache=True, nogil=True, **_OPTIONS)
    return lambda function: jit(stamped(function))


@intrinsic
def _call(_: Any, address: Any, data: Any, layout: Any, job: Any, number: Any) -> Any:

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = values[1:]
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in given])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), given)
        return context.get_dummy_value()

    return numba.void(address, data, layout, job, number), generate


@compiled("void(core, i8, f8)")
def large(core: Core, job: int, number: float) -> None:
    """Do a job of `large.py`."""
    data, layout = core
    _call(layout[slots.BLOCKS, 0], data.ctypes.data, layout.ctypes.data, job, number)  # type: ignore[call-arg]


@numba.njit(inline="always")
def turning(core: Core) -> bool:
    return bool(core[1][slots.FRAME, 2] > 0)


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


def pack(blocks: Mapping[int, Array], address: int) -> Core:
    """Lay the blocks end to end, each on a cache line, so that sums do not depend on where the array lands."""
    layout, size = np.zeros((slots.BLOCKS + 1, 3), dtype=np.int64), 0
    for slot in range(slots.BLOCKS):
        layout[slot] = size, *(np.atleast_2d(blocks[slot]).shape if slot in blocks else (0, 0))
        size += -(-int(layout[slot, 1:].prod()) // 8) * 8
    layout[slots.BLOCKS, :2] = address, size
    space = np.zeros(size + 8)
    data = space[-space.ctypes.data % 64 // 8 :][:size]
    for slot, values in blocks.items():
        data[layout[slot, 0] :][: values.size] = values.ravel()
    return data, layout


def block(core: Core, slot: int) -> Array:
    """A block as a matrix, for code that is not compiled."""
    offset, rows, columns = core[1][slot]
    return core[0][offset : offset + rows * columns].reshape(rows, columns)
