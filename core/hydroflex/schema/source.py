"""Where a case came from, so that a message can name the file and the line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from hydroflex.errors import CaseError, InputError, warn
from hydroflex.schema.lines import key_lines
from hydroflex.schema.values import shortened

GUESSED = "# SUPPLY"  # marks the line of a value that `hydroflex import` could only guess


def dotted(path: Sequence[str | int]) -> str:
    """A key as messages give it, such as `section[1].x`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{_quoted(part)}" for part in path)[1:]


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w-]{1,60}", name) else repr(shortened(name))


def _with_parents(key: str) -> list[str]:
    """`section[1].x`, then `section[1]`, then `section`."""
    return [key, *(key[: found.start()] for found in reversed(list(re.finditer(r"[.\[]", key))))]


def _leaves(value: Any, path: tuple[str, ...]) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _leaves(inner, (*path, str(key)))
    else:
        yield dotted(path)


@dataclass(frozen=True)
class Source:
    """No field is compared: cases that say the same are equal, wherever they came from."""

    path: Path | None = field(default=None, compare=False)
    folder: Path | None = field(default=None, compare=False)
    text: str = field(default="", compare=False, repr=False)
    changed: frozenset[str] = field(default=frozenset(), compare=False)

    def changed_by(self, tables: Mapping[str, Any]) -> Self:
        return replace(self, changed=self.changed.union(_leaves(tables, ())))

    def place(self, key: str) -> str:
        """The file, and the line of the key or else of the nearest table that would hold it."""
        keys = _with_parents(key)
        if any(key in _with_parents(other) or other in keys for other in self.changed):
            return f"{self.path}, as changed in code"
        lines = {dotted(path): line for path, line in key_lines(self.text).items()}
        return next((f"{self.path}, line {lines[key]}" for key in keys if key in lines), str(self.path))

    def warn_of_guesses(self) -> None:
        if lines := [str(i) for i, line in enumerate(self.text.split("\n"), 1) if GUESSED in line.lstrip()[1:]]:
            where = f"{self.path}, line{'s' * (len(lines) > 1)} {', '.join(lines)}"
            warn(f"{where}: values marked {GUESSED} are guesses. Give the true ones, and remove the marks.")

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except CaseError as error:
            if self.path is None:
                raise
            raise InputError(f"{self.place(error.key)}: {error}") from None
