"""Arguments and checks that several commands share."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydroflex.errors import InputError

if TYPE_CHECKING:
    from hydroflex.api import Model

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]
ResultFile = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The result: .csv or .nc.")]


def check_destination(output: Path, suffixes: tuple[str, ...], *inputs: Path | None) -> None:
    from hydroflex.files import check_output

    for source in inputs:
        if source and os.path.exists(source) and os.path.exists(output) and output.samefile(source):
            raise InputError(f"{output}: the output would overwrite the input {source}. Choose another name.")
    try:
        check_output(output, suffixes)
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}). Choose another name.") from error
    if not os.access(output.parent, os.W_OK | os.X_OK):
        raise InputError(f"{output}: the folder {output.parent} is not writable. Write elsewhere.")


@contextmanager
def open_model(path: Path) -> Iterator["Model"]:
    """The case's model, with nothing solved yet. Faults found later also get the file and the line."""
    from hydroflex.case import load_case

    case = load_case(path)
    from hydroflex.api import Model

    with case.located():
        yield Model(case)


def finite_number(text: str, where: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{where}: '{text}' is not a finite number. Write one such as 1.5.")
    return value


def number_list(text: str | None, flag: str) -> list[float] | None:
    if text is None:
        return None
    return list(dict.fromkeys(finite_number(item.strip(), f"{flag} {text}") for item in text.split(",")))
