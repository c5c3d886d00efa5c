"""`hydroflex report`, and the option `--plot` of other commands."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import CaseFile, check_destination, open_model

PlotFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Also save a plot: .png, .svg or .pdf.")]


def check_plot(plot: Path | None, *inputs: Path | None) -> None:
    if plot:
        from hydroflex.report.pictures import SUFFIXES

        check_destination(plot, SUFFIXES, *inputs)


def report(
    case: CaseFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The page: .html.")],
) -> None:
    """Write one HTML page with a model's results, checks and inputs. It works offline."""
    check_destination(output, (".html",), case)
    with open_model(case) as model:
        from hydroflex.report.page import write_report

        write_report(model, output)
    typer.echo(f"Wrote {output}")
