"""Elastic bodies, against CalculiX, measurements and published frequencies."""

import numpy as np
import pytest

from calculix import girder_model, need_ccx
from hydroflex import Model, load_case
from hydroflex.formats.fe import read_static
from hydroflex.hydro.defaults import frequency_of
from measures import box_case, error
from tests.structure import test_structures as quick
from tests.structure.test_structures import EXAMPLES, FREE_FREE

girder_case = quick.girder_case

PLATE = {"type": "plate", "vertical_bending_stiffness": None, "flexural_rigidity": 4.76e11 / 60, "modes": 40}


@pytest.mark.parametrize("share", [0.3, 0.5, 0.7, 0.9])
@pytest.mark.parametrize("structure", [{}, PLATE], ids=["beam", "plate"])
def test_the_plate_against_the_measurements_of_yago_and_endo(shared, share, structure):
    place, measured = np.loadtxt(shared / "data" / "vlfs" / f"lambda_L_{share}.csv", delimiter=",").T
    points = [{"name": f"p{i}", "position": [150 * each, 0, 0]} for i, each in enumerate(place.clip(-1, 1))]
    hydro = {"omega": [frequency_of(300 * each, 58.5, 9.81) for each in (0.3, 0.5, 0.7, 0.9)], "headings": [180]}
    model = Model(load_case(EXAMPLES / "plate/plate.toml").replace(hydro=hydro, point=points, structure=structure))
    rao = model.rao(frequency_of(300 * share, 58.5, 9.81))
    difference = np.array([abs(rao[f"p{i}.z"].item()) for i in range(len(place))]) - measured
    assert np.sqrt(np.mean(difference**2)) < 0.10


def test_yangs_barge_against_its_published_frequencies():
    mass, hydro = {"total": 6.35e6, "centre": [0, 0, 0]}, {"omega": np.linspace(0.7, 2.1, 15), "headings": [180]}
    structure = {"type": "beam", "vertical_bending_stiffness": (3.0 * 100**2 / FREE_FREE[0]) ** 2 * 6.35e4, "modes": 2}
    modes = Model(box_case(100, 25, 2.5, 1.7, mass=mass, hydro=hydro, structure=structure)).modes()
    assert [modes[2].wet, modes[4].wet] == pytest.approx([0.95, 1.00], rel=0.02)


@pytest.mark.filterwarnings("ignore:The mass of")
def test_still_water_deflection_against_calculixs_static_solution(girder_case, tmp_path):
    """With 1000 t of cargo amidships. CalculiX gets the buoyancy of the hull as it then floats."""
    need_ccx()
    girder_frd = girder_model.run(girder_model.write_modal_deck(tmp_path, 24))
    x, y, nodes = girder_model.X, girder_model.Y, girder_model.NUMBERS[:, :, 0]
    lengths, breadths = (np.convolve(np.diff(planes), [0.5, 0.5]) for planes in (x, y))
    cargo = lengths * np.cos(np.pi * x / 80) ** 2
    cargo *= 5e5 / cargo.sum()
    points = [
        {"mass": m, "position": [at, side, -5]} for at, m in zip(x, cargo, strict=True) for side in y[[0, -1]] if m > 1
    ]
    model = Model(
        girder_case.replace(structure={"file": girder_frd, "neutral_axis": -1}, mass={"total": 5e6, "point": points})
    )
    ours = model.still_water(x)["deflection"].values

    forces = 9.81 * np.outer(lengths * (1e6 / 800 - 1000 * ours), breadths)
    forces[:, [0, -1]] -= 9.81 * cargo[:, None]
    cards = [
        girder_model.still_water_loads(),
        *(f"{n}, 3, {f:.9g}" for n, f in zip(nodes.flat, forces.flat, strict=True)),
    ]
    _, positions, displacements = read_static(
        girder_model.run(girder_model.write_static_deck(tmp_path, "\n".join(cards)))
    )
    side = [np.linalg.norm(positions - [at, 5, -1], axis=1).argmin() for at in x]
    # The supports differ, so both lines are taken from the chord between the ends.
    lines = [each - np.interp(x, x[[0, -1]], each[[0, -1]]) for each in (ours, displacements[side, 2])]
    assert error(*lines) < 0.02
