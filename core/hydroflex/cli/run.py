"""`hydroflex run`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from hydroflex.cli.arguments import CaseFile, ResultFile, check_destination, open_model
from hydroflex.cli.report import PlotFile, check_plot
from hydroflex.cli.settings import input_table, outputs_of, parameters_of
from hydroflex.errors import InputError, RunStopped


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
        parameters = parameters_of(settings or [], model.variables)
        chosen = outputs_of(outputs or ["*"], model.variables)
        inputs = input_table(table, model.variables, stop) if table else None
        attributes = model.attributes(parameters)
        chunks = _as_far_as_it_goes(model.stream(stop, step, parameters, inputs, [v.name for v in chosen]), attributes)
        columns = {v.name: {"units": v.unit, "long_name": v.description} for v in chosen}
        if plot:
            from hydroflex.report import pictures
            from hydroflex.report.outline import Outline

            names = list(columns)
            drawn = [names.index(name) for name in (pictures.limited if outputs else pictures.headline)(names)]
            outline = Outline(stop, drawn)
            chunks = outline.watching(chunks)
        write_series(output, columns, chunks, attributes)
    typer.echo(f"Wrote {output}")
    if plot:
        pictures.plot_series(plot, model.case.name, [chosen[i] for i in drawn], *outline.curves())
        typer.echo(f"Wrote {plot}")
    if "stopped" in attributes:
        raise InputError(f"{attributes['stopped']} The results so far are in {output}.")


def _as_far_as_it_goes(chunks: Iterator[Any], attributes: dict[str, Any]) -> Iterator[Any]:
    """A run that never starts must not replace an earlier result with an empty one."""
    yield next(chunks)
    try:
        yield from chunks
    except RunStopped as error:
        attributes["stopped"] = str(error)
