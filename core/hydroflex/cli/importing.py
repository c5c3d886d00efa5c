"""`hydroflex import`."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import check_destination


def import_file(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A mesh, a database, or OpenFAST's main file (.fst).", show_default=False),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CASE", help="The case to write (.toml).")],
) -> None:
    """Write a starting case from a mesh, a hydrodynamic database or an OpenFAST deck."""
    check_destination(output, (".toml",), file)
    from hydroflex import importing
    from hydroflex.importing.draft import LEFT_OUT
    from hydroflex.schema.source import GUESSED

    draft = importing.import_file(file, output)
    for line in draft.found:
        typer.echo(line)
    heading = LEFT_OUT * bool(draft.notes) or f"Replace these guesses, marked {GUESSED}:" * bool(draft.guesses)
    typer.echo(f"Wrote {', '.join(map(str, [output, *draft.beside]))}. {heading}".strip())
    for line in draft.notes or dict.fromkeys(draft.guesses):
        typer.echo(f"- {line}")
    typer.echo(f"Next: hydroflex modes {output}")
