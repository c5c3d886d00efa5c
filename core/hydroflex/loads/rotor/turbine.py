"""The rotor, its drivetrain and its controller, which follows the structure of ROSCO (Abbas and others 2022)."""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import Host, compiled, zeros
from hydroflex.compiler.records import Matrix, Record, Vector, state, work
from hydroflex.interpolation import on_line, span
from hydroflex.runtime.vectors import add_scaled, clear, copy

PARKED, CURVE, CONTROLLED, DRIVEN = range(4)  # the last takes its pitch and torque from outside
# The states. A filter of second order has its rate in the next place.
SPEED, SEEN_SPEED, PITCH, NODDING = 0, 1, 3, 5
PITCH_SUM, TORQUE_SUM, SEEN_WIND, SHIFT, TRIM, STATES = range(7, 13)
_SMOOTHER_PITCH = math.radians(30)
_HELD = 1e-3  # s: in continuous time, a state that a limit holds goes back to it in this time

# What the rotor feels: the wind along the shaft; that without the hub's motion; the nacelle's rate of pitch and its
# velocity downwind; and the pitch and the torque that are asked of it.
Senses = tuple[float, float, float, float, float, float]


class Turbine(Record):
    """Those fields that have no comment are named as the keys of `[rotor]` and `[rotor.control]` are."""

    kind: int
    radius: float
    pressure: float  # half the air's density times the swept area
    pitches: Vector
    ratios: Vector  # of tip speed; for a `CURVE`, wind speeds
    thrusts: Matrix  # (ratio, pitch): coefficients
    torques: Matrix
    inertia: float
    gearbox_efficiency: float
    parked_thrust_coefficient: float
    cut_in: float
    cut_out: float
    rated_speed: float
    minimum_speed: float
    rated_torque: float
    constant_power: bool
    generator_efficiency: float
    tip_speed_ratio: float
    torque_constant: float
    torque_gains: Vector
    pitch_angles: Vector
    pitch_proportional: Vector
    pitch_integral: Vector
    wind_speeds: Vector
    minimum_pitches: Vector
    maximum_pitch: float
    pitch_rate: float
    actuator: Vector
    speed_filter: Vector
    wind_filter: float
    smoother: Vector
    floating_gain: float
    floating_velocity_gain: float
    floating_filter: Vector
    floating_high_pass: float
    stopped: bool = state()
    states: Vector = state()
    stages: Matrix = work()  # (2, state)


@compiled
def set_up_turbine(host: Host, turbine: Turbine) -> None:
    turbine.states, turbine.stages = zeros(host, (STATES,)), zeros(host, (2, STATES))


@compiled
def _between(low: float, value: float, high: float) -> float:
    return min(max(value, low), high)


@compiled
def _on_table(table: Array, row: int, down: float, column: int, across: float) -> float:
    near = table[row, column] + across * (table[row, column + 1] - table[row, column])
    far = table[row + 1, column] + across * (table[row + 1, column + 1] - table[row + 1, column])
    return near + down * (far - near)


@compiled
def air_loads(turbine: Turbine, states: Array, speed: float, wind: float) -> tuple[float, float]:
    """Thrust and torque. Outside its table a coefficient keeps the value at the edge.

    But near cut-in a rotor passes the highest ratio of most tables, so the slope goes on to 1.5 times that ratio.
    """
    force = turbine.pressure * wind * abs(wind)
    if turbine.stopped:
        return force * turbine.parked_thrust_coefficient, 0.0
    if turbine.kind == CURVE:
        inside = turbine.ratios[0] <= states[SEEN_WIND] <= turbine.ratios[-1]
        return force * on_line(turbine.ratios, turbine.thrusts[0], states[SEEN_WIND]) * inside, 0.0
    ratios, ratio = turbine.ratios, speed * turbine.radius / max(wind, 1e-9)
    row, down = span(ratios, ratio)
    down += _between(0.0, ratio - ratios[-1], ratios[-1] / 2) / (ratios[-1] - ratios[-2])
    column, across = span(turbine.pitches, states[PITCH])
    thrust = _on_table(turbine.thrusts, row, down, column, across)
    torque = _on_table(turbine.torques, row, down, column, across)
    return force * thrust, force * turbine.radius * torque


@compiled
def _torque_limits(turbine: Turbine, speed: float) -> tuple[float, float]:
    most = turbine.rated_torque * (min(turbine.rated_speed / max(speed, 1e-9), 1.1) if turbine.constant_power else 1.0)
    return min(turbine.torque_constant * speed**2, most), most


@compiled
def _wanted_speed(turbine: Turbine, wind: float) -> float:
    best = turbine.tip_speed_ratio * wind / turbine.radius if not turbine.torque_constant else math.inf
    return _between(turbine.minimum_speed, best, turbine.rated_speed)


@compiled
def _torque_error(turbine: Turbine, states: Array) -> float:
    wanted = _wanted_speed(turbine, states[SEEN_WIND]) - max(states[SHIFT], 0.0)
    return states[SEEN_SPEED] - max(wanted, turbine.minimum_speed)


@compiled
def generator_torque(turbine: Turbine, states: Array, demand: float) -> float:
    if turbine.stopped or turbine.kind != CONTROLLED:
        return demand * (turbine.kind == DRIVEN)
    least, most = _torque_limits(turbine, states[SEEN_SPEED])
    return _between(least, states[TORQUE_SUM] + turbine.torque_gains[0] * _torque_error(turbine, states), most)


@compiled
def _follow(states: Array, rates: Array, first: int, target: float, keys: Array) -> None:
    rates[first] = states[first + 1]
    rates[first + 1] = keys[0] * (keys[0] * (target - states[first]) - 2 * keys[1] * states[first + 1])


@compiled
def find_rates(turbine: Turbine, states: Array, senses: Senses, rates: Array) -> None:
    wind, free_wind, nodding, surging, demand, torque = senses
    clear(rates)
    rates[SEEN_WIND] = turbine.wind_filter * ((free_wind if turbine.kind == CURVE else wind) - states[SEEN_WIND])
    if turbine.stopped or turbine.kind == CURVE:
        return
    torque = generator_torque(turbine, states, torque)
    driving = air_loads(turbine, states, states[SPEED], wind)[1]
    rates[SPEED] = (driving - torque / turbine.gearbox_efficiency) / turbine.inertia
    if turbine.kind == CONTROLLED:
        pitch, least = states[PITCH], on_line(turbine.wind_speeds, turbine.minimum_pitches, states[SEEN_WIND])
        _follow(states, rates, SEEN_SPEED, states[SPEED], turbine.speed_filter)
        # The two set points move apart, so that only one of the two controllers acts at a time.
        lacking = 1 - torque * states[SPEED] / (turbine.rated_torque * turbine.rated_speed)
        shift = (pitch - least) / _SMOOTHER_PITCH * turbine.smoother[0] - lacking * turbine.smoother[1]
        rates[SHIFT] = turbine.smoother[2] * (shift * turbine.rated_speed - states[SHIFT])
        error = states[SEEN_SPEED] - turbine.rated_speed + min(states[SHIFT], 0.0)
        rates[PITCH_SUM] = on_line(turbine.pitch_angles, turbine.pitch_integral, pitch) * error
        rates[TORQUE_SUM] = turbine.torque_gains[1] * _torque_error(turbine, states)
        motion = turbine.floating_gain * nodding + turbine.floating_velocity_gain * surging
        _follow(states, rates, NODDING, motion, turbine.floating_filter)
        rates[TRIM] = turbine.floating_high_pass * (states[NODDING] - states[TRIM])
        demand = states[PITCH_SUM] + on_line(turbine.pitch_angles, turbine.pitch_proportional, pitch) * error
        demand = _between(least, max(demand, least) + states[NODDING] - states[TRIM], turbine.maximum_pitch)
    _follow(states, rates, PITCH, demand, turbine.actuator)


@compiled
def limit(turbine: Turbine, states: Array) -> None:
    """Keep the integrators from winding up, and the actuator within its rate."""
    if turbine.kind == CONTROLLED and not turbine.stopped:
        least, most = _torque_limits(turbine, states[SEEN_SPEED])
        states[TORQUE_SUM] = _between(least, states[TORQUE_SUM], most)
        least = on_line(turbine.wind_speeds, turbine.minimum_pitches, states[SEEN_WIND])
        states[PITCH_SUM] = _between(least, states[PITCH_SUM], turbine.maximum_pitch)
    states[SPEED] = max(states[SPEED], 0.0)
    states[PITCH + 1] = _between(-turbine.pitch_rate, states[PITCH + 1], turbine.pitch_rate)


@compiled
def limited_rates(turbine: Turbine, senses: Senses, rates: Array) -> None:
    """The continuous form of `find_rates` and `limit`."""
    free, held = turbine.stages[0], turbine.stages[1]
    find_rates(turbine, turbine.states, senses, rates)
    copy(free, turbine.states)
    add_scaled(free, _HELD, rates)
    copy(held, free)
    limit(turbine, held)
    for i in range(STATES):
        rates[i] += (held[i] - free[i]) / _HELD


@compiled
def in_range(turbine: Turbine, wind: float) -> bool:
    return turbine.kind != CONTROLLED or turbine.cut_in <= wind <= turbine.cut_out


@compiled
def advance_turbine(turbine: Turbine, senses: Senses, h: float) -> None:
    """By the midpoint rule, in steps that are short for the quickest filter."""
    states, middle, rates = turbine.states, turbine.stages[0], turbine.stages[1]
    quickest = max(turbine.wind_filter, turbine.smoother[2], turbine.floating_high_pass)
    for keys in (turbine.actuator, turbine.speed_filter, turbine.floating_filter):
        quickest = max(quickest, keys[0] * max(1.0, 2 * keys[1]))
    count = math.ceil(h * quickest / 0.5)
    for _ in range(count):
        find_rates(turbine, states, senses, rates)
        copy(middle, states)
        add_scaled(middle, h / count / 2, rates)
        limit(turbine, middle)
        find_rates(turbine, middle, senses, rates)
        add_scaled(states, h / count, rates)
        limit(turbine, states)


@compiled
def rest_turbine(turbine: Turbine, senses: Senses, steady: bool) -> None:
    """The steady state in this wind. A wind that is `steady` and outside the turbine's range stops it."""
    states, wind = turbine.states, senses[0]
    clear(states)
    outside = steady and not in_range(turbine, senses[1])
    turbine.stopped, states[SEEN_WIND] = turbine.kind == PARKED or outside, senses[1] if turbine.kind == CURVE else wind
    if turbine.stopped:
        states[PITCH] = math.pi / 2
    elif turbine.kind == DRIVEN:
        states[SPEED], states[PITCH] = turbine.rated_speed, senses[4]
    elif turbine.kind == CONTROLLED:
        # As the wind rises the rotor first speeds up, from 0 to 1 here, and then pitches its blades, from 1 to 2.
        wanted, fine = _wanted_speed(turbine, wind), on_line(turbine.wind_speeds, turbine.minimum_pitches, wind)
        low = 0.0 if not turbine.torque_constant else min(4 * wind / turbine.radius / turbine.rated_speed, 0.9)
        high, torque = 2.0, 0.0
        for _ in range(55):
            middle = (low + high) / 2
            states[SPEED] = turbine.rated_speed * min(middle, 1.0)
            states[PITCH] = fine + max(middle - 1, 0.0) * (turbine.maximum_pitch - fine)
            least, most = _torque_limits(turbine, states[SPEED])
            torque = air_loads(turbine, states, states[SPEED], wind)[1] * turbine.gearbox_efficiency
            low, high = (middle, high) if torque > (least if states[SPEED] < wanted else most) else (low, middle)
        states[SEEN_SPEED], states[PITCH_SUM], states[TORQUE_SUM] = states[SPEED], states[PITCH], torque
        find_rates(turbine, states, senses, turbine.stages[1])
        states[SHIFT] = turbine.stages[1, SHIFT] / (turbine.smoother[2] or 1.0)
