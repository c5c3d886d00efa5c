"""Results in WAMIT's form, from WAMIT itself, HAMS or a converter."""

from pathlib import Path
from typing import Literal

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.databases import wamit_tables as tables
from hydroflex.formats.databases.displacement import from_wamit
from hydroflex.formats.databases.finishing import common_frequencies, finished
from hydroflex.formats.databases.first_column import detect, haskind_wavenumber, to_omega, zero_frequency_mark
from hydroflex.formats.databases.folders import find
from hydroflex.formats.databases.run_control import read_control
from hydroflex.formats.databases.wamit_bodies import divide, in_our_axes
from hydroflex.formats.records import DatabaseFile, FileBody

_SUFFIXES = (".1", ".2", ".3", ".4", ".hst", ".frc", ".pot", ".cfg", ".out", ".gdf")


def read_wamit(
    stem: Path,
    density: float,
    gravity: float,
    length_scale: float = 1.0,
    first_column: Literal["period", "omega"] | None = None,
    bodies: int = 1,
) -> DatabaseFile:
    """Read `stem.1`, `stem.3` or else `stem.2`, and `stem.hst` if it is there.

    `bodies` is their number in the case, and divides the modes where there is no `stem.pot`.
    """
    stem, path, force_path = _locate(stem)
    control = read_control(stem, length_scale)
    rows = tables.read_rows(path, (4, 5), "period, two modes, added mass and damping")
    force_rows = tables.read_rows(force_path, (7,), "period, heading, mode, modulus, phase, real and imaginary part")
    found = divide(stem, path, control, max(6, int(rows.modes(1, 2).max()) + 1), bodies)
    modes = sum(body.modes for body in found)
    force_rows.refuse(force_rows.modes(2)[0] >= modes, f"this mode is not among the {modes} of {path.name}")
    radiation, excitation = tables.radiation(rows, modes), tables.excitation(force_rows, modes)
    stiffness = read_stiffness(stem, modes, undivided=len(found) == 1 and not control.placements)
    ours, theirs = common_frequencies(radiation.column, excitation.column, (path, force_path))
    column, damping, force = radiation.column[ours], radiation.damping[ours], excitation.force[:, theirs]
    periods = rows.values[:, 0]
    rows.refuse((periods > 0) & (np.abs(np.log10(np.abs(periods) + 1e-99)) > 8), "the period is absurd")

    kind = first_column or control.column
    if first_column and control.column not in (None, first_column):
        warn(f"{path}: hydro.first_column is '{first_column}', but the run's input files say '{control.column}'.")
    if kind is None:
        likely = bool(control.placements) or "WAMIT" in rows.header or zero_frequency_mark(radiation.limits) == -1
        kind = detect(path, column, haskind_wavenumber(damping, force) / length_scale, gravity, likely)
    elif "wavenumber" in kind:
        column = column / control.column_length
    if kind == "wavenumber" and control.depth is None:
        raise InputError(f"{path}: the first column holds wavenumbers, but no depth is known. Put the .pot beside it.")
    omega = to_omega(column, kind, control.depth, gravity)

    arms = arms_of(found, length_scale)
    mass = density * length_scale**3 * np.outer(arms, arms)
    infinite = _infinite_limit(path, radiation.limits, kind, radiation.added_mass[ours][omega.argmin()])
    data = DatabaseFile(
        path=path,
        omega=omega,
        added_mass=mass * radiation.added_mass[ours],
        damping=mass * damping * omega[:, None, None],
        infinite_added_mass=None if infinite is None else mass * infinite,
        headings=excitation.headings,
        excitation=density * gravity * length_scale**2 * arms * force,
        stiffness=None if stiffness is None else mass * gravity / length_scale * stiffness,
        reference=None,
        modes_present=radiation.present,
        depth=control.depth,
        bodies=found,
    )
    return from_wamit(finished(in_our_axes(data, control, gravity)), stem)


def arms_of(bodies: tuple[FileBody, ...], length_scale: float) -> Array:
    """(mode,): the length scale for a rotation, and otherwise 1. Generalized modes count as translations."""
    return np.array([length_scale if 3 <= mode < 6 else 1.0 for body in bodies for mode in range(body.modes)])


def without_suffix(stem: Path) -> Path:
    return stem.with_suffix("") if stem.suffix.lower() in _SUFFIXES else stem


def _locate(given: Path) -> tuple[Path, Path, Path]:
    for stem in (given, without_suffix(given)):
        if path := find(stem.parent, stem.name + ".1"):
            if force := find(stem.parent, stem.name + ".3") or find(stem.parent, stem.name + ".2"):
                return stem, path, force
            raise InputError(f"{stem}.3: no such file, and no .2 either. Put the run's wave forces beside {path.name}.")
    raise InputError(
        f"{stem}.1: no such file. Give the name that the .1 and .3 files share, or a .out, with its folder."
    )


def read_stiffness(stem: Path, modes: int, undivided: bool) -> Array | None:
    if not (path := find(stem.parent, stem.name + ".hst")):
        return None
    rows = tables.read_rows(path, (3,), "two modes and a stiffness")
    matrix = tables.stiffness(rows, max(modes, int(rows.modes(0, 1).max()) + 1))
    # A second body has stiffness in heave, none in surge, sway and yaw, and none that couples it to the first.
    heaves = undivided and len(matrix) >= 12 and matrix[8, 8] > 0
    if heaves and not (matrix[[6, 7, 11], [6, 7, 11]].any() or matrix[:6, 6:12].any()):
        raise InputError(
            f"{path}: modes 7 to 12 are those of a second body. Give the case a [[body]] table for each body, "
            "and put the run's .pot beside this file."
        )
    return matrix[:modes, :modes]


def _infinite_limit(path: Path, limits: dict[int, Array], kind: str, lowest: Array) -> Array | None:
    """`lowest` is the added mass at the lowest frequency."""
    zero_mark = zero_frequency_mark(limits)
    if kind in ("period", "wavelength"):
        # A wrong row can also have the larger added mass. In a swap, it is that of the longest waves.
        gaps = {mark: np.abs(np.diag(each - lowest)[:2]).sum() for mark, each in limits.items()}
        if zero_mark == 0 and 3 * gaps[0] < gaps[-1]:
            warn(f"{path}: the rows of period 0 and -1 are swapped, as their added mass shows. They are read so.")
            return limits[-1]
        return limits.get(0)
    # Beside frequencies, HAMS marks infinity with -1, while other programs keep the marks of the periods.
    if zero_mark is not None:
        return limits[-1 - zero_mark]
    if limits:
        warn(f"{path}: cannot tell zero from infinite frequency in the rows marked 0 or -1. They are left out.")
    return None
