"""`hydroflex build`."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import CaseFile, check_destination, open_model


def build(
    case: CaseFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The FMU to write: .fmu.")],
) -> None:
    """Build the FMU of a case."""
    check_destination(output, (".fmu",), case)
    with open_model(case) as model:
        from hydroflex.api import export_fmu

        export_fmu(model, output)
        typer.echo(model.summary())
    typer.echo(f"Wrote {output}")
