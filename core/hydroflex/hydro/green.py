"""The parts of the Green function that come from Capytaine. Its time factor is exp(-i omega t)."""

import logging
from functools import cache
from typing import Any

import numpy as np
import scipy.special

from hydroflex.arrays import Array


@cache
def capytaine() -> Any:
    # On import, Capytaine takes over the root logger and prints to standard output.
    root = logging.getLogger()
    handlers, level = root.handlers[:], root.level
    import capytaine as module

    root.handlers, root.level = handlers, level
    logging.getLogger("capytaine").setLevel(logging.ERROR)
    return module


@cache
def delhommeau() -> Any:
    return capytaine().Delhommeau()


def capytaine_mesh(panels: Array) -> Any:
    """The same panels in the same order: Capytaine's cleaning could drop some."""
    triangles = (panels[:, 2] == panels[:, 3]).all(axis=1)
    faces = [list(range(4 * i, 4 * i + 4 - int(triangle))) for i, triangle in enumerate(triangles)]
    return capytaine().Mesh(panels.reshape(-1, 3), faces, auto_clean=False, auto_check=False)


def rankine(points: Array, mesh: Any) -> Array:
    """The single and the double layer of -1 / (4 pi r), with no jump on a panel: (2, point, panel)."""
    result = np.empty((2, len(points), mesh.nb_faces), np.float32)
    for first in range(0, len(points), 1024):
        result[:, first : first + 1024] = delhommeau().evaluate_rankine_only(
            points[first : first + 1024], mesh, adjoint_double_layer=False, diagonal_term_in_double_layer=False
        )
    return result


def _struve_plus_neumann(r: Array) -> tuple[Array, Array]:
    """H + Y of orders 0 and 1, from the integral for H - Y. SciPy's H is NaN near its zeros."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    end = np.arcsinh(30 / r)[:, None]
    t = end * (1 + nodes) / 2
    terms = end * weights / np.pi * np.exp(-r[:, None] * np.sinh(t))
    zeroth, first = terms.sum(axis=1), r * (terms * np.cosh(t) ** 2).sum(axis=1)
    return zeroth + 2 * scipy.special.y0(r), first + 2 * scipy.special.y1(r)


def _close_to_surface(r: Array, v: Array) -> tuple[Array, Array]:
    """The real part of the wave term for k = 1, and its slope along r, where r is well above |v| (Noblesse 1982)."""
    distinct, place = np.unique(r, return_inverse=True)
    zeroth, first = _struve_plus_neumann(distinct)
    nodes, weights = np.polynomial.legendre.leggauss(4)
    t = np.outer(v, (1 + nodes) / 2)
    squares = r[:, None] ** 2 + t**2
    terms = v[:, None] * weights * np.exp(-t) / np.sqrt(squares)
    value = terms.sum(axis=1) - np.pi * zeroth[place]
    return np.exp(v) * value, np.exp(v) * (np.pi * first[place] - 2 - r * (terms / squares).sum(axis=1))


def deep_wave_term(radius: Array, height: Array, k: float) -> Array:
    """What waves add to 1 / r + 1 / r' in deep water, and its slopes along both arguments: (3, *shape).

    `height` is the sum of the z of source and field point.
    """
    shape = np.broadcast_shapes(radius.shape, height.shape)
    radius, height = (np.broadcast_to(each, shape).ravel() for each in (radius, height))
    points = np.column_stack([radius, np.zeros(radius.size), height])
    core = delhommeau().fortran_core
    value, gradient = core.interface.vectorized_wave_part_infinite_depth(
        points, np.zeros_like(points), k, *delhommeau().all_tabulation_parameters, core.constants.low_freq
    )
    # In the surface Capytaine's table is too high by 0.01 k at all distances. Summed over a wide lid, that brings
    # the irregular frequencies back.
    close = (k * height > -0.1) & (radius > -2 * height)
    exact, slope = _close_to_surface(k * radius[close], k * height[close])
    value.real[close], gradient.real[close, 0] = k * exact, k**2 * slope
    return np.array([value, gradient[:, 0], k * value + 2 * k / np.hypot(radius, height)]).reshape(3, *shape)
