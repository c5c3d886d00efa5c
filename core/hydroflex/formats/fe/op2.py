"""Real eigenvectors and grid points from Nastran's .op2 file. Layouts are those of the DMAP Programmer's Guide."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.fe.cards import Card, read_cards
from hydroflex.formats.fe.eigenvectors import Mode, bulk_data_of, modes_file, no_eigenvectors, open_mode
from hydroflex.formats.fe.grids import Grids, read_grids
from hydroflex.formats.fe.listing import LARGEST_VALUE, NodalValues
from hydroflex.formats.fe.op2_tables import Op2, Record
from hydroflex.formats.records import ModesFile

_IN_BASIC_AXES = ("BOPHIG", "BOUGV1", "OUGV1PAT")
_EIGENVECTORS = (*_IN_BASIC_AXES, "OUGV1", "OUG1", "OPHIG")  # the others are in the axes of each point
_GEOMETRY = ("GEOM1", "GEOM1S", "GEOM1N")
_PARAMETERS = ("PVT", "PVT0")
_CARDS = {4501: "GRID", 2001: "CORD2C", 2101: "CORD2R", 2201: "CORD2S", 1701: "CORD1C", 1801: "CORD1R", 1901: "CORD1S"}
_HEADING_WORDS, _ROW_WORDS = 146, 8
_REAL_MODES, _VECTOR_CODES, _GRID_POINT = 2, (1, 7), 1


def read_op2(path: Path, grids: Path | None) -> ModesFile:
    file, tables = Op2(path), defaultdict[str, list[Record]](list)
    for name, records in file.tables((*_EIGENVECTORS, *_GEOMETRY, *_PARAMETERS)):
        tables[name] += records
    for name in _EIGENVECTORS:
        if found := _eigenvectors(file, tables[name]):
            break
    else:
        raise no_eigenvectors(path, -len(file.data), "PARAM,POST,-1 and DISPLACEMENT(PLOT) = ALL")

    def place(mode: NodalValues) -> tuple[Array, Array]:
        geometry = next((tables[each] for each in _GEOMETRY if tables[each]), [])
        points = Grids(path, (card for record in geometry for card in _cards(file, record)))
        if not points.cards:
            points = read_grids(bulk_data_of(path, grids))
        positions, directions = points.of_mode(path, mode)
        if name in _IN_BASIC_AXES:
            return positions, np.broadcast_to(np.eye(3), directions.shape)
        if not np.allclose(directions, np.eye(3)) and _asks_for_basic_axes(tables, points.path, path):
            raise InputError(
                f"{path}: PARAM,OUGCORD asks for basic axes, but the table {name} is meant for each point's own axes. "
                "Remove that PARAM and run Nastran again."
            )
        return positions, directions

    modes = modes_file(path, found, place)
    if missing := next((label for label in range(1, len(found) + 1) if label not in found), None):
        warn(f"{path}: mode {missing} is not in the file. Check that it was left out on purpose.")
    return modes


def _asks_for_basic_axes(tables: dict[str, list[Record]], geometry: Path, results: Path) -> bool:
    if geometry != results:
        return any(card.fields[:2] == ["OUGCORD", "BASIC"] for card in read_cards(geometry, {"PARAM"}))
    parameters = b"".join(record.data for name in _PARAMETERS for record in tables[name])
    return bool(re.search(rb"(?s)OUGCORD.{4,8}BASIC", parameters.replace(b" ", b"")))


def _eigenvectors(file: Op2, records: list[Record]) -> dict[int, Mode]:
    """A heading and a record of rows take turns. A row is ten times the point's number, its type, and six values."""
    modes: dict[int, Mode] = {}
    if len(records) % 2:
        raise file.damaged(records[-1].place, "a result lacks its heading or its values")
    for heading, body in zip(records[::2], records[1::2], strict=True):
        if len(words := np.frombuffer(heading.data, file.integer).tolist()) != _HEADING_WORDS:
            raise file.damaged(heading.place, "this is not the heading of a result")
        if words[0] // 10 != _REAL_MODES or words[1] not in _VECTOR_CODES:
            continue
        eigenvalue = np.frombuffer(heading.data, file.real)[5].item()
        if words[9] != _ROW_WORDS or len(body.data) % (_ROW_WORDS * file.word) or not abs(eigenvalue) < LARGEST_VALUE:
            raise file.damaged(heading.place, "this is not a real eigenvector")
        labels, values = (np.frombuffer(body.data, kind).reshape(-1, _ROW_WORDS) for kind in (file.integer, file.real))
        kept = labels[:, 1] == _GRID_POINT
        rows = open_mode(modes, words[4], eigenvalue, file.path, heading.place)
        rows.extend(body.place, labels[kept, 0] // 10, values[kept, 2:])
    return modes


def _cards(file: Op2, record: Record) -> Iterator[Card]:
    """A record holds all cards of one name, after three words that say which."""
    start = 3 * file.word
    if len(record.data) < start or not (name := _CARDS.get(np.frombuffer(record.data, file.integer)[0])):
        return
    before, reals, after = (2, 3, 3) if name == "GRID" else (4, 9, 0) if "2" in name else (6, 0, 0)
    # With words of 32 bits, newer versions still give coordinates 64.
    for real in (file.real, f"{file.mark}f8"):
        row = np.dtype(
            [("before", file.integer, (before,)), ("reals", real, (reals,)), ("after", file.integer, (after,))]
        )
        if (len(record.data) - start) % row.itemsize == 0 and _fits(
            name, rows := np.frombuffer(record.data[start:], row)
        ):
            break
    else:
        raise file.damaged(record.place, f"these are not {name} cards")
    # The second and third word of a coordinate system repeat its kind.
    numbers = rows["before"] if name == "GRID" else rows["before"][:, [0, 3]]
    for first, middle, last in zip(numbers.tolist(), rows["reals"].tolist(), rows["after"].tolist(), strict=True):
        yield Card(file.path, record.place, name, [str(value).upper() for value in (*first, *middle, *last)])


def _fits(name: str, rows: Array) -> bool:
    numbers, after = rows["before"], rows["after"]
    with np.errstate(invalid="ignore"):
        finite = (np.abs(rows["reals"].astype(float)) < LARGEST_VALUE).all()
    if not finite or ((numbers < 0) | (numbers >= 10**8)).any():
        return False
    if name == "GRID":
        return bool(numbers[:, 0].all() and ((after >= -1) & (after < 10**8)).all())
    return bool(np.isin(numbers[:, 1:3], (1, 2, 3)).all())
