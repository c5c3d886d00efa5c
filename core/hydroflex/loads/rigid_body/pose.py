"""Vectors, rotations and Euler angles. The body turns by yaw, then by pitch, then by roll.

A vector is a tuple, and a rotation matrix a tuple of rows, so that nothing is allocated.
"""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled

Triple = tuple[float, float, float]
Turn = tuple[Triple, Triple, Triple]


@compiled
def three(values: Array, first: int) -> Triple:
    return values[first], values[first + 1], values[first + 2]


@compiled
def put(values: Array, first: int, a: Triple) -> None:
    values[first], values[first + 1], values[first + 2] = a


@compiled
def plus(a: Triple, factor: float, b: Triple) -> Triple:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@compiled
def times(factor: float, a: Triple) -> Triple:
    return factor * a[0], factor * a[1], factor * a[2]


@compiled
def inner(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def turned(angles: Triple, a: Triple) -> Triple:
    """By the rotation vector `angles` (Rodrigues's formula)."""
    angle, once = math.sqrt(inner(angles, angles)) + 1e-300, cross(angles, a)
    return plus(plus(a, math.sin(angle) / angle, once), (math.sin(angle / 2) / angle) ** 2 * 2, cross(angles, once))


@compiled
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@compiled
def to_earth(turn: Turn, a: Triple) -> Triple:
    return inner(turn[0], a), inner(turn[1], a), inner(turn[2], a)


@compiled
def to_body(turn: Turn, a: Triple) -> Triple:
    return plus(plus(plus((0.0, 0.0, 0.0), a[0], turn[0]), a[1], turn[1]), a[2], turn[2])


@compiled
def rotation(roll: float, pitch: float, yaw: float) -> Turn:
    cr, sr, cp, sp = math.cos(roll), math.sin(roll), math.cos(pitch), math.sin(pitch)
    level, across = (cp, sp * sr, sp * cr), (0.0, cr, -sr)
    return (
        plus(plus((0.0, 0.0, 0.0), math.cos(yaw), level), -math.sin(yaw), across),
        plus(plus((0.0, 0.0, 0.0), math.sin(yaw), level), math.cos(yaw), across),
        (-sp, cp * sr, cp * cr),
    )


@compiled
def euler_rates(roll: float, pitch: float, spin: Triple) -> Triple:
    """`spin` is in body axes."""
    yaw = (spin[1] * math.sin(roll) + spin[2] * math.cos(roll)) / math.cos(pitch)
    return spin[0] + yaw * math.sin(pitch), spin[1] * math.cos(roll) - spin[2] * math.sin(roll), yaw


@compiled
def body_moment(roll: float, pitch: float, moment: Triple) -> Triple:
    """That which does the work of `moment` on the Euler angles."""
    yaw = (moment[2] + moment[0] * math.sin(pitch)) / math.cos(pitch)
    return (
        moment[0],
        moment[1] * math.cos(roll) + yaw * math.sin(roll),
        yaw * math.cos(roll) - moment[1] * math.sin(roll),
    )


@compiled
def spun(turn: Turn, angle: Triple) -> Turn:
    """After a further turn by the vector `angle`, in body axes (Rodrigues's formula)."""
    half = math.sqrt(angle[0] ** 2 + angle[1] ** 2 + angle[2] ** 2) / 2 + 1e-100
    first, second = math.sin(2 * half) / (2 * half), (math.sin(half) / half) ** 2 / 2
    x, y, z = cross(turn[0], angle), cross(turn[1], angle), cross(turn[2], angle)
    return (
        plus(plus(turn[0], first, x), second, cross(x, angle)),
        plus(plus(turn[1], first, y), second, cross(y, angle)),
        plus(plus(turn[2], first, z), second, cross(z, angle)),
    )


@compiled
def _near(angle: float, previous: float) -> float:
    return angle + 2 * math.pi * np.floor((previous - angle) / (2 * math.pi) + 0.5)


@compiled
def angles_of(turn: Turn, guess: Triple) -> Triple:
    """Of all Euler angles that give `turn`, those that carry on from `guess`."""
    side = 1.0 if math.cos(guess[1]) >= 0 else -1.0
    return (
        _near(math.atan2(side * turn[2][1], side * turn[2][2]), guess[0]),
        _near(math.atan2(-turn[2][0], side * math.sqrt(turn[2][1] ** 2 + turn[2][2] ** 2)), guess[1]),
        _near(math.atan2(side * turn[1][0], side * turn[0][0]), guess[2]),
    )
