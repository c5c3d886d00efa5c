"""Still water, incident waves and weight on the hull as it lies, less what the linear model has of them.

That linear part is taken from the same triangles and the same grid, so the difference is of second order in the waves
on any mesh. The waves' pressure is stretched to the true surface (Wheeler 1970), where it is zero. Loads are in body
axes, and heads are pressures over rho g.
"""

import math

import numpy as np

from . import slots
from .alerts import alert
from .frame import three_waves
from .interpolation import Array
from .memory import Core, add_scaled, clear, copy, dot, inner, row, turning, vector
from .pose import Vector, plus, rotation, three, to_earth
from .rotations import add_as_inertia, water_load
from .wave_field import ELEVATION, SLOPE, Grid, column_at, fill_field, head_at, nearby

# The rows of MOVED. The first three are later the forces on the vertices.
ALONG, ACROSS, HEIGHT, ALONG_AT_REST, ACROSS_AT_REST, HEAD, LINEAR_HEAD = range(7)


@inner
def _move(core: Core, axis: float) -> None:
    """Place the vertices on a grid that runs along `axis` in the slow frame, and begin their linear heads."""
    position, count, (surge, sway, yaw) = row(core, slots.MOTION, 0), core[1][slots.MOVED, 2], three_waves(core, 0)
    moved = vector(core, slots.MOVED)
    copy(moved, vector(core, slots.VERTICES)[: 3 * count])
    for mode in range(6, len(position)):
        add_scaled(moved, position[mode], row(core, slots.FIELDS, mode))
    scale, (heave, roll, pitch) = 1 / vector(core, slots.CONSTANTS)[slots.SPACING], three(position, 2)
    cos, sin, turn = math.cos(axis), math.sin(axis), rotation(roll, pitch, yaw - axis)
    origin = (surge * cos + sway * sin, sway * cos - surge * sin, heave)
    x, y, z = row(core, slots.VERTICES, 0), row(core, slots.VERTICES, 1), row(core, slots.MOVED, HEIGHT)
    along, across = row(core, slots.MOVED, ALONG), row(core, slots.MOVED, ACROSS)
    still_along, still_across = row(core, slots.MOVED, ALONG_AT_REST), row(core, slots.MOVED, ACROSS_AT_REST)
    linear = row(core, slots.MOVED, LINEAR_HEAD)
    for v in range(count):
        linear[v] = pitch * x[v] - roll * y[v] - heave - z[v]
        still_along[v], still_across[v] = (x[v] * cos + y[v] * sin) * scale, (y[v] * cos - x[v] * sin) * scale
    for v in range(count):
        place = plus(origin, 1.0, to_earth(turn, (along[v], across[v], z[v])))
        along[v], across[v], z[v] = place[0] * scale, place[1] * scale, place[2]


@inner
def _nodes(core: Core, moved: int, at_rest: int) -> tuple[int, int]:
    """The first node and the number of nodes that two rows of places need. They are kept inside the grid, NaN too."""
    reach = vector(core, slots.CONSTANTS)[slots.NODES] / 2 - 3
    low, high = reach, -reach
    for places in (row(core, slots.MOVED, moved), row(core, slots.MOVED, at_rest)):
        for v in range(len(places)):
            place = places[v] if places[v] > -reach else -reach
            place = places[v] = place if place < reach else reach
            low, high = place if place < low else low, place if place > high else high
    return math.floor(low) - 1, math.floor(high) - math.floor(low) + 4


@inner
def _heads(core: Core, grid: Grid) -> None:
    """Above the water a head goes on in a straight line, which tells where the surface cuts an edge."""
    constants, field = vector(core, slots.CONSTANTS), vector(core, slots.FIELD)
    per_level, per_depth = 1 / constants[slots.DEEPEST], 1 / constants[slots.DEPTH]
    along, across, z = row(core, slots.MOVED, ALONG), row(core, slots.MOVED, ACROSS), row(core, slots.MOVED, HEIGHT)
    still_along, still_across = row(core, slots.MOVED, ALONG_AT_REST), row(core, slots.MOVED, ACROSS_AT_REST)
    heads, linear = row(core, slots.MOVED, HEAD), row(core, slots.MOVED, LINEAR_HEAD)
    at_rest, deck = row(core, slots.VERTICES, 2), row(core, slots.VERTICES, 3)
    for v in range(len(heads)):
        near = nearby(grid, along[v], across[v])
        elevation = column_at(field, near, ELEVATION)
        under = elevation - z[v]
        if under > 0:
            heads[v] = head_at(field, near, under * per_level / max(1 + elevation * per_depth, 0.1)) - z[v]
            if deck[v]:
                alert(core, slots.DECK_IMMERSED)
        else:
            heads[v] = under * max(1 - column_at(field, near, SLOPE), 0.1)
    for v in range(len(heads)):
        if at_rest[v] <= 0:
            linear[v] += head_at(field, nearby(grid, still_along[v], still_across[v]), -at_rest[v] * per_level)


@inner
def _whole(a: float, b: float, c: float) -> Vector:
    total = a + b + c
    return (total + a) * (1 / 12), (total + b) * (1 / 12), (total + c) * (1 / 12)


@inner
def _tip(a: float, b: float, c: float) -> Vector:
    """Of the part where the head has the sign of `a`, which is not that of the other two."""
    to_b, to_c = a / (a - b), a / (a - c)
    size = a * to_b * to_c / 12
    return size * (4 - to_b - to_c), size * to_b, size * to_c


@inner
def _wetted(a: float, b: float, c: float) -> Vector:
    """The mean over a triangle of each corner's shape function times the head, where that is positive."""
    wet = (a > 0) + (b > 0) + (c > 0)
    if wet == 3:
        return _whole(a, b, c)
    if wet == 0:
        return 0.0, 0.0, 0.0
    if (b > 0) == (c > 0):
        tip = _tip(a, b, c)
    elif (a > 0) == (c > 0):
        second, third, first = _tip(b, c, a)
        tip = first, second, third
    else:
        third, first, second = _tip(c, a, b)
        tip = first, second, third
    return tip if wet == 1 else plus(_whole(a, b, c), -1.0, tip)


@inner
def _press(core: Core, forces: Array) -> None:
    """Set the `forces` on the vertices, over rho g and as FIELDS has them."""
    heads, linear = row(core, slots.MOVED, HEAD), row(core, slots.MOVED, LINEAR_HEAD)
    x, y, z = forces[: len(heads)], forces[len(heads) :], forces[2 * len(heads) :]
    clear(forces)
    for i in range(core[1][slots.TRIANGLES, 1]):
        triangle, kept = row(core, slots.TRIANGLES, i), row(core, slots.CORNER_HEADS, i)
        a, b, c = np.uint32(triangle[0]), np.uint32(triangle[1]), np.uint32(triangle[2])
        shares, area = _wetted(heads[a], heads[b], heads[c]), three(triangle, 3)
        if triangle[6]:
            shares = plus(shares, -1.0, _whole(linear[a], linear[b], linear[c]))
        kept[0], kept[1], kept[2] = shares
        if shares[0] != 0:
            x[a], y[a], z[a] = plus((x[a], y[a], z[a]), -shares[0], area)
            x[b], y[b], z[b] = plus((x[b], y[b], z[b]), -shares[1], area)
            x[c], y[c], z[c] = plus((x[c], y[c], z[c]), -shares[2], area)


@inner
def add_pressure(core: Core, loads: Array) -> None:
    """On as many rows as `loads` has, for MOTION and MEAN_PHASORS."""
    constants, headings = vector(core, slots.CONSTANTS), row(core, slots.WAVES, 1)
    yaw = vector(core, slots.FRAME)[2] if turning(core) else 0.0
    long_crests = core[1][slots.FIELD, 1] == constants[slots.NODES]
    axis = headings[0] if long_crests and len(headings) else yaw
    _move(core, axis - yaw)
    grid = _nodes(core, ALONG, ALONG_AT_REST) + ((0, 1) if long_crests else _nodes(core, ACROSS, ACROSS_AT_REST))
    fill_field(core, axis, grid)
    _heads(core, grid)

    forces = vector(core, slots.MOVED)[: core[1][slots.FIELDS, 2]]
    _press(core, forces)
    gravity, (_, roll, pitch) = constants[slots.GRAVITY], three(row(core, slots.MOTION, 0), 2)
    turn, force, moment = rotation(roll, pitch, 0.0), three(loads, 0), three(loads, 3)
    for r in range(len(loads)):
        loads[r] += constants[slots.DENSITY] * gravity * dot(forces, row(core, slots.FIELDS, r))
    for i, tilt in enumerate(plus((-pitch, roll, 1.0), -1.0, turn[2])):
        add_scaled(loads, gravity * tilt, row(core, slots.WEIGHTS, i)[: len(loads)])
    if not turning(core):
        if len(headings) and abs(row(core, slots.MOTION, 0)[5]) > math.radians(15):
            alert(core, slots.YAWED)
        # The linear equation has its forces along earth axes, and its moments on the Euler angles.
        force = plus(plus(three(loads, 0), -1.0, force), 1.0, water_load(core, 0))
        moment = plus(plus(three(loads, 3), -1.0, moment), 1.0, water_load(core, 3))
        on_earth = to_earth(turn, moment)
        add_as_inertia(core, 0, plus(to_earth(turn, force), -1.0, force), loads)
        add_as_inertia(core, 3, (0.0, on_earth[1] - moment[1], on_earth[2] - moment[2]), loads)
