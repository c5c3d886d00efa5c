"""Half and quarter models: complete them, and find them again in a whole mesh."""

from pathlib import Path

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.hull.cleaning import snapped, with_area
from hydroflex.hull.cut import cut
from hydroflex.hull.mesh import Hull, unfolded
from hydroflex.hull.subdivision import samples_on
from hydroflex.hull.topology import open_edges


def kept_side(panels: Array, axis: int, sign: int, tolerance: float) -> Array:
    """The part of the panels where coordinate `axis` has this sign."""
    if not len(panels):
        return panels
    panels = snapped(panels, axis, tolerance)
    part = cut(panels, sign * np.eye(3)[axis], 0.0)
    return with_area(snapped(np.concatenate([panels[part.whole], part.pieces]), axis, tolerance), tolerance)


def folded(panels: Array, mirrors: tuple[int, ...], tolerance: float) -> Array:
    for axis in mirrors:
        panels = kept_side(panels, axis, 1, tolerance)
    return panels


def one_sided(panels: Array, axis: int, tolerance: float) -> bool:
    return bool((panels[..., axis] >= -tolerance).all() or (panels[..., axis] <= tolerance).all())


def completed(path: Path, panels: Array, axis: int, tolerance: float) -> Array:
    """Both sides of a mesh that stands for one side of a mirror plane."""
    plane = f"{'xy'[axis]} = 0"
    panels = snapped(panels, axis, tolerance)
    if not one_sided(panels, axis, 0):
        raise InputError(
            f"{path}: the file declares symmetry about {plane}, but has panels on both sides of it, from "
            f"{panels[..., axis].min():g} to {panels[..., axis].max():g}. Set its symmetry flag to 0, or keep one side."
        )
    inside = (panels[..., axis] == 0).all(axis=1)
    if inside.all():
        raise InputError(f"{path}: every panel lies in the mirror plane {plane}. Give the hull a thickness.")
    if inside.any():
        warn(f"{path}: dropped {inside.sum():,} panels that lie in the mirror plane {plane}.")
    return unfolded(panels[~inside], (axis,))


def is_half(panels: Array, axis: int, tolerance: float) -> bool:
    """Whether the wetted surface is on one side of the plane, and open toward it."""
    if not one_sided(panels, axis, tolerance):
        return False
    in_plane = np.abs(panels[..., axis]) <= tolerance
    if not in_plane.any() or in_plane.all(axis=1).any():
        return False
    edges = open_edges(panels[in_plane.any(axis=1)], tolerance / 10)
    rim = edges[(np.abs(edges[..., axis]) <= tolerance).all(axis=1) & (edges[..., 2] < 0).any(axis=1)]
    # A transom that was left open at x = 0 is a hole, and stops short of the keel.
    return bool(len(rim) and (axis == 1 or rim[..., 2].min() <= 0.99 * panels[..., 2].min()))


def is_symmetric(panels: Array, axis: int, tolerance: float) -> bool:
    """Whether each wetted panel has an image. Above the water it is enough that each corner has one."""
    flip = np.where(np.arange(3) == axis, -1, 1)
    if abs(panels[..., axis].min() + panels[..., axis].max()) > tolerance:
        return False
    centres = Hull(panels[(panels[..., 2] < 0).any(axis=1)], panels[:0]).centres
    return all(
        np.isfinite(scipy.spatial.KDTree(points).query(points * flip, distance_upper_bound=tolerance)[0]).all()
        for points in (centres, panels.reshape(-1, 3))
    )


def has_mirror_shape(panels: Array, axis: int, size: float, slack: float = 0.01) -> bool:
    """Whether the surface is its own image, however it is divided, to within `slack` times `size`."""
    points, measure = samples_on(panels, size / 4)
    images = points[:: 1 + len(points) // 20_000] * np.where(np.arange(3) == axis, -1, 1)
    distances, nearest = scipy.spatial.KDTree(points).query(images, 12)
    normals = (measure / np.linalg.norm(measure, axis=1, keepdims=True))[nearest]
    off = np.abs(((images[:, None] - points[nearest]) * normals).sum(axis=2)).min(axis=1)
    return bool(
        distances[:, 0].max() < size / 4 and np.quantile(off, 0.99) < slack * size and off.max() < 10 * slack * size
    )
