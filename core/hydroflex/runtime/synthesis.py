"""Sums over the wave components at any time, at a cost that does not grow with their number.

A sum is a B-spline in time, with six knots to the shortest wave. Its coefficients are made a block at a time, by a
non-uniform Fourier transform (Dutt and Rokhlin 1993) with the same spline in frequency. Each of the two is exact to
1e-11 of the waves. A block depends on nothing but its place in time, so a rollback gives the same bits.
"""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import LANES, Host, compiled, lanes, set_lanes, sum_of, zeros
from hydroflex.compiler.records import Cube, Indices, Matrix, Record, Vector, fresh, work
from hydroflex.runtime.fourier import Transform, cos_sin, real_sums, set_up_transform
from hydroflex.runtime.vectors import clear
from hydroflex.sea.components import Sea

TAPS = LANES  # the spline's order
_SHORTEST, _LONGEST = 2**10, 2**15  # transforms. A third of each gives a block


def spline_polynomials() -> Array:
    """(power, tap): each tap's weight, in powers of the share of the way from one knot to the next."""
    table = np.zeros((TAPS, TAPS))
    for power, tap in np.ndindex(TAPS, TAPS):
        piece = TAPS - 1 - tap
        total = sum((-1) ** k * math.comb(TAPS, k) * (piece - k) ** (TAPS - 1 - power) for k in range(piece + 1))
        table[power, tap] = total * math.comb(TAPS - 1, power) / math.factorial(TAPS - 1)
    return table


class WaveRows(Record):
    """Quantities that are linear in the waves."""

    rows: Cube = work()  # (place, row, phasor)
    samples: Matrix = work()  # (row, knot): the spline's coefficients over one block
    firsts: Indices = work()  # (row,): the first knot of that block


class SplineTime(Record):
    """A time, as the weights of the coefficients from `knot` on."""

    knot: int = work()
    weights: Vector = work()
    rates: Vector = work()


class Synthesis(Record):
    polynomials: Matrix
    transform: Transform = fresh(Transform)
    spacing: float = work()  # s between knots
    block: int = work()  # knots
    gains: Vector = work()  # (component,): what undoes the smoothing in time
    bins: Indices = work()  # (component,): the first of those that it is spread over
    spread: Matrix = work()  # (component, tap)
    corrections: Vector = work()  # (knot of a block,): what undoes the smoothing in frequency
    terms: Matrix = work()  # (2, component)


@compiled
def weighed(values: Array, weights: Array) -> float:
    return sum_of(lanes(values, 0) * lanes(weights, 0))


@compiled
def _spline(polynomials: Array, share: float) -> tuple[Array, Array]:
    """The weights and their slopes, by Horner's rule."""
    weights = lanes(polynomials[TAPS - 1], 0)
    slopes = 0.0 * weights
    for power in range(TAPS - 2, -1, -1):
        weights, slopes = share * weights + lanes(polynomials[power], 0), share * slopes + weights
    return weights, slopes


@compiled
def _sharpening(angle: float) -> float:
    """One over the spline's Fourier transform, for a wave that turns by `angle` between knots."""
    return math.exp(-TAPS * math.log(math.sin(angle / 2) / (angle / 2))) if angle else 1.0


@compiled
def set_up_synthesis(host: Host, synthesis: Synthesis, sea: Sea) -> None:
    count, highest, length = len(sea.omega), 1e-3, _SHORTEST
    for omega in sea.omega:
        highest = max(highest, abs(omega))
    while length < min(count, _LONGEST):
        length *= 2
    set_up_transform(host, synthesis.transform, length)
    synthesis.spacing, synthesis.block = math.pi / (3 * highest), length // 3 - TAPS
    synthesis.gains, synthesis.bins = zeros(host, (count,)), zeros(host, (count,), np.int64)
    synthesis.spread, synthesis.terms = zeros(host, (count, TAPS)), zeros(host, (2, count))
    synthesis.corrections = zeros(host, (length // 3,))
    for i, omega in enumerate(sea.omega):
        place = abs(omega) * synthesis.spacing / (2 * math.pi) * length
        synthesis.gains[i], synthesis.bins[i] = _sharpening(omega * synthesis.spacing), int(place)
        set_lanes(synthesis.spread[i], 0, _spline(synthesis.polynomials, place - int(place))[0])
    for knot in range(length // 3):
        synthesis.corrections[knot] = _sharpening(2 * math.pi * (knot - length // 6) / length)


@compiled
def set_up_rows(host: Host, table: WaveRows, places: int, rows: int, synthesis: Synthesis) -> None:
    """Rows with several places are for a frame that moves, and get no samples."""
    table.rows, table.firsts = zeros(host, (places, rows, 2 * len(synthesis.gains))), zeros(host, (rows,), np.int64)
    table.samples = zeros(host, (rows, len(synthesis.corrections) * (places == 1)))
    for row in range(rows):
        table.firsts[row] = 2**62


@compiled
def set_up_spline_time(host: Host, when: SplineTime) -> None:
    when.weights, when.rates = zeros(host, (TAPS,)), zeros(host, (TAPS,))


@compiled
def set_spline_time(when: SplineTime, synthesis: Synthesis, time: float, level: float, growth: float) -> None:
    """For waves that are at `level` of their height, which rises by `growth` in a second."""
    place = time / synthesis.spacing
    weights, slopes = _spline(synthesis.polynomials, place - np.floor(place))
    when.knot = np.floor(place) - (TAPS // 2 - 1)
    set_lanes(when.weights, 0, level * weights)
    set_lanes(when.rates, 0, level / synthesis.spacing * slopes + growth * weights)


@compiled
def _fill(table: WaveRows, row: int, synthesis: Synthesis, sea: Sea, knot: int) -> None:
    """The rows' blocks end at different knots, so that no step has to fill many."""
    transform, samples, omega, gains = synthesis.transform, table.samples[row], sea.omega, synthesis.gains
    real, imaginary, length = transform.real, transform.imaginary, len(transform.real)
    table.firsts[row] = knot - (knot + row * synthesis.block // len(table.firsts)) % synthesis.block
    middle = (table.firsts[row] + length // 6) * synthesis.spacing
    along, across = synthesis.terms[0], synthesis.terms[1]
    of_cos, of_sin = table.rows[0, row], table.rows[0, row, len(omega) :]
    for i in range(len(omega)):
        cos, sin = cos_sin(omega[i] * middle)
        along[i] = gains[i] * (of_cos[i] * cos + of_sin[i] * sin)
        across[i] = gains[i] * (of_cos[i] * sin - of_sin[i] * cos)
    for i in range(len(omega)):
        across[i] = across[i] if omega[i] >= 0 else -across[i]
    clear(real)
    clear(imaginary)
    for i, first in enumerate(synthesis.bins):
        set_lanes(real, first, lanes(real, first) + along[i] * lanes(synthesis.spread[i], 0))
        set_lanes(imaginary, first, lanes(imaginary, first) + across[i] * lanes(synthesis.spread[i], 0))
    # The spline reaches back past its own bin, so the first ones belong at the end.
    for terms in (real, imaginary):
        for i in range(TAPS // 2 - 1):
            terms[length - (TAPS // 2 - 1) + i] = terms[i]
        for i in range(length // 6 + 2 * TAPS):
            terms[i] = terms[i + TAPS // 2 - 1]
    real_sums(transform)
    for i in range(len(samples)):
        samples[i] = synthesis.corrections[i] * real[transform.places[(i - length // 6) & (length - 1)]]


@compiled
def samples_at(table: WaveRows, row: int, synthesis: Synthesis, sea: Sea, when: SplineTime) -> Array:
    """Those that the weights of `when` are for."""
    if not 0 <= when.knot - table.firsts[row] < synthesis.block:
        _fill(table, row, synthesis, sea, when.knot)
    return table.samples[row, when.knot - table.firsts[row] :]


@compiled
def value_at(table: WaveRows, row: int, synthesis: Synthesis, sea: Sea, when: SplineTime) -> float:
    return weighed(samples_at(table, row, synthesis, sea, when), when.weights)
