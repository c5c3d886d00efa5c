"""`[nonlinear]`, to which each load of large waves adds its key."""

from typing import Any

from hydroflex.errors import CaseError
from hydroflex.schema.checks import only_one_hull
from hydroflex.schema.tables import Table


class LargeWaves(Table):
    """Effects of large waves and large motions, which a linear model leaves out."""

    @property
    def wanted(self) -> bool:
        return any(value for _, value in self)


def in_large_waves(case: Any) -> bool:
    return case.nonlinear.wanted


def check_whole_hull(case: Any, key: str, wanted: bool) -> None:
    """For a load that acts on the hull above the water too."""
    if not wanted:
        return
    only_one_hull(case, key, True, members=False)
    if not (case.hull.mesh or (case.hull.box and case.hull.box.freeboard)):
        remedy = (
            "Add freeboard, in m, to hull.box." if case.hull.box else "Give [hull] a mesh that goes up to the deck."
        )
        raise CaseError(key, f"this needs the hull above the water. {remedy}")
    if case.structure.type == "matrices" and not case.structure.file:
        raise CaseError(key, "this needs the shapes of the elastic modes. Give structure.file.")


def check_topsides(assembly: Any, key: str) -> None:
    (body,) = assembly.bodies
    if not len(body.hull.topsides) and body.hull.bounds[1, 2] > -1e-3 * body.size:
        cause = f"this needs the hull above the water, and {body.case.hull.mesh} ends at the waterline."
        raise CaseError(key, f"{cause} Mesh it up to the deck.")
