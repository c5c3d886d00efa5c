"""Forces from outside, drag, and the start from equilibrium."""

import subprocess
import sys

import numpy as np
import pytest

from conftest import ROOT
from fmu_host import Instance, host_process
from hydroflex import Model, export_fmu
from hydroflex.hydro.airy import wavenumber
from hydroflex.linear.variables import PARTS
from measures import LOADS, end_loads, error, sections_along

SPRING, CALM = 1.5e4, {"wave.hs": 0.0}  # N/m: a period of about 105 s
PILE = {"ends": [[25, 3, -22], [25, 3, 6]], "diameter": 2.0, "coefficient": 0.8, "strips": 22}


def released(fmu, order, step, stop):
    with Instance(fmu) as instance:
        instance.start(CALM | {"surge.initial": 1.0, "coupling.order": order})
        positions = []
        for _ in range(round(stop / step)):
            positions.append(instance.value("surge.position"))
            instance.set({"surge.force": -SPRING * positions[-1]})
            instance.fmu.doStep(instance.time, step)
            instance.time += step
        return np.array(positions)


@pytest.fixture(scope="module")
def fmu(small_model, tmp_path_factory):
    return export_fmu(small_model, tmp_path_factory.mktemp("coupled") / "small.fmu")


def test_a_spring_outside_converges_to_the_spring_inside(small_case, fmu):
    inside = Model(small_case.replace(linear={"stiffness": [SPRING, 0, 0, 0, 0, 0]}))
    exact = inside.simulate(300, 0.2, CALM | {"surge.initial": 1.0})["surge.position"].values[:-1]
    with host_process() as host:
        for order in (0, 1):
            errors = [
                error(host(released, fmu, order, 0.2 * every, 300), exact[::every])
                for every in ((1, 2), (5, 10))[order]
            ]
            assert np.log2(errors[1] / errors[0]) == pytest.approx(order + 1, abs=0.15)
        gains = [np.abs(host(released, fmu, order, 0.1, 1800)[-1100:]).max() - 1 for order in (0, 1)]
    assert gains[0] > 0.1 and abs(gains[1]) < 0.02


def test_the_example_of_a_force_law_settles_on_its_fender(fmu):
    script = ROOT / "examples" / "pontoon/force_law.py"
    last = subprocess.run([sys.executable, script, fmu], capture_output=True, text=True, check=True).stdout.split("\n")[
        -2
    ]
    assert 39.5 < float(last.split()[4]) < 41.5


def test_a_fairlead_force_makes_its_jump_in_shear_with_no_jolt(small_case):
    beside = [{"name": "before", "x": 12.999}, {"name": "after", "x": 13.001}]
    case = small_case.replace(
        section=sections_along(-40, 40) + beside, point=[{"name": "line", "position": [13, 0, -5]}]
    )
    model, pull = Model(case), CALM | {"line.Fz": -8e5}
    settled, jolted = (model.simulate(60, 0.1, pull | {"start.equilibrium": flag}) for flag in (1, 0))
    assert error(settled["before.Fz"] - settled["after.Fz"], -8e5) < 1e-3
    assert np.ptp(settled["s4.My"].values) < 1e-6 * np.ptp(jolted["s4.My"].values)
    assert float(settled["heave.position"][0]) == pytest.approx(-8e5 / (9810 * 800), rel=1e-3)
    assert np.abs(settled["s0.My"]).max() < 1e-5 * np.abs(settled["s4.My"]).max()


def test_drag_on_a_fixed_pile_against_morisons_formula(small_case):
    sections = [{"name": "aft", "x": -40, "components": True}]
    case = small_case.replace(drag=[PILE], section=sections, locked=list(small_case.mode_names), water={"depth": 30})
    flow = {"wave.amplitude": 1.5, "wave.period": 9, "wave.heading": 0, "wave.ramp": 0, "current.speed": 0.6}
    result = Model(case).simulate(9, 0.3, CALM | flow | {"current.heading": 0})
    omega, z = 2 * np.pi / 9, np.linspace(-22, 0, 500)
    k = wavenumber(omega, 30, 9.81)
    u = 0.6 + 1.5 * omega * np.outer(np.cos(omega * result.time - 25 * k), np.cosh(k * (z + 30)) / np.sinh(30 * k))
    assert error(result["aft.drag.Fx"], np.trapezoid(500 * 0.8 * 2 * u * np.abs(u), z)) < 2e-3


def test_quadratic_damping_against_the_closed_form_of_a_decay(small_case):
    """Over a cycle, 1 / amplitude grows by 8 b / (3 m)."""
    mass = 4e6 + Model(small_case).stages.equation.rows.hydro.added_mass[0, 0, 0]
    linear = {"stiffness": [SPRING, 0, 0, 0, 0, 0], "quadratic_damping": [2e4, 0, 0, 0, 0, 0]}
    period = 2 * np.pi * np.sqrt(mass / SPRING)
    surge = Model(small_case.replace(linear=linear)).simulate(10.3 * period, 0.5, CALM | {"surge.initial": 3})[
        "surge.position"
    ]
    assert 1 / float(surge[-120:].max()) - 1 / 3 == pytest.approx(10 * 8 * 2e4 / (3 * mass), rel=0.01)


@pytest.fixture(scope="module")
def dragged(small_case):
    sections = [each | {"components": True} for each in sections_along(-40, 40)]
    linear = {"stiffness": [1e5, 1e5, 0, 0, 0, 1e8], "quadratic_damping": [1e4, 0, 0, 1e8, 0, 0]}
    members = [PILE | {"end_coefficient": 4}, {"ends": [[-35, 0, -6], [30, 0, -6]], "diameter": 3}]
    return Model(small_case.replace(drag=members, linear=linear, section=sections, current={"speed": 1, "heading": 70}))


def test_drag_enters_the_sections_and_converges_at_second_order(dragged):
    runs = [dragged.simulate(40, step, {"wave.heading": 130}) for step in (0.1, 0.05, 0.00625)]
    assert end_loads(runs[0]).max() < 1e-4 and np.abs(runs[0]["s3.drag.Fz"]).max() > 1e4
    for load in LOADS:
        assert error(sum(runs[0][f"s3.{part}.{load}"] for part in (*PARTS, "drag")), runs[0][f"s3.{load}"]) < 1e-9
    errors = [
        error(run["sway.position"], runs[2]["sway.position"].values[::every])
        for run, every in zip(runs, (16, 8), strict=False)
    ]
    assert errors[0] < 1e-3 and errors[0] / errors[1] > 3


def test_a_current_starts_at_rest_and_drag_feeds_no_fast_mode(dragged):
    still = dragged.simulate(100, 1, CALM | {"start.equilibrium": 1})
    assert float(still["sway.position"][0]) == pytest.approx(dragged.steady_drag()[1] / 1e5, rel=1e-6)
    assert np.abs(still["sway.velocity"]).max() < 1e-6
    for step in (0.11, 0.17):
        rung = dragged.simulate(1500, step, CALM | {"mode4.initial": 0.1}, outputs="mode4.velocity")["mode4.velocity"]
        assert np.abs(rung[-500:]).max() < np.abs(rung[:500]).max()
