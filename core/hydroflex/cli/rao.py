"""`hydroflex rao`."""

from typing import Annotated

import typer

from hydroflex.cli.arguments import CaseFile, ResultFile, check_destination, number_list, open_model
from hydroflex.cli.report import PlotFile, check_plot
from hydroflex.errors import InputError


def rao(
    case: CaseFile,
    output: ResultFile,
    omega: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Frequencies in rad/s, as 0.3,0.4. Default: the case's."),
    ] = None,
    heading: Annotated[
        str | None, typer.Option(metavar="LIST", help="Headings in degrees, as 180,135. Default: the case's.")
    ] = None,
    plot: PlotFile = None,
) -> None:
    """Write the response to regular waves of unit amplitude."""
    from hydroflex.formats.results import SUFFIXES, write_rao

    frequencies, headings = number_list(omega, "--omega"), number_list(heading, "--heading")
    if frequencies and min(frequencies) <= 0:
        raise InputError(f"--omega {omega}: frequencies must be above zero. Write them in rad/s, as 0.3,0.4.")
    check_destination(output, SUFFIXES, case)
    check_plot(plot, case)
    with open_model(case) as model:
        write_rao(output, result := model.rao(frequencies, headings))
    typer.echo(f"Wrote {output}")
    if plot:
        from hydroflex.report.pictures import plot_rao

        plot_rao(plot, model.case.name, result)
        typer.echo(f"Wrote {plot}")
