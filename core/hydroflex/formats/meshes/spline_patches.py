"""The B-spline patches of WAMIT's higher-order GDF (IGDEF = 1), sampled into quadrilaterals."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.meshes.lines import Lines

_TURN = 0.04  # radians from one quadrilateral to the next; a circle then loses 0.03% of its area
_FEWEST = 8  # quadrilaterals along a patch, which may be twisted though its lines are straight
_MOST = 500_000  # quadrilaterals in all
_MOST_SPANS, _HIGHEST_ORDER = 500, 12


def sampled_patches(lines: Lines, count: int) -> Array:
    from scipy.interpolate import BSpline

    panels, total = [np.empty((0, 4, 3))], 0
    for patch in range(1, count + 1):
        first, spans = lines.whole(2, f"NUG and NVG of patch {patch}")
        if not all(1 <= span <= _MOST_SPANS for span in spans) or len(first.values) > 2:
            raise lines.unexpected(first, f"NUG and NVG of patch {patch}, from 1 to {_MOST_SPANS}")
        line, orders = lines.whole(2, f"KUG and KVG of patch {patch}")
        if not all(2 <= order <= _HIGHEST_ORDER for order in orders):
            raise lines.unexpected(line, f"KUG and KVG of patch {patch}, from 2 to {_HIGHEST_ORDER}")
        knots = [_knots(lines, span, order, patch) for span, order in zip(spans, orders, strict=True)]
        along_u, along_v = (span + order - 1 for span, order in zip(spans, orders, strict=True))
        grid = _numbers(lines, 3 * along_u * along_v, f"the vertices of patch {patch}").reshape(along_v, along_u, 3)
        # Each pass turns the vertices of one direction into points of the surface.
        for knot, order in zip(knots, orders, strict=True):
            curves = BSpline(knot, grid.swapaxes(0, 1), order - 1)
            edges = np.unique(knot[order - 1 : len(knot) - order + 1])
            places = _places(edges, curves(np.linspace(edges[:-1], edges[1:], 5)))
            if total + len(places) * len(grid) > _MOST:
                raise lines.fault(first, f"the patches need over {_MOST:,} panels. Export a low-order mesh.")
            grid = curves(places)
        panels.append(np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3))
        total += len(panels[-1])
    return np.concatenate(panels)


def _numbers(lines: Lines, count: int, what: str) -> Array:
    values: list[float] = []
    while len(values) < count:
        line = lines.take(1, what)
        values += line.values
        if len(values) > count or (len(values) < count and len(line.values) < len(line.text.split())):
            raise lines.unexpected(line, what)
    return np.array(values)


def _knots(lines: Lines, spans: int, order: int, patch: int) -> Array:
    line = lines.peek()
    knots = _numbers(lines, spans + 2 * order - 1, f"the knots of patch {patch}")
    if line and ((np.diff(knots) < 0).any() or knots[order - 1] == knots[order] or knots[-order] == knots[-order - 1]):
        raise lines.unexpected(line, f"rising knots of patch {patch}")
    return knots


def _places(edges: Array, probes: Array) -> Array:
    """Parameters that divide each span between `edges` by how far it turns. `probes` is (5, span, curve, 3)."""
    chords = np.diff(probes, axis=0)
    sines = np.linalg.norm(np.cross(chords[:-1], chords[1:]), axis=3)
    # The added term gives no angle to a curve that is a point, as at a pole.
    cosines = (chords[:-1] * chords[1:]).sum(axis=3) + 1e-8 * np.abs(chords).max() ** 2
    turns = 4 * np.arctan2(sines, cosines).max(axis=(0, 2))
    counts = np.ceil(np.maximum(turns / _TURN, _FEWEST / len(turns))).astype(int)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), edges)
