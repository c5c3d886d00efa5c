"""A case while it is being written: its tables, the files beside it, and what it leaves out."""

import json
import os
import textwrap
import tomllib
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.case import Case
from hydroflex.errors import InputError
from hydroflex.files import atomic_path, check_output
from hydroflex.formats.decks.keyed import Deck
from hydroflex.schema.source import GUESSED, Source

LEFT_OUT = "Left out or simplified:"


@dataclass(frozen=True)
class Guess:
    """A value that the file does not give. It lets the case run, and its line is marked."""

    value: Any
    wanted: str


def rounded(values: Any, size: float = 0.0) -> Any:
    """To four digits, and no finer than that share of `size`."""
    kept = np.where(np.abs(values) < 1e-4 * size, 0.0, values)
    return np.vectorize(lambda each: float(f"{each:.4g}"))(kept).tolist()


def printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text).strip()


def _toml(value: Any) -> str:
    if isinstance(value, Guess):
        return f"{_toml(value.value)}  {GUESSED} {value.wanted}"
    if isinstance(value, str | bool | int):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, float):
        return repr(float(f"{round(value, 9):.9g}") + 0)
    if np.size(value) == 36:
        return "[\n" + "".join(f"    {_toml(row)},\n" for row in value) + "]"
    return f"[{', '.join(map(_toml, value))}]"


def _comment(text: str, start: str = "# ") -> list[str]:
    rest = "#".ljust(len(start))
    return textwrap.wrap(printable(text), 120, initial_indent=start, subsequent_indent=rest, break_long_words=False)


@dataclass
class Draft:
    path: Path
    lines: list[str] = field(default_factory=list)
    found: list[str] = field(default_factory=list)  # what the file holds
    guesses: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    beside: dict[Path, str] = field(default_factory=dict)
    sources: list[Path] = field(default_factory=list)  # these must not be overwritten

    def table(self, heading: str, comment: str = "", /, **keys: Any) -> None:
        """Keys of None are left out, and so is a table that has no others."""
        table = heading.strip("[]")
        self.guesses += [f"{table}.{key}: {each.wanted}" for key, each in keys.items() if isinstance(each, Guess)]
        if rows := [f"{key} = {_toml(value)}" for key, value in keys.items() if value is not None]:
            self.lines += [*_comment(comment), *filter(None, [heading]), *rows, ""]

    def note(self, text: str, when: object = True) -> None:
        if when and text not in self.notes:
            self.notes.append(text)

    def note_switches(self, deck: Deck, phrases: Mapping[str, str]) -> None:
        """Note each of these keys that is on, be it a flag or a number."""
        for key, phrase in phrases.items():
            off = deck.text(key, "0").lower().strip(".0") in ("", "f", "false", "default")
            self.note(f"{phrase} ({key.split('|')[0]}).", not off)

    def name_of(self, path: Path) -> str:
        """From the case's folder."""
        self.sources.append(path)
        whole = path.parent.resolve() / path.name
        try:
            return Path(os.path.relpath(whole, self.path.parent.resolve())).as_posix()
        except ValueError:  # on another drive
            return whole.as_posix()

    def side_file(self, ending: str, text: str) -> str:
        self.beside[path := self.path.with_name(f"{self.path.stem}_{ending}")] = text
        return path.name

    def side_table(self, ending: str, columns: Mapping[str, Array]) -> str:
        rows = (",".join(f"{value:.10g}" for value in row) for row in zip(*columns.values(), strict=True))
        return self.side_file(f"{ending}.csv", "\n".join([",".join(columns), *rows, ""]))

    @property
    def text(self) -> str:
        notes = [line for note in self.notes for line in _comment(note, "# - ")]
        return "\n".join([*self.lines, *[f"# {LEFT_OUT}", *notes, ""] * bool(notes)])

    def case(self) -> Case:
        return Case.from_source(tomllib.loads(self.text), Source(folder=self.path.absolute().parent))

    def write(self) -> None:
        files = {self.path: self.text} | self.beside
        for path in files:
            check_output(path, (path.suffix.lower(),))
            if os.path.exists(path) and any(os.path.exists(each) and path.samefile(each) for each in self.sources):
                raise InputError(
                    f"{path}: the output would overwrite a file that is being imported. Choose another name."
                )
        with ExitStack() as all_or_none:
            for path, text in files.items():
                all_or_none.enter_context(atomic_path(path)).write_text(text, encoding="utf-8", errors="replace")
