"""Turn a file's axes into ours, and notice a hull that lies on its side."""

import json
from dataclasses import replace

import numpy as np

from hydroflex.errors import InputError, warn
from hydroflex.formats.records import MeshFile
from hydroflex.hull.mesh import areas
from hydroflex.hull.symmetry import has_mirror_shape, is_half
from hydroflex.hull.topology import flipped

Axes = tuple[str, str, str]


def turned(file: MeshFile, axes: Axes) -> MeshFile:
    """`axes` are those of the file that become x, y and z, such as ("x", "-z", "y")."""
    order = ["xyz".index(name[-1]) for name in axes]
    matrix = np.eye(3)[:, order] * [-1 if name[0] == "-" else 1 for name in axes]
    if order[2] in file.mirrors:
        cause = f"the file declares symmetry about {axes[2][-1]} = 0, which hull.axes makes the water's surface"
        raise InputError(f"{file.path}: {cause}. Correct hull.axes.")
    if mirror := np.linalg.det(matrix) < 0:
        warn(f"{file.path}: hull.axes gives the hull's mirror image. To avoid that, change the second sign.")
    panels, lid = (
        flipped(each @ matrix, np.full(len(each), mirror))
        for each in (file.panels, file.panels[:0] if file.lid is None else file.lid)
    )
    mirrors = tuple(axis for axis in (1, 0) if order[axis] in file.mirrors)
    return replace(file, panels=panels, lid=None if file.lid is None else lid, mirrors=mirrors)


def upright_axes(file: MeshFile) -> Axes | None:
    """For a hull that seems to have y up: its middle plane is not y = 0, or it would be a slab that stands on edge."""
    panels, low, high = file.panels, file.panels.min(axis=(0, 1)), file.panels.max(axis=(0, 1))
    extent, centred = high - low, np.abs(low + high) < 0.003 * (high - low)
    if file.mirrors or not (extent.all() and areas(panels).any()):
        return None
    middle = 0 if extent[2] > 2 * extent[:2].max() else 2
    on_edge = extent[0] > 2 * extent[1] and extent[2] > (2.5 if centred[1] else 1.5) * extent[1]
    size = max(np.sqrt(areas(panels).sum() / 300), extent.max() / 100)
    if not on_edge and not (
        centred[middle]
        and has_mirror_shape(panels, middle, size, 0.1)
        and not has_mirror_shape(panels - (low + high) / 2, 1, size, 0.1)
    ):
        return None
    if low[1] > -1e-4 * extent[1] and is_half(panels, 1, 1e-4 * extent[1]):
        return None
    return ("x", "-z", "y") if middle else ("z", "x", "y")


def warn_if_on_its_side(file: MeshFile) -> None:
    if axes := upright_axes(file):
        warn(f"{file.path}: the hull seems to lie on its side, with y up. If so, set hull.axes = {json.dumps(axes)}.")
