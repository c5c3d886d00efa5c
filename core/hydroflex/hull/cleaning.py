"""Weld corners, and drop the panels that add nothing."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.hull.mesh import areas
from hydroflex.hull.topology import distinct_rows, repeat_last, welded


def side_lengths(panels: Array) -> Array:
    return np.linalg.norm(np.roll(panels, -1, axis=1) - panels, axis=2)


def with_area(panels: Array, tolerance: float) -> Array:
    """The panels that are more than a line."""
    return repeat_last(panels[areas(panels) > 0.01 * tolerance * side_lengths(panels).max(axis=1)])


def snapped(panels: Array, axis: int, tolerance: float) -> Array:
    result = panels.copy()
    result[np.abs(panels[..., axis]) <= tolerance, axis] = 0
    return result


def cleaned(path: Path, panels: Array, tolerance: float) -> Array:
    points, faces = welded(panels, tolerance)
    corners = np.sort(faces, axis=1)
    corners[:, 1:][corners[:, 1:] == corners[:, :-1]] = -1
    distinct = faces[np.sort(distinct_rows(np.sort(corners, axis=1))[0])]
    kept = with_area(points[distinct], tolerance)
    counts = {"duplicate": len(faces) - len(distinct), "degenerate": len(distinct) - len(kept)}
    if dropped := " and ".join(f"{count:,} {kind}" for kind, count in counts.items() if count):
        warn(f"{path}: dropped {dropped} panels.")
    return kept
