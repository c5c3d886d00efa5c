"""The waves in time.

Their phasors are cos(omega t) of every component, and then sin(omega t). Those are needed where the frame moves, and by
a load that reads them. All else is read from splines.
"""

import cmath
import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import Host, compiled, zeros
from hydroflex.compiler.records import Cube, Matrix, Record, Vector, fresh, state, work
from hydroflex.interpolation import POINTS, loaded, nearest_heading, stencil
from hydroflex.runtime.clock import Clock, ramp
from hydroflex.runtime.fourier import cos_sin
from hydroflex.runtime.frame import Frame, at_yaw
from hydroflex.runtime.synthesis import (
    SplineTime,
    Synthesis,
    WaveRows,
    samples_at,
    set_spline_time,
    set_up_rows,
    set_up_spline_time,
    set_up_synthesis,
    value_at,
    weighed,
)
from hydroflex.runtime.vectors import add_scaled, clear
from hydroflex.sea.components import Sea


class WaveTable(WaveRows):
    """Its rows come from a database. One more row is the elevation."""

    omega: Vector
    headings: Vector
    values: Cube  # (heading, omega, row): real and imaginary parts in turn
    origins: Matrix  # (row, 2): the values are for a wave whose phase is zero there
    scratch: Vector = work()


class Waves(Record):
    loads: WaveTable
    solved_headings: Vector
    six_panel_omega: float
    doubtful_omega: float  # in following seas, loads are uncertain at lower frequencies of encounter
    bare_roll_omega: float  # that of a roll with no damping but the waves', or 0
    synthesis: Synthesis
    has_phasors: bool = False  # at every step
    now: SplineTime = fresh(SplineTime)
    force: Vector = state()  # (mode,)
    force_rate: Vector = state()
    phasors: Vector = work()
    rates: Vector = work()
    wavenumbers: Matrix = work()  # (along x or y, component)


@compiled
def set_up_table(host: Host, table: WaveTable, frame: Frame, synthesis: Synthesis) -> None:
    set_up_rows(host, table, len(frame.degrees), table.values.shape[2] // 2 + 1, synthesis)
    table.scratch = zeros(host, (2 * POINTS + table.values.shape[2],))


@compiled
def set_up_waves(host: Host, waves: Waves, frame: Frame, sea: Sea, modes: int) -> None:
    count = len(sea.omega)
    set_up_synthesis(host, waves.synthesis, sea)
    set_up_table(host, waves.loads, frame, waves.synthesis)
    set_up_spline_time(host, waves.now)
    waves.phasors, waves.rates = zeros(host, (2 * count,)), zeros(host, (2 * count,))
    waves.wavenumbers = zeros(host, (2, count))
    waves.force, waves.force_rate = zeros(host, (modes,)), zeros(host, (modes,))
    for i, k in enumerate(sea.wavenumber):
        heading = math.radians(sea.heading[i])
        waves.wavenumbers[0, i], waves.wavenumbers[1, i] = k * math.cos(heading), k * math.sin(heading)


@compiled
def put_wave(row: Array, component: int, amplitude: complex) -> None:
    row[component], row[len(row) // 2 + component] = amplitude.real, -amplitude.imag


@compiled
def face_table(table: WaveTable, sea: Sea, place: int, yaw: float) -> None:
    """Fill one place for a body at `yaw` degrees."""
    across, along, total, rows = table.scratch, table.scratch[POINTS:], table.scratch[2 * POINTS :], table.rows[place]
    for i in range(len(sea.omega)):
        heading, headings = stencil(table.headings, nearest_heading(table.headings, sea.heading[i] - yaw), across)
        omega, frequencies = stencil(table.omega, sea.listed[i], along)
        clear(total)
        for a in range(headings * loaded(table.omega, sea.listed[i])):
            for b in range(frequencies * (across[a] != 0)):
                add_scaled(total, across[a] * along[b], table.values[heading + a, omega + b])
        for r in range(len(rows) - 1):
            value, x, y = complex(total[2 * r], total[2 * r + 1]), table.origins[r, 0], table.origins[r, 1]
            if x or y:
                angle = math.radians(sea.heading[i])
                value *= cmath.rect(1.0, -sea.wavenumber[i] * (x * math.cos(angle) + y * math.sin(angle)))
            put_wave(rows[r], i, value * sea.amplitude[i])
        put_wave(rows[-1], i, sea.amplitude[i])


@compiled
def set_phasors(waves: Waves, sea: Sea, time: float, x: float, y: float) -> None:
    omega, along, across = sea.omega, waves.wavenumbers[0], waves.wavenumbers[1]
    cos, sin = waves.phasors, waves.phasors[len(sea.omega) :]
    for i in range(len(omega)):
        cos[i], sin[i] = cos_sin(omega[i] * time - along[i] * x - across[i] * y)


@compiled
def place_waves(waves: Waves, sea: Sea, frame: Frame, clock: Clock) -> None:
    """At the clock's time and the frame's offset."""
    level, growth = ramp(clock)
    set_spline_time(waves.now, waves.synthesis, clock.time, level, growth)
    if waves.has_phasors:
        set_phasors(waves, sea, clock.time, frame.x, frame.y)


@compiled
def wave_load(waves: Waves, sea: Sea, frame: Frame, clock: Clock, row: int) -> float:
    if frame.moves:
        return ramp(clock)[0] * at_yaw(frame, waves.loads.rows, row, waves.phasors)
    return value_at(waves.loads, row, waves.synthesis, sea, waves.now)


@compiled
def update_wave_force(waves: Waves, sea: Sea, frame: Frame, clock: Clock) -> None:
    force, force_rate, now = waves.force, waves.force_rate, waves.now
    if not frame.moves:
        for mode in range(len(force)):
            samples = samples_at(waves.loads, mode, waves.synthesis, sea, now)
            force[mode], force_rate[mode] = weighed(samples, now.weights), weighed(samples, now.rates)
        return
    omega, phasors, rates, rows = sea.omega, waves.phasors, waves.rates, waves.loads.rows
    sin, sin_rates, (level, growth) = phasors[len(omega) :], rates[len(omega) :], ramp(clock)
    for i in range(len(omega)):
        rates[i], sin_rates[i] = -omega[i] * sin[i], omega[i] * phasors[i]
    for mode in range(len(force)):
        steady = at_yaw(frame, rows, mode, phasors)
        force[mode], force_rate[mode] = level * steady, level * at_yaw(frame, rows, mode, rates) + growth * steady
