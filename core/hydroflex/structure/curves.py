"""Properties along the hull."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array


@dataclass(frozen=True)
class Curves:
    """Straight lines between stations, held past the ends. An x that is given twice makes a step."""

    x: Array
    columns: Mapping[str, Array | float]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def at(self, name: str, x: Array) -> Array:
        """Zero for a property that is not given."""
        return np.interp(x, self.x, np.broadcast_to(self.columns.get(name, 0.0), self.x.shape))


def gauss_points(edges: Array) -> tuple[Array, Array]:
    """Four points between each two edges, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
