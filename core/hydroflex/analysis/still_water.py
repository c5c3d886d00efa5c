"""The hulls, the sections and the joints at rest."""

from typing import Any

import numpy as np
import xarray

from hydroflex.arrays import Array
from hydroflex.body.body import Body
from hydroflex.body.gauges import hull_gauge
from hydroflex.errors import CaseError
from hydroflex.linear.statics import Rest, rest_of
from hydroflex.linear.variables import LOADS, load_unit
from hydroflex.model.rest import CALM, outputs_of
from hydroflex.model.stages import Stages


def _named(prefix: str, axis: tuple[str, ...], loads: Array) -> dict[str, Any]:
    return {prefix + load: (axis, each, {"units": load_unit(load)}) for load, each in zip(LOADS, loads.T, strict=True)}


def _along_hull(rest: Rest, body: Body, x: Any) -> dict[str, Any]:
    if x is None:
        own = [each.x for each in body.case.section if each.x is not None and not body.name]
        x = np.unique(np.round([*body.stations(21), *own], 9))
    x, (prefix, axis) = np.array(x, dtype=float).ravel(), (f"{body.name}.", ("station",)) if body.name else ("", ("x",))
    points = np.column_stack(np.broadcast_arrays(x, 0.0, body.dry.neutral_axis))
    rise = rest.position[rest.panels.assembly.columns(body)] @ body.dry.shapes.motion(points)[..., 2]
    columns = {f"{prefix}x": (axis, x, {"units": "m"}), f"{prefix}deflection": (axis, rise, {"units": "m"})}
    return columns | _named(prefix, axis, np.array([rest.loads(hull_gauge(body, place)) for place in x]))


def _at_true_rest(stages: Stages, x: Any) -> xarray.Dataset:
    """Under the case's wind and current too."""
    body, case = stages.body, stages.case
    places = np.array(body.stations(21) if x is None else x, dtype=float).ravel()[
        : None if body.has_sections and body.known_hull else 0
    ]
    sections = [
        section.model_dump(exclude_unset=True) | {"static": bool(section.member or body.known_hull)}
        for section in case.section
    ]
    stations = [{"name": f"station{i}", "x": place, "static": True} for i, place in enumerate(places)]
    stages = Stages(case.replace(section=sections + stations))
    found, units = (
        outputs_of(stages.at_rest(CALM), stages.variables),
        {each.name: each.unit for each in stages.variables},
    )
    names = [f"{mode}.position" for mode in body.modes] + [name for kind in stages.kinds for name in kind.outputs(case)]
    names += [f"{section.name}.{load}" for section in case.section for load in LOADS]
    columns: dict[str, Any] = {name: ((), found[name], {"units": units[name]}) for name in names}
    if len(places):
        axis = np.column_stack(np.broadcast_arrays(places, 0.0, body.dry.neutral_axis))
        rise = np.array([found[name] for name in names[: len(body.modes)]]) @ body.dry.shapes.motion(axis)[..., 2]
        loads = np.array([[found[f"{each['name']}.{load}"] for load in LOADS] for each in stations])
        columns |= {"x": ("x", places, {"units": "m"}), "deflection": ("x", rise, {"units": "m"})} | _named(
            "", ("x",), loads
        )
    return xarray.Dataset(columns)


def still_water(stages: Stages, x: Any) -> xarray.Dataset:
    if stages.case.finds_rest:
        return _at_true_rest(stages, x)
    panels = stages.panels
    assembly, case, columns = panels.assembly, panels.assembly.case, dict[str, Any]()
    cut = [body for body in assembly.bodies if body.has_sections and body.case.structure.type != "matrices"]
    # A lone hull lists its sections among its stations. Several bodies share theirs, so these go by name.
    pairs, named = zip(case.section, assembly.sections, strict=True), {body.name for body in cut if body.name}
    sections = [(keys, gauge) for keys, gauge in pairs if keys.x is None or gauge.body.name in named]
    if not (cut or sections or case.joint):
        key, cause = assembly.bodies[0].case.why_no_sections or ("structure.type", "matrices give none.")
        raise CaseError(key, f"still-water loads need the mass along the hull: {cause}")
    rest = rest_of(panels)
    for body in (body for body in cut if body.hull):
        columns |= _along_hull(rest, body, x)
    for keys, gauge in sections:
        columns |= _named(f"{keys.name}.", (), rest.loads(gauge))
    for joint, loads in zip(case.joint, rest.joint_loads, strict=True):
        columns |= _named(f"{joint.name}.", (), loads)
    return xarray.Dataset(columns)
