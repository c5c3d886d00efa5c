"""Rows of a time series as CSV text.

Python formats a float in a third of a microsecond, which would make writing a result several times slower
than computing it. Here the digits of a whole block are looked up four at a time; unused bytes are zero,
and are dropped at the end.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from hydroflex.arrays import Array

_LARGEST_EXPONENT = 290
_CELLS_PER_BLOCK = 16_384  # small enough for the processor's cache


def _words(texts: Iterable[bytes], count: int) -> Array:
    """Each text as `count` words of four bytes."""
    return np.array(list(texts), f"S{4 * count}").view(np.uint32).reshape(-1, count)


@cache
def _tables() -> tuple[Array, Array, Array, Array]:
    exponents = range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 2)
    heads = _words((b"%s%d.%d" % (sign, *divmod(n, 10)) for sign in (b"", b"-") for n in range(100)), 1)
    digits = _words((b"%04d" % n for n in range(10_000)), 1)
    tails = _words((b"e%+03d," % exponent for exponent in exponents), 2)
    return heads[:, 0], digits[:, 0], tails, np.array([float(f"1e{9 - e}") for e in exponents])


def _block(time: Array, values: Array) -> bytes:
    size = np.abs(values)
    zero = size == 0
    exponent = np.floor(np.log10(np.where(zero, 1.0, size)))
    if not (np.abs(exponent) <= _LARGEST_EXPONENT).all():
        row = b"%.15g" + b",%.9e" * values.shape[1] + b"\n"
        return row * len(time) % tuple(np.column_stack([time, values]).ravel().tolist())
    heads, digits, tails, scales = _tables()
    place = exponent.astype(np.intp) + _LARGEST_EXPONENT
    mantissa = np.rint(size * scales[place]).astype(np.int64)
    carried = mantissa >= 10**10
    mantissa[carried] //= 10
    upper, head = mantissa // 10**4, mantissa // 10**8
    cells = np.empty((*values.shape, 5), np.uint32)
    cells[..., 0] = heads[head + 100 * (values < 0)]
    cells[..., 1] = digits[upper - head * 10**4]
    cells[..., 2] = digits[mantissa - upper * 10**4]
    cells[..., 3:] = tails.take(place + carried, axis=0)
    cells[zero] = _words([b"0,"], 5)
    times = _words((b"%.15g," % t for t in time.tolist()), 6)
    rows = np.hstack([times, cells.reshape(len(time), -1)]).view(np.uint8)
    last_cell = rows[:, -20:]
    last_cell[last_cell == ord(",")] = ord("\n")
    return rows.tobytes().translate(None, b"\0")


def csv_rows(time: Array, values: Array) -> bytes:
    """`time` (k,) to 15 significant digits, which hides its rounding, and `values` (k, n > 0) to 10."""
    rows = max(1, _CELLS_PER_BLOCK // values.shape[1])
    return b"".join(_block(time[i : i + rows], values[i : i + rows]) for i in range(0, len(time), rows))
