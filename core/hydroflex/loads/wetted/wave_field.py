"""The head of the incident waves around the hull: summed on a grid, and read anywhere by quadratic B-splines.

That costs nodes times components, and not vertices times components. Levels are even in the root of the depth. Long
crests need one line of nodes, along which the waves run.
"""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import LANES, Host, compiled, lanes, set_lanes, zeros
from hydroflex.compiler.records import Indices, Matrix, Record, Vector, work
from hydroflex.interpolation import loaded
from hydroflex.loads.rigid_body.pose import Triple
from hydroflex.runtime.fourier import cos_sin
from hydroflex.runtime.run import Run

_SHORTEST = 2.2  # wavenumber times spacing: a wave of under three nodes has no part in the pressure
LEVELS = 12
ELEVATION = LEVELS + 3  # a node's lanes hold the splines' coefficients from level -1 to LEVELS + 1, and then this
Grid = tuple[int, int, int, int]  # the first node and that after the last, along and across


class WaveField(Record):
    spacing: float
    deepest: float  # the last level
    nodes: int  # along each side, with the origin in the middle
    stride: int = work()  # from one line of nodes to the next; 0 for long crests
    decay: Matrix = work()  # (component, lane)
    heads: Vector = work()  # (node * lane)
    scratch: Matrix = work()  # (6, component)


@compiled
def _head(k: float, level: int, deepest: float, depth: float) -> float:
    under = deepest * (level / LEVELS) ** 2
    return (math.exp(-k * under) + math.exp(k * (under - 2 * depth))) / (1 + math.exp(-2 * k * depth))


@compiled
def set_up_field(field: WaveField, run: Run) -> None:
    sea, deepest, depth, field.stride = run.sea, field.deepest, run.sea_state.depth, 0
    decay = field.decay = zeros(run.host, (len(sea.omega), LANES))
    for i, k in enumerate(sea.wavenumber):
        if sea.heading[i] != sea.heading[0]:
            field.stride = field.nodes * LANES
        if loaded(run.waves.loads.omega, sea.listed[i]) and k * field.spacing < _SHORTEST:
            for level in range(-1, LEVELS + 2):
                beside = _head(k, level - 1, deepest, depth) + _head(k, level + 1, deepest, depth)
                decay[i, level + 1] = (10 * _head(k, level, deepest, depth) - beside) / 8
            decay[i, ELEVATION] = (decay[i, 0] + 6 * decay[i, 1] + decay[i, 2]) / 8
    field.heads = zeros(run.host, ((field.nodes + 1) * max(field.stride, LANES),))
    field.scratch = zeros(run.host, (6, len(sea.omega)))


@compiled
def _fill_line(heads: Array, count: int, decay: Array, one: Array, other: Array, cosines: Array) -> None:
    """`one` and `other` are the waves at the first two nodes. Each later node follows from the two before it."""
    for node in range(0, count, 2):
        first = second = 0.0 * lanes(heads, 0)
        for i in range(len(decay)):
            own = lanes(decay[i], 0)
            first, second = first + one[i] * own, second + other[i] * own
        set_lanes(heads, LANES * node, first)
        set_lanes(heads, LANES * node + LANES, second)
        for i in range(len(one)):
            one[i] = 2 * cosines[i] * other[i] - one[i]
            other[i] = 2 * cosines[i] * one[i] - other[i]


@compiled
def fill_field(field: WaveField, run: Run, axis: float, grid: Grid) -> None:
    """For `run.instant`. The grid runs along the earth direction `axis`."""
    along, across, cosines = field.scratch[0], field.scratch[1], field.scratch[2]
    one, other = field.scratch[3], field.scratch[4]
    x, y, count, gains = run.waves.wavenumbers[0], run.waves.wavenumbers[1], len(one), field.scratch[5]
    cos, sin = field.spacing * math.cos(axis), field.spacing * math.sin(axis)
    amplitudes, phasors = run.sea.amplitude, run.instant.phasors
    for i in range(count):
        along[i], across[i] = x[i] * cos + y[i] * sin, y[i] * cos - x[i] * sin
    for i in range(count):
        cosines[i] = cos_sin(along[i])[0]
        gains[i] = 16 / ((3 + cosines[i]) * (3 + cos_sin(across[i])[0]))  # the splines would smooth a short wave
    for line in range(grid[2], grid[3]):
        for waves, node in ((one, grid[0]), (other, grid[0] + 1)):
            for i in range(count):
                cos, sin = cos_sin(
                    along[i] * (node - field.nodes // 2) + across[i] * (line - field.nodes // 2) * (field.stride > 0)
                )
                wave = amplitudes[i] * complex(phasors[i], phasors[np.uint64(count + i)])
                waves[i] = gains[i] * (wave.real * cos + wave.imag * sin)
        _fill_line(
            field.heads[line * field.stride + grid[0] * LANES :], grid[1] - grid[0], field.decay, one, other, cosines
        )


@compiled
def _spline(off: float) -> Triple:
    """The weights of the nodes before, at and after the nearest."""
    return (0.5 - off) * (0.5 - off) / 2, 0.75 - off * off, (0.5 + off) * (0.5 + off) / 2


@compiled
def _three(heads: Array, first: int, step: int, weights: Triple) -> float:
    a, b, c = np.uint64(first), np.uint64(first + step), np.uint64(first + 2 * step)
    return weights[0] * heads[a] + weights[1] * heads[b] + weights[2] * heads[c]


class Places(Record):
    """Those of the vertices in the field: the first of their entries, and how far each is off its middle node."""

    entries: Indices = work()
    along: Vector = work()
    across: Vector = work()
    down: Vector = work()  # the level, or -1 above the water


@compiled
def set_up_places(host: Host, places: Places, count: int) -> None:
    places.entries, places.along = zeros(host, (count,), np.int64), zeros(host, (count,))
    places.across, places.down = zeros(host, (count,)), zeros(host, (count,))


@compiled
def _snap(places: Array, entries: Array, nodes: int, step: int) -> tuple[int, int]:
    """From spacings off the origin to entries and offsets. They are kept inside the grid, NaN too."""
    reach, low, high = nodes // 2 - 3.0, nodes, 0
    for v in range(len(places)):
        place = places[v] if places[v] > -reach else -reach
        place = (place if place < reach else reach) + nodes // 2
        node = int(np.int32(place + 0.5))
        places[v], low, high = place - node, min(low, node - 1), max(high, node + 2)
        entries[v] += (node - 1) * step
    return low, high


@compiled
def locate(field: WaveField, places: Places) -> Grid:
    """`along` and `across` are given in spacings. Returns the nodes that they need."""
    for v in range(len(places.entries)):
        places.entries[v] = 0
    along = _snap(places.along, places.entries, field.nodes, LANES)
    return along + (_snap(places.across, places.entries, field.nodes, field.stride) if field.stride else (0, 1))


@compiled
def read_elevations(field: WaveField, places: Places, result: Array) -> None:
    heads, stride = field.heads[ELEVATION:], field.stride
    entries, along, across = places.entries, places.along, places.across
    for v in range(len(result)):
        first, weights = entries[v], _spline(along[v])
        result[v] = _three(heads, first, LANES, weights)
        if stride:
            left, middle, right = _spline(across[v])
            further = middle * _three(heads, first + stride, LANES, weights)
            result[v] = left * result[v] + further + right * _three(heads, first + 2 * stride, LANES, weights)


@compiled
def _in_line(heads: Array, first: int, along: Triple, down: Triple) -> float:
    total = along[0] * _three(heads, first, 1, down) + along[1] * _three(heads, first + LANES, 1, down)
    return total + along[2] * _three(heads, first + 2 * LANES, 1, down)


@compiled
def add_heads(field: WaveField, places: Places, result: Array) -> None:
    """At those places whose `down` is not negative."""
    heads, stride = field.heads, field.stride
    entries, levels, along, across = places.entries, places.down, places.along, places.across
    for v in range(len(result)):
        if levels[v] >= 0:
            level = np.int32(levels[v] + 0.5)
            first, weights, down = entries[v] + level, _spline(along[v]), _spline(levels[v] - level)
            head = _in_line(heads, first, weights, down)
            if stride:
                left, middle, right = _spline(across[v])
                head = left * head + middle * _in_line(heads, first + stride, weights, down)
                head += right * _in_line(heads, first + 2 * stride, weights, down)
            result[v] += head


@compiled
def level_at(share: float) -> float:
    """Of a depth that is this `share` of the last level's."""
    return LEVELS * math.sqrt(abs(share) if share < 1 else 1.0)


@compiled
def slope_at(field: WaveField, places: Places, v: int) -> float:
    """Of the head at the surface, upward."""
    heads, weights, total = field.heads, _spline(places.along[v]), 0.0
    for line, share in enumerate(_spline(places.across[v]) if field.stride else (1.0, 0.0, 0.0)):
        first = places.entries[v] + line * field.stride
        total += share * (_three(heads, first + 1, LANES, weights) - _three(heads, first + 2, LANES, weights))
    return total * LEVELS**2 / field.deepest
