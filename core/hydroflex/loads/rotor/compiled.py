"""The rotor and the wind's drag on the tower, as a load on the body."""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled, warn, zeros
from hydroflex.compiler.records import Vector, state, work
from hydroflex.loads.mount.compiled import Mount, along, apply
from hydroflex.loads.rigid_body.pose import cross, plus, put, three, times, turned
from hydroflex.loads.rotor.hub import Hub, Motion, axes, hub_loads, senses_of
from hydroflex.loads.rotor.turbine import (
    DRIVEN,
    PARKED,
    STATES,
    TORQUE_SUM,
    Senses,
    Turbine,
    advance_turbine,
    in_range,
    limited_rates,
    rest_turbine,
    set_up_turbine,
)
from hydroflex.loads.rotor.wind import set_up_wind, tune_wind, wind_at
from hydroflex.runtime.clock import ramp
from hydroflex.runtime.run import Load, Run

_KEEPS_ON = (
    "At %g s wind.speed was tuned to %g m/s, across the cut-in or the cut-out. The turbine does not start or shut down"
    " during a run, so it goes on as it was."
)


@compiled
def _unit(turbine: Turbine, index: int) -> float:
    """Of a continuous state."""
    return max(turbine.rated_torque, 1.0) if index == TORQUE_SUM else 0.1


@compiled
def feel(rotor: "Rotor", run: Run) -> tuple[Motion, Senses]:
    position, velocity, inputs = run.instant.position, run.instant.velocity, run.instant.inputs
    time = run.clock.time - rotor.lag
    if time != rotor.air[3]:
        put(rotor.air, 0, wind_at(rotor.hub.wind, time, ramp(run.clock)[0] * run.clock.started))
        rotor.air[3] = time if run.clock.started else math.inf
    motion = along(rotor.mount, 0, 0, velocity), along(rotor.mount, 0, 3, position), along(rotor.mount, 0, 3, velocity)
    demands = (inputs[-2], inputs[-1]) if rotor.hub.turbine.kind == DRIVEN else (0.0, 0.0)
    return motion, senses_of(rotor.hub, three(rotor.air, 0), motion, demands)


class Rotor(Load):
    hub: Hub
    mount: Mount  # the hub, and then the strips of the tower
    tower_drags: Vector  # (strip,): force over speed squared
    nacelle_heading: float  # the wind's heading for which the hub and the masses are placed
    overhang: Vector  # from the tower's axis to the hub
    top_moment: Vector  # about that axis, of the weight that turns with the nacelle
    state_count: int = STATES
    warned: bool = state()
    lag: float = work()  # of the rotor's states behind the clock
    air: Vector = work()  # as `wind_at` gives it, and the time

    @compiled
    def set_up(self, run: Run) -> None:
        set_up_turbine(run.host, self.hub.turbine)
        set_up_wind(run.host, self.hub.wind, run.sea_state.seed)
        self.air, self.lag = zeros(run.host, (4,)), 0.0
        self.air[3] = math.inf

    @compiled
    def settle(self, run: Run) -> None:
        rest_turbine(self.hub.turbine, feel(self, run)[1], self.hub.wind.record[0, -1] == math.inf)

    @compiled
    def retune(self, run: Run) -> None:
        tune_wind(self.hub.wind, run.sea_state.seed)
        self.air[3] = math.inf

    @compiled
    def check_tuning(self, run: Run) -> None:
        turbine, wind = self.hub.turbine, self.hub.wind
        judged = turbine.kind != PARKED and wind.record[0, -1] == math.inf and not self.warned
        if judged and turbine.stopped == in_range(turbine, wind.speed):
            self.warned = True
            warn(run.host, _KEEPS_ON, run.clock.time, wind.speed)

    @compiled
    def mid_step(self, run: Run, h: float, loads: Array) -> None:
        self.lag = h / 2
        advance_turbine(self.hub.turbine, feel(self, run)[1], self.lag)

    @compiled
    def add(self, run: Run, loads: Array) -> None:
        (motion, senses), wind, position = feel(self, run), self.hub.wind, run.instant.position
        force, moment = hub_loads(self.hub, three(self.air, 0), motion, senses, self.outputs)
        yaw = 0.0, 0.0, math.radians(wind.heading - self.nacelle_heading)
        overhang, top = three(self.overhang, 0), three(self.top_moment, 0)
        moment = plus(moment, 1.0, cross(plus(turned(yaw, overhang), -1.0, overhang), force))
        apply(self.mount, 0, position, force, plus(moment, 1.0, plus(turned(yaw, top), -1.0, top)), loads)
        downwind = axes(self.hub, yaw)[0]
        for strip in range(1, len(self.mount.arms)):
            speed = self.air[0] * (self.mount.arms[strip, 2] / wind.height) ** wind.shear
            x, y, _ = plus(times(speed, downwind), -1.0, along(self.mount, strip, 0, run.instant.velocity))
            drag = times(self.tower_drags[strip - 1] * math.sqrt(x * x + y * y), (x, y, 0.0))
            apply(self.mount, strip, position, drag, (0.0, 0.0, 0.0), loads)

    @compiled
    def end_step(self, run: Run) -> None:
        advance_turbine(self.hub.turbine, feel(self, run)[1], self.lag)
        self.lag = 0.0

    @compiled
    def give_states(self, run: Run) -> None:
        for i in range(STATES):
            self.continuous[i] = self.hub.turbine.states[i] / _unit(self.hub.turbine, i)

    @compiled
    def take_states(self, run: Run) -> None:
        for i in range(STATES):
            self.hub.turbine.states[i] = self.continuous[i] * _unit(self.hub.turbine, i)

    @compiled
    def set_rates(self, run: Run) -> None:
        limited_rates(self.hub.turbine, feel(self, run)[1], self.rates)
        for i in range(STATES):
            self.rates[i] /= _unit(self.hub.turbine, i)
