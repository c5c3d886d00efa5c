"""Linear incident waves of unit amplitude, with the time factor exp(+i omega t)."""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.runtime.kinematics import wavenumbers


def wavenumber(omega: float, depth: float, gravity: float) -> float:
    return float(wavenumbers(np.array([omega], dtype=float), depth, gravity)[0])


def _directions(headings: Array) -> Array:
    return np.array([np.cos(np.radians(headings)), np.sin(np.radians(headings))])


def elevation(points: Array, k: float, headings: Array) -> Array:
    """The surface elevation above each point, in the precision of `points`: (point, heading)."""
    phase = points[:, :2] @ (-k * _directions(headings)).astype(points.dtype)
    result = np.empty(phase.shape, dtype=np.result_type(phase, np.complex64))
    np.cos(phase, out=result.real)
    np.sin(phase, out=result.imag)
    return result


def _decay(z: Array, k: float, depth: float, sign: int) -> Array:
    """cosh k(z + h) / cosh kh for sign = 1, and sinh k(z + h) / cosh kh for sign = -1."""
    return (np.exp(k * z) + sign * np.exp(-k * (z + 2 * depth))) / (1 + math.exp(-2 * k * depth))


def pressure_head(points: Array, k: float, depth: float, headings: Array) -> Array:
    """Dynamic pressure over rho g: (point, heading)."""
    return _decay(points[:, 2:], k, depth, 1) * elevation(points, k, headings)


def pressure_head_slope(points: Array, normals: Array, k: float, depth: float, headings: Array) -> Array:
    """The derivative of `pressure_head` along `normals`: (point, heading)."""
    z = points[:, 2:]
    horizontal = -1j * _decay(z, k, depth, 1) * (normals[:, :2] @ _directions(headings))
    return k * (horizontal + _decay(z, k, depth, -1) * normals[:, 2:]) * elevation(points, k, headings)
