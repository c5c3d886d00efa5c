"""Users' tables along a hull or a member."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from hydroflex.errors import CaseError, InputError
from hydroflex.formats.tables import read_table
from hydroflex.structure.curves import Curves
from hydroflex.structure.mass import LineMass

_MOST_ROWS = 5000
_WEIGHTS = {"mass": "kg/m"} | dict.fromkeys(("y", "z", "roll_gyration", "pitch_gyration", "yaw_gyration"), "m")


def read_curves(path: Path, units: Mapping[str, str], required: Sequence[str] = (), along: str = "x") -> Curves:
    """Rows may run from either end. Masses and radii may be zero, and stiffnesses must be above it."""
    table = read_table(path, {along: "m", **units}, [along, *required], limit=10_000_000)
    columns = dict(table.columns)
    x = columns.pop(along)
    if x[0] == x[-1] or len(x) > _MOST_ROWS:
        raise InputError(f"{path}: the table has {len(x)} rows. Give 2 to {_MOST_ROWS}, from one end to the other.")
    direction = 1 if x[-1] > x[0] else -1
    if (back := np.flatnonzero(direction * np.diff(x) < 0)).size:
        raise table.fault(back[0] + 1, f"{along} turns back to {x[back[0] + 1]:g}. Sort the rows from end to end.")
    for name, values in columns.items():
        positive = "stiffness" in name or name in ("diameter", "thickness")
        bad = np.flatnonzero(values <= 0 if positive else (values < 0) & name.endswith(("mass", "gyration")))
        if bad.size:
            least = "above zero" if positive else "of zero or more"
            raise table.fault(bad[0], f"'{name}' is {values[bad[0]]:g}. Give a value {least}.")
    return Curves(x[::direction], {name: values[::direction] for name, values in columns.items()})


def weight_curve(path: Path) -> tuple[Curves, float]:
    """The table of `mass.distribution`, and the mass that it holds."""
    curves = read_curves(path, _WEIGHTS, ["mass"])
    if not (total := LineMass(curves).forward_of(-np.inf).masses.sum()):
        raise CaseError("mass.distribution", "the table holds no mass. Give it in kg/m.")
    return curves, float(total)
