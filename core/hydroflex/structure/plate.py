"""The modes of a free rectangular Kirchhoff plate, by Ritz's method on Legendre's polynomials."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from numpy.polynomial import legendre

from hydroflex.arrays import Array
from hydroflex.structure.mass import Lumps
from hydroflex.structure.shapes import separated


def _polynomials(x: Array, half: float, count: int, order: int) -> Array:
    """(x, polynomial): a derivative of each. Beyond the plate the edge's values hold."""
    derivatives = legendre.legder(np.eye(count), order, 1 / half)
    return legendre.legvander(np.clip(x / half, -1, 1), count - 1 - order) @ derivatives


def _basis(points: Array, halves: Sequence[float], sizes: Sequence[int], orders: Sequence[int]) -> Iterator[Array]:
    """(point, product of two polynomials), for a few thousand points at a time."""
    for some in np.array_split(points, 1 + len(points) // 2000):
        along, across = map(_polynomials, some.T, halves, sizes, orders)
        yield (along[:, :, None] * across[:, None]).reshape(len(some), sizes[0] * sizes[1])


@dataclass(frozen=True)
class Plate:
    """It is centred on the origin. As in an Euler-Bernoulli beam, the material only rises and falls."""

    halves: tuple[float, float]  # of the length and the breadth
    coefficients: Array  # (mode, polynomial in x, polynomial in y)
    rigidity: float
    poisson_ratio: float

    def _derivative(self, points: Array, *orders: int) -> Array:
        flat = self.coefficients.reshape(len(self.coefficients), -1)
        return np.hstack([flat @ each.T for each in _basis(points, self.halves, self.coefficients.shape[1:], orders)])

    def motion(self, points: Array) -> Array:
        return self._derivative(points, 0, 0)[..., None] * np.eye(6)[2]

    def gradient(self, points: Array) -> Array:
        gradient = np.zeros((len(self.coefficients), len(points), 3, 3))
        gradient[..., 2, 0], gradient[..., 2, 1] = self._derivative(points, 1, 0), self._derivative(points, 0, 1)
        return gradient

    def attachment(self, points: Array) -> Array:
        motion = self.motion(points)
        motion[..., 3], motion[..., 4] = self._derivative(points, 0, 1), -self._derivative(points, 1, 0)
        return motion

    def moments(self, points: Array) -> Array:
        """Mxx, Myy and Mxy per unit width: (mode, point, 3). They are positive where they stretch the deck."""
        xx, yy, xy = (self._derivative(points, *orders) for orders in ((2, 0), (0, 2), (1, 1)))
        nu = self.poisson_ratio
        return -self.rigidity * np.stack([xx + nu * yy, yy + nu * xx, (1 - nu) * xy], axis=-1)


def _products(half: float, count: int) -> dict[tuple[int, int], Array]:
    """The integrals over one side of the products of two derivatives."""
    nodes, weights = legendre.leggauss(count)
    values = [_polynomials(half * nodes, half, count, order) for order in range(3)]
    return {(i, k): (values[i].T * half * weights) @ values[k] for i in range(3) for k in range(3)}


def plate_modes(
    halves: tuple[float, float], rigidity: float, nu: float, lumps: Lumps, count: int
) -> tuple[Plate, Array]:
    """The lowest `count` elastic modes and their frequencies. Each is +1 where it is largest."""
    # The highest mode has about this wavenumber, whether the plate is wide or as narrow as a beam.
    wavenumber = min(np.sqrt(np.pi * (count + 3) / np.prod(halves)), np.pi * (count + 2) / (2 * max(halves)))
    sizes = [int(wavenumber * half) + 10 for half in halves]
    x, y = map(_products, halves, sizes)
    bending = np.kron(x[2, 2], y[0, 0]) + np.kron(x[0, 0], y[2, 2]) + 2 * (1 - nu) * np.kron(x[1, 1], y[1, 1])
    stiffness = rigidity * (bending + nu * (np.kron(x[2, 0], y[0, 2]) + np.kron(x[0, 2], y[2, 0])))
    mass, first = np.zeros(stiffness.shape), 0
    for values in _basis(lumps.points, halves, sizes, (0, 0)):
        mass += (values.T * lumps.masses[first : first + len(values)]) @ values
        first += len(values)
    # Solved for flexibility, since a stretch with no mass makes the mass matrix singular.
    shift, last = rigidity * np.prod(halves) / (lumps.masses.sum() * max(halves) ** 4), len(mass) - 4
    flexibility, vectors = scipy.linalg.eigh(mass, stiffness + shift * mass, subset_by_index=(last - count, last))
    squares, vectors = 1 / flexibility[::-1] - shift, vectors[:, ::-1]
    odd = np.resize(np.arange(sizes[1]) % 2, len(mass))[:, None] * vectors
    coefficients = separated(squares, vectors, odd.T @ mass @ odd).T[:count].reshape(count, *sizes)
    grid = np.stack(np.meshgrid(*(np.linspace(half, -half, 4 * n + 1) for half, n in zip(halves, sizes, strict=True))))
    rise = Plate(halves, coefficients, rigidity, nu).motion(grid.reshape(2, -1).T)[..., 2]
    peaks = (np.abs(rise) > (1 - 1e-6) * np.abs(rise).max(axis=1, keepdims=True)).argmax(axis=1)
    coefficients = coefficients / rise[np.arange(count), peaks, None, None]
    return Plate(halves, coefficients, rigidity, nu), np.sqrt(squares[:count])
