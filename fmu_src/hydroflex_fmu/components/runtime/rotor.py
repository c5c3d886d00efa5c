"""Thrust on a moving hub."""

import math
from collections.abc import Mapping

import numpy as np

from .base import Model

SPEED, HEADING = 0, 1  # value references


def downwind(heading: float) -> np.ndarray:
    return np.array([math.cos(math.radians(heading)), math.sin(math.radians(heading)), 0.0])


def thrust(rotor: Mapping[str, np.ndarray], lagged_wind: float, relative_wind: float) -> float:
    """The hub's motion stays out of the coefficient: above rated speed its slope would be negative damping."""
    coefficient = float(np.interp(lagged_wind, rotor["speeds"], rotor["coefficients"], left=0.0, right=0.0))
    return float(rotor["half_density_area"]) * coefficient * abs(relative_wind) * relative_wind


class Simulation(Model):
    _lagged_wind = 0.0

    def _wind(self, time: float) -> float:
        return self._values[SPEED] + float(np.interp(time, self._arrays["times"], self._arrays["winds"]))

    def _outputs(self, wind: float, velocity: np.ndarray) -> list[float]:
        direction = downwind(self._values[HEADING])
        force = thrust(self._arrays, self._lagged_wind, wind - float(velocity @ direction))
        return [*(force * part for part in direction.tolist()), force, wind]

    def _begin(self, inputs: np.ndarray) -> list[float]:
        self._lagged_wind = self._wind(self._time)
        return self._outputs(self._lagged_wind, inputs)

    def _advance(self, inputs: np.ndarray, rates: np.ndarray, step: float) -> list[float]:
        before, after = self._wind(self._time), self._wind(self._time + step)
        lag = float(self._arrays["response_time"])
        # Exact for a wind that is linear over the step.
        gain = -math.expm1(-step / lag) if lag else 1.0
        self._lagged_wind = after + (self._lagged_wind - before) * (1 - gain) - (after - before) * gain * lag / step
        return self._outputs(after, inputs + rates * step)

    def _memory(self) -> np.ndarray:
        return np.array([self._lagged_wind])

    def _recall(self, memory: np.ndarray) -> None:
        (self._lagged_wind,) = memory.tolist()
