"""The master's forces, as straight lines in time."""

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import LANES, compiled, lanes, set_lanes
from hydroflex.compiler.records import Matrix, Record, Vector, parameter, state, work


class Inputs(Record):
    forces: Matrix  # (input, mode)
    padded: Matrix  # the same, in whole lanes
    extrapolated: bool = parameter("coupling.order")
    previous: Vector = state()  # as they were at the start of the last step
    values: Vector = work()  # as the master set them
    line: Matrix = work()  # (2, input): at the start of the substep, and the rate
    force: Matrix = work()  # (2, mode): the same


@compiled
def draw_line(inputs: Inputs, others: Array, offset: float) -> None:
    """Let the inputs run on a line through `others`, which hold `offset` seconds from now. 0 holds them."""
    values, line, force = inputs.values, inputs.line, inputs.force
    speed = 1 / offset if offset else 0.0
    for i in range(len(values)):
        line[0, i], line[1, i] = values[i], (others[i] - values[i]) * speed
    for first in range(0, force.shape[1], LANES):
        now = rate = 0.0 * lanes(inputs.padded[0], first)
        for i in range(len(values)):
            if values[i] or others[i]:
                now = now + line[0, i] * lanes(inputs.padded[i], first)
                rate = rate + line[1, i] * lanes(inputs.padded[i], first)
        set_lanes(force[0], first, now)
        set_lanes(force[1], first, rate)
