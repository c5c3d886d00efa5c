"""New panels of one size on a dense or sliver-ridden surface, by Mmg (Dapogny, Dobrzynski and Frey 2014)."""

from pathlib import Path

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.hull.cleaning import with_area
from hydroflex.hull.mesh import Hull, areas, vector_areas
from hydroflex.hull.pairing import paired
from hydroflex.hull.subdivision import samples_on
from hydroflex.hull.topology import Edges, welded

_USUAL_COUNT = 1400  # triangles, before flat pairs are joined
_SHARP = 25.0  # degrees between two faces, from which their edge is kept
_STRAY = 0.08  # of the panel size: how far a panel may lie from a curved surface


def usual_size(wetted: Array) -> float:
    return float(np.sqrt(areas(wetted).sum() / _USUAL_COUNT / np.sqrt(3) * 4))


def _knuckles(points: Array, triangles: Array, size: float) -> Array:
    """(edge, 2): gentle bends beside a wide face. Mmg would take the face for a curved one, and make it bulge."""
    edges, doubled = Edges.of(triangles), 2 * vector_areas(points[triangles[:, [0, 1, 2, 2]]])
    ends, (one, other) = np.column_stack([edges.start, edges.end])[edges.pairs[0]], doubled[edges.panel[edges.pairs]]
    angles = np.arctan2(np.linalg.norm(np.cross(one, other), axis=1), (one * other).sum(axis=1))
    widths = np.linalg.norm([one, other], axis=2).max(axis=0) / np.linalg.norm(
        np.diff(points[ends], axis=1)[:, 0], axis=1
    )
    return ends[angles * widths > 3 * _STRAY * size]


def _isotropic(path: Path, points: Array, triangles: Array, planes: list[int], size: float) -> tuple[Array, Array]:
    from mmgpy import MmgMeshS

    used, triangles = np.unique(triangles, return_inverse=True)
    points, triangles = points[used], triangles.reshape(-1, 3)
    mesh, knuckles = MmgMeshS(), _knuckles(points, triangles, size)
    mesh.set_mesh_size(len(points), len(triangles), len(knuckles))
    mesh.set_vertices(points / size)
    mesh.set_triangles(triangles.astype(np.int32))
    if len(knuckles):
        mesh.set_edges(knuckles.astype(np.int32))
        mesh.set_ridge_edges(np.arange(len(knuckles), dtype=np.int32))
    if len(corners := np.flatnonzero((points[:, planes] == 0).sum(axis=1) > 1)):
        mesh.set_corners(corners.astype(np.int32))
        mesh.set_required_vertices(corners.astype(np.int32))
    try:
        mesh.remesh(hmax=1.2, hmin=0.25, hausd=_STRAY, hgrad=2.0, ar=_SHARP, verbose=-1)
    except RuntimeError as error:
        raise InputError(
            f"{path}: the surface cannot be remeshed ({error}). Export it as one watertight solid, with no inner walls."
        ) from None
    return mesh.get_vertices() * size, mesh.get_triangles()


def _enclosed(panels: Array) -> Array:
    """The signed area, seen from above, within the rims in z = 0 and within all others."""
    following = np.roll(panels, -1, axis=1)
    swept, level = np.cross(panels, following)[..., 2] / 2, (panels[..., 2] == 0) & (following[..., 2] == 0)
    return np.array([swept[level].sum(), swept[~level].sum()])


def _fitted(points: Array, triangles: Array, held: Array, surface: Array, size: float) -> Array:
    """Flat panels cut the corners of a curved hull. Move `points` so that they lie as much outside it as inside."""
    samples, measure = samples_on(surface, size / 4)
    sizes, corners = np.linalg.norm(measure, axis=1), points[triangles]
    sides = corners[:, 1:] - corners[:, :1]
    normals = np.cross(sides[:, 0], sides[:, 1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    # From a place to its two triangular coordinates and its height.
    local = np.concatenate([np.linalg.pinv(sides), normals[..., None]], axis=2)
    owner, least, place = np.zeros(len(samples), int), np.full(len(samples), np.inf), np.zeros_like(samples)
    for near in scipy.spatial.KDTree(corners.mean(axis=1)).query(samples, [*range(1, min(7, len(corners) + 1))])[1].T:
        found = np.einsum("si,sij->sj", samples - corners[near, 0], local[near])
        outside = np.maximum(np.maximum(-found[:, :2].min(axis=1), found[:, :2].sum(axis=1) - 1), 0)
        cost = outside + np.abs(found[:, 2]) / size + 9 * ((normals[near] * measure).sum(axis=1) < 0.5 * sizes)
        better = cost < least
        owner[better], least[better], place[better] = near[better], cost[better], found[better]
    weights = np.sqrt(sizes) / size * (least < 0.3)
    shares = np.column_stack([1 - place[:, :2].sum(axis=1), place[:, :2]]) * weights[:, None]
    entries = shares[..., None] * normals[owner, None] * ~held[triangles[owner]]
    places = np.arange(entries.size) // 9, (3 * triangles[owner, :, None] + np.arange(3)).ravel()
    matrix = scipy.sparse.csr_array((entries.ravel(), places), (len(samples), points.size))
    # Two more equations keep the area within the waterline, and that within any slits between patches.
    growth = np.zeros_like(points)
    np.add.at(growth, triangles, np.cross(np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1), [0, 0, 0.5]))
    by_rim = np.array([growth * ~held * held[:, 2:], growth * ~held * ~held[:, 2:]]).reshape(2, -1)
    missing = _enclosed(surface) - _enclosed(corners)
    matrix = scipy.sparse.vstack([matrix, (by_rim * (np.abs(by_rim) > 1e-9 * size)) / size], format="csr")
    normal = matrix.T @ matrix + 1e-3 * scipy.sparse.eye_array(points.size)
    moves = scipy.sparse.linalg.spsolve(normal.tocsc(), matrix.T @ np.append(weights * place[:, 2], missing / size))
    return points + moves.reshape(-1, 3).clip(-2 * _STRAY * size, 2 * _STRAY * size)


def remeshed(path: Path, panels: Array, mirrors: tuple[int, ...], size: float, tolerance: float) -> Array:
    """Of a surface that ends in z = 0 and in the planes of `mirrors`. Those rims stay in their planes."""
    if not len(panels):
        return panels
    (points, faces), planes = welded(panels, tolerance), [2, *mirrors]
    triangles = np.concatenate([faces[:, :3], faces[:, [0, 2, 3]]])
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    points, triangles = _isotropic(path, points, triangles, planes, size)
    edges = Edges.of(triangles)
    rim = np.column_stack([edges.start, edges.end])[edges.sharing == 1]
    held = np.zeros(points.shape, dtype=bool)
    for axis in planes:
        held[rim[(np.abs(points[rim, axis]) < 1e-3 * size).all(axis=1)], axis] = True
    points = _fitted(np.where(held, 0, points), triangles, held, panels, size)
    # A point that is near a plane must not cross it.
    sides = np.sign(panels.mean(axis=(0, 1)))[planes]
    points[:, planes] = sides * np.maximum(sides * points[:, planes], 0)
    points[:, 2] = np.maximum(points[:, 2], panels[..., 2].min())  # nor may the draft grow
    return with_area(paired(points, triangles, skew=0.7), tolerance)


def warn_of_changes(path: Path, old: Array, new: Array) -> None:
    """Of the volume and the waterplane, between two meshes of one sector."""
    before, after = (np.array([Hull(each, each[:0]).volume, -vector_areas(each)[:, 2].sum()]) for each in (old, new))
    changes = np.abs(after - before) / np.maximum(before, [0, 1e-3 * areas(old).sum()])
    if changes.max() > 0.005:
        what = ("volume", "waterplane")[changes.argmax()]
        warn(f"{path}: remeshing changed the {what} by {changes.max():.1%}. Lower hull.panel_size.")
