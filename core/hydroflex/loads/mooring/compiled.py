"""The lines in time. They take the body's substep, by the generalized-alpha method (Arnold and Brüls 2007)."""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled, stop, zeros
from hydroflex.compiler.records import IndexMatrix, Matrix, Vector, state, work
from hydroflex.loads.mooring.network import Network, accelerate, come_to_rest, freeze, set_up_network, solve, wet_share
from hydroflex.loads.mount.compiled import Mount, apply, place
from hydroflex.loads.rigid_body.pose import Triple, inner, plus, put, three, times
from hydroflex.runtime.propagator import read_modes
from hydroflex.runtime.run import Load, Run
from hydroflex.runtime.vectors import add_scaled, copy

# Vibrations that are too fast for the step lose half of their size in each.
_ALPHA, _BETA, _GAMMA = 1 / 3, 4 / 9, 5 / 6
_SHORTEST = 1e-6  # s
_PLACE, _SPEED = 0.01, 0.1  # m and m/s: the units of the continuous states
_NO_REST = "The mooring lines find no shape at rest. Check their lengths, their weights, and that each one is held."
_NO_STEP = "At %g s: The step of the mooring lines does not converge. Shorten the step, or give them more damping."


@compiled
def current_of(run: Run) -> Triple:
    heading = math.radians(run.sea_state.current_heading)
    return times(run.sea_state.current_speed, (math.cos(heading), math.sin(heading), 0.0))


@compiled
def _move_fairleads(lines: "Lines", position: Array, velocity: Array) -> None:
    for point in range(len(lines.mount.arms)):
        at, rate = place(lines.mount, point, position, velocity)
        put(lines.net.places, 3 * (lines.net.free + point), at)
        put(lines.net.velocities, 3 * (lines.net.free + point), rate)


@compiled
def _follow_body(lines: "Lines", run: Run) -> None:
    read_modes(run.system, 0, run.states, lines.motion[0])
    read_modes(run.system, 1, run.states, lines.motion[1])
    _move_fairleads(lines, lines.motion[0], lines.motion[1])


@compiled
def _pull(lines: "Lines", run: Run, share: float, loads: Array) -> None:
    for point in range(len(lines.mount.arms)):
        force = times(share, three(lines.net.forces, 3 * (lines.net.free + point)))
        apply(lines.mount, point, run.instant.position, force, (0.0, 0.0, 0.0), loads)


class Lines(Load):
    net: Network
    mount: Mount
    tips: IndexMatrix  # (line, 2): its first and its last segment
    # The linear system holds this much of the lines' stiffness on the rigid modes, so that it stands by itself.
    stiffness: Matrix
    drifts: Vector = state()  # the method's own accelerations
    at_rest: Vector = state()  # the places from which the continuous states count
    motion: Matrix = work()  # (2, mode)

    @compiled
    def set_up(self, run: Run) -> None:
        set_up_network(run.host, self.net)
        self.drifts, self.motion = zeros(run.host, (3 * self.net.free,)), zeros(run.host, (2, len(run.initial)))
        self.at_rest = zeros(run.host, self.drifts.shape)

    @compiled
    def settle(self, run: Run) -> None:
        _move_fairleads(self, run.instant.position, run.instant.velocity)
        if not come_to_rest(self.net, current_of(run)):
            stop(run.host, _NO_REST)
        copy(self.at_rest, self.net.places[: len(self.at_rest)])

    @compiled
    def mid_step(self, run: Run, h: float, loads: Array) -> None:
        """The body gets the mean of the forces before and after. `add` gives the whole of the second."""
        if h < _SHORTEST:
            return
        net, drifts = self.net, self.drifts
        places, velocities, accelerations = net.places, net.velocities, net.accelerations
        _pull(self, run, 0.5, loads)
        for i in range(len(drifts)):
            places[i] += h * velocities[i] + h * h * ((0.5 - _BETA) * drifts[i] + _BETA * accelerations[i])
            velocities[i] += h * ((1 - _GAMMA) * drifts[i] + _GAMMA * accelerations[i])
        _follow_body(self, run)
        freeze(net, current_of(run))
        drift, rate = 1 / (_BETA * h * h), _GAMMA / (_BETA * h)
        if not solve(net, drift / (1 - _ALPHA), rate, math.inf, 1e-4, 100):
            stop(run.host, _NO_STEP, run.clock.time)
        for i in range(len(drifts)):
            moved = places[i] - net.predicted[i]
            velocities[i] += rate * moved
            drifts[i] = accelerations[i] + drift * moved
            accelerations[i] += drift / (1 - _ALPHA) * moved
        _pull(self, run, -0.5, loads)

    @compiled
    def add(self, run: Run, loads: Array) -> None:
        _pull(self, run, 1.0, loads)
        for mode in range(6):
            add_scaled(loads, run.instant.position[mode], self.stiffness[mode])

    @compiled
    def end_step(self, run: Run) -> None:
        _follow_body(self, run)

    @compiled
    def set_outputs(self, run: Run) -> None:
        net = self.net
        for line in range(len(self.tips)):
            first, last = self.tips[line, 0], self.tips[line, 1]
            rises = net.places[3 * net.ends[last, 1] + 2] >= net.places[3 * net.ends[first, 0] + 2]
            segment = last if rises else first
            weight = net.half_weights[segment, 0] - wet_share(net, segment) * net.half_weights[segment, 1]
            pull = plus(three(net.pulls, 3 * segment), weight if rises else -weight, (0.0, 0.0, 1.0))
            self.outputs[line] = math.sqrt(inner(pull, pull))

    @compiled
    def give_states(self, run: Run) -> None:
        for i in range(len(self.at_rest)):
            self.continuous[2 * i] = (self.net.places[i] - self.at_rest[i]) / _PLACE
            self.continuous[2 * i + 1] = self.net.velocities[i] / _SPEED

    @compiled
    def take_states(self, run: Run) -> None:
        for i in range(len(self.at_rest)):
            self.net.places[i] = self.at_rest[i] + _PLACE * self.continuous[2 * i]
            self.net.velocities[i] = _SPEED * self.continuous[2 * i + 1]
        _follow_body(self, run)
        accelerate(self.net, current_of(run))

    @compiled
    def set_rates(self, run: Run) -> None:
        for i in range(len(self.at_rest)):
            self.rates[2 * i] = self.net.velocities[i] / _PLACE
            self.rates[2 * i + 1] = self.net.accelerations[i] / _SPEED
