"""Which of WAMIT's modes belong to which body, and the turn from the bodies' axes to the earth's."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.databases.limits import check_bodies
from hydroflex.formats.databases.run_control import RunControl, generalized_modes
from hydroflex.formats.databases.waves import elevation
from hydroflex.formats.records import BodyMatrices, DatabaseFile, FileBody


def divide(stem: Path, path: Path, control: RunControl, modes: int, expected: int) -> tuple[FileBody, ...]:
    """`modes` is the highest number in `path`. The `expected` number of bodies counts only without a .pot."""
    placed = control.placements
    count = len(placed) or (expected if modes > 6 else 1)
    if count == 1:
        return (FileBody("", modes, control.reference),)
    check_bodies(path, count)
    given = generalized_modes(stem)
    if placed or given:
        sizes = [6 + given.get(body, placed[body].generalized if placed else 0) for body in range(count)]
        if modes > sum(sizes):
            raise InputError(
                f"{path}: there are {modes} modes, but the run's input files give its {count} bodies {sum(sizes)}. "
                f"Give each body's number of generalized modes in {stem.name}.cfg, as in NEWMDS(2) = 4."
            )
    elif modes % count or modes < 6 * count:
        raise InputError(
            f"{path}: its {modes} modes do not divide among the case's {count} bodies in equal shares of six or more. "
            "Put the run's .pot and .cfg beside it."
        )
    else:
        sizes = [modes // count] * count
    if not placed:
        return tuple(FileBody("", size, None) for size in sizes)
    return tuple(FileBody(body.mesh, size, body.origin) for body, size in zip(placed, sizes, strict=True))


def in_our_axes(data: DatabaseFile, control: RunControl, gravity: float) -> DatabaseFile:
    """WAMIT has modes in each body's axes, and phases and headings in the earth's. A lone body's axes become ours."""
    if len(control.placements) == 1:
        (x, y, _), angle = control.placements[0].origin, control.placements[0].angle
        there = elevation(x, y, data.omega, data.headings, data.depth, gravity)
        return replace(data, headings=data.headings - angle, excitation=data.excitation / there)
    if not any(body.angle for body in control.placements):
        return data
    blocks = []
    for body, placement in zip(data.bodies, control.placements, strict=True):
        # Rounded, so that a right angle only exchanges modes.
        cos, sin = np.round([np.cos(np.radians(placement.angle)), np.sin(np.radians(placement.angle))], 14)
        blocks.append(block_diag(*[[[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]] * 2, np.eye(body.modes - 6)))
    turn = block_diag(*blocks)
    present = np.abs(turn) @ data.modes_present > 0
    if present.sum() != data.modes_present.sum():
        raise InputError(
            f"{data.path}: a body that XBODY(4) turns has only one of surge and sway, or of roll and pitch, so its "
            "modes cannot be put in earth axes. Run WAMIT with both."
        )
    added_mass, damping = (turn @ each @ turn.T for each in (data.added_mass, data.damping))
    infinite, stiffness = (
        None if each is None else turn @ each @ turn.T for each in (data.infinite_added_mass, data.stiffness)
    )
    return replace(
        data,
        added_mass=added_mass,
        damping=damping,
        infinite_added_mass=infinite,
        excitation=data.excitation @ turn.T,
        stiffness=stiffness,
        modes_present=present,
        bodies=tuple(map(_turned, data.bodies, blocks)),
    )


def _turned(body: FileBody, turn: Array) -> FileBody:
    if body.centre_of_gravity is None:
        return body
    x, y, z = (turn[:3, :3] @ body.centre_of_gravity).tolist()
    if dry := body.mass:
        mass, damping, stiffness = (turn @ each @ turn.T for each in (dry.mass, dry.damping, dry.stiffness))
        dry = BodyMatrices(mass, damping, stiffness, (x, y, z))
    return replace(body, mass=dry, centre_of_gravity=(x, y, z))
