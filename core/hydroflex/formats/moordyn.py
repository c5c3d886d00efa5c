"""Read a MoorDyn input file of version 1 or 2, and restate it in the one layout that MoorDyn's library reads."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, suggestion, warn
from hydroflex.formats.text import read_text

SIZE_LIMIT = 50_000_000  # bytes
# Tried in this order. Sections without a name here are free text.
_HEADINGS = {
    "LINE TYPES": "LINE (TYPES|DICTIONARY)",
    "ROD TYPES": "ROD (TYPES|DICTIONARY)",
    "BODIES": "BODIES|BODY (LIST|PROPERTIES)",
    "RODS": "RODS|ROD (LIST|PROPERTIES)",
    "POINTS": "POINTS|(POINT|CONNECTION|NODE) (LIST|PROPERTIES)",
    "LINES": "LINES|LINE (LIST|PROPERTIES)",
    "OPTIONS": "OPTIONS",
    "FAILURE": "FAILURES?",
    "CONTROL": "CONTROL",
    "EXTERNAL LOADS": "EXTERNAL LOADS",
}
_COUPLED = re.compile("vessel|ves|coupled|cpld|fairlead|(turbine|t)1", re.IGNORECASE)
_FIXED = re.compile("fixed|fix|anchor", re.IGNORECASE)
_FREE = re.compile("free|connect|con|point", re.IGNORECASE)
_ON_BODY = re.compile(r"b(?:ody)?(\d+)", re.IGNORECASE)
# The library's name comes first. It and OpenFAST's MoorDyn take the others too, in any case.
_SPELLINGS = (
    "dtM=dt CFL tScheme g=gravity WtrDnsty=rho=rhow WtrDpth=depth=wtrdepth kBot=kb cBot=cb dtIC=icdt TmaxIC=ictmax "
    "CdScaleIC=icdfac threshIC=icthresh ICgenDynamic=genDynamicIC WaveKin dtWave WaveKin_rampT Currents "
    "UnifyCurrentGrid SeafloorFile FrictionCoefficient FricDamp StatDynFricScale"
)
_OPTIONS = {name.lower(): names.split("=")[0] for names in _SPELLINGS.split() for name in names.split("=")}
_POSITIVE_OPTIONS = ("dtM", "CFL", "g", "WtrDnsty", "WtrDpth")
_OUTPUT_OPTIONS = ("writelog", "writeunits", "dtout", "disableoutput", "disableouttime", "echo", "outswitch")
# The library looks for these beside its input.
_WATER_FILES = {
    "WaveKin": {
        0: (),
        2: ("water_grid", "wave_frequencies"),
        3: ("water_grid", "wave_elevation"),
        7: ("wave_frequencies",),
    },
    "Currents": {0: (), 1: ("current_profile",), 2: ("current_profile_dynamic",), 5: ("current_profile_4d",)},
}


@dataclass(frozen=True, eq=False)
class MooringFile:
    path: Path
    fairleads: Array  # (fairlead, 3) in body axes, in the file's order
    lines: int
    depth: float | None  # the file's WtrDpth
    anchor_depth: float  # of the deepest fixed point; 0 if there is none
    tables: Mapping[str, list[list[str]]]  # the cells of each section, in the columns of version 2
    options: Mapping[str, str]
    files: Mapping[str, str]  # the files that it refers to, under the names that `tables` and `options` use
    places: Mapping[str, list[str]]  # the file and the line of each row of `tables`

    def water_depth(self, depth: float) -> float:
        """The file's depth, or else `depth`; the deepest anchor's if that is infinite."""
        depth = self.depth or depth
        if math.isinf(depth):
            if self.anchor_depth <= 0:
                raise InputError(f"{self.path}: no anchor gives the depth of the water. Add the option WtrDpth.")
            return self.anchor_depth
        if self.anchor_depth > depth:
            raise InputError(
                f"{self.path}: an anchor is {self.anchor_depth:g} m deep, below the seabed at {depth:g} m. "
                "Move the anchor, or correct the depth."
            )
        if self.depth is None and 0 < self.anchor_depth < 0.99 * depth:
            warn(
                f"{self.path}: the deepest anchor is at {self.anchor_depth:g} m in {depth:g} m deep water, so lines "
                "may hang below it. To lay them on a seabed there, add the option WtrDpth."
            )
        return depth

    def text(self, *, depth: float, density: float, gravity: float) -> str:
        """Input for the library, which asks for no output. The file's density and gravity come first."""
        options = {"WtrDnsty": density, "g": gravity, **self.options, "WtrDpth": depth}
        options |= {"writeLog": 0, "disableOutput": 1, "disableOutTime": 1}
        lines = []
        for heading, rows in self.tables.items():
            lines += [f"--- {heading} ---", "names", "units", *map(" ".join, rows)]
        return "\n".join([*lines, "--- OPTIONS ---", *(f"{v} {name}" for name, v in options.items()), "--- END ---\n"])


class _Row(NamedTuple):
    where: str
    cells: list[str]

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    def need(self, count: int) -> None:
        if len(self.cells) < count:
            raise self.fault(f"the row has {len(self.cells)} values, but needs {count}. Give one for each column.")

    def number(self, place: int, name: str, *, positive: bool = False) -> float:
        value = _number(self.cells[place])
        if value is None or (positive and value <= 0):
            raise self.fault(f"{name} is '{self.cells[place]}'. Write a {'positive ' * positive}number.")
        self.cells[place] = repr(value).removesuffix(".0")  # the library would read Fortran's 1D6 as 1
        return value


def _number(cell: str) -> float | None:
    try:
        value = float(cell.lower().replace("d", "e"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _sections(path: Path) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    rows: list[_Row] = []
    for number, line in enumerate(read_text(path, SIZE_LIMIT).split("\n"), 1):
        if line.lstrip().startswith("---"):
            title = line.strip("- \t").upper()
            heading = next((name for name, words in _HEADINGS.items() if re.match(rf"(\w+ )?({words})\b", title)), None)
            rows = []
            if heading and sections.setdefault(heading, rows) is not rows:
                raise InputError(f"{path}, line {number}: a second section of {heading}. Join the two.")
        elif cells := [cell.strip("\"'") for cell in re.findall(r'"[^"]*"|\S+', re.split(r"(?:^|\s)[#!]", line)[0])]:
            rows.append(_Row(f"{path}, line {number}", cells))
    return sections


def _table(rows: list[_Row]) -> tuple[list[str], list[_Row]]:
    """The names of the columns, in lower case, and the rows of values."""
    if rows and re.fullmatch(r"\d+ N(Types|Connects|Lines)", " ".join(rows[0].cells[:2]), re.IGNORECASE):
        rows = rows[1:]
    for row in rows[:2]:
        if sum(_number(cell) is not None for cell in row.cells) > 2:
            raise row.fault("values stand where headings should. Start the table with a row of names and one of units.")
    return [cell.lower() for row in rows[:1] for cell in row.cells], rows[2:]


def _take_along(row: _Row, source: Path, files: dict[str, str], name: str = "") -> str:
    name = name or f"table{len(files) + 1}.txt"
    try:
        files[name] = read_text(source, SIZE_LIMIT).rstrip()  # the library fails on an empty last line
    except InputError as error:
        raise row.fault(str(error)) from None
    return name


def _line_type(row: _Row, names: list[str], folder: Path, files: dict[str, str]) -> list[str]:
    if names[5:6] == ["can"]:
        row.need(9)
        can, cat, cdn, cdt = row.cells[5:9]
        row.cells[5:] = ["0", cdn, can, cdt, cat]
    row.need(10)
    row.number(1, "the diameter", positive=True)
    row.number(2, "the mass per length", positive=True)
    for place, name in ((3, "EA"), (4, "BA"), (5, "EI")):
        cell = row.cells[place]
        if _number(cell) is not None:
            row.number(place, name, positive=name == "EA")
        elif None in map(_number, cell.split("|")):  # bars part the constants of a viscoelastic line
            row.cells[place] = _take_along(row, folder / cell.replace("\\", "/"), files)
    for place in range(6, 10):
        row.number(place, "a coefficient of drag or added mass")
    return row.cells[:10] + [cell for cell in row.cells[10:13] if _number(cell) is not None]


def _check_id(row: _Row, expected: int) -> None:
    if row.cells[0] != str(expected):
        raise row.fault(f"the number is '{row.cells[0]}', not {expected}. Number the rows from 1, in order.")


def _kind(cell: str) -> str | None:
    kinds = {"Coupled": _COUPLED, "Fixed": _FIXED, "Free": _FREE}
    return next((name for name, words in kinds.items() if words.fullmatch(cell)), None)


def _point(row: _Row, number: int, names: list[str], bodies: list[_Row]) -> list[str]:
    width = 12 if "fx" in names else 9
    row.need(width)
    _check_id(row, number)
    if kind := _kind(row.cells[1]):
        row.cells[1] = kind
    elif not _ON_BODY.fullmatch(row.cells[1]):
        raise row.fault(
            f"points of the type '{row.cells[1]}' are not supported. "
            + suggestion(row.cells[1], ("Fixed", "Coupled", "Vessel", "Free"))
        )
    for place in range(2, width):
        row.number(place, f"value {place + 1}")
    if (body := _body_of(row, 1, bodies)) and body.cells[1] != "Free":
        from scipy.spatial.transform import Rotation

        pose = np.array(body.cells[2:8], float)
        position = pose[:3] + Rotation.from_euler("XYZ", pose[3:], degrees=True).apply(np.array(row.cells[2:5], float))
        row.cells[1:5] = [body.cells[1], *(f"{value + 0:.12g}" for value in position.round(9))]
    return row.cells[:width]


def _line(row: _Row, number: int, names: list[str], types: list[str], points: int, rods: bool) -> list[str]:
    row.need(6)
    _check_id(row, number)
    if "unstrlen" in names[:3]:
        row.cells[2:6] = row.cells[4:6] + row.cells[2:4]
    if row.cells[1] not in types:
        raise row.fault(f"unknown line type '{row.cells[1]}'. {suggestion(row.cells[1], types)}")
    for place, end in enumerate(row.cells[2:4], 2):
        if not (rods and re.fullmatch(r"R(od)?\d+[AB]", end, re.IGNORECASE)):
            point = re.fullmatch(r"(?:C|Con|P|Point)?(\d+)", end, re.IGNORECASE)
            if not point or not 1 <= int(point[1]) <= points:
                raise row.fault(f"there is no point '{end}'. Attach the line to a point from 1 to {points}.")
            row.cells[place] = point[1]
    row.number(4, "the length", positive=True)
    if row.number(5, "the number of segments", positive=True) % 1:
        raise row.fault(f"the line has {row.cells[5]} segments. Give a whole number.")
    return [*row.cells[:6], "-"]


def _body_of(row: _Row, place: int, bodies: list[_Row]) -> _Row | None:
    if not (found := _ON_BODY.match(row.cells[place])):
        return None
    if not 1 <= int(found[1]) <= len(bodies):
        raise row.fault(f"there is no body {found[1]}. Add it to the table of BODIES.")
    return bodies[int(found[1]) - 1]


def _check_bodies(bodies: list[_Row], rods: list[_Row]) -> None:
    for number, row in enumerate(bodies, 1):
        row.need(14)
        _check_id(row, number)
        if not (kind := _kind(row.cells[1])):
            raise row.fault(f"bodies of the type '{row.cells[1]}' are not supported. Use Coupled, Fixed or Free.")
        if kind == "Coupled" and any(other.cells[1] == kind for other in bodies[: number - 1]):
            raise row.fault("a second coupled body is not supported. Put all fairleads on one.")
        row.cells[1] = kind
        for place in range(2, 8):
            row.number(place, f"value {place + 1}")
        if kind == "Coupled" and any(_number(part) for i in (8, 10, 11, 12) for part in row.cells[i].split("|")):
            warn(f"{row.where}: the coupled body's own mass, volume and drag are left out. Give them in the case.")
    for row in rods:
        row.need(3)
        body = _body_of(row, 2, bodies)
        if _COUPLED.match(body.cells[1] if body else row.cells[2]):
            raise row.fault("coupled rods are not supported. Attach the lines to points of the type Coupled.")


def _needed_bodies(bodies: list[_Row], rods: list[_Row]) -> list[list[str]]:
    """The points of coupled and fixed bodies stand alone. Such a body stays, fixed, only to keep others' numbers."""
    if all(row.cells[1] != "Free" for row in bodies) and not any(_ON_BODY.match(row.cells[2]) for row in rods):
        return []
    return [[row.cells[0], row.cells[1].replace("Coupled", "Fixed"), *row.cells[2:]] for row in bodies]


def _options(rows: list[_Row], folder: Path, files: dict[str, str]) -> dict[str, str]:
    options = {}
    for row in rows:
        row.need(2)
        value, label = row.cells[:2]
        name = _OPTIONS.get(label.lower())
        if label.lower() in _OUTPUT_OPTIONS or value.lower() == "default":
            continue
        if name is None:
            if label.lower() in ("waterkin", "fileic", "icfile") and value not in ("0", ""):
                raise row.fault(f"the option {label} is not supported. Remove it.")
            warn(f"{row.where}: the option '{label}' is not known, and MoorDyn may ignore it.")
            name = label
        elif name == "SeafloorFile":
            row.cells[0] = _take_along(row, folder / value.replace("\\", "/"), files)
        elif name != "tScheme":
            number = row.number(0, name, positive=name in _POSITIVE_OPTIONS)
            if name in _WATER_FILES:
                if number not in _WATER_FILES[name]:
                    raise row.fault(f"{name} {value} is not supported. Use one of {list(_WATER_FILES[name])}.")
                for stem in _WATER_FILES[name][int(number)]:
                    _take_along(row, folder / f"{stem}.txt", files, f"{stem}.txt")
        options[name] = row.cells[0] or "0"
    return options


def read_mooring(path: Path) -> MooringFile:
    """Read and check a MoorDyn input file, for `write_mooring_fmu`."""
    path = Path(path)
    sections = _sections(path)
    files: dict[str, str] = {}
    options = _options(sections.pop("OPTIONS", []), path.parent, files)
    names, rows = {}, {}
    for heading in _HEADINGS:
        names[heading], rows[heading] = _table(sections.get(heading, []))
    for heading in ("LINE TYPES", "POINTS", "LINES"):
        if not rows[heading]:
            raise InputError(f"{path}: there is no table of {heading}. Check that this is a MoorDyn input file.")
    for heading in ("FAILURE", "CONTROL", "EXTERNAL LOADS"):
        if rows[heading]:
            raise rows[heading][0].fault(f"the section {heading} is not supported. Remove it.")
    types = [_line_type(row, names["LINE TYPES"], path.parent, files) for row in rows["LINE TYPES"]]
    _check_bodies(rows["BODIES"], rows["RODS"])
    points = [_point(row, number, names["POINTS"], rows["BODIES"]) for number, row in enumerate(rows["POINTS"], 1)]
    lines = [
        _line(row, number, names["LINES"], [cells[0] for cells in types], len(points), bool(rows["RODS"]))
        for number, row in enumerate(rows["LINES"], 1)
    ]
    tables = {
        "LINE TYPES": types,
        "ROD TYPES": [row.cells for row in rows["ROD TYPES"]],
        "BODIES": _needed_bodies(rows["BODIES"], rows["RODS"]),
        "RODS": [row.cells for row in rows["RODS"]],
        "POINTS": points,
        "LINES": lines,
    }
    fairleads = np.array([cells[2:5] for cells in points if cells[1] == "Coupled"], dtype=float)
    if not len(fairleads):
        raise rows["POINTS"][0].fault("no point is a fairlead. Give those on the body the type Coupled or Vessel.")
    return MooringFile(
        path=path,
        fairleads=fairleads,
        lines=len(lines),
        depth=float(options["WtrDpth"]) if "WtrDpth" in options else None,
        anchor_depth=max((-float(cells[4]) for cells in points if cells[1] == "Fixed"), default=0.0),
        tables={heading: cells for heading, cells in tables.items() if cells},
        options=options,
        files=files,
        places={heading: [row.where for row in rows[heading]] for heading, cells in tables.items() if cells},
    )
