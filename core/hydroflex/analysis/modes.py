"""Wet natural frequencies and damping ratios."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy.linalg
import scipy.optimize

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.linear.equation import Equation
from hydroflex.linear.stability import capsize_remedy


@dataclass(frozen=True)
class Mode:
    """A mode's `name`, its `dry` and `wet` natural frequencies in rad/s, and its `damping_ratio`.

    A mode with no restoring force has a frequency of 0, and one that capsizes has NaN.
    """

    name: str
    dry: float
    wet: float
    damping_ratio: float


def _symmetric(matrix: Array) -> Array:
    return (matrix + matrix.T) / 2


@dataclass(frozen=True)
class Balance:
    """A wet frequency is one at which stiffness balances the mass with the added mass of that frequency.

    A branch is the place of a mode among all, from the lowest.
    """

    stiffness: Array
    impedance: Callable[[float], Array]  # force over velocity of the free modes, without the stiffness
    active: bool = False  # a controller can feed energy in. Otherwise a negative damping is an error of the data

    @property
    def _mutual_stiffness(self) -> Array:
        """A term beside an empty row or column acts one way, and moves no frequency."""
        both_ways = self.stiffness.any(axis=0) & self.stiffness.any(axis=1)
        return _symmetric(self.stiffness) * np.outer(both_ways, both_ways)

    def mass(self, omega: float) -> Array:
        return _symmetric(self.impedance(omega).imag / omega)

    def eigenpairs(self, omega: float) -> tuple[Array, Array]:
        # Spoilt data can make the mass indefinite, which the symmetric solver would refuse.
        mass = self.mass(omega)
        scale = np.abs(np.diag(mass)) ** -0.5
        values, vectors = scipy.linalg.eig(*(each * np.outer(scale, scale) for each in (self._mutual_stiffness, mass)))
        vectors = vectors.real * scale[:, None]
        ranked = np.where(np.einsum("ik,ij,jk->k", vectors, mass, vectors) > 0, values.real, 1e30)
        # In slow motion a controller's lag acts as a negative mass, which has no natural frequency.
        return (ranked if self.active else values.real)[np.argsort(ranked)], vectors[:, np.argsort(ranked)]

    def root(self, branch: int, low: float, high: float) -> float:
        return float(scipy.optimize.brentq(lambda at: self.eigenpairs(at)[0][branch] - at**2, low, high, rtol=1e-8))

    def energies(self, branch: int, omega: float) -> tuple[Array, float]:
        """Each coordinate's share of the kinetic energy, and the damping ratio."""
        shape = self.eigenpairs(omega)[1][:, branch]
        energy = shape * (self.mass(omega) @ shape)
        ratio = float(shape @ self.impedance(omega).real @ shape / (2 * omega * energy.sum()))
        return energy / energy.sum(), ratio if self.active else max(ratio, 0.0)


def _dry(equation: Equation) -> Array:
    """For each free coordinate. Joints and members mix the hulls' modes. A member's own has the hull held."""
    stiffness = equation.freedoms.stiffness(equation.structural_stiffness + equation.joints.on_modes("stiffness"))
    mass, hulls = equation.of_free(equation.dry_mass), ~equation.of_members[equation.free]
    squares, block = np.diag(stiffness) / np.diag(mass), np.ix_(hulls, hulls)
    if (equation.case.joint or equation.case.member) and hulls.any():
        values, shapes = scipy.linalg.eigh(_symmetric(stiffness[block]), _symmetric(mass[block]))
        order = scipy.optimize.linear_sum_assignment(shapes * (mass[block] @ shapes), maximize=True)[1]
        squares[hulls] = values[order] * (values[order] > 1e-10 * values.max())
    return np.sqrt(squares.clip(0))


def branches(equation: Equation) -> list[tuple[int, Mode]]:
    """Each free mode with its branch. A coupled mode is named for the coordinate that holds most of its energy."""

    @cache
    def impedance(omega: float) -> Array:
        memory = equation.memory_at(np.array([omega]), slice(len(equation.modes)))[0]
        memory = (memory[None] + equation.load_impedance(np.array([omega])))[0]
        return equation.of_free(1j * omega * equation.mass + equation.damping + memory)

    if not len(equation.free):
        return []
    balance, grid = (
        Balance(equation.free_stiffness, impedance, any(each.part == "rotor" for each in equation.linearized)),
        equation.rows.hydro.omega,
    )
    top = 2 * np.sqrt(max(np.abs(balance.eigenpairs(1e3 * grid[-1])[0]).max(), grid[-1] ** 2))
    scan = np.concatenate(
        [[min(max(grid[0] / 1000, 3e-8 * top), grid[0] / 2)], grid, np.geomspace(grid[-1], top, 8)[1:]]
    )
    figures, energies = [], []
    for branch, values in enumerate(np.array([balance.eigenpairs(omega)[0] for omega in scan]).T):
        passed = int(np.argmax(values < scan**2))
        wet = balance.root(branch, scan[passed - 1], scan[passed]) if passed else scan[0]
        energy, ratio = balance.energies(branch, wet)
        figures.append((wet, ratio) if passed else (np.nan, np.nan) if values[0] < -(wet**2) else (0.0, 0.0))
        energies.append(energy)
    places = scipy.optimize.linear_sum_assignment(np.array(energies).T, maximize=True)[1]
    return [
        (int(branch), Mode(equation.modes[i], float(dry), *figures[branch]))
        for i, dry, branch in zip(equation.free, _dry(equation), places, strict=True)
    ]


def wet_modes(equation: Equation) -> list[Mode]:
    modes = [mode for _, mode in branches(equation)]
    if unstable := [mode.name for mode in modes if np.isnan(mode.wet)]:
        warn(f"The body is statically unstable in {', '.join(unstable)}. {capsize_remedy(equation, unstable[0])[1]}")
    if growing := [mode.name for mode in modes if mode.damping_ratio < -1e-4]:
        warn(
            f"The rotor's controller damps {', '.join(growing)} negatively. Lower its gains, or add floating feedback."
        )
    hydro = equation.rows.hydro
    unsettled = np.abs(np.diag(hydro.added_mass[-1] - hydro.infinite_added_mass) / np.diag(equation.mass))
    for mode, i in zip(modes, equation.free, strict=True):
        if mode.wet > hydro.omega[-1] and unsettled[i] * (hydro.omega[-1] / mode.wet) ** 2 > 0.015:
            warn(f"{mode.name} lies above the database's {hydro.omega[-1]:.3g} rad/s, and is rough. Widen hydro.omega.")
    return modes
