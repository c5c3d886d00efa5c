"""The page of variables, from their table."""

from hydroflex import Case
from hydroflex.linear.variables import inputs, joint_outputs, plate_outputs
from hydroflex.loads import LOADS
from hydroflex.loads.rotor.table import DEMANDS, OUTPUTS, wind_parameters
from hydroflex.model.variables import PARTS, Variable, variable_table
from hydroflex.schema.assembly_tables import Joint
from hydroflex.schema.system_tables import Rotor

INTRODUCTION = """\
# Variables

These names serve the FMU, `--set`, `--input` and the columns of results.

- `MODE` stands for each of `surge sway heave roll pitch yaw mode1 mode2 ...`. For the three rotations, read rad for m
  and N.m for N.
- `SECTION` and `POINT` stand for the names in the case.

[Conventions](../conventions.md) gives the signs. [Large waves](../how-to/large-waves.md#large-rotations) gives the axes
of a body that turns far.
"""
JOINTS = """\
In a case with [several bodies](../how-to/bodies.md), `MODE` starts with the body's name, as in `aft.heave`.

The first variable below is a joint's input, and those after it are its outputs. For a slider or a spring, read m for
rad, and N for the input. The last three belong to a point on a [plate](../how-to/plates.md).
"""
EMBEDDED = """\
An embedded [rotor](../how-to/rotor.md) adds four parameters and six outputs. It also adds two inputs, if it has no
controller of its own. An embedded [mooring](../how-to/mooring.md) adds the tensions.
"""


def _row(variable: Variable) -> str:
    unit = variable.unit if variable.kind == "Real" else variable.kind
    tunable = ". It may change during a run" * (variable.variability == "tunable")
    return f"| `{variable.name}` | {unit} | {variable.description}{tunable} |"


def pages() -> dict[str, str]:
    case = Case(
        hull={"box": {"length": 80, "breadth": 10, "draft": 5}},
        mass={"centre": [0, 0, -2]},
        section=[{"name": "SECTION", "x": 0}],
        point=[{"name": "POINT", "position": [0, 0, 0]}],
    )
    lines = [INTRODUCTION]
    for causality in ("parameter", "input", "output"):
        lines += [f"## {causality.capitalize()}s\n", "| Name | Unit | Meaning |", "|---|---|---|"]
        lines += [_row(each) for each in variable_table(case, ["MODE"]) if each.causality == causality] + [""]
    joint = Joint(name="JOINT", type="hinge", bodies=("FIRST", "SECOND"), position=(0, 0, 0))
    added = [
        *list(inputs(case.model_copy(update={"joint": [joint]}), []))[-1:],
        *joint_outputs(joint),
        *plate_outputs("POINT"),
    ]
    lines += ["## Joints and plates\n", JOINTS, "| Name | Unit | Meaning |", "|---|---|---|", *map(_row, added), ""]
    tension = Variable("line1.tension", "output", "N", "Tension at the upper end of line 1, and so on")
    added = [*wind_parameters(Rotor()), *DEMANDS, *OUTPUTS, tension]
    lines += ["## Mooring and rotor\n", EMBEDDED, "| Name | Unit | Meaning |", "|---|---|---|", *map(_row, added), ""]
    lines += ["## Parts of sectional loads\n"]
    lines += ["With `components = true` a section also has `SECTION.PART.Fx` to `.Mz`. The parts sum to the total."]
    lines += ["Those after `external` exist only in a model that has such loads.\n"]
    lines += [
        "| `PART` | The load from |",
        "|---|---|",
        *(f"| `{part}` | {text} |" for part, text in (PARTS | {kind.part: kind.meaning for kind in LOADS}).items()),
    ]
    return {"reference/variables.md": "\n".join(lines) + "\n"}
