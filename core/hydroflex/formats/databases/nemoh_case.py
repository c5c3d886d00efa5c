"""Nemoh.cal: the water, and what each degree of freedom is."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.databases.fortran import Cursor
from hydroflex.formats.databases.run_control import ONE_BODY


@dataclass(frozen=True)
class NemohCase:
    density: float
    gravity: float
    depth: float
    wave_point: tuple[float, float]  # where the elevation's phase is zero
    motions: Array  # (rigid mode, column of the results): 1 or -1 where they are the same mode
    forces: Array
    reference: tuple[float, float, float] | None
    headings: int


def read_case(path: Path) -> NemohCase:
    cursor = Cursor(path, skip=1)
    density, gravity = _positive(cursor, "the density"), _positive(cursor, "gravity")
    (depth,) = cursor.numbers(1, "the depth")
    x, y = cursor.numbers(2, "the wave measurement point")
    cursor.take("the bodies")
    if (bodies := cursor.integer("the number of bodies", 1, 10_000)) > 1:
        raise cursor.fault(f"the run has {bodies} bodies", ONE_BODY)
    for what in ("the body", "the name of the mesh", "the size of the mesh"):
        cursor.take(what)
    centres: list[tuple[int, Array]] = []
    motions, forces = _modes(cursor, "degrees of freedom", centres), _modes(cursor, "forces", centres)
    if not (np.abs(forces).sum(axis=1) >= np.abs(motions).sum(axis=1)).all():
        raise cursor.fault("a degree of freedom has no force", "List a force for each, and run NEMOH again.")
    for _ in range(cursor.integer("the number of lines of additional information", 0, 10_000) + 2):
        cursor.take("the load cases")
    headings = cursor.numbers(3, "the number and range of wave directions")[0]
    reference = None
    if centres:
        # A rotation is the same about any point on its axis.
        point = centres[0][1].copy()
        for axis, centre in centres:
            point[np.arange(3) != axis] = centre[np.arange(3) != axis]
        reference = (float(point[0]), float(point[1]), float(point[2]))
    return NemohCase(
        density, gravity, depth if depth > 0 else math.inf, (x, y), motions, forces, reference, int(headings)
    )


def _positive(cursor: Cursor, what: str) -> float:
    (value,) = cursor.numbers(1, what)
    if value < 1e-6:
        raise cursor.fault(f"{what} is {value:g}", "Give the value of the run, above zero.")
    return value


def _modes(cursor: Cursor, what: str, centres: list[tuple[int, Array]]) -> Array:
    selection = np.zeros((6, cursor.integer(f"the number of {what}", 1, 6)))
    for column in selection.T:
        kind, *rest = cursor.numbers(7, f"the type, direction and point of one of the {what}")
        direction, centre = np.array(rest[:3]), np.array(rest[3:])
        axis = int(np.abs(direction).argmax())
        if kind not in (1, 2) or not np.allclose(np.abs(direction), np.eye(3)[axis], atol=1e-6):
            raise cursor.fault(
                "this is not a unit translation along x, y or z, nor a rotation about one",
                "Run NEMOH with surge, sway, heave, roll, pitch and yaw, or some of them.",
            )
        mode = axis + 3 * (kind == 2)
        if selection[mode].any():
            raise cursor.fault("this mode is listed twice", "List it once, and run NEMOH again.")
        column[mode] = np.sign(direction[axis])
        if kind == 2:
            if any(np.abs(np.delete(centre - point, [axis, other])).max() > 1e-4 for other, point in centres):
                raise cursor.fault("the rotations are about different points", "Run NEMOH with one point for all.")
            centres.append((axis, centre))
    return selection
