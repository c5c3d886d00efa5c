"""Read a case file."""

from pathlib import Path

from hydroflex.case.schema import Case
from hydroflex.case.source import Source
from hydroflex.case.syntax import parse_toml
from hydroflex.case.values import shortened
from hydroflex.errors import InputError, warn
from hydroflex.formats.text import decode_file

LARGEST_FILE = 1_000_000  # bytes


def load_case(path: str | Path) -> Case:
    """The case in a TOML file. Any fault raises one `InputError` with its place, cause and remedy."""
    path = Path(path)
    text, guessed = decode_file(path, LARGEST_FILE)
    try:
        keys = parse_toml(text, path)
    except InputError as error:
        # In East Asian code pages, the second byte of a character can be a backslash.
        if guessed and not str(error).removeprefix(str(path)).isascii():
            raise InputError(f"{error} The file is not UTF-8, which may be the cause: save it so.") from None
        raise
    if not keys:
        raise InputError(
            f"{path}: the file is empty, or holds only comments. "
            "A case needs [hull] and [mass]: `hydroflex example` gives one to start from."
        )
    name = "".join(filter(str.isprintable, path.stem)).strip() or "body"
    source = Source(path, path.absolute().parent, text)
    try:
        case = Case.from_source({"name": name} | keys, source)
    except InputError as error:
        if _may_be_cut_off(str(error), text):
            raise InputError(f"{error} If the file is cut off, restore the rest.") from None
        raise
    for key in ("name", "description"):
        if guessed and not keys.get(key, "").isascii():
            warn(
                f"{source.place(key)}: {key}: the file is not UTF-8, so this is read as Windows-1252: "
                f"{shortened(keys[key])!r}. If that is wrong, save the file as UTF-8."
            )
    return case


def _may_be_cut_off(message: str, text: str) -> bool:
    """A cut between entries leaves valid TOML that lacks a key; a cut inside a number leaves no line end."""
    last_line = text.count("\n") + 1
    return ": missing" in message or "have no period" in message or f", line {last_line}: " in message
