"""The radiation kernel, straight from the damping data, for convolution on a grid of knots."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.fft

from hydroflex.arrays import Array
from hydroflex.interpolation import weights
from hydroflex.radiation.data import RadiationData
from hydroflex.radiation.memory import LinearMemory
from hydroflex.radiation.passivity import positive_part

MOST_LAGS = 8192
TAIL_POWER = 3  # the damping of a wall-sided body falls off as this power of frequency, or faster


def damping_spectrum(grid: Array, omega: Array) -> Array:
    """The matrix (omega, grid) that extends damping data to all frequencies."""
    above, below = np.minimum(1, grid[-1] / np.maximum(omega, 1e-30)), np.minimum(1, omega / grid[0])
    return weights(grid, omega) * (above**TAIL_POWER * below**2)[:, None]


@dataclass(frozen=True)
class Convolution:
    spacing: float  # s between knots
    damping: Array  # (omega, row, column)
    transform: Array  # (omega, lag): damping to the weight of the velocity at each lag, from lag 0
    added_mass: Array  # (row, column): a correction to that at infinite frequency

    @property
    def instant(self) -> Array:
        """The weight of the present velocity. It joins the linear system, so it causes no lag."""
        return np.tensordot(self.transform[:, 0], self.damping, 1)

    def realized(self) -> LinearMemory:
        rows, columns = self.added_mass.shape
        return LinearMemory(
            np.zeros((0, 0)), np.zeros((0, columns)), np.zeros((rows, 0)), self.instant, self.added_mass
        )

    def response(self, omega: Array) -> Array:
        """K(i omega) as the runtime realizes it, with straight lines between knots: (omega, row, column)."""
        delays = np.exp(-1j * self.spacing * np.outer(omega, np.arange(self.transform.shape[1])))
        delays[:, 1:] *= np.sinc(omega * self.spacing / (2 * np.pi))[:, None] ** 2
        return np.tensordot(delays @ self.transform.T, self.damping, 1) + 1j * omega[:, None, None] * self.added_mass


def _transform(grid: Array, spacing: float) -> Array:
    """The cosine transform, to the longest lag that the step of the data can tell of."""
    lags = int(np.clip(round(np.pi / np.quantile(np.diff(grid), 0.25) / spacing), 64, MOST_LAGS))
    omega = np.pi / spacing * np.arange(lags + 1) / lags
    # Straight lines between knots soften the force a little; that is allowed for here.
    spectrum = damping_spectrum(grid, omega) / np.sinc(omega * spacing / (2 * np.pi))[:, None] ** 2
    transform = scipy.fft.dct(spectrum.T, type=1) / lags
    transform[:, [0, -1]] /= 2
    return transform


def convolution(data: RadiationData, closed: Callable[[Array, Array], Array]) -> Convolution:
    """Negative damping in the data is removed. `closed` is as for `fit`."""
    omega, size = data.omega, len(data.mass)
    spacing, column_weights = 0.2 / omega[-1], np.ones((len(omega), size))
    square = np.zeros((len(omega), size, size))
    for group in data.groups:
        columns = data.active[group]
        root = np.sqrt(data.peaks[columns])
        scaled = data.scaled[:, group[:, None], group].real
        scaled = positive_part(scaled) if data.passive else scaled
        square[:, columns[:, None], columns] = scaled * np.outer(root, root)
        column_weights[:, columns] = data.weights(group)
    damping = closed(data.memory.real, square)
    bare = Convolution(spacing, damping, _transform(omega, spacing), np.zeros(damping.shape[1:]))

    # The kernel implies an added mass; the constant that best matches it to the data's is Ogilvie's A(infinity).
    gap = (data.memory - bare.response(omega)).imag / omega[:, None, None]
    shares = (column_weights**2 * omega[:, None]) ** 2
    plain = np.einsum("wrc,wc->rc", gap, shares / shares.sum(axis=0))
    shares = np.sqrt(shares[:, :, None] * shares[:, None])
    own = (data.own(gap) * shares).sum(axis=0) / shares.sum(axis=0)
    return Convolution(spacing, damping, bare.transform, closed(plain, own))
