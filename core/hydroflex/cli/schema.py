"""`hydroflex schema`."""

from pathlib import Path
from typing import Annotated

import typer

from hydroflex.cli.arguments import check_destination


def schema(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The JSON Schema: .json.")],
) -> None:
    """Write the JSON Schema with which an editor completes and checks case files."""
    from hydroflex.case import Case
    from hydroflex.files import atomic_path
    from hydroflex.schema.json_schema import json_schema_text

    check_destination(output, (".json",))
    with atomic_path(output) as path:
        path.write_text(json_schema_text(Case), encoding="utf-8")
    link = output.as_uri() if output.is_absolute() else f"./{output.as_posix()}"
    typer.echo(f"Wrote {output}. To use it in a case file in this folder, add the first line: #:schema {link}")
