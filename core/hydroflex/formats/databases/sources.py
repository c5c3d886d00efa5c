"""Which program wrote a database, and one way to read them all."""

import mmap
import re
from dataclasses import replace
from pathlib import Path
from typing import Literal

from hydroflex.errors import InputError, warn
from hydroflex.formats.databases.aqwa_ah1 import read_ah1
from hydroflex.formats.databases.aqwa_lis import read_lis
from hydroflex.formats.databases.capytaine_file import read_capytaine
from hydroflex.formats.databases.finishing import rescaled
from hydroflex.formats.databases.folders import find
from hydroflex.formats.databases.listing import Listing
from hydroflex.formats.databases.nemoh import read_nemoh
from hydroflex.formats.databases.wamit import read_wamit, without_suffix
from hydroflex.formats.databases.wamit_out import read_out
from hydroflex.formats.records import DatabaseFile
from hydroflex.formats.text import head

DENSITY, GRAVITY = 1025.0, 9.81  # where neither the caller nor the file says
PROGRAMS = {"wamit": "WAMIT", "nemoh": "NEMOH", "capytaine": "Capytaine", "aqwa": "AQWA"}
_OUT = (".out", ".out.wamit")


def _in_any_case(path: Path) -> Path:
    return find(path.parent, path.name) or path


def _shows(path: Path, pattern: bytes) -> bool:
    """Whether `pattern`, in capitals, is near the start of a file in any of Unicode's encodings."""
    return bool(re.search(pattern, head(path).replace(b"\0", b"").upper()))


def _is_capytaine(path: Path) -> bool:
    if not _shows(path, rb"\A(CDF|\x89HDF)"):
        return False
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return content.find(b"radiating_dof") >= 0


def _has_numeric_files(path: Path) -> bool:
    return any(find(stem.parent, stem.name + ".1") for stem in (path, without_suffix(path)))


def _wamit_out(path: Path) -> Path | None:
    """The .out that is named, or that of a stem with no numeric files."""
    path = _in_any_case(path)
    if _shows(path, rb"WAMIT +VERSION[\s\S]{0,400}COPYRIGHT"):
        return path
    if _has_numeric_files(path):
        return None
    if path.name.lower().endswith(_OUT):
        return path
    return next(filter(None, (find(path.parent, path.name + ending) for ending in _OUT)), None)


def source_of(path: Path) -> str | None:
    """The key of [hydro] that reads this file, folder or stem. None if it is no database."""
    path = _in_any_case(path)
    suffix = path.suffix.lower()
    if find(path, "Nemoh.cal") or (path.is_file() and path.name.lower() == "nemoh.cal"):
        return "nemoh"
    if _shows(path, rb"CREATED BY AQWA|AQWA-LINE +-") or (
        suffix in (".ah1", ".lis") and _shows(path, rb"AQWA|GENERAL")
    ):
        return "aqwa"
    if _is_capytaine(path):
        return "capytaine"
    # HydroStar's meshes end in .hst too.
    if suffix == ".gdf" or (suffix == ".hst" and _shows(path, rb"COORDINATES|PANEL")):
        return None
    if (out := _wamit_out(path)) and _shows(out, rb"WAMIT +VERSION"):
        return "wamit"
    numeric = suffix in (".1", ".2", ".3", ".hst") and _shows(path, rb"(?m)^ *[-+.\dE]+ +[-+.\dE]+ +[-+.\dE]+")
    return "wamit" if numeric or (suffix != ".out" and _has_numeric_files(path)) else None


def describes_run(source: str, path: Path) -> bool:
    """Whether the file is one whose water and mass are used where the case gives none."""
    return source == "aqwa" or (source == "wamit" and _wamit_out(path) is not None)


def read_database(
    source: str,
    path: Path,
    density: float | None = None,
    gravity: float | None = None,
    length_scale: float = 1.0,
    first_column: Literal["period", "omega"] | None = None,
    bodies: int = 1,
) -> DatabaseFile:
    """Scaled to `density` and `gravity`. Without them, AQWA's files and WAMIT's .out keep their own."""
    # WAMIT's stem may also be the name of another program's folder.
    if (found := source_of(path)) not in (None, source) and not (source == "wamit" and _has_numeric_files(path)):
        raise InputError(
            f"{path}: this is a database of {PROGRAMS[found or source]}. Name it as hydro.{found}, not hydro.{source}."
        )
    if source == "aqwa":
        return _in_water(_read_aqwa(_in_any_case(path)), density, gravity)
    if source == "wamit" and (out := _wamit_out(path)):
        return _in_water(read_out(out), density, gravity)
    density, gravity = density or DENSITY, gravity or GRAVITY
    if source == "wamit":
        return read_wamit(path, density, gravity, length_scale, first_column, bodies)
    return (read_nemoh if source == "nemoh" else read_capytaine)(path, density, gravity)


def _read_aqwa(path: Path) -> DatabaseFile:
    if path.suffix.lower() in (".hyd", ".res", ".dat", ".plt", ".pac") or not (path.suffix or path.exists()):
        raise InputError(
            f"{path}: this is not one of the two files of AQWA that are read. Name the run's .AH1 or .LIS."
        )
    file = Listing.read(path)
    return (read_ah1 if path.suffix.lower() == ".ah1" or file.find(r"^GENERAL[ \t]*$") else read_lis)(file)


def _in_water(data: DatabaseFile, density: float | None, gravity: float | None) -> DatabaseFile:
    assert data.gravity
    if gravity is None and not 9.5 < data.gravity < 10.5:
        raise InputError(
            f"{data.path}: gravity is {data.gravity:g}, so the lengths are not in metres. Run the solver in SI units."
        )
    stated = data.density if data.density and 100 <= data.density <= 20_000 else None
    if data.density and not (stated or density):
        warn(f"{data.path}: a density of {data.density:g} is not in kg/m3. All is scaled to {DENSITY:g} kg/m3.")
    own = data.density or 1.0, data.gravity
    return replace(rescaled(data, own, density or stated or DENSITY, gravity or data.gravity), density=stated)
