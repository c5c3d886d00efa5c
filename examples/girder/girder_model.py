"""A box-girder barge for CalculiX. Run this file, with `ccx` installed, to write its modes to girder.nc.

The walls are one brick thick, so the outer faces are exactly the hull. They are much thicker than steel plate,
and as much lighter: that stands in for stiffeners, and keeps the modes of single panels above the girder's.
"""

import math
import os
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from hydroflex.formats.fe import read_modes, write_modes

LENGTH, BREADTH, KEEL, DECK = 80.0, 10.0, -5.0, 3.0
BOTTOM_PLATE, SIDE_PLATE, DECK_PLATE, BULKHEAD_PLATE = 1.2, 0.4, 0.4, 0.5
BAYS = 16
MASS = 4.0e6
YOUNGS_MODULUS, POISSONS_RATIO = 2.4e8, 0.3
WATER_DENSITY, GRAVITY = 1000.0, 9.81
RIGID_MODES, ELASTIC_MODES = 6, 8

HOLD_BREADTH, HOLD_FLOOR, HOLD_TOP = BREADTH - 2 * SIDE_PLATE, KEEL + BOTTOM_PLATE, DECK - DECK_PLATE
# The end bulkheads are half as thick as the others, so that every bay weighs the same.
HOLD_LENGTH = LENGTH / BAYS - BULKHEAD_PLATE
DENSITY = MASS / (LENGTH * BREADTH * (DECK - KEEL) - BAYS * HOLD_LENGTH * HOLD_BREADTH * (HOLD_TOP - HOLD_FLOOR))

# The planes between bricks. One lies on the waterline, where the pressure has a kink.
_MIDDLES = LENGTH * ((np.arange(BAYS) + 0.5) / BAYS - 0.5)
X = np.r_[-LENGTH / 2, np.add.outer(_MIDDLES, [-HOLD_LENGTH / 2, 0, HOLD_LENGTH / 2]).ravel(), LENGTH / 2]
Y = np.r_[-BREADTH / 2, np.linspace(-HOLD_BREADTH / 2, HOLD_BREADTH / 2, 7), BREADTH / 2]
Z = np.r_[KEEL, np.linspace(HOLD_FLOOR, 0, 4), HOLD_TOP / 2, HOLD_TOP, DECK]
NUMBERS = np.arange(1, 1 + len(X) * len(Y) * len(Z)).reshape(len(X), len(Y), len(Z))
_CORNERS = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))


def _model() -> list[str]:
    bricks = [
        [NUMBERS[i + di, j + dj, k + dk] for di, dj, dk in _CORNERS]
        for i, j, k in np.ndindex(len(X) - 1, len(Y) - 1, len(Z) - 1)
        if i % 3 == 0 or j in (0, len(Y) - 2) or k in (0, len(Z) - 2)
    ]
    positions = list(product(X, Y, Z))
    return [
        "*NODE, NSET=HULL",
        *("{}, {:.6f}, {:.6f}, {:.6f}".format(node, *positions[node - 1]) for node in np.unique(bricks)),
        # Plain bricks of this shape would lock in bending.
        "*ELEMENT, TYPE=C3D8I, ELSET=PLATES",
        *(", ".join(map(str, [number, *nodes])) for number, nodes in enumerate(bricks, 1)),
        "*MATERIAL, NAME=PLATE",
        f"*ELASTIC\n{YOUNGS_MODULUS}, {POISSONS_RATIO}",
        f"*DENSITY\n{DENSITY:.10g}",
        "*SOLID SECTION, ELSET=PLATES, MATERIAL=PLATE",
    ]


def _write(path: Path, cards: list[str]) -> Path:
    path.write_text("\n".join(card for card in cards if card) + "\n", encoding="ascii")
    return path


def write_modal_deck(folder: Path, elastic_modes: int = ELASTIC_MODES) -> Path:
    """The free barge in air."""
    step = ["*STEP", f"*FREQUENCY\n{RIGID_MODES + elastic_modes}", "*NODE FILE\nU", "*END STEP"]
    return _write(folder / "girder_modes.inp", _model() + step)


def write_static_deck(folder: Path, loads: str) -> Path:
    """The barge on six supports at three corners of its bottom. `loads` are cards for the step.

    The sets HULL and PLATES hold all nodes and bricks. The .dat file gets the reactions, as the set SUPPORTS.
    """
    supports = [((0, 0), (1, 2, 3)), ((0, -1), (3,)), ((-1, 0), (2, 3))]
    cards, fixed = _model(), []
    # CalculiX adds the load on a node to its reaction, so each support is an unloaded node behind stiff springs.
    for ground, ((i, j), axes) in enumerate(supports, NUMBERS.size + 1):
        cards.append(f"*NODE, NSET=SUPPORTS\n{ground}, {X[i]}, {Y[j]}, {KEEL}")
        fixed.append(f"{ground}, 1, 3")
        for axis in axes:
            spring = 3 * ground + axis
            cards.append(f"*ELEMENT, TYPE=SPRING2, ELSET=S{spring}\n{spring}, {NUMBERS[i, j, 0]}, {ground}")
            cards.append(f"*SPRING, ELSET=S{spring}\n{axis}, {axis}\n1.0e13")
    output = ["*NODE PRINT, NSET=SUPPORTS\nRF", "*NODE FILE, NSET=HULL\nU", "*EL FILE\nS"]
    step = ["*STEP", "*STATIC", loads.strip(), *output, "*END STEP"]
    return _write(folder / "girder_static.inp", [*cards, "*BOUNDARY", *fixed, *step])


def still_water_loads() -> str:
    """Weight, and the pressure on bottom, sides and ends as consistent nodal forces."""
    pressure = np.broadcast_to(WATER_DENSITY * GRAVITY * np.maximum(-Z, 0), NUMBERS.shape)
    forces: dict[tuple[int, int], float] = defaultdict(float)
    for axis, side in ((0, 0), (0, -1), (1, 0), (1, -1), (2, 0)):
        first, second = (np.diff(planes) for other, planes in enumerate((X, Y, Z)) if other != axis)
        nodes, pressures = np.moveaxis(NUMBERS, axis, 0)[side], np.moveaxis(pressure, axis, 0)[side]
        overlap = np.array([[2, 1], [1, 2]]) / 6
        for i, j in np.ndindex(len(first), len(second)):
            face = np.s_[i : i + 2, j : j + 2]
            shares = first[i] * second[j] * overlap @ pressures[face] @ overlap
            for node, share in zip(nodes[face].flat, shares.flat, strict=True):
                forces[node, axis + 1] += share if side == 0 else -share
    rows = (f"{node}, {axis}, {force:.10g}" for (node, axis), force in forces.items() if force)
    return "\n".join([f"*DLOAD\nPLATES, GRAV, {GRAVITY}, 0, 0, -1", "*CLOAD", *rows])


def run(deck: Path) -> Path:
    """Solve a deck, and return its .frd file."""
    solver = subprocess.run(
        ["ccx", "-i", deck.stem],
        cwd=deck.parent,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    # CalculiX can end with status 0 after an error.
    if solver.returncode or "*ERROR" in solver.stdout:
        raise RuntimeError(f"CalculiX failed on {deck}:\n{solver.stdout[-2000:]}{solver.stderr}")
    return deck.with_suffix(".frd")


def _section(hollow: float) -> tuple[float, float, float, float]:
    """Area, centroid z, and second moments in z and y about it, with a fraction `hollow` of the hold taken out."""
    depths = np.array([DECK - KEEL, HOLD_TOP - HOLD_FLOOR])
    breadths = np.array([BREADTH, HOLD_BREADTH])
    heights = np.array([DECK + KEEL, HOLD_TOP + HOLD_FLOOR]) / 2
    areas = depths * breadths * [1, -hollow]
    centroid = areas @ heights / areas.sum()
    return areas.sum(), centroid, areas @ (depths**2 / 12 + (heights - centroid) ** 2), areas @ breadths**2 / 12


def _shear_area(neutral_axis: float, inertia: float) -> float:
    """From the energy of the shear flow along the walls' middle lines."""
    breadth, low, high = BREADTH - SIDE_PLATE, KEEL + BOTTOM_PLATE / 2, DECK - DECK_PLATE / 2
    below, above = low - neutral_axis, high - neutral_axis
    flanges = breadth**3 / 12 * (BOTTOM_PLATE * below**2 + DECK_PLATE * above**2)
    z = np.linspace(below, above, 201)
    first_moment = DECK_PLATE * breadth / 2 * above + SIDE_PLATE * (above**2 - z**2) / 2
    return float(inertia**2 / (flanges + 2 * np.trapezoid(first_moment**2, z) / SIDE_PLATE))


def equivalent_beam() -> dict[str, float]:
    """The girder by thin-walled theory, in SI units. Bulkheads add mass but no stiffness."""
    _, neutral_axis, inertia, _ = _section(1)
    area, centre, vertical, lateral = _section(HOLD_LENGTH * BAYS / LENGTH)
    shear_modulus = YOUNGS_MODULUS / (2 * (1 + POISSONS_RATIO))
    return {
        "vertical_bending_stiffness": float(YOUNGS_MODULUS * inertia),
        "vertical_shear_stiffness": shear_modulus * _shear_area(neutral_axis, inertia),
        "neutral_axis": float(neutral_axis),
        "centre_of_gravity": float(centre),
        "roll_gyration": math.sqrt((vertical + lateral) / area),
        "section_pitch_gyration": math.sqrt(vertical / area),
        "deck_section_modulus": float(inertia / (DECK - neutral_axis)),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        modes = read_modes(run(write_modal_deck(Path(folder))))
    assert modes.frequencies is not None and modes.volumes is not None
    elastic = replace(
        modes,
        positions=modes.positions.astype(np.float32),
        displacements=modes.displacements[RIGID_MODES:].astype(np.float32),
        frequencies=modes.frequencies[RIGID_MODES:],
        masses=(DENSITY * modes.volumes).astype(np.float32),
        volumes=None,
    )
    write_modes(path := Path(__file__).with_name("girder.nc"), elastic)
    print(f"Wrote {path}. Dry frequencies in rad/s: {modes.frequencies[RIGID_MODES:].round(3)}")


if __name__ == "__main__":
    main()
