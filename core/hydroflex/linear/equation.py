"""The equation of motion, before a way to compute the radiation memory is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.joints import Joints
from hydroflex.body.panels import Panels
from hydroflex.interpolation import weights
from hydroflex.linear.freedoms import Freedoms, freedoms_of
from hydroflex.linear.imported_rows import imported_rows
from hydroflex.linear.linearized import Linearized, Response
from hydroflex.linear.member_rows import with_members
from hydroflex.linear.rows import Rows, symmetrized
from hydroflex.linear.solved_rows import solved_rows
from hydroflex.linear.statics import rest_of
from hydroflex.schema.core_case import CoreCase
from hydroflex.sea.kinematics import encounter, overtaken


@dataclass(frozen=True)
class Equation:
    """mass q'' + damping q' + stiffness q + memory = waves + inputs. Matrices span all modes, held or free."""

    case: CoreCase
    modes: tuple[str, ...]
    rows: Rows
    structural_stiffness: Array
    structural_damping: Array
    linear_stiffness: Array
    linear_damping: Array
    as_inertia: Array  # (row, mode): a generalized force has no place of its own, and is spread as the inertia is
    joints: Joints
    locked: tuple[str, ...]
    rigid: Array  # (mode,): whether it is a rigid motion
    lengths: Array  # (mode,): about how far a unit of each moves its body
    of_members: Array  # (mode,): whether it moves no hull
    static_loads: Array  # (section, 6): those that the case asks to have added
    plate_moments: dict[str, Array]  # for points on plates: (mode, 3)
    load_stiffness: Array  # that of loads, such as mooring lines, which is moved into the linear system
    roll_damping: tuple[float, float] = (0.0, 0.0)  # what `linear_damping` lacks of it: linear and quadratic
    load_inputs: int = 0  # how many inputs go to loads, after all others
    linearized: tuple[Linearized, ...] = ()  # loads, for the frequency domain
    rest_stiffness: Array | float = 0.0  # theirs, at no frequency

    @cached_property
    def freedoms(self) -> Freedoms:
        locked = np.isin(self.modes, self.locked)
        return freedoms_of(locked, self.joints, self.lengths, self.dry_mass, self.stiffness, self.of_members)

    @property
    def free(self) -> Array:
        """The free coordinates, each as the mode that it is named after. Without joints it is that mode."""
        return self.freedoms.free

    @property
    def basis(self) -> Array:
        return self.freedoms.basis

    @property
    def attachments(self) -> Array:
        """(mode, point, 6): the motion of each point."""
        return self.rows.point_loads[: len(self.modes)]

    @property
    def dry_mass(self) -> Array:
        return self.rows.inertia[: len(self.modes)]

    @cached_property
    def mass(self) -> Array:
        return self.dry_mass + self.rows.hydro.infinite_added_mass[: len(self.modes)]

    @cached_property
    def damping(self) -> Array:
        own = self.structural_damping + self.rows.stream_damping[: len(self.modes)]
        return own + self.linear_damping + self.joints.on_modes("damping")

    @cached_property
    def stiffness(self) -> Array:
        own = self.structural_stiffness + self.rows.restoring[: len(self.modes)]
        return own + self.linear_stiffness + self.joints.on_modes("stiffness") + self.load_stiffness

    @cached_property
    def free_stiffness(self) -> Array:
        return self.freedoms.stiffness(self.stiffness + self.rest_stiffness)

    def load_impedance(self, omega: Array, responses: Sequence[Response] | None = None) -> Array | float:
        """That of the `linearized` loads on the modes, beyond their stiffness at rest."""
        responses = [each.response(omega) for each in self.linearized] if responses is None else responses
        loads = sum(each.loads[:, : len(self.modes)] for each in responses)
        return -(loads + self.rest_stiffness) / (1j * omega[:, None, None]) if responses else 0.0

    @cached_property
    def input_forces(self) -> Array:
        """The modal forces of each input: (input, mode)."""
        modes, of_joints = len(self.modes), np.einsum("ja,jam->jm", self.joints.directions, self.joints.motions)
        return np.vstack(
            [self.attachments.reshape(modes, -1).T, np.eye(modes), of_joints, np.zeros((self.load_inputs, modes))]
        )

    @property
    def flexibility(self) -> Array:
        """(force, position) at rest. A mode with no stiffness stays where it is, and its inertia bears its load."""
        stiffness, root = self.free_stiffness, np.sqrt(np.abs(np.diag(self.of_free(self.mass))))
        held, slow_mass = stiffness.any(axis=0), self.dry_mass + self.rows.hydro.added_mass[0, : len(self.modes)]
        system = np.where(held, stiffness, self.of_free(slow_mass)) / np.outer(root, root)
        return self.basis @ ((np.linalg.pinv(system, 1e-14) / np.outer(root, root)).T * held) @ self.basis.T

    def encounter(self, omega: Array, heading: Array | float) -> Array:
        water = self.case.water
        return encounter(omega, heading, self.case.hydro.speed, water.depth, water.gravity)

    @property
    def follows(self) -> bool:
        """Whether the body is under way, and has data for waves from abaft the beam."""
        return bool(self.case.hydro.speed and (np.cos(np.radians(self.rows.hydro.solved_headings)) > 1e-9).any())

    def met(self, listed: Array, heading: Array | float) -> Array:
        """The frequency of encounter with its sign, from that of `encounter`. It is never quite zero."""
        water = self.case.water
        omega = overtaken(listed, heading, self.case.hydro.speed * self.follows, water.depth, water.gravity)
        return np.where(np.abs(omega) > 1e-9, omega, 1e-9)

    def doubtful_frequency(self, length: float) -> float:
        """Below it the speed terms, which go as speed over frequency and length, are not small."""
        return 2 * self.case.hydro.speed / length

    def of_free(self, matrix: Array) -> Array:
        return self.freedoms.reduced(matrix)

    def memory_at(self, omega: Array, rows: slice = slice(None)) -> Array:
        """K(i omega) from the data: (omega, row, mode). Outside them it follows its limits."""
        hydro = self.rows.hydro
        blend = weights(hydro.omega, np.abs(omega))
        above = np.minimum(1, hydro.omega[-1] / np.abs(omega))[:, None, None]
        below = np.minimum(1, np.abs(omega) / hydro.omega[0])[:, None, None]
        damping = np.tensordot(blend, hydro.damping[:, rows], 1) * above**3 * below**2
        added_mass = np.tensordot(blend, hydro.added_mass[:, rows], 1) - hydro.infinite_added_mass[rows]
        return damping + 1j * omega[:, None, None] * added_mass * above**2

    def impedance(self, omega: Array, memory: Array) -> Array:
        """Force over velocity of the free modes: (omega, free, free)."""
        s = 1j * omega[:, None, None]
        return self.of_free(s * self.mass + self.damping + memory[:, : len(self.modes)]) + self.free_stiffness / s

    def wave_forces(self, omega: Array, heading: float) -> Array:
        """(omega, mode), in waves of unit amplitude."""
        return self.rows.hydro.wave_loads(omega, heading)[:, : len(self.modes)]

    def velocities(self, omega: Array, memory: Array, forces: Array) -> Array:
        """(omega, mode, load), under `forces` (omega, row, load)."""
        return self.basis @ np.linalg.solve(self.impedance(omega, memory), self.basis.T @ forces[:, : len(self.modes)])

    def motions(self, omega: Array, heading: float) -> Array:
        """The positions (omega, mode) in those waves."""
        forces = self.wave_forces(omega, heading)[..., None]
        return self.velocities(omega, self.memory_at(omega), forces)[..., 0] / (1j * omega[:, None])


def _static_loads(panels: Panels) -> Array:
    assembly, case, loads = panels.assembly, panels.assembly.case, np.zeros((len(panels.assembly.sections), 6))
    if wanted := [i for i, section in enumerate(case.section) if section.static and not case.finds_rest]:
        rest = rest_of(panels)
        loads[wanted] = [rest.loads(assembly.sections[i]) for i in wanted]
    return loads


def equation_of(panels: Panels) -> Equation:
    assembly, case = panels.assembly, panels.assembly.case
    rows = imported_rows(assembly, assembly.imported) if assembly.imported else solved_rows(panels)
    spread = assembly.by_row(lambda gauge: gauge.spread * gauge.summed)
    equation = Equation(
        case,
        assembly.modes,
        rows,
        assembly.by_body(lambda body: body.dry.stiffness),
        assembly.by_body(lambda body: body.structural_damping),
        assembly.by_body(lambda body: body.on_rigid_modes(body.case.linear.stiffness)),
        assembly.by_body(lambda body: body.on_rigid_modes(body.case.linear.damping)),
        spread @ np.linalg.inv(spread[: len(assembly.modes)]),
        assembly.joints,
        case.locked_modes,
        assembly.rigid,
        assembly.lengths,
        assembly.of_members,
        _static_loads(panels),
        assembly.plate_moments,
        np.zeros((len(assembly.modes),) * 2),
    )
    basis, dual = (equation.basis, equation.freedoms.dual) if case.joint else [np.eye(len(assembly.modes))] * 2
    if not case.hydro.speed:
        rows = symmetrized(rows, case.hydro.radiation == "diagonal", basis, dual)
    return replace(equation, rows=with_members(assembly, rows))
