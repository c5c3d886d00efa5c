"""Choose the reader of a file of modes."""

import re
from pathlib import Path

from hydroflex.errors import InputError
from hydroflex.formats.fe.frd import read_frd
from hydroflex.formats.fe.nastran import read_nastran
from hydroflex.formats.fe.netcdf import read_netcdf
from hydroflex.formats.fe.op2 import read_op2
from hydroflex.formats.fe.op2_tables import OP2_START
from hydroflex.formats.fe.table import read_mode_table
from hydroflex.formats.records import ModesFile
from hydroflex.formats.text import head

_SIGNATURES = {
    ".nc": re.compile(rb"\A(?:\x89HDF|CDF[\x01\x02\x05])"),
    ".frd": re.compile(rb"\A {4}1C"),
    ".op2": OP2_START,
    ".pch": re.compile(rb"(?m)^\$(?:TITLE +=|EIGENVECTOR)"),
    ".f06": re.compile(rb"N A S T R A N|E I G E N V|NASTRAN .* PAGE +\d"),
}
_REMEDIES = {
    **dict.fromkeys((".xdb", ".h5"), "Run Nastran with PARAM,POST,-1 and give the .op2 file"),
    **dict.fromkeys((".bdf", ".nas"), "Give the .op2, .f06 or .pch file, and this one as structure.grids"),
    **dict.fromkeys((".odb", ".rst"), "Export the modes as a table with the columns mode,x,y,z,ux,uy,uz"),
    ".inp": "Solve it, and give CalculiX's .frd file or a table of the modes",
}


def read_modes(path: Path, grids: Path | None = None) -> ModesFile:
    """Read an FE solver's modes, in the file's own units and axes. `grids` is the bulk data of a Nastran result.

    The result has `nodes` (node,), `positions` (node, 3) and `displacements` (mode, node, 3). Where the file has them,
    it also has `rotations` (mode, node, 3), `frequencies` (mode,) in rad/s, and `masses` (node,).

    >>> from pathlib import Path
    >>> from hydroflex.formats.fe import read_modes
    >>> read_modes(Path("girder.nc")).displacements.ndim  # from: hydroflex example girder
    3
    """
    form = _form(path)
    if form == ".op2":
        return read_op2(path, grids)
    if form in (".f06", ".pch"):
        return read_nastran(path, grids, punched=form == ".pch")
    modes = {".frd": read_frd, ".nc": read_netcdf}.get(form, read_mode_table)(path)
    if grids is not None:
        raise InputError(f"{path}: this file holds its own positions, so {grids} has no use. Remove structure.grids.")
    return modes


def _form(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix in _SIGNATURES:
        return suffix
    start = head(path)
    if suffix in _REMEDIES:
        raise InputError(f"{path}: modes cannot be read from a {suffix} file. {_REMEDIES[suffix]}.")
    return next((form for form, signature in _SIGNATURES.items() if signature.search(start)), "table")
