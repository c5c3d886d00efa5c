"""From the eigenvectors in any of Nastran's result files to modes in the basic system."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.fe.grids import bulk_data_beside
from hydroflex.formats.fe.listing import NodalValues, Rows, fault, place_of, stack
from hydroflex.formats.records import ModesFile

_ONE_SUBCASE = "Write the modes of only one subcase to the file."


@dataclass(frozen=True)
class Mode:
    eigenvalue: float
    rows: Rows


def open_mode(modes: dict[int, Mode], label: int, eigenvalue: float, path: Path, line: int) -> Rows:
    mode = modes.setdefault(label, Mode(eigenvalue, Rows(path, line)))
    if mode.eigenvalue != eigenvalue:
        cause = f"mode {label} has another eigenvalue than at {place_of(mode.rows.line)}"
        raise fault(path, line, f"{cause}. {_ONE_SUBCASE}")
    return mode.rows


def no_eigenvectors(path: Path, end: int, request: str) -> InputError:
    return fault(path, end, f"the file ends with no real eigenvectors. Run SOL 103 with {request}.")


def bulk_data_of(path: Path, grids: Path | None) -> Path:
    if found := grids or bulk_data_beside(path):
        return found
    raise InputError(
        f"{path}: this file holds no positions, and there is no {path.stem}.bdf, .dat or .nas beside it. "
        "Set structure.grids to the bulk data with the GRID cards."
    )


def modes_file(path: Path, found: dict[int, Mode], place: Callable[[NodalValues], tuple[Array, Array]]) -> ModesFile:
    """`place` gives the positions of a mode's nodes, and the directions of their components."""
    modes = [mode.rows.checked(_ONE_SUBCASE) for mode in found.values()]
    values = stack(path, modes)
    positions, directions = place(modes[0])
    displacements, rotations = (
        np.einsum("mnc,ncx->mnx", part, directions) for part in (values[..., :3], values[..., 3:])
    )
    # Nastran writes zeros where only solids meet.
    turns = rotations.any(axis=(0, 2))
    rotations[:, ~turns] = np.nan
    # A rigid mode's eigenvalue is round-off of either sign.
    frequencies = np.array([math.sqrt(max(mode.eigenvalue, 0.0)) for mode in found.values()])
    return ModesFile(path, modes[0].nodes, positions, displacements, rotations, frequencies, from_nastran=True)
