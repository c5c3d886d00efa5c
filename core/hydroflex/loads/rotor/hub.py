"""What passes between the air, the rotor and a hub that moves. All vectors are in earth axes."""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled
from hydroflex.compiler.records import Record
from hydroflex.loads.rigid_body.pose import Triple, cross, inner, plus, times, turned
from hydroflex.loads.rotor.turbine import PITCH, SPEED, Senses, Turbine, air_loads, generator_torque
from hydroflex.loads.rotor.wind import Wind

Motion = tuple[Triple, Triple, Triple]  # the hub's velocity, its rotation, and the rate of that


class Hub(Record):
    """The nacelle faces the wind's heading, and the rotor turns clockwise as the wind sees it."""

    turbine: Turbine
    wind: Wind
    tilt: float  # rad: the upwind end of the shaft is raised


@compiled
def axes(hub: Hub, angles: Triple) -> tuple[Triple, Triple, Triple]:
    """Downwind, to the left of that, and along the shaft."""
    cos, sin = math.cos(math.radians(hub.wind.heading)), math.sin(math.radians(hub.wind.heading))
    shaft = plus(times(math.cos(hub.tilt), (cos, sin, 0.0)), -math.sin(hub.tilt), (0.0, 0.0, 1.0))
    return (cos, sin, 0.0), (-sin, cos, 0.0), turned(angles, shaft)


@compiled
def senses_of(hub: Hub, air: Triple, motion: Motion, demands: tuple[float, float]) -> Senses:
    """`air` is as `wind_at` gives it. The tables are for a level wind on the tilted shaft."""
    (velocity, angles, spin), (pitch, torque) = motion, demands
    downwind, left, shaft = axes(hub, angles)
    wind = inner(plus(times(air[0], downwind), -1.0, velocity), shaft) / math.cos(hub.tilt)
    return wind, air[0], inner(spin, left), inner(velocity, downwind), pitch, torque


@compiled
def _slopes(turbine: Turbine, speed: float, wind: float, faster: float, stronger: float) -> tuple[float, float]:
    """Of thrust and torque, over one of these two changes."""
    more = air_loads(turbine, turbine.states, speed + faster, wind + stronger)
    less = air_loads(turbine, turbine.states, speed - faster, wind - stronger)
    return (more[0] - less[0]) / (2 * (faster + stronger)), (more[1] - less[1]) / (2 * (faster + stronger))


@compiled
def hub_loads(hub: Hub, air: Triple, motion: Motion, senses: Senses, outputs: Array) -> tuple[Triple, Triple]:
    """The force and the moment on the nacelle. `outputs` become those of `table.OUTPUTS`."""
    turbine, states, (velocity, angles, spin) = hub.turbine, hub.turbine.states, motion
    (downwind, left, shaft), wind, speed = axes(hub, angles), senses[0], states[SPEED]
    thrust, torque = air_loads(turbine, states, speed, wind)[0], generator_torque(turbine, states, senses[5])
    # Shear and the disc's own turning make the wind uneven, and flow across it makes the blades' speed uneven. Each
    # part of the disc answers as the whole does to a change of wind, or of speed.
    slope = plus(plus((0.0, 0.0, air[1]), air[2], left), -1.0, cross(shaft, spin))
    across = cross(shaft, cross(plus(times(air[0], downwind), -1.0, velocity), shaft))
    by_wind = _slopes(turbine, speed, wind, 0.0, 0.03 * abs(wind) + 1e-3)
    by_speed = _slopes(turbine, speed, wind, 0.03 * speed + 1e-6, 0.0)
    force = plus(
        plus(times(thrust, shaft), by_wind[1] / 2, cross(shaft, slope)), -by_speed[1] / turbine.radius**2, across
    )
    moment = plus(times(by_wind[0] * turbine.radius**2 / 4, cross(slope, shaft)), by_speed[0] / 2, across)
    moment = plus(
        plus(moment, torque / turbine.gearbox_efficiency, shaft), -turbine.inertia * speed, cross(spin, shaft)
    )
    outputs[0], outputs[1], outputs[2], outputs[3] = states[SPEED], states[PITCH], thrust, torque
    outputs[4], outputs[5] = torque * states[SPEED] * turbine.generator_efficiency, air[0]
    return force, moment
