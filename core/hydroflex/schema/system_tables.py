"""The mooring and the rotor: coupled to the body in an SSP package, or `embedded` in its model."""

from typing import Annotated

from hydroflex.schema.tables import FileName, Flag, Heading, Length, Position, Table
from hydroflex.schema.values import items, number, whole

Rate = Annotated[float, number(0, 1e3, "rad/s")]
Size = Annotated[float, number(0, 1e15)]
Angle = Annotated[float, number(-1, 1.6, "rad")]
Share = Annotated[float, number(0.01, 1)]
Sizes = Annotated[tuple[Size, ...], items(1, 1000, "a list")]
Angles = Annotated[tuple[Angle, ...], items(1, 1000, "a list in rad")]
Filter = Annotated[tuple[Rate, Annotated[float, number(0.01, 100)]], items(2, 2, "[frequency in rad/s, damping ratio]")]


class Mooring(Table):
    """Mooring lines, read from a MoorDyn input file."""

    file: FileName
    """The MoorDyn input file. Its coupled points are the fairleads."""
    embedded: Flag = False
    """`true` makes the lines part of the model. With `false`, MoorDyn runs them as a separate FMU in an SSP package,
    and `run` and `sweep` warn that they leave them out."""
    breaking_load: Annotated[float, number(1, 1e12, "N")] | None = None
    """Breaking load of the lines. With it, each embedded line gets a fatigue life."""


class Control(Table):
    """The built-in controller, which has the structure of ROSCO. Speeds and torques are those of the rotor's shaft.
    Gains are positive, and act on the speed minus its set point. A filter is `[frequency in rad/s, damping ratio]`. A
    key that you leave out comes from the file `rotor.controller`, if there is one."""

    inputs: Flag = False
    """`true` removes the controller, and adds the inputs `rotor.pitch_demand` and `rotor.torque_demand` for your own.
    The pitch actuator stays, and the rotor starts at `rated_speed`."""
    rated_speed: Rate | None = None
    """Rated speed of the rotor. It is required, here or in the controller's file."""
    minimum_speed: Rate = 0.0
    """Lowest operating speed of the rotor."""
    rated_torque: Size | None = None
    """Rated torque, in N m. The controller requires it."""
    constant_power: Flag = False
    """Above the rated wind speed, hold the power constant instead of the torque."""
    generator_efficiency: Share = 1.0
    """Efficiency of the generator."""
    tip_speed_ratio: Annotated[float, number(1, 30)] | None = None
    """The tip speed ratio that the torque control holds below the rated wind speed. The controller requires this or
    `torque_constant`."""
    torque_constant: Size = 0.0
    """Replaces `tip_speed_ratio`: the torque is this constant, in N m s2/rad2, times the speed squared. 0 means that it
    is not used."""
    torque_gains: Annotated[tuple[Size, Size], items(2, 2, "[proportional, integral]")] | None = None
    """Gains of the torque control, `[proportional, integral]`. The default gives the loop a natural frequency of 0.12
    rad/s."""
    pitch_angles: Angles = (0.0,)
    """The blade pitch angles at which the pitch gains are given, in rising order."""
    pitch_proportional: Annotated[tuple[Annotated[float, number(-1e6, 1e6)], ...], items(1, 1000, "a list")] | None = (
        None
    )
    """Proportional gain of the pitch control. Give a list of one value, or one for each of `pitch_angles`. The
    controller requires it."""
    pitch_integral: Sizes | None = None
    """Integral gain of the pitch control. Give a list of one value, or one for each of `pitch_angles`. The controller
    requires it."""
    gain_factor: Annotated[float, number(0, 1000)] = 1.0
    """Factor on both gains of the pitch control."""
    wind_speeds: Sizes = (0.0,)
    """The wind speeds, in m/s, at which `minimum_pitches` are given, in rising order."""
    minimum_pitches: Angles = (0.0,)
    """Lowest blade pitch, which limits the peak of thrust. Give a list of one value, or one for each of
    `wind_speeds`."""
    maximum_pitch: Angle = 1.57
    """Highest blade pitch."""
    pitch_rate: Rate = 0.14
    """Highest rate of change of the blade pitch."""
    actuator: Filter = (6.28, 0.7)
    """The filter that models the pitch actuator."""
    speed_filter: Filter = (1.57, 0.7)
    """The filter on the measured rotor speed."""
    wind_filter: Rate = 0.21
    """Frequency of the filter on the wind speed. The filtered wind replaces ROSCO's estimate of the wind."""
    smoother: Annotated[tuple[Size, Size, Rate], items(3, 3, "[torque gain, pitch gain, rad/s]")] = (1.0, 0.001, 0.63)
    """The set point smoother, `[torque gain, pitch gain, frequency]`. It keeps the torque control and the pitch control
    from acting at the same time."""
    floating_gain: Annotated[float, number(-1e4, 1e4, "s")] = 0.0
    """Floating feedback: the blade pitch in rad for each rad/s of the nacelle's pitch rate."""
    floating_velocity_gain: Annotated[float, number(-1e4, 1e4, "rad s/m")] = 0.0
    """Floating feedback: the blade pitch in rad for each m/s of the nacelle's downwind velocity."""
    floating_filter: Filter = (0.21, 1.0)
    """The low-pass filter of the floating feedback."""
    floating_high_pass: Rate = 0.01
    """Frequency of the high-pass filter of the floating feedback."""


class Rotor(Table):
    """The rotor of a wind turbine, and its wind. Give `performance` and `controller`, or only a curve of `thrust`. The
    rotor has no mass: give that as a `[[mass.point]]`. The wind's speed, heading, turbulence and seed are the start
    values of the parameters `wind.speed`, `wind.heading`, `wind.turbulence` and `wind.seed`."""

    embedded: Flag = False
    """`true` makes the rotor part of the model. With `false`, it is a separate FMU in an SSP package, and `run` and
    `sweep` warn that they leave it out."""
    thrust: FileName | None = None
    """A table of the thrust coefficient against wind speed, with the columns `wind_speed` and `ct`. It replaces
    `performance` and `controller`, and the rotor then has no controller."""
    performance: FileName | None = None
    """ROSCO's table of the power, thrust and torque coefficients (Cp, Ct and Cq). The default is the table that
    `controller` names. Beyond the highest tip speed ratio, a coefficient keeps its slope up to 1.5 times that ratio.
    Elsewhere outside the table, it keeps its last value."""
    controller: FileName | None = None
    """ROSCO's input file, `DISCON.IN`. It supplies each key of `[rotor.control]` that the case leaves out."""
    control: Control = Control()
    diameter: Length | None = None
    """Diameter of the rotor. The default comes from `controller`."""
    hub: Position | None = None
    """Position `[x, y, z]` of the hub. The default is the `[[point]]` named `hub`, which can be on a tower."""
    inertia: Annotated[float, number(1e-6, 1e13, "kg m2")] | None = None
    """Moment of inertia about the shaft, including the generator's. The default comes from `controller`."""
    tilt: Annotated[float, number(-45, 45, "degrees")] = 0.0
    """Angle by which the upwind end of the shaft is raised."""
    gearbox_efficiency: Share = 1.0
    """Efficiency of the gearbox."""
    nacelle_heading: Heading | None = None
    """The wind heading for which the case places the hub and the masses on top of the tower. If the rotor is embedded,
    their overhang then turns with the nacelle in any other wind."""
    parked: Flag = False
    """The rotor is stopped, with its blades feathered."""
    parked_thrust_coefficient: Annotated[float, number(0, 5)] = 0.01
    """Thrust coefficient of the parked rotor, based on the swept area."""
    tower_drag_coefficient: Annotated[float, number(0, 5)] = 0.0
    """Drag coefficient in wind of the member that carries the hub. It acts only if the rotor is embedded."""
    cut_in: Annotated[float, number(0, 100, "m/s")] = 3.0
    """Cut-in wind speed. A lower mean wind parks the rotor for the whole run. A `wind_record` never parks it."""
    cut_out: Annotated[float, number(0, 100, "m/s")] = 25.0
    """Cut-out wind speed. A higher mean wind parks the rotor for the whole run. A `wind_record` never parks it."""
    wind_speed: Annotated[float, number(0, 100, "m/s")] = 0.0
    """Mean wind speed at the hub."""
    wind_heading: Heading = 180.0
    """Direction toward which the wind blows."""
    wind_shear: Annotated[float, number(-1, 1)] = 0.0
    """Exponent of the power law by which the wind grows with height."""
    wind_turbulence: Annotated[float, number(0, 1, note="14% is 0.14")] = 0.0
    """Turbulence intensity: the standard deviation of the wind at a point, divided by the mean."""
    wind_seed: Annotated[int, whole(0, 2**31 - 1)] = 1
    """Seed of the turbulence. `wave.seed` also changes the turbulence, so each seed of a sweep has its own wind."""
    wind_record: FileName | None = None
    """A table with the columns `time` and `wind_speed`, or a TurbSim `.bts` file. It replaces `wind_speed` and
    `wind_turbulence`."""
    air_density: Annotated[float, number(0.1, 10, "kg/m3")] = 1.225
    """Density of the air."""
    response_time: Annotated[float, number(0.1, 1e4, "s")] = 10.0
    """Time constant of the lag with which the curve of `thrust` follows the wind."""
