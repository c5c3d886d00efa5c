"""The listing of an AQWA-LINE run of one structure."""

import numpy as np
from scipy.linalg import block_diag

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.databases.aqwa_run import AqwaRun
from hydroflex.formats.databases.displacement import with_displacement
from hydroflex.formats.databases.finishing import finished
from hydroflex.formats.databases.fortran import row
from hydroflex.formats.databases.limits import check_size
from hydroflex.formats.databases.listing import Listing
from hydroflex.formats.records import DatabaseFile

_AXES = ("X", "Y", "Z", "RX", "RY", "RZ")
_COLUMNS = r"\bX\s+Y\s+Z\s+RX\s+RY\s+RZ\b"
_PAGE = r"^1?[ \t]*\* \* \* \*"
_TOTAL = r"KRYLOV \+ DIFFRACTION FORCES ?- ?VARIATION WITH WAVE PERIOD"
_WATER = {"WATER +DEPTH": "the depth", "DENSITY +OF +WATER": "the density", "DUE +TO +GRAVITY": "gravity"}


def read_lis(file: Listing) -> DatabaseFile:
    if file.find(r"F O R +S T R U C T U R E +(?:[2-9]|1 ?\d)"):
        raise InputError(
            f"{file.path}: the run has several structures, and only its .AH1 is read for their interaction. "
            "Name that file. AQWA writes it with the option AHD1, or Output ASCII Hydrodynamic Database."
        )
    depth, density, gravity = (
        file.after(label, what).positive(file.values(label, 1, what)[0], what)
        for label, what in ((f"{label}[ .]*=", what) for label, what in _WATER.items())
    )
    omega, added_mass, damping = _radiation(file)
    headings, forces = _forces(file, omega)
    run = AqwaRun(
        path=file.path,
        water=(depth, density, gravity),
        centres=file.values(r"CENTRE OF GRAVITY +AT *\(", 3, "the centre of gravity", r"\)")[None],
        masses=_mass(file),
        stiffness=_matrix(file.before("WAVE PERIOD *="), "STIFFNESS MATRIX", "the stiffness matrix")[None],
        omega=omega,
        headings=headings,
        added_mass=added_mass,
        damping=damping,
        infinite_added_mass=_high_frequency(file),
        amplitudes=forces[..., ::2],
        lags=forces[..., 1::2],
    )
    volume = file.values("MESH BASED DISPLACEMENT[ .]*=", 1, "the displacement")
    centre = [file.values(rf"\bB{axis} *=", 1, "the centre of buoyancy") for axis in "XYZ"]
    return with_displacement(finished(run.database()), volume, centre)


def _matrix(part: Listing, title: str, what: str) -> Array:
    return part.after(title, what).after(_COLUMNS, what).matrix(6, what, _AXES)


def _mass(file: Listing) -> Array | None:
    """A run that was restarted does not list it."""
    if not file.find("T O T A L|INERTIA MATRIX"):
        return None
    _, mass, _ = file.values("T O T A L", 3, "the total mass")
    return block_diag(mass * np.eye(3), file.after("INERTIA MATRIX", "the inertia").matrix(3, "the inertia"))[None]


def _radiation(file: Listing) -> tuple[Array, Array, Array]:
    file.after("WAVE PERIOD *=", "the added mass of the first wave period")
    omega, added_mass, damping = [], [], []
    for page in (part.before("VARIATION WITH") for part in file.parts("WAVE PERIOD *=")):
        period = page.positive(page.values("=", 1, "the period", "WAVE")[0], "the period")
        frequency = page.values("FREQUENCY *=", 1, "the frequency")[0]
        if abs(2 * np.pi / period - frequency) > 1e-4 + 0.01 / period**2:
            raise page.fault("the period and the frequency do not agree")
        # The period has three decimals and the frequency four. The one with more digits is taken.
        omega.append(2 * np.pi / period if period > 10 * frequency else frequency)
        added_mass.append(_matrix(page, "ADDED +MASS", "the added mass"))
        damping.append(_matrix(page, "DAMPING", "the damping"))
    return np.array(omega), np.array(added_mass), np.array(damping)


def _high_frequency(file: Listing) -> Array | None:
    title = r"L O W +& +H I G H"
    if not (file.find(title) or file.find(r"^ *OPTIONS.{0,80}\bLHFR")):
        return None
    what = "the added mass at high frequency"
    part = file.after(title, what).after(r"WAVE FREQUENCY *= *100\.", what)
    if part.values("ENCOUNTER FREQUENCY *=", 1, "the frequency of encounter", r"\(")[0] != 100:
        raise InputError(f"{file.path}: the structure has forward speed. Run AQWA at zero speed.")
    return _matrix(part.before("DAMPING"), "ADDED +MASS", what)


def _forces(file: Listing, omega: Array) -> tuple[Array, Array]:
    """The headings, and (heading, omega, 12): amplitude and phase in turn. Only a heading's first row names it."""
    blocks: dict[float, list[list[float]]] = {}
    rows: list[list[float]] | None = None
    file.after(_TOTAL, "the table of Froude-Krylov and diffraction forces")
    for part in file.parts(_TOTAL):
        table = part.after(r"\(DEGREES\).*", "the head of the table").before(_PAGE)
        for at, line in (each for each in table.lines() if each[1].strip() != "1"):
            starts = rows is None or len(rows) == len(omega)
            values = table.numbers(at, line, 14 + starts, "a row of wave forces")
            if rows is None or starts:
                if values[2] in blocks:
                    raise table.fault("this heading was given before", at)
                rows = blocks[values[2]] = []
                check_size(file.path, len(omega), 6, len(blocks))
            if not abs(values[1] - omega[len(rows)]) < 1e-3:
                raise table.fault(f"expected the forces at {omega[len(rows)]:.3f} rad/s, as for the added mass", at)
            rows.append(values[-12:])
    if rows is None or len(rows) < len(omega) or _headings(file) - set(blocks):
        raise file.fault("the wave forces end before all headings and frequencies are given", table.stop)
    return np.array(list(blocks)), np.array(list(blocks.values()))


def _headings(file: Listing) -> set[float]:
    """Those of all tables of forces, which show whether the table of their sum is whole."""
    tables = (part.before(_PAGE) for part in file.parts("FORCES ?- ?VARIATION WITH WAVE PERIOD"))
    rows = (row(line[:1000]) for table in tables for _, line in table.lines())
    return {values[2] for values in rows if values and len(values) == 15}
