"""The one error and the one warning that users see."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class InputError(ValueError):
    """Bad input. The message gives the place, the cause and the remedy. It is a `ValueError`."""


class CaseError(InputError):
    """A fault at one key of a case. `Case.located` adds the file and the line."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}"


class RunStopped(InputError):
    """The body capsized, or the motion diverged. After `simulate`, `results` holds the outputs up to then."""

    results: Any = None


class HydroflexWarning(UserWarning):
    """The physics is outside its range, or an input was repaired."""


_told = ContextVar[list[str] | None]("told", default=None)
_subject = ContextVar("subject", default="")


@contextmanager
def warning_once(told: list[str]) -> Iterator[None]:
    """In the block, a warning is given only if it is not yet in `told`, and is then added to it."""
    token = _told.set(told)
    try:
        yield
    finally:
        _told.reset(token)


@contextmanager
def warning_about(body: str) -> Iterator[None]:
    """In the block, each warning starts with the name of `body`."""
    token = _subject.set(f"{body}: ")
    try:
        yield
    finally:
        _subject.reset(token)


def warn(message: str) -> None:
    message = _subject.get() + message
    if (told := _told.get()) is not None:
        if message in told:
            return
        told.append(message)
    warnings.warn(message, HydroflexWarning, stacklevel=2)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to `word`, or else lists the known ones."""
    by_lower_case = {name.lower(): name for name in known}
    if nearest := difflib.get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    names = list(by_lower_case.values())
    return f"Use one of: {', '.join(names[:20])}{', ...' if len(names) > 20 else '.'}"
