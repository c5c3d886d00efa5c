"""Where the points are, and what forces on them do to each row."""

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled
from hydroflex.compiler.records import Cube, Matrix, Record
from hydroflex.loads.rigid_body.pose import Triple, cross, plus, three, times, turned
from hydroflex.runtime.vectors import add_row, dot

_TIME_STEP = 1e-4  # s, over which a velocity is taken


class Mount(Record):
    """The body's rigid modes are the first six. Its angles are taken as a rotation vector."""

    arms: Matrix  # (point, 3), at rest
    rows: Cube  # (point, 6, row): of unit loads in body axes
    spread: Matrix  # (6, row): of a generalized force on each rigid mode


@compiled
def along(mount: Mount, point: int, first: int, modes: Array) -> Triple:
    """Three of a point's six linear motions, from the `first`."""
    rows = mount.rows[point]
    return dot(modes, rows[first]), dot(modes, rows[first + 1]), dot(modes, rows[first + 2])


@compiled
def place(mount: Mount, point: int, position: Array, velocity: Array) -> tuple[Triple, Triple]:
    """In earth axes, with its velocity."""
    rows, arm, rate = mount.rows[point], three(mount.arms[point], 0), (0.0, 0.0, 0.0)
    for mode in range(6, len(position)):
        shape = rows[0, mode], rows[1, mode], rows[2, mode]
        arm, rate = plus(arm, position[mode], shape), plus(rate, velocity[mode], shape)
    now = turned(three(position, 3), arm)
    later = turned(plus(three(position, 3), _TIME_STEP, three(velocity, 3)), plus(arm, _TIME_STEP, rate))
    return plus(now, 1.0, three(position, 0)), plus(three(velocity, 0), 1 / _TIME_STEP, plus(later, -1.0, now))


@compiled
def apply(mount: Mount, point: int, position: Array, force: Triple, moment: Triple, loads: Array) -> None:
    """`force` and `moment` are in earth axes, as the rigid modes' equations are. All other rows are in body axes."""
    angles, rows = three(position, 3), mount.rows[point]
    own_force, own_moment = turned(times(-1.0, angles), force), turned(times(-1.0, angles), moment)
    about_origin = plus(own_moment, 1.0, cross(three(mount.arms[point], 0), own_force))
    in_earth = turned(angles, about_origin)
    for i in range(3):
        add_row(loads, own_force[i], rows[i])
        add_row(loads, own_moment[i], rows[3 + i])
        add_row(loads, force[i] - own_force[i], mount.spread[i])
        add_row(loads, in_earth[i] - about_origin[i], mount.spread[3 + i])
