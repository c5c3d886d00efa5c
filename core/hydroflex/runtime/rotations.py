"""Large rotations, beside the exact linear step.

The linear system's velocities are taken to be in body axes, and its positions to be the earth position and the Euler
angles. After each substep the positions are set to where those velocities truly lead. What else the rigid-body
equations have is a load. Products of elastic deflection and rotation are left out.
"""

import math

from . import slots
from .frame import three_waves
from .interpolation import Array
from .memory import Core, add_scaled, dot, inner, row, turning, vector
from .pose import Vector, angles_of, body_moment, cross, plus, put, rotation, spun, three, to_body, to_earth


@inner
def add_as_inertia(core: Core, first: int, load: Vector, loads: Array) -> None:
    for i in range(3):
        add_scaled(loads, load[i], row(core, slots.AS_INERTIA, first + i)[: len(loads)])


@inner
def water_load(core: Core, first: int) -> Vector:
    """The whole linear load of water and weight on three rigid modes. The radiation is that of the linear motions.

    Turning the waves' load without the radiation, which nearly cancels it in long waves, would make a false drift.
    """
    load, position = three_waves(core, 3 + first), row(core, slots.MOTION, 0)
    for mode in range(len(position)):
        load = plus(load, -position[mode], three(row(core, slots.RESTORING, mode), first))
    if turning(core):
        for i, mode in enumerate((0, 1, 5)):
            load = plus(load, vector(core, slots.FRAME)[i], three(row(core, slots.RESTORING, mode), first))
    return load


@inner
def _add_turned(core: Core, yaw: float, force: Vector, moment: Vector, loads: Array) -> None:
    """What a generalized load gains in body axes. Its force is in axes from which the body has turned by `yaw`."""
    _, roll, pitch = three(row(core, slots.MOTION, 0), 2)
    add_as_inertia(core, 0, plus(to_body(rotation(roll, pitch, yaw), force), -1.0, force), loads)
    add_as_inertia(core, 3, plus(body_moment(roll, pitch, moment), -1.0, moment), loads)


@inner
def _add_carried_water(core: Core, loads: Array) -> None:
    """The added mass keeps its momentum through the current as the body slowly turns."""
    velocity, values = row(core, slots.MOTION, 1), vector(core, slots.VALUES)
    ahead, aside, rate = plus((velocity[0], velocity[1], velocity[5]), -1.0, three_waves(core, 9))
    speed, toward = values[slots.CURRENT_SPEED], math.radians(values[slots.CURRENT_HEADING])
    toward -= vector(core, slots.FRAME)[2]
    for i, size in enumerate((ahead, aside, rate, speed * math.cos(toward), speed * math.sin(toward))):
        add_scaled(loads, rate * size, row(core, slots.CARRIED, i)[: len(loads)])


@inner
def add_rotations(core: Core, loads: Array) -> None:
    """On as many rows as `loads` has, for MOTION, MEAN_PHASORS and the last row of INPUT_LINE."""
    position, velocity, inputs = row(core, slots.MOTION, 0), row(core, slots.MOTION, 1), row(core, slots.INPUT_LINE, 2)
    spin, turn = three(velocity, 3), rotation(position[3], position[4], position[5])
    swerve, at_points = cross(spin, three(velocity, 0)), core[1][slots.POINT_LOADS, 1]
    for i in range(12):
        size = swerve[i] if i < 3 else spin[i // 3 - 1] * spin[i % 3]
        add_scaled(loads, size, row(core, slots.GYROSCOPIC, i)[: len(loads)])
    _add_carried_water(core, loads)
    for first in range(0, at_points, 3):
        for i, size in enumerate(plus(to_body(turn, three(inputs, first)), -1.0, three(inputs, first))):
            add_scaled(loads, size, row(core, slots.POINT_LOADS, first + i)[: len(loads)])

    force, moment = three(inputs, at_points), three(inputs, at_points + 3)
    for mode in range(6):
        force = plus(force, -position[mode], three(row(core, slots.MOORING, mode), 0))
        moment = plus(moment, -position[mode], three(row(core, slots.MOORING, mode), 3))
    _add_turned(core, position[5], force, moment, loads)
    if not core[1][slots.TRIANGLES, 1]:
        _add_turned(core, 0.0, water_load(core, 0), water_load(core, 3), loads)
    # The water restores no slow offset or yaw, whatever an imported stiffness says.
    for i, mode in enumerate((0, 1, 5)):
        add_scaled(loads, vector(core, slots.FRAME)[i], row(core, slots.RESTORING, mode)[: len(loads)])


@inner
def _missed(core: Core, linear: Array, result: Array) -> None:
    """The true pose less `linear`, which is LAST_POSE plus the integral of the velocities in body axes."""
    last = vector(core, slots.LAST_POSE)
    shift, angle = plus(three(linear, 0), -1.0, three(last, 0)), plus(three(linear, 3), -1.0, three(last, 3))
    half = plus((0.0, 0.0, 0.0), 0.5, angle)
    middle = spun(rotation(last[3], last[4], last[5]), half)
    guess = last[3], last[4] + angle[1] * math.cos(last[3]) - angle[2] * math.sin(last[3]), last[5]
    put(result, 0, plus(to_earth(middle, shift), -1.0, shift))
    put(result, 3, plus(angles_of(spun(middle, half), guess), -1.0, three(linear, 3)))
    for mode in range(6):
        result[mode] *= vector(core, slots.FREE)[mode]


@inner
def mid_pose(core: Core, h: float, loads: Array) -> None:
    """Make MOTION and the inputs those of the middle of the substep. The stiffness has acted on the linear pose."""
    position, missed = row(core, slots.MOTION, 0), vector(core, slots.SCRATCH)
    _missed(core, position, missed)
    for mode in range(6):
        position[mode] += missed[mode]
        add_scaled(loads, -missed[mode], row(core, slots.RESTORING, mode)[: len(loads)])
        add_scaled(loads, -missed[mode], row(core, slots.MOORING, mode))
    start, rate, now = row(core, slots.INPUT_LINE, 0), row(core, slots.INPUT_LINE, 1), row(core, slots.INPUT_LINE, 2)
    for i in range(len(now)):
        now[i], start[i] = start[i] + h / 2 * rate[i], start[i] + h * rate[i]


@inner
def end_pose(core: Core) -> None:
    states = vector(core, slots.SIGNALS)[: core[1][slots.DISPLACE, 2]]
    linear, missed = row(core, slots.MOTION, 0), vector(core, slots.SCRATCH)
    for mode in range(6):
        linear[mode] = dot(states, row(core, slots.MOTION_MATRIX, mode))
    _missed(core, linear, missed)
    for mode in range(6):
        add_scaled(states, missed[mode], row(core, slots.DISPLACE, mode))
