"""The hull's skin as triangles, and the grid of the waves' pressure."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.body import Body
from hydroflex.compiler.primitives import in_lanes
from hydroflex.errors import CaseError, warn
from hydroflex.loads.rigid_body.build import on_all_rows, rigid_body, sections_of
from hydroflex.loads.site import Site
from hydroflex.loads.wetted.compiled import Wetted
from hydroflex.loads.wetted.wave_field import WaveField

MOST_FIELD_VALUES = 2e8  # rows times three times vertices
_MOST_NODES = 400  # along each side of the grid of the waves' pressure


def _field(body: Body) -> WaveField:
    """With room for the hull to heel, bend and surge."""
    vertices = body.skin.vertices
    width = 2.6 * np.linalg.norm(vertices, axis=1).max()
    spacing = max(body.hull.panel_size, width / (_MOST_NODES - 16))
    deepest = min(body.depth, np.hypot(*vertices[:, :2].T).max() / 2 - 1.2 * vertices[:, 2].min())
    return WaveField(spacing=spacing, deepest=deepest, nodes=2 * int(np.ceil(width / spacing / 2)) + 16)


def _whole_loads(shapes: Array, triangles: Array, areas: Array) -> Array:
    """(row, vertex), from `shapes` (row, 3, vertex). It is `whole_shares` as a matrix."""
    loads = np.zeros((len(shapes), triangles.max(initial=-1) + 1))
    for row, shape in zip(loads, shapes, strict=True):
        work = -np.einsum("atc,ta->tc", shape[:, triangles], areas)
        np.add.at(row, triangles, (work + work.sum(axis=1, keepdims=True)) / 12)
    return loads


def build(site: Site) -> Wetted:
    body, equation = site.body, site.equation
    skin, parts = body.skin, [body.whole, *sections_of(site)]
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
    for part in parts:
        motion = part.fields.motion(skin.vertices)[..., :3] * skin.share_forward(part.place, part.axis)[:, None]
        fields.append(motion.swapaxes(1, 2).reshape(len(motion), -1))
        lumps = body.hydrostatics.weights(part)
        loads.append(lumps.masses @ lumps.motion(part.fields)[..., :3])
    order, modes = np.argsort(skin.vertices[:, 2], kind="stable"), len(equation.modes)
    shapes = on_all_rows(equation, fields).reshape(-1, 3, len(order))[..., order]
    triangles = np.argsort(order)[skin.triangles]
    bent = np.argwhere(shapes[:modes].any(axis=2) & (np.arange(modes) >= 6)[:, None])
    return Wetted(
        body=rigid_body(site, checks_waves=True),
        field=_field(body),
        density=body.case.water.density,
        vertices=skin.vertices[order].T,
        deck=np.flatnonzero(skin.deck[order]),
        triangles=triangles,
        areas=skin.vector_areas,
        wet_at_rest=skin.wetted,
        bending=shapes[bent[:, 0], bent[:, 1]],
        bent=bent,
        shapes=in_lanes(shapes.T.reshape(-1, len(shapes))).reshape(len(order), 3, -1),
        whole_loads=_whole_loads(shapes, triangles[skin.wetted], skin.vector_areas[skin.wetted]),
        weights=on_all_rows(equation, loads).T,
    )
