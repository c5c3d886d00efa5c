"""Name a file that is no mesh for what it is, and say what to do with it."""

import re
from pathlib import Path
from typing import NamedTuple

from hydroflex.formats.text import head


class _Kind(NamedTuple):
    name: str
    remedy: str
    endings: str
    signature: str = ""  # matched at the start of the file, in any letter case


_EXPORT = "Export the hull's surface as STEP or STL"
_MESH = "Give the hull's mesh, such as a GDF, STL or STEP file"
_WAMIT = "The mesh is the run's .gdf file, and the database is its .out file, or its .1 and .3 files"
_AQWA = "The mesh is the run's .dat file, and the database is its .AH1 or .LIS file"
_MODES = "It can give a structure's modes. For the hull, export the outer shell as bulk data or STL"
_HDF5 = _Kind(
    "an HDF5 or NetCDF file",
    "If Capytaine wrote it, it is a database. A mesh from Salome must have the ending .med",
    ".nc .h5 .hdf5 .hdf",
    r"\x89HDF\r\n|CDF[\x01\x02\x05]",
)
_MESHES_IN_HDF5 = (".med", ".cgns", ".h5m", ".hmf", ".e", ".exo", ".ex2")
_KINDS = (
    _Kind("a Rhino model", _EXPORT, ".3dm", "3D Geometry File Format"),
    _Kind("a SolidWorks model", _EXPORT, ".sldprt .sldasm .slddrw"),
    _Kind("a Parasolid model", _EXPORT, ".x_t .x_b .xmt_txt .xmt_bin", r"\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    _Kind("a CATIA model", _EXPORT, ".catpart .catproduct .cgr .3dxml", "V5_CFV2"),
    _Kind("an ACIS model", _EXPORT, ".sat .sab", "ACIS BinaryFile"),
    _Kind("a CAD program's own model", _EXPORT, ".ipt .iam .f3d .prt .fcstd .scdoc .skp .blend .3mf .msd .fbm"),
    _Kind("an AutoCAD drawing (DWG)", _EXPORT, ".dwg", r"AC10\d\d\0"),
    _Kind("a DXF drawing", _EXPORT, ".dxf", r"AutoCAD Binary DXF|\s*(999\s*\n.*\n\s*)?0\s+SECTION\s"),
    _Kind("an IFC building model", _EXPORT, ".ifc", r"ISO-10303-21;[\s\S]*FILE_SCHEMA[\s(]*'IFC"),
    _Kind("a PDF document", _MESH, ".pdf", "%PDF-"),
    _Kind("an Excel workbook", f"Save a table as CSV. {_MESH}", ".xlsx .xlsm .xls", r"PK\x03\x04[\s\S]*xl/work"),
    _Kind("an image", _MESH, ".png .jpg .jpeg .gif .bmp .tif .tiff .svg", r"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0"),
    _Kind("an OrcaWave model or its results", "Give the mesh file that the model names", ".owd .owr"),
    _Kind(
        "a Sesam interface file",
        "Export the panel model from GeniE or HydroD as a WAMIT .gdf file",
        ".sif .sin .siu",
        r"(IDENT|DATE|GNODE) {3,}\d\.\d+E",
    ),
    _Kind("WAMIT's printed output", _WAMIT, "", r"[\s-]*WAMIT +Version"),
    _Kind(
        "WAMIT's hydrostatic stiffness, not a HydroStar mesh",
        _WAMIT,
        "",
        r"(.*\n)?\s*1 +1 +\S+\s*\n\s*1 +2 +\S+\s*\n\s*1 +3 +\S+\s*\n",
    ),
    _Kind("a table of results in WAMIT's form", _WAMIT, ".1 .2 .3 .4 .8 .9 .12d .12s .mmx"),
    _Kind("WAMIT's potential control file", _WAMIT, ".pot"),
    _Kind("WAMIT's force control file", _WAMIT, ".frc"),
    _Kind("one of AQWA's binary files", f"{_AQWA}. The option AHD1 makes AQWA write the .AH1", ".hyd .res .plt .pac"),
    _Kind("AQWA's database", _AQWA, ".ah1", r"(\*.*\n){0,3}\* FILE VERSION NO.*AQWA"),
    _Kind("AQWA's listing", _AQWA, ".lis", r"( \*.*\n|\s*\n| DATE:.*\n)++ JOB AQWA"),
    _Kind("a file of Nastran's results", _MODES, ".op2 .f06 .pch .xdb", r"\$TITLE +="),
    _Kind("a file of CalculiX's results", _MODES, ".frd", r" {4}1C.*\n {4}1U"),
    _Kind("a MoorDyn input file", f"It can give the mooring. {_MESH}", "", r"\s*--+ *MoorDyn"),
    _Kind("an input file of OpenFAST", "Import the deck by its .fst file", "", r"\s*--+ *(Hydro|Elasto|Sub|Servo)Dyn"),
    _Kind("NEMOH's case file", "Give the mesh file that it names. Its folder is the database", ".cal"),
    _Kind("a program's printed output", f"{_MESH}, or a database", ".out .log"),
    _Kind("a pointer of Git LFS", "Fetch the file itself with 'git lfs pull'", "", r"version https://git-lfs"),
    _Kind("a web page", "Download the raw file instead", ".html .htm", r"\s*<(!DOCTYPE html|html)"),
    _HDF5,
)
# Many programs keep their own files in these, so the ending says more than the signature.
_ARCHIVES = (
    _Kind("a ZIP archive", "Unpack it, and give the file inside", ".zip", r"PK\x03\x04"),
    _Kind("a compressed archive", "Unpack it, and give the file inside", ".gz .7z .rar", r"\x1f\x8b|7z\xbc\xaf|Rar!"),
)


def described(path: Path) -> str | None:
    """What the file is and what to do, to follow its name and a colon. None for a mesh, or a file of no known kind."""
    start, ending = head(path)[:4096], path.suffix.lower()
    if not start:
        return None
    # The second is the text without its byte-order mark, and without the zeros of UTF-16.
    starts = (start.decode("latin-1"), start.translate(None, b"\0\r").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1"))
    for kinds in (_KINDS, _ARCHIVES):
        signed = [k for k in kinds if k.signature and any(re.match(k.signature, s, re.IGNORECASE) for s in starts)]
        for kind in signed or [kind for kind in kinds if ending in kind.endings.split()]:
            if kind is not _HDF5 or ending not in _MESHES_IN_HDF5:
                return f"this is {kind.name}. {kind.remedy}."
    return None
