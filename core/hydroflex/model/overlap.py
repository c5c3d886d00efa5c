"""What large waves already give at second order, which the QTFs must not give again.

It is measured on the runtime's own loads, in tiny waves with the linear motions, and so cannot drift apart from them.
"""

from bisect import insort
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hydro.far_field import HORIZONTAL
from hydroflex.model.equation import Equation
from hydroflex.model.second_order import Qtf
from hydroflex.progress import progress
from hydroflex.runtime import slots
from hydroflex.runtime.memory import block
from hydroflex.runtime.nonlinear import add_kind
from hydroflex.runtime.setup import new_core

_TINY = 1e-4  # m
_CROOKED = 0.01  # of the waves' amplitude: how far the motions may stray from a straight line between two frequencies
_MOST_ADDED = 32
_HEADINGS_TRIED = 12  # resonances are the same from every side, so a few headings find them


def _through_resonances(equation: Equation, qtf: Qtf) -> Array:
    """The overlap is a product of motions, and about a resonance the QTF's own frequencies are too few for it."""
    mass = equation.dry_mass.copy()
    mass[HORIZONTAL], mass[:, HORIZONTAL] = 0, 0

    @cache
    def motions(omega: float) -> Array:
        return np.array([equation.motions(np.array([omega]), each)[0] for each in qtf.headings[:_HEADINGS_TRIED]])

    def stray(span: tuple[float, float]) -> float:
        gap = motions(sum(span) / 2) - (motions(span[0]) + motions(span[1])) / 2
        return float(np.einsum("hi,ij,hj->h", gap.conj(), mass, gap).real.max() / equation.dry_mass[0, 0]) ** 0.5

    grid = list(qtf.omega)
    while len(grid) < len(qtf.omega) + _MOST_ADDED and stray(worst := max(pairwise(grid), key=stray)) > _CROOKED:
        insort(grid, sum(worst) / 2)
    return np.array(grid)


def _quadratic_form(arrays: Mapping[str, Array], motions: Array, omega: Array, heading: float) -> Array:
    """(2 omega, 2 omega, row), on the real parts of the waves and then the imaginary ones."""
    values, waves = np.array(arrays["starts"]), np.column_stack([omega, 0 * omega, np.ones(len(omega)), 0 * omega])
    values[[slots.HS, slots.AMPLITUDE, slots.SWELL_HS, slots.HEADING]] = 0, 0, 0, heading
    core, kinds = (
        new_core({**arrays, "given_sea": waves}, values, 0.0),
        arrays["kinds"][arrays["kinds"] >= slots.PRESSURE],
    )
    motion, phasors, loads = (block(core, slot) for slot in (slots.MOTION, slots.MEAN_PHASORS, slots.ROW_LOADS))
    units = _TINY * np.vstack([np.eye(len(omega)), 1j * np.eye(len(omega))])

    def even_part(wave: Array) -> Array:
        loads[:] = 0
        for each in (wave, -wave):
            phasors[:], motion[:] = (each.real, each.imag), (np.array([each, 1j * omega * each]) @ motions).real
            for kind in kinds:
                add_kind(core, int(kind), loads.size)
        return loads[0] / (2 * _TINY**2)

    alone = np.array([even_part(unit) for unit in units])
    form = np.zeros((len(units), len(units), loads.size))
    for i, j in zip(*np.tril_indices(len(units)), strict=True):
        form[i, j] = form[j, i] = (even_part(units[i] + units[j]) - alone[i] - alone[j]) / 2
    return form


def _of_body_axes(equation: Equation, motions: Array, omega: Array, kind: str) -> Array:
    """With large rotations, inertia and water answer the velocities in body axes, and not the rates."""
    others, own = (motions[:, :6], omega) if kind == "sum" else (motions[:, :6].conj(), -omega)

    def excess(position: Array, velocity: Array) -> Array:
        roll, pitch = position[..., 3], position[..., 4]
        spin = np.stack([-pitch * velocity[..., 5], roll * velocity[..., 5], -roll * velocity[..., 4]], axis=-1)
        return np.concatenate([np.cross(velocity[..., :3], position[..., 3:]), spin], axis=-1) / 4

    first = motions[:, None, :6]
    extra = excess(first, 1j * own[:, None] * others) + excess(others, 1j * omega[:, None, None] * first)
    extra *= np.isin(range(6), equation.free)
    rows, total = equation.rows, (omega[:, None] + own).ravel()
    memory = equation.memory_at(np.abs(total).clip(1e-9))[..., :6]
    memory.imag *= np.sign(total)[:, None, None]
    impedance = 1j * total[:, None, None] * (rows.inertia + rows.hydro.infinite_added_mass)[:, :6] + memory
    impedance += equation.as_inertia @ equation.damping[:, :6]
    return -np.einsum("wrm,wm->wr", impedance, extra.reshape(-1, 6)).reshape(len(omega), len(omega), -1)


def without_overlap(qtfs: Mapping[str, Qtf], equation: Equation, arrays: Mapping[str, Array]) -> dict[str, Qtf]:
    """`arrays` are the runtime's, without QTFs."""
    forms: dict[tuple[bytes, float], Array] = {}
    result = {}
    for kind, given in qtfs.items():
        qtf = given.at(_through_resonances(equation, given))
        values, n = qtf.values.astype(complex), len(qtf.omega)
        for heading, table in progress(list(zip(qtf.headings, values, strict=True)), f"Netting the {kind} QTF"):
            motions, key = equation.motions(qtf.omega, heading), (qtf.omega.tobytes(), heading)
            form = forms[key] = forms[key] if key in forms else _quadratic_form(arrays, motions, qtf.omega, heading)
            xx, xy, yx, yy = form[:n, :n], form[:n, n:], form[n:, :n], form[n:, n:]
            table -= (xx - yy - 1j * (xy + yx)) / 2 if kind == "sum" else (xx + yy + 1j * (xy - yx)) / 2
            if equation.case.nonlinear.rotations:
                table -= _of_body_axes(equation, motions, qtf.omega, kind)
        result[kind] = replace(qtf, values=values)
    return result
