"""The pressure on the hull at its Gauss points, by part. Each panel is one more row on the model's memory."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.hull.mesh import by_panel
from hydroflex.hydro import airy
from hydroflex.hydro.coefficients import heading_weights, unwrapped
from hydroflex.hydro.database import Database
from hydroflex.interpolation import loaded, nearest_heading, weights
from hydroflex.linear.solved_rows import pressure_shares, solved_pressures
from hydroflex.model.stages import Stages
from hydroflex.radiation.fit import rows_on_poles
from hydroflex.sea.components import Sea


@dataclass(frozen=True)
class Pressures:
    stages: Stages

    @cached_property
    def _solved(self) -> tuple[Database, Array]:
        if source := self.stages.case.hydro.source:
            raise CaseError(f"hydro.{source}", "an imported database holds no pressures. Solve the hull from its mesh.")
        if self.stages.equation.rows.repairs:
            warn("The repair of the database does not reach the panels' pressures, which keep their spikes. Use a lid.")
        return solved_pressures(self.stages.panels)

    @property
    def _database(self) -> Database:
        return self._solved[0]

    def of_the_stream(self, position: Array, velocity: Array) -> Array:
        """On the panels: the part of the speed's pressure that has no memory."""
        return self.stages.case.water.density * (self._solved[1][0] @ velocity + self._solved[1][1] @ position)

    @cached_property
    def _weights(self) -> tuple[Array, Array]:
        """(mode, panel): modal forces of minus a pressure; and (panel, mode): the least pressure that gives them."""
        modal = by_panel(self.stages.body.whole.point_weights())
        return modal, pressure_shares(self.stages.body, modal)

    def least(self, loads: Array) -> Array:
        """The least pressure on the panels that gives these modal loads."""
        return -self._weights[1] @ loads

    def _matched(self, pressures: Array, loads: Array) -> Array:
        """`pressures` (..., panel, column), changed as the sections are, to give the modal `loads`."""
        modal, shares = self._weights
        return pressures - shares @ (loads + modal @ pressures)

    @cached_property
    def added_mass(self) -> Array:
        """(panel, mode), per unit acceleration."""
        equation = self.stages.equation
        raw = -self.stages.case.water.density * self._database.infinite
        return self._matched(raw, -equation.rows.hydro.infinite_added_mass[: len(equation.modes)])

    def _raw_memory(self, radiation: Array, omega: Array) -> Array:
        return -1j * omega[:, None, None] * self.stages.case.water.density * (radiation - self._database.infinite)

    def memory_at(self, omega: Array) -> Array:
        """(omega, panel, mode), per unit velocity, from the unfitted data."""
        equation, database = self.stages.equation, self._database
        raw = np.tensordot(weights(database.problem.omega, np.abs(omega)), database.radiation, 1)
        raw = self._raw_memory(np.where(omega[:, None, None] < 0, raw.conj(), raw), omega)
        return self._matched(raw, -equation.memory_at(omega, slice(len(equation.modes))))

    @cached_property
    def fitted_memory(self) -> list[Array]:
        """For each group of the fit: (function of its basis, panel, column), per unit velocity."""
        radiation, database, modes = self.stages.radiation, self._database, len(self.stages.body.modes)
        raw = self._raw_memory(database.radiation, database.problem.omega)[:, :, self.stages.equation.free]
        return [
            self._matched(rows_on_poles(radiation.data, places, group.poles, raw), -group.coefficients[:, :modes])
            for places, group in zip(radiation.data.groups, radiation.fit.groups, strict=True)
        ]

    def restoring(self, position: Array) -> Array:
        """At each Gauss point, from its change of depth."""
        water = self.stages.case.water
        return -water.density * water.gravity * position @ self._rise

    @cached_property
    def _rise(self) -> Array:
        return self.stages.body.dry.shapes.motion(self.stages.body.hull.quadrature.points)[..., 2]

    def waves(self, sea: Sea) -> Array:
        """The complex pressure of the incident and scattered waves: (Gauss point, component)."""
        problem, water, hull = self._database.problem, self.stages.case.water, self.stages.body.hull
        along = weights(problem.omega, sea.listed) * loaded(problem.omega, sea.listed)[:, None]
        toward = nearest_heading(unwrapped(problem.headings)[0], sea.heading)
        across = heading_weights(problem, toward)
        result = np.zeros((len(hull.quadrature.points), len(sea.listed)), dtype=complex)
        # Interpolated as the loads are, so that the pressures sum to them.
        for i in np.flatnonzero(along.any(axis=0)).tolist():
            used = np.flatnonzero(along[:, i])
            k = problem.wavenumbers(problem.omega[i], toward[used])
            slow = self._database.slow_scattered(i, hull.centres)
            scattered = slow @ across[:, used] * airy.elevation(hull.centres, k, toward[used])
            incident = airy.pressure_head(hull.quadrature.points, k, water.depth, toward[used])
            result[:, used] += (incident + np.repeat(scattered, 4, axis=0)) * along[used, i]
        return result * sea.amplitude * water.density * water.gravity
