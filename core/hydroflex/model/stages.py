"""The way from a case to a model that runs. Each stage is imported and computed when it is first needed."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.assembly import assembly_of
from hydroflex.body.body import Body
from hydroflex.body.panels import Panels
from hydroflex.case import Case
from hydroflex.compiler.image import encode
from hydroflex.errors import HydroflexWarning, warning_once
from hydroflex.loads import kinds_in
from hydroflex.model.cache import cached_model
from hydroflex.model.compiled import CompiledModel, FitSummary, running
from hydroflex.model.variables import variable_table
from hydroflex.runtime.run import Run
from hydroflex.runtime.running import Running
from hydroflex.threads import serial_blas

if TYPE_CHECKING:
    from hydroflex.linear.equation import Equation
    from hydroflex.linear.radiation import Radiation
    from hydroflex.loads.site import Site
    from hydroflex.model.rest import Statics

Result = TypeVar("Result")


class Stages:
    def __init__(self, case: Case) -> None:
        self.kinds = kinds_in(case)
        with case.located():
            self.assembly = assembly_of(case)
            self.case = case = cast("Case", self.assembly.case)
            for kind in self.kinds:
                kind.check_body(self.assembly)
        self.panels, self.variables = Panels(self.assembly), variable_table(case, self.assembly.modes)
        self._notes: list[str] = []

    @property
    def body(self) -> Body:
        """For what serves only one."""
        (body,) = self.assembly.bodies
        return body

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Faults get their place in the case. Warnings are given once, and kept for the cache."""
        with self.case.located(), warning_once(self._notes):
            yield

    @cached_property
    def _unloaded(self) -> Equation:
        from hydroflex.linear.equation import equation_of
        from hydroflex.linear.repair import repaired

        with self._working():
            equation = equation_of(self.panels)
            with serial_blas():
                inputs = [
                    each for kind in self.kinds for each in kind.variables(self.case) if each.causality == "input"
                ]
                equation = replace(repaired(equation), load_inputs=len(inputs))
                for kind in (kind for kind in self.kinds if kind.damps):
                    equation = import_module(f"{kind.folder}.build").damped(equation, self.assembly)
                return equation

    @cached_property
    def statics(self) -> Statics:
        from hydroflex.model.rest import Statics

        return Statics(self.panels, self.variables, self.kinds, self._site_of)

    @cached_property
    def equation(self) -> Equation:
        """That of the model in time, beside which the loads act."""
        equation = self._unloaded
        with self._working():
            return self.statics.completed(equation) if self.case.finds_rest else equation

    @staticmethod
    def variant(case: Case) -> Stages:
        """For a case that was derived from the user's, whose own reading has given the warnings that apply."""
        with warnings.catch_warnings(action="ignore", category=HydroflexWarning):
            return Stages(case)

    @cached_property
    def linear_case(self) -> Case:
        """Without the loads that are not linear, but for the stiffness of any lines and the damping of roll."""
        case = self.case.linearized()
        if any(kind.damps for kind in self.kinds):
            case = case.replace(linear={"damping": self.equation.linear_damping[:6, :6].tolist()})
        if not any(kind.stiffens for kind in self.kinds):
            return case
        return case.replace(
            linear={"stiffness": (self.equation.linear_stiffness + self.equation.load_stiffness)[:6, :6].tolist()}
        )

    def at_rest(self, parameters: Mapping[str, float] | None = None) -> Running:
        """A model that has started under its steady loads, and cannot step."""
        equation, kinds = self.equation, [kind for kind in self.kinds if kind.linearizes]
        with self._working():
            model = self.statics.model(equation, kinds, {**(parameters or {}), "start.equilibrium": 1, "wave.ramp": 1})
            model.start()
        return model

    @cached_property
    def radiation(self) -> Radiation:
        from hydroflex.linear.radiation import Radiation

        return Radiation(self.equation)

    def warn_of_data(self, omega: Array) -> None:
        """Of the faults that reach a response at `omega`."""
        from hydroflex.linear.quality import response_checks, warn_of

        radiation = self.radiation
        with self._working(), serial_blas():
            warn_of(response_checks(radiation, omega))

    @cached_property
    def _linear(self) -> Run:
        from hydroflex.model.assembly import linear_run

        return linear_run(self.panels, self.equation, self.radiation, self.variables, self.kinds)

    def _run(self, without: str = "") -> Run:
        from hydroflex.model.assembly import with_loads

        linear, kinds = self._linear, (kind for kind in self.kinds if kind.part != without)
        loads = {kind: self._site.once(import_module(f"{kind.folder}.build").build) for kind in kinds}
        return with_loads(linear, self.equation, self.variables, loads)

    def _site_of(self, equation: Equation) -> Site:
        from hydroflex.loads.site import Site

        def start(run: Run, parameters: dict[str, float]) -> Running:
            return running(encode(run), self.variables, parameters)

        return Site(
            self.panels, equation, self._run, start, lambda: self.statics.pull(self._unloaded, np.zeros((1, 6)))[0]
        )

    @cached_property
    def _site(self) -> Site:
        return self._site_of(self.equation)

    def once(self, compute: Callable[[Site], Result]) -> Result:
        """A step of a load's build, which is kept."""
        site = self._site
        with self._working(), serial_blas():
            return site.once(compute)

    def assemble(self) -> CompiledModel:
        from hydroflex.linear.quality import PASSIVITY, data_checks, fit_checks, warn_of
        from hydroflex.model.assembly import feedthrough

        radiation = self.radiation
        with self._working(), serial_blas():
            run, checks = self._run(), [*fit_checks(radiation), *data_checks(radiation, self.assembly.size)]
            warn_of(checks)
            states = sum(len(group.columns) * len(group.poles.drive) for group in radiation.fit.groups)
            passive = any(check.name == PASSIVITY and check.passed for check in checks)
            fit = FitSummary(states, passive, radiation.error(radiation.fit))
        return CompiledModel(
            self.case.name,
            self.case.description or "",
            self.variables,
            run,
            feedthrough(run, self.equation, self.variables, self.kinds),
            fit,
        )

    @cached_property
    def compiled(self) -> CompiledModel:
        with self._working():
            return cached_model(self.case, self.variables, self.assemble, self._notes)
