"""Still water, incident waves and weight on the hull as it lies, less what the linear model has of them.

That linear part is taken from the same triangles and the same grid, so the difference is of second order in the waves
on any mesh. The waves' pressure is stretched to the true surface (Wheeler 1970), where it is zero. Loads are in body
axes, and heads are pressures over rho g.
"""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import LANES, compiled, lanes, set_lanes, warn, zeros
from hydroflex.compiler.records import Cube, IndexMatrix, Indices, Matrix, Vector, fresh, state, work
from hydroflex.loads.rigid_body.compiled import OFFSET, RigidLoad, add_as_inertia, note_tilt, response, water_load
from hydroflex.loads.rigid_body.pose import Triple, plus, put, rotation, three, to_earth
from hydroflex.loads.wetted.triangles import wetted_shares, whole_shares
from hydroflex.loads.wetted.wave_field import (
    Places,
    WaveField,
    add_heads,
    fill_field,
    level_at,
    locate,
    read_elevations,
    set_up_field,
    set_up_places,
    slope_at,
)
from hydroflex.runtime.run import Run
from hydroflex.runtime.vectors import add_row, add_scaled, copy, dot
from hydroflex.runtime.waves import set_up_table

_IMMERSED = (
    "At %g s the deck was immersed. Water on deck is taken as still, and its impact is left out, so loads from then on"
    " are uncertain."
)
_YAWED = (
    "At %g s the body had yawed by over 15 degrees, which the waves' loads do not follow. Moor it, or set"
    " nonlinear.rotations."
)


class Wetted(RigidLoad):
    """The vertices rise in height at rest. Most triangles are wholly wet or dry, as they are at rest, and their load
    is one product with the heads. Only the others are integrated one by one.
    """

    reads_phasors = True
    field: WaveField
    density: float
    vertices: Matrix  # (3, vertex), at rest
    deck: Indices  # of its vertices
    triangles: IndexMatrix
    areas: Matrix  # (triangle, 3)
    wet_at_rest: Indices  # (triangle,): 1 or 0
    bending: Matrix  # (shape, vertex): the motions of elastic modes along those axes on which they have any
    bent: IndexMatrix  # (shape, 2): the mode and the axis
    shapes: Cube  # (vertex, 3, row), in whole lanes
    whole_loads: Matrix  # (row, vertex that is wet at rest): of a unit head there, on the triangles wet at rest
    weights: Matrix  # (3, row): the load of a unit acceleration of gravity along each axis
    immersed: bool = state()
    yawed: bool = state()
    moved: Places = fresh(Places)
    still: Places = fresh(Places)
    heights: Vector = work()  # (vertex,)
    heads: Vector = work()  # above the water, the height of the surface over the vertex
    linear_heads: Vector = work()
    excess: Vector = work()
    forces: Matrix = work()  # (vertex, 3), over rho g
    total: Vector = work()  # (row,), in whole lanes

    @compiled
    def set_up(self, run: Run) -> None:
        host, count, wet = run.host, self.vertices.shape[1], self.whole_loads.shape[1]
        set_up_table(host, self.body.response, run.frame, run.waves.synthesis)
        set_up_field(self.field, run)
        set_up_places(host, self.moved, count)
        set_up_places(host, self.still, wet)
        self.heights, self.heads, self.forces = zeros(host, (count,)), zeros(host, (count,)), zeros(host, (count, 3))
        self.linear_heads, self.excess = zeros(host, (wet,)), zeros(host, (wet,))
        self.total = zeros(host, (self.shapes.shape[2],))
        for v in range(wet):
            self.still.down[v] = (
                level_at(-self.vertices[2, v] / self.field.deepest) if self.vertices[2, v] <= 0 else -1.0
            )

    @compiled
    def add(self, run: Run, loads: Array) -> None:
        field, body, position = self.field, self.body, run.instant.position
        axis = math.radians(run.sea.heading[0]) if not field.stride and len(run.sea.heading) else run.frame.yaw
        _move(self, run, axis - run.frame.yaw)
        one, other = locate(field, self.moved), locate(field, self.still)
        grid = min(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), max(one[3], other[3])
        fill_field(field, run, axis, grid)
        if _heads(self, run.sea_state.depth) and run.clock.started and not self.immersed:
            self.immersed = True
            warn(run.host, _IMMERSED, run.clock.time)

        _press(self, len(loads))
        gravity, roll, pitch = run.sea_state.gravity, position[3], position[4]
        turn, force, moment = rotation(roll, pitch, 0.0), three(loads, 0), three(loads, 3)
        add_row(loads, self.density * gravity, self.total)
        for i, tilt in enumerate(plus((-pitch, roll, 1.0), -1.0, turn[2])):
            add_row(loads, gravity * tilt, self.weights[i])
        note_tilt(body, run)
        if run.frame.moves:
            return
        if len(run.sea.omega) and abs(position[5]) > math.radians(15) and run.clock.started and not self.yawed:
            self.yawed = True
            warn(run.host, _YAWED, run.clock.time)
        # The linear equation has its forces along earth axes, and its moments on the Euler angles.
        force = plus(plus(three(loads, 0), -1.0, force), 1.0, water_load(body, run, 0))
        moment = plus(plus(three(loads, 3), -1.0, moment), 1.0, water_load(body, run, 3))
        on_earth = to_earth(turn, moment)
        add_as_inertia(body, 0, plus(to_earth(turn, force), -1.0, force), loads)
        add_as_inertia(body, 3, (0.0, on_earth[1] - moment[1], on_earth[2] - moment[2]), loads)


@compiled
def _move(load: Wetted, run: Run, axis: float) -> None:
    """Place the vertices on a grid that runs along `axis` in the slow frame, and begin their linear heads."""
    position, (surge, sway, yaw) = run.instant.position, response(load.body, run, OFFSET)
    along, across, z = load.moved.along, load.moved.across, load.heights
    for k, moved in enumerate((along, across, z)):
        copy(moved, load.vertices[k])
        for i, bent in enumerate(load.bent):
            if bent[1] == k:
                add_scaled(moved, position[bent[0]], load.bending[i])
    scale, (heave, roll, pitch) = 1 / load.field.spacing, three(position, 2)
    cos, sin, turn = math.cos(axis), math.sin(axis), rotation(roll, pitch, yaw - axis)
    origin, x, y = (surge * cos + sway * sin, sway * cos - surge * sin, heave), load.vertices[0], load.vertices[1]
    still_along, still_across, linear = load.still.along, load.still.across, load.linear_heads
    for v in range(len(linear)):
        linear[v] = pitch * x[v] - roll * y[v] - heave - z[v]
        still_along[v], still_across[v] = (x[v] * cos + y[v] * sin) * scale, (y[v] * cos - x[v] * sin) * scale
    for v in range(len(x)):
        place = plus(origin, 1.0, to_earth(turn, (along[v], across[v], z[v])))
        along[v], across[v], z[v] = place[0] * scale, place[1] * scale, place[2]


@compiled
def _heads(load: Wetted, depth: float) -> bool:
    """Whether the deck is immersed."""
    field, heads, z, levels, immersed = load.field, load.heads, load.heights, load.moved.down, False
    read_elevations(field, load.moved, heads)
    per_level, per_depth = 1 / field.deepest, 1 / depth
    for v in range(len(heads)):
        under = heads[v] - z[v]
        level = level_at(under * per_level / max(1 + heads[v] * per_depth, 0.1))
        levels[v], heads[v] = (level, -z[v]) if under > 0 else (-1.0, under)
    add_heads(field, load.moved, heads)
    add_heads(field, load.still, load.linear_heads)
    for v in load.deck:
        immersed |= levels[np.uint64(v)] >= 0
    return immersed


@compiled
def _corner_heads(load: Wetted, triangle: int) -> Triple:
    """Above the water a head goes on straight, to tell where the surface cuts an edge."""
    return (
        _head(load, load.triangles[triangle, 0]),
        _head(load, load.triangles[triangle, 1]),
        _head(load, load.triangles[triangle, 2]),
    )


@compiled
def _head(load: Wetted, v: int) -> float:
    return (
        load.heads[v] if load.moved.down[v] >= 0 else load.heads[v] * max(1 - slope_at(load.field, load.moved, v), 0.1)
    )


@compiled
def _press(load: Wetted, rows: int) -> None:
    """Set so many `rows` of `total`: the load over rho g."""
    heads, triangles, wet_at_rest, forces, total = load.heads, load.triangles, load.wet_at_rest, load.forces, load.total
    copy(load.excess, heads[: len(load.excess)])
    add_scaled(load.excess, -1.0, load.linear_heads)
    for row in range(rows):
        total[row] = dot(load.excess, load.whole_loads[row])
    low, high = len(heads), 0
    for i in range(len(triangles)):
        a, b, c = np.uint64(triangles[i, 0]), np.uint64(triangles[i, 1]), np.uint64(triangles[i, 2])
        if (
            min(heads[a], min(heads[b], heads[c])) > 0
            if wet_at_rest[i]
            else max(heads[a], max(heads[b], heads[c])) <= 0
        ):
            continue
        first, second, third = _corner_heads(load, i)
        shares = plus(wetted_shares(first, second, third), -wet_at_rest[i], whole_shares(heads[a], heads[b], heads[c]))
        for corner, share in enumerate(shares):
            v = triangles[i, corner]
            put(forces[np.uint64(v)], 0, plus(three(forces[np.uint64(v)], 0), -share, three(load.areas[i], 0)))
            low, high = min(low, v), max(high, v + 1)
    for first_row in range(0, rows, LANES):
        part = lanes(total, first_row)
        for v in range(low, high):
            (x, y, z), shapes = three(forces[np.uint64(v)], 0), load.shapes[np.uint64(v)]
            if x or y or z:
                part = part + (
                    x * lanes(shapes[0], first_row) + y * lanes(shapes[1], first_row) + z * lanes(shapes[2], first_row)
                )
        set_lanes(total, first_row, part)
    for v in range(low, high):
        put(forces[np.uint64(v)], 0, (0.0, 0.0, 0.0))


def corner_shares(load: Wetted) -> Array:
    """(triangle, 3): each corner's share of the mean head that the linear model lacks, after a call of `add`."""
    heads, wet = load.heads[load.triangles], load.wet_at_rest > 0
    shares = np.transpose(whole_shares(*heads.T)) * (heads > 0).all(axis=1, keepdims=True)
    for i in np.flatnonzero((heads > 0).sum(axis=1) % 3).tolist():
        shares[i] = wetted_shares(*map(float, _corner_heads(load, i)))
    shares[wet] -= np.transpose(whole_shares(*load.linear_heads[load.triangles[wet]].T))
    return shares
