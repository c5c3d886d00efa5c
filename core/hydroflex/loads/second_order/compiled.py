"""Second-order wave loads in time.

The waves are gathered onto the frequencies of the QTFs, as real and imaginary parts. Each row's load is a quadratic
form in those. So a step does not cost in proportion to the square of the components.
"""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled, warn, zeros
from hydroflex.compiler.records import ComplexVector, Cube, Indices, SingleCube, Vector, fresh, state, work
from hydroflex.interpolation import POINTS, covered, degrees_apart, on_line, span, stencil
from hydroflex.runtime.frame import at_yaw
from hydroflex.runtime.loads import in_waves
from hydroflex.runtime.run import Load, Run
from hydroflex.runtime.sea_checks import ENERGY_TO_WARN_OF
from hydroflex.runtime.synthesis import WaveRows, set_up_rows
from hydroflex.runtime.vectors import add_scaled, clear, dot
from hydroflex.runtime.waves import put_wave
from hydroflex.sea.components import energy_of, total_energy

TOGETHER = 10.0  # degrees; two trains of waves that are no further apart also load the body jointly
_UNCOVERED = (
    "%.0f percent of the wave energy is outside the frequencies of the QTFs, or spread over 10 degrees from its mean"
    " heading, and its second-order loads are missing or rough. Use QTFs that cover the sea, and long crests."
)
_TURNED = (
    "The QTFs lack the heading of %g degrees. The loads of the nearest are turned to it by %.0f degrees, and may be"
    " far off in size. Import or solve more headings."
)
_TURNED_AWAY = (
    "At %g s the waves came from over 15 degrees off every QTF, so the nearest one's loads are turned to them, and may"
    " be far off in size. Import or solve more headings."
)


class SecondOrder(Load):
    """A swell from another heading is a second train of waves, with a QTF of its own."""

    omega: Vector
    headings: Vector  # rising from 0 to 360 degrees, or to 180 if there are signs
    signs: Vector  # (row,): of the loads at minus a heading
    turns: Vector  # (heading,): by how many degrees the nearest known loads are turned
    forms: SingleCube  # (heading, row, product)
    warned: bool = state()
    joint: bool = work()
    # Each component is shared between two neighbours among the frequencies of all trains.
    firsts: Indices = work()
    shares: Vector = work()  # of the second
    amplitudes: ComplexVector = work()  # zero outside the frequencies
    forms_at_yaw: Cube = work()  # (place, train * row, product)
    gathered: Vector = work()  # (train * frequency): real and imaginary parts in turn
    sums: WaveRows = fresh(WaveRows)  # the same, for waves that are sampled
    products: Vector = work()  # of each of a train's entries with itself and those before it
    weights: Vector = work()

    @compiled
    def set_up(self, run: Run) -> None:
        host, sea, given, (_, rows, products) = run.host, run.sea, run.sea_state, self.forms.shape
        trains, count = 1 + (given.swell_hs > 0 and (given.swell_heading - given.heading) % 360 != 0), sea.omega.shape
        self.joint = trains == 2 and degrees_apart(given.swell_heading, given.heading) <= TOGETHER
        self.forms_at_yaw = zeros(host, (len(run.frame.degrees), trains * rows, products))
        self.gathered = zeros(host, (trains * 2 * len(self.omega),))
        self.products, self.weights = zeros(host, (products,)), zeros(host, (POINTS,))
        self.firsts, self.shares = zeros(host, count, np.int64), zeros(host, count)
        self.amplitudes = zeros(host, count, np.complex128)
        for i in range(len(sea.omega)):
            first, self.shares[i] = span(self.omega, sea.omega[i])
            self.firsts[i] = first + len(self.omega) * int(sea.in_swell[i]) * (trains - 1)
            self.amplitudes[i] = sea.amplitude[i] if covered(self.omega, sea.omega[i]) else 0j
        set_up_rows(host, self.sums, 1, len(self.gathered) * (not run.frame.moves), run.waves.synthesis)
        for i in range(len(sea.omega) * (not run.frame.moves)):
            for k, factor in enumerate((1 - self.shares[i], self.shares[i])):
                put_wave(self.sums.rows[0, 2 * (self.firsts[i] + k)], i, factor * self.amplitudes[i])
                put_wave(self.sums.rows[0, 2 * (self.firsts[i] + k) + 1], i, -1j * factor * self.amplitudes[i])

    @compiled
    def check(self, run: Run) -> None:
        sea, means, missed, swell = run.sea, (run.sea_state.heading, run.sea_state.swell_heading), 0.0, 0.0
        for i in range(len(sea.omega)):
            spread = degrees_apart(sea.heading[i], means[1] if sea.in_swell[i] else means[0]) > 10
            missed += energy_of(sea, i) * (spread or not covered(self.omega, sea.omega[i]))
            swell += sea.in_swell[i]
        if missed > 5 * ENERGY_TO_WARN_OF * total_energy(sea):
            warn(run.host, _UNCOVERED, 100 * missed / total_energy(sea))
        wind = swell < len(sea.omega)
        for mean, present in ((means[0], wind), (means[1], swell > 0 and not (wind and means[0] == means[1]))):
            turned = on_line(self.headings, self.turns, _folded(self, mean)[0])
            if present and turned > 1 and not run.frame.moves:
                warn(run.host, _TURNED, mean, turned)

    @compiled
    def face(self, run: Run, place: int, yaw: float) -> None:
        rows, weights = self.forms.shape[1], self.weights
        for train in range(self.forms_at_yaw.shape[1] // rows):
            heading, mirrored = _folded(self, (run.sea_state.swell_heading if train else run.sea_state.heading) - yaw)
            first, count = stencil(self.headings, heading, weights)
            for r in range(rows):
                form, sign = self.forms_at_yaw[place, train * rows + r], self.signs[r] if mirrored else 1.0
                clear(form)
                for i in range(count):
                    add_scaled(form, sign * weights[i], self.forms[first + i, r])
            # One degree is allowed beside the 15, since a degree of yaw is filled before the body gets there.
            far = dot(weights[:count], self.turns[first:]) > 16.001
            if far and len(run.sea.omega) and run.clock.started and not self.warned:
                self.warned = True
                warn(run.host, _TURNED_AWAY, run.clock.time)

    @compiled
    def add(self, run: Run, loads: Array) -> None:
        gathered, products, size = self.gathered, self.products, 2 * len(self.omega)
        trains = len(gathered) // size
        _gather(self, run)
        for train in range(trains):
            own, other = gathered[train * size :], gathered[(trains - 1 - train) * size :]
            clear(products)
            for i in range(size):
                line = products[i * (i + 1) // 2 :]
                add_scaled(line, own[i] + self.joint * other[i] / 2, own[: i + 1])
                if self.joint:
                    add_scaled(line, own[i] / 2, other[: i + 1])
            for r in range(len(loads)):
                loads[r] += at_yaw(run.frame, self.forms_at_yaw, train * self.forms.shape[1] + r, products)


@compiled
def _gather(load: SecondOrder, run: Run) -> None:
    gathered, phasors, firsts, shares = load.gathered, run.instant.phasors, load.firsts, load.shares
    if run.instant.sampled:
        for row in range(len(gathered)):
            gathered[row] = in_waves(run, load.sums, row)
        return
    clear(gathered)
    for i in range(len(firsts)):
        wave, first = load.amplitudes[i] * complex(phasors[i], phasors[len(firsts) + i]), np.uint32(2 * firsts[i])
        gathered[first] += (1 - shares[i]) * wave.real
        gathered[first + 1] += (1 - shares[i]) * wave.imag
        gathered[first + 2] += shares[i] * wave.real
        gathered[first + 3] += shares[i] * wave.imag


@compiled
def _folded(load: SecondOrder, heading: float) -> tuple[float, bool]:
    """The heading of the table, and whether it is the mirror image."""
    mirrored = len(load.signs) > 0 and heading % 360 > 180
    return 360 - heading % 360 if mirrored else heading % 360, mirrored
