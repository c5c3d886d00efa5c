"""`nonlinear.rotations`."""

from hydroflex.linear.variables import POINT_MOTIONS
from hydroflex.loads.kind import Kind
from hydroflex.loads.rigid_body.table import LargeWaves
from hydroflex.schema.checks import only_at_rest, only_one_hull
from hydroflex.schema.core_case import RIGID_MODES, CoreCase
from hydroflex.schema.tables import Flag


class Nonlinear(LargeWaves):
    rotations: Flag = False
    """Allow large angles of rotation, with the gyroscopic terms. The waves follow the body's slow offset and yaw."""


class Keys(CoreCase):
    nonlinear: Nonlinear = Nonlinear()

    @property
    def weathervanes(self) -> bool:
        """Whether the body may come to meet the waves from any side."""
        stiffness = self.linear.stiffness[5]
        held = "yaw" in self.locked or (stiffness[5] if isinstance(stiffness, tuple) else stiffness) > 0
        return self.nonlinear.rotations and not held


def _check(case: Keys) -> None:
    only_at_rest(case, "nonlinear.rotations", case.nonlinear.rotations)
    only_one_hull(case, "nonlinear.rotations", case.nonlinear.rotations, members=False)


def _outputs(case: Keys) -> dict[str, bool]:
    """In the order of `kinematics.py`."""
    rates = {f"{mode}.{rate}": rate == "acceleration" for rate in ("velocity", "acceleration") for mode in RIGID_MODES}
    points = {
        f"{point.name}.{prefix}{axis}": order == 2
        for point in case.point
        for prefix, order, *_ in POINT_MOTIONS
        for axis in "xyz"
    }
    return rates | {"wave.elevation": False} | points


ROTATIONS = Kind(
    "rotations",
    "large rotations",
    Keys,
    wanted=lambda case: case.nonlinear.rotations,
    check=_check,
    outputs=_outputs,
)
