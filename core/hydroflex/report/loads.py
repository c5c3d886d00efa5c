"""The chapters on loads along the hull: their envelopes, and their parts."""

from collections.abc import Iterator

import numpy as np

from hydroflex.analysis.verify.trial import Trial
from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.linear.equation import Equation
from hydroflex.linear.variables import LOADS, PARTS, load_unit
from hydroflex.loads import left_out
from hydroflex.loads.rigid_body.table import in_large_waves
from hydroflex.report.charts import FREQUENCY, Json, chart, gallery, line
from hydroflex.report.markup import Html, absent, element, paragraph
from hydroflex.report.study import Line, Study

_ORDER = ("My", "Fz", "Fx", "Mz", "Fy", "Mx")
_PERIODS = 128


def _title(along: Line, load: str) -> str:
    on_hull = "x" in along.sections[0]
    return f"{along.name}: " * bool(along.name) + load + f", {LOADS[load].split(',')[0]}" * on_hull


def _linear_only(study: Study) -> str:
    return f" These are linear, and leave out {lacking}." if (lacking := left_out(study.case)) else ""


def _along(study: Study, equation: Equation, part: str = "") -> list[dict[str, Array]]:
    """For each line, the standard deviation of each load along it."""
    found = study.deviations(
        equation, [name for each in study.lines for load in _ORDER for name in each.outputs(part + load)]
    )
    return [
        {load: np.array([found[name] for name in each.outputs(part + load)]) for load in _ORDER} for each in study.lines
    ]


def _nonzero(study: Study, deviations: dict[str, Array]) -> list[str]:
    nonzero = study.nonzero({load: values.max() for load, values in deviations.items()})
    return [load for load in _ORDER if load in nonzero]


def envelopes(study: Study) -> Iterator[Html]:
    if not study.lines:
        yield absent(
            f"There are no loads along the hull: {(study.assembly.bodies[0].case.why_no_sections or ('', ''))[1]}"
        )
        return
    flexible = not study.assembly.rigid.all()
    curves = {"elastic" if flexible else "rigid": (own := _along(study, study.elastic))}
    yield paragraph(
        "The significant amplitude (twice the standard deviation) of each load, from the spectrum. Loads that are zero "
        "in this sea are left out." + _linear_only(study)
    )
    if not flexible:
        yield absent("There is no elastic curve, because the body is rigid.")
    elif study.assembly.imported and any(body.has_sections for body in study.assembly.bodies):
        yield absent("There is no rigid curve, because an imported database gives loads only from the beam's bending.")
    else:
        curves["rigid (elastic modes locked)"] = _along(study, study.rigid)
    groups: dict[str, list[Json]] = {}
    for i, along in enumerate(study.lines):
        for load in _nonzero(study, own[i]):
            traces = [line(name, np.array(along.places), 2 * values[i][load]) for name, values in curves.items()]
            figure = chart(_title(along, load), along.axis, f"Significant amplitude ({load_unit(load)})", traces)
            groups.setdefault(along.name or "Hull", []).append(figure)
    yield gallery(groups)
    if in_large_waves(study.case):
        yield from _in_large_waves(study)


def _in_large_waves(study: Study) -> Iterator[Html]:
    trial, along = Trial(study.stages), study.lines[0]
    names, places = [name for load in _ORDER for name in along.outputs(load)], np.array(along.places)
    sections = [keys | {"components": False} for keys in along.sections]
    case, period = study.case.replace(section=sections), trial.parameters["wave.tp"]
    stop = min(_PERIODS * period, study.model.compiled.record_end)
    curves = {}
    for name, each in (("large waves", case), ("linear", case.linearized())):
        run = Model(each).simulate(stop, period / 32, trial.own_sea, outputs=names)
        curves[name] = run.to_dataarray().values.reshape(len(_ORDER), len(places), -1)
    sea = "the case's own sea" if "wave.hs" not in trial.own_sea else f"a sea of Hs {trial.own_sea['wave.hs']:.2g} m"
    yield element("h3", "In large waves")
    yield paragraph(
        f"The largest and the smallest of each load in {stop:.0f} s of {sea}, with all loads and with the linear ones "
        "alone. My above zero is hogging."
    )
    charts = []
    for load in _nonzero(study, dict(zip(_ORDER, np.abs(curves["large waves"]).max(axis=2), strict=True))):
        # One line goes out along the largest values, and back along the smallest.
        loops = {name: values[_ORDER.index(load)] for name, values in curves.items()}
        traces = [
            line(name, np.r_[places, places[::-1]], np.r_[values.max(axis=1), values.min(axis=1)[::-1]])
            for name, values in loops.items()
        ]
        charts.append(chart(_title(along, load), along.axis, f"Extremes ({load_unit(load)})", traces))
    yield gallery({"Extremes": charts})


def components(study: Study) -> Iterator[Html]:
    if not study.lines or not all(along.sections[0]["components"] for along in study.lines):
        cause = "an imported database holds no pressures" if study.assembly.imported else "this body has no sections"
        yield absent(f"Loads cannot be split into parts, because {cause}.")
        return
    parts = {"total": ""} | {part.replace("_", " "): f"{part}." for part in PARTS}
    found = {name: _along(study, study.elastic, part) for name, part in parts.items()}
    omega = study.elastic.rows.hydro.omega
    yield paragraph(
        "The parts of each load: along the hull in the sea, and over frequency where the total is greatest. They "
        "differ in phase, so their amplitudes do not add up to the total." + _linear_only(study)
    )

    def traces(x: Array, curves: dict[str, Array]) -> list[Json]:
        total = line("total", x, curves.pop("total"), color="#000", width=2.5)
        return [*(line(name, x, values) for name, values in curves.items()), total]

    # Each line's loads, with the section at which they are greatest.
    worst = {
        (i, load): int(total[load].argmax())
        for i, total in enumerate(found["total"])
        for load in _nonzero(study, total)
    }
    names = {
        key: [study.lines[key[0]].outputs(part + key[1])[at] for part in parts.values()] for key, at in worst.items()
    }
    raos, groups = study.responses(study.elastic, [name for each in names.values() for name in each], omega), {}
    for (i, load), at in worst.items():
        along, unit = study.lines[i], load_unit(load)
        in_sea = traces(np.array(along.places), {name: 2 * values[i][load] for name, values in found.items()})
        in_waves = traces(omega, {part: np.abs(raos[name]) for part, name in zip(parts, names[i, load], strict=True)})
        groups[_title(along, load)] = [
            chart(f"{load} along {along.name or 'the hull'}", along.axis, f"Significant amplitude ({unit})", in_sea),
            chart(f"{load} at {along.places[at]:.4g} m", FREQUENCY, f"Amplitude ({unit}/m)", in_waves),
        ]
    yield gallery(groups, "tall")
