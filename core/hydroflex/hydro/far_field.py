"""The waves that leave a body, and the mean drift from the momentum that they carry off (Maruo 1960; Newman 1967).

That drift needs no velocities on the hull, so sharp edges do not spoil it as they do the integral of pressure.
"""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull, areas
from hydroflex.hydro import airy
from hydroflex.hydro.bem import Problem

HORIZONTAL = [0, 1, 5]  # the modes that it gives


def _kochin(hull: Hull, depth: float, k: float, own: tuple[Array, Array], angles: Array, about: Array) -> Array:
    """Kochin's function (column, angle) of potentials and their normal derivatives."""
    (potential, slope), sizes, centres = own, areas(hull.panels)[:, None], hull.centres - about
    kochin = (sizes * slope).T @ airy.pressure_head(centres, k, depth, angles + 180)
    return kochin - (sizes * potential).T @ airy.pressure_head_slope(centres, hull.normals, k, depth, angles + 180)


def outgoing_series(hull: Hull, depth: float, k: float, potential: Array, slope: Array) -> Array:
    """(order, column): the terms of H(|n|, k r) exp(i n theta) in the surface, about the hull's middle."""
    top = int(k * hull.radius + 3 * np.cbrt(k * hull.radius)) + 3
    orders, count = np.arange(-top, top + 1), 2 * top + 7
    terms = np.fft.fft(_kochin(hull, depth, k, (potential, slope), 360 * np.arange(count) / count, hull.middle))
    kh = min(k * depth, 50)
    return 0.5j * k / (np.tanh(kh) + kh / np.cosh(kh) ** 2) * (terms[:, orders] / count / 1j ** np.abs(orders)).T


def mean_drift(problem: Problem, omega: float, headings: Array, own: Array, absorbed: Array) -> Array:
    """(heading, 3): surge, sway and yaw over the density, in a wave of unit amplitude.

    `own` (2, panel, heading) is the potential that the body adds to the wave, and its normal derivative. `absorbed` is
    the power that damping takes, over the density.
    """
    hull, depth, gravity = problem.hull, problem.depth, problem.gravity
    k = airy.wavenumber(omega, depth, gravity)
    count = 2 * int(1.1 * k * np.hypot(*hull.centres[:, :2].T).max()) + 21
    angles = 360 * np.arange(count) / count
    kochin = _kochin(hull, depth, k, (own[0], own[1]), angles, np.zeros(3))
    kh = min(k * depth, 50)
    group_speed = omega / (2 * k) * (1 + 2 * kh / np.sinh(2 * kh))
    power, incoming = k * gravity / (8 * group_speed), np.exp(1j * np.radians(headings))
    turned = incoming[:, None] - np.exp(1j * np.radians(angles))
    force = k * (absorbed * incoming + power * np.mean(np.abs(kochin) ** 2 * turned, axis=1))
    orders = np.fft.fftfreq(count, 1 / count)
    terms = np.fft.fft(kochin) / count * incoming[:, None] ** orders
    moment = (power * np.abs(terms) ** 2 + gravity / 2 * terms.real) @ orders
    return np.column_stack([force.real, force.imag, moment]) / omega
