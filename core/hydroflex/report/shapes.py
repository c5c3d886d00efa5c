"""The chapters on the body: its mode shapes and natural frequencies."""

from collections.abc import Iterator

import numpy as np

from hydroflex.arrays import Array
from hydroflex.report.charts import ALONG, Json, axis, chart, gallery, line, numbers
from hydroflex.report.markup import Html, absent, paragraph, table
from hydroflex.report.study import Study

_MOST_CORNERS = 400_000  # over all views, each of which holds the whole mesh


def _view(title: str, panels: Array, motion: Array | None = None) -> Json:
    corners, surface = panels.reshape(-1, 3), dict[str, object](color="#8fbfdc")
    if motion is not None:
        size = np.linalg.norm(motion, axis=1)
        corners = corners + motion * 0.05 * np.ptp(corners, axis=0).max() / (size.max() or 1)
        bar = {"title": {"text": "Displacement (m)", "side": "right"}, "len": 0.7, "thickness": 12}
        surface = {"intensity": numbers(size), "colorscale": "Viridis", "colorbar": bar}
    first = 4 * np.arange(len(panels))
    triangles = (first[:, None, None] + np.array([[0, 1, 2], [0, 2, 3]])).reshape(-1, 3)
    surface |= dict(zip("ijk", triangles.T.tolist(), strict=True))
    surface |= dict(zip("xyz", map(numbers, corners.T), strict=True))
    traces = [surface | {"type": "mesh3d", "flatshading": True, "lighting": {"ambient": 0.85}}]
    if motion is None:
        edges = np.concatenate([panels, panels[:, :1], np.full((len(panels), 1, 3), np.nan)], axis=1).reshape(-1, 3)
        outline = {"type": "scatter3d", "mode": "lines", "line": {"color": "#1d2733", "width": 1}, "hoverinfo": "skip"}
        traces.append(outline | dict(zip("xyz", map(numbers, edges.T), strict=True)))
    extent = np.ptp(corners, axis=0)
    ratio = extent / np.linalg.norm(extent * (1, 1, 2.5)) * 3.9
    ticks = np.maximum(3, 9 * extent / extent.max()).astype(int).tolist()
    scene = {f"{name}axis": axis(f"{name} (m)") | {"nticks": n} for name, n in zip("xyz", ticks, strict=True)}
    scene |= {"aspectratio": dict(zip("xyz", ratio.tolist(), strict=True))}
    scene |= {"camera": {"eye": {"x": 1.1, "y": -2.5, "z": 1.2}}}
    layout = {"scene": scene, "showlegend": False, "margin": dict.fromkeys("lrtb", 0)}
    return {"title": title, "data": traces, "layout": layout}


def _girder_lines(study: Study) -> Iterator[Json]:
    x, dry = np.linspace(study.body.span[0], study.body.span[1], 121), study.body.dry
    motion = dry.shapes.motion(np.column_stack([x, 0 * x, np.full_like(x, dry.neutral_axis)]))[6:]
    sizes = np.abs(motion).max(axis=1) * (1, 1, 1, study.body.size / 8, 0, 0)
    for i, title, unit in ((2, "Vertical deflection", "m"), (1, "Horizontal deflection", "m"), (3, "Twist", "rad")):
        modes = np.flatnonzero(sizes[:, i] > 0.01 * sizes.max(axis=1))
        traces = [line(f"mode{m + 1}", x, motion[m, :, i]) for m in modes]
        if traces:
            shown = traces[:4] + [trace | {"visible": "legendonly"} for trace in traces[4:]]
            figure = chart(f"{title} of the neutral axis", ALONG, f"{title} ({unit})", shown)
            figure["layout"]["showlegend"] = True
            yield figure


def body(study: Study) -> Iterator[Html]:
    body, case, hull = study.body, study.case, study.body.known_hull
    rows = [
        ("Mass", f"{body.dry.mass[0, 0]:.5g} kg"),
        ("Structure", f"{case.structure.type}, with {len(body.modes) - 6} elastic modes"),
        ("Locked modes", ", ".join(case.locked) or "none"),
        ("Water", f"{case.water.density:g} kg/m3, " + f"{case.water.depth:g} m deep".replace("inf m", "infinitely")),
        ("Hydrodynamics", f"imported from {body.imported.path.name}" if body.imported else "solved on the panels"),
        ("Sections", ", ".join(f"{each.name} at x = {each.x:g} m" for each in case.section) or "none"),
    ]
    if hull:
        extent = " by ".join(f"{side:.4g}" for side in np.ptp(hull.bounds, axis=0))
        rows.insert(0, ("Wetted hull", f"{extent} m, in {len(hull.panels)} panels"))
    yield table(("Property", "Value"), rows)
    elastic = body.modes[6:] if case.structure.type != "matrices" else ()
    if hull:
        views = {"Hull": [_view("The wetted hull", hull.panels)]}
        drawn = elastic[: _MOST_CORNERS // (4 * len(hull.panels))]
        motions = body.dry.shapes.motion(hull.panels.reshape(-1, 3))[6:, :, :3] if drawn else ()
        for mode, motion in zip(drawn, motions, strict=False):
            views[mode] = [_view(f"Dry shape of {mode}, exaggerated", hull.panels, motion)]
        yield gallery(views, "tall")
        if len(drawn) < len(elastic):
            yield absent(f"Only the first {len(drawn)} elastic modes are drawn on the hull, to keep the page small.")
    else:
        yield absent("The body is not drawn, because the case has an imported database and no hull.")
    if case.structure.type == "beam":
        yield gallery({"Shapes": list(_girder_lines(study))})
    elif case.structure.type == "matrices":
        yield absent("No mode shapes are drawn, because modal matrices do not hold them.")
    elif not elastic:
        yield absent("There are no elastic mode shapes, because the body is rigid.")


def frequencies(study: Study) -> Iterator[Html]:
    yield paragraph("A frequency of 0 means that nothing restores the mode. Locked modes are left out.")
    rows = [
        (mode.name, mode.dry, mode.wet, 2 * np.pi / mode.wet if mode.wet else np.nan, 100 * mode.damping_ratio)
        for mode in study.model.modes()
    ]
    yield table(("Mode", "Dry (rad/s)", "Wet (rad/s)", "Wet period (s)", "Damping (% of critical)"), rows)
