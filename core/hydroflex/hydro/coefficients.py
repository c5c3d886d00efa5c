"""Hydrodynamic coefficients of any set of load rows, and their integration from panel pressures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import by_panel
from hydroflex.hydro import airy
from hydroflex.hydro.bem import Problem
from hydroflex.hydro.database import Database
from hydroflex.interpolation import loaded, nearest_heading, weights
from hydroflex.sea.kinematics import wavenumbers

HEADING_STEP = 2.5  # degrees; fine enough to interpolate the load on a hull many wavelengths long
_PADDING = 3  # headings repeated past each end of a full circle


@dataclass(frozen=True)
class Origins:
    """Where the waves' phase is zero for each row. About a body's own origin, its loads are easy to interpolate."""

    points: Array  # (row, 2)
    depth: float
    gravity: float

    def phases(self, omega: Array, heading: Array | float) -> Array:
        """The elevation there: (..., row), for `omega` and `heading` that broadcast."""
        k, angle = wavenumbers(omega, self.depth, self.gravity), np.radians(heading)
        return np.exp(-1j * np.stack([k * np.cos(angle), k * np.sin(angle)], axis=-1) @ self.points.T)


@dataclass(frozen=True)
class Coefficients:
    """A row's load is excitation * amplitude - added_mass * acceleration - damping * velocity."""

    omega: Array
    added_mass: Array  # (omega, row, mode)
    damping: Array  # (omega, row, mode)
    infinite_added_mass: Array  # (row, mode)
    solved_headings: Array
    headings: Array  # rising, without a jump at 360 degrees
    excitation: Array  # (heading, omega, row), complex
    origins: Origins | None = None  # of `excitation`; None for the earth's

    @property
    def earth_excitation(self) -> Array:
        if not self.origins:
            return self.excitation
        return self.excitation * self.origins.phases(self.omega, self.headings[:, None])

    def wave_loads(self, omega: Array, heading: Array | float) -> Array:
        """(omega, row) in waves of unit amplitude. One more row is their elevation."""
        along, loads = weights(self.omega, omega) * loaded(self.omega, omega)[:, None], self.excitation
        across = weights(self.headings, nearest_heading(self.headings, np.broadcast_to(heading, omega.shape)))
        result = np.zeros((len(omega), loads.shape[2]), complex)
        for i in np.flatnonzero(across.any(axis=0)):
            used = np.flatnonzero(across[:, i])
            result[used] += across[used, i, None] * along[used] @ loads[i]
        result *= self.origins.phases(omega, heading) if self.origins else 1
        return np.column_stack([result, np.ones(len(omega))])

    def mapped(self, change: Callable[[Array], Array]) -> "Coefficients":
        """With `change` made to the three matrices."""
        mass, damping, infinite = map(change, (self.added_mass, self.damping, self.infinite_added_mass))
        return replace(self, added_mass=mass, damping=damping, infinite_added_mass=infinite)

    @property
    def memory(self) -> Array:
        """The transform of the radiation kernel, K(i omega): (omega, row, mode)."""
        return self.damping + 1j * self.omega[:, None, None] * (self.added_mass - self.infinite_added_mass)


def unwrapped(headings: Array) -> tuple[Array, Array]:
    """Rising headings, and the place of each in `headings`.

    They start after the widest gap. If that is no wider than the rest, they go round and overlap.
    """
    order = np.argsort(headings % 360)
    gaps = np.diff(headings[order] % 360, append=headings[order[0]] % 360 + 360)
    if len(gaps) > 2 and gaps.max() <= min(90.001, 1.5 * np.sort(gaps)[-2]):
        turns, places = np.divmod(np.arange(-_PADDING, len(order) + _PADDING + 1), len(order))
    else:
        turns, places = np.divmod(np.arange(len(order)) + gaps.argmax() + 1, len(order))
    return headings[order[places]] % 360 + 360 * turns, order[places]


def heading_weights(problem: Problem, headings: Array) -> Array:
    """(solved heading, heading). At speed the two sides of the beam are listed differently, and are kept apart."""
    solved, places = unwrapped(problem.headings)
    result, ahead = weights(solved, headings), -np.cos(np.radians(solved))
    if problem.abaft.any():
        beams = solved[np.abs(ahead) < 1e-9]
        edges = np.concatenate([solved[:1], beams, solved[-1:]])
        for low, high in pairwise(edges):
            own, used = (solved >= low) & (solved <= high), (headings >= low) & (headings <= high)
            result[used] = weights(solved[own], headings[used]) @ np.eye(len(solved))[own]
    return (result @ np.eye(len(problem.headings))[places]).T


def _refined(headings: Array) -> Array:
    if headings[-1] - headings[0] > 360 + 1e-6:
        inner = _refined(headings[_PADDING:-_PADDING])[:-1]
        return np.concatenate([inner[-_PADDING:] - 360, inner, inner[: _PADDING + 1] + 360]).round(9)
    counts = np.ceil(np.diff(headings) / HEADING_STEP - 1e-9).astype(int)
    spans = zip(headings, headings[1:], counts, strict=False)
    return np.concatenate([*(np.linspace(a, b, n, endpoint=False) for a, b, n in spans), headings[-1:]])


def real_times_complex(real: Array, values: Array) -> Array:
    values = np.ascontiguousarray(values)
    return (real @ values.view(real.dtype)).view(values.dtype)


def _excitation(database: Database, point_weights: Array, density: float) -> tuple[Array, Array]:
    """The incident wave is exact at every heading.

    The scattered pressure is interpolated panel by panel with the incident phase taken out, which
    leaves a slow function of heading even where the total load oscillates.
    """
    problem, hull = database.problem, database.problem.hull
    headings = _refined(unwrapped(problem.headings)[0])
    blend = heading_weights(problem, headings).astype(np.complex64)
    on_points = point_weights.astype(np.float32)
    on_panels = by_panel(on_points)
    points, centres = hull.quadrature.points.astype(np.float32), hull.centres.astype(np.float32)
    excitation = np.empty((len(headings), len(problem.omega), len(on_points)), np.complex64)
    for i, omega in enumerate(problem.omega):
        k = problem.wavenumbers(omega, headings)
        scattered = (database.slow_scattered(i, centres) @ blend) * airy.elevation(centres, k, headings)
        incident = airy.pressure_head(points, k, problem.depth, headings).astype(np.complex64, copy=False)
        excitation[:, i] = (real_times_complex(on_points, incident) + real_times_complex(on_panels, scattered)).T
    return headings, excitation * np.float32(-density * problem.gravity)


def radiation_loads(database: Database, panel_weights: Array, density: float) -> tuple[Array, Array, Array]:
    """Added mass, damping and infinite-frequency added mass. The weights are those of `integrate`, by panel."""
    rows = -density * panel_weights
    complex_mass = np.array([real_times_complex(rows, each.astype(complex)) for each in database.radiation])
    return complex_mass.real, -database.problem.omega[:, None, None] * complex_mass.imag, rows @ database.infinite


def integrate(database: Database, point_weights: Array, density: float) -> Coefficients:
    """`point_weights` (row, Gauss point) is each row's field times n dS."""
    return Coefficients(
        database.problem.omega,
        *radiation_loads(database, by_panel(point_weights), density),
        database.problem.headings,
        *_excitation(database, point_weights, density),
    )


def no_loads(omega: Array, headings: Array, rows: int, modes: int) -> Coefficients:
    fine, zeros = _refined(unwrapped(headings)[0]), np.zeros((len(omega), rows, modes))
    return Coefficients(omega, zeros, zeros, zeros[0], headings, fine, np.zeros((len(fine), len(omega), rows), complex))
