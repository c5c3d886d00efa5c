"""The rotor FMU, and its tables."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.linear.variables import Variable
from hydroflex_fmu.components.component import Component
from hydroflex_fmu.components.runtime.rotor import downwind, thrust


@dataclass(frozen=True, eq=False)
class Rotor:
    """A rotor with a thrust curve, for `write_rotor_fmu`. Units are SI, and the heading is in degrees.

    `speeds` and `coefficients` are as `read_thrust_table` gives them. `record` holds times and wind speeds.
    """

    speeds: Array  # m/s, rising
    coefficients: Array  # of thrust, at those speeds
    diameter: float
    air_density: float = 1.225
    wind_speed: float = 0.0  # of a steady wind; a record takes its place
    wind_heading: float = 0.0  # degrees; the direction that the wind blows toward
    record: tuple[Array, Array] | None = None  # times and wind speeds
    response_time: float = 10.0  # s; of the lag with which the coefficient follows the wind

    def __post_init__(self) -> None:
        for name, table in (("thrust table", (self.speeds, self.coefficients)), ("wind record", self.record)):
            if table and not (0 < len(table[0]) == len(table[1]) and np.isfinite(table).all()):
                raise InputError(f"The rotor's {name} is not two columns of finite numbers. Give two of one length.")
            if table and (np.diff(table[0]) <= 0).any():
                raise InputError(f"The first column of the rotor's {name} does not rise. Sort the rows.")
        for name in ("diameter", "air_density", "wind_speed", "response_time"):
            if not 0 <= getattr(self, name) < math.inf:
                raise InputError(f"The rotor's {name} is {getattr(self, name)}. Give a finite number, not below 0.")

    def _data(self) -> dict[str, Array]:
        times, winds = self.record or ([0.0], [0.0])
        data = {
            "speeds": self.speeds,
            "coefficients": self.coefficients,
            "half_density_area": self.air_density * math.pi * self.diameter**2 / 8,
            "response_time": self.response_time,
            "times": times,
            "winds": winds,
        }
        return {name: np.array(value, dtype=float) for name, value in data.items()}

    @property
    def _first_wind(self) -> float:
        return self.wind_speed if self.record is None else float(np.interp(0.0, *self.record))

    def static_force(self) -> Array:
        """The force (3,) on a hub at rest, at time 0."""
        return thrust(self._data(), self._first_wind, self._first_wind) * downwind(self.wind_heading)

    def damping(self) -> Array:
        """(3, 3), of the hub's motion at time 0."""
        return 2 * np.outer(self.static_force(), downwind(self.wind_heading)) / (self._first_wind or 1)


def write_rotor_fmu(rotor: Rotor, path: Path) -> None:
    """Write an FMU that gives the thrust of a `Rotor` from the motion of its hub."""
    if rotor.record is None:
        speed = Variable("wind.speed", "parameter", "m/s", "Steady wind speed", rotor.wind_speed, minimum=0.0)
    else:
        speed = Variable("wind.speed", "parameter", "m/s", "Steady wind speed that is added to the record")
    heading = Variable("wind.heading", "parameter", "deg", "Direction that the wind blows toward", rotor.wind_heading)
    variables = [
        replace(speed, stepwise=True),
        replace(heading, stepwise=True),
        *(Variable(f"hub.v{axis}", "input", "m/s", f"Velocity of the hub along the earth's {axis}") for axis in "xyz"),
        *(Variable(f"hub.F{axis}", "output", "N", f"Force on the hub along the earth's {axis}") for axis in "xyz"),
        Variable("rotor.thrust", "output", "N", "Thrust, positive downwind"),
        Variable("wind.at_hub", "output", "m/s", "Wind speed at the hub, without the hub's own motion"),
    ]
    description = f"Thrust of a rotor of {rotor.diameter:g} m, from a table of coefficients"
    Component("rotor", description, variables, rotor._data()).write(path)
