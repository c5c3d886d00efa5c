"""Read a case file."""

from pathlib import Path

from hydroflex.case.schema import Case
from hydroflex.case.source import Source
from hydroflex.case.syntax import parse_toml
from hydroflex.errors import InputError
from hydroflex.formats.text import read_text

LARGEST_FILE = 1_000_000  # bytes


def load_case(path: str | Path) -> Case:
    """The case in a TOML file. Any fault raises one `InputError` with its place, cause and remedy."""
    path = Path(path)
    text = read_text(path, LARGEST_FILE)
    keys = parse_toml(text, path)
    if not keys:
        raise InputError(
            f"{path}: the file is empty, or holds only comments. "
            "A case needs [hull] and [mass]: `hydroflex example` gives one to start from."
        )
    name = "".join(filter(str.isprintable, path.stem)).strip() or "body"
    try:
        return Case.from_source({"name": name} | keys, Source(path, path.absolute().parent, text))
    except InputError as error:
        if _may_be_cut_off(str(error), text):
            raise InputError(f"{error} If the file is cut off, restore the rest.") from None
        raise


def _may_be_cut_off(message: str, text: str) -> bool:
    """A cut between entries leaves valid TOML that lacks a key; a cut inside a number leaves no line end."""
    last_line = text.count("\n") + 1
    return ": missing" in message or "have no period" in message or f", line {last_line}: " in message
