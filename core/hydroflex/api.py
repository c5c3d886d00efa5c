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
    """A floating body. Making one checks the case, and each method solves what it needs when it is first called.

    `case` is its `Case`. `variables` lists its parameters, inputs and outputs, each with `name`, `causality`, `unit`,
    `description` and `start`. Where a method takes `parameters`, that is a dict from their names to numbers.

    >>> model = hydroflex.Model(hydroflex.load_case("pontoon.toml"))
    >>> next(each.unit for each in model.variables if each.name == "mid.My")
    'N.m'
    """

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
        """A few lines on the modes, the database and the radiation fit, as `hydroflex build` prints them.

        >>> text = model.summary()
        """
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
        """What a result records of its origin: the format, the release and the name of the case.

        With `parameters`, the value of every parameter is recorded too.

        >>> model.attributes({"wave.hs": 3})["wave.hs"]
        3.0
        """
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
        """The natural frequencies: one `Mode` for each mode that is not locked.

        They come from the hydrodynamic data. With `hammer`, they come from the decay of the simulated body after
        short blows, which also tests the radiation fit. `parameters` are as for `rao`; the hammer does not use them.

        >>> wet = {mode.name: mode.wet for mode in model.modes()}
        >>> round(wet["mode1"], 1)
        1.4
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
        """Run the checks of `hydroflex verify`. Each has `name`, `figure`, `limit`, `passed` and `remedy`.

        >>> failed = [check.name for check in model.verify() if not check.passed]
        """
        from hydroflex.analysis.verify import verify

        return verify(self.stages)

    def still_water(self, x: Any = None) -> xarray.Dataset:
        """The `deflection` of the neutral axis in m, and the loads `Fx` to `Mz` in N and N m, of the hull at rest.

        Each is an array over `x`, in m along the hull. The default is 21 even stations and the case's sections.
        With `[[body]]`, each name starts with the body's, and `<body>.x` gives its own x at each `station`. Joints and
        other sections have single values, such as `<name>.Fx`.

        >>> model.still_water([-20, 0, 20])["My"].shape
        (3,)
        """
        from hydroflex.analysis.still_water import still_water

        with self.case.located():
            return still_water(self.stages, x).assign_attrs(self.attributes())

    def steady_drag(self) -> Array:
        """The force of the case's current on the body at rest: an array (mode,) in N, or N m for rotations.

        >>> surge_force = model.steady_drag()[0]
        """
        modes = len(self.stages.assembly.modes)
        if DRAG not in self.stages.kinds:
            return np.zeros(modes)
        return self.compiled.running().one_load(self.stages.kinds.index(DRAG))[:modes]

    def unbalanced_weight(self) -> Array:
        """Buoyancy less weight, which a mooring must hold: an array (mode,) in N, or N m for rotations.

        It is zero for a body with no hull.

        >>> heave_force = model.unbalanced_weight()[2]
        """
        return np.concatenate([body.unbalanced_weight for body in self.stages.assembly.bodies])

    def export_wamit(self, stem: str | Path) -> None:
        """Write WAMIT's `.1`, `.3`, `.hst`, `.frc` and `.pot` files, about the origin, with a length scale of 1 m.

        A case with `[second_order]` also gets `.12d` and `.12s`.

        >>> model.export_wamit("pontoon")
        """
        from hydroflex.analysis.exports import export_wamit

        export_wamit(self.stages, Path(stem))

    def export_radiation(self, path: str | Path) -> FitSummary:
        """Write a passive fit of the rigid modes' radiation memory, about the origin, as OpenFAST's `.ss` file.

        It returns the number of `states`, whether the fit is `passive`, and its greatest `error` over the peak.

        >>> model.export_radiation("pontoon.ss").passive
        True
        """
        from hydroflex.analysis.exports import export_radiation

        return export_radiation(self.stages, Path(path))

    def state_space(
        self,
        inputs: Sequence[str] | None = None,
        outputs: Sequence[str] | None = None,
        order: int | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> StateSpace:
        """The `StateSpace` for small motions about the position at rest, in calm water.

        `inputs` and `outputs` are lists of names; the default is all. Current and wind may be inputs too.
        `parameters` sets the working point. With `order`, the result is reduced to that many states.

        >>> model.state_space(["bow.Fz"], ["mid.My", "heave.position"]).D.shape
        (2, 1)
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
        """The response amplitude operator (RAO) of every output: complex arrays over (`heading`, `omega`).

        `omega` is in rad/s, and `heading` in degrees. The defaults are those of the database and of the case.
        Values are in the output's unit per metre of wave amplitude. When the elevation at the origin is `cos(omega t)`,
        the response is `abs(r) * cos(omega t + angle(r))`. For a joint's power, the value is its mean.

        With `parameters`, drag is linearized for that sea. An embedded mooring or rotor is always linearized.

        >>> model.rao(omega=[0.6, 0.8, 1.0], heading=180)["mid.My"].shape
        (1, 3)
        """
        from hydroflex.analysis.rao import rao_table

        if heading is None:
            heading = self.case.hydro.headings or self.case.wave.heading
        outputs = self._outputs(None)[:-1]  # the count of warnings is no response
        table = rao_table(self.stages, self._linearized(parameters), outputs, omega, heading)
        return table.assign_attrs(self.attributes())

    @cached_property
    def analysis(self) -> Analysis:
        """What `statistics` and sweeps work from. Its layout may change between releases."""
        from hydroflex.analysis.statistics import Analysis

        return Analysis.of(self.stages)

    def statistics(
        self, stop: float = 10_800.0, step: float | None = None, parameters: Mapping[str, float] | None = None
    ) -> xarray.Dataset:
        """Simulate `stop` seconds, and give the statistics and fatigue of the record after the ramp.

        Each figure is an array over `quantity`: the motions, loads and stresses, in the units that `units` lists.
        The default `step`, in s, gives twelve samples to the shortest wave that loads the body.

        >>> result = model.statistics(600, parameters={"wave.hs": 3, "wave.tp": 9})
        >>> deviation = float(result["std"].sel(quantity="mid.My"))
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
        """Run the wave train that most probably takes the output `response` to `level`. The peak comes at time 0.

        `level` is in the output's unit, counts from its mean, and is the linear model's. The default, `"maximum"`,
        is the most probable three-hour maximum in the case's random sea; `"minimum"` gives the opposite.

        The result holds every output over `time`. Its attribute `linear` is the level, and `extreme` is what the whole
        model reaches.

        >>> hogging = model.design_wave("mid.My").attrs["extreme"]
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
        """As `simulate`, for runs too long to keep. It yields pieces: times (row,) and values (row, output).

        >>> highest = max(values.max() for _, values in model.stream(600, 0.1, outputs=["mid.My"]))
        """
        return self._run(stop, step, parameters, inputs, outputs)[0].chunks(self.compiled)

    def simulate(
        self,
        stop: float,
        step: float,
        parameters: Mapping[str, float] | None = None,
        inputs: Any = None,
        outputs: Sequence[str] | None = None,
    ) -> xarray.Dataset:
        """Run the model in time. The result has each output over `time`, every `step` seconds from 0 to `stop`.

        - `parameters` sets parameters, and may also hold inputs at constant values.
        - `inputs` is a dict from `"time"` and names of inputs to lists of values, which are joined by straight lines.
        - `outputs` names what to keep. The default is everything, with `warning.count` as a coordinate.

        Units are SI, with angles in radians; each array has its own in the attribute `units`. A capsize or a divergence
        raises `RunStopped`.

        >>> push = {"time": [0, 10, 60], "bow.Fz": [0, -1e5, -1e5]}
        >>> model.simulate(60, 0.1, {"wave.hs": 3}, push)["mid.My"].shape
        (601,)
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


def _described(variable: Variable) -> dict[str, str]:
    return {"units": variable.unit, "long_name": variable.description}


def build(case: Case) -> Model:
    """Make a `Model` and solve it at once: the hydrodynamics, the radiation fit and the check of stability.

    What was solved before comes from the cache.

    >>> model = hydroflex.build(hydroflex.load_case("pontoon.toml"))
    """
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
    """Write a co-simulation FMU, and return its path.

    By default it is for FMI 2.0, and its host needs Python with numpy and llvmlite, on Linux or Windows for x86-64.

    A `native` FMU needs nothing on its host. It is for `fmi` 2 or 3, and runs on `platforms`, such as `"linux"`,
    `"windows"` and `"macos"`; the default is this one. With `model_exchange` it offers Model Exchange as well.

    >>> hydroflex.export_fmu(model, "pontoon.fmu").name
    'pontoon.fmu'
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
