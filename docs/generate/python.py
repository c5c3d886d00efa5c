"""The Python reference, from docstrings. `PUBLIC` is the list of what is public."""

import inspect
import re
from pkgutil import resolve_name
from typing import Any

_METHODS = (
    "summary still_water modes rao verify simulate stream statistics design_wave state_space export_wamit "
    "export_radiation steady_drag unbalanced_weight attributes"
)
PUBLIC = {
    "Cases": ["hydroflex:load_case", "hydroflex:Case", "hydroflex:Case.replace"],
    "Models": [
        "hydroflex:build",
        "hydroflex:Model",
        *(f"hydroflex:Model.{name}" for name in _METHODS.split()),
        "hydroflex.analysis.modes:Mode",
    ],
    "State spaces": [
        f"hydroflex.analysis.state_space:StateSpace{name}"
        for name in ("", ".response", ".reduced", ".to_scipy", ".to_control", ".to_mat")
    ],
    "FMUs, packages and reports": [
        "hydroflex:export_fmu",
        "hydroflex.system.assembly:assemble",
        "hydroflex.report.page:write_report",
    ],
    "Many seas": [f"hydroflex.sweep:{name}" for name in ("read_seas", "sweep", "write_sweep", "cluster")],
    "Files of modes": ["hydroflex.formats.fe:read_modes", "hydroflex.formats.fe:write_modes"],
    "Mooring and rotor FMUs": [
        "hydroflex.formats.moordyn:read_mooring",
        *(
            f"hydroflex_fmu.components:{name}"
            for name in ("write_mooring_fmu", "read_thrust_table", "Rotor", "write_rotor_fmu")
        ),
    ],
    "Errors and warnings": ["hydroflex:InputError", "hydroflex:RunStopped", "hydroflex:HydroflexWarning"],
}
_RETURNED = ("Mode", "StateSpace")  # users do not make these
_INTRODUCTION = """\
# Python

This page lists all that is public. These names and their arguments keep working in later releases. Anything else may
change, including `Model.stages`, `Model.compiled` and `Model.analysis`.

Results are [xarray](https://xarray.dev) datasets in SI units, named as [the variables](variables.md) are.
The examples follow `hydroflex example pontoon`, and these two lines:

```python
import hydroflex

model = hydroflex.build(hydroflex.load_case("pontoon.toml"))
```
"""


def _call(module: str, name: str, item: Any) -> str:
    """How it is called, without the annotations."""
    if name in _RETURNED or (inspect.isclass(item) and issubclass(item, Exception)):
        return ""
    signature = inspect.signature(item.__init__ if inspect.isclass(item) else item)
    kept = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
    owner, _, method = name.partition(".")
    start = f"{'system' if owner == 'StateSpace' else owner.lower()}.{method}" if method else name
    start = (
        start if method else f"hydroflex.{name}" if module == "hydroflex" else f"from {module} import {name}\n\n{name}"
    )
    return f"```python\n{start}{inspect.Signature(kept)}\n```\n\n"


def _entry(path: str) -> str:
    (module, name), item = path.split(":"), resolve_name(path)
    text = re.sub(r"(?ms)^>>> .*?(?=\n\n|\Z)", r"```pycon\n\g<0>\n```", inspect.getdoc(item) or "")
    return f"### `{name}`\n\n{_call(module, name, item)}{text}\n"


def pages() -> dict[str, str]:
    parts = (each for title, paths in PUBLIC.items() for each in (f"## {title}\n", *map(_entry, paths)))
    return {"reference/python.md": "\n".join([_INTRODUCTION, *parts])}
