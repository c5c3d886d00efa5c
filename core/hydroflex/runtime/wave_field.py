"""The head of the incident waves around the hull: summed on a grid, and read anywhere by quadratic B-splines.

That costs nodes times components, and not vertices times components. Levels are even in the root of the depth. Long
crests need one line of nodes, along which the waves run.
"""

import math

import numpy as np

from . import slots
from .interpolation import Array
from .memory import Core, copy, dot, inner, row, vector

LEVELS = 12
COLUMNS = LEVELS + 4  # the surface, and then the splines' coefficients from level -1 to LEVELS + 1
SHALLOW = 0.25 / LEVELS**2  # down to this share of the last level, the splines are straight in depth
Grid = tuple[int, int, int, int]  # the first node and the number of nodes, along and across


def decay(k: Array, depth: float, deepest: float) -> Array:
    """`slots.DECAY`."""
    under = deepest * (np.arange(-2, LEVELS + 3)[:, None] / LEVELS) ** 2
    heads = (np.exp(-k * under) + np.exp(k * (under - 2 * depth))) / (1 + np.exp(-2 * k * depth))
    splines = (10 * heads[1:-1] - heads[:-2] - heads[2:]) / 8
    return np.vstack([(splines[0] + 6 * splines[1] + splines[2]) / 8, splines])


@inner
def _turn(real: Array, imaginary: Array, cos: Array, sin: Array) -> None:
    for i in range(len(real)):
        real[i], imaginary[i] = real[i] * cos[i] + imaginary[i] * sin[i], imaginary[i] * cos[i] - real[i] * sin[i]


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
            for level in range(COLUMNS):
                heads[level] = dot(row(core, slots.DECAY, level), work)
            _turn(work[:n], work[n:], work[4 * n :], work[5 * n :])
        _turn(work[2 * n : 3 * n], work[3 * n :], work[6 * n :], work[7 * n :])


@inner
def _spline(place: float) -> tuple[int, float, float, float]:
    """The nearest node, and the weights of those before, at and after it."""
    nearest = int(place + 0.5)
    off = place - nearest
    return nearest, (0.5 - off) ** 2 / 2, 0.75 - off**2, (0.5 + off) ** 2 / 2


@inner
def _column(field: Array, grid: Grid, along: float, across: float, first: int, weights: tuple[float, ...]) -> float:
    node, before, at, after = _spline(along - grid[0])
    line, left, middle, right = _spline(across - grid[2]) if grid[3] > 1 else (1, 1.0, 0.0, 0.0)
    total = 0.0
    for step in range(3 if grid[3] > 1 else 1):
        start, share = ((line - 1 + step) * grid[1] + node - 1) * COLUMNS + first, (left, middle, right)[step]
        for level in range(len(weights)):
            i = np.uint64(start + level)
            heads = before * field[i] + at * field[i + np.uint64(COLUMNS)] + after * field[i + np.uint64(2 * COLUMNS)]
            total += share * weights[level] * heads
    return total


@inner
def elevation_at(field: Array, grid: Grid, along: float, across: float) -> float:
    """The place is in spacings of the grid."""
    return _column(field, grid, along, across, 0, (1.0,))


@inner
def head_at(field: Array, grid: Grid, along: float, across: float, under: float) -> float:
    """`under` is the depth over that of the last level."""
    level, above, at, below = _spline(LEVELS * math.sqrt(under) if under < 1 else LEVELS)
    return _column(field, grid, along, across, level + 1, (above, at, below))
