"""Wet natural frequencies and damping ratios."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg
import scipy.optimize

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.model.equation import Equation


@dataclass(frozen=True)
class Mode:
    """Frequencies are in rad/s. A mode with no restoring force has 0; one that capsizes has NaN."""

    name: str
    dry: float
    wet: float
    damping_ratio: float


def _symmetric(matrix: Array) -> Array:
    return (matrix + matrix.T) / 2


def natural_modes(equation: Equation, impedance: Callable[[float], Array]) -> list[Mode]:
    """A wet frequency is one at which stiffness balances the mass with the added mass of that frequency.

    `impedance` gives force over velocity of the free modes. A coupled mode takes the name of the
    coordinate that holds most of its kinetic energy.
    """
    stiffness, grid = equation.of_free(equation.stiffness), equation.rows.hydro.omega

    def mass(omega: float) -> Array:
        return _symmetric(impedance(omega).imag / omega + stiffness / omega**2)

    def eigenpairs(omega: float) -> tuple[Array, Array]:
        # Spoilt data can make the mass indefinite, which the symmetric solver would refuse.
        values, vectors = scipy.linalg.eig(_symmetric(stiffness), mass(omega))
        order = np.argsort(
            np.where(np.einsum("ik,ij,jk->k", vectors.conj(), mass(omega), vectors).real > 0, values.real, 1e30)
        )
        return values.real[order], vectors.real[:, order]

    def excess(omega: float, branch: int) -> float:
        return float(eigenpairs(omega)[0][branch] - omega**2)

    lowest = grid[0] / 1000
    top = 2 * np.sqrt(max(np.abs(eigenpairs(1e3 * grid[-1])[0]).max(), grid[-1] ** 2))
    scan = np.concatenate([[lowest], grid, np.geomspace(grid[-1], top, 8)[1:]])
    squares = np.array([eigenpairs(omega)[0] for omega in scan])
    figures, energies = [], []
    for branch, values in enumerate(squares.T):
        passed = int(np.argmax(values < scan**2))
        wet = (
            scipy.optimize.brentq(excess, scan[passed - 1], scan[passed], args=(branch,), rtol=1e-9)
            if passed
            else lowest
        )
        shape = eigenpairs(wet)[1][:, branch]
        energy = shape * (mass(wet) @ shape)
        ratio = shape @ impedance(wet).real @ shape / (2 * wet * energy.sum())
        figures.append(
            (wet, max(ratio, 0.0)) if passed else (np.nan, np.nan) if values[0] < -(lowest**2) else (0.0, 0.0)
        )
        energies.append(energy / energy.sum())
    branches = scipy.optimize.linear_sum_assignment(np.array(energies).T, maximize=True)[1]
    dry = np.sqrt(np.diag(equation.structural_stiffness) / np.diag(equation.dry_mass))
    return [
        Mode(equation.modes[i], float(dry[i]), *map(float, figures[branch]))
        for i, branch in zip(equation.free, branches, strict=True)
    ]


def wet_modes(equation: Equation) -> list[Mode]:
    def impedance(omega: float) -> Array:
        at = np.array([omega])
        return equation.impedance(at, equation.memory_at(at, slice(len(equation.modes))))[0]

    modes = natural_modes(equation, impedance) if len(equation.free) else []
    if unstable := [mode.name for mode in modes if np.isnan(mode.wet)]:
        warn(f"The body is statically unstable in {', '.join(unstable)}. Lower its centre of gravity, or lock that.")
    return modes
