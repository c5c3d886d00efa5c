"""Radiation and diffraction by the direct boundary-element method, on Capytaine's Green functions.

Each frequency takes one system for each symmetry class, and all modes and headings at once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import airy, krylov
from hydroflex.sea.kinematics import overtaken, wavenumbers

if TYPE_CHECKING:
    from hydroflex.hydro.influence import Influence


@dataclass(frozen=True)
class Problem:
    """All that the pressures depend on."""

    hull: Hull
    normal_motion: Array  # (panel, mode): the mean displacement into the water
    depth: float
    gravity: float
    omega: Array
    headings: Array
    speed: float = 0.0  # with it, `omega` is the encounter frequency, and each mode has a column for its slope
    gap_damping: float = 0.0  # s: the pressure head on the surface in the gaps, over that surface's upward speed
    flow: Array | None = None  # (panel, 3): the steady flow over the speed; None for a uniform stream

    def wavenumbers(self, omega: float, headings: Array) -> Array | float:
        """Of the incident waves."""
        if self.speed:
            return airy.encountered(omega, self.speed, headings, self.depth, self.gravity)
        return airy.wavenumber(omega, self.depth, self.gravity)

    def met(self, listed: Array | float, headings: Array) -> Array:
        return overtaken(np.asarray(listed), headings, self.speed, self.depth, self.gravity)

    @cached_property
    def abaft(self) -> Array:
        """For each heading: whether its waves are listed under their own frequency."""
        return self.speed * np.cos(np.radians(self.headings)) > 1e-9

    def following(self, i: int) -> tuple[Array, Array, Array, Array]:
        """The waves from abaft that are met near frequency `i`: the places of their own frequency and their heading,
        the share of their scattering that is found at `i`, and whether they are overtaken."""
        met, grid = self.met(self.omega[:, None], self.headings), np.append(-self.omega[::-1], self.omega)
        shares = [np.interp(met, grid, grid == sign * self.omega[i]) * self.abaft for sign in (1, -1)]
        overtakes, own, heading = np.nonzero(shares)
        return own, heading, np.array(shares)[overtakes, own, heading], overtakes > 0


class Solver:
    """Its methods may be called from several threads at once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def influence(self) -> "Influence":
        from hydroflex.hydro.influence import Influence

        return Influence(self.problem.hull, self.problem.depth)

    def __call__(self, omega: float) -> Any:
        return self.solve(omega) if np.isfinite(omega) else self.solve_infinite_frequency()

    def potential(
        self, k: float, normal_derivative: Array, loss: complex = 0.0, incident: Array | None = None
    ) -> Array:
        """The outgoing potential on all panels for each column of normal derivatives.

        In the gaps the wavenumber is 1 + i `loss` times that of free waves, also for the `incident` potential
        (Chen 2004).
        """
        characters, wetted, gaps = self.influence.characters, self.influence.wetted, self.influence.gaps
        # There are no irregular frequencies at infinity, where a lid would have no influence.
        kept = slice(None if np.isfinite(k) else wetted)

        def by_class(values: Array) -> Array:
            # Capytaine's time factor is exp(-i omega t): conjugate on the way in and on the way out.
            given = values.conj().astype(np.complex64).reshape(len(characters), -1, normal_derivative.shape[1])
            return np.tensordot(characters, given, 1)

        classes = by_class(normal_derivative)
        for i, (single, double, values) in enumerate(zip(*self.influence.layers(k), classes, strict=True)):
            loads = single[kept, :wetted] @ values
            if incident is not None:
                unit = np.eye(len(double), len(double) - gaps.start, -gaps.start, np.float32)
                damped = np.complex64(-1j * loss) * (double[:, gaps] - unit)
                double[:, gaps], loads = unit + damped, loads - damped @ by_class(incident)[i]
            values[:] = krylov.solve(double[kept, kept], loads)[:wetted]
        return np.tensordot(characters / len(characters), classes, 1).reshape(normal_derivative.shape).conj()

    def solve(self, omega: float) -> tuple[Array, Array]:
        """The radiation potential per unit velocity (panel, mode), and the scattered head (panel, heading).

        The waves of `Problem.following` add their columns to the second.
        """
        problem, influence = self.problem, self.influence
        k = airy.wavenumber(omega, problem.depth, problem.gravity)
        centres, normals = (
            each[:, : influence.wetted].reshape(-1, 3) for each in (influence.points, influence.normals)
        )
        met = problem.wavenumbers(omega, problem.headings)
        incident = airy.pressure_head_slope(centres, normals, met, problem.depth, problem.headings)
        own, heading, _, overtakes = problem.following(int(np.abs(problem.omega - omega).argmin()))
        longer = wavenumbers(problem.omega[own], problem.depth, problem.gravity)
        following = airy.pressure_head_slope(centres, normals, longer, problem.depth, problem.headings[heading])
        incident = np.hstack([incident * ~problem.abaft, np.where(overtakes, following.conj(), following)])
        modes, in_gaps = problem.normal_motion.shape[1], None
        if len(surface := influence.points[:, influence.gaps].reshape(-1, 3)):
            in_gaps = np.pad(airy.elevation(surface, met, problem.headings), ((0, 0), (modes, 0)))
        loss = omega * problem.gap_damping / (1 - 1j * omega * problem.gap_damping)
        potential = self.potential(k, np.hstack([problem.normal_motion, -incident]), loss, in_gaps)
        return potential[:, :modes], potential[:, modes:]

    def solve_infinite_frequency(self) -> Array:
        return self.potential(np.inf, self.problem.normal_motion).real
