"""The exact step of the linear system under a force that is a cubic in time.

Each fast state obeys z' = lambda z + gain . force. The few slow states, such as an unmoored body's
surge, have no such diagonal form; they are stepped by a power series of their small matrix.
"""

import cmath

from . import slots
from .memory import Core, add_scaled, clear, compiled, copy, dot, row, vector


@compiled("UniTuple(c16, 4)(c16)")
def moments(x: complex) -> tuple[complex, complex, complex, complex]:
    """The integrals of exp(x (1 - s)) s^k over s from 0 to 1, for k from 0 to 3."""
    if abs(x) > 1:
        m0 = (cmath.exp(x) - 1) / x
        m1 = (m0 - 1) / x
        m2 = (2 * m1 - 1) / x
        return m0, m1, m2, (3 * m2 - 1) / x
    m3 = 0j
    for k in range(20, 3, -1):
        m3 = (1 + x * m3) / k
    m2 = (1 + x * m3) / 3
    m1 = (1 + x * m2) / 2
    return 1 + x * m1, m1, m2, m3


@compiled("void(core, f8)")
def prepare(core: Core, h: float) -> None:
    modes, slow = core[1][slots.FAST_GAINS, 1], core[1][slots.SLOW_STEP, 1]
    clear(vector(core, slots.SLOW_STEP))
    for index in range(4 * modes):
        clear(row(core, slots.FORCING, index)[:slow])
    term = 1.0
    for power in range(core[1][slots.SLOW_POWERS, 1]):
        add_scaled(vector(core, slots.SLOW_STEP), term, row(core, slots.SLOW_POWERS, power))
        term *= h / (power + 1)
        moment, gains = term, row(core, slots.SLOW_GAINS, power)
        for k in range(4):
            for mode in range(modes):
                add_scaled(row(core, slots.FORCING, k * modes + mode), moment, gains[mode * slow : (mode + 1) * slow])
            moment *= (k + 1) / (power + k + 2)

    eigenvalues, step, weights = (
        vector(core, slots.EIGENVALUES),
        vector(core, slots.FAST_STEP),
        vector(core, slots.SCRATCH),
    )
    fast = len(eigenvalues)
    for i in range(0, fast, 2):
        x = complex(eigenvalues[i], eigenvalues[i + 1]) * h
        growth, integrals = cmath.exp(x), moments(x)
        step[i], step[i + 1] = growth.real, growth.imag
        for k in range(4):
            weights[k * fast + i], weights[k * fast + i + 1] = h * integrals[k].real, h * integrals[k].imag
    for mode in range(modes):
        gains, span = row(core, slots.FAST_GAINS, mode), row(core, slots.FAST_SPANS, mode)
        for k in range(4):
            forcing, weight = row(core, slots.FORCING, k * modes + mode)[slow:], weights[k * fast :]
            for i in range(int(span[0]), int(span[1]), 2):
                forcing[i] = weight[i] * gains[i] - weight[i + 1] * gains[i + 1]
                forcing[i + 1] = weight[i] * gains[i + 1] + weight[i + 1] * gains[i]


@compiled("void(core)")
def propagate(core: Core) -> None:
    """Take the prepared step under the force in POLYNOMIAL."""
    modes, slow = core[1][slots.FAST_GAINS, 1], core[1][slots.SLOW_STEP, 1]
    states, step = vector(core, slots.SIGNALS), vector(core, slots.FAST_STEP)
    before, fast = vector(core, slots.SCRATCH), states[slow:]
    copy(before, states[:slow])
    for i in range(slow):
        states[i] = dot(row(core, slots.SLOW_STEP, i), before)
    for pair in range(len(step) // 2):
        re, im, a, b = fast[2 * pair], fast[2 * pair + 1], step[2 * pair], step[2 * pair + 1]
        fast[2 * pair], fast[2 * pair + 1] = a * re - b * im, a * im + b * re
    force = vector(core, slots.POLYNOMIAL)
    for mode in range(modes):
        c0, c1, c2, c3 = force[mode], force[modes + mode], force[2 * modes + mode], force[3 * modes + mode]
        span = row(core, slots.FAST_SPANS, mode)
        for first, last in ((0, slow), (slow + int(span[0]), slow + int(span[1]))):
            target = states[first:last]
            g0, g1 = row(core, slots.FORCING, mode)[first:], row(core, slots.FORCING, modes + mode)[first:]
            g2 = row(core, slots.FORCING, 2 * modes + mode)[first:]
            g3 = row(core, slots.FORCING, 3 * modes + mode)[first:]
            for i in range(len(target)):
                target[i] += c0 * g0[i] + c1 * g1[i] + c2 * g2[i] + c3 * g3[i]
