"""Tables of thrust coefficients, and records of wind."""

from pathlib import Path

from hydroflex.arrays import Array
from hydroflex.formats.tables import Table, read_table

# The headings of NREL's turbine archive.
_ALIASES = {"wind speed": "wind_speed", "power": "", "cp": "", "thrust": ""}


def _curve(table: Table, along: str, value: str) -> tuple[Array, Array]:
    table.check_rising(along)
    negative = table.columns["wind_speed"] < 0
    table.refuse(negative, "the wind speed is negative. Give its size; the heading gives its direction.")
    if len(table.lines) < 2:
        raise table.fault(0, "the table has only one row. Give at least two.")
    return table.columns[along], table.columns[value]


def read_thrust_table(path: Path) -> tuple[Array, Array]:
    """Wind speeds, and the thrust coefficients at them."""
    table = read_table(Path(path), {"wind_speed": "m/s", "ct": ""}, ("wind_speed", "ct"), aliases=_ALIASES)
    wrong = (table.columns["ct"] < 0) | (table.columns["ct"] > 5)
    table.refuse(wrong, "'ct' is not from 0 to 5. Give the thrust coefficient, not a force or a percentage.")
    return _curve(table, "wind_speed", "ct")


def read_wind_record(path: Path) -> tuple[Array, Array]:
    """Times, and the wind speeds at them."""
    table = read_table(Path(path), {"time": "s", "wind_speed": "m/s"}, ("time", "wind_speed"), aliases=_ALIASES)
    return _curve(table, "time", "wind_speed")
