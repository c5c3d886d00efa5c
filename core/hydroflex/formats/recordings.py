"""Read back a time series that `run`, `cosimulate` or another master wrote."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.tables import read_table


def _ours(name: str, known: Mapping[str, str]) -> str | None:
    """A master puts the component's name before a variable's."""
    return next((each for each in (name, name.partition(".")[2]) if each in known), None)


class _Labels(dict[str, str]):
    """Aliases for a table: our names behind any prefix. The columns of other components are skipped."""

    def __init__(self, known: Mapping[str, str]) -> None:
        super().__init__()
        self._known = known

    def get(self, label: str, default: Any = None) -> Any:
        return _ours(default, self._known) or _ours(label, self._known) or ""


def read_recording(path: Path, units: Mapping[str, str]) -> tuple[dict[str, Array], dict[str, float]]:
    """`time` and those columns of `units` that the file has; and the settings that a NetCDF file records."""
    known = {"time": "s", **units}
    if path.suffix.lower() != ".nc":
        table = read_table(path, known, ["time"], aliases=_Labels(known))
        table.check_rising("time")
        return table.columns, {}
    import netCDF4

    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            columns = {key: np.array(file[name][:], float) for name in file.variables if (key := _ours(name, known))}
            settings = {key: float(file.getncattr(name)) for name in file.ncattrs() if (key := _ours(name, known))}
    except (OSError, RuntimeError, ValueError, TypeError) as error:
        raise InputError(f"{path}: cannot be read as a result ({error}). Give a file that a run wrote.") from None
    time = columns.get("time", np.zeros(0))
    if not (time.size and all(each.shape == (time.size,) and np.isfinite(each).all() for each in columns.values())):
        raise InputError(f"{path}: this is no time series of finite values. Give a file that a run wrote.")
    if (np.diff(time) <= 0).any():
        raise InputError(f"{path}: time does not rise at row {(np.diff(time) <= 0).argmax() + 1}. Mend the file.")
    return columns, settings
