"""QTFs from the first-order solution on the body's own panels."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.gauges import Gauge
from hydroflex.errors import CaseError, warn
from hydroflex.hull.lid import with_lid
from hydroflex.hull.mesh import Hull
from hydroflex.hull.waterplane import contains
from hydroflex.hydro.bem import Problem
from hydroflex.hydro.database import Database, cached_database
from hydroflex.hydro.far_field import HORIZONTAL, mean_drift
from hydroflex.hydro.parts import Part
from hydroflex.interpolation import nearest_heading
from hydroflex.loads.second_order.qtf import Qtf, by_symmetry
from hydroflex.loads.site import Site
from hydroflex.progress import progress
from hydroflex.structure.mass import joined
from hydroflex.threads import threaded, usable_cores

_MOST_FREQUENCIES = 48
_SIGNS = {"sum": 1, "difference": -1, "newman": -1}
_MOST_SUMS = 1300  # 50 uneven frequencies have 1,275
_VALUES_AT_ONCE = 1.5e6  # frequencies times panels times headings; each takes 120 bytes


def all_round(site: Site) -> Array:
    """The headings of the runtime's table. What large waves count twice is slow to find, so they get fewer."""
    return np.arange(0.0, 360.0, 7.5 if site.case.nonlinear.wanted else 5.0)


def newman(mean: Array) -> Array:
    return (mean[:, :, None] + mean[:, None]).real / 2


def _pairs(omega: Array, kind: str) -> tuple[Array, Array]:
    """The distinct sums or differences, and (pair, 3): the places of two frequencies, and of theirs."""
    first, second = np.diag_indices(len(omega)) if kind == "newman" else np.tril_indices(len(omega))
    totals, places = np.unique((omega[first] + _SIGNS[kind] * omega[second]).round(9), return_inverse=True)
    return totals, np.column_stack([first, second, places])


def _completed(table: Array, kind: str) -> Array:
    """Set the upper triangle of (heading, omega, omega, row) from the lower."""
    i, j = np.tril_indices(table.shape[1], -1)
    table[:, j, i] = table[:, i, j] if kind == "sum" else table[:, i, j].conj()
    return table


def _chosen_frequencies(site: Site) -> Array:
    """Places in the database, so that the first order needs no interpolation."""
    grid, wanted = site.equation.rows.hydro.omega, site.case.second_order.omega
    if wanted:
        places = np.unique(np.abs(grid[:, None] - wanted.start - wanted.step * np.arange(wanted.count)).argmin(axis=0))
    else:
        # Products of slopes need finer panels than the potentials themselves.
        places = np.flatnonzero(grid <= 0.8 * site.equation.rows.resolved)
        places = places[:: -(-max(len(places), 1) // _MOST_FREQUENCIES)]
    if len(places) < 2:
        raise CaseError("second_order.omega", "the database has under two of these frequencies. Widen either range.")
    return places


def _with_members(gauge: Gauge) -> Part:
    """To second order, members are masses that are fixed to the hull."""
    part, members = gauge.part, gauge.body.members
    if not members:
        return part
    return replace(part, lumps=joined(part.lumps, members.strips.weights.forward_of(part.place, part.axis)))


def _warn_of_narrow_water(hull: Hull) -> None:
    panels, middles, _ = hull.waterline
    across = middles[:, :2] + 0.7 * hull.panel_size * hull.normals[panels, :2]
    if contains(hull.shoreline, across).sum() > 0.05 * len(panels):
        warn(
            "A gap or a well in the hull is narrower than a panel, so the free-surface integral can be far off. "
            "Lower hull.panel_size to half the gap."
        )


class OwnQtfs:
    def __init__(self, site: Site) -> None:
        from hydroflex.hydro.qtf import Quadratic

        equation, rows = site.equation, site.equation.rows
        parts = [_with_members(gauge) for gauge in site.assembly.gauges]
        self.quadratic = Quadratic(cached_database(site.panels.problem), parts, rows.shares, site.case.water.density)
        self.site, self.equation, self.places = site, equation, _chosen_frequencies(site)
        self.omega = rows.hydro.omega[self.places]

    @property
    def headings(self) -> Array:
        """All that the database covers. The sea has no say, so that a run's heading gives what a case's does."""
        hydro = self.equation.rows.hydro
        wanted = [*all_round(self.site), *(self.site.case.second_order.headings or ())]
        return nearest_heading(hydro.headings, np.array(wanted))

    def _turned_supports(self, omega: Array, motions: Array, kind: str, heading: float) -> Array:
        """The forces of linear terms and locks keep to earth axes, so that seen from the body they turn."""
        equation, rows, s = self.equation, self.equation.rows, 1j * omega[:, None, None]
        matrix = s**2 * equation.mass[:3] + s * equation.memory_at(omega, slice(3)) + rows.restoring[:3]
        forces = np.einsum("wim,wm->wi", matrix, motions) - equation.wave_forces(omega, heading)[:, :3]
        pairs = np.cross(forces[:, None], motions[:, 3:6] if kind == "sum" else motions[:, 3:6].conj()) / 4
        pairs += pairs.swapaxes(0, 1) if kind == "sum" else pairs.swapaxes(0, 1).conj()
        return pairs @ equation.as_inertia[:, :3].T

    def _motions(self, headings: Array, part: Any) -> Array:
        """(omega, mode, heading)."""
        return np.stack([self.equation.motions(self.omega[part], heading) for heading in headings], axis=2)

    def assisting(self, kind: str, part: Any = slice(None)) -> Database:
        """Radiation by every row, at each sum or difference. It has a lid, even if the first order has none."""
        totals, problem = _pairs(self.omega[part], kind)[0], self.quadratic.problem
        if len(totals) > _MOST_SUMS:
            cause = f"its frequencies have {len(totals):,} different {kind}s, and the limit is {_MOST_SUMS:,}."
            raise CaseError("second_order.omega", f"{cause} Choose fewer, or space hydro.omega evenly.")
        motion = (self.quadratic.on_pressure / self.quadratic.areas).T
        water = problem.depth, problem.gravity
        return cached_database(Problem(with_lid(problem.hull), motion, *water, totals[totals > 0], np.zeros(1)))

    def free_surface(self, kind: str, headings: Array, factor: float, part: Any = slice(None)) -> Array:
        """That integral's share of the QTF (heading, omega, omega, row), with `factor` on its inner radius."""
        from hydroflex.hydro.free_surface.integral import Integral
        from hydroflex.hydro.free_surface.near import Outgoing

        quadratic, problem, assisting = self.quadratic, self.quadratic.problem, self.assisting(kind, part)
        _warn_of_narrow_water(problem.hull)
        outgoing = partial(Outgoing.of, quadratic.surface, problem.depth, problem.gravity)
        waves, pushing, normals = [], [], problem.hull.normals[problem.hull.waterline[0]]
        for place, modes in zip(self.places[part], self._motions(headings, part), strict=True):
            wave, own = quadratic.wave(place, headings, modes)
            waves.append(outgoing(wave.omega, *own.astype(np.complex64)))
            pushing.append(1j * wave.omega * np.einsum("ieh,ei->eh", wave.sweep[1], normals))
        slopes = assisting.problem.normal_motion
        radiated = [outgoing(*each, slopes) for each in zip(assisting.problem.omega, assisting.radiation, strict=True)]
        totals, pairs = _pairs(self.omega[part], kind)
        pairs = pairs[totals[pairs[:, 2]] > 0] - [0, 0, len(totals) - len(radiated)]
        water = problem.hull, problem.depth, problem.gravity, wave.headings
        loads = Integral(*water, waves, pushing, radiated, pairs, _SIGNS[kind], factor).total().swapaxes(0, 1)
        table = np.zeros((len(headings), len(waves), len(waves), loads.shape[2]), np.complex64)
        table[:, pairs[:, 0], pairs[:, 1]] = quadratic.density * loads
        return _completed(table, kind)

    def by_both_methods(
        self, kind: str, headings: Array, part: Any = slice(None), assisting: Database | None = None
    ) -> tuple[Array, Array]:
        """The QTF by pressure (heading, omega, omega, row), and the horizontal drift by momentum (heading, omega, 3).

        `kind` is "difference", "sum", or "newman" for the diagonal of the difference. `part` picks from `omega`.
        Without `assisting`, the radiation potentials are the first order's.
        """
        quadratic, omega, density = self.quadratic, self.omega[part], self.quadratic.density
        count, motions = len(omega), self._motions(headings, part)
        waves, drift = [], np.zeros((len(headings), count, 3))
        for i, (place, modes) in enumerate(zip(self.places[part], motions, strict=True)):
            wave, own = quadratic.wave(place, headings, modes)
            waves.append(wave)
            if kind != "sum":
                absorbed = wave.omega**2 / 2 * (modes.conj() * (self.equation.damping @ modes)).real.sum(axis=0)
                drift[:, i] = density * mean_drift(quadratic.problem, wave.omega, headings, own, absorbed / density)
        table = np.zeros((len(headings), count, count, len(quadratic.spread)), dtype=np.complex64)
        seconds, (totals, pairs) = waves if kind == "sum" else [wave.reversed() for wave in waves], _pairs(omega, kind)
        for n, total in enumerate(totals):
            potentials = quadratic.assisting(total, assisting or quadratic.database)
            for i, j, _ in pairs[pairs[:, 2] == n]:
                table[:, i, j] = quadratic.loads(waves[i], seconds[j], potentials).T
        for values, modes, heading in zip(_completed(table, kind), motions.transpose(2, 0, 1), headings, strict=True):
            values += self._turned_supports(omega, modes, kind, heading)
        return table, drift

    def _on_the_body(self, kind: str, part: Any, assisting: Database | None, headings: Array) -> Array:
        table, drift = self.by_both_methods(kind, headings, part, assisting)
        if kind == "sum":
            return table
        # What the integral of pressure misses of the horizontal drift is added as Newman's approximation has it.
        mean = np.einsum("hiir->hir", table).real
        missed = (drift - mean[..., HORIZONTAL]) @ self.quadratic.spread[:, HORIZONTAL].T
        return (newman(mean + missed) if kind == "newman" else table + newman(missed)).astype(np.complex64)

    def values(self, kind: str, headings: Array, part: Any = slice(None), wider: float = 1.0) -> Array:
        """(heading, omega, omega, row). `wider` multiplies the inner radius of any free-surface integral."""
        keys = self.site.case.second_order
        assisting = self.assisting(kind, part) if kind in keys.complete else None
        size, cores = len(headings) * len(self.omega) * len(self.quadratic.areas), usable_cores()
        batches = np.array_split(headings, min(cores * int(np.ceil(size / _VALUES_AT_ONCE / cores)), len(headings)))
        work = threaded(partial(self._on_the_body, kind, part, assisting), batches, cores)
        table = np.concatenate(list(progress(work, f"Computing the {kind} QTF", len(batches))))
        return table + self.free_surface(kind, headings, wider * keys.radius_factor, part) if assisting else table

    def qtf(self, kind: str) -> Qtf:
        def compute(headings: Array, part: slice) -> Array:
            # A trial of symmetry needs no free surface, which has that of the rest.
            return self._on_the_body(kind, part, None, headings) if part.step else self.values(kind, headings)

        return by_symmetry(self.equation, self.headings, self.omega, compute)
