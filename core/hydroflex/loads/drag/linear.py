"""Drag in a random sea, as the linear damping that does the same work on average (Borgman 1967)."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import scipy.special

from hydroflex.arrays import Array
from hydroflex.hydro import airy
from hydroflex.linear.linearized import Response
from hydroflex.loads.drag.compiled import Drag
from hydroflex.runtime.run import Run
from hydroflex.sea.components import SeaState
from hydroflex.sea.kinematics import overtaken


def mean_slope(steady: Array, deviation: Array) -> Array:
    """(..., n, n): of a velocity times its size, where that is `steady` (..., n) and a normally distributed part."""
    speed, swinging = np.linalg.norm(steady, axis=-1), np.sqrt(8 / np.pi) * deviation
    ratio, toward = speed / (np.sqrt(2) * deviation + 1e-12), steady / (speed[..., None] + 1e-300)
    along, across = swinging * np.exp(-(ratio**2)) + 2 * speed * scipy.special.erf(ratio), np.hypot(speed, swinging)
    outer = toward[..., :, None] * toward[..., None, :]
    return across[..., None, None] * (np.eye(steady.shape[-1]) - outer) + along[..., None, None] * outer


@dataclass(frozen=True)
class LinearDrag:
    drag: Drag
    sea: SeaState
    current: Array  # (strip, direction)
    deviation: Array  # (strip,): of the relative speed
    part: str = "drag"
    names: list[str] = field(default_factory=list)

    @property
    def _loads(self) -> Array:
        loads = self.drag.loads
        return (mean_slope(self.current, self.deviation) @ loads.reshape(-1, 2, loads.shape[1])).reshape(loads.shape)

    def _flow(self, omega: Array, heading: Array) -> Array:
        """(omega, direction), in waves of unit amplitude."""
        points, directions, depth, gravity = self.drag.points, self.drag.directions, self.sea.depth, self.sea.gravity
        k = airy.encountered(omega, self.sea.speed, heading, depth, gravity)
        level, upward = (airy.decay(points[:, 2:], k, depth, sign) for sign in (1, -1))
        flow = level * (directions[:, :2] @ airy.directions(heading)) + 1j * upward * directions[:, 2:]
        return (flow * airy.elevation(points, k, heading) * np.sqrt(gravity * k / np.tanh(k * depth))).T

    def _own_flow(self, omega: Array) -> Array:
        """(omega, direction, mode): that which a unit position makes."""
        return -1j * omega[:, None, None] * self.drag.motion - self.sea.speed * self.drag.incidence

    def response(self, omega: Array) -> Response:
        return Response(self._loads.T @ self._own_flow(omega), np.zeros((len(omega), 0, self.drag.motion.shape[1])))

    def in_waves(self, omega: Array, heading: Array) -> Array:
        return self._flow(omega, heading) @ self._loads

    def in_sea(self, omega: Array, heading: Array, amplitudes: Array, motions: Array) -> Self:
        met = overtaken(omega, heading, self.sea.speed * self.sea.follows, self.sea.depth, self.sea.gravity)
        relative = self._flow(omega, heading) + (self._own_flow(met) @ motions[..., None])[..., 0]
        found = np.sqrt((amplitudes**2 / 2 @ np.abs(relative) ** 2).reshape(-1, 2).sum(axis=1))
        return replace(self, deviation=np.sqrt(found * self.deviation) if self.deviation.any() else found)


def linearized(load: Drag, run: Run) -> LinearDrag:
    state = run.sea_state
    current = state.current_speed * load.directions[:, :2] @ airy.directions(np.array(state.current_heading))
    current = current - state.speed * load.directions[:, 0]
    return LinearDrag(load, state, current.reshape(-1, 2), np.zeros(len(current) // 2))
