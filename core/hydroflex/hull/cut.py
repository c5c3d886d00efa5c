"""Split panels at a plane."""

from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import GAUSS_2, Quadrature, vector_areas


@dataclass(frozen=True)
class Cut:
    """What lies on one side of a plane."""

    whole: Array  # indices of the panels kept entire
    pieces: Array  # panels: what is kept of those that the plane crosses
    parents: Array  # the panel that each piece comes from
    rim: Quadrature  # the boundary in the plane, anticlockwise round the kept surface


def _clip(corners: Array, height: Array) -> list[Array]:
    """The part of one panel with height >= 0, as one or two panels."""
    outline = []
    for this, following in ((0, 1), (1, 2), (2, 3), (3, 0)):
        if height[this] >= 0 and (corners[this] != corners[following]).any():
            outline.append(corners[this])
        if height[this] * height[following] < 0:
            share = height[this] / (height[this] - height[following])
            outline.append(corners[this] + share * (corners[following] - corners[this]))
    last = len(outline) - 1
    return [np.array([outline[k] for k in (0, i, i + 1, min(i + 2, last))]) for i in range(1, last, 2)]


def cut(panels: Array, normal: Array, offset: float) -> Cut:
    """Keep the side where `normal` . position > `offset`.

    A panel in the plane is kept if the body behind it is kept. So a cut at either end of a hull
    has the whole hull, end wall included, on one side.
    """
    tolerance = 1e-9 * np.ptp(panels)
    height = panels @ normal - offset
    height[np.abs(height) < tolerance] = 0
    above, below = (height > 0).any(axis=1), (height < 0).any(axis=1)
    whole = np.flatnonzero(~below & (above | (vector_areas(panels) @ normal < 0)))
    split = [(i, piece) for i in np.flatnonzero(above & below) for piece in _clip(panels[i], height[i])]
    pieces = np.array([piece for _, piece in split]).reshape(-1, 4, 3)

    # An edge shared by two kept panels is run both ways, and cancels.
    starts = np.concatenate([panels[whole], pieces])
    ends = np.roll(starts, -1, axis=1)
    in_plane = np.maximum(np.abs(starts @ normal - offset), np.abs(ends @ normal - offset)) < 2 * tolerance
    start, edge = starts[in_plane], (ends - starts)[in_plane]
    rim = Quadrature(np.concatenate([start + s * edge for s in GAUSS_2]), np.concatenate([edge, edge]) / 2)
    return Cut(whole, pieces, np.array([i for i, _ in split], dtype=int), rim)
