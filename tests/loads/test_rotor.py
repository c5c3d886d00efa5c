import numpy as np
import pytest
import scipy.integrate
from scipy.interpolate import RectBivariateSpline

from conftest import ROOT
from hydroflex import HydroflexWarning, InputError, Model, load_case
from hydroflex.formats.decks.rosco import read_performance
from hydroflex.loads.rotor.reading import hub_of
from hydroflex.system.loads import rotor_of
from hydroflex_fmu.components.runtime.turbine import Simulation
from hydroflex_fmu.components.turbine import _component
from measures import error, steady_amplitude

RIGID = ["surge", "sway", "heave", "roll", "pitch", "yaw"]
AREA = np.pi * 45**2


@pytest.fixture(scope="module")
def spar():
    return load_case(ROOT / "examples" / "spar_turbine/spar_turbine.toml").replace(
        rotor={"wind_turbulence": 0}, wave={"hs": 0}
    )


@pytest.fixture(scope="module")
def on_land(spar):
    rotor = {"tilt": 0, "wind_shear": 0, "tower_drag_coefficient": 0}
    members = [member.model_copy(update={"clamped": (member.name == "spar", False)}) for member in spar.member]
    return spar.replace(mooring=None, locked=RIGID, member=members, structure={"member_modes": 0}, rotor=rotor)


@pytest.fixture(scope="module")
def coefficients():
    file = read_performance(ROOT / "examples" / "spar_turbine/spar_turbine_rotor.txt")
    return [RectBivariateSpline(file.ratios, file.pitches, each).ev for each in (file.thrust, file.torque)]


@pytest.mark.parametrize(("wind", "speed"), [(3.5, 0.7), (7, 8 * 7 / 45), (10.5, 1.8), (14, 1.8), (24, 1.8)])
def test_it_starts_in_the_steady_state_of_its_table(on_land, coefficients, wind, speed):
    run = Model(on_land).simulate(60, 0.5, {"wind.speed": wind})
    first = {name: float(values[0]) for name, values in run.items()}
    thrust, torque = (
        1.225 / 2 * AREA * wind**2 * each(speed * 45 / wind, first["rotor.pitch"]) for each in coefficients
    )
    assert [first[f"rotor.{name}"] for name in ("speed", "thrust", "torque")] == pytest.approx(
        [speed, thrust, 45 * torque], rel=0.01
    )
    assert first["rotor.power"] == pytest.approx(min(0.95 * 45 * torque * speed, 2.4966e6), rel=0.01)
    assert first["tower_base.My"] == pytest.approx(62 * first["rotor.thrust"] - 1.4e5 * 9.81 * 0.5, rel=1e-6)
    assert first["tower_base.Mx"] == pytest.approx(first["rotor.torque"], rel=1e-6)
    assert np.ptp(run["rotor.thrust"].values) < 1e-6 * thrust


def test_a_storm_parks_it_and_the_tower_keeps_its_drag(on_land):
    model = Model(on_land.replace(rotor={"tower_drag_coefficient": 0.7}))
    run = model.simulate(1, 1, {"wind.speed": 40, "wind.heading": 90}).isel(time=-1)
    assert float(run["rotor.speed"]) == 0
    assert float(run["tower_base.Fy"]) == pytest.approx(1.225 / 2 * 40**2 * (0.01 * AREA + 0.7 * 4 * 60))
    # The nacelle has turned, with its overhang.
    assert abs(float(run["tower_base.My"])) < 1


def test_a_controller_from_outside_drives_it_as_its_equation_says(on_land, coefficients):
    model = Model(on_land.replace(rotor={"control": {"inputs": True}}))
    run = model.simulate(60, 0.1, {"wind.speed": 12, "rotor.pitch_demand": 0.15, "rotor.torque_demand": 1e6})

    def rate(_, speed):
        return (1.225 / 2 * AREA * 45 * 144 * coefficients[1](speed * 45 / 12, 0.15) - 1e6) / 1.3e7

    expected = scipy.integrate.solve_ivp(rate, (0, 60), [1.8], t_eval=run["time"], rtol=1e-9).y[0]
    assert error(run["rotor.speed"] - 1.8, expected - 1.8) < 0.01 and np.ptp(expected) > 0.04


def test_a_pitching_rotor_has_the_gyroscopic_moment_of_its_spin(on_land):
    """In air so thin that it only just turns the rotor."""
    rotor = {"air_density": 0.1, "wind_speed": 0, "control": {"inputs": True}}
    case = on_land.replace(rotor=rotor, locked=[mode for mode in RIGID if mode != "pitch"])
    run = Model(case).simulate(20, 0.05, {"pitch.initial": 0.01})
    assert error(run["tower_base.Mz"], 1.3e7 * 1.8 * run["pitch.velocity"]) < 0.01


@pytest.mark.parametrize(("diameter", "least", "most"), [(0.01, 0.95, 1.0), (90, 0.6, 0.85)])
def test_turbulence_has_its_intensity_at_a_point_and_less_over_a_disc(on_land, diameter, least, most):
    model = Model(on_land.replace(rotor={"diameter": diameter, "parked": True, "wind_turbulence": 0.1}))
    gusts = model.compiled.running().run.loads[-1].hub.wind.gusts
    assert least < np.sqrt((gusts[:, 2] ** 2).sum() / 2) / 1.4 < most
    winds = [
        model.simulate(300, 1, {name: seed})["wind.at_hub"].values
        for name, seed in (("wind.seed", 1), ("wave.seed", 1), ("wave.seed", 2), ("wind.seed", 2))
    ]
    assert (winds[0] == winds[1]).all() and min(np.std(each - winds[0]) for each in winds[2:]) > 0.3


def test_small_waves_in_time_against_the_linearized_rotor(spar):
    model, wave = Model(spar), {"wave.amplitude": 0.05, "wave.period": 2 * np.pi / 0.5}
    run, rao = model.simulate(700, 0.1, wave), model.rao(0.5, 0, wave)
    for name in ("pitch.position", "tower_base.My", "rotor.speed", "rotor.pitch", "rotor.thrust"):
        assert error(steady_amplitude(run[name], 0.5) / 0.05, rao[name].item()) < 0.03, name


def test_the_hammer_says_that_it_leaves_the_rotor_out(on_land):
    with pytest.warns(HydroflexWarning, match="hammer leaves out the rotor"):
        Model(on_land).modes(hammer=True)


@pytest.mark.parametrize(
    ("keys", "message"), [({"tower_drag_coefficient": 0.7}, "tower's drag"), ({"wind_heading": 180}, "does not turn")]
)
def test_a_package_says_what_only_an_embedded_rotor_has(on_land, keys, message):
    with pytest.warns(HydroflexWarning, match=message):
        rotor_of(on_land.replace(rotor={"embedded": False} | keys))


def test_high_gains_with_no_floating_feedback_damp_pitch_negatively(spar):
    """Larsen and Hanson (2007)."""
    calm, eager = (
        Model(spar.replace(rotor={"wind_speed": 12.5, "control": keys}))
        for keys in ({}, {"gain_factor": 6, "floating_gain": 0})
    )
    swings = [
        np.ptp(model.simulate(400, 0.2, {"pitch.initial": 0.003})["pitch.position"].values[-300:])
        for model in (calm, eager)
    ]
    assert swings[0] < 0.003 and swings[1] > 0.03
    with pytest.warns(HydroflexWarning, match="damps .*pitch negatively"):
        assert eager.modes()[4].damping_ratio < 0 < calm.modes()[4].damping_ratio


def test_the_rotor_fmus_code_gives_what_the_embedded_rotor_does(on_land, tmp_path):
    (tmp_path / "wind.csv").write_text("time,wind_speed\n0,9\n20,9\n50,15\n")
    case = on_land.replace(rotor={"wind_record": tmp_path / "wind.csv", "wind_speed": None})
    component = _component(hub_of(case), case.rotor)
    alone, found = Simulation(component.arrays, print), []
    alone.start()
    for i in range(800):
        state = alone.save()
        alone.step(0.1 * i, 0.5)
        alone.restore(state)
        alone.step(0.1 * i, 0.1)
        found.append(alone.get([len(component.variables) - 4])[0])
    assert error(found, Model(case).simulate(80, 0.1)["rotor.thrust"][1:]) < 1e-3


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"rotor": {"control": {"pitch_integral": None}}}, r"rotor.control.pitch_integral: missing"),
        ({"rotor": {"control": {"pitch_integral": [1, 2]}}}, "one for each of pitch_angles"),
        ({"rotor": {"performance": None}}, "rotor.thrust: missing"),
        ({"rotor": {"thrust": "ct.csv"}}, "thrust is a whole rotor"),
        ({"rotor": {"control": {"rated_speed": 17.2}}}, "rated_speed: the tips would move at 774 m/s"),
        ({"rotor": {"control": {"minimum_speed": 6.7}}}, "minimum_speed: this is above rated_speed"),
        ({"rotor": {"cut_in": 30}}, "cut_in: this is above cut_out"),
        ({"point": []}, "rotor.hub: missing"),
    ],
)
def test_a_bad_rotor_gets_one_clear_error(spar, tables, message):
    with pytest.raises(InputError, match=message):
        Model(spar.replace(**tables)).modes()
