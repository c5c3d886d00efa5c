"""Make a fitted matrix passive: its real part positive semidefinite at every frequency.

Coefficients are (function of `Poles.basis`, mode, mode), and symmetric in the modes.
"""

from itertools import pairwise

import numpy as np
import scipy.linalg
import scipy.optimize

from hydroflex.arrays import Array
from hydroflex.radiation.poles import Poles

_ITERATIONS, _RELAXATION = 250, 1.7


def positive_part(matrices: Array) -> Array:
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.maximum(values, 0)[..., None, :]) @ vectors.swapaxes(-1, -2)


def sample_frequencies(poles: Poles, density: int) -> Array:
    """About `density` points to each pole's half-width or distance, whichever is greater.

    The real part is analytic away from the poles, so it has no finer detail than that. Past the two
    ends it follows its limits, omega squared and its inverse, to eight digits.
    """
    size = np.abs(poles.values)
    omega = [size.min() * 1e-4]
    while omega[-1] < size.max() * 1e4:
        far = max(1.0, np.log10(omega[-1] / size.max() + 1e-9) * density / 3)
        omega.append(omega[-1] + far * np.abs(1j * omega[-1] - poles.values).min() / density)
    return np.array(omega)


def nearest_passive(poles: Poles, hessians: Array, optimum: Array) -> Array:
    """The least-squares coefficients that are passive on a grid, nearly: by ADMM (Boyd and others 2011).

    `hessians` (mode, mode, function, function) weigh each entry's distance from `optimum`.
    """
    rows = poles.damping_basis(sample_frequencies(poles, 3))
    typical = np.linalg.inv(hessians.mean(axis=(0, 1)))
    rows /= np.sqrt(np.einsum("gk,kl,gl->g", rows, typical, rows))[:, None]
    values = np.tensordot(rows, optimum, 1)
    slack, dual = positive_part(values), np.zeros_like(values)
    if np.abs(slack - values).max() < 1e-12:
        return optimum
    pull = np.einsum("ijkl,lij->ijk", hessians, optimum)
    for penalty in (0.3, 3.0, 30.0):
        inverse = np.linalg.inv(hessians + penalty * rows.T @ rows)
        for _ in range(_ITERATIONS // 3):
            load = pull + penalty * np.tensordot(slack - dual, rows, (0, 0))
            coefficients = np.moveaxis((inverse @ load[..., None])[..., 0], 2, 0)
            values = _RELAXATION * np.tensordot(rows, coefficients, 1) + (1 - _RELAXATION) * slack + dual
            slack = positive_part(values)
            dual = values - slack
        dual /= 10
    return (coefficients + coefficients.swapaxes(1, 2)) / 2


def _resonators(poles: Poles) -> Array:
    """Coefficients (function, resonator) of s / ((s - p)(s - q)), whose real part is positive everywhere."""
    values = poles.values
    real = np.sort(values[values.imag == 0].real)
    pairs = [(p, p.conjugate()) for p in values[values.imag > 0]] + list(pairwise(real))
    omega = sample_frequencies(poles, 2)
    s = 1j * omega[:, None]
    p, q = np.array(pairs, dtype=complex).T
    basis, target = poles.basis(omega)[:, :-1], -(p + q) * s / ((s - p) * (s - q))
    return np.pad(scipy.linalg.lstsq(basis, target)[0].real, ((0, 1), (0, 0)))


def least_eigenvalues(poles: Poles, coefficients: Array, omega: Array) -> Array:
    """Of the real part over omega squared."""
    return np.linalg.eigvalsh(np.tensordot(poles.damping_basis(omega), coefficients, 1))[:, 0]


def _worst_ratio(poles: Poles, coefficients: Array, lift: Array, omega: Array) -> float:
    """The least multiple of `lift` that covers every dip. Each dip is followed to its bottom."""

    def ratio(at: Array) -> Array:
        flat = at.ravel()
        return (-least_eigenvalues(poles, coefficients, flat) / (poles.damping_basis(flat) @ lift)).reshape(at.shape)

    values = ratio(omega)
    peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:]) & (values[1:-1] > -1)) + 1
    worst, low, high = values.max(), omega[peaks - 1], omega[peaks + 1]
    for _ in range(4 if len(peaks) else 0):
        zoom = np.linspace(low, high, 9, axis=1)
        values = ratio(zoom)
        best = zoom[np.arange(len(zoom)), values.argmax(axis=1)]
        worst, low, high = (
            max(worst, values.max()),
            np.maximum(best - (high - low) / 8, low),
            np.minimum(best + (high - low) / 8, high),
        )
    return float(worst)


def lifted(poles: Poles, coefficients: Array, omega: Array, weights: Array) -> Array:
    """Add to the diagonal the positive function that covers all that is negative, at least cost on `omega`."""
    samples, resonators = sample_frequencies(poles, 12), _resonators(poles)
    shapes = poles.damping_basis(samples) @ resonators
    total = shapes.sum(axis=1)
    deficit = np.maximum(-least_eigenvalues(poles, coefficients, samples), 0) / total
    cost = np.linalg.norm(poles.basis(omega) @ resonators * weights[:, None], axis=0)
    scale = max(deficit.max(), 1e-9)
    cheapest = scipy.optimize.linprog(cost / cost.max(), -shapes / total[:, None], -deficit / scale)
    amounts = cheapest.x if cheapest.success else np.ones(len(cost))
    lift = resonators @ (scale * amounts + 1e-8)
    factor = max(_worst_ratio(poles, coefficients, lift, samples), 0.0)
    return coefficients + 1.02 * factor * lift[:, None, None] * np.eye(coefficients.shape[1])
