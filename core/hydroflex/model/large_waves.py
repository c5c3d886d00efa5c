"""The runtime's arrays for the true wetted surface and for large rotations. `runtime.slots` explains each."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.hydro.far_field import HORIZONTAL
from hydroflex.hydro.parts import Part
from hydroflex.model.body import Body
from hydroflex.model.equation import Equation
from hydroflex.model.rows import point_positions, section_part
from hydroflex.runtime.interpolation import nearest_heading, weights
from hydroflex.runtime.slots import RING_PADDING, RING_STEP
from hydroflex.structure.mass import Cloud

MOST_FIELD_VALUES = 2e8  # rows times three times vertices
_MOST_NODES = 400  # along each side of the grid of the waves' pressure


def _sections(body: Body, equation: Equation) -> list[Part]:
    """Those that sum their loads. An imported database's have them through the modes."""
    return [section_part(body, each.x, each.end_walls)[0] for each in body.case.section if equation.rows.complete]


def _on_all_rows(equation: Equation, parts: list[Array]) -> Array:
    rows = np.concatenate(parts)
    return np.pad(rows, ((0, len(equation.rows.inertia) - len(rows)), (0, 0)))


def _wave_table(equation: Equation) -> dict[str, Array]:
    """The wave loads; the linear surge, sway and yaw; and the six rigid loads with the radiation of the linear motions.

    A body that turns has the velocities of that surge, sway and yaw too, and has them all round.
    """
    hydro, case, s = equation.rows.hydro, equation.case, 1j * equation.rows.hydro.omega[:, None, None]
    forces, memory = hydro.excitation.transpose(1, 2, 0), equation.memory_at(hydro.omega)
    velocities = np.zeros((len(forces), len(equation.modes), forces.shape[2]), dtype=complex)
    velocities[:, equation.free] = np.linalg.solve(equation.impedance(hydro.omega, memory), forces[:, equation.free])
    radiated = (s * hydro.infinite_added_mass[:6] + memory[:, :6]) @ velocities
    level = velocities[:, HORIZONTAL]
    table = np.hstack([forces, level / s, forces[:, :6] - radiated, *([level] if case.nonlinear.rotations else [])])
    table = np.ascontiguousarray(table.transpose(2, 0, 1), hydro.excitation.dtype)
    if not case.nonlinear.rotations:
        return {"excitation": table}
    ring = RING_STEP * np.arange(-RING_PADDING, round(360 / RING_STEP) + RING_PADDING + 1)
    blend = weights(hydro.headings, np.array([nearest_heading(hydro.headings, each)[0] for each in ring]))
    return {"excitation": np.tensordot(blend, table, 1).astype(table.dtype), "headings": ring}


def _pressure_arrays(body: Body, equation: Equation) -> dict[str, Array]:
    skin, parts = body.skin, [body.whole, *_sections(body, equation)]
    if (count := len(equation.rows.inertia) * skin.vertices.size) > MOST_FIELD_VALUES:
        raise CaseError(
            "nonlinear.pressure",
            f"{len(skin.vertices):,} vertices with these modes and sections make {count:.2g} values, and the limit is "
            f"{MOST_FIELD_VALUES:.2g}. Use larger panels or fewer sections.",
        )
    if (
        abs(skin.vector_areas[:, 2].sum())
        > 0.05 * np.abs(skin.vector_areas[skin.wetted, 2].sum()) + 1e-6 * body.size**2
    ):
        warn("The mesh has no deck. If the water rises over its top, buoyancy goes on growing. Close the mesh.")
    fields, loads = [], []
    for part, x in zip(parts, [-np.inf, *(body.cut_position(each.x) for each in body.case.section)], strict=False):
        motion = part.fields.motion(skin.vertices)[..., :3] * skin.share_forward(x)[:, None]
        fields.append(motion.swapaxes(1, 2).reshape(len(motion), -1))
        lumps = body.hydrostatics.weights(part)
        loads.append(lumps.masses @ lumps.motion(part.fields)[..., :3])
    return {
        "vertices": np.vstack([skin.vertices.T, skin.deck]),
        "triangles": np.column_stack([skin.triangles, skin.vector_areas, skin.wetted]),
        "fields": _on_all_rows(equation, fields),
        "weights": _on_all_rows(equation, loads).T,
    }


def _grid(body: Body, depth: float) -> list[float]:
    """Spacing, deepest level and nodes, with room for the hull to heel, bend and surge."""
    vertices = body.skin.vertices
    width = 2.6 * np.linalg.norm(vertices, axis=1).max()
    spacing = max(body.hull.panel_size, width / (_MOST_NODES - 16))
    deepest = min(depth, np.hypot(*vertices[:, :2].T).max() / 2 - 1.2 * vertices[:, 2].min())
    return [spacing, deepest, 2 * np.ceil(width / spacing / 2) + 16]


def _carried_water(equation: Equation) -> Array:
    """(row, 5): the forces of Kirchhoff's equations, at the centre of the added mass.

    Their Munk moment is left out. Without the lift that opposes it, it would turn every towed hull broadside.
    """
    mass = equation.rows.hydro.added_mass[0][np.ix_(HORIZONTAL, HORIZONTAL)]
    turn = np.array([[0, 1], [-1, 0]])
    at_centre = np.vstack([np.eye(2), np.linalg.pinv(mass[:2, :2]) @ mass[:2, 2]])
    own = at_centre @ turn @ mass[:2]
    return equation.as_inertia[:, HORIZONTAL] @ np.hstack([own, mass[:, :2] @ turn - own[:, :2]])


def _rotation_arrays(body: Body, equation: Equation) -> dict[str, Array]:
    rows, gyroscopic = equation.rows, []
    if body.case.weathervanes and ("surge" in equation.locked) != ("sway" in equation.locked):
        warn(
            "A lock of surge or sway alone holds only while the yaw is small. Lock yaw too, or use a linear.stiffness."
        )
    for lumps, fields in [
        (body.dry.lumps, body.dry.shapes),
        *((each.lumps, each.fields) for each in _sections(body, equation)),
    ]:
        cloud = Cloud(lumps)
        weighed = cloud.motion(fields) * cloud.masses[:, None]
        moments = weighed.swapaxes(1, 2) @ cloud.points
        outward = np.einsum("rii,jk->rjk", moments, np.eye(3)) - moments
        gyroscopic.append(np.hstack([-weighed.sum(axis=1), outward.reshape(-1, 9)]))
    return {
        "free": np.isin(range(6), equation.free).astype(float),
        "mooring": (equation.structural_stiffness + equation.linear_stiffness)[:, :6].T,
        "gyroscopic": _on_all_rows(equation, gyroscopic).T,
        "carried": _carried_water(equation).T,
        "points": point_positions(body),
        "point_loads": rows.point_loads.reshape(len(rows.inertia), -1).T,
    }


def large_wave_arrays(body: Body, equation: Equation, depth: float) -> dict[str, Array]:
    keys, water, rows = body.case.nonlinear, body.case.water, equation.rows
    if not keys.wanted:
        return {}
    floats = keys.pressure or rows.restoring[:6, :6].any()
    constants = [depth, water.gravity, water.density, floats, *(_grid(body, depth) if keys.pressure else [0, 0, 0])]
    return (
        {"constants": np.array(constants, dtype=float), "as_inertia": equation.as_inertia[:, :6].T}
        | {"restoring": rows.restoring.T}
        | _wave_table(equation)
        | (_pressure_arrays(body, equation) if keys.pressure else {})
        | (_rotation_arrays(body, equation) if keys.rotations else {})
    )
