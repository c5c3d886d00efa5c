"""Put a file's panels in the water, as a whole body."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.records import MeshFile
from hydroflex.hull.cleaning import snapped
from hydroflex.hull.mesh import unfolded
from hydroflex.hull.symmetry import completed, is_half, one_sided

MOST_PANELS = 100_000
LONGEST = 2000.0  # m; a longer mesh is more likely in millimetres
_ROUND_OFF = 2e-6  # of the mesh's extent
_HAIR = 2e-3  # of the draft, or of the breadth


@dataclass(frozen=True)
class Placed:
    panels: Array
    lid: Array  # the file's; may be empty
    mirrors: tuple[int, ...]  # those that the panels have by construction
    tolerance: float  # points closer than this are one


def check_count(path: Path, count: float, remedy: str) -> None:
    if count > MOST_PANELS:
        raise InputError(f"{path}: {count:,.0f} wetted panels are more than the limit of {MOST_PANELS:,}. {remedy}")


def placed(file: MeshFile, scale: float, offset: tuple[float, float, float]) -> Placed:
    path, lift = file.path, np.array([0, 0, offset[2]])
    panels = scale * file.panels + lift
    lid = panels[:0] if file.lid is None else scale * file.lid + lift
    extent = float(np.ptp(panels, axis=(0, 1)).max())
    if not (scale > 0 and 1e-9 < extent < 1e13 and np.abs(offset).max() < 1e7 * extent):
        raise InputError(f"{path}: the mesh is {extent:g} m across at {offset}. Check it, hull.scale and hull.offset.")
    tolerance = _ROUND_OFF * extent
    panels = _at_waterline(path, panels, tolerance)
    if len(lid) and np.abs(lid[..., 2]).max() > tolerance - 0.02 * panels[..., 2].min():
        raise InputError(
            f"{path}: its lid reaches from z = {lid[..., 2].min():g} to {lid[..., 2].max():g}, not along the "
            "waterline. Check hull.offset and the lid's file, or leave that out and a lid is made."
        )
    lid = lid * [1, 1, 0]

    mirrors = []
    # A half model may be cut at the file's own plane, or at the one that the offset brings it to.
    for axis in (1, 0):
        hair = max(tolerance, 0.1 * _HAIR * np.ptp(panels[..., axis]))
        declared, mirrored = axis in file.mirrors, False
        for shift in (offset[axis], 0):
            if not mirrored and (declared or is_half(panels, axis, hair)):
                if not declared:
                    warn(
                        f"{path}: the mesh is open along {'xy'[axis]} = 0 and lies on one side of it. It was taken "
                        "for a half model and mirrored. If it is not one, close it."
                    )
                panels, mirrored = completed(path, panels, axis, hair), True
                lid = unfolded(snapped(lid, axis, hair), (axis,)) if one_sided(lid, axis, hair) else lid
                mirrors += [] if shift else [axis]
            panels, lid = (part + shift * np.eye(3)[axis] for part in (panels, lid))

    length = np.ptp(panels, axis=(0, 1)).max()
    if length > LONGEST:
        warn(f"{path}: the hull is {length:,.0f} m long. If the file is in millimetres, set hull.scale = 0.001.")
    elif length < 0.05:
        warn(f"{path}: the hull is only {length:.3g} m long. Check the file's units and hull.scale.")
    in_surface = (panels[..., 2] == 0).all(axis=1)
    return Placed(panels[~in_surface], lid if len(lid) else panels[in_surface], tuple(mirrors), tolerance)


def _at_waterline(path: Path, panels: Array, tolerance: float) -> Array:
    bottom, top = panels[..., 2].min(), panels[..., 2].max()
    if bottom > -max(tolerance, 1e-4 * top):
        where = "has its keel at z = 0" if bottom < 1e-3 * top else f"lies above the water, from z = {bottom:g} up"
        raise InputError(
            f"{path}: the hull {where}, so none of it is wet. The still water surface is z = 0: "
            "set hull.draft, or lower the hull with hull.offset."
        )
    hair = max(tolerance, -_HAIR * bottom)
    if 10 * tolerance < abs(top) <= hair:
        warn(f"{path}: the top of the mesh, at z = {top:.3g}, was taken for the waterline and moved to z = 0.")
    # Elsewhere the hair is finer: it only saves slivers, and moving a sloping side changes the volume.
    return snapped(panels, 2, hair if abs(top) <= hair else max(tolerance, hair / 10))
