"""Every output as one linear map, which the time domain and the frequency domain share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.joints import sprung
from hydroflex.linear.equation import Equation
from hydroflex.linear.variables import LOADS, PLATE_MOMENTS, POINT_MOTIONS, RATES

NONE = -1


@dataclass(frozen=True)
class OutputMap:
    """output = constant + matrix @ terms + the wave load on one row - the memory load on one row.

    The terms are the positions, velocities and accelerations of the modes; the modal forces of waves and
    inputs less memory; the inputs; and each kind of nonlinear load on each section row. The wave row after the last
    row of loads is the elevation. A power is a sum of the squares of such maps, which follow those that were asked for.
    """

    matrix: Array  # (output, term)
    constants: Array
    wave_rows: Array  # NONE where there is none
    memory_rows: Array
    squares: Array  # (output, 2): the span of those maps


@dataclass(frozen=True)
class _Output:
    name: str
    weights: Array
    constant: float = 0.0
    wave_row: int = NONE
    memory_row: int = NONE
    squared: tuple[Array, ...] = ()


def _terms(equation: Equation, kinds: int) -> list[Array]:
    """Matrices that pick out position, velocity, acceleration, net force, inputs, and each kind of nonlinear load."""
    inputs, modes = equation.input_forces.shape
    ends = np.cumsum([*[modes] * 4, inputs, *[len(equation.rows.inertia) - modes] * kinds])
    return np.split(np.eye(ends[-1]), ends[:-1])


def _reactions(equation: Equation, terms: list[Array]) -> tuple[Array, Array]:
    """The loads of the locks (mode, term), and of the joints (joint, 6, term)."""
    (position, velocity, acceleration, net_force, inputs), joints = terms[:5], equation.joints
    lacking = equation.mass @ acceleration + equation.damping @ velocity + equation.stiffness @ position - net_force
    own = joints.matrices("stiffness") @ joints.motions @ position
    own += joints.matrices("damping") @ joints.motions @ velocity
    end = len(inputs) - equation.load_inputs  # of the inputs that drive the joints
    own -= joints.directions[..., None] * inputs[end - len(joints.keys) : end, None]
    # A locked elastic mode is held by the structure itself.
    of_locks = (equation.freedoms.lock_loads * equation.rigid[:, None]) @ lacking
    return of_locks, equation.freedoms.joint_loads @ lacking + own


def _external(equation: Equation, terms: list[Array]) -> Array:
    """Each section row's load from outside."""
    modes, at_points = len(equation.modes), equation.rows.point_loads
    of_locks, of_joints = _reactions(equation, terms)
    position, velocity, _, _, inputs = terms[:5]
    on_points, on_modes, _ = np.split(inputs, at_points[0].size + np.array([0, modes]))
    generalized = on_modes + of_locks - equation.linear_stiffness @ position - equation.linear_damping @ velocity
    placed = at_points[modes:].reshape(len(at_points) - modes, len(on_points)) @ on_points
    placed += np.tensordot(equation.joints.loads[..., modes:], of_joints, ([0, 1], [0, 1]))
    return placed + equation.as_inertia[modes:] @ generalized


def _joint_outputs(equation: Equation, terms: list[Array]) -> Iterator[_Output]:
    joints, loads = equation.joints, _reactions(equation, terms)[1]
    for keys, motion, direction, own in zip(joints.keys, joints.motions, joints.directions, loads, strict=True):
        yield _Output(f"{keys.name}.position", direction @ motion @ terms[0])
        yield _Output(f"{keys.name}.velocity", direction @ motion @ terms[1])
        yield from (_Output(f"{keys.name}.{load}", weights) for load, weights in zip(LOADS, own, strict=True))
        roots = np.sqrt(keys.damping) * sprung(keys) @ motion @ terms[1]
        yield _Output(f"{keys.name}.power", 0 * own[0], squared=tuple(roots))


def _section_outputs(equation: Equation, terms: list[Array], kinds: Sequence[str]) -> Iterator[_Output]:
    position, velocity, acceleration = terms[:3]
    modes, rows = len(equation.modes), equation.rows
    parts = {
        "added_mass": -rows.hydro.infinite_added_mass[modes:] @ acceleration,
        "restoring": -rows.restoring[modes:] @ position - rows.stream_damping[modes:] @ velocity,
        "inertia": -rows.inertia[modes:] @ acceleration,
        "external": _external(equation, terms),
    }
    parts |= dict(zip(kinds, terms[5:], strict=True))
    total, nothing = np.sum(list(parts.values()), axis=0), np.zeros(position.shape[1])
    for i, (section, load) in enumerate((section.name, load) for section in equation.case.section for load in LOADS):
        at_rest = equation.static_loads.flat[i]
        yield _Output(f"{section}.{load}", total[i], at_rest, wave_row=modes + i, memory_row=modes + i)
        yield _Output(f"{section}.excitation.{load}", nothing, wave_row=modes + i)
        yield _Output(f"{section}.memory.{load}", nothing, memory_row=modes + i)
        for part, weights in parts.items():
            yield _Output(f"{section}.{part}.{load}", weights[i], at_rest * (part == "restoring"))


def _motion_outputs(equation: Equation, rates: list[Array]) -> Iterator[_Output]:
    for rate, weights in zip(RATES, rates, strict=True):
        yield from (_Output(f"{mode}.{rate}", row) for mode, row in zip(equation.modes, weights, strict=True))
    yield _Output("wave.elevation", 0 * rates[0][0], wave_row=len(equation.rows.inertia))
    for point, motion in zip(equation.case.point, equation.attachments.swapaxes(0, 1), strict=True):
        origin = equation.case.body[equation.case.body_of(point)].position if equation.case.body else (0, 0, 0)
        for prefix, order, first, _ in POINT_MOTIONS:
            for i, axis in enumerate("xyz"):
                at_rest = 0.0 if prefix else point.position[i] + origin[i]
                yield _Output(f"{point.name}.{prefix}{axis}", motion[:, first + i] @ rates[order], at_rest)
    for name, moments in equation.plate_moments.items():
        yield from (
            _Output(f"{name}.{key}", each @ rates[0]) for key, each in zip(PLATE_MOMENTS, moments.T, strict=True)
        )


def output_map(equation: Equation, names: Sequence[str], kinds: Sequence[str] = ()) -> OutputMap:
    """`kinds` are the parts of the nonlinear loads. An output that only such a load gives is zero here."""
    terms = _terms(equation, len(kinds))
    sources = (
        _motion_outputs(equation, terms[:3]),
        _section_outputs(equation, terms, kinds),
        _joint_outputs(equation, terms),
    )
    known = {each.name: each for source in sources for each in source}
    outputs = [known.get(name) or _Output(name, np.zeros(terms[0].shape[1])) for name in names]
    outputs += [_Output("", weights) for output in outputs for weights in output.squared]
    ends = len(names) + np.cumsum([0, *(len(output.squared) for output in outputs)])
    return OutputMap(
        np.array([output.weights for output in outputs]),
        np.array([output.constant for output in outputs]),
        np.array([output.wave_row for output in outputs]),
        np.array([output.memory_row for output in outputs]),
        np.column_stack([ends[:-1], ends[1:]]),
    )
