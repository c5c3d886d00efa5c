"""The displaced volume and its centre, from the files beside a database. One that is not understood is ignored."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hydroflex.errors import InputError
from hydroflex.formats.databases.folders import find
from hydroflex.formats.databases.fortran import leading
from hydroflex.formats.databases.limits import RESULT_BYTES
from hydroflex.formats.records import DatabaseFile
from hydroflex.formats.text import read_text


def with_displacement(data: DatabaseFile, volume: ArrayLike, centre: ArrayLike) -> DatabaseFile:
    """With each of the two that is usable, and that `data` does not have yet."""
    size, point = np.ravel(volume).tolist(), np.ravel(centre).tolist()
    if not data.bodies and data.volume is None and len(size) == 1 and 0 < size[0] < np.inf:
        data = replace(data, volume=size[0])
    if not data.bodies and data.centre_of_buoyancy is None and len(point) == 3 and np.isfinite(point).all():
        data = replace(data, centre_of_buoyancy=(point[0], point[1], point[2]))
    return data


def _texts(folder: Path, *places: tuple[str, ...]) -> Iterator[str]:
    for names in places:
        with suppress(InputError):
            if path := find(folder, *names):
                yield read_text(path, RESULT_BYTES)


def _after(label: str, text: str) -> list[list[float]]:
    return [leading(rest) for rest in re.findall(rf"{label}(.*)", text)]


def from_wamit(data: DatabaseFile, stem: Path) -> DatabaseFile:
    """WAMIT gives three estimates of the volume, and uses their median. The centre is in the body's axes."""
    for text in _texts(stem.parent, (stem.name + ".mmx",), (stem.name + ".out",)):
        volumes, centres = _after(r"\(VOLX,VOLY,VOLZ\):", text), _after(r"\(Xb,Yb,Zb\):", text)
        if [len(each) for each in volumes + centres] == [3, 3]:
            heights = next(iter(_after("ZBODY =", text)), [])[:1] or [data.reference[2] if data.reference else 0.0]
            data = with_displacement(data, np.median(volumes), np.add(centres[0], [0, 0, heights[0]]))
    return data


def from_hydrostatics(data: DatabaseFile, folder: Path) -> DatabaseFile:
    """NEMOH's Hydrostatics.dat. Capytaine writes it too, and calls all three coordinates XF."""
    for text in _texts(folder, ("Mesh", "Hydrostatics.dat"), ("Hydrostatics.dat",)):
        volume, centre = ([v for row in _after(at, text) for v in row[:1]] for at in ("Displacement *=", "[XYZ]F *="))
        data = with_displacement(data, volume, centre)
    return data
