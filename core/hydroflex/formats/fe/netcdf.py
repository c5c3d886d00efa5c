"""Modes from any solver, in hydroflex's own NetCDF form."""

import errno
import math
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.files import atomic_path
from hydroflex.formats.fe.listing import LARGEST_NODE, LARGEST_VALUE, first_repeat
from hydroflex.formats.records import ModesFile

FORMAT = "hydroflex-modes-1"
MOST_VALUES = 100_000_000  # in one variable; a small compressed file can announce any size
# The variable and its dimensions for each field of a ModesFile.
_LAYOUT = {
    "positions": ("position", ("node", "axis")),
    "displacements": ("displacement", ("mode", "node", "axis")),
    "nodes": ("node", ("node",)),
    "rotations": ("rotation", ("mode", "node", "axis")),
    "frequencies": ("omega", ("mode",)),
    "masses": ("mass", ("node",)),
    "volumes": ("volume", ("node",)),
}


def write_modes(path: Path, modes: ModesFile) -> None:
    """Write what `read_modes` gives as NetCDF. Arrays keep their precision, so float32 halves the size."""
    import netCDF4

    with atomic_path(path) as scratch:
        try:
            with netCDF4.Dataset(scratch, "w") as file:
                file.setncattr("format", FORMAT)
                for dimension, size in zip(("mode", "node", "axis"), modes.displacements.shape, strict=True):
                    file.createDimension(dimension, size)
                for field, (name, dimensions) in _LAYOUT.items():
                    if (values := getattr(modes, field)) is not None:
                        file.createVariable(name, values.dtype, dimensions, compression="zlib")[:] = values
        except RuntimeError as error:
            # This is how the library reports a full disk.
            raise OSError(errno.EIO, str(error)) from error


def read_netcdf(path: Path) -> ModesFile:
    import netCDF4

    if not path.is_file():
        raise InputError(f"{path}: no such file. Check the name and the folder.")
    try:
        # An absolute path, because the library would fetch a name that looks like an address.
        with netCDF4.Dataset(path.resolve()) as file:
            if str(getattr(file, "format", "")) != FORMAT:
                raise InputError(
                    f"{path}: the attribute 'format' is not '{FORMAT}'. "
                    "Write the modes with hydroflex.formats.fe.write_modes, or in the form that it documents."
                )
            fields: dict[str, Any] = {field: _variable(path, file, *entry) for field, entry in _LAYOUT.items()}
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, AttributeError, KeyError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read as NetCDF ({cause}). Copy or write the file again.") from None
    nodes = np.arange(1, len(fields["positions"]) + 1) if fields["nodes"] is None else fields["nodes"]
    if (nodes % 1).any() or nodes.max() >= LARGEST_NODE or first_repeat(nodes) is not None:
        raise InputError(f"{path}, variable 'node': the numbers are not whole and distinct. Renumber the nodes.")
    fields["nodes"] = nodes.astype(np.int64)
    return ModesFile(path, **fields)


def _variable(path: Path, file: Any, name: str, dimensions: tuple[str, ...]) -> Array | None:
    where, wanted = f"{path}, variable '{name}'", f"({', '.join(dimensions)})"
    if (variable := file.variables.get(name)) is None:
        if name in ("position", "displacement"):
            raise InputError(f"{where}: it is missing. Add it, with the dimensions {wanted}.")
        return None
    if sorted(variable.dimensions) != sorted(dimensions) or (
        "axis" in dimensions and len(file.dimensions["axis"]) != 3
    ):
        found = ", ".join(f"{label} = {size}" for label, size in zip(variable.dimensions, variable.shape, strict=True))
        raise InputError(f"{where}: its dimensions are ({found}). Make them {wanted}; there are 3 axes.")
    if not 0 < (size := math.prod(variable.shape)) <= MOST_VALUES:
        raise InputError(f"{where}: it holds {size:,} values. Write from 1 to {MOST_VALUES:,}.")
    if np.dtype(variable.dtype).kind not in "iuf":
        raise InputError(f"{where}: it does not hold real numbers. Write it as floating point.")
    with np.errstate(invalid="ignore"):
        values = np.ma.filled(variable[:].astype(float), np.nan)
    values = values.transpose([variable.dimensions.index(dimension) for dimension in dimensions])
    signed = "axis" in dimensions
    wrong = ~((np.abs(values) < LARGEST_VALUE) & (signed | (values >= 0)))
    if name == "rotation":
        wrong &= ~np.isnan(values).all(axis=(0, 2), keepdims=True)
    if wrong.any():
        place = np.unravel_index(wrong.argmax(), wrong.shape)
        index = ", ".join(f"{dimension} {at}" for dimension, at in zip(dimensions, place, strict=True))
        remedy = "Write a finite number" + ("" if signed else " that is not negative")
        raise InputError(f"{where}: the value at {index} (counted from 0) is {values[place]:g}. {remedy}.")
    return values
