"""Second-order wave loads, as sums of squares.

The waves are gathered onto the frequencies of the QTFs, as real and imaginary parts. Each row's load is a quadratic
form in those, kept as its large eigenvalues. So a step costs in proportion to the components, not to their square.
"""

from . import slots
from .interpolation import Array
from .memory import Core, clear, compiled, dot, row, vector


@compiled("void(core, f8[::1], f8[::1])")
def add_second_order(core: Core, phasors: Array, loads: Array) -> None:
    """On as many rows as `loads` has. `phasors` include the ramp."""
    gathered, count = vector(core, slots.GATHERED), len(phasors) // 2
    clear(gathered)
    for i in range(count):
        gather = row(core, slots.GATHER, i)
        real = gather[1] * phasors[i] - gather[2] * phasors[count + i]
        imaginary = gather[1] * phasors[count + i] + gather[2] * phasors[i]
        for k in range(2):
            gathered[2 * (int(gather[0]) + k)] += gather[3 + k] * real
            gathered[2 * (int(gather[0]) + k) + 1] += gather[3 + k] * imaginary
    terms = core[1][slots.SQUARES, 1] // len(vector(core, slots.QTF_HEADINGS))
    for choice in range(2):
        heading, weight = row(core, slots.QTF_CHOICE, choice)
        for term in range(terms if weight else 0):
            square = row(core, slots.SQUARES, int(heading) * terms + term)
            if square[0] >= len(loads):
                break
            loads[int(square[0])] += weight * square[1] * dot(gathered, square[2:]) ** 2
