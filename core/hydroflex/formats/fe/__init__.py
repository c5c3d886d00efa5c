"""The modes that finite-element solvers write. docs/reference/fe-modes.md describes each form."""

from hydroflex.formats.fe.forms import read_modes
from hydroflex.formats.fe.frd import read_static
from hydroflex.formats.fe.netcdf import write_modes

__all__ = ["read_modes", "read_static", "write_modes"]
