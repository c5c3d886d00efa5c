"""`hydroflex still`."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import CaseFile, check_destination, open_model

_SHOWN = {"deflection": ("m", 1.0), "Fz": ("MN", 1e6), "My": ("MN m", 1e6)}


def still(
    case: CaseFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write all six loads: .csv or .nc.")
    ] = None,
) -> None:
    """Print the deflection, shear and bending moment in still water."""
    from hydroflex.formats.results import SUFFIXES, write_table

    if output:
        check_destination(output, SUFFIXES, case)
    with open_model(case) as model:
        result = model.still_water()
    typer.echo(f"{'x [m]':>10}" + "".join(f"{f'{name} [{unit}]':>18}" for name, (unit, _) in _SHOWN.items()))
    for i, x in enumerate(result["x"].values):
        typer.echo(
            f"{x:z10.3f}" + "".join(f"{result[name].values[i] / size:z18.4f}" for name, (_, size) in _SHOWN.items())
        )
    if output:
        write_table(output, result)
        typer.echo(f"Wrote {output}")
