"""A progress bar on standard error."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from rich.console import Console
from rich.progress import track

Item = TypeVar("Item")


def progress(items: Iterable[Item], description: str, total: int | None = None) -> Iterator[Item]:
    """Where standard error is a file or a pipe, one plain line stands in for the bar."""
    console = Console(stderr=True)
    if console.is_terminal or console.is_jupyter:
        yield from track(items, description, total=total, console=console, transient=True)
    else:
        console.print(f"{description} ...", markup=False, highlight=False)
        yield from items
