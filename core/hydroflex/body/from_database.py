"""What a case leaves to a database that describes its whole run, and warnings where the two disagree."""

import math
from typing import TypeVar

import numpy as np

from hydroflex.errors import warn
from hydroflex.formats.records import DatabaseFile
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Table
from hydroflex.structure.mass import Lumps

Keys = TypeVar("Keys", bound=Table)


def _defaulted(table: Keys, **values: float | None) -> Keys:
    """The keys do not count as given, so a copy of the case with another database takes that one's."""
    given = {key for key in table.model_fields_set if getattr(table, key) is not None}
    defaults = {key: value for key, value in values.items() if key not in given and value is not None}
    return type(table).model_construct(given, **(dict(table) | defaults))


def completed(case: CoreCase, file: DatabaseFile) -> CoreCase:
    water = _defaulted(case.water, depth=file.depth, density=file.density, gravity=file.gravity)
    hydro = _defaulted(case.hydro, length_scale=file.length_scale, stiffness_includes_weight=file.includes_weight)
    return case.model_copy(update={"water": water, "hydro": hydro})


def compare_keys(case: CoreCase, file: DatabaseFile) -> None:
    scaled = "The results are scaled to the case's."
    for table, key, remedy in (
        ("water", "density", scaled),
        ("water", "gravity", scaled),
        ("hydro", "length_scale", "The file is read with its own. Remove the key."),
    ):
        keys, stated = getattr(case, table), getattr(file, key)
        if (
            stated
            and key in keys.model_fields_set
            and not math.isclose(given := getattr(keys, key), stated, rel_tol=1e-3)
        ):
            warn(
                f"{file.path} is for a {key.replace('_', ' ')} of {stated:g}, and {table}.{key} is {given:g}. {remedy}"
            )
    reference = case.hydro.reference
    if reference and file.reference and math.dist(reference, file.reference) > 2e-3:
        warn(
            f"{file.path} is about the point {_shown(file.reference)}, and hydro.reference is {_shown(reference)}. "
            "The case's is used. Remove the key unless the body is meant to move."
        )
    if file.includes_weight and case.hydro.stiffness_includes_weight is False:
        warn(f"{file.path} has the weight in its stiffness. Remove hydro.stiffness_includes_weight = false.")


def compare_mass(case: CoreCase, file: DatabaseFile, weights: Lumps) -> None:
    """`case` and `file` are those of one body, and `weights` are from its origin."""
    if file.centre_of_gravity is None or file.reference is None:
        return
    total, included = weights.masses.sum(), case.hydro.stiffness_includes_weight
    if file.mass and not math.isclose(total, stated := file.mass.mass[2, 2], rel_tol=0.01):
        warn(f"{file.path} is for a mass of {stated:.5g} kg, and the case has {total:.5g} kg. The case's is used.")
    centre, size = np.add(file.reference, file.centre_of_gravity), (total / case.water.density) ** (1 / 3)
    if (file.mass or included) and math.dist(centre, weights.centre) > 0.005 * size:
        effect = (
            ", but the stiffness keeps the file's weight. Run the solver with the case's centre" if included else ""
        )
        warn(
            f"{file.path} has the centre of gravity at {_shown(tuple(centre))}, and the case at "
            f"{_shown(tuple(weights.centre))}. The case's is used{effect}."
        )


def _shown(point: tuple[float, ...]) -> str:
    return "(" + ", ".join(f"{round(value, 3) + 0:g}" for value in point) + ")"
