"""Radiation memory by direct convolution, on a fixed grid of knots that the master's steps do not move."""

from . import slots
from .memory import Core, compiled, dot, row, vector


@compiled("f8(core, i8, i8)")
def convolve(core: Core, load_row: int, knot: int) -> float:
    """The load that velocities before `knot` cause at it. `knot` is the last one passed, or the next."""
    peaks = row(core, slots.KERNEL_PEAKS, load_row)
    total = 0.0
    for mode in range(len(peaks)):
        if peaks[mode] > 0:
            kernel, history = (
                row(core, slots.KERNEL, load_row * len(peaks) + mode),
                row(core, slots.HISTORY, mode),
            )
            oldest = (knot + 1) % len(history)
            split = min(len(history) - oldest, len(kernel))
            total += dot(kernel[:split], history[oldest:]) + dot(kernel[split:], history)
    return total


@compiled("f8(core)")
def knots_elapsed(core: Core) -> float:
    """How far the clock is from the last knot to the next, from 0 to 1."""
    clock, spacing = vector(core, slots.CLOCK), vector(core, slots.SETTINGS)[slots.KNOT_SPACING]
    return (clock[slots.TIME] - clock[slots.START]) / spacing - clock[slots.KNOT]


@compiled("f8(core, i8)")
def memory_load(core: Core, load_row: int) -> float:
    knot, share = int(vector(core, slots.CLOCK)[slots.KNOT]), knots_elapsed(core)
    last = convolve(core, load_row, knot)
    return last if abs(share) < 1e-9 else last + share * (convolve(core, load_row, knot + 1) - last)


@compiled("void(core)")
def pass_knot(core: Core) -> None:
    clock, signals = vector(core, slots.CLOCK), vector(core, slots.SIGNALS)
    last, following = row(core, slots.MEMORY_FORCE, 0), row(core, slots.MEMORY_FORCE, 1)
    clock[slots.KNOT] += 1
    knot, modes = int(clock[slots.KNOT]), len(last)
    for mode in range(modes):
        history = row(core, slots.HISTORY, mode)
        history[knot % len(history)] = dot(row(core, slots.MOTION_MATRIX, modes + mode), signals)
    for mode in range(modes):
        last[mode], following[mode] = following[mode], convolve(core, mode, knot + 1)
