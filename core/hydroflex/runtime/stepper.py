"""Advance the model to a given time, in substeps short enough for the waves."""

import math

import numba

from . import slots
from .alerts import untold
from .convolution import knots_elapsed, pass_knot
from .interpolation import Array
from .memory import Core, add_scaled, clear, compiled, copy, dot, large, row, turning, vector
from .nonlinear import correct_step, note_instant
from .propagator import prepare, propagate
from .waves import set_phasors, turn_phasors, update_wave_force

OK, WRONG_TIME, BAD_STEP, DIVERGED, CAPSIZED, ALERTED = range(6)
MOST_SUBSTEPS = 1e9


@numba.njit(inline="always")
def inputs_of(core: Core) -> Array:
    values = vector(core, slots.VALUES)
    return values[len(values) - core[1][slots.INPUT_FORCES, 1] :]


@compiled("f8(core)")
def round_off(core: Core) -> float:
    clock = vector(core, slots.CLOCK)
    return 1e-15 * (abs(clock[slots.TIME]) + abs(clock[slots.START]))


@compiled("void(core, f8)")
def substep(core: Core, end: float) -> None:
    clock, settings = vector(core, slots.CLOCK), vector(core, slots.SETTINGS)
    h = end - clock[slots.TIME]
    # Steps that differ by the clock's round-off are one step, prepared once.
    if abs(h - clock[slots.SUBSTEP]) > round_off(core) + 1e-14 * h:
        clock[slots.SUBSTEP] = h
    h = clock[slots.SUBSTEP]
    if h != settings[slots.PREPARED_SUBSTEP]:
        settings[slots.PREPARED_SUBSTEP] = h
        prepare(core, h)
        set_phasors(core, slots.ROTATION, h)

    c0, c1 = row(core, slots.POLYNOMIAL, 0), row(core, slots.POLYNOMIAL, 1)
    c2, c3 = row(core, slots.POLYNOMIAL, 2), row(core, slots.POLYNOMIAL, 3)
    wave, wave_rate = row(core, slots.WAVE_FORCE, 0), row(core, slots.WAVE_FORCE, 1)
    applied, applied_rate = row(core, slots.INPUT_FORCE, 0), row(core, slots.INPUT_FORCE, 1)
    last, following = row(core, slots.MEMORY_FORCE, 0), row(core, slots.MEMORY_FORCE, 1)
    elapsed, share = knots_elapsed(core), h / settings[slots.KNOT_SPACING]
    held, nonlinear = vector(core, slots.HELD_LOAD), len(vector(core, slots.KINDS)) > 0
    if nonlinear:
        note_instant(core)
    copy(c0, wave)
    copy(c1, wave_rate)
    clock[slots.TIME] = end
    if turning(core):
        large(core, slots.FOLLOW, h)
    else:
        turn_phasors(core)
    update_wave_force(core)
    for mode in range(len(c0)):
        # Hermite's cubic for the waves; straight lines for the inputs and the convolution.
        rise, first, second = wave[mode] - c0[mode], h * c1[mode], h * wave_rate[mode]
        memory_rise = following[mode] - last[mode]
        c0[mode] += applied[mode] + held[mode] - last[mode] - elapsed * memory_rise
        c1[mode] = first + h * applied_rate[mode] - share * memory_rise
        c2[mode] = 3 * rise - 2 * first - second
        c3[mode] = first + second - 2 * rise
        applied[mode] += h * applied_rate[mode]
    propagate(core)
    if nonlinear:
        correct_step(core, h)


@compiled("void(core, f8[::1], f8)")
def load_inputs(core: Core, others: Array, offset: float) -> None:
    """Let the inputs run on a line through `others`, which hold `offset` seconds from now. 0 holds them."""
    inputs = inputs_of(core)
    clear(vector(core, slots.INPUT_FORCE))
    for i in range(len(inputs)):
        forces = row(core, slots.INPUT_FORCES, i)
        if inputs[i] != 0:
            add_scaled(row(core, slots.INPUT_FORCE, 0), inputs[i], forces)
        if offset != 0 and others[i] != inputs[i]:
            add_scaled(row(core, slots.INPUT_FORCE, 1), (others[i] - inputs[i]) / offset, forces)
    start, rate = row(core, slots.INPUT_LINE, 0), row(core, slots.INPUT_LINE, 1)
    for i in range(len(start)):
        start[i], rate[i] = inputs[i], (others[i] - inputs[i]) / offset if offset != 0 else 0.0


@compiled("i8(core, f8)")
def advance(core: Core, end: float) -> int:
    clock, settings = vector(core, slots.CLOCK), vector(core, slots.SETTINGS)
    begin = clock[slots.TIME]
    if vector(core, slots.VALUES)[slots.CONVOLUTION]:
        while clock[slots.TIME] < end:
            knot = clock[slots.START] + (clock[slots.KNOT] + 1) * settings[slots.KNOT_SPACING]
            slack = 2 * round_off(core) + 1e-12 * settings[slots.KNOT_SPACING]
            substep(core, end if knot > end - slack else knot)
            if knot <= end + slack:
                pass_knot(core)
    else:
        count = math.ceil((end - begin) / settings[slots.LONGEST_SUBSTEP] * (1 - 1e-6))
        for left in range(count - 1, -1, -1):
            substep(core, end - (end - begin) * left / count)
    states = vector(core, slots.SIGNALS)[: core[1][slots.FORCING, 2]]
    if not math.isfinite(dot(states, states)):
        return DIVERGED
    return CAPSIZED if row(core, slots.ALERTS, slots.CAPSIZED)[0] else OK


@compiled("i8(f8[::1], i8[:, ::1], f8, f8)")
def step(data: Array, layout: Array, time: float, h: float) -> int:
    """One communication step, from the master's `time`."""
    core = (data, layout)
    clock, previous = vector(core, slots.CLOCK), vector(core, slots.PREVIOUS_INPUTS)
    if not 0 <= h <= MOST_SUBSTEPS * vector(core, slots.SETTINGS)[slots.LONGEST_SUBSTEP]:
        return BAD_STEP
    if not abs(time - clock[slots.TIME]) <= 0.01 * h + 1e-8 + 1e6 * round_off(core):
        return WRONG_TIME
    if time + h <= clock[slots.TIME]:
        return OK
    # A slope taken over a sliver of time, as masters take at events, would be magnified without bound.
    since = clock[slots.TIME] - clock[slots.PREVIOUS_TIME]
    extrapolate = vector(core, slots.VALUES)[slots.ORDER] == 1 and since > 0.1 * h
    load_inputs(core, previous, -since if extrapolate else 0.0)
    copy(previous, inputs_of(core))
    clock[slots.PREVIOUS_TIME] = clock[slots.TIME]
    status = advance(core, time + h)
    return ALERTED if status == OK and untold(core) else status
