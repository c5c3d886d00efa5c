"""The dispersion relation, and the phase of a wave away from the origin."""

import numpy as np

from hydroflex.arrays import Array


def wavenumber(omega: Array, depth: float | None, gravity: float) -> Array:
    deep = omega**2 / gravity
    if depth is None or np.isinf(depth):
        return deep
    target = deep * depth
    kh = target / np.sqrt(np.tanh(target))  # Eckart's estimate is within 5%
    for _ in range(5):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def frequency(k: Array, depth: float | None, gravity: float) -> Array:
    return np.sqrt(gravity * k * (1.0 if depth is None else np.tanh(k * depth)))


def elevation(x: float, y: float, omega: Array, headings: Array, depth: float | None, gravity: float) -> Array:
    """(heading, omega, 1): the elevation at (x, y) over that at the origin."""
    travelled = x * np.cos(np.radians(headings)) + y * np.sin(np.radians(headings))
    return np.exp(-1j * np.outer(travelled, wavenumber(omega, depth, gravity)))[..., None]
