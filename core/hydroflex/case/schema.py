"""The whole case."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import PrivateAttr, ValidationError

from hydroflex.case.checks import check_case, check_format
from hydroflex.case.messages import first_fault
from hydroflex.case.source import Source
from hydroflex.case.tables import Hull, Hydro, Linear, Mass, Point, Section, Structure, Table, Water, Wave
from hydroflex.case.values import items, text, whole

FORMAT = 1
RIGID_MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")


class Case(Table):
    """A floating body and its sea. Keywords are the keys of the case file, with a dict for each table."""

    format: Annotated[int, whole(1, FORMAT)] = FORMAT
    name: Annotated[str, text(1, 255)] = "body"
    description: Annotated[str, text(0, 10_000)] | None = None
    locked: Annotated[tuple[Annotated[str, text(1, 64)], ...], items(0, 206, 'names of modes, such as ["roll"]')] = ()
    water: Water = Water()
    hull: Hull
    mass: Mass
    structure: Structure = Structure()
    hydro: Hydro = Hydro()
    linear: Linear = Linear()
    wave: Wave = Wave()
    section: Annotated[tuple[Section, ...], items(0, 500, "each section under its own [[section]]")] = ()
    point: Annotated[tuple[Point, ...], items(0, 200, "each point under its own [[point]]")] = ()

    _source: Source = PrivateAttr(default_factory=Source)

    def __init__(self, /, **keys: Any) -> None:
        # A newer format comes first, because it explains any unknown key.
        check_format(keys.get("format"), FORMAT)
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise first_fault(error, type(self)) from None
        check_case(self)

    @classmethod
    def from_source(cls, keys: Mapping[str, Any], source: Source) -> Self:
        with source.located():
            case = cls(**keys)
        case._source = source
        return case

    @property
    def mode_names(self) -> tuple[str, ...]:
        elastic = self.structure.modes if self.structure.type == "beam" else 0
        return (*RIGID_MODES, *(f"mode{i + 1}" for i in range(elastic)))

    @property
    def folder(self) -> Path:
        """The folder that paths in the case are relative to."""
        return self._source.folder or Path.cwd()

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the file and the line to a `CaseError` raised in the block."""
        with self._source.located():
            yield

    def replace(self, /, **tables: Any) -> Self:
        """A validated copy. Tables merge key by key, lists are replaced whole, and None removes a key."""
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
