"""Every output as one linear map, which the time domain and the frequency domain share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.model.equation import Equation
from hydroflex.model.variables import LOADS, POINT_MOTIONS, RATES, nonlinear_parts

NONE = -1


@dataclass(frozen=True)
class OutputMap:
    """output = constant + matrix @ terms + the wave load on one row - the memory load on one row.

    The terms are the positions, velocities and accelerations of the modes; the modal forces of waves and
    inputs less memory; the inputs; and each kind of nonlinear load on each section row. The wave row after the last
    row of loads is the elevation.
    """

    matrix: Array  # (output, term)
    constants: Array
    wave_rows: Array  # NONE where there is none
    memory_rows: Array


@dataclass(frozen=True)
class _Output:
    name: str
    weights: Array
    constant: float = 0.0
    wave_row: int = NONE
    memory_row: int = NONE


def _terms(equation: Equation) -> list[Array]:
    """Matrices that pick out position, velocity, acceleration, net force, inputs and nonlinear loads."""
    inputs, modes = equation.input_forces.shape
    return np.split(
        np.eye(4 * modes + inputs + equation.nonlinear_signals), [*(modes * np.arange(1, 5)), 4 * modes + inputs]
    )


def _external(equation: Equation) -> Array:
    """Each section row's load from outside."""
    position, velocity, acceleration, net_force, inputs, _ = _terms(equation)
    modes, rows = len(equation.modes), equation.rows
    reaction = equation.mass @ acceleration + equation.damping @ velocity + equation.stiffness @ position - net_force
    reaction[equation.free] = reaction[6:] = 0  # a locked elastic mode is held by the structure itself
    generalized = inputs[-modes:] + reaction - equation.linear_stiffness @ position - equation.linear_damping @ velocity
    at_points = rows.point_loads[modes:].reshape(len(rows.inertia) - modes, len(inputs) - modes) @ inputs[:-modes]
    return at_points + equation.as_inertia[modes:] @ generalized


def _section_outputs(equation: Equation) -> Iterator[_Output]:
    position, velocity, acceleration, *_, nonlinear = _terms(equation)
    modes, rows = len(equation.modes), equation.rows
    parts = {
        "added_mass": -rows.hydro.infinite_added_mass[modes:] @ acceleration,
        "restoring": -rows.restoring[modes:] @ position - rows.stream_damping[modes:] @ velocity,
        "inertia": -rows.inertia[modes:] @ acceleration,
        "external": _external(equation),
    }
    kinds = nonlinear_parts(equation.case)
    parts |= dict(zip(kinds, np.split(nonlinear, max(len(kinds), 1)), strict=False))
    total, nothing = np.sum(list(parts.values()), axis=0), np.zeros(position.shape[1])
    for i, (section, load) in enumerate((section.name, load) for section in equation.case.section for load in LOADS):
        yield _Output(f"{section}.{load}", total[i], wave_row=modes + i, memory_row=modes + i)
        yield _Output(f"{section}.excitation.{load}", nothing, wave_row=modes + i)
        yield _Output(f"{section}.memory.{load}", nothing, memory_row=modes + i)
        for part, weights in parts.items():
            yield _Output(f"{section}.{part}.{load}", weights[i])


def _motion_outputs(equation: Equation) -> Iterator[_Output]:
    rates = _terms(equation)[:3]
    for rate, weights in zip(RATES, rates, strict=True):
        yield from (_Output(f"{mode}.{rate}", row) for mode, row in zip(equation.modes, weights, strict=True))
    yield _Output("wave.elevation", 0 * rates[0][0], wave_row=len(equation.rows.inertia))
    for point, motion in zip(equation.case.point, equation.attachments.swapaxes(0, 1), strict=True):
        for prefix, order, first, _ in POINT_MOTIONS:
            for i, axis in enumerate("xyz"):
                at_rest = 0.0 if prefix else point.position[i]
                yield _Output(f"{point.name}.{prefix}{axis}", motion[:, first + i] @ rates[order], at_rest)


def output_map(equation: Equation, names: Sequence[str]) -> OutputMap:
    known = {output.name: output for output in (*_motion_outputs(equation), *_section_outputs(equation))}
    fields = ("weights", "constant", "wave_row", "memory_row")
    return OutputMap(*(np.array([getattr(known[name], field) for name in names]) for field in fields))
