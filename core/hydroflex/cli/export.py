"""`hydroflex export`."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import CaseFile, check_destination, open_model
from hydroflex.errors import InputError


def export(
    case: CaseFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="STEM", help="The files' name, with no ending.")],
) -> None:
    """Write the database in WAMIT's format: .1, .3, .hst, .frc and .pot."""
    check_destination(Path(f"{output}.1"), (".1",))
    with open_model(case) as model:
        if {Path(f"{output}{ending}").resolve() for ending in (".1", ".frc")} & {
            each.resolve() for each in model.case.files
        }:
            raise InputError(f"{output}: this would overwrite the case's own files. Choose another name.")
        model.export_wamit(output)
    typer.echo(f"Wrote {output}.1, .3, .hst, .frc and .pot")
