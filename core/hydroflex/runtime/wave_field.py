"""The head of the incident waves around the hull: summed on a grid, and read anywhere by quadratic B-splines.

That costs nodes times components, and not vertices times components. Levels are even in the root of the depth. Long
crests need one line of nodes, along which the waves run.
"""

import math

import numba
import numpy as np

from . import slots
from .interpolation import Array
from .memory import Core, copy, dot, inner, row, vector
from .pose import Vector

LEVELS = 12
ELEVATION, SLOPE = range(2)  # the columns of a node. The splines' coefficients follow, from level -1 to LEVELS + 1
COLUMNS = LEVELS + 5
Grid = tuple[int, int, int, int]  # the first node and the number of nodes, along and across
Nearby = tuple[int, int, Vector, Vector]  # the first entry, the step to the next line or 0, and the two weights


def decay(k: Array, depth: float, deepest: float) -> Array:
    """`slots.DECAY`."""
    under = deepest * (np.arange(-2, LEVELS + 3)[:, None] / LEVELS) ** 2
    heads = (np.exp(-k * under) + np.exp(k * (under - 2 * depth))) / (1 + np.exp(-2 * k * depth))
    splines = (10 * heads[1:-1] - heads[:-2] - heads[2:]) / 8
    slope = (splines[1] - splines[2]) * LEVELS**2 / deepest
    return np.vstack([(splines[0] + 6 * splines[1] + splines[2]) / 8, slope, splines])


@inner
def _turn(real: Array, imaginary: Array, cos: Array, sin: Array) -> None:
    for i in range(len(real)):
        real[i], imaginary[i] = real[i] * cos[i] + imaginary[i] * sin[i], imaginary[i] * cos[i] - real[i] * sin[i]


@inner
def _four_sums(core: Core, first: int, waves: Array, heads: Array) -> None:
    """Together they are twice as quick as one by one."""
    a, b = row(core, slots.DECAY, first), row(core, slots.DECAY, first + 1)
    c, d = row(core, slots.DECAY, first + 2), row(core, slots.DECAY, first + 3)
    p = q = r = s = 0.0
    for i in range(len(waves)):
        p, q, r, s = p + a[i] * waves[i], q + b[i] * waves[i], r + c[i] * waves[i], s + d[i] * waves[i]
    heads[first], heads[first + 1], heads[first + 2], heads[first + 3] = p, q, r, s


@inner
def fill_field(core: Core, axis: float, grid: Grid) -> None:
    """For MEAN_PHASORS. The grid runs along the earth direction `axis`."""
    k, headings, phasors = row(core, slots.WAVES, 0), row(core, slots.WAVES, 1), vector(core, slots.MEAN_PHASORS)
    work, n, spacing = vector(core, slots.FIELD_WORK), len(k), vector(core, slots.CONSTANTS)[slots.SPACING]
    for i in range(n):
        along, across = k[i] * spacing * math.cos(headings[i] - axis), k[i] * spacing * math.sin(headings[i] - axis)
        work[4 * n + i], work[5 * n + i] = math.cos(along), math.sin(along)
        work[6 * n + i], work[7 * n + i] = math.cos(across), math.sin(across)
        phase = along * grid[0] + across * grid[2]
        wave = complex(row(core, slots.WAVES, 2)[i], row(core, slots.WAVES, 3)[i]) * complex(phasors[i], phasors[n + i])
        # The splines would smooth a short wave by this much.
        wave *= complex(math.cos(phase), -math.sin(phase)) * (16 / ((3 + work[4 * n + i]) * (3 + work[6 * n + i])))
        work[2 * n + i], work[3 * n + i] = wave.real, wave.imag
    for line in range(grid[3]):
        copy(work, work[2 * n : 4 * n])
        for node in range(grid[1]):
            heads = row(core, slots.FIELD, line * grid[1] + node)
            heads[0] = dot(row(core, slots.DECAY, 0), work)
            for first in range(1, COLUMNS, 4):
                _four_sums(core, first, work[:n], heads)
            _turn(work[:n], work[n:], work[4 * n :], work[5 * n :])
        _turn(work[2 * n : 3 * n], work[3 * n :], work[6 * n :], work[7 * n :])


@inner
def _spline(place: float) -> tuple[int, float, float, float]:
    """The nearest node, and the weights of those before, at and after it."""
    nearest = int(place + 0.5)
    off = place - nearest
    return nearest, (0.5 - off) ** 2 / 2, 0.75 - off**2, (0.5 + off) ** 2 / 2


@inner
def nearby(grid: Grid, along: float, across: float) -> Nearby:
    """The place is in spacings of the grid."""
    node, before, at, after = _spline(along - grid[0])
    if grid[3] == 1:
        return (node - 1) * COLUMNS, 0, (before, at, after), (1.0, 0.0, 0.0)
    line, left, middle, right = _spline(across - grid[2])
    return ((line - 1) * grid[1] + node - 1) * COLUMNS, grid[1] * COLUMNS, (before, at, after), (left, middle, right)


@inner
def _three_nodes(field: Array, first: int, weights: Vector) -> float:
    a, b, c = np.uint64(first), np.uint64(first + COLUMNS), np.uint64(first + 2 * COLUMNS)
    return weights[0] * field[a] + weights[1] * field[b] + weights[2] * field[c]


@numba.njit(inline="always")
def column_at(field: Array, near: Nearby, column: int) -> float:
    first, stride, along, across = near
    total = _three_nodes(field, first + column, along)
    if stride:
        total = across[0] * total + across[1] * _three_nodes(field, first + column + stride, along)
        total += across[2] * _three_nodes(field, first + column + 2 * stride, along)
    return total


@numba.njit(inline="always")
def head_at(field: Array, near: Nearby, under: float) -> float:
    """`under` is the depth over that of the last level."""
    level, above, at, below = _spline(LEVELS * math.sqrt(under) if under < 1 else LEVELS)
    total = above * column_at(field, near, level + 2) + at * column_at(field, near, level + 3)
    return total + below * column_at(field, near, level + 4)
