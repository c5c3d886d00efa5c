"""The Python interface. Each stage is imported and computed when first needed, so a cached run starts quickly."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.case import Case
from hydroflex.errors import InputError, RunStopped, warn
from hydroflex.files import check_output
from hydroflex.loads import DRAG, caveat, warn_of_coupled
from hydroflex.model.compiled import CompiledModel, FitSummary
from hydroflex.model.stages import Stages
from hydroflex.model.variables import Variable, names
from hydroflex.version import __version__

if TYPE_CHECKING:
    import xarray

    from hydroflex.analysis.modes import Mode
    from hydroflex.analysis.series import Run
    from hydroflex.analysis.state_space import StateSpace
    from hydroflex.analysis.statistics import Analysis
    from hydroflex.analysis.verify import Check
    from hydroflex.linear.equation import Equation

RESULT_FORMAT = 1
_MOST_VALUES_IN_MEMORY = 1e9


class Model:
    """A floating body, ready to be asked. Making one checks the case; `build` also solves it."""

    def __init__(self, case: Case) -> None:
        if not isinstance(case, Case):
            raise TypeError(f"A model is made from a Case, not from {type(case).__name__}. Call load_case first.")
        self.stages = Stages(case)  # as `compiled`, its layout may change between releases
        self.case = self.stages.case
        self.variables: tuple[Variable, ...] = self.stages.variables

    @property
    def compiled(self) -> CompiledModel:
        """What goes into an FMU. Its layout may change between releases."""
        return self.stages.compiled

    def summary(self) -> str:
        waves, fit, case, assembly = self.compiled.run.waves, self.compiled.fit, self.case, self.stages.assembly
        omega, panels = waves.loads.omega, sum(len(body.hull.panels) for body in self.stages.panels.bodies)
        source = assembly.imported.path.name if assembly.imported else f"{panels} panels" if panels else "members alone"
        counts = {"bodies": case.body, "joints": case.joint, "members": case.member}
        lines = (
            f"{case.name}: {len(assembly.modes)} modes; sections: {len(case.section)}; points: {len(case.point)}"
            + "".join(f"; {kind}: {len(entries)}" for kind, entries in counts.items() if entries),
            *(body.dry.remark for body in assembly.bodies),
            *(
                f"Draft{f' of {body.name}' * bool(body.name)}: {-body.hull.bounds[0, 2]:.4g} m, from the mass"
                for body in assembly.bodies
                if body.case.hull.draft == "from_mass"
            ),
            f"Database: {source}; {len(omega)} frequencies, {omega[0]:.3g} to {omega[-1]:.3g} rad/s; "
            f"headings: {len(waves.solved_headings)}",
            f"Radiation fit: {fit.states} states{', passive' * fit.passive}; "
            f"greatest error {100 * fit.error:.2g}% of peak; closed loop stable",
        )
        return "\n".join(filter(None, lines))

    def attributes(self, parameters: Mapping[str, float] | None = None) -> dict[str, Any]:
        """What a result records of its origin. With `parameters`, all of them are recorded."""
        stamp = {"format": RESULT_FORMAT, "hydroflex_version": __version__, "case": self.case.name}
        if caution := caveat(self.case):
            stamp["caution"] = caution
        if parameters is None:
            return stamp
        starts = {v.name: float(v.start) for v in self.variables if v.causality == "parameter"}
        return stamp | starts | {name: float(value) for name, value in parameters.items()}

    def _linearized(self, parameters: Mapping[str, float] | None) -> Equation:
        """A body that finds its rest has its loads made linear there. So has any other for which a sea is given."""
        from hydroflex.analysis.series import Run
        from hydroflex.analysis.working_point import about_rest

        if not (self.case.finds_rest or (parameters is not None and DRAG in self.stages.kinds)):
            return self.stages.equation
        settings = Run(self.variables, 0, 1, parameters or {}, None, []).settings
        return about_rest(self.stages.equation, self.stages.at_rest(settings).run)

    def modes(self, hammer: bool = False, parameters: Mapping[str, float] | None = None) -> list[Mode]:
        """Dry and wet frequency in rad/s, and damping ratio, of each mode that is not locked.

        They come from the unfitted data, or with `hammer` from the decay of the model in time after short blows.
        `parameters` are as for `rao`. The hammer strikes the linear body alone, and does not use them.
        """
        from hydroflex.analysis.hammer import hammer_modes
        from hydroflex.analysis.modes import wet_modes

        if not hammer:
            return wet_modes(self._linearized(parameters))
        if any(table and table.embedded for table in (self.case.mooring, self.case.rotor)):
            warn(
                "The hammer leaves out the rotor, drag and the motion of the lines, and keeps only the lines' "
                "stiffness at zero offset. For the modes at the working point, do without it."
            )
        disturbed = self.stages.kinds or self.case.wave.spectrum or self.case.wave.record
        return hammer_modes(Stages.variant(self.stages.linear_case.replace(wave=None)) if disturbed else self.stages)

    def verify(self) -> list[Check]:
        """Checks of the data, the fit and the loads, each with `name`, `figure`, `limit`, `passed` and `remedy`."""
        from hydroflex.analysis.verify import verify

        return verify(self.stages)

    def still_water(self, x: Any = None) -> xarray.Dataset:
        """The `deflection` of the neutral axis and the six loads, `Fx` to `Mz`, of the hull at rest.

        The default `x` is 21 even stations and the case's sections. With [[body]], the names start with the body's,
        and `<body>.x` is its own x at each `station`. Joints and other sections have single values, as `<name>.Fx`.
        """
        from hydroflex.analysis.still_water import still_water

        with self.case.located():
            return still_water(self.stages, x).assign_attrs(self.attributes())

    def steady_drag(self) -> Array:
        """The force of the case's current on each mode of the body at rest."""
        modes = len(self.stages.assembly.modes)
        if DRAG not in self.stages.kinds:
            return np.zeros(modes)
        return self.compiled.running().one_load(self.stages.kinds.index(DRAG))[:modes]

    def unbalanced_weight(self) -> Array:
        """The force on each mode by which buoyancy exceeds weight: what a mooring holds. Zero with no hull."""
        return np.concatenate([body.unbalanced_weight for body in self.stages.assembly.bodies])

    def export_wamit(self, stem: str | Path) -> None:
        """Write `.1`, `.3`, `.hst`, `.frc` and `.pot`, about the origin, with a length scale of 1 m.

        The QTFs of `[second_order]` go in `.12d` and `.12s`.
        """
        from hydroflex.formats.databases import write_wamit
        from hydroflex.linear.export import records_of
        from hydroflex.loads import SECOND_ORDER
        from hydroflex.loads.second_order.sources import qtf_files

        if self.case.body:
            raise InputError("WAMIT's files cannot yet be written for a case with [[body]]. Export each body alone.")
        if self.case.hydro.speed:
            warn("WAMIT's files have no forward speed. These hold periods of encounter: do not import them as waves.")
        database, matrices = records_of(self.stages.body, self.stages.equation, Path(stem))
        qtfs = self.stages.once(qtf_files) if SECOND_ORDER.wanted(self.case) else []
        write_wamit(Path(stem), database, self.case.water.density, self.case.water.gravity, matrices, qtfs)

    def export_radiation(self, path: str | Path) -> FitSummary:
        """Write a passive fit of the rigid modes' radiation memory, about the origin, as OpenFAST's `.ss` file.

        Returns the number of its `states`, whether it is `passive`, and its greatest `error` over the peak.
        """
        from hydroflex.formats.decks.radiation import write_radiation
        from hydroflex.linear.export import rigid_memory

        check_output(Path(path), (".ss",))
        if self.case.body or self.case.hydro.speed:
            raise InputError(
                "A .ss file is for one body at zero speed. Export a case without [[body]] and hydro.speed."
            )
        stages = Stages.variant(self.case.replace(locked=None)) if self.case.locked else self.stages
        with self.case.located():
            memory, passive, error = rigid_memory(stages.radiation)
        write_radiation(Path(path), memory.dynamics, memory.drive, memory.output)
        return FitSummary(len(memory.dynamics), passive, error)

    def state_space(
        self,
        inputs: Sequence[str] | None = None,
        outputs: Sequence[str] | None = None,
        order: int | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> StateSpace:
        """The matrices `A`, `B`, `C` and `D` for small motions about the position at rest, in calm water.

        The default `inputs` and `outputs` are all. Current and wind may be named as inputs too. `parameters` sets the
        working point, as in `simulate`. With `order` the result is `reduced` to that many states.
        """
        from hydroflex.analysis.state_space import state_space

        warn_of_coupled(self.case)
        inputs, outputs = ([each] if isinstance(each, str) else each for each in (inputs, outputs))
        inputs = names(self.variables, "input") if inputs is None else inputs
        outputs = names(self.variables, "output")[:-1] if outputs is None else outputs
        whole = state_space(self.compiled, inputs, outputs, parameters or {})
        return whole if order is None else whole.reduced(order)

    def rao(
        self, omega: Any = None, heading: Any = None, parameters: Mapping[str, float] | None = None
    ) -> xarray.Dataset:
        """The complex response of every output to a wave of unit amplitude, over `heading` and `omega`.

        The response is `abs(r) * cos(omega t + angle(r))` when the elevation at the origin is `cos(omega t)`.
        The defaults are the database's frequencies, and the headings that the case names. A joint's power is its mean.
        With `parameters`, drag is made linear for that sea. An embedded mooring and rotor always are, for the case's.
        """
        import xarray

        from hydroflex.analysis.rao import check_request, responses

        if heading is None:
            heading = self.case.hydro.headings or self.case.wave.heading
        equation, outputs, heading = (
            self._linearized(parameters),
            self._outputs(None)[:-1],  # the count of warnings is no response
            np.array(heading, dtype=float).ravel(),
        )
        if omega is None:
            grid = equation.rows.hydro.omega
            omega = grid[equation.encounter(grid, 180.0) <= grid[-1]]
        omega, found = np.array(omega, dtype=float).ravel(), []
        # At rest all headings share their frequencies, and so one solution.
        for some in heading[:, None] if self.case.hydro.speed and heading.size else [heading]:
            met = (
                equation.encounter(omega, some[0])
                if self.case.hydro.speed and some.size and (omega > 0).all()
                else omega
            )
            check_request(equation, self.stages.assembly.size, met, some)
            self.stages.warn_of_data(met)
            found.append(responses(equation, [output.name for output in outputs], met, some))
        values = np.concatenate(found, axis=1)
        return xarray.Dataset(
            {
                output.name: (
                    ("heading", "omega"),
                    value,
                    _described(output, "/m2" if output.unit == "W" and self.case.joint else "/m"),
                )
                for output, value in zip(outputs, values, strict=True)
            },
            {
                "heading": ("heading", heading, {"units": "deg"}),
                "omega": ("omega", omega, {"units": "rad/s"}),
            },
            self.attributes(),
        )

    @cached_property
    def analysis(self) -> Analysis:
        """What `statistics` and sweeps work from. Its layout may change between releases."""
        from hydroflex.analysis.statistics import Analysis

        return Analysis.of(self.stages)

    def statistics(
        self, stop: float = 10_800.0, step: float | None = None, parameters: Mapping[str, float] | None = None
    ) -> xarray.Dataset:
        """Statistics and fatigue of motions, loads and stresses over `quantity`, from the record after the ramp.

        The default `step` gives twelve samples to the shortest wave that loads the body.
        """
        import xarray

        from hydroflex.analysis.statistics import FIGURES

        figures, quantities = self.analysis.figures(stop, step, parameters or {}), self.analysis.quantities
        columns = {
            name: ("quantity", values, {"long_name": meaning})
            for (name, meaning), values in zip(FIGURES.items(), figures, strict=True)
        }
        return xarray.Dataset(
            columns | {"units": ("quantity", [quantity.unit for quantity in quantities])},
            {"quantity": [quantity.name for quantity in quantities]},
            self.attributes(parameters or {}) | {"stop": stop, "springing_above": self.analysis.springing_above},
        )

    def design_wave(
        self, response: str, level: float | str = "maximum", parameters: Mapping[str, float] | None = None
    ) -> xarray.Dataset:
        """All outputs in the wave train that most probably takes the linear `response` to `level` at time 0.

        `level` counts from the mean. By default it is the probable three-hour "maximum" in the case's random sea, and
        "minimum" gives the opposite. The attributes `linear` and `extreme` hold that level, and what the model reaches.
        """
        from hydroflex.analysis.design_wave import design_wave
        from hydroflex.analysis.series import Run

        warn_of_coupled(self.case)
        wave = design_wave(self.compiled, self._linearized(parameters or {}), response, level, parameters or {})
        chosen = self._outputs(None)
        run = Run(self.variables, wave.stop, wave.step, wave.parameters, None, [each.name for each in chosen])
        time, values = (np.concatenate(parts) for parts in zip(*run.chunks(wave.compiled), strict=True))
        result = self._series(chosen, time - wave.focus, values, wave.parameters)
        result = result.assign_attrs(response=response, linear=wave.level)
        near = result[response].sel(time=slice(-wave.period, wave.period))
        return result.assign_attrs(extreme=float(near.max() if wave.level > 0 else near.min()))

    def _series(
        self, outputs: Sequence[Variable], time: Array, values: Array, parameters: Mapping[str, float]
    ) -> xarray.Dataset:
        import xarray

        return xarray.Dataset(
            {each.name: ("time", column, _described(each)) for each, column in zip(outputs, values.T, strict=True)},
            {"time": ("time", time, {"units": "s"})},
            self.attributes(parameters),
        )

    def _outputs(self, chosen: Sequence[str] | None) -> list[Variable]:
        known = {variable.name: variable for variable in self.variables if variable.causality == "output"}
        return [known[name] for name in (known if chosen is None else chosen)]

    def _run(
        self, stop: float, step: float, parameters: Mapping[str, float] | None, inputs: Any, outputs: Any
    ) -> tuple[Run, list[Variable]]:
        from hydroflex.analysis.series import Run

        warn_of_coupled(self.case)
        outputs = [outputs] if isinstance(outputs, str) else outputs
        chosen = names(self.variables, "output") if outputs is None else list(outputs)
        return Run(self.variables, stop, step, parameters or {}, inputs, chosen), self._outputs(chosen)

    def stream(
        self,
        stop: float,
        step: float,
        parameters: Mapping[str, float] | None = None,
        inputs: Any = None,
        outputs: Sequence[str] | None = None,
    ) -> Iterator[tuple[Array, Array]]:
        """As `simulate`, in chunks of times and values (time, output), for runs too long to keep."""
        return self._run(stop, step, parameters, inputs, outputs)[0].chunks(self.compiled)

    def simulate(
        self,
        stop: float,
        step: float,
        parameters: Mapping[str, float] | None = None,
        inputs: Any = None,
        outputs: Sequence[str] | None = None,
    ) -> xarray.Dataset:
        """Outputs every `step` seconds from 0 to `stop`.

        `parameters` sets parameters, and holds inputs constant. `inputs` maps "time" and names of inputs to
        values, which are joined by straight lines. `outputs` names what to keep; the default is all, with
        `warning.count` as a coordinate, so that a loop over the result meets only physical quantities.
        A capsize or a divergence raises `RunStopped`, whose `results` go up to then.
        """
        run, chosen = self._run(stop, step, parameters, inputs, outputs)
        if run.rows * len(chosen) > _MOST_VALUES_IN_MEMORY:
            raise InputError(
                f"{run.rows:,} rows of {len(chosen)} outputs are too many to keep in memory. "
                "Name fewer outputs, or use `stream`."
            )
        time, values, first = np.empty(run.rows), np.empty((run.rows, len(chosen))), 0

        def so_far() -> xarray.Dataset:
            found = self._series(chosen, time[:first], values[:first], parameters or {})
            return found.set_coords(chosen[-1].name) if outputs is None else found

        try:
            for times, chunk in run.chunks(self.compiled):
                time[first : first + len(times)], values[first : first + len(times)] = times, chunk
                first += len(times)
        except RunStopped as stopped:
            stopped.results = so_far().assign_attrs(stopped=str(stopped))
            raise
        return so_far()


def _described(variable: Variable, per: str = "") -> dict[str, str]:
    return {"units": variable.unit + per, "long_name": variable.description}


def build(case: Case) -> Model:
    """Solve the hydrodynamics, fit the memory and check the closed loop, or take all that from the cache."""
    model = Model(case)
    model.compiled.check_sea()
    return model


def export_fmu(
    model: Model,
    path: str | Path,
    native: bool = False,
    fmi: int = 2,
    platforms: Sequence[str] | None = None,
    model_exchange: bool = False,
) -> Path:
    """Write a co-simulation FMU. By default it is for FMI 2.0, and its host needs Python with numpy and llvmlite,
    on Linux or Windows for x86-64.

    A `native` one needs nothing, is for `fmi` 2 or 3, and runs on `platforms`, such as "linux", "windows" and "macos".
    The default is this platform. With `model_exchange` it offers Model Exchange as well.
    """
    from hydroflex_fmu.native.pack import native_libraries, write_native_fmu
    from hydroflex_fmu.pack import write_fmu

    check_output(Path(path), (".fmu",))
    libraries = native_libraries(native, fmi, platforms, model_exchange)
    model.compiled.check_sea()
    if libraries:
        write_native_fmu(model.compiled, Path(path), libraries)
    else:
        write_fmu(model.compiled, Path(path))
    return Path(path)
