"""Loads that are not linear, in the step and in the outputs.

Over a substep such a load is held at its value for the mean position and the mean velocity. Its work is then the load
times the distance moved, so drag takes energy out of every mode, however fast. A load from sampled velocities would
feed the modes that are too fast for the step.
"""

from . import slots
from .drag import add_drag
from .interpolation import Array
from .memory import Core, add_scaled, clear, compiled, copy, dot, large, row, turning, vector
from .second_order import add_second_order
from .waves import ramp


@compiled("void(core, i8, f8[::1])")
def read_modes(core: Core, first: int, result: Array) -> None:
    """Positions or velocities, which depend on the states alone."""
    states = vector(core, slots.SIGNALS)[: core[1][slots.FORCING, 2]]
    for mode in range(len(result)):
        result[mode] = dot(states, row(core, slots.MOTION_MATRIX, first + mode))


@compiled("void(core, i8, i8)")
def add_kind(core: Core, kind: int, rows: int) -> None:
    """Add one kind of load, for MOTION and MEAN_PHASORS, to the first `rows` of ROW_LOADS."""
    loads = vector(core, slots.ROW_LOADS)[:rows]
    if kind == slots.DRAG:
        add_drag(core, row(core, slots.MOTION, 1), vector(core, slots.MEAN_PHASORS), loads)
    elif kind == slots.SECOND_ORDER:
        add_second_order(core, vector(core, slots.MEAN_PHASORS), loads)
    else:
        large(core, kind, rows)


@compiled("void(core)")
def note_instant(core: Core) -> None:
    """Keep the present positions and waves."""
    if turning(core):
        large(core, slots.FACE, 0)
    read_modes(core, 0, row(core, slots.MOTION, 0))
    clear(vector(core, slots.MEAN_PHASORS))
    add_scaled(vector(core, slots.MEAN_PHASORS), ramp(core)[0], vector(core, slots.PHASORS))


@compiled("void(core, f8)")
def correct_step(core: Core, h: float) -> None:
    """The substep since `note_instant` was taken under the last one's load. Put this one's in its place."""
    position, velocity = row(core, slots.MOTION, 0), row(core, slots.MOTION, 1)
    read_modes(core, 0, velocity)
    for mode in range(len(position)):
        position[mode], velocity[mode] = (velocity[mode] + position[mode]) / 2, (velocity[mode] - position[mode]) / h
    mean, now, level = vector(core, slots.MEAN_PHASORS), vector(core, slots.PHASORS), ramp(core)[0]
    for i in range(len(mean)):
        mean[i] = (mean[i] + level * now[i]) / 2
    held, load = vector(core, slots.HELD_LOAD), vector(core, slots.ROW_LOADS)[: len(position)]
    clear(load)
    if turning(core):
        large(core, slots.MID_POSE, h)
    for kind in vector(core, slots.KINDS):
        add_kind(core, int(kind), len(load))
    for mode in range(len(load)):
        add_scaled(vector(core, slots.SIGNALS), load[mode] - held[mode], row(core, slots.FORCING, mode))
    copy(held, load)
    if turning(core):
        large(core, slots.END_POSE, h)


@compiled("void(core, f8[::1], f8[::1], f8[::1])")
def present_loads(core: Core, inputs: Array, force: Array, sections: Array) -> None:
    """Add the loads of this instant to the modal `force`, and set `sections` (kind, section row)."""
    loads, kinds = vector(core, slots.ROW_LOADS), vector(core, slots.KINDS)
    note_instant(core)
    read_modes(core, len(force), row(core, slots.MOTION, 1))
    if turning(core):
        copy(row(core, slots.INPUT_LINE, 2), inputs)
    for i in range(len(kinds)):
        clear(loads)
        add_kind(core, int(kinds[i]), len(loads))
        add_scaled(force, 1.0, loads[: len(force)])
        copy(sections[i * (len(loads) - len(force)) :], loads[len(force) :])
    if turning(core):
        large(core, slots.TURN_OUTPUTS, 0)
