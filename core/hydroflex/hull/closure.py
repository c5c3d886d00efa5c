"""Check that the wetted panels and the waterplane enclose a volume."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.hull.mesh import surface_quadrature
from hydroflex.hull.topology import Edges, components, welded

_REFUSED, _NOTED = 0.02, 0.002  # the share of the area, or of the volume, that is in doubt


def position(point: Array) -> str:
    return "({:g}, {:g}, {:g})".format(*(point.round(3) + 0.0))


def outer_surface(path: Path, panels: Array, tolerance: float) -> Array:
    """Drop the closed surfaces that face into a hollow: a tank, or the inner skin of a thick shell."""
    points, faces = welded(panels, tolerance)
    edges = Edges.of(faces)
    pieces = components(len(panels), *edges.panel[edges.pairs])
    loose = (edges.sharing != 2) & ((points[edges.start, 2] < 0) | (points[edges.end, 2] < 0))
    quadrature = surface_quadrature(panels)
    volumes = np.bincount(np.repeat(pieces, 4), quadrature.points[:, 2] * quadrature.measure[:, 2])
    inner = ((volumes < 0) & ~np.isin(np.arange(len(volumes)), pieces[edges.panel[loose]]))[pieces]
    if inner.all() or not inner.any():
        return panels
    warn(f"{path}: dropped {inner.sum():,} panels inside the hull, which the sea does not reach.")
    return panels[~inner]


def checked_waterline(path: Path, panels: Array, tolerance: float) -> Array:
    """The waterline as segments (segment, 2, 2), once holes are warned of or refused."""
    points, faces = welded(panels, tolerance)
    edges = Edges.of(faces)
    ends = np.stack([edges.start, edges.end], axis=1)
    level = (points[ends, 2] == 0).all(axis=1)
    error = _misclosure(panels)
    hole, centre = _largest_hole(points, ends[(edges.sharing == 1) & ~level], slits=error > _NOTED)
    branches = ends[(edges.sharing > 2) & (edges.sharing % 2 == 1) & ~level]
    if len(branches):
        fault = f"three or more panels meet in an edge at {position(points[branches[0]].mean(axis=0))}"
        remedy = "Remove bulkheads, decks and plates of no thickness: give the outer surface alone."
    elif hole > tolerance**2:
        fault = f"the wetted surface has a hole of about {hole:.3g} m2 near {position(centre)}"
        remedy = "Close it in the mesher."
        if (top := points[:, 2].max()) < 0:
            remedy += f" If the top at z = {top:g} is the waterline, raise the mesh with hull.offset."
    else:
        fault = "the wetted panels enclose no definite volume"
        remedy = "Look for gaps, for panels that overlap, and for plates of no thickness."
    if error > _REFUSED:
        raise InputError(f"{path}: {fault}, so the hull fails to close by {min(error, 1):.0%}. {remedy}")
    if error > _NOTED or (error > 1e-7 and (len(branches) or hole > tolerance**2)):
        warn(f"{path}: {fault}. Loads may be off by about {100 * error:.2g}%. {remedy}")
    return points[ends[level & (edges.sharing == 1)], :2]


def _misclosure(panels: Array) -> float:
    """A closed hull has no horizontal vector area, and the same volume from x nx, y ny and z nz."""
    quadrature = surface_quadrature(panels)
    middle = quadrature.points.mean(axis=0) * [1, 1, 0]
    volumes = ((quadrature.points - middle) * quadrature.measure).sum(axis=0)
    if volumes.min() <= 0:
        return 1.0
    sideways = np.abs(quadrature.measure[:, :2].sum(axis=0)) / np.abs(quadrature.measure[:, :2]).sum(axis=0)
    return float(max(sideways.max(), np.ptp(volumes) / volumes.max()))


def _largest_hole(points: Array, ends: Array, slits: bool) -> tuple[float, Array]:
    """The area and the middle of the chain of open edges that encloses most."""
    if not len(ends):
        return 0.0, np.zeros(3)
    chains = np.unique(components(len(points), *ends.T)[ends[:, 0]], return_inverse=True)[1]
    # Measured from its highest point, a chain that starts and ends on the waterline needs no closing edge.
    order = np.lexsort([-points[ends[:, 0], 2], chains])
    highest = points[ends[order[np.searchsorted(chains[order], chains)], 0]]
    swept = np.cross(points[ends[:, 0]] - highest, points[ends[:, 1]] - highest) / 2
    enclosed = np.linalg.norm([np.bincount(chains, part) for part in swept.T], axis=0)
    if not slits:
        # Where patches meet in T-junctions the open edges enclose slits, far narrower than those edges are long.
        girth = np.bincount(chains, np.linalg.norm(points[ends[:, 1]] - points[ends[:, 0]], axis=1))
        enclosed[enclosed / girth < 0.05 * girth / np.bincount(chains)] = 0
    rim = points[ends[chains == enclosed.argmax()]]
    return float(enclosed.max()), (rim.min(axis=(0, 1)) + rim.max(axis=(0, 1))) / 2
