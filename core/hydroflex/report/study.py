"""What the chapters share: the model, its sea, and copies of it with sections along the hull."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hydroflex.analysis.rao import responses
from hydroflex.analysis.verify.trial import Trial, hull_stations
from hydroflex.analysis.working_point import about_rest
from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.interpolation import covered
from hydroflex.linear.equation import Equation
from hydroflex.linear.variables import LOADS, PLATE_MOMENTS, load_unit
from hydroflex.loads import MOORING, ROTOR
from hydroflex.model.stages import Stages
from hydroflex.report.charts import ALONG
from hydroflex.sea.components import Sea

STATIONS = 21
_MOST_MEMBERS = 8  # whose loads are plotted along them
_NOISE = 1e-5  # the wave loads are kept in single precision


@dataclass(frozen=True)
class Line:
    """Even sections along a hull or a member."""

    name: str  # empty for a lone hull
    axis: str
    places: list[float]
    sections: list[dict[str, Any]]

    def outputs(self, load: str) -> list[str]:
        return [f"{section['name']}.{load}" for section in self.sections]


class Study:
    def __init__(self, model: Model) -> None:
        self.model, self.case, self.stages = model, model.case, model.stages
        self.assembly = self.stages.assembly
        self.units = {variable.name: variable.unit for variable in model.variables}

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The case's random sea, or else the trial sea of `verify`."""
        wave = self.case.wave
        if not (wave.hs or wave.spectrum or wave.record or self.case.swell.hs):
            return Trial(self.stages).parameters
        own = {f"wave.{key}": getattr(wave, key) for key in ("hs", "tp", "gamma", "heading")}
        own["wave.ramp"] = next(each.start for each in self.model.variables if each.name == "wave.ramp")
        if not wave.hs:
            # With no wind sea this only sets the scale of time.
            sea = self._irregular(own)
            own["wave.tp"] = float(2 * np.pi / np.average(np.abs(sea.omega), weights=np.abs(sea.amplitude) ** 4))
        return own

    def _irregular(self, parameters: Mapping[str, float]) -> Sea:
        """The sea without its regular wave, in enough components that the seed does not matter."""
        fixed = {"wave.amplitude": 0, "wave.seed": 1, "wave.components": 1000}
        return self.model.compiled.running({**parameters, **fixed}).run.sea

    @property
    def sea_in_words(self) -> str:
        hs, tp, gamma, heading = (self.parameters[f"wave.{key}"] for key in ("hs", "tp", "gamma", "heading"))
        sea = f"a JONSWAP spectrum of Hs {hs:.3g} m, Tp {tp:.3g} s and peak factor {gamma:g}, heading {heading:g}°"
        wave, swell = self.case.wave, self.case.swell
        parts = [sea] if wave.hs else []
        if wave.spectrum:
            when = f" at {wave.spectrum_time}" if wave.spectrum_time else ""
            parts.append(f"the spectrum in {wave.spectrum}{when}, heading {heading:g}°")
        if parts and wave.spreading:
            parts[-1] += f", with a spreading of {wave.spreading:g}"
        if wave.record:
            parts.append(f"the record in {wave.record}, heading {heading:g}°")
        if swell.hs:
            parts.append(f"a swell of Hs {swell.hs:.3g} m and Tp {swell.tp:.3g} s, heading {swell.heading:g}°")
        if parts and self.case.hydro.speed:
            parts[-1] += f". At {self.case.hydro.speed:g} m/s, every frequency on this page is that of encounter"
            parts[-1] += ", but for the RAOs in waves from abaft the beam" * self.stages.equation.follows
        if not parts:
            return f"The case has no random sea, so this report uses the trial sea of the verification: {sea}."
        return f"The sea is {', and '.join(parts)}." + " Its regular wave acts only in time." * bool(wave.amplitude)

    @cached_property
    def sea(self) -> Sea:
        """The components that the database covers."""
        sea = self._irregular(self.parameters)
        inside = covered(self.stages.equation.rows.hydro.omega, sea.listed)
        return Sea(listed=sea.listed[inside], amplitude=sea.amplitude[inside], heading=sea.heading[inside])

    def responses(self, equation: Equation, names: list[str], omega: Array) -> dict[str, Array]:
        values = responses(equation, names, omega, np.array([self.parameters["wave.heading"]]))
        return dict(zip(names, values[:, 0], strict=True))

    def deviations(self, equation: Equation, names: list[str]) -> dict[str, float]:
        values = responses(equation, names, self.sea.listed, self.sea.heading[None])
        found = zip(names, values[:, 0], strict=True)
        return {name: float(np.linalg.norm(each * self.sea.amplitude) / np.sqrt(2)) for name, each in found}

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        equation, case = self.stages.equation, self.case
        moving = [
            (f"{mode}.position", rigid)
            for mode, rigid, row in zip(equation.modes, equation.rigid, equation.basis, strict=True)
            if row.any()
        ]
        groups = {"Rigid motions": [name for name, rigid in moving if rigid]}
        groups["Elastic modes"] = [name for name, rigid in moving if not rigid]
        groups |= {f"Section {each.name}": [f"{each.name}.{load}" for load in LOADS] for each in case.section}
        groups |= {f"Point {point}": [f"{point}.{name}" for name in PLATE_MOMENTS] for point in equation.plate_moments}
        groups |= {
            kind.part.capitalize(): list(kind.outputs(case)) for kind in (MOORING, ROTOR) if kind in self.stages.kinds
        }
        return groups | {
            f"Joint {each.name}": [f"{each.name}.{key}" for key in ("position", *LOADS, "power")] for each in case.joint
        }

    @property
    def quantities(self) -> list[str]:
        return [name for names in self.groups.values() for name in names]

    def nonzero(self, sizes: Mapping[str, float]) -> set[str]:
        """The motions and loads that are more than round-off beside the largest of their kind."""

        def above_noise(weights: Mapping[str, float]) -> set[str]:
            scaled = {name: sizes[name] * weight for name, weight in weights.items()}
            floor = _NOISE * max(scaled.values(), default=0.0)
            return {name for name, size in scaled.items() if size > floor}

        length, units = self.assembly.size, {name: self.units.get(name) or load_unit(name[-2:]) for name in sizes}
        kinds = (
            {"m": 1.0, "rad": length},
            {"N": 1.0, "N.m": 1 / length},
            {"N.m/m": 1.0},
            {"W": 1.0},
            {"rad/s": 1.0},
            {"m/s": 1.0},
        )
        weights = ({name: kind[unit] for name, unit in units.items() if unit in kind} for kind in kinds)
        return set().union(*map(above_noise, weights))

    @cached_property
    def lines(self) -> list[Line]:
        """Along each hull that can be cut, and along the longest members."""
        lines = [
            Line(body.name, ALONG, [each["x"] for each in sections], sections)
            for body in self.assembly.bodies
            if (
                sections := hull_stations(
                    body, STATIONS if len(self.case.body) < 5 else 11, components=not body.imported
                )
            )
        ]
        for i, member in enumerate(sorted(self.case.member, key=lambda each: -math.dist(*each.ends))[:_MOST_MEMBERS]):
            places = np.linspace(0, math.dist(*member.ends), 11).tolist()
            keys = {"member": member.name, "components": True}
            sections = [{"name": f"member{i}_{k}", "at": at} | keys for k, at in enumerate(places)]
            lines.append(Line(member.name, "Distance from the first end (m)", places, sections))
        return lines

    @cached_property
    def elastic(self) -> Equation:
        sections = [section for line in self.lines for section in line.sections]
        case = self.case if self.case.finds_rest else self.case.linearized().replace(mooring=None, rotor=None)
        stages = Stages(case.replace(section=sections, point=[each for each in case.point if each.name == "hub"]))
        if not self.case.finds_rest:
            return stages.equation
        return about_rest(stages.equation, stages.at_rest(self.parameters).run)

    @cached_property
    def rigid(self) -> Equation:
        elastic = np.array(self.assembly.modes)[~self.assembly.rigid]
        return replace(self.elastic, locked=(*self.elastic.locked, *elastic))
