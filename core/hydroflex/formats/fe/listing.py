"""What the readers of solvers' listings share: numbered lines, faults, and values gathered node by node."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError

SIZE_LIMIT = 1_000_000_000  # bytes
LARGEST_VALUE = 1e60  # products of a few such values are still finite
LARGEST_NODE = 10**10
RESTORE = "Copy the file again, or run the solver again."

Lines = Iterator[tuple[int, str]]


def place_of(line: int) -> str:
    return f"byte {-line}" if line < 0 else f"line {line}"


def fault(path: Path, line: int, message: str) -> InputError:
    """A binary file has no lines. There `line` is the negative of a byte's number, counted from 1."""
    return InputError(f"{path}, {place_of(line)}: {message}")


def garbled(path: Path, line: int, text: str, expected: str) -> InputError:
    shown = "".join(letter if letter.isprintable() else "?" for letter in text.strip()[:60])
    return fault(path, line, f"'{shown}' is not {expected}: the file is cut off or garbled. {RESTORE}")


def numbered(text: str) -> Lines:
    """Lines counted from 1, split piece by piece because a list of them all would triple the memory."""
    start, count = 0, 1
    while start < len(text):
        stop = text.find("\n", start + 1_000_000) + 1 or len(text)
        lines = text[start:stop].removesuffix("\n").split("\n")
        yield from enumerate(lines, count)
        start, count = stop, count + len(lines)


def last_line(text: str) -> int:
    return text.count("\n") + (not text.endswith("\n"))


def places(wanted: Array, nodes: Array) -> Array:
    """The index in `nodes`, which is not empty, of each wanted number; -1 where it is absent."""
    order = np.argsort(nodes, kind="stable")
    found = order[np.minimum(np.searchsorted(nodes[order], wanted), len(nodes) - 1)]
    return np.where(nodes[found] == wanted, found, -1)


def first_repeat(nodes: Array) -> int | None:
    order = np.argsort(nodes, kind="stable")
    repeats = order[1:][np.diff(nodes[order]) == 0]
    return int(repeats.min()) if repeats.size else None


@dataclass(frozen=True)
class NodalValues:
    nodes: Array
    values: Array  # (node, component)
    lines: Array  # the line of the file that holds each node


@dataclass
class Rows:
    """Gathers one block of a listing, which starts at `line`."""

    path: Path
    line: int
    nodes: array = field(default_factory=lambda: array("q"))
    values: array = field(default_factory=lambda: array("d"))
    lines: array = field(default_factory=lambda: array("q"))

    def add(self, line: int, node: str, cells: Sequence[str]) -> None:
        """Raises ValueError unless the texts are numbers."""
        if not 0 < (number := int(node)) < LARGEST_NODE:
            raise ValueError(node)
        self.values.extend(map(float, cells))
        self.nodes.append(number)
        self.lines.append(line)

    def extend(self, line: int, nodes: Array, values: Array) -> None:
        """Adds the rows of a binary record."""
        if (wrong := nodes[(nodes <= 0) | (nodes >= LARGEST_NODE)]).size:
            raise garbled(self.path, line, str(wrong[0]), "the number of a node")
        with np.errstate(invalid="ignore"):
            self.values.frombytes(values.astype(float).tobytes())
        self.nodes.frombytes(nodes.astype(np.int64).tobytes())
        self.lines.frombytes(np.full(len(nodes), line, np.int64).tobytes())

    def checked(self, remedy: str = RESTORE) -> NodalValues:
        """`remedy` is that for a node that comes twice."""
        if not self.nodes:
            raise fault(self.path, self.line, "this block holds no nodes. Ask the solver for output at all nodes.")
        nodes, lines = np.asarray(self.nodes), np.asarray(self.lines)
        values = np.asarray(self.values).reshape(len(nodes), -1)
        if not (sound := (np.abs(values) < LARGEST_VALUE).all(axis=1)).all():
            message = f"a value is not finite, or exceeds {LARGEST_VALUE:g}. Check that the solver ended without error."
            raise fault(self.path, lines[sound.argmin()], message)
        if (row := first_repeat(nodes)) is not None:
            raise fault(self.path, lines[row], f"node {nodes[row]} comes a second time. {remedy}")
        return NodalValues(nodes, values, lines)


def stack(path: Path, modes: Sequence[NodalValues]) -> Array:
    """(mode, node, component), with the nodes in the order of the first mode."""
    nodes, stacked = modes[0].nodes, []
    for mode in modes:
        found = places(nodes, mode.nodes)
        if found.min() < 0:
            message = f"the mode that ends here lacks node {nodes[found.argmin()]}, which the first mode has"
            raise fault(path, mode.lines[-1], f"{message}: the file is cut off or garbled. {RESTORE}")
        if len(mode.nodes) > len(nodes):
            row = places(mode.nodes, nodes).argmin()
            raise fault(path, mode.lines[row], f"node {mode.nodes[row]} is missing from the first mode. {RESTORE}")
        stacked.append(mode.values[found])
    return np.array(stacked)
