"""From a user's mesh to a hull that the panel method can solve."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.records import MeshFile
from hydroflex.hull.cleaning import cleaned, side_lengths, with_area
from hydroflex.hull.closure import checked_waterline, outer_surface
from hydroflex.hull.lid import automatic_lid, facing_down, with_lid
from hydroflex.hull.mesh import Hull, areas, vector_areas
from hydroflex.hull.orientation import oriented
from hydroflex.hull.pairing import paired
from hydroflex.hull.placement import check_count, placed
from hydroflex.hull.remesh import remeshed, usual_size, warn_of_changes
from hydroflex.hull.subdivision import size_if_coarse, subdivided, subdivided_count
from hydroflex.hull.symmetry import folded, has_mirror_shape, is_symmetric, kept_side
from hydroflex.hull.topology import welded
from hydroflex.hull.waterplane import outline


def prepared_hull(
    file: MeshFile,
    *,
    scale: float,
    offset: tuple[float, float, float],
    panel_size: float | None,
    lid: bool,
    symmetry: bool,
    remesh: bool = False,
) -> Hull:
    """The hull at `scale` * file + `offset`. What is repaired is warned of, and what cannot be is an `InputError`."""
    path, body = file.path, placed(file, scale, offset)
    tolerance = body.tolerance
    if not remesh:
        count = (body.panels[..., 2] < 0).any(axis=1).sum()
        check_count(path, count, "A few thousand are enough: set hull.remesh = true, or export a coarser mesh.")
    panels = cleaned(path, body.panels, tolerance)
    if not (panels[..., 2] < 0).any():
        raise InputError(f"{path}: no panel below the water has an area. Check the mesh and hull.offset.")
    panels = oriented(path, panels, tolerance)
    if (panels[:, 2] == panels[:, 3]).all() and not remesh:
        points, faces = welded(panels, tolerance)
        panels = paired(points, faces[:, :3], skew=0.3)
    wetted = outer_surface(path, kept_side(panels, 2, -1, tolerance), tolerance)
    waterline = checked_waterline(path, wetted, tolerance)

    size = panel_size or usual_size(wetted)
    if remesh:
        remedy = f"They come from remeshing to {size:.3g} m: set a larger hull.panel_size."
        check_count(path, areas(wetted).sum() / size**2, remedy)

    def is_mirror(axis: int) -> bool:
        return has_mirror_shape(panels, axis, size) if remesh else is_symmetric(panels, axis, tolerance)

    mirrors = tuple(axis for axis in (1, 0) if symmetry and (axis in body.mirrors or is_mirror(axis)))
    topsides = folded(kept_side(panels, 2, 1, tolerance), mirrors, tolerance)
    sector = folded(wetted, mirrors, tolerance)
    if remesh:
        hull = Hull(remeshed(path, sector, mirrors, size, tolerance), sector[:0], mirrors)
        warn_of_changes(path, sector, hull.sector)
        hull = replace(hull, topsides=remeshed(path, topsides, mirrors, max(size, usual_size(panels)), tolerance))
        return with_lid(hull) if lid else hull

    refined = _refined(path, sector, 2 ** len(mirrors), float(np.ptp(wetted, axis=(0, 1)).max()), panel_size)
    hull = Hull(refined, sector[:0], mirrors, topsides)
    if not lid or not len(waterline):
        return hull

    spacing = float(np.median(np.linalg.norm(waterline[:, 1] - waterline[:, 0], axis=1)))
    as_given = len(refined) == len(sector)
    size = max(1.5 * hull.panel_size, min(spacing, 3 * hull.panel_size) if as_given else 0)
    if len(body.lid) and as_given:
        own = facing_down(cleaned(path, body.lid, tolerance))
        if _fits(path, own, -vector_areas(wetted)[:, 2].sum(), size):
            return replace(hull, lid=folded(own, mirrors, tolerance))
    return replace(
        hull, lid=with_area(automatic_lid(outline(waterline, mirrors, tolerance), size, tolerance), tolerance)
    )


def _refined(path: Path, sector: Array, copies: int, extent: float, panel_size: float | None) -> Array:
    size = size_if_coarse(sector, copies, extent) if panel_size is None else panel_size
    if size is None:
        return sector
    remedy = f"They come from splitting panels to {size:.3g} m: set a larger hull.panel_size."
    check_count(path, copies * subdivided_count(sector, size), remedy)
    refined = subdivided(sector, size)
    if panel_size is None and len(refined) > len(sector):
        warn(
            f"{path}: the mesh is too coarse for a panel method, and was split into {copies * len(refined):,} "
            f"panels of at most {size:.3g} m. Set hull.panel_size to choose."
        )
    return refined


def _fits(path: Path, lid: Array, waterplane: float, size: float) -> bool:
    if abs((area := areas(lid).sum()) - waterplane) > 0.02 * waterplane:
        warn(f"{path}: its lid covers {area:.4g} m2, but the waterplane has {waterplane:.4g} m2. A new lid was made.")
        return False
    # A cap from CAD closes the solid, but its panels span the whole waterplane.
    if side_lengths(lid).max() > 4 * size:
        warn(f"{path}: the panels in z = 0 are too long to serve as a lid. A new lid was made.")
        return False
    return True
