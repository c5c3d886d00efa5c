"""The case: what the user says about a body. Nothing here imports numpy, so a mistake is reported at once."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pydantic import ValidationError, create_model

from hydroflex.errors import InputError, warn
from hydroflex.formats.text import decode_file
from hydroflex.loads import LOADS, kinds_in
from hydroflex.schema.checks import check_case, check_format
from hydroflex.schema.core_case import FORMAT, CoreCase
from hydroflex.schema.messages import first_fault
from hydroflex.schema.source import Source
from hydroflex.schema.syntax import parse_toml
from hydroflex.schema.tables import Table
from hydroflex.schema.values import shortened

__all__ = ["Case", "load_case"]

LARGEST_FILE = 1_000_000  # bytes


def _joined(name: str, tables: Sequence[Any]) -> Any:
    """One table with the keys of all `tables`. Where several have a table of one name, those are joined too."""
    tables = [each for each in tables if not any(other is not each and issubclass(other, each) for other in tables)]
    shared: dict[str, Any] = {}
    for key in dict.fromkeys(key for table in tables for key in table.model_fields):
        kinds = list(dict.fromkeys(table.model_fields[key].annotation for table in tables if key in table.model_fields))
        if len(kinds) > 1:
            inner = _joined(f"{name}_{key}", kinds)
            shared[key] = (inner, inner())
    # Sweeps send cases to other processes, which find a class by its name.
    globals()[name] = create_model(name, __base__=tuple(tables), __module__=__name__, **shared)
    return globals()[name]


if TYPE_CHECKING:
    _AllKeys = CoreCase
else:
    _AllKeys = _joined("_AllKeys", [kind.keys for kind in LOADS])


class Case(_AllKeys):
    """A floating body and its sea. The keywords are the keys of the case file, with a dict for each table.

    A case cannot be changed, and its attributes are its keys.

    >>> case = hydroflex.Case(hull={"box": {"length": 80, "breadth": 10, "draft": 5}}, mass={"centre": [0, 0, -2]})
    >>> case.hull.box.length
    80.0
    """

    def __init__(self, /, **keys: Any) -> None:
        # A newer format comes first, because it explains any unknown key.
        check_format(keys.get("format"), FORMAT)
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise first_fault(error, type(self)) from None
        check_case(self)
        for kind in LOADS:
            kind.check(self)

    @classmethod
    def from_source(cls, keys: Mapping[str, Any], source: Source) -> Self:
        with source.located():
            case = cls(**keys)
        case._source = source
        return case

    @property
    def files(self) -> list[Path]:
        """Every file that the model may depend on."""
        paths = (self.path(name) for kind in LOADS for name in kind.files(self) if name)
        return sorted({*super().files, *filter(Path.is_file, paths)})

    def linearized(self) -> Self:
        """A copy without the loads that are not linear."""
        removals = _added_keys(type(self), CoreCase) | {"current": None}
        for key, value in (each for kind in kinds_in(self) for each in kind.removal(self).items()):
            removals[key] = removals[key] | value if isinstance(removals.get(key), dict) else value
        return self.replace(**removals)

    def replace(self, /, **tables: Any) -> Self:
        """A checked copy with some keys changed. Tables merge key by key, and lists are replaced whole.

        `None` restores a default.

        >>> model.case.replace(wave={"hs": 5}, hull={"panel_size": None}).wave.hs
        5.0
        """
        return self.from_source(_merged(self, tables), self._source.changed_by(tables))


def _merged(old: Any, new: Any) -> Any:
    if not isinstance(new, Mapping):
        return new
    keys = {key: getattr(old, key) for key in old.model_fields_set} if isinstance(old, Table) else {}
    known = type(old).model_fields if isinstance(old, Table) else {}
    for key, value in new.items():
        if value is None and key in known:
            keys.pop(key, None)
        else:
            keys[key] = _merged(getattr(old, key) if key in known else None, value)
    return keys


def _added_keys(table: Any, core: Any) -> dict[str, Any]:
    """None for each key that `table` has beyond `core`."""
    known = core.model_fields
    return {
        key: _added_keys(field.annotation, known[key].annotation) if key in known else None
        for key, field in table.model_fields.items()
        if key not in known or field.annotation != known[key].annotation
    }


def load_case(path: str | Path) -> Case:
    """Read a case file. Any fault raises one `InputError` with its place, cause and remedy.

    >>> hydroflex.load_case("pontoon.toml").water.density
    1000.0
    """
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
    source.warn_of_guesses()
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
