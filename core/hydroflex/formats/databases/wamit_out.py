"""WAMIT's formatted output, the .out, without its numeric files."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.databases.displacement import with_displacement
from hydroflex.formats.databases.finishing import finished
from hydroflex.formats.databases.limits import MODES, check_size
from hydroflex.formats.databases.listing import Listing
from hydroflex.formats.databases.run_control import RunControl
from hydroflex.formats.databases.wamit import arms_of, read_stiffness
from hydroflex.formats.databases.wamit_bodies import divide, in_our_axes
from hydroflex.formats.databases.wamit_header import ListedBody, dry_matrices, listed_bodies
from hydroflex.formats.records import DatabaseFile, FileBody

_PERIOD = r"WAVE PERIOD(?: \(SEC\))? *="
# The start of any other table, or of the next period.
_NEXT = r"^[ \t]*(?:\*{20}|(?!WAVE HEADING|I[ \t])(?:2ND-|[A-Z]{3}))"
_FORCES = ("DIFFRACTION EXCITING FORCES", "HASKIND EXCITING FORCES")

Entries = dict[tuple[float, int] | tuple[int, int], complex]


def read_out(path: Path) -> DatabaseFile:
    """In the file's own water. Where it names no density, that is 1 and `density` is None."""
    file = Listing.read(path)
    if not file.find(r"WAMIT +VERSION"):
        raise InputError(f"{path}: this is not the .out of a WAMIT run. Name that, or the run's .1 file.")
    header = file.before(_PERIOD)
    gravity = header.positive(header.values("GRAVITY:", 1, "gravity", "LENGTH")[0], "gravity")
    length = header.positive(header.values("LENGTH SCALE:", 1, "the length scale")[0], "the length scale")
    depth, density = np.inf, None
    if not header.find("WATER DEPTH: *INFINITE"):
        depth = header.positive(header.values("WATER DEPTH:", 1, "the depth", "WATER")[0], "the depth")
    if header.find("WATER DENSITY:"):
        density = header.positive(header.values("WATER DENSITY:", 1, "the density")[0], "the density")
    listed = listed_bodies(header)
    omega, radiation, infinite, forces = _results(file, header)

    placements, stem = tuple(body.placement for body in listed), stem_of(path)
    control = RunControl(path, depth, (0.0, 0.0, placements[0].origin[2]), placements)
    pairs, waves = np.array(list(radiation[0])).T, list(forces[0])
    bodies = divide(stem, path, control, max(6, int(pairs.max()) + 1, *(mode + 1 for _, mode in waves)), len(listed))
    modes, headings = sum(body.modes for body in bodies), sorted({heading for heading, _ in waves})
    check_size(path, len(omega), modes, len(headings))
    both, force = np.zeros((len(omega), modes, modes), complex), np.zeros((len(headings), len(omega), modes), complex)
    both[:, *pairs] = [list(each.values()) for each in radiation]
    directions = np.searchsorted(headings, [heading for heading, _ in waves])
    force[directions, :, [mode for _, mode in waves]] = np.transpose([list(each.values()) for each in forces])
    limit = np.zeros((modes, modes))
    limit[*pairs] = np.real(list(infinite.values())) if infinite else 0

    arms, rho = arms_of(bodies, length), density or 1.0
    mass = rho * length**3 * np.outer(arms, arms)
    data = DatabaseFile(
        path=path,
        omega=omega,
        added_mass=mass * both.real,
        damping=mass * both.imag * omega[:, None, None],
        infinite_added_mass=mass * limit if infinite else None,
        headings=np.array(headings, float),
        excitation=rho * gravity * length**2 * arms * force,
        stiffness=mass * gravity / length * _stiffness(path, listed, bodies),
        reference=None,
        modes_present=np.isin(np.arange(modes), pairs[0]),
        depth=depth,
        density=density,
        gravity=gravity,
        length_scale=length,
        # A weight at the reference point adds nothing. Runs for OpenFAST put it there to leave it out.
        includes_weight=any(np.abs(body.centre).max() > 1e-4 * length for body in listed),
        bodies=tuple(_with_mass(body, own, rho) for body, own in zip(bodies, listed, strict=True)),
    )
    first = listed[0]
    centre = first.buoyancy + np.array([0, 0, first.placement.origin[2]])
    return with_displacement(finished(in_our_axes(data, control, gravity)), first.volume, centre)


def stem_of(path: Path) -> Path:
    """Of `x.out` and of `x.out.wamit`."""
    return (path.with_suffix("") if path.name.lower().endswith(".out.wamit") else path).with_suffix("")


def _with_mass(body: FileBody, listed: ListedBody, density: float) -> FileBody:
    x, y, z = listed.centre.tolist()
    return replace(body, mass=dry_matrices(listed, body.modes, density), centre_of_gravity=(x, y, z))


def _stiffness(path: Path, listed: list[ListedBody], bodies: tuple[FileBody, ...]) -> Array:
    blocks = (np.pad(own.stiffness, (0, body.modes - 6)) for own, body in zip(listed, bodies, strict=True))
    matrix = block_diag(*blocks)
    if len(matrix) == 6 * len(bodies):
        return matrix
    if (whole := read_stiffness(stem_of(path), len(matrix), undivided=False)) is not None:
        return whole
    warn(
        f"{path}: a .out holds no hydrostatic stiffness of generalized modes, so they get none. "
        f"Put the run's {stem_of(path).name}.hst beside it, or add that stiffness to structure.modal_stiffness."
    )
    return matrix


def _results(file: Listing, header: Listing) -> tuple[Array, list[Entries], Entries, list[Entries]]:
    """The frequencies; added mass + i damping at each; the added mass at infinite frequency; and the forces at each."""
    title = next((title for title in _FORCES if file.find(title)), None)
    periods: list[float] = []
    radiation: list[Entries] = []
    forces: list[Entries] = []
    limit: tuple[Listing, Entries] | None = None
    count = 0
    for part in file.parts(_PERIOD):
        count, heading = count + 1, part.before("$")
        if heading.find("PERIOD *= *ZERO"):
            limit = part, _radiation(part, 3)
        elif not heading.find("PERIOD *= *INFINITE"):
            periods.append(part.positive(heading.values("=", 1, "the period", "WAVENUMBER")[0], "the period"))
            radiation.append(_radiation(part, 4))
            forces.append(_forces(part, title or _FORCES[0]))
            _check_same(part, radiation[-1], radiation[0])
            _check_same(part, forces[-1], forces[0])
    solved = sum(1 for _ in header.parts(r"^ *-?\d+\.\d+ +\d\d:\d\d:\d\d"))
    if count < solved or not periods:
        raise file.fault(f"the file ends with the results of {count} of the run's {solved} periods", file.stop)
    if limit:
        _check_same(*limit, radiation[0])
    return 2 * np.pi / np.array(periods), radiation, limit[1] if limit else {}, forces


def _check_same(part: Listing, entries: Entries, first: Entries) -> None:
    if not entries or list(entries) != list(first):
        raise part.fault(f"this period's table has {len(entries)} rows, which are not the first period's {len(first)}")


def _mode(table: Listing, at: int, number: float) -> int:
    if not (number.is_integer() and 1 <= number <= MODES):
        raise table.fault(f"a mode's number is not a whole number from 1 to {MODES}", at)
    return int(number) - 1


def _radiation(part: Listing, width: int) -> Entries:
    entries: Entries = {}
    table = part.after(r"A\(I,J\).*", "the added mass, which IOPTN(1) asks for,").before(_NEXT)
    for at, line in table.lines():
        force, motion, *values = table.numbers(at, line, width, "two modes and their coefficients")
        entries[_mode(table, at, force), _mode(table, at, motion)] = complex(*values)
    return entries


def _forces(part: Listing, title: str) -> Entries:
    entries: Entries = {}
    table = part.after(f"{title}.*", "the exciting forces, which IOPTN(3) asks for,").before(_NEXT)
    for wave in table.parts("WAVE HEADING"):
        heading = float(wave.values(":", 1, "the heading")[0])
        for at, line in wave.after(r"PHA\[.*", "the head of the table").lines():
            mode, modulus, phase = table.numbers(at, line, 3, "a mode, its modulus and its phase")
            entries[heading, _mode(table, at, mode)] = modulus * np.exp(1j * np.radians(phase))
    return entries
