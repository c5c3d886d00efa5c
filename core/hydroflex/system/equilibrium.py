"""Where the body rests under its loads, in the current and without waves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy.spatial.transform import Rotation

from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.linear.variables import LOADS
from hydroflex.loads import ROTATIONS
from hydroflex.loads.rotations.table import Keys
from hydroflex.model.rest import outputs_of
from hydroflex.system.body import attachments
from hydroflex.system.loads import Load

_MOST_STEPS = 40
_PROBE = 5e-4  # of the body's size: well above the scatter of a relaxed mooring
_TOLERANCE = 1e-5  # of the body's size


@dataclass(frozen=True)
class Equilibrium:
    offsets: Array  # (mode,)
    positions: list[Array]  # for each load: (point, 3)
    forces: list[Array]  # (point, 3), or with the moments (point, 6)

    def inputs(self, loads: Sequence[Load]) -> dict[str, float]:
        return {
            f"{point}.{name}": value
            for load, forces in zip(loads, self.forces, strict=True)
            for point, force in zip(load.points, forces.tolist(), strict=True)
            for name, value in zip(LOADS, force, strict=False)
        }


def own_rest(model: Model, loads: Sequence[Load]) -> Equilibrium:
    """That which a body finds by itself, under loads that do not depend on where it is."""
    rest = Equilibrium(np.zeros(0), [load.positions for load in loads], [load.static(load.positions) for load in loads])
    found = outputs_of(model.stages.at_rest(rest.inputs(loads)), model.variables)
    return replace(rest, offsets=np.array([found[f"{mode}.position"] for mode in model.stages.assembly.modes]))


def _placed(model: Model, load: Load, offsets: Array) -> Array:
    motion = attachments(model, load)
    if not ROTATIONS.wanted(model.case):
        return load.positions + np.tensordot(offsets, motion, 1)
    bent = load.positions + np.tensordot(offsets[6:], motion[6:], 1)
    return offsets[:3] + Rotation.from_euler("xyz", offsets[3:6]).apply(bent)


def _pull(model: Model, load: Load, offsets: Array, forces: Array) -> Array:
    """On each mode, by the work of `forces` over a small step."""
    steps = 1e-4 * np.eye(len(offsets))
    moved = [_placed(model, load, offsets + step) - _placed(model, load, offsets - step) for step in steps]
    turns = attachments(model, load, slice(3, forces.shape[1]))
    return np.tensordot(moved, forces[:, :3], 2) / 2e-4 + np.tensordot(turns, forces[:, 3:], 2)


def equilibrium(model: Model, loads: Sequence[Load], constant: Array) -> Equilibrium:
    """Newton's method on the free modes, with `constant` the other forces on all modes.

    A body that can weathervane keeps its first heading, and swings from there.
    """
    equation, size = model.stages.equation, model.stages.body.size
    free = equation.free[equation.free != 5] if cast(Keys, model.case).weathervanes else equation.free
    # In these units a step of 1 in any mode moves the mass by 1 m, in the root mean square.
    scale = np.sqrt(equation.dry_mass[0, 0] / np.diag(equation.dry_mass))[free]

    def state(place: Array) -> Equilibrium:
        offsets = np.zeros(len(equation.modes))
        offsets[free] = place * scale
        at = [_placed(model, load, offsets) for load in loads]
        return Equilibrium(offsets, at, [load.static(each) for load, each in zip(loads, at, strict=True)])

    def residual(now: Equilibrium) -> Array:
        pull = sum(_pull(model, load, now.offsets, force) for load, force in zip(loads, now.forces, strict=True))
        return (constant + pull - equation.stiffness @ now.offsets)[free] * scale

    place = np.zeros(len(free))
    for _ in range(_MOST_STEPS):
        left = residual(now := state(place))
        tangent = equation.stiffness[np.ix_(free, free)] * np.outer(scale, scale)
        # Elastic modes are far stiffer than the lines, so their columns need no probe.
        for i in np.flatnonzero(free < 6):
            probed = state(place + _PROBE * size * (np.arange(len(free)) == i))
            tangent[:, i] = (left - residual(probed)) / (_PROBE * size)
        step = np.linalg.lstsq(tangent, left, rcond=1e-13)[0]
        if (length := np.abs(step).max(initial=0)) < _TOLERANCE * size:
            _check_held(model, free, left - tangent @ step)
            return state(place + step) if length else now
        # A catenary stiffens fast, and a full step from a slack start would stretch it.
        place = place + step * min(1, 0.1 * size / length)
    warn("No static equilibrium was found, so the system starts from zero offset. Check that the mooring can hold it.")
    return state(np.zeros(len(free)))


def _check_held(model: Model, free: Array, left: Array) -> None:
    equation = model.stages.equation
    if np.abs(left).max(initial=0) > 1e-6 * equation.dry_mass[0, 0] * model.case.water.gravity:
        mode = equation.modes[free[np.abs(left).argmax()]]
        raise CaseError(
            "mooring" if model.case.mooring else "rotor",
            f"nothing holds {mode} against the steady loads. Moor it, give it linear.stiffness, or lock it.",
        )
