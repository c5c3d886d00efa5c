"""The nodes of an FE model that is to be loaded."""

import re
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.fe.cards import BULK_SUFFIXES
from hydroflex.formats.fe.forms import read_modes
from hydroflex.formats.fe.grids import read_grids
from hydroflex.formats.text import read_text


def _input_deck(path: Path) -> tuple[Array, Array]:
    nodes, inside = {}, False
    for number, line in enumerate(read_text(path, 2_000_000_000).split("\n"), 1):
        if line.startswith("*") and not line.startswith("**"):
            inside = bool(re.match(r"(?i)\*node\s*(,|$)", line))
        elif inside and line.strip() and not line.startswith("**"):
            try:
                node, *cells = line.rstrip(", ").split(",")
                nodes[int(node)] = place = [float(cell.strip() or 0) for cell in [*cells, "", ""][:3]]
            except ValueError:
                place = []
            if len(place) < 3 or not np.isfinite(place).all():
                raise InputError(f"{path}, line {number}: this is no node. Write its number, x, y and z.")
    return np.array(list(nodes)), np.array(list(nodes.values()))


def read_nodes(path: Path, grids: Path | None = None) -> tuple[Array, Array]:
    """Numbers and positions, from a CalculiX deck, from Nastran bulk data, or from a file of modes."""
    if path.suffix.lower() == ".inp":
        nodes, positions = _input_deck(path)
    elif path.suffix.lower() in BULK_SUFFIXES:
        bulk = read_grids(path)
        nodes, positions = np.array(list(bulk.cards), dtype=int), bulk.placed(bulk.cards)[0]
    else:
        modes = read_modes(path, grids)
        nodes, positions = modes.nodes, modes.positions
    if len(nodes) < 3:
        raise InputError(f"{path}: the file holds {len(nodes)} nodes. Give the one with the model's nodes.")
    return nodes, positions
