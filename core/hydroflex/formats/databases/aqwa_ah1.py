"""AQWA's hydrodynamic database as text, which the option AHD1 writes."""

from collections.abc import Iterator
from itertools import chain, islice, product

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.formats.databases.aqwa_run import AqwaRun
from hydroflex.formats.databases.displacement import with_displacement
from hydroflex.formats.databases.finishing import finished
from hydroflex.formats.databases.fortran import row, shown
from hydroflex.formats.databases.limits import BODIES, check_bodies, check_size
from hydroflex.formats.databases.listing import Listing
from hydroflex.formats.records import DatabaseFile

_TITLE = r"^[ \t]*{}[ \t]*$"


def read_ah1(file: Listing) -> DatabaseFile:
    count = len(list(islice(_section(file, "COG").lines(), 10 * BODIES)))
    check_bodies(file.path, count)
    headings, omega = _waves(file, max(count, 1))
    centres = _table(file, "COG", (max(count, 1),), 1, 3)[:, 0]
    forces = _table(file, "FORCERAO", (count, len(headings), len(omega)), 2, 6)
    amplitudes, lags = forces.transpose(3, 1, 2, 0, 4).reshape(2, len(headings), len(omega), -1)
    if _has(file, "FIDD") and _table(file, "FIDD", (count,), 1, 6).any():
        warn(f"{file.path}: the additional damping under FIDD is not used. Give it as linear.damping.")
    limited = _has(file, "ADDEDMASS_HF") or _has(file, "ADDEDMASS_LF")
    run = AqwaRun(
        path=file.path,
        water=_water(file),
        centres=centres,
        masses=_table(file, "MASS", (count,), 6, 6),
        stiffness=_table(file, "HYDSTIFFNESS", (count,), 6, 6),
        omega=omega,
        headings=headings,
        added_mass=_coupled(file, "ADDEDMASS", count, len(omega)),
        damping=_coupled(file, "DAMPING", count, len(omega)),
        infinite_added_mass=_coupled(file, "ADDEDMASS_HF", count) if limited else None,
        amplitudes=amplitudes,
        lags=lags,
    )
    data = finished(run.database())
    if _has(file, "COB") or _has(file, "DISPLACEMENT"):
        return with_displacement(
            data, _table(file, "DISPLACEMENT", (count,), 1, 1), _table(file, "COB", (count,), 1, 3)
        )
    return data


def _has(file: Listing, name: str) -> bool:
    return bool(file.find(_TITLE.format(name)))


def _section(file: Listing, name: str) -> Listing:
    return file.after(_TITLE.format(name), f"the section {name}").before(_TITLE.format("(?!NAN)[A-Z][A-Z_0-9]+"))


def _water(file: Listing) -> tuple[float, float, float]:
    """Newer files start the row with the structure's number. Two marks of symmetry end it."""
    part = _section(file, "GENERAL")
    at, line = next(part.lines(), (part.start, ""))
    numbered = line.split()[:1] == ["1"]
    values = part.numbers(at, line, max(len(row(line[:1000]) or ()), 3 + numbered), "depth, density and gravity")
    depth, density, gravity = values[numbered : numbered + 3]
    return part.positive(depth, "the depth"), part.positive(density, "the density"), part.positive(gravity, "gravity")


def _waves(file: Listing, count: int) -> tuple[Array, Array]:
    """Each structure lists its number, two counts, the headings and the frequencies."""
    lines = (each for each in file.before(_TITLE.format("GENERAL")).lines() if not each[1].lstrip().startswith("*"))
    found: list[float] = []
    for at, line in lines:
        start = row(line[:1000]) or []
        if len(start) < 4 or not all(value.is_integer() and value > 0 for value in start[:3]):
            raise file.fault(f"expected the counts of headings and frequencies, but found {shown(line[:1000])}", at)
        headings, frequencies = int(start[1]), int(start[2])
        check_size(file.path, frequencies, 6 * count, headings)
        values = file.numbers(at, line, 3 + min(headings, 6), "the first headings")[3:]
        for total, what in ((headings, "headings"), (headings + frequencies, "frequencies")):
            while len(values) < total:
                values += file.numbers(*next(lines, (at, "")), min(total - len(values), 6), f"a row of {what}")
        if not np.isfinite(values).all() or min(values[headings:]) < 1e-9:
            raise file.fault("the lists that start here hold an impossible heading or frequency", at)
        if found and values != found:
            raise file.fault("this structure has other headings or frequencies than the first", at)
        found = values
    if not found:
        raise file.fault("there is no list of headings and frequencies")
    return np.array(found[:headings]), np.array(found[headings:])


def _records(part: Listing, name: str, shape: tuple[int, ...], rows: int, width: int) -> Iterator[tuple[Array, Array]]:
    """Each is a row that starts with indices from 1, and the rest of its `rows`."""
    lines, seen = part.lines(), set()
    for at, line in lines:
        first = part.numbers(at, line, len(shape) + width, f"{len(shape) + width} numbers of {name}")
        key = tuple(first[: len(shape)])
        if key in seen or not all(i.is_integer() and 1 <= i <= most for i, most in zip(key, shape, strict=True)):
            raise part.fault(f"this entry of {name} is given twice, or its number is out of range", at)
        seen.add(key)
        rest = islice(chain(lines, [(part.stop, "")]), rows - 1)
        values = [first[len(shape) :], *(part.numbers(*each, width, f"{width} numbers of {name}") for each in rest)]
        yield np.array(key, int) - 1, np.array(values)


def _table(file: Listing, name: str, shape: tuple[int, ...], rows: int, width: int, pairs: bool = False) -> Array:
    """With `pairs`, the first two indices are structures, and two that do not interact may be left out."""
    part, table, given = _section(file, name), np.zeros((*shape, rows, width)), np.zeros(shape, bool)
    for key, values in _records(part, name, shape, rows, width):
        table[*key], given[*key] = values, True
    for one, other in product(range(shape[0] * pairs), repeat=2):
        given[one, other] |= one != other and not (given[one, other].any() or table[other, one].any())
    if not given.all():
        missing = " ".join(str(i + 1) for i in np.unravel_index(given.argmin(), shape))
        raise part.fault(f"{name} ends without its entry {missing}", part.stop)
    return table


def _coupled(file: Listing, name: str, count: int, *frequencies: int) -> Array:
    table = _table(file, name, (count, count, *frequencies), 6, 6, pairs=True)
    return np.moveaxis(table, (0, 1), (-4, -2)).reshape(*frequencies, 6 * count, 6 * count)
