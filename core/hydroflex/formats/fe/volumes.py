"""Share the volume of solid elements among their nodes."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from hydroflex.arrays import Array

_CHUNK = 4096  # elements at a time, to bound the memory


@dataclass(frozen=True)
class _Shape:
    corners: str  # the natural coordinates of each, one digit an axis
    edges: str  # the two corners of each midside node, in the order of the .frd
    simplex: int  # the number of leading axes that span a triangle or a tetrahedron; 1 for a brick


_BRICK = _Shape("000 100 110 010 001 101 111 011", "01 12 23 30 04 15 26 37 45 56 67 74", 1)
_WEDGE = _Shape("000 100 010 001 101 011", "01 12 20 03 14 25 34 45 53", 2)
_TETRAHEDRON = _Shape("000 100 010 001", "01 12 20 03 13 23", 3)
_SHAPES = {8: _BRICK, 20: _BRICK, 6: _WEDGE, 15: _WEDGE, 4: _TETRAHEDRON, 10: _TETRAHEDRON}


def _digits(text: str) -> Array:
    return np.array([list(map(int, word)) for word in text.split()])


def _quadrature(simplex: int) -> tuple[Array, Array]:
    """Gauss points of the unit cube, collapsed onto the element."""
    abscissae, weights = np.polynomial.legendre.leggauss(4)
    points = np.array(list(product((abscissae + 1) / 2, repeat=3)))
    weights = np.prod(list(product(weights / 2, repeat=3)), axis=1)
    for axis in range(1, simplex):
        room = 1 - points[:, :axis].sum(axis=1)
        points[:, axis] *= room
        weights = weights * room
    return points, weights


@cache
def _rule(size: int) -> tuple[Array, Array, Array]:
    """Weights (point,), shape functions (point, node) and their gradients (point, axis, node)."""
    shape = _SHAPES[size]
    nodes = _digits(shape.corners)
    order = 1 if size == len(nodes) else 2
    if order == 2:
        nodes = np.vstack([nodes, nodes[_digits(shape.edges)].mean(axis=1)])

    def belongs(power: tuple[int, ...]) -> bool:
        # The serendipity family: at most one factor of the element's product form is quadratic.
        degrees = [sum(power[: shape.simplex]), *power[shape.simplex :]]
        return max(degrees) <= order and degrees.count(2) <= 1

    powers = np.array(list(filter(belongs, product(range(3), repeat=3))))
    coefficients = np.linalg.inv(np.prod(nodes[:, None] ** powers, axis=2))
    points, weights = _quadrature(shape.simplex)
    monomials = np.prod(points[:, None] ** powers, axis=2)
    slopes = monomials[:, None] * powers.T / points[:, :, None]
    return weights, monomials @ coefficients, slopes @ coefficients


def nodal_volumes(positions: Array, elements: Array) -> Array:
    """(node,) from solids of one kind, given as (element, node of the element) indices into `positions`."""
    weights, functions, gradients = _rule(elements.shape[1])
    # A quadratic shape function has a negative integral at a corner; its square does not (Hinton, Rock, Zienkiewicz).
    shares = functions if functions.min() > 0 else functions**2
    volumes = np.zeros(len(positions))
    for start in range(0, len(elements), _CHUNK):
        chunk = elements[start : start + _CHUNK]
        corners = positions[chunk] - positions[chunk[:, :1]]
        first, second, third = np.einsum("pan,enx->aepx", gradients, corners, optimize=True)
        measure = np.abs((np.cross(first, second) * third).sum(axis=2)) * weights
        parts = measure @ shares
        totals = parts.sum(axis=1)
        scale = np.divide(measure.sum(axis=1), totals, out=np.zeros(len(chunk)), where=totals > 0)
        np.add.at(volumes, chunk, parts * scale[:, None])
    return volumes
