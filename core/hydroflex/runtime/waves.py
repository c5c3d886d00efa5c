"""The waves in time: phasors that turn by recurrence, and the ramp."""

import math

from . import slots
from .memory import Core, compiled, dot, row, vector

SYNC_EVERY = 1024  # substeps; round-off in the recurrence grows in between


@compiled("UniTuple(f8, 2)(core)")
def ramp(core: Core) -> tuple[float, float]:
    """The ramp and its rate. Three derivatives vanish at both ends, so that it rings no mode."""
    clock, duration = vector(core, slots.CLOCK), vector(core, slots.VALUES)[slots.RAMP]
    elapsed = clock[slots.TIME] - clock[slots.START]
    if elapsed >= duration:
        return 1.0, 0.0
    s = elapsed / duration
    return s**4 * (35 - 84 * s + 70 * s**2 - 20 * s**3), 140 * (s * (1 - s)) ** 3 / duration


@compiled("void(core, i8, f8)")
def set_phasors(core: Core, slot: int, time: float) -> None:
    omega, phasors = vector(core, slots.OMEGA), vector(core, slot)
    for i in range(len(omega)):
        phasors[i] = math.cos(omega[i] * time)
        phasors[len(omega) + i] = math.sin(omega[i] * time)


@compiled("void(core)")
def turn_phasors(core: Core) -> None:
    """Bring the phasors to the clock, which has just gone one substep on."""
    clock = vector(core, slots.CLOCK)
    clock[slots.SUBSTEPS_SINCE_SYNC] += 1
    if clock[slots.SUBSTEPS_SINCE_SYNC] >= SYNC_EVERY:
        clock[slots.SUBSTEPS_SINCE_SYNC] = 0
        set_phasors(core, slots.PHASORS, clock[slots.TIME])
        return
    cos, sin = row(core, slots.PHASORS, 0), row(core, slots.PHASORS, 1)
    turn_cos, turn_sin = row(core, slots.ROTATION, 0), row(core, slots.ROTATION, 1)
    for i in range(len(cos)):
        cos[i], sin[i] = (
            cos[i] * turn_cos[i] - sin[i] * turn_sin[i],
            sin[i] * turn_cos[i] + cos[i] * turn_sin[i],
        )


@compiled("void(core)")
def update_wave_force(core: Core) -> None:
    omega, phasors, rates = (
        vector(core, slots.OMEGA),
        vector(core, slots.PHASORS),
        vector(core, slots.SCRATCH),
    )
    cos, sin, sin_rates = phasors[: len(omega)], phasors[len(omega) :], rates[len(omega) :]
    for i in range(len(omega)):
        rates[i] = -omega[i] * sin[i]
        sin_rates[i] = omega[i] * cos[i]
    level, growth = ramp(core)
    force, rate = row(core, slots.WAVE_FORCE, 0), row(core, slots.WAVE_FORCE, 1)
    for mode in range(len(force)):
        loads = row(core, slots.WAVE_LOADS, mode)
        steady = dot(loads, phasors)
        force[mode] = level * steady
        rate[mode] = level * dot(loads, rates) + growth * steady
