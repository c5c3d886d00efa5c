"""The QTFs that a case asks for, and their form in the runtime."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.hydro.database import cached_database
from hydroflex.hydro.far_field import HORIZONTAL, mean_drift
from hydroflex.model.body import Body
from hydroflex.model.equation import Equation
from hydroflex.model.imports import to_reference
from hydroflex.model.rows import section_part
from hydroflex.model.variables import caveat
from hydroflex.progress import progress
from hydroflex.runtime.sea import covered

if TYPE_CHECKING:
    from hydroflex.hydro.qtf import Wave

_MOST_FREQUENCIES = 48
_KEPT = 1e-4  # of a row's largest eigenvalue


@dataclass(frozen=True)
class Qtf:
    """The load is Re of the sum over all i and j of a_i a_j `values`, with a_j conjugated for a difference."""

    omega: Array
    headings: Array
    values: Array  # (heading, omega, omega, row)
    missed: Array | None = None  # (heading, omega, horizontal mode): the mean drift by momentum less that by pressure

    def blend(self, omega: Array) -> Array:
        """(own frequency, `omega`): straight lines, and nothing outside."""
        lines = [np.interp(omega, self.omega, each) for each in np.eye(len(self.omega))]
        return np.array(lines) * covered(self.omega, omega)

    def at(self, omega: Array) -> "Qtf":
        """The same loads on a grid that holds the own frequencies and more."""
        blend = self.blend(omega).T
        values = np.einsum("ai,hijr,bj->habr", blend, self.values, blend, optimize=True)
        return Qtf(omega, self.headings, values, None if self.missed is None else blend @ self.missed)

    def nearest(self, heading: float) -> int:
        return int(np.abs((self.headings - heading + 180) % 360 - 180).argmin())


def _newman(mean: Array) -> Array:
    return (mean[:, :, None] + mean[:, None]).real / 2


def _chosen_frequencies(body: Body, equation: Equation) -> Array:
    """Places in the database, so that the first order needs no interpolation."""
    grid, wanted = equation.rows.hydro.omega, body.case.second_order.omega
    if wanted:
        places = np.unique(np.abs(grid[:, None] - wanted.start - wanted.step * np.arange(wanted.count)).argmin(axis=0))
    else:
        # Products of slopes need finer panels than the potentials themselves.
        places = np.flatnonzero(grid <= 0.8 * equation.rows.resolved)
        places = places[:: -(-max(len(places), 1) // _MOST_FREQUENCIES)]
    if len(places) < 2:
        raise CaseError("second_order.omega", "the database has under two of these frequencies. Widen either range.")
    return places


class OwnQtfs:
    """From the first-order solution on the body's panels."""

    def __init__(self, body: Body, equation: Equation) -> None:
        from hydroflex.hydro.qtf import Quadratic

        case, rows = body.case, equation.rows
        parts = [body.whole, *(section_part(body, each.x, each.end_walls)[0] for each in case.section)]
        cuts = [body.cut_position(each.x) for each in case.section]
        self.quadratic = Quadratic(cached_database(body.problem), parts, cuts, rows.shares, case.water.density)
        self.equation, self.places = equation, _chosen_frequencies(body, equation)
        self.omega = rows.hydro.omega[self.places]

    def _pairs(self, waves: list["Wave"], kind: str, heading: float) -> Array:
        table = np.zeros((len(waves), len(waves), len(self.quadratic.spread)), dtype=complex)
        for j, second in enumerate(waves if kind == "sum" else [wave.reversed() for wave in waves]):
            for i in range(j, j + 1 if kind == "newman" else len(waves)):
                table[i, j] = self.quadratic.loads(waves[i], second, heading)
                table[j, i] = table[i, j] if kind == "sum" else table[i, j].conj()
        return table

    def _turned_supports(self, motions: Array, kind: str, heading: float) -> Array:
        """The forces of linear terms and locks keep to earth axes, so that seen from the body they turn."""
        equation, rows, s = self.equation, self.equation.rows, 1j * self.omega[:, None, None]
        matrix = s**2 * equation.mass[:3] + s * equation.memory_at(self.omega, slice(3)) + rows.restoring[:3]
        forces = np.einsum("wim,wm->wi", matrix, motions) - equation.wave_forces(self.omega, heading)[:, :3]
        pairs = np.cross(forces[:, None], motions[:, 3:6] if kind == "sum" else motions[:, 3:6].conj()) / 4
        pairs += pairs.swapaxes(0, 1) if kind == "sum" else pairs.swapaxes(0, 1).conj()
        return pairs @ equation.as_inertia[:, :3].T

    def _by_momentum(self, wave: "Wave", heading: float) -> Array:
        density, problem = self.quadratic.density, self.quadratic.problem
        absorbed = wave.omega**2 / 2 * (wave.modes.conj() @ self.equation.damping @ wave.modes).real
        return density * mean_drift(problem, wave.omega, heading, wave.own, absorbed / density)

    def qtf(self, kind: str) -> Qtf:
        """`kind` is "difference", "sum", or "newman" for the difference from the mean drift alone."""
        headings, tables, drifts = np.array(self.equation.case.qtf_headings), [], []
        for heading in progress(headings, f"Computing the {kind} QTF"):
            motions = self.equation.motions(self.omega, heading)
            waves = [self.quadratic.wave(i, heading, each) for i, each in zip(self.places, motions, strict=True)]
            tables.append(self._pairs(waves, kind, heading) + self._turned_supports(motions, kind, heading))
            drifts.append([self._by_momentum(wave, heading) for wave in waves if kind != "sum"])
        if kind == "sum":
            return Qtf(self.omega, headings, np.array(tables))
        # What the integral of pressure misses of the horizontal drift is added as Newman's approximation has it.
        mean = np.einsum("hiir->hir", np.array(tables)).real
        missed = np.array(drifts) - mean[..., HORIZONTAL]
        values = _newman(mean) if kind == "newman" else np.array(tables)
        return Qtf(self.omega, headings, values + _newman(missed @ self.quadratic.spread[:, HORIZONTAL].T), missed)


def _read_qtf(body: Body, equation: Equation, kind: str, name: str) -> Qtf:
    from hydroflex.formats.databases import read_qtf

    case, modes = body.case, len(equation.modes)
    file = read_qtf(case.path(name), case.water.density, case.water.gravity, case.hydro.length_scale)
    if (file.kind == "sum") != (kind == "sum") or len(file.omega) < 2:
        cause = f"{file.path.name} holds {file.kind} loads at {len(file.omega)} frequencies. Name another file."
        raise CaseError(f"second_order.{kind}_file", cause)
    values = _newman(file.values) if file.kind == "mean" else file.values
    if case.second_order.newman and kind != "sum":
        values = _newman(np.einsum("hiir->hir", values))
    reference = body.imported.reference if body.imported else None
    move = to_reference(reference, max(modes, values.shape[-1]))[: values.shape[-1], :modes]
    return Qtf(file.omega, file.headings, values @ move @ np.vstack([np.eye(modes), equation.rows.shares]).T)


def qtfs_of(body: Body, equation: Equation) -> dict[str, Qtf]:
    keys, found, own = body.case.second_order, {}, None
    for kind in (kind for kind in ("difference", "sum") if getattr(keys, kind)):
        if name := getattr(keys, f"{kind}_file"):
            found[kind] = _read_qtf(body, equation, kind, name)
            continue
        own = own or OwnQtfs(body, equation)
        found[kind] = own.qtf("newman" if keys.newman and kind != "sum" else kind)
    if caution := caveat(body.case):
        warn(caution)
    if found and not own and (keys.omega or keys.headings):
        warn("second_order.omega and headings are for computed QTFs, and have no effect on those of files.")
    return found


def _quadratic_forms(qtfs: dict[str, Qtf], omega: Array, heading: float) -> Array:
    """(row, 2 omega, 2 omega), on the real and imaginary parts of the waves at each of `omega`."""
    forms = []
    for kind, qtf in qtfs.items():
        waves, table = np.kron(qtf.blend(omega), [1, 1j]), np.moveaxis(qtf.values[qtf.nearest(heading)], 2, 0)
        forms.append((waves.T @ table @ (waves if kind == "sum" else waves.conj())).real)
    total = np.sum(forms, axis=0)
    return (total + total.swapaxes(1, 2)) / 2


def second_order_arrays(body: Body, equation: Equation, qtfs: dict[str, Qtf]) -> dict[str, Array]:
    """`squares` is (heading, term, 2 + 2 omega), as `runtime.slots.SQUARES`."""
    if not qtfs:
        return {"qtf_omega": np.zeros(0), "qtf_headings": np.zeros(1), "squares": np.zeros((1, 0, 2))}
    omega = np.unique(np.concatenate([qtf.omega for qtf in qtfs.values()]).round(6))
    headings, tables = np.unique(np.concatenate([qtf.headings for qtf in qtfs.values()]) % 360), []
    for kind, qtf in qtfs.items():
        if lacking := [each for each in headings if np.cos(np.radians(qtf.headings - each)).max() < 0.98]:
            warn(f"The {kind} QTF lacks the heading of {lacking[0]:g} degrees, so its loads from there are wrong.")
    for heading in headings:
        sizes, vectors = np.linalg.eigh(_quadratic_forms(qtfs, omega, heading))
        # A row that symmetry leaves unloaded holds only round-off, which has full rank.
        least = 1e-7 * body.case.water.density * body.case.water.gravity * body.size
        rows, terms = np.nonzero(np.abs(sizes) > np.maximum(_KEPT * np.abs(sizes).max(axis=1, keepdims=True), least))
        tables.append(np.column_stack([rows, sizes[rows, terms], vectors[rows, :, terms]]))
    squares = np.zeros((len(headings), max(map(len, tables)), 2 + 2 * len(omega)))
    squares[..., 0] = len(equation.rows.inertia)
    for padded, table in zip(squares, tables, strict=True):
        padded[: len(table)] = table
    return {"qtf_omega": omega, "qtf_headings": headings, "squares": squares}
