"""A starting case for a hydrodynamic database."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hydroflex.formats.databases import describes_run, read_database
from hydroflex.formats.databases.sources import DENSITY, PROGRAMS
from hydroflex.formats.records import DatabaseFile, FileBody
from hydroflex.importing.draft import Draft, Guess, rounded
from hydroflex.interpolation import degrees_apart


def _defects(file: DatabaseFile) -> Iterator[str]:
    dampings = np.einsum("wii->wi", file.damping)
    negative = (dampings < -0.02 * np.abs(dampings).max(axis=0) - 1e-6 * dampings.max()).any(axis=1)
    if negative.any():
        yield f"the damping is negative at {negative.sum()} frequencies, from {file.omega[negative][0]:.3g} rad/s"
    if not file.modes_present.all():
        yield f"it holds nothing of {np.count_nonzero(~file.modes_present)} of its modes"
    if file.stiffness is None:
        yield "it holds no hydrostatic stiffness, so add a [hull]"


def _findings(file: DatabaseFile, source: str, bodies: tuple[FileBody, ...]) -> Iterator[str]:
    elastic, omega, headings = sum(body.modes - 6 for body in bodies), file.omega, file.headings
    yield f"Kind: a database from {PROGRAMS[source]}"
    yield f"Size: {len(bodies)} {'body' if len(bodies) == 1 else 'bodies'}, with {elastic} generalized modes"
    yield f"Units: {f'SI, at a density of {file.density:g} kg/m3' if file.density else 'it does not give the density'}"
    if file.volume:
        yield f"Volume: {file.volume:.5g} m3"
    yield f"Frequencies: {len(omega)}, from {omega[0]:.3g} to {omega[-1]:.3g} rad/s"
    yield f"Headings: {len(headings)}, from {headings.min():g} to {headings.max():g} degrees"
    for note in list(_defects(file)) or ["no negative damping; verify checks more"]:
        yield f"Note: {note}"


def _add_mass(draft: Draft, table: str, file: DatabaseFile, body: FileBody, first: int) -> None:
    """Where the file gives no hint, the guesses are of the size of the added mass."""
    added = np.abs(np.diag(file.added_mass[0]))[first : first + body.modes]
    total = (file.density or DENSITY) * file.volume if file.volume else added[:3].max() or 1.0
    radius, origin = np.sqrt(added[3:6].max() / total) or 1.0, np.zeros(3) if table else body.reference or np.zeros(3)
    draft.table(
        f"[{table}mass]",
        total=rounded(total) if file.volume else Guess(rounded(total), "the mass in kg"),
        centre=Guess(rounded(np.add(origin, body.centre_of_gravity or 0.0)), "the centre of gravity in m"),
        gyration=Guess(rounded([radius] * 3), "the radii of gyration in roll, pitch and yaw, in m"),
    )
    if body.modes > 6:
        masses = added[6:] + 1e-3 * total
        draft.table(
            f"[{table}structure]",
            type="matrices",
            modal_mass=Guess(rounded(masses), "the dry mass of each generalized mode"),
            modal_stiffness=Guess(rounded(10 * masses), "the structural stiffness of each generalized mode"),
        )


def import_database(draft: Draft, source: str, path: Path) -> None:
    file, whole_run = read_database(source, path), describes_run(source, path)
    lone = FileBody("", len(file.modes_present), file.reference, file.mass, file.centre_of_gravity)
    bodies, numeric = file.bodies or (lone,), source == "wamit" and not whole_run
    draft.found += _findings(file, source, bodies)
    draft.table(
        "[water]",
        density=file.density or Guess(DENSITY, "the density in kg/m3"),
        depth=file.depth or Guess(np.inf, "the depth of the solver's run, in m"),
        gravity=file.gravity,
    )
    weight = Guess(True, "true if the file's stiffness has the terms of the weight; files made for OpenFAST do not")
    unplaced = not (file.bodies or file.reference)
    draft.table(
        "[hydro]",
        **{source: draft.name_of(path)},
        length_scale=Guess(1.0, "ULEN, from the GDF file") if numeric else None,
        reference=Guess([0.0] * 3, "the point about which the database rotates, in m") if unplaced else None,
        stiffness_includes_weight=weight if file.stiffness is not None and file.includes_weight is None else None,
    )
    if degrees_apart(file.headings, 180).min() > 1e-6:
        draft.table("[wave]", "The database has no head sea.", heading=float(file.headings[0]))
    names = [re.sub(r"\W", "_", body.name, flags=re.ASCII) for body in bodies]
    usable = len(set(names)) == len(names) and all(re.fullmatch(r"[A-Za-z]\w{0,30}", name) for name in names)
    for i, body in enumerate(bodies):
        if file.bodies:
            place = body.reference or Guess([0.0] * 3, "the point about which this body rotates in the database, in m")
            draft.table("[[body]]", name=names[i] if usable else f"body{i + 1}", position=place)
        if not (whole_run and body.mass):
            _add_mass(draft, "body." * bool(file.bodies), file, body, sum(each.modes for each in bodies[:i]))
