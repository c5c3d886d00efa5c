"""The files of other programs that a case names."""

from dataclasses import replace

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.from_database import compare_keys, completed
from hydroflex.errors import CaseError, warn
from hydroflex.formats.records import BodyMatrices, DatabaseFile, FileBody
from hydroflex.hull.mesh import Hull
from hydroflex.schema.core_case import CoreCase
from hydroflex.structure.shapes import RigidShapes


def database_of(case: CoreCase) -> tuple[CoreCase, DatabaseFile | None]:
    """The case, with what it leaves to its database, and that database."""
    keys, water = case.hydro, case.water
    if not keys.source:
        return case, None
    from hydroflex.formats.databases import describes_run, read_database

    path = case.path(getattr(keys, keys.source))
    whole = describes_run(keys.source, path)
    density, gravity = (
        getattr(water, key) if key in water.model_fields_set or not whole else None for key in ("density", "gravity")
    )
    file = read_database(keys.source, path, density, gravity, keys.length_scale, keys.first_column, len(case.bodies))
    if file.depth and "depth" in water.model_fields_set and not np.isclose(1 / file.depth, 1 / water.depth, 0.01, 1e-3):
        warn(f"{file.path} is for a depth of {file.depth:g} m, and water.depth is {water.depth:g} m.")
    if whole:
        compare_keys(case, file)
        case = completed(case, file)
    if file.stiffness is not None and case.hydro.stiffness_includes_weight is None:
        raise CaseError(
            "hydro.stiffness_includes_weight",
            "missing, and the files do not say. Give true if their stiffness holds the terms of the body's weight, "
            "and false if it holds buoyancy alone, as files made for OpenFAST do.",
        )
    lone = FileBody("", len(file.modes_present), keys.reference or file.reference, file.mass, file.centre_of_gravity)
    bodies = file.bodies or (lone,)
    if len(bodies) != len(case.bodies):
        cause = f"{file.path.name} holds {len(bodies)} {'body' if len(bodies) == 1 else 'bodies'}"
        raise CaseError(f"hydro.{keys.source}", f"{cause}. Give one [[body]] for each, in the file's order.")
    if keys.capytaine and not all(body.reference for body in bodies):
        remedy = "Check the bodies' positions." if file.bodies else "Give hydro.reference."
        warn(f"{file.path} does not say about which point it rotates, so the origin is taken. {remedy}")
    return case, replace(file, bodies=bodies)


def own_part(file: DatabaseFile, index: int, origin: Array) -> DatabaseFile:
    """What the file holds of one body alone. Its reference point is given from the body's `origin`."""
    body, first = file.bodies[index], sum(each.modes for each in file.bodies[:index])
    own, (x, y, z) = slice(first, first + body.modes), np.subtract(body.reference or origin, origin)
    names = ("added_mass", "damping", "infinite_added_mass", "stiffness")
    matrices = {name: values[..., own, own] for name in names if (values := getattr(file, name)) is not None}
    present, excitation = file.modes_present[own], file.excitation[..., own]
    file = replace(file, mass=body.mass, centre_of_gravity=body.centre_of_gravity)
    return replace(file, **matrices, excitation=excitation, modes_present=present, reference=(x, y, z), bodies=())


def to_reference(reference: tuple[float, float, float] | None, modes: int) -> Array:
    """The matrix that turns motions about the origin into motions about `reference`."""
    matrix = np.eye(modes)
    matrix[:6, :6] = RigidShapes().motion(np.array([reference or (0.0, 0.0, 0.0)]))[:, 0].T
    return matrix


def body_matrices(
    case: CoreCase, hull: Hull | None, database: DatabaseFile | None, elastic: int
) -> BodyMatrices | None:
    """Those of `mass.frc`, or of the database if the case leaves the mass to it, about the origin."""
    modes = len(database.modes_present) if database else 6 + elastic
    if case.mass.frc:
        from hydroflex.formats.databases import read_frc

        given = read_frc(case.path(case.mass.frc), modes, case.water.density, hull.volume if hull else None)
    elif not (database and case.mass_from_database):
        return None
    elif database.mass:
        given = database.mass
    else:
        raise CaseError(
            "mass",
            f"missing, and {database.path.name} holds no mass and inertia. "
            "Under [mass], give total, centre and gyration, or name WAMIT's force control file as frc.",
        )
    reference = (database.reference if database else case.hydro.reference) or (0.0, 0.0, 0.0)
    move, (x, y, z) = to_reference(reference, modes), np.add(given.centre, reference)
    mass, damping, stiffness = (move.T @ each @ move for each in (given.mass, given.damping, given.stiffness))
    return BodyMatrices(mass, damping, stiffness, (x, y, z))
