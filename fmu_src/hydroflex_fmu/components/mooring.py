"""The mooring FMU, and the forces that it starts with."""

import json
from collections.abc import Callable
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.moordyn import MooringFile
from hydroflex.linear.variables import Variable
from hydroflex_fmu.components.component import Component
from hydroflex_fmu.components.runtime.lines import INPUT, MISSING, lines_at_rest
from hydroflex_fmu.components.runtime.statics import Network

BED_STIFFNESS = 3e6  # Pa/m; MoorDyn's default


def _network(mooring: MooringFile, depth: float) -> Network | None:
    """None for a mooring of more than points and linearly elastic lines on a flat seabed."""
    if mooring.tables.keys() & {"BODIES", "RODS"} or "SeafloorFile" in mooring.options:
        return None
    types = {cells[0]: cells for cells in mooring.tables["LINE TYPES"]}
    free = [cells[1] == "Free" for cells in mooring.tables["POINTS"]]
    segments = []
    for _, kind, first, last, length, count, _ in mooring.tables["LINES"]:
        diameter, _, stiffness = types[kind][1:4]
        if stiffness in mooring.files or "|" in stiffness:
            return None
        nodes = [int(first) - 1, *range(len(free), len(free) + int(count) - 1), int(last) - 1]
        free += [True] * (int(count) - 1)
        segments += [(*pair, float(length) / int(count), float(stiffness), float(diameter)) for pair in pairwise(nodes)]
    table = np.array(segments)
    ends, (lengths, stiffnesses, diameters) = table[:, :2].astype(int), table[:, 2:].T
    areas = np.bincount(ends.ravel(), np.repeat(lengths * diameters / 2, 2), len(free))
    beds = float(mooring.options.get("kBot", BED_STIFFNESS)) * areas
    return Network(ends, lengths, stiffnesses / lengths, beds, np.array(free), np.array(depth))


def _data(mooring: MooringFile, depth: float, density: float, gravity: float) -> dict[str, np.ndarray]:
    depth = mooring.water_depth(depth)
    files = {**mooring.files, INPUT: mooring.text(depth=depth, density=density, gravity=gravity)}
    network = _network(mooring, depth)
    return {
        "files": np.frombuffer(json.dumps(files).encode(), np.uint8),
        "fairleads": np.array(len(mooring.fairleads)),
        **(network._asdict() if network else {}),
    }


def _positions(mooring: MooringFile, positions: Array) -> Array:
    positions = np.asarray(positions, dtype=float)
    if positions.shape != mooring.fairleads.shape or not np.isfinite(positions).all():
        raise InputError(f"{mooring.path}: give a finite x, y and z for each of {len(mooring.fairleads)} fairleads.")
    return positions


def _variables(start: Array, lines: int) -> list[Variable]:
    inputs, outputs = [], []
    for number, position in enumerate(start, 1):
        name, place = f"fairlead{number}", f"fairlead {number}, along the earth's"
        for axis, value in zip("xyz", position, strict=True):
            inputs.append(Variable(f"{name}.{axis}", "input", "m", f"Position of {place} {axis}", float(value)))
            outputs.append(Variable(f"{name}.F{axis}", "output", "N", f"Force on the body at {place} {axis}"))
        inputs += [Variable(f"{name}.v{axis}", "input", "m/s", f"Velocity of {place} {axis}") for axis in "xyz"]
    for number in range(1, lines + 1):
        outputs.append(Variable(f"line{number}.tension", "output", "N", f"Tension at the upper end of line {number}"))
    return inputs + outputs


def write_mooring_fmu(
    mooring: MooringFile, path: Path, *, depth: float, density: float, gravity: float, start: Array | None = None
) -> None:
    """Write an FMU of the lines that `read_mooring` gave.

    `depth`, `density` and `gravity`, in m, kg/m3 and m/s2, count only where the file gives none. `start` (fairlead, 3)
    gives the fairleads' first positions in m.
    """
    start = _positions(mooring, mooring.fairleads if start is None else start)
    Component(
        "mooring",
        f"Mooring lines, simulated by MoorDyn: {mooring.lines} lines on {len(start)} fairleads",
        _variables(start, mooring.lines),
        _data(mooring, depth, density, gravity),
        helpers=["lines", "quiet", "statics"],
    ).write(path)


def static_mooring(mooring: MooringFile, *, depth: float, density: float, gravity: float) -> Callable[[Array], Array]:
    """From the fairleads' positions (fairlead, 3) to the forces on the body that the FMU would start with."""
    if find_spec("moordyn") is None:
        raise InputError(f"{mooring.path}: {MISSING}")
    data = _data(mooring, depth, density, gravity)

    def forces(positions: Array) -> Array:
        positions = _positions(mooring, positions)
        try:
            return np.reshape(lines_at_rest(data, positions.ravel()).loads()[: positions.size], (-1, 3))
        except ValueError as error:
            raise InputError(f"{mooring.path}: {error}") from None

    return forces
