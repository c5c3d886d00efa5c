"""Modes from any solver, as a table with one row for each mode and node."""

import math
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.fe.listing import LARGEST_NODE, LARGEST_VALUE, first_repeat
from hydroflex.formats.records import ModesFile
from hydroflex.formats.tables import Table, read_table

_POSITION, _DISPLACEMENT, _ROTATION = ("x", "y", "z"), ("ux", "uy", "uz"), ("rx", "ry", "rz")
# Messages give the first three as an example of a header.
_UNITS = {
    "mode": "",
    "x": "m",
    "uz": "m",
    **dict.fromkeys(_POSITION + _DISPLACEMENT, "m"),
    **dict.fromkeys(_ROTATION, "rad"),
    "node": "",
    "omega": "rad/s",
    "frequency": "Hz",
    "mass": "kg",
}


def read_mode_table(path: Path) -> ModesFile:
    table = read_table(path, _UNITS, required=("mode", "x"))
    columns = table.columns
    _check_columns(table)
    rows = _arrange(table)

    def vectors(names: tuple[str, ...], at: Array) -> Array:
        return np.stack([columns[name][at] if name in columns else np.zeros(at.shape) for name in names], axis=-1)

    for name in (*_POSITION, "node", "mass"):
        _check_same(table, name, rows, rows[:1], "Give every mode the same nodes, with the same positions and masses.")
    frequencies = None
    for name, factor in (("omega", 1.0), ("frequency", 2 * math.pi)):
        if name in columns:
            _check_same(table, name, rows, rows[:, :1], "Repeat a mode's frequency in each of its rows.")
            frequencies = factor * columns[name][rows[:, 0]]
    return ModesFile(
        path,
        columns["node"][rows[0]].astype(np.int64) if "node" in columns else np.arange(1, rows.shape[1] + 1),
        vectors(_POSITION, rows[0]),
        vectors(_DISPLACEMENT, rows),
        vectors(_ROTATION, rows) if columns.keys() & _ROTATION else None,
        frequencies,
        columns["mass"][rows[0]] if "mass" in columns else None,
    )


def _check_columns(table: Table) -> None:
    columns = table.columns
    if not columns.keys() & _DISPLACEMENT:
        raise table.fault(0, "the rows hold no displacement. Add a column ux, uy or uz.")
    if {"omega", "frequency"} <= columns.keys():
        raise table.fault(0, "the rows hold both omega and frequency. Remove one of these columns.")
    for name, values in columns.items():
        if name in ("mode", "node"):
            wrong = (values % 1 != 0) | (values < 0) | (values >= LARGEST_NODE)
            expected = "a whole number of at most ten digits, with no sign"
        elif name in ("omega", "frequency", "mass"):
            wrong, expected = (values < 0) | (values >= LARGEST_VALUE), f"a value from 0 to {LARGEST_VALUE:g}"
        else:
            wrong, expected = np.abs(values) >= LARGEST_VALUE, f"a value smaller than {LARGEST_VALUE:g}"
        if wrong.any():
            raise table.fault(int(wrong.argmax()), f"'{name}' is {values[wrong.argmax()]:.12g}. Write {expected}.")


def _arrange(table: Table) -> Array:
    """The row of each (mode, node). Modes and nodes keep the order in which they first come."""
    columns = table.columns
    labels, firsts, counts = np.unique(columns["mode"], return_index=True, return_counts=True)
    if (uneven := np.flatnonzero(counts != counts[firsts.argmin()])).size:
        odd, first = uneven[0], firsts.argmin()
        raise table.fault(
            int(np.flatnonzero(columns["mode"] == labels[odd])[-1]),
            f"mode {labels[odd]:.0f} has {counts[odd]} rows, but mode {labels[first]:.0f} has {counts[first]}. "
            "Give every mode the same nodes, and check that the file is not cut off.",
        )
    keys = [columns[name] for name in (("node",) if "node" in columns else _POSITION) if name in columns]
    rows = np.lexsort([*keys, columns["mode"]]).reshape(len(labels), -1)[np.argsort(firsts)]
    rows = rows[:, np.argsort(rows[0])]
    if "node" in columns and (repeat := first_repeat(columns["node"][rows[0]])) is not None:
        row = rows[0, repeat]
        raise table.fault(row, f"node {columns['node'][row]:.0f} comes twice in one mode. Remove or renumber one.")
    return rows


def _check_same(table: Table, name: str, rows: Array, references: Array, remedy: str) -> None:
    if (values := table.columns.get(name)) is None:
        return
    tolerance = 0 if name == "node" else 1e-9 * np.abs(values).max()
    differs = np.abs(values[rows] - values[references]) > tolerance
    if differs.any():
        row, other = rows[differs][0], np.broadcast_to(references, rows.shape)[differs][0]
        cause = f"'{name}' is {values[row]:.12g}, but {values[other]:.12g} in line {table.lines[other]}"
        raise table.fault(row, f"{cause}. {remedy}")
