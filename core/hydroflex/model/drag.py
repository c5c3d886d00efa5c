"""Quadratic loads: Morison's drag on members, and quadratic damping of the rigid modes."""

import math
from collections.abc import Mapping

import numpy as np
import scipy.linalg

from hydroflex.arrays import Array
from hydroflex.case.tables import Drag
from hydroflex.errors import CaseError, warn
from hydroflex.model.body import Body
from hydroflex.model.equation import Equation
from hydroflex.structure.shapes import RigidShapes

MOST_STRIPS = 5000


def _strips(body: Body, index: int, member: Drag) -> list[tuple[Array, Array, float]]:
    """The place, the two directions across, and Cd times area, of each strip of the wetted length."""
    low, high = np.array(sorted(member.ends, key=lambda end: end[2]))
    if low[2] >= 0:
        warn(f"drag[{index}] is above the water, and feels no drag.")
        return []
    axis = (high - low) / np.linalg.norm(high - low)
    high = high - axis * max(high[2], 0) / (axis[2] or 1)
    length = float(np.linalg.norm(high - low))
    count, across = member.strips or min(max(math.ceil(length / 4), 4), 40), scipy.linalg.null_space(axis[None]).T
    area = member.coefficient * member.diameter * length / count
    strips = [(low + (i + 0.5) / count * (high - low), across, area) for i in range(count)]
    if member.end_coefficient:
        strips.append((low, np.array([axis, 0 * axis]), member.end_coefficient * np.pi * member.diameter**2 / 4))
    return strips


def drag_arrays(body: Body, equation: Equation) -> dict[str, Array]:
    """Each strip has two directions. A unit relative speed along one gives `drag_loads` on each row."""
    case, modes, rows = body.case, len(body.modes), equation.rows
    strips = [strip for i, member in enumerate(case.drag) for strip in _strips(body, i, member)]
    if len(strips) > MOST_STRIPS:
        raise CaseError("drag", f"the members have {len(strips)} strips, and the limit is {MOST_STRIPS}. Use fewer.")
    points = np.repeat(np.reshape([strip[0] for strip in strips], (-1, 3)), 2, axis=0)
    directions = np.reshape([strip[1] for strip in strips], (-1, 3))
    fields = [body.dry.shapes.attachment(points)]
    for section in case.section:
        forward = rows.complete & (points[:, :1] > body.cut_position(section.x))
        fields.append(RigidShapes((section.x, 0.0, body.dry.neutral_axis)).motion(points) * forward)
    along = np.einsum("rpi,pi->pr", np.concatenate(fields)[..., :3], directions)
    loads = along * np.repeat([case.water.density / 2 * strip[2] for strip in strips], 2)[:, None]

    # Quadratic damping is a strip in still water, whose load is spread as the inertia is.
    matrix = equation.on_rigid_modes(case.linear.quadratic_damping)
    used = np.flatnonzero(matrix.any(axis=0))
    own_motion, own_loads = np.zeros((2 * len(used), modes)), np.zeros((2 * len(used), len(rows.inertia)))
    own_motion[::2] = np.eye(modes)[used]
    own_loads[::2] = (equation.as_inertia @ matrix[:, used]).T
    return {
        "drag_places": np.pad(np.hstack([points, directions]), ((0, len(own_motion)), (0, 0))),
        "drag_motion": np.vstack([along[:, :modes], own_motion]),
        "drag_loads": np.vstack([loads, own_loads]),
    }


def drag_of(arrays: Mapping[str, Array], flow: Array) -> Array:
    """(direction, row), for the relative `flow` along each direction."""
    return (flow * np.repeat(np.hypot(flow[::2], flow[1::2]), 2))[:, None] * arrays["drag_loads"]


def steady_drag(arrays: Mapping[str, Array], speed: float, heading: float) -> Array:
    """The modal force of a current on the body at rest."""
    flow = arrays["drag_places"][:, 3:5] @ [speed * np.cos(np.radians(heading)), speed * np.sin(np.radians(heading))]
    return drag_of(arrays, flow).sum(axis=0)[: arrays["drag_motion"].shape[1]]
