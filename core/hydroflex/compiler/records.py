"""Records: dataclasses whose fields compiled code reads and writes by name.

A field is a number, an array, another record, or a tuple of variants. It is given when the model is built, unless its
default is `parameter`, `work` or `state`. In memory a record is a row of 8-byte words. A number is one double, a record
is one pointer, and an array is a pointer and its shape.
"""

import zlib
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Annotated, Any, ClassVar, NamedTuple, dataclass_transform, get_args, get_origin

from hydroflex.arrays import Array


class Elements(NamedTuple):
    kind: Any  # a numpy type code, or a class of variants
    ndim: int


Vector = Annotated[Array, Elements("f8", 1)]
Matrix = Annotated[Array, Elements("f8", 2)]
Cube = Annotated[Array, Elements("f8", 3)]
SingleCube = Annotated[Array, Elements("f4", 3)]
ComplexVector = Annotated[Array, Elements("c16", 1)]
Indices = Annotated[Array, Elements("i8", 1)]
IndexMatrix = Annotated[Array, Elements("i8", 2)]
Texts = Annotated[Array, Elements("u1", 2)]  # each row is UTF-8, and ends with a zero
Address = Annotated[int, "address"]


def parameter(name: str) -> Any:
    """A number that takes the value of the FMU's parameter `name` before each set-up."""
    return field(default=None, metadata={"role": "parameter", "variable": name})


def work() -> Any:
    """Set by the set-up or during a step. It holds nothing that could not be computed again."""
    return field(default=None, metadata={"role": "work"})


def state() -> Any:
    """Saved and restored on rollback. A number starts at zero, and an array of doubles is made by the set-up."""
    return field(default=None, metadata={"role": "state"})


def fresh(kind: type) -> Any:
    """A record that needs nothing given."""
    return field(default_factory=kind)


@dataclass_transform(kw_only_default=True)
class Record:
    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        dataclass(kw_only=True, eq=False, repr=False)(cls)


VARIANTS: dict[int, type] = {}


class Variant(Record):
    """A record whose methods compiled code chooses at run time, by its `tag`. They return nothing."""

    tag: int = work()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        VARIANTS[tag_of(cls)] = cls


def tag_of(kind: type) -> int:
    return zlib.crc32(f"{kind.__module__}.{kind.__qualname__}".encode())


class Field(NamedTuple):
    kind: Any  # float, int, bool, "address", Elements, or a class of records
    words: slice
    role: str
    variable: str


def _kind(annotation: Any) -> Any:
    if get_origin(annotation) is tuple:
        return Elements(get_args(annotation)[0], 1)
    return get_args(annotation)[1] if get_origin(annotation) is Annotated else annotation


@cache
def layout(record: type) -> dict[str, Field]:
    result, word = {}, 0
    for each in fields(record):
        kind = _kind(each.type)
        words = slice(word, word := word + 1 + (kind.ndim if isinstance(kind, Elements) else 0))
        result[each.name] = Field(kind, words, each.metadata.get("role", "given"), each.metadata.get("variable", ""))
    return result
