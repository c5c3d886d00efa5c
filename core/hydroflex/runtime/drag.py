"""Drag on strips, from the flow relative to them."""

import math

from . import slots
from .interpolation import Array
from .memory import Core, add_scaled, compiled, dot, row, vector


@compiled("f8(core, i8, f8[::1], f8[::1])")
def relative_flow(core: Core, direction: int, velocity: Array, phasors: Array) -> float:
    water = vector(core, slots.DRAG_CURRENT)[direction] + dot(row(core, slots.DRAG_WAVES, direction), phasors)
    return water - dot(row(core, slots.DRAG_MOTION, direction), velocity)


@compiled("void(core, f8[::1], f8[::1], f8[::1])")
def add_drag(core: Core, velocity: Array, phasors: Array, loads: Array) -> None:
    """On as many rows as `loads` has. `phasors` include the ramp."""
    for first in range(0, core[1][slots.DRAG_MOTION, 1], 2):
        one, other = relative_flow(core, first, velocity, phasors), relative_flow(core, first + 1, velocity, phasors)
        speed = math.sqrt(one * one + other * other)
        add_scaled(loads, speed * one, row(core, slots.DRAG_LOADS, first)[: len(loads)])
        add_scaled(loads, speed * other, row(core, slots.DRAG_LOADS, first + 1)[: len(loads)])
