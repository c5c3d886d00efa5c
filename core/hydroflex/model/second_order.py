"""The QTFs that a case asks for, and their form in the runtime."""

from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.hydro.database import cached_database
from hydroflex.model.body import Body
from hydroflex.model.equation import Equation
from hydroflex.model.imports import to_reference
from hydroflex.model.rows import section_part
from hydroflex.progress import progress
from hydroflex.runtime.sea import Sea, covered, wave_loads

_MOST_FREQUENCIES = 48
_KEPT = 1e-4  # of a row's largest eigenvalue


@dataclass(frozen=True)
class Qtf:
    """The load is Re of the sum over all i and j of a_i a_j `values`, with a_j conjugated for a difference."""

    omega: Array
    headings: Array
    values: Array  # (heading, omega, omega, row)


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


def computed_qtf(body: Body, equation: Equation, kind: str) -> Qtf:
    """`kind` is "difference", "sum", or "newman" for the difference from the mean drift alone."""
    from hydroflex.hydro.qtf import Quadratic

    case, rows, places = body.case, equation.rows, _chosen_frequencies(body, equation)
    parts = [body.whole, *(section_part(body, each.x, each.end_walls)[0] for each in case.section)]
    cuts = [body.cut_position(each.x) for each in case.section]
    quadratic = Quadratic(cached_database(body.problem), parts, cuts, rows.shares, case.water.density)
    omega, headings = rows.hydro.omega[places], np.array(case.qtf_headings)
    impedance = equation.impedance(omega, equation.memory_at(omega))
    values = np.zeros((len(headings), len(omega), len(omega), len(rows.inertia)), dtype=complex)
    for heading, table in progress(list(zip(headings, values, strict=True)), f"Computing the {kind} QTF"):
        forces = wave_loads(rows.hydro.table, Sea(omega, np.ones(len(omega)), np.full(len(omega), heading))).T
        motions = np.zeros((len(omega), len(equation.modes)), dtype=complex)
        motions[:, equation.free] = np.linalg.solve(impedance, forces[:, equation.free, None])[..., 0]
        waves = [
            quadratic.wave(i, heading, each) for i, each in zip(places, motions / (1j * omega[:, None]), strict=True)
        ]
        for j, second in enumerate(waves if kind == "sum" else [wave.reversed() for wave in waves]):
            for i in range(j, j + 1 if kind == "newman" else len(waves)):
                table[i, j] = quadratic.loads(waves[i], second, heading)
                table[j, i] = table[i, j] if kind == "sum" else table[i, j].conj()
    return Qtf(omega, headings, _newman(np.einsum("hiir->hir", values)) if kind == "newman" else values)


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
    keys, found = body.case.second_order, {}
    for kind in (kind for kind in ("difference", "sum") if getattr(keys, kind)):
        if name := getattr(keys, f"{kind}_file"):
            found[kind] = _read_qtf(body, equation, kind, name)
            continue
        found[kind] = computed_qtf(body, equation, "newman" if keys.newman and kind != "sum" else kind)
        if kind == "sum":
            warn("The sum-frequency loads leave out the free-surface integral, which can be as large as the rest.")
    return found


def _quadratic_forms(qtfs: dict[str, Qtf], omega: Array, heading: float) -> Array:
    """(row, 2 omega, 2 omega), on the real and imaginary parts of the waves at each of `omega`."""
    forms = []
    for kind, qtf in qtfs.items():
        blend = np.array([np.interp(omega, qtf.omega, each) for each in np.eye(len(qtf.omega))]) * covered(
            qtf.omega, omega
        )
        waves = np.kron(blend, [1, 1j])
        table = np.moveaxis(qtf.values[np.abs((qtf.headings - heading + 180) % 360 - 180).argmin()], 2, 0)
        forms.append((waves.T @ table @ (waves if kind == "sum" else waves.conj())).real)
    total = np.sum(forms, axis=0)
    return (total + total.swapaxes(1, 2)) / 2


def second_order_arrays(body: Body, equation: Equation) -> dict[str, Array]:
    """`squares` is (heading, term, 2 + 2 omega), as `runtime.slots.SQUARES`."""
    if not (qtfs := qtfs_of(body, equation)):
        return {"qtf_omega": np.zeros(0), "qtf_headings": np.zeros(1), "squares": np.zeros((1, 0, 2))}
    omega = np.unique(np.concatenate([qtf.omega for qtf in qtfs.values()]).round(6))
    headings, tables = next(iter(qtfs.values())).headings, []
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
