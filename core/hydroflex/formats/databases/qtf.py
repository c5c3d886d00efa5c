"""Quadratic transfer functions and mean drift, from WAMIT and NEMOH 3."""

import re
from pathlib import Path
from typing import Literal

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.databases.fortran import fault
from hydroflex.formats.databases.limits import VALUES
from hydroflex.formats.databases.wamit_tables import Rows, read_rows
from hydroflex.formats.records import QtfFile

Kind = Literal["difference", "sum", "mean"]

_NEMOH = re.compile(r"qtf([mp])", re.IGNORECASE)
_WAMIT = re.compile(r"\.(?:1[012]([ds])|[789])", re.IGNORECASE)
_NEMOH_ROUNDING = 0.000501  # it prints frequencies with three decimals
_REPEAT_TOLERANCE = 1e-3  # of the largest value in the file


def read_qtf(path: Path, density: float, gravity: float, length_scale: float = 1.0) -> QtfFile:
    """The file's name tells its kind. NEMOH's files have no length scale."""
    kind, nemoh = _kind(path)
    count = 1 if kind == "mean" else 2
    layout = "one period" if kind == "mean" else "two frequencies" if nemoh else "two periods"
    rows = read_rows(path, (count + 7,), f"{layout}, two headings, mode, modulus, phase, real and imaginary part")
    rows = _wanted(rows, count)
    (mode,) = rows.modes(count + 2)
    given = _complex(rows)
    column, place = np.unique(rows.values[:, :count], return_inverse=True)
    omega = _nemoh_omega(rows, column) if nemoh else 2 * np.pi / column
    order = np.argsort(omega)
    place = np.argsort(order)[place].reshape(-1, count)
    headings, direction = np.unique(rows.values[:, count], return_inverse=True)
    shape = (len(headings), *[len(omega)] * count, max(6, int(mode.max()) + 1))
    if np.prod(shape, dtype=float) > VALUES:
        raise InputError(
            f"{path}: {len(omega)} frequencies, {shape[-1]} modes and {len(headings)} headings exceed the limit of "
            f"{VALUES:,} values in one array. Export fewer of them."
        )
    values, seen = _scatter(rows, shape, (direction, *place.T, mode), given)
    if kind != "mean":
        values, seen = _both_triangles(values, seen, kind)
    _check_complete(rows, seen, np.unique(mode), headings, column[order])

    if nemoh:
        values = values.conj()
    else:
        # Generalized modes are scaled as translations are.
        values = values * length_scale ** np.where(np.isin(np.arange(shape[-1]), (3, 4, 5)), 2, 1)
    return QtfFile(path, kind, omega[order], headings, density * gravity * (values.real if kind == "mean" else values))


def _kind(path: Path) -> tuple[Kind, bool]:
    if wamit := _WAMIT.fullmatch(path.suffix):
        return ("mean" if not wamit[1] else "difference" if wamit[1].lower() == "d" else "sum"), False
    if nemoh := _NEMOH.search(path.name):
        return ("difference" if nemoh[1].lower() == "m" else "sum"), True
    raise InputError(
        f"{path}: the name does not tell which second-order loads the file holds. Keep the solver's name: "
        "WAMIT's .7, .8, .9, or .10 to .12 with d or s, or NEMOH's OUT_QTFM or OUT_QTFP."
    )


def _wanted(rows: Rows, count: int) -> Rows:
    """Rows of one heading. A negative mode marks WAMIT's moments about the moving origin."""
    rows.refuse(np.isnan(rows.values[:, : count + 3].sum(axis=1)), "a period, heading or mode is not a number")
    first, second, mode = rows.values[:, count : count + 3].T
    columns = rows.values[:, :count]
    keep = (np.abs((first - second + 180) % 360 - 180) < 1e-3) & (mode >= 0)
    if count == 1:
        # The limits of zero and infinite frequency.
        keep &= ~np.isin(columns[:, 0], (-1, 0))
    if not keep.any():
        cause = "the file ends without a load from two waves of the same heading"
        raise fault(rows.path, int(rows.lines[-1]), cause, "Run the solver with equal headings.")
    rows.refuse(keep & ((columns < 1e-8) | (columns > 1e8)).any(axis=1), "the period or frequency is out of range")
    return Rows(rows.path, rows.values[keep], rows.widths[keep], rows.lines[keep], rows.header)


def _complex(rows: Rows) -> Array:
    modulus, _, real, imaginary = rows.values[:, -4:].T
    rows.refuse(np.isnan(modulus + real + imaginary), "NaN or asterisks stand in place of a load")
    mismatch = np.abs(np.hypot(real, imaginary) - modulus) > 0.02 * modulus + 1e-4 * modulus.max()
    rows.refuse(mismatch, "the modulus does not match the real and imaginary parts")
    return real + 1j * imaginary


def _nemoh_omega(rows: Rows, column: Array) -> Array:
    if not (unit := re.search(r"\[(rad/s|hz|s)\]", rows.header.lower())):
        raise fault(rows.path, 1, "the header names no unit of frequency: [rad/s], [Hz] or [s]")
    if unit[1] == "s":
        return 2 * np.pi / column
    # Three decimals of a hertz are coarse, so an even grid is restored where it rounds to the column.
    even = np.linspace(column[0], column[-1], len(column))
    if np.abs(even - column).max() <= 2 * _NEMOH_ROUNDING:
        column = even
    return column if unit[1] == "rad/s" else 2 * np.pi * column


def _scatter(rows: Rows, shape: tuple[int, ...], index: tuple[Array, ...], given: Array) -> tuple[Array, Array]:
    values, seen = np.zeros(shape, complex), np.zeros(shape, bool)
    slots = np.ravel_multi_index(index, shape)
    _, first = np.unique(slots, return_index=True)
    values.flat[slots[first]] = given[first]
    seen[index] = True
    clash = np.abs(values[index] - given) > _REPEAT_TOLERANCE * np.abs(given).max()
    rows.refuse(clash, "this entry was given before, with another value")
    return values, seen


def _both_triangles(values: Array, seen: Array, kind: Kind) -> tuple[Array, Array]:
    """Only the symmetric part of a sum QTF, and the Hermitian part of a difference QTF, give a force."""
    mirrored = values.swapaxes(1, 2) if kind == "sum" else values.swapaxes(1, 2).conj()
    times = seen.astype(int) + seen.swapaxes(1, 2)
    return (values + mirrored) / np.maximum(times, 1), times > 0


def _check_complete(rows: Rows, seen: Array, modes: Array, headings: Array, column: Array) -> None:
    # At a heading along a plane of symmetry a solver may leave out a whole mode.
    given = seen[..., modes]
    holes = ~given & given.any(axis=tuple(range(1, given.ndim - 1)), keepdims=True)
    if holes.any():
        heading, *places, mode = np.unravel_index(holes.argmax(), holes.shape)
        where = " and ".join(f"{column[place]:g}" for place in places)
        cause = f"the file ends without a row for {where} at heading {headings[heading]:g} in mode {modes[mode] + 1}"
        remedy = "Restore the whole file, or run the solver for every pair of frequencies."
        raise fault(rows.path, int(rows.lines[-1]), cause, remedy)
