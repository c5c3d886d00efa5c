"""Validators of single values. Each refusal gives the cause and the remedy, and each validator describes itself."""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from numbers import Real
from typing import Any

from pydantic import BeforeValidator

from hydroflex.errors import suggestion

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")  # XML cannot hold these
_IDENTIFIER = "[A-Za-z_][A-Za-z0-9_]{0,63}"


@dataclass(frozen=True)
class Rule(BeforeValidator):
    """A validator that says what it allows: in JSON Schema, and in words for the reader."""

    schema: Mapping[str, Any] = field(default_factory=dict, compare=False)
    words: str = ""
    single: bool = False  # one value may stand for the list


def _figure(value: float) -> str:
    if 10_000 <= abs(value) < 1e6 or (isinstance(value, int) and value > 1e6):
        return f"{value:,.0f}"
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:g}")


def plain(value: Any) -> Any:
    """Python's own form of a numpy array or scalar, which a case made in code may hold."""
    return value.tolist() if hasattr(value, "tolist") else value


def is_list(value: Any) -> bool:
    return isinstance(plain(value), list | tuple | range)


def shown(value: Any) -> str:
    """A short phrase for a value in a message."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f"the text {shortened(value)!r}"
    if isinstance(value, int) and value.bit_length() > 1000:
        return "this number"
    if isinstance(value, int | float):
        return f"{value:.10g}"
    if isinstance(value, Mapping):
        return "a table"
    return "a list" if is_list(value) else shortened(str(value))


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def _in_range(value: Any, least: float, most: float, remedy: str) -> float:
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Real):
        hint = ", with no quotes or unit, and a point for decimals" if isinstance(value, str) else ""
        raise ValueError(f"{shown(value)} is not a number. {remedy}{hint}.")
    amount: Any = value
    if amount != amount:
        raise ValueError(f"nan is not a number. {remedy}.")
    if not least <= amount <= most:
        if abs(amount) == math.inf:
            fault = "is not finite"
        elif amount < 0 <= least:
            fault = "is negative"
        else:
            fault = "is too small" if amount < least else "is too large"
        raise ValueError(f"{shown(value)} {fault}. {remedy}.")
    return float(amount)


def number(least: float, most: float, unit: str = "", *, infinite: bool = False, note: str = "") -> Any:
    remedy = f"Give a number from {least:g} to {most:g} {unit}".rstrip()
    remedy += (", or inf" if infinite else "") + (f" ({note})" if note else "")

    def validate(value: Any) -> float:
        if infinite and isinstance(value, float) and value == math.inf:
            return math.inf
        return _in_range(value, least, most, remedy)

    schema: dict[str, Any] = {"type": "number", "minimum": least, "maximum": most}
    if infinite:
        # JSON has no infinity. Checkers see TOML's as a number beyond all others, or as null.
        schema = {"anyOf": [schema, {"type": ["number", "null"], "minimum": 1e308}]}
    words = f"{_figure(least)} to {_figure(most)} {unit}".rstrip() + ", or `inf`" * infinite
    return Rule(validate, schema=schema, words=f"{words} ({note})" if note else words)


def whole(least: int, most: int) -> Any:
    remedy = f"Give a whole number from {least} to {most}" if least < most else f"Give {least}"

    def validate(value: Any) -> int:
        amount = _in_range(value, least, most, remedy)
        if not amount.is_integer():
            raise ValueError(f"{shown(value)} is not a whole number. {remedy}.")
        return int(amount)

    words = f"a whole number from {_figure(least)} to {_figure(most)}" if least < most else ""
    return Rule(validate, schema={"type": "integer", "minimum": least, "maximum": most}, words=words)


def flag() -> Any:
    def validate(value: Any) -> bool:
        if not isinstance(value := plain(value), bool):
            raise ValueError(f"{shown(value)} is neither true nor false. Write one of those, with no quotes.")
        return value

    return Rule(validate, schema={"type": "boolean"})


def _string(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{shown(value)} is not text. Write text in quotes.")
    return value


def text(least: int, most: int) -> Any:
    def validate(value: Any) -> str:
        if len(_string(value).strip()) < least or len(value) > most:
            raise ValueError(f"the text is blank or too long. Give {least} to {most} characters.")
        if found := _UNPRINTABLE.search(value):
            raise ValueError(
                f"the text holds the control character {found[0]!r}. Remove it, or write a backslash twice."
            )
        return value

    schema = {"type": "string", "minLength": least, "maxLength": most}
    return Rule(validate, schema=schema, words=f"up to {_figure(most)} characters")


def date_as_text() -> Any:
    """TOML has dates of its own, which need no quotes. One with an offset is turned into UTC."""

    def validate(value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        return f"{value.astimezone(UTC) if value.tzinfo else value:%Y-%m-%d %H:%M}"

    return BeforeValidator(validate)


def file_name() -> Any:
    def validate(value: Any) -> str:
        name = _string(os.fspath(value) if isinstance(value, os.PathLike) else value)
        if not name.strip() or len(name) > 4096 or not name.isprintable():
            raise ValueError(f"{shown(name)} cannot name a file. Write its path with forward slashes.")
        return name

    return Rule(validate, schema={"type": "string", "minLength": 1})


def identifier() -> Any:
    def validate(value: Any) -> str:
        if not re.fullmatch(_IDENTIFIER, _string(value)):
            raise ValueError(
                f"{shown(value)} cannot name an FMU variable. "
                "Use 1 to 64 ASCII letters, digits and underscores, and do not start with a digit."
            )
        return value

    return Rule(validate, schema={"type": "string", "pattern": f"^{_IDENTIFIER}$"})


def choice(*words: str) -> Any:
    def validate(value: Any) -> str:
        if _string(value) not in words:
            raise ValueError(f"{shortened(value)!r} is not known. {suggestion(shortened(value), words)}")
        return value

    listed = " or ".join(", ".join(f'`"{word}"`' for word in words).rsplit(", ", 1))
    return Rule(validate, schema={"type": "string", "enum": list(words)}, words=listed)


def items(least: int, most: int, form: str) -> Any:
    """A list of `least` to `most` items. `form` completes the sentence "Give ..."."""

    def validate(value: Any) -> tuple[Any, ...]:
        if not is_list(value):
            raise ValueError(f"{shown(value)} is not a list. Give {form}.")
        if not least <= len(value) <= most:
            wanted = least if least == most else f"{least} to {most}"
            raise ValueError(f"the list has a length of {len(value)}, not {wanted}. Give {form}.")
        return tuple(plain(value))

    words = str(most) if least == most else f"up to {_figure(most)}"
    return Rule(validate, schema={"minItems": least, "maxItems": most}, words=words)


def or_single(expand: Callable[[Any], tuple[Any, ...]]) -> Any:
    """Lets one value stand for the list that `expand` makes of it."""
    return Rule(lambda value: value if is_list(value) else expand(value), single=True)
