"""Model Exchange, derivatives, tunable parameters and the log, through fmpy."""

import runpy

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from pytest import approx

import hydroflex
from conftest import ROOT
from features import BOTH_QTFS, DECKED, DRAG, GALE, JOINTED, LARGE, SEA, STEEP, TURBINE, TURNED
from fmu_host import LOG, Instance

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
DRIVEN = TURBINE | {"rotor": TURBINE["rotor"] | {"control": TURBINE["rotor"]["control"] | {"inputs": True}}}
MODELS = {
    "linear": ({}, SEA),
    "drag": (DRAG, SEA | STEEP),
    "second order": (BOTH_QTFS, {"wave.hs": 4, "wave.heading": 223}),
    "large waves": (DRAG | DECKED | LARGE, {"wave.hs": 0, "wave.heading": 140} | STEEP | TURNED),
    "jointed": (
        JOINTED
        | {
            "body": [JOINTED["body"][0] | {"structure": {"member_modes": 2}}, JOINTED["body"][1]],
            "member": [JOINTED["member"][0] | {"damping_ratio": 0.02}],
        },
        SEA,
    ),
    "turbine": (TURBINE, SEA | GALE),
    "driven": (DRIVEN, GALE | {"rotor.pitch_demand": 0.2, "rotor.torque_demand": 3e6}),
}


@pytest.fixture(scope="module")
def fmu_of(small_case, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exchange")

    def path(name, fmi=2, native=True):
        if not (target := folder / f"{name}{fmi}{native}.fmu").exists():
            model = hydroflex.build(small_case.replace(**MODELS[name][0]))
            hydroflex.export_fmu(model, target, native, fmi, model_exchange=native)
        return target

    return path


def table(result):
    return np.transpose([result[name] for name in result.dtype.names[1:]])


@pytest.mark.parametrize(("name", "fmi"), [*((name, 2) for name in MODELS), ("linear", 3), ("turbine", 3)])
def test_cvode_agrees_with_co_simulation(fmu_of, name, fmi):
    path, common = str(fmu_of(name, fmi)), {"stop_time": 12, "start_values": MODELS[name][1] | {"wave.ramp": 4}}
    assert validate_fmu(path) == []
    exchanged = fmpy.simulate_fmu(
        path, fmi_type="ModelExchange", output_interval=0.25, relative_tolerance=1e-9, **common
    )
    # The lines of co-simulation need a fine step to come this close.
    parts = 1024 if "mooring" in MODELS[name][0] else 256
    stepped = table(fmpy.simulate_fmu(path, fmi_type="CoSimulation", output_interval=0.25 / parts, **common))[::parts]
    units = np.array(
        [each.unit for each in fmpy.read_model_description(path).modelVariables if each.causality == "output"]
    )
    # What symmetry makes zero is measured against others of its unit.
    peaks = np.abs(stepped).max(axis=0)
    peaks = np.maximum(peaks, [1e-3 * peaks[units == unit].max() + 1e-9 for unit in units])
    errors = np.abs(table(exchanged)[-len(stepped) :] - stepped).max(axis=0) / peaks
    assert {name: error for name, error in zip(exchanged.dtype.names[1:], errors, strict=True) if error > 1e-3} == {}


def slopes(instance, unknowns, knowns):
    references = [instance.variables[name].valueReference for name in unknowns]
    seeds = ([instance.variables[name].valueReference] for name in knowns)
    return np.transpose([instance.fmu.getDirectionalDerivative(references, seed, [1.0]) for seed in seeds])


def under_way(instance, name):
    """In motion, and in Model Exchange at states that no symmetry has."""
    instance.start(MODELS[name][1] | {"wave.ramp": 0})
    if instance.kind == "CoSimulation":
        instance.step(3.0)
    else:
        instance.fmu.enterContinuousTimeMode()
        instance.fmu.setTime(3.0)
        states = [each for each in instance.variables if each.startswith("state[")]
        moved = instance.get(states) + np.random.default_rng(0).normal(0, 0.01, len(states))
        instance.set(dict(zip(states, moved, strict=True)))
    return instance


@pytest.mark.parametrize(
    ("name", "kind", "native"),
    [
        *((name, "ModelExchange", True) for name in ("linear", "large waves", "jointed", "turbine", "driven")),
        ("drag", "CoSimulation", True),
        ("driven", "CoSimulation", False),
    ],
)
def test_directional_derivatives_against_differences_and_the_declared_dependencies(fmu_of, name, kind, native):
    with Instance(fmu_of(name, native=native), kind) as instance:
        described = under_way(instance, name).description
        listed = {each.variable.name: each.dependencies for each in described.outputs + described.derivatives}
        states = [each for each in instance.variables if each.startswith("state[") and kind == "ModelExchange"]
        knowns, unknowns, before = instance.inputs + states, list(listed), instance.saved()
        found, differences = slopes(instance, unknowns, knowns), []
        assert instance.saved() == before
        for known in knowns:
            at, change = instance.value(known), 300.0 if instance.variables[known].unit in ("N", "N.m") else 3e-4
            ahead, behind, _ = (
                instance.set({known: at + each}) or instance.get(unknowns) for each in (change, -change, 0)
            )
            differences.append((ahead - behind) / (2 * change))
    for columns in np.split(np.arange(len(knowns)), [len(instance.inputs)]):
        ours, theirs = found[:, columns], np.transpose(differences)[:, columns]
        assert (np.abs(ours - theirs) <= 2e-3 * np.abs(theirs).max(axis=1, keepdims=True, initial=0) + 1e-7).all()
    declared = [set(knowns) if each is None else {known.name for known in each} for each in listed.values()]
    assert not found[~np.array([[known in each for known in knowns] for each in declared])].any()


def test_a_controller_of_the_rotor_makes_no_algebraic_loop(fmu_of):
    outputs = fmpy.read_model_description(fmu_of("driven")).outputs
    follows = {each.variable.name: {k.name for k in each.dependencies if k.causality == "input"} for each in outputs}
    assert not any(follows[name] for name in ("rotor.speed", "rotor.pitch", "rotor.thrust", "line1.tension", "bow.vx"))
    assert follows["rotor.power"] == {"rotor.torque_demand"}
    assert not any("rotor.pitch_demand" in each for each in follows.values())


@pytest.mark.parametrize(
    ("name", "native", "more"), [("linear", True, {"radiation.convolution": 1}), ("turbine", False, {})]
)
def test_output_derivatives_against_the_next_moments(fmu_of, name, native, more):
    names = ["heave.position", "heave.velocity", "bow.az", "mid.My", "wave.elevation"]
    with Instance(fmu_of(name, native=native)) as instance:
        instance.start(MODELS[name][1] | {"wave.ramp": 4} | more)
        for _ in range(3013):
            instance.step(0.002)
        references = [instance.variables[each].valueReference for each in names]
        found, now = instance.fmu.getRealOutputDerivatives(references, [1] * len(names)), instance.get(names)
        next_one, last = (instance.step(1e-4) or instance.get(names) for _ in range(2))
        assert instance.failure_of(lambda: instance.fmu.getRealOutputDerivatives(references[:1], [2]))[0] == 3
    assert found == approx((4 * next_one - last - 3 * now) / 2e-4, rel=2e-3)


def test_a_mass_of_ten_times_the_bodys_in_the_master_is_that_mass_in_the_case(small_case, tmp_path):
    """The master couples the inertia alone. At the height of the origin, a weight changes no stiffness."""
    place, mass, names = [12.0, 0.0, 0.0], 4e7, ["surge.position", "heave.position", "pitch.position", "load.az"]
    light = small_case.replace(structure=None, section=None, point=[{"name": "load", "position": place}])
    light = light.replace(mass={"total": 4e6, "roll_gyration": None, "gyration": [4, 23, 23]}, locked=["roll", "yaw"])
    heavy = hydroflex.build(light.replace(mass={"total": 4e6 + mass, "point": [{"mass": mass, "position": place}]}))
    path = hydroflex.export_fmu(hydroflex.build(light), tmp_path / "light.fmu", native=True, model_exchange=True)
    expected = heavy.simulate(100, 0.1, outputs=names)
    found = runpy.run_path(ROOT / "examples" / "pontoon/heavy_mass.py")["run"](
        path, "load", mass, expected.time.values, names
    )
    for name, values in zip(names, found.T, strict=True):
        assert np.abs(values - expected[name]).max() < 0.01 * np.abs(expected[name]).max(), name


@pytest.mark.parametrize("native", [True, False])
def test_a_tuned_current_and_wind_lead_to_the_rest_of_a_model_built_with_them(fmu_of, native):
    calm, names = {"wave.hs": 0, "wind.turbulence": 0}, ["surge.position", "rotor.pitch", "line1.tension"]
    later = {"wind.speed": 15.0, "current.speed": 0.8, "current.heading": 180.0}
    with Instance(fmu_of("turbine", native=native)) as one, Instance(fmu_of("turbine", native=native)) as other:
        assert {one.variables[name].variability for name in later} == {"tunable"}
        first, kept = one.start(calm | {"wind.speed": 13}).get(names), one.saved()
        one.set(later)
        one.step(4000)
        assert one.get(names) == approx(other.start(calm | later).get(names), rel=0.01)
        assert one.get(names)[1] > 1.2 * first[1]
        one.load(kept)
        one.time = 0.0
        one.step(20)
        assert one.get(names) == approx(first, rel=1e-5)
        one.set({"wind.speed": 40})
        assert (one.value("warning.count"), "shut down" in LOG[-1][1]) == (1, True)


def test_gusts_follow_a_tuned_wind(fmu_of):
    with Instance(fmu_of("turbine")) as one, Instance(fmu_of("turbine")) as other:
        one.start({"wind.speed": 0, "wind.turbulence": 0.2}).set({"wind.speed": 14})
        other.start({"wind.speed": 14, "wind.turbulence": 0.2})
        assert (one.step(30) or one.value("wind.at_hub")) == (other.step(30) or other.value("wind.at_hub")) != 14


@pytest.mark.parametrize(
    ("fmi", "at_first", "later", "heard"),
    [
        (3, False, None, 0),
        (3, True, None, 1),
        (3, True, False, 0),
        (3, False, True, 1),
        (2, False, None, 1),
        (2, True, False, 0),
    ],
)
def test_a_step_past_the_stop_time_warns_once_and_is_counted_if_not_logged(fmu_of, fmi, at_first, later, heard):
    with Instance(fmu_of("linear", fmi), logging=at_first) as instance:
        if later is not None:
            instance.fmu.setDebugLogging(later, [])
        instance.start(stop=1.0).step(1.0)
        kept = instance.saved()
        assert (instance.value("warning.count"), LOG) == (0, [])
        instance.step(0.1), instance.step(0.1)
        assert (instance.value("warning.count"), len(LOG)) == (1, heard)
        instance.load(kept)
        assert instance.value("warning.count") == 0
        assert instance.failure_of(lambda: instance.set({"wave.hs": 1})) == (
            3,
            "wave.hs is a parameter. Set it before the start.",
        )


def test_model_exchange_refuses_convolution_and_a_time_past_the_stop(fmu_of):
    with Instance(fmu_of("linear"), "ModelExchange") as instance:
        assert "no continuous form" in instance.failure_of(lambda: instance.start({"radiation.convolution": True}))[1]
        instance.fmu.reset()
        instance.start(stop=100.0).fmu.enterContinuousTimeMode()
        instance.fmu.setTime(101.0)
        assert "past the stop time" in instance.failure_of(instance.fmu.completedIntegratorStep)[1]
        assert "past the stop time" in instance.failure_of(lambda: instance.fmu.setTime(110.0))[1]


def test_a_hash_in_a_message_is_doubled_for_fmi_2(fmu_of, tmp_path):
    folder = tmp_path / "no #1"
    fmpy.extract(fmu_of("linear"), folder)
    (folder / "resources" / "model.bin").unlink()
    with pytest.raises(Exception, match="instantiate"):
        Instance(folder)
    assert "no ##1" in LOG[-1][1]


def test_only_the_native_fmu_offers_model_exchange(small_model, tmp_path):
    with pytest.raises(hydroflex.InputError, match="Model Exchange is only for the native FMU"):
        hydroflex.export_fmu(small_model, tmp_path / "x.fmu", model_exchange=True)
