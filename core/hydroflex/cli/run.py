"""`hydroflex run`."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydroflex.cli.arguments import CaseFile, ResultFile, check_destination, finite_number, open_model
from hydroflex.cli.report import PlotFile, check_plot
from hydroflex.errors import InputError, suggestion, warn

if TYPE_CHECKING:
    from hydroflex.arrays import Array
    from hydroflex.model.variables import Variable

_BOOLEANS = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}


def run(
    case: CaseFile,
    stop: Annotated[float, typer.Option(metavar="SECONDS", help="The time at which to stop.")],
    step: Annotated[float, typer.Option(metavar="SECONDS", help="The time between rows of the result.")],
    output: ResultFile,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter, or hold an input. May be repeated."),
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--input", metavar="FILE", help="A table of inputs, with a column 'time'.")
    ] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Names or patterns, as 'mid.My,*.position'. Default: all."),
    ] = None,
    plot: PlotFile = None,
) -> None:
    """Simulate a case and write its time series."""
    from hydroflex.formats.results import SUFFIXES, write_series

    check_destination(output, SUFFIXES, case, table)
    check_plot(plot, case, table)
    with open_model(case) as model:
        parameters = _parameters(settings or [], model.variables)
        chosen = _outputs(outputs or ["*"], model.variables)
        inputs = _inputs(table, model.variables, stop) if table else None
        chunks = model.stream(stop, step, parameters, inputs, [variable.name for variable in chosen])
        columns = {v.name: {"units": v.unit, "long_name": v.description} for v in chosen}
        if plot:
            from hydroflex.report import pictures
            from hydroflex.report.outline import Outline

            names = list(columns)
            drawn = [names.index(name) for name in (pictures.limited if outputs else pictures.headline)(names)]
            outline = Outline(stop, drawn)
            chunks = outline.watching(chunks)
        write_series(output, columns, chunks, model.attributes(parameters))
    typer.echo(f"Wrote {output}")
    if plot:
        pictures.plot_series(plot, model.case.name, [chosen[i] for i in drawn], *outline.curves())
        typer.echo(f"Wrote {plot}")


def _parameters(settings: Sequence[str], variables: Sequence["Variable"]) -> dict[str, float]:
    known = {variable.name: variable for variable in variables}
    values = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        where = f"--set {setting}"
        if not equals:
            raise InputError(f"{where}: there is no value. Write name=value, as in wave.hs=2.5.")
        if name not in known:
            settable = (variable.name for variable in variables if variable.causality != "output")
            raise InputError(f"{where}: unknown parameter '{name}'. {suggestion(name, settable)}")
        if known[name].causality == "output":
            raise InputError(f"{where}: '{name}' is an output. Set a parameter or an input.")
        if known[name].kind != "Boolean":
            values[name] = finite_number(text, where)
        elif text.lower() in _BOOLEANS:
            values[name] = _BOOLEANS[text.lower()]
        else:
            raise InputError(f"{where}: '{text}' is not a Boolean. Write true, false, 1 or 0.")
    return values


def _outputs(lists: Sequence[str], variables: Sequence["Variable"]) -> list["Variable"]:
    known = {variable.name: variable for variable in variables if variable.causality == "output"}
    chosen = {}
    for pattern in (item.strip() for item in ",".join(lists).split(",")):
        matches = {name: variable for name, variable in known.items() if fnmatchcase(name, pattern)}
        if not matches and pattern not in ("", "time"):
            raise InputError(f"--outputs: no output matches '{pattern}'. {suggestion(pattern, known)}")
        chosen.update(matches)
    if not chosen:
        raise InputError("--outputs: no output is named. Give names or patterns, as in '*.position'.")
    return list(chosen.values())


def _inputs(path: Path, variables: Sequence["Variable"], stop: float) -> dict[str, "Array"]:
    from hydroflex.formats.tables import read_table

    units = {variable.name: variable.unit for variable in variables if variable.causality == "input"}
    table = read_table(path, {"time": "s", **units}, required=["time"])
    if len(table.columns) == 1:
        raise InputError(f"{path}: no column names an input. Name one in the header, as {next(iter(units))}.")
    table.check_rising("time")
    first, last = table.columns["time"][[0, -1]]
    if first > 0 or last < stop * (1 - 1e-9):
        warn(f"{path}: the inputs cover only {first:g} to {last:g} s; outside that, the nearest row is held.")
    return table.columns
