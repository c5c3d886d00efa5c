"""`[roll_damping]`."""

from typing import Annotated, Literal

from hydroflex.errors import CaseError
from hydroflex.loads.kind import Kind
from hydroflex.schema.checks import only_one_hull, refuse
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import FileName, Length, Table
from hydroflex.schema.values import choice, number


class BilgeKeel(Table):
    """A pair of bilge keels."""

    length: Length
    """Length of each bilge keel."""
    breadth: Length
    """Breadth of each bilge keel."""


class RollDamping(Table):
    """Viscous damping of roll, from Ikeda's method or from a measured roll decay."""

    method: Annotated[Literal["ikeda"], choice("ikeda")] | None = None
    """Ikeda's method estimates the damping from the hull's main dimensions, its centre of gravity and its speed. It is
    the default, unless you give `decay`."""
    bilge_keel: BilgeKeel | None = None
    """A pair of bilge keels for Ikeda's method, as `{ length = 45.0, breadth = 0.4 }`."""
    decay: FileName | None = None
    """A table of a free roll decay, with the columns `time` in s and `roll` in degrees. It replaces `method` and
    `bilge_keel`."""
    amplitude: Annotated[float, number(0.5, 30, "degrees")] = 10.0
    """The roll amplitude at which the damping is linearized for `rao` and `modes`."""


class Keys(CoreCase):
    roll_damping: RollDamping | None = None


def _check(case: Keys) -> None:
    if not (keys := case.roll_damping):
        return
    only_one_hull(case, "roll_damping", True)
    if "roll" in case.locked:
        raise CaseError("roll_damping", "roll is locked. Take it out of locked, or remove this table.")
    if keys.decay:
        refuse(keys, "roll_damping", ("method", "bilge_keel"), "a decay holds all the damping. Remove one of the two.")
    elif not (case.hull.mesh or case.hull.box):
        raise CaseError("roll_damping", "Ikeda's method needs the hull's shape. Add [hull], or give decay.")


ROLL_DAMPING = Kind(
    "roll_damping",
    "the change of roll damping with the amplitude",
    Keys,
    wanted=lambda case: case.roll_damping is not None,
    check=_check,
    files=lambda case: [case.roll_damping.decay] if case.roll_damping else [],
    damps=True,
)
