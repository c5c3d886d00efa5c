"""`[[drag]]`, `linear.quadratic_damping`, and the drag of structural members."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from hydroflex.errors import CaseError
from hydroflex.loads.kind import Kind
from hydroflex.schema.assembly_checks import check_body_key
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Length, Name, Position, Table
from hydroflex.schema.values import items, number, whole


class Member(Table):
    """A drag member: a cylinder that is fixed to the body and follows its elastic modes. It is divided into strips.
    Each strip below the still water surface feels Morison's drag from the flow across it, which is that of the waves
    and the current minus its own motion. Unlike a `[[member]]`, it has no inertia or buoyancy."""

    ends: Annotated[tuple[Position, Position], items(2, 2, "two points, as [[x, y, z], [x, y, z]]")]
    """The two ends, as `[[x, y, z], [x, y, z]]`."""
    diameter: Length
    """Diameter of the cylinder."""
    body: Name | None = None
    """The body that it is fixed to, if there are several."""
    coefficient: Annotated[float, number(0, 100)] = 1.0
    """Drag coefficient Cd for flow across the cylinder."""
    end_coefficient: Annotated[float, number(0, 100)] = 0.0
    """Drag coefficient for flow along the cylinder, based on the disc at its lower end. Use it for a heave plate."""
    strips: Annotated[int, whole(1, 1000)] | None = None
    """Number of strips. The default is one for each 4 m of length, but at least 4 and at most 40. All drag members
    together may have 5000."""


class Keys(CoreCase):
    drag: Annotated[tuple[Member, ...], items(0, 1000, "each member under its own [[drag]]")] = ()


def _quadratic(body: Any) -> list[float]:
    """The diagonal first."""
    rows: Sequence[Any] = body.linear.quadratic_damping
    diagonal = [row[i] if isinstance(row, tuple) else row for i, row in enumerate(rows)]
    return diagonal + [value for row in rows if isinstance(row, tuple) for value in row]


def _in_water(case: Keys) -> bool:
    """Whether a structural member may feel drag."""
    for member in case.member:
        (low, high), level = sorted(member.ends, key=lambda end: end[2]), 0.0
        radius = max(member.diameter or [0]) / 2 * math.dist(low[:2], high[:2]) / math.dist(low, high)
        level -= case.body[case.body_of(member)].position[2] if case.body else 0
        if member.wetted and member.drag_coefficient and low[2] - radius < level:
            return True
    return False


def _wanted(case: Keys) -> bool:
    return bool(case.drag) or _in_water(case) or any(any(_quadratic(body)) for body in case.bodies)


def _removal(case: Keys) -> dict[str, Any]:
    calm = {"quadratic_damping": (0.0,) * 6}
    bodies = [body.model_copy(update={"linear": body.linear.model_copy(update=calm)}) for body in case.body]
    members = [member.model_copy(update={"drag_coefficient": 0.0}) for member in case.member]
    return ({"body": bodies} if bodies else {"linear": {"quadratic_damping": None}}) | {"member": members}


def _check(case: Keys) -> None:
    check_body_key(case, "drag", case.drag)
    for i, member in enumerate(case.drag):
        if math.dist(*member.ends) < 1e-6:
            raise CaseError(f"drag[{i}].ends", "the two ends are one point. Give the member a length.")
        level = case.body[case.body_of(member)].position[2] if case.body else 0
        if min(end[2] for end in member.ends) + level < -case.water.depth:
            raise CaseError(f"drag[{i}].ends", "an end lies under the seabed. Raise it, or check water.depth.")
    for index in range(len(case.bodies)):
        with case.of_body(index) as own:
            if min(_quadratic(own)[:6]) < 0:
                raise CaseError("linear.quadratic_damping", "a diagonal value is negative, and would feed energy in.")
    if case.current.speed and not (case.drag or _in_water(case) or (case.mooring and case.mooring.embedded)):
        raise CaseError("current.speed", "only drag members feel a current, and there are none. Add [[drag]].")


DRAG = Kind("drag", "drag members and quadratic damping", Keys, _wanted, _check, removal=_removal, linearizes=True)
