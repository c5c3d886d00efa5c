"""Drive MoorDyn's fairleads from a master's samples of their motion."""

import numpy as np

from .base import Model
from .lines import Lines, input_files, lines_at_rest

STEPS_PER_PIECE = 8  # of MoorDyn's steps, in each straight piece of the fairleads' path


def _path(start: np.ndarray, end: np.ndarray, step: float, fractions: np.ndarray) -> np.ndarray:
    """Points on the cubic between two pairs of position and velocity."""
    s = fractions[:, None]
    return start[0] + s * s * (3 - 2 * s) * (end[0] - start[0]) + step * s * (1 - s) * ((1 - s) * start[1] - s * end[1])


def _motion(inputs: np.ndarray) -> np.ndarray:
    """(position or velocity, coordinate), from the order of the variables."""
    return inputs.reshape(-1, 2, 3).swapaxes(0, 1).reshape(2, -1)


class Simulation(Model):
    _lines: Lines | None = None
    _reached: np.ndarray  # the fairleads' position and velocity as MoorDyn has them

    def _begin(self, inputs: np.ndarray) -> list[float]:
        self._reached = _motion(inputs) * [[1.0], [0.0]]
        self._lines = lines_at_rest(self._arrays, self._reached[0])
        return self._lines.loads()

    def _advance(self, inputs: np.ndarray, rates: np.ndarray, step: float) -> list[float]:
        """Steer from where the last step ended: a jump to the new sample would jerk the stiff top segments."""
        assert self._lines is not None
        (position, velocity), acceleration = _motion(inputs), _motion(rates)[1]
        end = np.array([position + step * (velocity + step / 2 * acceleration), velocity + step * acceleration])
        count = self._lines.divide(step)
        # The last piece is one step long, so that the forces are those at the end's velocity.
        fractions = np.array([*range(0, count - 1, STEPS_PER_PIECE), count - 1, count]) / count
        try:
            self._lines.move(_path(self._reached, end, step, fractions), step * fractions)
            loads = self._lines.loads()
        except ValueError as error:
            raise ValueError(f"At {self._time:g} s: {error}") from None
        self._reached = end
        return loads

    def _memory(self) -> np.ndarray:
        assert self._lines is not None
        return np.concatenate([self._reached.ravel(), self._lines.save()])

    def _recall(self, memory: np.ndarray) -> None:
        reached, lines = np.split(memory, [6 * int(self._arrays["fairleads"])])
        self._reached = reached.reshape(2, -1).copy()
        self._lines = self._lines or Lines(input_files(self._arrays), self._reached[0], relax=False)
        self._lines.restore(lines)

    def _inputs(self) -> np.ndarray:
        """fmpy's `simulate_ssp` sets every input to zero for its first step. No fairleads can all be there."""
        inputs = super()._inputs()
        if inputs.any() or not self._started:
            return inputs
        return self._reached.reshape(2, -1, 3).swapaxes(0, 1).ravel()
