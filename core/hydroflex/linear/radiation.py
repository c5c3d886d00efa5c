"""The two forms of an equation's radiation memory: fitted, and by convolution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError
from hydroflex.linear.equation import Equation
from hydroflex.radiation.data import RadiationData
from hydroflex.radiation.faults import Faults, find_faults
from hydroflex.radiation.fit import Fit, fit
from hydroflex.radiation.kernel import Convolution, convolution
from hydroflex.radiation.passivity import negative_damping

FEWEST_FREQUENCIES = 8


@dataclass(frozen=True)
class Radiation:
    equation: Equation

    @cached_property
    def _unjudged(self) -> RadiationData:
        equation, basis = self.equation, self.equation.basis
        rows, omega = equation.rows, equation.rows.hydro.omega
        if len(omega) < FEWEST_FREQUENCIES:
            raise CaseError(
                f"hydro.{equation.case.hydro.source or 'omega'}",
                f"{len(omega)} frequencies are too few for a model in time. Give at least {FEWEST_FREQUENCIES}, "
                "and better 50, from long waves to well past the highest wet frequency that matters.",
            )
        memory = rows.hydro.memory
        # A resonance may lie between two frequencies: a little damping spreads it over its neighbours.
        spread = np.gradient(omega)[:, None, None] / 8 * equation.of_free(equation.mass)
        admittance = np.abs(np.diagonal(np.linalg.inv(equation.impedance(omega, memory) + spread), axis1=1, axis2=2))
        mass = np.diag(equation.of_free(equation.mass))
        return RadiationData(
            omega,
            memory @ basis,
            basis,
            rows.probes @ basis,
            admittance,
            mass,
            rows.resolved,
            not equation.case.hydro.speed,
        )

    @cached_property
    def faults(self) -> list[Faults]:
        """For each group of `data`."""
        data, hydro, water = self._unjudged, self.equation.rows.hydro, self.equation.case.water
        distinct = np.unique(hydro.headings.round(6) % 360, return_index=True)[1]
        loads = hydro.earth_excitation[distinct, :, : len(data.basis)] @ data.basis[:, data.active]
        # Haskind's relation in deep water. Finite depth and missing headings only change its smooth factor.
        radiated = (np.abs(loads) ** 2).mean(axis=0) * data.omega[:, None] ** 3 / (2 * water.density * water.gravity**3)
        return [find_faults(data, group, radiated[:, group], loads[..., group]) for group in data.groups]

    @cached_property
    def data(self) -> RadiationData:
        resonant = np.zeros((len(self._unjudged.omega), len(self._unjudged.active)), dtype=bool)
        for group, faults in zip(self._unjudged.groups, self.faults, strict=True):
            resonant[:, group] = faults.resonant[:, None]
        return replace(self._unjudged, resonant=resonant)

    def closed(self, rows: Array, square: Array) -> Array:
        mode_rows = rows[..., : len(self.equation.modes), :]
        mode_rows = mode_rows + self.equation.freedoms.dual @ (square - self.equation.basis.T @ mode_rows)
        return self.equation.rows.with_mode_rows(rows, mode_rows)

    @cached_property
    def fit(self) -> Fit:
        return fit(self.data, self.closed)

    @cached_property
    def convolution(self) -> Convolution:
        return convolution(self.data, self.closed)

    def error(self, form: Fit | Convolution) -> float:
        return fit_error(self.data, form)


def fit_error(data: RadiationData, form: Fit | Convolution) -> float:
    """The greatest difference from the data where those are sound, over the peaks of the modes concerned."""
    fitted, worst = data.own(form.response(data.omega)), 0.0
    for group in data.groups:
        columns = data.active[group]
        root = np.sqrt(data.peaks[columns])
        misfit = fitted[:, columns[:, None], columns] / np.outer(root, root) - data.scaled[:, group[:, None], group]
        worst = max(worst, np.abs(misfit[data.sound(group)]).max())
    return float(worst)


def passivity_deficits(data: RadiationData, form: Fit) -> list[float]:
    """How far the fitted damping is negative, over the peaks, in each band where it is. Empty for a passive fit."""
    deficits: list[float] = []
    for group in form.groups:
        root = np.sqrt(data.peaks[group.columns])
        scaled = data.own(group.coefficients)[:, group.columns] / np.outer(root, root)
        deficits.extend(negative_damping(group.poles, scaled)[1])
    return deficits
