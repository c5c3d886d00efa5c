"""The hull that a case asks for."""

import numpy as np

from hydroflex.body.curves import weight_curve
from hydroflex.errors import CaseError
from hydroflex.formats.records import MeshFile
from hydroflex.hull.box import box_hull, box_panel_count, default_panel_size
from hydroflex.hull.mesh import Hull, unfolded
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Box

DEFAULT_PANELS = {"standard": 1100, "coarse": 350}
MOST_PANELS = 20_000


def _box(case: CoreCase, box: Box, bodies: int) -> Hull:
    sides = box.length, box.breadth, box.draft
    size = case.hull.panel_size or default_panel_size(
        *sides, round(DEFAULT_PANELS[case.hydro.preset] * min(1, max(3 / bodies, 0.25)))
    )
    if (count := box_panel_count(*sides, size)) > MOST_PANELS:
        raise CaseError(
            "hull.panel_size",
            f"{size:g} m gives {count:,} panels, and the limit is {MOST_PANELS:,}. "
            f"Give {1.2 * default_panel_size(*sides, MOST_PANELS):.2g} m or more.",
        )
    hull = box_hull(*sides, size, case.hydro.lid, box.freeboard or 0.0)
    if case.hydro.symmetry:
        return hull
    return Hull(hull.panels, unfolded(hull.lid, hull.mirrors), (), unfolded(hull.topsides, hull.mirrors))


def _mass(case: CoreCase) -> float:
    mass = case.mass
    if mass.total:
        return mass.total
    if not mass.distribution or case.member:
        raise CaseError("mass.total", 'missing, and hull.draft = "from_mass" needs it. Give it in kg.')
    return weight_curve(case.path(mass.distribution))[1] + sum(point.mass for point in mass.point)


def hull_from(file: MeshFile, case: CoreCase, height: float) -> Hull:
    from hydroflex.hull.axes import turned, warn_if_on_its_side
    from hydroflex.hull.floating import draft_for
    from hydroflex.hull.prepare import prepared_hull

    keys = case.hull
    if keys.axes:
        file = turned(file, keys.axes)
    else:
        warn_if_on_its_side(file)
    x, y, z = np.add(keys.offset, [0, 0, height]).tolist()
    if (draft := keys.draft) == "from_mass":
        draft = draft_for(file, keys.scale, (x, y), _mass(case) / case.water.density)
    hull = prepared_hull(
        file,
        scale=keys.scale,
        offset=(x, y, -float(draft) - keys.scale * file.panels[..., 2].min() if draft else z),
        panel_size=keys.panel_size,
        lid=case.hydro.lid and not case.hydro.source,
        symmetry=case.hydro.symmetry,
        remesh=file.surface_only if keys.remesh is None else keys.remesh,
    )
    if case.water.depth <= (draft := -hull.bounds[0, 2]):
        raise CaseError(
            "water.depth",
            f"the seabed, {case.water.depth:g} m down, is at or above the keel. Give a depth greater than the "
            f"draft of {draft:g} m, or check hull.scale.",
        )
    return hull


def hull_of(case: CoreCase, height: float = 0.0, bodies: int = 1) -> Hull | None:
    """An imported database needs none. `height` is that of the body's origin."""
    if box := case.hull.box:
        return _box(case, box, bodies)
    if not (name := case.hull.mesh):
        return None
    from hydroflex.formats.meshes import read_mesh

    return hull_from(read_mesh(case.path(name), case.path(case.hull.lid) if case.hull.lid else None), case, height)
