"""The numeric output files of WAMIT as arrays, still without dimensions."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.databases.fortran import check_ending, fault, row, shown
from hydroflex.formats.databases.limits import MODES, RESULT_BYTES, check_size
from hydroflex.formats.text import read_text

_HEADER_LINES = 30


@dataclass(frozen=True)
class Rows:
    path: Path
    values: Array  # (row, column); a short row ends in zeros
    widths: Array
    lines: Array
    header: str

    def refuse(self, bad: Array, cause: str) -> None:
        if bad.any():
            raise fault(self.path, int(self.lines[bad.argmax()]), cause)

    def modes(self, *columns: int) -> Array:
        """(column, row): mode numbers, counted from zero."""
        numbers = self.values[:, columns]
        whole = (numbers >= 1) & (numbers <= MODES) & (numbers == np.round(numbers))
        self.refuse(~whole.all(axis=1), f"a mode's number is not a whole number from 1 to {MODES}")
        return numbers.T.astype(int) - 1


@dataclass(frozen=True)
class Radiation:
    column: Array  # the first column's values above zero
    added_mass: Array
    damping: Array
    limits: dict[int, Array]  # added mass, by the first column's sign: -1 or 0
    present: Array


@dataclass(frozen=True)
class Excitation:
    column: Array
    headings: Array
    force: Array  # (heading, column, mode)


def read_rows(path: Path, widths: tuple[int, ...], layout: str) -> Rows:
    lines = read_text(path, RESULT_BYTES).split("\n")
    check_ending(path, lines)
    flat: list[float] = []
    places: list[int] = []
    found, header = [], []
    widest = max(widths)
    for number, line in enumerate(lines, 1):
        values = row(line)
        if values is None:
            # A damaged first row must not pass for a header.
            title = not places and number <= _HEADER_LINES and not _looks_like_data(line)
            if title or line.lstrip().startswith(("#", "!")) or "WAMIT" in line:
                header.append(line)
                continue
        elif not values:
            continue
        if values is None or len(values) not in widths:
            raise fault(path, number, f"expected {layout}, but found {shown(line)}")
        flat += values
        flat += [0.0] * (widest - len(values))
        places.append(number)
        found.append(len(values))
    if not places:
        raise fault(path, len(lines), f"the file ends without a row of {layout}")
    table = np.array(flat).reshape(-1, widest)
    # No solver writes such a value, and later products would overflow.
    table[np.abs(table) > 1e100] = np.nan
    return Rows(path, table, np.array(found), np.array(places), "\n".join(header))


def _looks_like_data(line: str) -> bool:
    return sum(map(str.isdigit, line)) > 2 * sum(map(str.isalpha, line)) and sum(map(str.isdigit, line)) > 2


def radiation(rows: Rows, modes: int) -> Radiation:
    first, (force, motion) = rows.values[:, 0], rows.modes(1, 2)
    rows.refuse(np.isnan(first), "the period is not a number")
    rows.refuse((first > 0) & (rows.widths < 5), "the damping is missing")
    rows.refuse((first < 0) & (first != -1) & (rows.widths == 5), "the period is negative")
    column, block = np.unique(np.where(first < 0, -1.0, first), return_inverse=True)
    check_size(rows.path, len(column), modes)
    finite = column > 0
    if not finite.any():
        raise fault(rows.path, int(rows.lines[-1]), "the file ends without a wave period above zero")
    entry = force * modes + motion
    _check_blocks(rows, block, entry, first > 0)
    table = _scatter(rows, block * modes**2 + entry, rows.values[:, 3:], len(column) * modes**2)
    _warn_of_nan(rows, (first > 0) & np.isnan(rows.values[:, 3:]).any(axis=1))
    added_mass, damping = table.T.reshape(2, len(column), modes, modes)
    limits = {int(column[index]): added_mass[index] for index in np.flatnonzero(~finite)}
    present = np.isin(np.arange(modes), force[force == motion])
    return Radiation(column[finite], added_mass[finite], damping[finite], limits, present)


def excitation(rows: Rows, modes: int) -> Excitation:
    first, heading, _, modulus, phase, real, imaginary = rows.values.T
    (mode,) = rows.modes(2)
    rows.refuse(np.isnan(first) | np.isnan(heading), "the period or the heading is not a number")
    waves = first > 0
    if not waves.any():
        raise fault(rows.path, int(rows.lines[-1]), "the file ends without a wave period above zero")
    # The sign of the phase is not compared: converters from other solvers often change only one of the two forms.
    mismatch = np.abs(np.hypot(real, imaginary) - modulus) > 0.02 * modulus + 1e-6 * np.nan_to_num(modulus).max()
    rows.refuse(waves & mismatch, "the modulus does not match the real and imaginary parts")
    polar, force = modulus * np.exp(1j * np.radians(phase)), real + 1j * imaginary
    differs = waves & ~mismatch & (np.abs(polar - force) > 0.1 * modulus + 1e-3 * np.nan_to_num(modulus).max())
    if differs.any():
        warn(
            f"{rows.path}, line {rows.lines[differs.argmax()]}: the phase does not match the real and imaginary "
            "parts, which are used. Check the program that wrote the file."
        )
    force = np.where(np.isnan(force), polar, force)
    column, block = np.unique(first, return_inverse=True)
    headings, direction = np.unique(heading, return_inverse=True)
    check_size(rows.path, len(column), modes, len(headings))
    _check_blocks(rows, block, direction * modes + mode, waves)
    seen = np.zeros((len(headings), len(column)), bool)
    seen[direction, block] = True
    rows.refuse(
        waves & (seen[:, column > 0].sum(axis=1) < (column > 0).sum())[direction],
        "this heading is not given at every period",
    )
    _warn_of_nan(rows, waves & np.isnan(force))
    slots = (direction * len(column) + block) * modes + mode
    table = _scatter(rows, slots, force[:, None], seen.size * modes).reshape(*seen.shape, modes)
    return Excitation(column[column > 0], headings, table[:, column > 0])


def stiffness(rows: Rows, modes: int) -> Array:
    force, motion = rows.modes(0, 1)
    rows.refuse(np.isnan(rows.values[:, 2]), "the stiffness is not a finite number")
    size = int(max(force.max(), motion.max())) + 1
    # WAMIT lists the whole matrix row by row, zeros too; a sparse file is not such a list.
    listed = len(force) > 2 and np.array_equal(force * size + motion, np.arange(len(force)))
    if listed and len(force) < max(size, 6) ** 2:
        raise fault(rows.path, int(rows.lines[-1]), "the file ends before the matrix is complete")
    return _scatter(rows, force * modes + motion, rows.values[:, 2:], modes**2).reshape(modes, modes)


def _scatter(rows: Rows, slots: Array, values: Array, size: int) -> Array:
    table = np.zeros((size, values.shape[1]), values.dtype)
    _, first = np.unique(slots, return_index=True)
    table[slots[first]] = values[first]
    clash = np.abs(table[slots] - values) > 1e-4 * np.abs(values) + 1e-12 * np.nan_to_num(np.abs(values)).max()
    rows.refuse(clash.any(axis=1), "this entry was given before, with another value")
    return table


def _check_blocks(rows: Rows, block: Array, entry: Array, waves: Array) -> None:
    """An entry that is missing at every period is zero by symmetry. One missing at a few suggests damage."""
    last = before = entry[block == block[-1]]
    if (others := block[waves & (block != block[-1])]).size:
        before = entry[block == others[-1]]
    if len(last) < len(before) and np.array_equal(last, before[: len(last)]):
        raise fault(rows.path, int(rows.lines[-1]), "the file ends in the middle of a period's rows")
    span = int(entry.max()) + 1
    counts = np.bincount(np.unique(block * span + entry) // span)[block]
    usual = int(np.median(counts[waves]))
    rows.refuse(waves & (4 * counts < usual), f"this period has far fewer rows than the {usual} of the others")
    if (short := waves & (counts < usual)).any():
        warn(
            f"{rows.path}, line {rows.lines[short.argmax()]}: this period has {counts[short.argmax()]} rows "
            f"and most have {usual}. The missing entries are taken as zero."
        )


def _warn_of_nan(rows: Rows, bad: Array) -> None:
    if not bad.any():
        return
    place = f"{rows.path}, line {rows.lines[bad.argmax()]}"
    first = rows.values[:, 0]
    if np.isin(first[first > 0], first[bad]).all():
        raise InputError(f"{place}: every period has NaN or asterisks in place of a number. Run the solver again.")
    warn(f"{place}: NaN or asterisks in place of a number, in {bad.sum()} row(s). Those periods are left out.")
