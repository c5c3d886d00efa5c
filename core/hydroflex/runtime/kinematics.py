"""The water's motion under linear waves, with the time factor exp(+i omega t)."""

import numpy as np

from .interpolation import Array


def wavenumbers(omega: Array, depth: float, gravity: float) -> Array:
    deep = omega**2 / gravity
    if np.isinf(depth):
        return deep
    kh = deep * depth / np.sqrt(np.tanh(deep * depth))
    for _ in range(8):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep * depth) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def encounter(omega: Array, heading: Array | float, speed: float, depth: float, gravity: float) -> Array:
    """The frequency at which a body meets waves. Those from abaft the beam count as from the beam."""
    return omega + wavenumbers(omega, depth, gravity) * speed * np.maximum(-np.cos(np.radians(heading)), 0)


def velocities(places: Array, omega: Array, headings: Array, depth: float, gravity: float) -> Array:
    """(place, component), for unit amplitude. A place is a point and then a direction."""
    k, angle = wavenumbers(omega, depth, gravity), np.radians(headings)
    travel, z = np.array([np.cos(angle), np.sin(angle)]), places[:, 2:3]
    down, up = np.exp(k * z), np.exp(-k * (z + 2 * depth))
    speed = (down + up) * (places[:, 3:5] @ travel) + 1j * (down - up) * places[:, 5:]
    return omega * speed / -np.expm1(-2 * k * depth) * np.exp(-1j * k * (places[:, :2] @ travel))
