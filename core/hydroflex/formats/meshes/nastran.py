"""The shells of Nastran's bulk data, or the skin of its solids."""

import re
from collections import defaultdict
from pathlib import Path

from hydroflex.errors import InputError
from hydroflex.formats.fe.cards import read_cards
from hydroflex.formats.fe.grids import GRID_CARDS, Grids
from hydroflex.formats.fe.listing import fault, last_line
from hydroflex.formats.meshes.cells import cell_panels
from hydroflex.formats.records import MeshFile

_ELEMENTS = {
    **dict.fromkeys(("CTRIA3", "CTRIA6", "CTRIAR"), ("triangle", 3)),
    **dict.fromkeys(("CQUAD4", "CQUAD8", "CQUADR", "CQUAD", "CSHEAR"), ("quad", 4)),
    **dict.fromkeys(("CPYRAM", "CPYRA"), ("pyramid", 5)),
    "CTETRA": ("tetra", 4),
    "CPENTA": ("wedge", 6),
    "CHEXA": ("hexahedron", 8),
}


def read_bulk_data(path: Path, text: str) -> MeshFile:
    # Part of a model has neither word, and an included file may hold ENDDATA.
    if set(re.findall(r"(?m)^ *(BEGIN|ENDDATA|INCLUDE)", text.upper())) == {"BEGIN"}:
        raise fault(path, last_line(text), "the file ends before ENDDATA, so it is cut off. Copy or export it again.")
    cards = list(read_cards(path, {*GRID_CARDS, *_ELEMENTS}))
    grids = Grids(path, cards)
    rows = {number: row for row, number in enumerate(grids.cards)}
    cells = defaultdict(list)
    for card in cards:
        if card.name in _ELEMENTS:
            kind, corners = _ELEMENTS[card.name]
            try:
                cells[kind].append([rows[card.integer(2 + corner)] for corner in range(corners)])
            except KeyError as error:
                raise card.fault(f"point {error} has no GRID card. Add it, or export the mesh again.") from None
    if not cells:
        raise InputError(f"{path}: this Nastran model has no shells or solids. Export a mesh of the hull's surface.")
    return MeshFile(path, cell_panels(path, grids.placed(rows)[0], cells.items()))
