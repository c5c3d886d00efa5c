"""`nonlinear.slamming`."""

from typing import Any

from hydroflex.loads.kind import Kind
from hydroflex.loads.rigid_body.table import LargeWaves, check_topsides, check_whole_hull
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Flag

KEY = "nonlinear.slamming"


class Nonlinear(LargeWaves):
    slamming: Flag = False
    """Add slamming on the bottom, the bow flare and the stern of a ship. It needs a mesh up to the deck, or a box with
    `freeboard`."""


class Keys(CoreCase):
    nonlinear: Nonlinear = Nonlinear()


def _check_body(assembly: Any) -> None:
    from hydroflex.loads.slamming.stations import check_monohull

    check_topsides(assembly, KEY)
    check_monohull(assembly.bodies[0].hull, KEY)


SLAMMING = Kind(
    "slamming",
    "slamming",
    Keys,
    wanted=lambda case: case.nonlinear.slamming,
    check=lambda case: check_whole_hull(case, KEY, case.nonlinear.slamming),
    check_body=_check_body,
)
