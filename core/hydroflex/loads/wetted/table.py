"""`nonlinear.pressure`."""

from hydroflex.loads.kind import Kind
from hydroflex.loads.rigid_body.table import LargeWaves, check_topsides, check_whole_hull
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Flag


class Nonlinear(LargeWaves):
    pressure: Flag = False
    """Apply the hydrostatic and incident wave pressures to the part of the hull that is wetted at each instant. It
    needs a mesh up to the deck, or a box with `freeboard`."""


class Keys(CoreCase):
    nonlinear: Nonlinear = Nonlinear()


WETTED = Kind(
    "pressure",
    "the change of the wetted surface",
    Keys,
    wanted=lambda case: case.nonlinear.pressure,
    check=lambda case: check_whole_hull(case, "nonlinear.pressure", case.nonlinear.pressure),
    check_body=lambda assembly: check_topsides(assembly, "nonlinear.pressure"),
)
