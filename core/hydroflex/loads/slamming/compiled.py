"""The impact on each strip that enters the water.

It is the part of the load that goes as the speed of entry squared. Buoyancy and the waves' pressure are the wetted
surface's, and the load of acceleration is the linear added mass's.
"""

import cmath
import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled, zeros
from hydroflex.compiler.records import Matrix, Vector, fresh, work
from hydroflex.interpolation import loaded
from hydroflex.runtime.loads import in_waves
from hydroflex.runtime.run import Load, Run
from hydroflex.runtime.synthesis import WaveRows, set_up_rows
from hydroflex.runtime.vectors import add_row, dot
from hydroflex.runtime.waves import put_wave


@compiled
def _impulse(load: "Slamming", strip: int, level: float) -> float:
    place = (level - load.levels[0]) / (load.levels[1] - load.levels[0])
    place = min(place, len(load.levels) - 1.000001) if place > 0 else 0.0
    below, above = load.impulses[strip, int(place)], load.impulses[strip, int(place) + 1]
    return below + (place - int(place)) * (above - below)


class Slamming(Load):
    x: Vector  # (strip,)
    levels: Vector  # of the water on the hull, in even steps
    impulses: Matrix  # (strip, level): over the speed of entry
    motion: Matrix  # (strip, mode): upward
    slopes: Matrix  # of that along x
    loads: Matrix  # (strip, row): of a unit upward force
    waves: WaveRows = fresh(WaveRows)  # for each strip: the elevation, its rate there, and the water's upward speed
    forces: Vector = work()

    @compiled
    def set_up(self, run: Run) -> None:
        set_up_rows(run.host, self.waves, len(run.frame.degrees), 3 * len(self.x), run.waves.synthesis)
        self.forces = zeros(run.host, self.x.shape)

    @compiled
    def face(self, run: Run, place: int, yaw: float) -> None:
        sea, state, rows = run.sea, run.sea_state, self.waves.rows[place]
        for i, k in enumerate(sea.wavenumber):
            along = k * math.cos(math.radians(sea.heading[i] - yaw))
            own = math.sqrt(state.gravity * k * math.tanh(k * state.depth))
            for strip in range(len(self.x) * loaded(run.waves.loads.omega, sea.listed[i])):
                elevation = sea.amplitude[i] * cmath.rect(1.0, -along * self.x[strip])
                put_wave(rows[3 * strip], i, elevation)
                put_wave(rows[3 * strip + 1], i, 1j * sea.omega[i] * elevation)
                put_wave(rows[3 * strip + 2], i, 1j * own * elevation)

    @compiled
    def add(self, run: Run, loads: Array) -> None:
        position, velocity, least = run.instant.position, run.instant.velocity, self.levels[1] - self.levels[0]
        for strip in range(len(self.x)):
            rising, self.forces[strip] = dot(velocity, self.motion[strip]), 0.0
            entering = (
                in_waves(run, self.waves, 3 * strip + 2)
                - rising
                + run.sea_state.speed * dot(position, self.slopes[strip])
            )
            if entering > 0:
                # The mean over the levels that a substep passes gives a blow its whole impulse, however short it is.
                level = in_waves(run, self.waves, 3 * strip) - dot(position, self.motion[strip])
                passed = max(abs(in_waves(run, self.waves, 3 * strip + 1) - rising) * run.clock.substep, least)
                gained = _impulse(self, strip, level + passed / 2) - _impulse(self, strip, level - passed / 2)
                self.forces[strip] = entering**2 * gained / passed
                add_row(loads, self.forces[strip], self.loads[strip])
