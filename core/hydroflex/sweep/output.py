"""Write the result of a sweep."""

from pathlib import Path

import numpy as np
import xarray

from hydroflex.formats.results import write_table


def _as_text(text: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula, unless an apostrophe leads."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def write_sweep(path: str | Path, result: xarray.Dataset) -> None:
    """Write the result of `sweep` as NetCDF (`.nc`), or as CSV with a row for each run and quantity.

    CSV has no attributes, so some of those become columns.
    """
    if Path(path).suffix.lower() == ".csv":
        # As objects, since strings of one width would be copied in full for each quantity.
        texts = [name for name in ("error", "warning") if name in result]
        result = result.assign(
            {name: ("run", np.array([_as_text(str(each)) for each in result[name].values], object)) for name in texts}
            | {"case": _as_text(result.attrs["case"])}
            | {name: result.attrs[name] for name in ("design_life", "coverage", "format")}
        )
    write_table(Path(path), result)
