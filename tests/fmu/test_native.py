"""The native FMU: the same results as the Python one, under real masters, and how it is built."""

import re
import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

import hydroflex
from conftest import ROOT
from features import CASES, DECKED, DRAG, LARGE, PARTS
from fmu_host import LOG, Instance, host_process
from hydroflex.api import Model
from hydroflex.cli import main
from hydroflex.errors import InputError
from hydroflex.system.assembly import assemble
from hydroflex_fmu.native import compiler
from hydroflex_fmu.native.pack import native_libraries, write_native_fmu

STEPS = [0.05] * 40 + [0.013, 0.2, 0.001, 0.7, 0.05, 0.31] * 10 + [3.0] + [0.1] * 40
ROTOR = """
[linear]
stiffness = [1e5, 1e5, 0, 0, 0, 1e8]

[rotor]
thrust = "thrust.csv"
diameter = 126.0
hub = [0.0, 0.0, 90.0]
wind_speed = 11.0
wind_heading = 180.0
"""


class Instance3(Instance):
    """The same calls, in FMI 3's names."""

    def start(self, parameters=(), time=0.0):
        self.time = time
        self.set(dict(parameters))
        self.fmu.enterInitializationMode(startTime=time)
        self.fmu.exitInitializationMode()
        return self

    def get(self, names=None):
        return np.array(self.fmu.getFloat64([self.variables[name].valueReference for name in names or self.outputs]))

    def saved(self):
        state = self.fmu.getFMUState()
        data = self.fmu.serializeFMUState(state)
        self.fmu.freeFMUState(state)
        return data

    def load(self, data):
        state = self.fmu.deserializeFMUState(data)
        self.fmu.setFMUState(state)
        self.fmu.freeFMUState(state)


def _drive(instance, steps, inputs):
    rows = []
    for step in steps:
        instance.set({name: size * np.cos(instance.time + i) for i, (name, size) in enumerate(inputs.items())})
        instance.step(step)
        rows.append(instance.get())
    return rows


def _history(kind, path, parameters, inputs):
    """Every output through a run, a rollback, a move to a new instance, and a reset with a later start."""
    with kind(path) as first, kind(path) as second:
        rows = [first.start(parameters | inputs).get(), *_drive(first, STEPS, inputs)]
        time, state = first.time, first.saved()
        rows += (onward := _drive(first, STEPS[30:50], inputs))
        for instance in (first, second):
            instance.load(state)
            instance.time = time
            assert np.array_equal(_drive(instance, STEPS[30:50], inputs), onward)
        first.fmu.reset()
        rows += [first.start(parameters, time=100.0).get(), *_drive(first, STEPS[30:50], inputs)]
        return np.array(rows)


@pytest.fixture(scope="module")
def call(cache):
    with host_process() as call:
        yield call


@pytest.fixture(scope="module")
def fmus(small_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("native")
    return {fmi: hydroflex.export_fmu(small_model, folder / f"small{fmi}.fmu", True, fmi) for fmi in (2, 3)}


@pytest.mark.parametrize(("changes", "parameters", "inputs"), CASES)
def test_native_and_python_agree(call, small_case, tmp_path, changes, parameters, inputs):
    model = Model(small_case.replace(**changes))
    expected = call(_history, Instance, hydroflex.export_fmu(model, tmp_path / "python.fmu"), parameters, inputs)
    outputs = [variable for variable in model.variables if variable.causality == "output"]
    peaks, units = np.abs(expected).max(axis=0), np.array([variable.unit.replace("rad", "m") for variable in outputs])
    # An output that symmetry makes zero is round-off of the others in its unit, and has no digits to compare.
    peaks = np.maximum(peaks, [1e-4 * peaks[units == unit].max() for unit in units])
    for fmi, kind in ((2, Instance), (3, Instance3)):
        path = hydroflex.export_fmu(model, tmp_path / "native.fmu", native=True, fmi=fmi)
        errors = np.abs(call(_history, kind, path, parameters, inputs) - expected).max(axis=0)
        assert not {v.name: e / peak for v, e, peak in zip(outputs, errors, peaks, strict=True) if not e <= 1e-9 * peak}


def _heeled_over(kind, path):
    with kind(path) as instance:
        instance.start({"wave.hs": 0})
        status, message = instance.failure_of(lambda: _drive(instance, [0.05] * 400, {"roll.force": 4e8}))
        return status, message, [text for level, text in LOG if level == 1]


def test_both_kinds_warn_of_the_deck_and_stop_at_a_capsize(call, small_case, tmp_path):
    model = Model(small_case.replace(**DRAG | DECKED | LARGE))
    said = [
        call(_heeled_over, kind, hydroflex.export_fmu(model, tmp_path / "x.fmu", native, fmi))
        for kind, native, fmi in ((Instance, False, 2), (Instance, True, 2), (Instance3, True, 3))
    ]
    for status, message, warnings in said:
        assert status >= 2 and "capsized" in message
        assert len(warnings) == 1 and "the deck was immersed" in warnings[0] and warnings == said[0][2]


def _turned_away(kind, path):
    with kind(path) as instance:
        instance.start({"wave.hs": 0.1, "wave.heading": 180, "yaw.force": 3e7})
        _drive(instance, [0.1] * 200, {})
        return [text for level, text in LOG if level == 1]


@pytest.mark.parametrize(("key", "words"), [("pressure", "had yawed"), ("rotations", "off every heading")])
def test_both_kinds_warn_of_a_yaw_that_they_have_no_loads_for(call, small_case, tmp_path, key, words):
    model = Model(small_case.replace(**DECKED, nonlinear={key: True}, hydro={"headings": [150, 180]}))
    said = [
        call(_turned_away, Instance, hydroflex.export_fmu(model, tmp_path / "x.fmu", each)) for each in (False, True)
    ]
    assert said[0] == said[1] and len(said[0]) == 1 and words in said[0][0]


def _in_fmpy(path):
    return fmpy.simulate_fmu(path, stop_time=10, output_interval=0.05, output=["mid.My"])["mid.My"][-1]


def _in_ecospy(path):
    from ecospy import EcosSimulation, EcosSimulationStructure

    with EcosSimulationStructure() as structure:
        structure.add_model("body", str(path))
        with EcosSimulation(structure=structure, step_size=0.05) as system:
            system.init()
            system.step(200)
            return system.get_real("body::mid.My")


def _in_libcosimpy(path):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    execution, observer = CosimExecution.from_step_size(50_000_000), CosimObserver.create_last_value()
    slave = CosimLocalSlave(fmu_path=str(path), instance_name="body")
    index = execution.add_local_slave(slave)
    execution.add_observer(observer)
    assert execution.step(200)
    references = [each.reference for each in execution.slave_variables(index) if each.name == b"mid.My"]
    return observer.last_real_values(index, references)[0]


@pytest.mark.parametrize(
    ("master", "fmi"), [(_in_fmpy, 2), (_in_fmpy, 3), (_in_ecospy, 2), (_in_ecospy, 3), (_in_libcosimpy, 2)]
)
def test_each_master_gives_what_the_library_gives(call, small_model, fmus, master, fmi):
    expected = small_model.simulate(10, 0.05, outputs="mid.My")["mid.My"].values
    assert call(master, fmus[fmi]) == pytest.approx(expected[-1], abs=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("fmi", [2, 3])
def test_the_file_is_valid_and_carries_its_sources(small_model, tmp_path, fmi):
    compiled = replace(small_model.compiled, description="<script>&")
    write_native_fmu(compiled, path := tmp_path / "x.fmu", native_libraries(True, fmi))
    assert validate_fmu(str(path)) == []
    (configuration,) = fmpy.read_model_description(path).buildConfigurations
    with zipfile.ZipFile(path) as fmu:
        names, page = fmu.namelist(), fmu.read("documentation/index.html").decode()
    declared = {f"sources/{name}" for name in configuration.sourceFileSets[0].sourceFiles}
    assert declared == {name for name in names if name.endswith(".c")} and f"sources/fmi{fmi}.c" in declared
    assert "mid.My" in page and "&lt;script&gt;&amp;" in page and not any(name.endswith(".py") for name in names)


def _time_in_fmi3(path):
    with Instance3(path) as instance:
        instance.start(time=5.0).step(0.25)
        return instance.get(["mid.My", "time"]).tolist(), instance.value("mid.My")


def test_fmi3_serves_the_time_among_other_variables(call, fmus):
    together, moment = call(_time_in_fmi3, fmus[3])
    assert together == [moment, 5.25]


def _alone_and_on_threads(path):
    def run(instance, seed):
        instance.fmu.reset()
        return instance.start({"wave.seed": seed}).run([0.05, 2.0] * 40)

    with ExitStack() as stack, ThreadPoolExecutor(8) as pool:
        first = stack.enter_context(Instance(path))
        instances = [stack.enter_context(Instance(Path(first.folder))) for _ in range(8)]
        return [run(first, seed) for seed in range(8)], list(pool.map(run, instances, range(8)))


def test_instances_on_threads_share_nothing(call, fmus):
    alone, together = call(_alone_and_on_threads, fmus[2])
    assert np.array_equal(alone, together) and not np.array_equal(alone[0], alone[1])


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setattr(compiler.shutil, "which", lambda name: None)
    monkeypatch.setattr(compiler, "find_spec", lambda name: None)


def test_a_new_body_compiles_nothing(small_case, small_model, fmus, no_compiler, tmp_path):
    hydroflex.export_fmu(Model(small_case.replace(name="other", **PARTS)), tmp_path / "other.fmu", native=True)
    assert hydroflex.export_fmu(small_model, tmp_path / "same.fmu", native=True).read_bytes() == fmus[2].read_bytes()


def test_a_damaged_library_in_the_cache_is_not_used(cache, fmus, no_compiler, tmp_path, monkeypatch):
    (tmp_path / "native").mkdir()
    for file in (cache / "native").glob("*.bin"):
        (tmp_path / "native" / file.name).write_bytes(file.read_bytes()[:-100])
    monkeypatch.setenv("HYDROFLEX_CACHE", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    with pytest.raises(InputError, match="no C compiler"):
        native_libraries(True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--fmi 2", "pip install ziglang"),
        ("--native", "pip install ziglang"),
        ("--native --platform windows", "pip install ziglang"),
        ("--fmi 3", "Add --native"),
        ("--platform linux", "Add --native"),
        ("--native --fmi 1", "Give 2 or 3"),
        ("--native --platform amiga", "Choose from linux"),
        ("--native --platform macos --platform macos-x86_64", "use --fmi 3"),
    ],
)
def test_faults_show_before_solving(small_case_file, no_compiler, tmp_path, monkeypatch, capsys, options, words):
    monkeypatch.setenv("HYDROFLEX_CACHE", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    with pytest.raises(SystemExit, match="2"):
        main(["build", str(small_case_file), "-o", str(tmp_path / "x.fmu"), *options.split()])
    assert words in capsys.readouterr().err
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_package_with_the_native_body_starts_at_rest_under_its_rotor(small_case_file, tmp_path):
    shutil.copy(ROOT / "examples" / "turbine_barge/turbine_barge_thrust.csv", tmp_path / "thrust.csv")
    (tmp_path / "case.toml").write_text(small_case_file.read_text().replace('"beam"', '"rigid"') + ROTOR)
    with pytest.raises(SystemExit, match="0"):
        main(["assemble", str(tmp_path / "case.toml"), "-o", str(tmp_path / "x.ssp"), "--native"])
    with zipfile.ZipFile(tmp_path / "x.ssp") as package, zipfile.ZipFile(package.open("resources/body.fmu")) as body:
        assert "resources/model.bin" in body.namelist()
    run = "cosimulate x.ssp --stop=5 --step=0.05 --set=body.wave.hs=0 --outputs=body.surge.position -o x.csv"
    subprocess.run([sys.executable, "-m", "hydroflex", *run.split()], cwd=tmp_path, check=True)
    time, surge = np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1).T
    assert time[-1] == 5 and surge[0] < -1 and np.ptp(surge) < 1e-3
    run = run.replace("hs=0", "tp=3")
    done = subprocess.run([sys.executable, "-m", "hydroflex", *run.split()], cwd=tmp_path, capture_output=True)
    assert done.stderr.count(b"wave energy lies outside the database") == 1


def test_a_rotor_that_drives_a_fast_mode_is_warned_of(small_case_file, tmp_path):
    """A hub with no mass, on a long arm from an undamped beam."""
    shutil.copy(ROOT / "examples" / "turbine_barge/turbine_barge_thrust.csv", tmp_path / "thrust.csv")
    (tmp_path / "case.toml").write_text(small_case_file.read_text() + ROTOR)
    with pytest.warns(hydroflex.HydroflexWarning, match="the rotor drives a vibration") as caught:
        assemble(hydroflex.load_case(tmp_path / "case.toml"), tmp_path / "x.ssp", 0.05, native=True)
    run = "cosimulate x.ssp --stop=3 --step=0.05 --set=body.wave.hs=0 --set=body.mode4.force=1e-3 -o x.csv"
    subprocess.run([sys.executable, "-m", "hydroflex", *run.split(), "--outputs=body.hub.vx"], cwd=tmp_path, check=True)
    speed = np.abs(np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1)[:, 1])
    tenfold = float(re.search(r"tenfold in (\S+) s", str(caught[0].message))[1])
    assert 1.5 / np.log10(speed[-10:].max() / speed[-40:-30].max()) == pytest.approx(tenfold, rel=0.1)
