"""The one table of variables behind the FMU, `--set`, `--input`, result columns and the reference page."""

from collections.abc import Sequence

import numpy as np

from hydroflex.linear import variables as own
from hydroflex.linear.variables import PARTS, POINT_MOTIONS, RATES, WARNINGS, Variable, names
from hydroflex.loads import kinds_in
from hydroflex.runtime.variables import Variables
from hydroflex.schema.core_case import CoreCase

__all__ = ["PARTS", "Variable", "names", "variable_record", "variable_table", "with_time"]


def variable_table(case: CoreCase, modes: Sequence[str]) -> tuple[Variable, ...]:
    """The outputs begin with the positions, the velocities and the accelerations, and end with the warnings."""
    added = [variable for kind in kinds_in(case) for variable in kind.variables(case)]
    table = [*own.parameters(case), *(variable for variable in added if variable.causality == "parameter")]
    table += [*own.initial_positions(case, modes), *own.inputs(case, modes)]
    table += [variable for variable in added if variable.causality == "input"]
    for rate in RATES:
        table += own.mode_outputs(modes, rate)
    table += own.elevation_output()
    parts = PARTS | {kind.part: kind.meaning for kind in kinds_in(case)}
    for section in case.section:
        table += own.section_outputs(section)
        for part in parts.items() if section.components else ():
            table += own.section_outputs(section, *part)
    for point in case.point:
        for motion in POINT_MOTIONS:
            table += own.point_outputs(point.name, *motion)
        if case.bodies[case.body_of(point)].structure.type == "plate":
            table += own.plate_outputs(point.name)
    for joint in case.joint:
        table += own.joint_outputs(joint)
    return (*table, *(variable for variable in added if variable.causality == "output"), WARNINGS)


def with_time(variables: Sequence[Variable], states: int = 0) -> tuple[Variable, ...]:
    """The table of an FMU that shows its time and this many continuous states, each followed by its derivative."""
    added = [Variable("time", "independent", "s", "Time")]
    for name in (f"state[{i + 1}]" for i in range(states)):
        added.append(Variable(name, "local", "", "A continuous state, scaled to a size of about 1"))
        added.append(Variable(f"der({name})", "local", "1/s", "Its derivative"))
    return (*variables, *added)


def variable_record(variables: Sequence[Variable]) -> Variables:
    settable = [variable for variable in variables if variable.causality in ("parameter", "input")]
    texts = np.array([variable.name.encode() + b"\0" for variable in variables])
    return Variables(
        names=texts.view(np.uint8).reshape(len(texts), -1),
        kinds=np.array([("Real", "Integer", "Boolean").index(variable.kind) for variable in variables]),
        parameters=len(names(variables, "parameter")),
        time=len(names(variables, "parameter", "input", "output")),
        tunable=np.array([variable.stepwise for variable in settable]),
        scales=np.array([1e6 if variable.unit in ("N", "N.m") else 1.0 for variable in settable]),
        starts=np.array([variable.start for variable in settable], dtype=float),
        limits=np.array([(variable.minimum, variable.maximum) for variable in settable], dtype=float),
    )
