"""Slamming, against the similarity solution, Wagner's theory and momentum."""

import numpy as np
import pytest
from pytest import approx

from conftest import ROOT
from hydroflex import Case, InputError, Model, load_case
from hydroflex.loads.slamming.entry import entry
from measures import end_loads, sections_along

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
Y = np.linspace(0, 1, 120)


@pytest.mark.parametrize(("deadrise", "force"), [(10, 213.98), (20, 42.485), (30, 14.139)])
def test_wedges_against_the_similarity_solution(deadrise, force):
    """Zhao and Faltinsen (1993) give the force over rho V^3 t."""
    depths, impulses = entry(Y, Y * np.tan(np.radians(deadrise)))
    assert 2 * impulses[-1] / depths[-1] ** 2 == approx(force, rel=0.1)


def test_a_flatter_wedge_comes_closer_to_wagners_added_mass():
    gaps = [1 - entry(Y, Y * np.tan(np.radians(deadrise)))[1][-1] / (np.pi / 2) for deadrise in (12, 6, 3)]
    assert gaps[0] > 1.5 * gaps[1] > 2.25 * gaps[2] > 0 and gaps[2] < 0.08


def test_a_parabola_is_wetted_as_wagners_condition_says():
    assert entry(Y, 0.5 * Y**2)[0][60:] == approx(0.25 * Y[60:] ** 2, rel=0.02)


def test_a_falling_wedge_shares_its_momentum_with_the_water(tmp_path):
    """The force is Zhao and Faltinsen's until the flow leaves the chine, and its impulse is that of the water moved."""
    length, rise = 60.0, 5 * np.tan(np.radians(20))
    y, z = np.array([[0, 2.5, 5, 5, 5, 0], [-6, rise / 2 - 6, rise - 6, -2, 3, 3]])
    x, ends = (
        np.linspace(0, length / 2, 9),
        [[(length / 2, y[k] * side, z[k]) for k, side in ((i, 0), (i, 1), (i + 1, 1), (i + 1, 0))] for i in range(4)],
    )
    sides = [
        [(x[j + a], y[i + b], z[i + b]) for a, b in ((0, 0), (0, 1), (1, 1), (1, 0))]
        for i in range(5)
        for j in range(8)
    ]
    np.savetxt(tmp_path / "prism.gdf", np.reshape(sides + ends, (-1, 3)), header="prism\n1 9.81\n1 1\n44", comments="")
    keys = {"hull": {"mesh": tmp_path / "prism.gdf"}, "mass": {"centre": [0, 0, -4], "roll_gyration": 3}}
    case = Case(
        **keys,
        locked=["surge", "sway", "roll", "pitch", "yaw"],
        section=[{"name": "all", "x": -30, "components": True}],
    )
    run = Model(case.replace(nonlinear={"slamming": True})).simulate(1.6, 0.001, {"heave.initial": 12})
    force, speed, depth = run["all.slamming.Fz"].values, -run["heave.velocity"].values, 6 - run["heave.position"].values
    entering = (depth > 0.2 * rise) & (depth < 0.55 * rise)
    assert force[entering] == approx(1025 * length * 42.485 * speed[entering] ** 2 * depth[entering], rel=0.04)
    assert not force[(depth < -0.1) | (depth > 0.7 * rise)].any() and depth.max() > rise
    impulse = 1025 * length * 42.485 * (2 / np.pi * rise) ** 2 / 2
    assert np.trapezoid(force / np.maximum(speed, 1e-9), run.time) == approx(impulse, rel=0.02)


@pytest.fixture(scope="module")
def ship():
    case = load_case(ROOT / "examples" / "flared_ship/flared_ship.toml")
    return case.replace(
        nonlinear={"slamming": True}, section=[*sections_along(-75, 75), {"name": "mid", "x": 0, "components": True}]
    )


def test_the_load_vanishes_as_the_square_of_small_waves(ship):
    runs = [Model(ship).simulate(100, 0.05, {"wave.amplitude": size}) for size in (0.01, 0.02)]
    small, double = (float(np.abs(run["mid.slamming.My"]).max()) for run in runs)
    assert double / small == approx(4, rel=0.05) and small < 1e-3 * np.abs(runs[0]["mid.My"]).max()


@pytest.mark.parametrize("convolution", [0, 1])
def test_the_masters_step_hardly_matters_and_loads_close(ship, convolution):
    model, sea = (
        Model(ship),
        {
            "wave.amplitude": 4,
            "wave.period": 9,
            "wave.ramp": 20,
            "wave.heading": 150,
            "radiation.convolution": convolution,
        },
    )
    runs = [model.simulate(60, step, sea) for step in (0.05, 0.025, 0.005)]
    assert [float(run["mid.My"].min()) for run in runs[:2]] == approx([float(runs[2]["mid.My"].min())] * 2, rel=0.01)
    assert np.abs(runs[0]["mid.slamming.My"]).max() > 0.05 * np.abs(runs[0]["mid.My"]).max()
    assert end_loads(runs[0]).max() < 1e-3


@pytest.mark.parametrize(
    ("box", "message"), [({"freeboard": 3, "breadth": 40}, "2 breadths long"), ({}, "Add freeboard")]
)
def test_a_hull_that_the_method_cannot_serve(small_case, box, message):
    with pytest.raises(InputError, match=message):
        Model(small_case.replace(hull={"box": box}, mass={"roll_gyration": 12}, nonlinear={"slamming": True}))
