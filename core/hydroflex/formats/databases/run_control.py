"""What the input files of a WAMIT or HAMS run say about its results."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from hydroflex.errors import warn
from hydroflex.formats.databases.folders import find
from hydroflex.formats.databases.fortran import Cursor, fault, leading, shown
from hydroflex.formats.databases.limits import CONTROL_BYTES, RESULT_BYTES
from hydroflex.formats.text import read_text

ONE_BODY = "Only one body is supported: run the solver for this body alone."
_HAMS_COLUMNS = {1: "deep wavenumber", 2: "wavenumber", 3: "omega", 4: "period", 5: "wavelength"}
_WAMIT_COLUMNS = {1: "period", 2: "omega", 3: "deep wavenumber", 4: "wavenumber"}


@dataclass(frozen=True)
class RunControl:
    path: Path | None = None
    depth: float | None = None
    reference: tuple[float, float, float] | None = None
    placement: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the body's x, y and angle (degrees) in the waves' axes
    column: str | None = None  # what the first column holds
    column_length: float = 1.0  # WAMIT multiplies wavenumbers by the length scale
    wamit: bool = False


def read_control(stem: Path, length_scale: float) -> RunControl:
    column = _output_column(stem)
    if pot := find(stem.parent, stem.name + ".pot"):
        depth, (x, y, z, angle) = _read_pot(pot, length_scale)
        return RunControl(pot, depth, (0.0, 0.0, z), (x, y, angle), column, length_scale, wamit=True)
    folder = stem.parent.absolute()
    control = find(folder, "ControlFile.in")
    if not control and folder.name.lower() == "wamit_format":
        control = find(folder.parent.parent, "Input", "ControlFile.in")
    if control:
        return _read_hams(control, length_scale)
    return RunControl(column=column, column_length=length_scale)


def _depth(value: float) -> float:
    return value if value > 0 else math.inf


def _output_column(stem: Path) -> str | None:
    for name in (stem.name + ".cfg", "config.wam"):
        if path := find(stem.parent, name):
            for number, line in enumerate(read_text(path, CONTROL_BYTES).split("\n"), 1):
                key, _, value = line.partition("=")
                if key.strip().upper() == "IPEROUT":
                    if (found := leading(value)[:1]) not in ([1], [2], [3], [4]):
                        raise fault(path, number, f"IPEROUT is {shown(value)}", "Give 1, 2, 3 or 4, as in the run.")
                    return _WAMIT_COLUMNS[int(found[0])]
    return None


def _read_pot(path: Path, length_scale: float) -> tuple[float, list[float]]:
    cursor = Cursor(path, skip=1)
    # Version 6's first form has HBOT and XBODY on one line, after at most two switches.
    for switches in range(3):
        if len(cursor.peek(switches)) == 5:
            for _ in range(switches):
                cursor.take("HBOT")
            depth, *place = cursor.numbers(5, "HBOT and XBODY")
            _check_length(path.with_suffix(".gdf").name, path, length_scale)
            return _depth(depth), place
        if len(cursor.peek(switches)) != 1:
            break
    (depth,) = cursor.numbers(1, "the depth HBOT")
    # The lists of periods and headings have many forms, but the first line of text after them names the mesh.
    while not (len(cursor.peek()) == 1 and not cursor.peek(1) and len(cursor.peek(2)) == 4):
        cursor.take("NBODY, the name of the mesh and the four numbers of XBODY")
    if (bodies := cursor.integer("NBODY", 1, 10_000)) > 1:
        raise cursor.fault(f"the run has {bodies} bodies", ONE_BODY)
    mesh = cursor.take("the name of the mesh").split()[0]
    place = cursor.numbers(4, "XBODY")
    cursor.take("the list of modes")
    _check_length(mesh, path, length_scale)
    return _depth(depth), place


def _check_length(name: str, pot: Path, length_scale: float) -> None:
    if (mesh := find(pot.parent, name)) and mesh.is_file():
        second = leading("".join(read_text(mesh, RESULT_BYTES).split("\n", 2)[1:2]))
        if second and not math.isclose(second[0], length_scale, rel_tol=1e-4):
            warn(
                f"{mesh}, line 2: ULEN is {second[0]:g}, but the results are read with a length scale of "
                f"{length_scale:g}. If this is the mesh of the run, set hydro.length_scale = {second[0]:g}."
            )


def _read_hams(path: Path, length_scale: float) -> RunControl:
    lines = read_text(path, CONTROL_BYTES).split("\n")

    def setting(name: str, count: int) -> tuple[int, list[float]]:
        for number, line in enumerate(lines, 1):
            if found := re.match(rf"{name}\s(.*)", line.strip(), re.IGNORECASE):
                values = leading(found[1])
                if len(values) != count or not all(abs(value) < 1e100 for value in values):
                    raise fault(path, number, f"{name} takes {count} number(s)", "Correct the line.")
                return number, values
        raise fault(path, len(lines), f"the file ends without {name}", "Restore the file, or move it away.")

    _, (depth,) = setting("Waterdepth", 1)
    number, (kind,) = setting("Output_frequency_type", 1)
    if kind not in _HAMS_COLUMNS:
        raise fault(path, number, f"Output_frequency_type is {kind:g}", "Give 1 to 5, as in the run.")
    _, (x, y, z) = setting("Reference_body_center", 3)
    number, (length,) = setting("Reference_body_length", 1)
    if not math.isclose(length, length_scale, rel_tol=1e-4):
        cause = f"the run's length scale is {length:g}, not {length_scale:g}"
        raise fault(path, number, cause, f"Set hydro.length_scale = {length:g}.")
    return RunControl(path, _depth(depth), (x, y, z), column=_HAMS_COLUMNS[int(kind)])
