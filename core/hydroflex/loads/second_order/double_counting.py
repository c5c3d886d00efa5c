"""What large waves already give at second order, which the QTFs must not give again.

It is measured on the runtime's own loads, in tiny waves with the linear motions, and so cannot drift apart from them.
"""

from bisect import insort
from dataclasses import replace
from functools import cache, partial
from itertools import combinations_with_replacement, pairwise

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hydro.far_field import HORIZONTAL
from hydroflex.linear.equation import Equation
from hydroflex.loads.second_order.own import all_round
from hydroflex.loads.second_order.qtf import Qtf, by_symmetry
from hydroflex.loads.second_order.sources import qtfs_of
from hydroflex.loads.second_order.table import SECOND_ORDER
from hydroflex.loads.site import Site
from hydroflex.progress import progress
from hydroflex.runtime.run import Run
from hydroflex.threads import threaded, usable_cores

_TINY = 1e-5  # m
_CROOKED = 0.01  # of the waves' amplitude: how far the motions may stray from a straight line between two frequencies
_MOST_ADDED = 32
_KINDS = ("difference", "sum")
_HEADINGS_TRIED = range(0, 181, 15)  # resonances are the same from every side, so a few headings find them


def _through_resonances(equation: Equation, qtf: Qtf) -> Array:
    """The QTF's own frequencies are too few for a product of motions about a resonance."""
    mass = equation.dry_mass.copy()
    mass[HORIZONTAL], mass[:, HORIZONTAL] = 0, 0

    @cache
    def motions(omega: float) -> Array:
        return np.array([equation.motions(np.array([omega]), each)[0] for each in _HEADINGS_TRIED])

    def stray(span: tuple[float, float]) -> float:
        gap = motions(sum(span) / 2) - (motions(span[0]) + motions(span[1])) / 2
        return float(np.einsum("hi,ij,hj->h", gap.conj(), mass, gap).real.max() / equation.dry_mass[0, 0]) ** 0.5

    grid = list(qtf.omega)
    while len(grid) < len(qtf.omega) + _MOST_ADDED and stray(worst := max(pairwise(grid), key=stray)) > _CROOKED:
        insort(grid, sum(worst) / 2)
    return np.array(grid)


def _quadratic_form(site: Site, others: Run, motions: Array, omega: Array, heading: float) -> Array:
    """(2 omega, 2 omega, row), on the real parts of the waves and then the imaginary ones."""
    sea = replace(others.sea_state, measured=np.column_stack([omega, np.ones(len(omega)), 0 * omega]))
    calm = {"wave.hs": 0, "wave.amplitude": 0, "swell.hs": 0, "wave.heading": heading}
    running = site.start(replace(others, sea_state=sea), calm)
    instant = running.run.instant
    position, velocity, phasors, loads = instant.position, instant.velocity, instant.phasors, instant.loads
    quadratic = [i for i, each in enumerate(others.loads) if each.quadratic_in_waves]
    units = _TINY * np.vstack([np.eye(len(omega)), 1j * np.eye(len(omega))])

    waves = np.hstack([units.real, units.imag])
    moved = np.stack([units @ motions, 1j * omega * units @ motions], axis=1).real

    def load(i: int, j: int) -> Array:
        """In the sum of two of the unit waves."""
        np.add(waves[i], waves[j], out=phasors)
        position[:], velocity[:] = moved[i] + moved[j]
        total = np.zeros(len(loads))
        for index in quadratic:
            running.call("one_load", index)
            total += loads
        return total / _TINY**2

    # With the last, which is calm water, any load that is linear in the waves drops out.
    waves, moved = (np.concatenate([each, 0 * each[:1]]) for each in (waves, moved))
    alone, still = [load(i, -1) for i in range(len(units))], load(-1, -1)
    form = np.zeros((len(units), len(units), loads.size))
    for i, j in combinations_with_replacement(range(len(units)), 2):
        form[i, j] = form[j, i] = (load(i, j) - alone[i] - alone[j] + still) / 2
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


def _of_heading(site: Site, others: Run, omega: Array, heading: float) -> Array:
    """(omega, omega, difference or sum, row)."""
    equation, motions, n = site.equation, site.equation.motions(omega, heading), len(omega)
    form = _quadratic_form(site, others, motions, omega, heading)
    xx, xy, yx, yy = form[:n, :n], form[:n, n:], form[n:, :n], form[n:, n:]
    tables = np.stack([xx + yy + 1j * (xy - yx), xx - yy - 1j * (xy + yx)], axis=2) / 2
    if site.case.nonlinear.rotations:
        tables += np.stack([_of_body_axes(equation, motions, omega, kind) for kind in _KINDS], axis=2)
    return tables.astype(np.complex64)


def counted_twice(site: Site) -> dict[str, Qtf]:
    """For each kind, the QTF that the other loads give themselves."""
    equation, qtfs, others = site.equation, site.once(qtfs_of), site.without(SECOND_ORDER.part)
    if not any(load.quadratic_in_waves for load in others.loads):
        return {}

    @cache
    def both_kinds(grid: tuple[float, ...]) -> Qtf:
        def compute(headings: Array, part: slice) -> Array:
            work = threaded(partial(_of_heading, site, others, np.array(grid)[part]), headings, usable_cores())
            return np.array(list(work if part.step else progress(work, "Netting the QTFs", len(headings))))

        return by_symmetry(equation, np.union1d(all_round(site), np.concatenate(known)), np.array(grid), compute)

    known = [qtf.known for qtf in qtfs.values()]
    found = {kind: both_kinds(tuple(_through_resonances(equation, qtf))) for kind, qtf in qtfs.items()}
    return {kind: replace(each, values=each.values[..., _KINDS.index(kind), :]) for kind, each in found.items()}
