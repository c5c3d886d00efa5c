"""The outputs that are not linear in large rotations. They are the last signals.

In order: six velocities and six accelerations of the rigid modes, the elevation, and fifteen for each point.
"""

import math

from . import slots
from .interpolation import Array
from .memory import Core, dot, inner, row, vector
from .pose import Vector, cross, euler_rates, plus, put, rotation, three, to_earth
from .waves import ramp

RIGID, PER_POINT = 13, 15


@inner
def _elastic(core: Core, first: int, modes: Array) -> Vector:
    """Three of the motions of a point, from the elastic `modes`."""
    x, y = row(core, slots.POINT_LOADS, first), row(core, slots.POINT_LOADS, first + 1)
    z = row(core, slots.POINT_LOADS, first + 2)
    return dot(modes[6:], x[6:]), dot(modes[6:], y[6:]), dot(modes[6:], z[6:])


@inner
def _elevation(core: Core) -> float:
    """At the earth's origin, which the phasors have left."""
    omega, time, total = vector(core, slots.OMEGA), vector(core, slots.CLOCK)[slots.TIME], 0.0
    real, imaginary = row(core, slots.WAVES, 2), row(core, slots.WAVES, 3)
    for i in range(len(omega)):
        total += real[i] * math.cos(omega[i] * time) - imaginary[i] * math.sin(omega[i] * time)
    return ramp(core)[0] * total


@inner
def turn_outputs(core: Core) -> None:
    """The accelerations are right only if the signals before these are complete."""
    signals, modes, work = vector(core, slots.SIGNALS), core[1][slots.MOTION, 2], vector(core, slots.SCRATCH)
    for i in range(3 * modes):
        work[i] = dot(row(core, slots.MOTION_MATRIX, i), signals)
    position, velocity, acceleration = work[:modes], work[modes : 2 * modes], work[2 * modes : 3 * modes]
    result = signals[len(signals) - RIGID - PER_POINT * core[1][slots.POINTS, 1] :]
    (roll, pitch, yaw), spin, spin_rate = three(position, 3), three(velocity, 3), three(acceleration, 3)
    turn, rates = rotation(roll, pitch, yaw), euler_rates(roll, pitch, spin)
    put(result, 0, to_earth(turn, three(velocity, 0)))
    put(result, 3, rates)
    put(result, 6, to_earth(turn, plus(three(acceleration, 0), 1.0, cross(spin, three(velocity, 0)))))
    # The axes of the Euler angles turn too.
    tilted = math.cos(pitch), math.sin(pitch) * math.sin(roll), math.sin(pitch) * math.cos(roll)
    own = plus(plus(spin_rate, rates[1] * rates[2], tilted), rates[0], (0.0, -spin[2], spin[1]))
    put(result, 9, euler_rates(roll, pitch, own))
    for i in range(12):
        result[i] *= vector(core, slots.FREE)[i % 6]
    result[12] = _elevation(core)

    for p in range(core[1][slots.POINTS, 1]):
        arm = plus(three(row(core, slots.POINTS, p), 0), 1.0, _elastic(core, 6 * p, position))
        bending, point = _elastic(core, 6 * p, velocity), result[RIGID + PER_POINT * p :]
        around = plus(cross(spin, arm), 1.0, bending)
        inward = plus(cross(spin, plus(around, 1.0, bending)), 1.0, cross(spin_rate, arm))
        put(point, 0, plus(three(position, 0), 1.0, to_earth(turn, arm)))
        put(point, 3, plus(three(result, 0), 1.0, to_earth(turn, around)))
        inward = plus(inward, 1.0, _elastic(core, 6 * p, acceleration))
        put(point, 6, plus(three(result, 6), 1.0, to_earth(turn, inward)))
        put(point, 9, plus(three(position, 3), 1.0, _elastic(core, 6 * p + 3, position)))
        put(point, 12, to_earth(turn, plus(spin, 1.0, _elastic(core, 6 * p + 3, velocity))))
