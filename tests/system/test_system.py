"""Systems of body, mooring and rotor, under real masters. Every FMU runs in another process."""

import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
import xarray
from fmpy.ssp.ssd import read_ssd
from scipy.optimize import brentq

import hydroflex
from catenary import line_forces
from conftest import ROOT
from fmu_host import Instance, host_process
from hydroflex.cli import main
from hydroflex.system.assembly import assemble
from hydroflex.system.body import geometric_stiffness

GRAVITY = 9.80665


def cosimulate(capsys, package, output, stop, *options, step=0.05):
    """The exit status, and what went to standard error."""
    with pytest.raises(SystemExit) as end:
        main(["cosimulate", str(package), f"--stop={stop}", f"--step={step}", "-o", str(output), *options])
    return end.value.code, capsys.readouterr().err


@pytest.fixture(scope="module")
def barge_case():
    return hydroflex.load_case(ROOT / "examples" / "turbine_barge/turbine_barge.toml").replace(wave={"ramp": 10.0})


@pytest.fixture(scope="module")
def barge(cache, barge_case, tmp_path_factory):
    path = tmp_path_factory.mktemp("barge") / "turbine_barge.ssp"
    assemble(barge_case.replace(drag=[{"ends": [[0, 0, -4], [0, 0, -14]], "diameter": 8}], current={"speed": 1}), path)
    return path


@pytest.fixture(scope="module")
def reference(barge):
    outputs = "--outputs=body.pitch.position,mooring.line1.tension,body.mid.My"
    with pytest.raises(SystemExit, match="0"):
        main(["cosimulate", str(barge), "--stop=20", "--step=0.05", outputs, "-o", str(barge.with_suffix(".csv"))])
    return np.loadtxt(barge.with_suffix(".csv"), delimiter=",", skiprows=1)


@pytest.mark.parametrize("master", ["fmpy", "libcosimpy", "ecospy"])
def test_the_script_of_each_masters_page_gives_what_cosimulate_gives(barge, reference, master):
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs/how-to/masters" / f"{master}.md").read_text(), re.DOTALL)[
        1
    ]
    done = subprocess.run([sys.executable, "-c", script], cwd=barge.parent, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert reference[:, 0] == pytest.approx(0.05 * np.arange(401))
    difference = np.abs(np.loadtxt(done.stdout.splitlines()) - reference[1:, 1:]) / np.ptp(reference[:, 1:], axis=0)
    # A sectional load follows the inputs at once, and ecos reads it after it has set the next ones.
    assert (difference < [1e-8, 1e-8, 1e-3 if master == "ecospy" else 1e-8]).all()


def test_the_package_is_valid_and_fully_connected(barge):
    assert len(read_ssd(str(barge), validate=True).system.connections) == 4 * 9 + 6


def test_nothing_jolts_under_pretension_thrust_and_current(barge, tmp_path, capsys):
    assert cosimulate(capsys, barge, tmp_path / "calm.nc", 40, "--set=body.wave.hs=0") == (0, "")
    calm = xarray.load_dataset(tmp_path / "calm.nc")
    ranges = {name: np.ptp(calm[name].values) for name in calm}
    assert calm["body.surge.position"][0] < -20
    assert ranges["body.hub.x"] < 1e-3 and ranges["body.heave.position"] < 1e-3
    assert ranges["mooring.line1.tension"] < 1e-4 * calm["mooring.line1.tension"][0]
    assert calm["mooring.line1.tension"].units == "N" and calm.attrs["body.wave.hs"] == 0


def test_a_body_that_turns_starts_at_rest_too_and_counts_its_pretension_once(barge_case, tmp_path, capsys):
    turning = barge_case.replace(nonlinear={"rotations": True})
    rests = [assemble(case, tmp_path / "x.ssp") for case in (barge_case, turning)]
    assert rests[1]["pitch"] == pytest.approx(rests[0]["pitch"], rel=0.01)
    assert cosimulate(capsys, tmp_path / "x.ssp", tmp_path / "calm.nc", 30, "--set=body.wave.hs=0") == (0, "")
    calm = xarray.load_dataset(tmp_path / "calm.nc")
    assert np.ptp(calm["body.pitch.position"].values) < 0.01 * abs(rests[1]["pitch"])
    assert np.ptp(calm["mooring.line1.tension"].values) < 1e-3 * calm["mooring.line1.tension"][0]


def _with_and_without_rollback(package):
    with zipfile.ZipFile(package) as archive:
        archive.extractall(package.parent)
    links = read_ssd(str(package)).system.connections

    def run(repeat):
        with ExitStack() as stack:
            files = sorted((package.parent / "resources").glob("*.fmu"))
            parts = {path.stem: stack.enter_context(Instance(path)).start() for path in files}

            def step(size):
                values = [parts[link.startElement].value(link.startConnector) for link in links]
                for link, value in zip(links, values, strict=True):
                    parts[link.endElement].set({link.endConnector: value})
                for part in parts.values():
                    part.step(size)
                return np.concatenate([part.get() for part in parts.values()])

            rows = []
            for i in range(100):
                if repeat and i % 7 == 0:
                    saved = [(part, part.time, part.saved()) for part in parts.values()]
                    for size in (0.03, 0.08):
                        step(size)
                    for part, part.time, state in saved:
                        part.load(state)
                rows.append(step(0.05))
            return np.array(rows)

    return run(False), run(True)


def test_a_master_that_rolls_the_system_back_gets_the_same_bits(barge):
    with host_process() as call:
        straight, repeated = call(_with_and_without_rollback, barge)
    assert np.array_equal(straight, repeated)


def test_a_failing_component_is_named_and_the_results_are_kept(barge, tmp_path, capsys):
    options = "--set=body.wave.hs=0", "--set=body.surge.force=1e13", "--outputs=body.surge.position"
    status, message = cosimulate(capsys, barge, tmp_path / "x.csv", 600, *options)
    assert status == 2 and message.count("\n") == 1 and "the component 'mooring' failed" in message
    time, surge = np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1).T
    assert f"after {time[-1]:g} s" in message and len(time) > 1 and np.isfinite(surge).all()


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--set=body.wave.hz=1", "Did you mean 'body.wave.hs'"),
        ("--set=body.hub.Fx=1", "is connected"),
        ("--set=body.wave.seed=1.5", "a whole number"),
        ("--step=0", "make no run"),
    ],
)
def test_bad_options_are_refused_before_the_run(barge, tmp_path, capsys, option, words):
    status, message = cosimulate(capsys, barge, tmp_path / "x.csv", 1, option)
    assert status == 2 and words in message and not list(tmp_path.iterdir())


def test_a_cut_off_package_is_refused(barge, tmp_path, capsys):
    (tmp_path / "cut.ssp").write_bytes(barge.read_bytes()[:5000])
    status, message = cosimulate(capsys, tmp_path / "cut.ssp", tmp_path / "x.csv", 1)
    assert status == 2 and "no SSP package" in message


def test_the_geometric_stiffness_is_the_change_of_moment_as_the_arms_turn():
    positions, forces = np.random.default_rng(1).normal(size=(2, 4, 3))
    change = [np.cross(np.cross(axis, positions), forces).sum(axis=0) for axis in np.eye(3)]
    assert geometric_stiffness(positions, forces) == pytest.approx(-np.transpose(change))


@pytest.fixture(scope="module")
def spar_case(shared, tmp_path_factory):
    """The OC3 spar, with the yaw spring and the damping of its HydroDyn file."""
    folder = shared / "data" / "oc3-spar"
    lines = shutil.copy(folder / "NRELOffshrBsline5MW_OC3Hywind_MoorDyn.dat", tmp_path_factory.mktemp("spar"))
    # The same lines at a longer step, for speed.
    Path(lines).write_text(Path(lines).read_text().replace("0.001    dtM", "0.005    dtM"))
    tower = {"mass": 249_718, "position": [0, 0, 43.4], "gyration": [21.5, 21.5, 2.5]}
    return hydroflex.Case(
        water={"depth": 320, "gravity": GRAVITY},
        hydro={"wamit": str(folder / "spar"), "stiffness_includes_weight": False},
        mass={
            "total": 8_065_438,
            "centre": [0, 0, -89.9155],
            "gyration": [23.8, 23.8, 4.69],
            "point": [tower, {"mass": 349_390, "position": [0, 0, 89.6]}],
        },
        linear={"stiffness": [0, 0, 0, 0, 0, 98.34e6], "damping": [1e5, 1e5, 1.3e5, 0, 0, 13e6]},
        mooring={"file": str(lines)},
    )


def period(time, values):
    """From the crossings of zero."""
    at = np.flatnonzero(values[:-1] * values[1:] < 0)
    crossings = time[at] - values[at] * np.diff(time)[at] / np.diff(values)[at]
    return np.mean(crossings[2:] - crossings[:-2])


def test_the_spars_free_decay_has_the_published_periods(spar_case, tmp_path, capsys):
    assert max(map(abs, assemble(spar_case, tmp_path / "spar.ssp").values())) < 0.01
    # The spar pitches about a point near its fairleads, so their surge is free of that mode.
    starts = [f"--set=body.{mode}.initial={size}" for mode, size in (("surge", 4.8), ("heave", 1), ("pitch", 0.04))]
    assert cosimulate(capsys, tmp_path / "spar.ssp", tmp_path / "decay.nc", 300, *starts, step=0.1)[0] == 0
    decay = xarray.load_dataset(tmp_path / "decay.nc")
    surge, heave, pitch = (decay[f"body.{mode}.position"].values for mode in ("surge", "heave", "pitch"))
    periods = [period(decay["time"].values, values) for values in (surge - 70 * pitch, heave, pitch)]
    assert periods == pytest.approx([125, 31, 30], rel=0.05)


def test_the_spars_offset_under_thrust_is_the_catenarys(spar_case, tmp_path, capsys):
    (tmp_path / "ct.csv").write_text("wind_speed,ct\n0,0.6\n30,0.6\n")
    rotor = {
        "thrust": str(tmp_path / "ct.csv"),
        "diameter": 126,
        "hub": [0, 0, 90],
        "wind_speed": 10,
        "wind_heading": 0,
    }
    assemble(spar_case.replace(rotor=rotor), tmp_path / "spar.ssp")
    assert cosimulate(capsys, tmp_path / "spar.ssp", tmp_path / "thrust.nc", 125, step=0.1)[0] == 0
    mean = xarray.load_dataset(tmp_path / "thrust.nc").mean()

    thrust, weight = 0.5 * 1.225 * np.pi * 63**2 * 0.6 * 10**2, (77.7066 - 1025 * np.pi * 0.045**2) * GRAVITY
    lines = np.array([[853.87 - 5.2, 0], [-426.94 + 2.6, 739.47 - 4.5], [-426.94 + 2.6, -739.47 + 4.5]])

    def pull(offset):
        """Along x, and downward."""
        spans = np.hypot(*(lines - [offset, 0]).T)
        horizontal, vertical = np.transpose([line_forces(span, 250, 902.2, weight, 384.243e6) for span in spans])
        return horizontal @ ((lines[:, 0] - offset) / spans), vertical.sum()

    offset = brentq(lambda x: pull(x)[0] + thrust, 0, 30)
    found = float(mean["body.surge.position"] - 70 * mean["body.pitch.position"])
    assert found == pytest.approx(offset, rel=0.02)
    assert pull(0)[1] == pytest.approx((1025 * 8029.2 - 8_065_438) * GRAVITY, rel=0.01)


def test_a_rotor_alone_needs_something_to_hold_the_body(barge_case, tmp_path):
    with pytest.raises(hydroflex.InputError, match="nothing holds surge"):
        assemble(barge_case.replace(mooring=None), tmp_path / "x.ssp")
    assert not list(tmp_path.iterdir())
    rest = assemble(barge_case.replace(mooring=None, linear={"stiffness": [1e5, 0, 0, 0, 0, 0]}), tmp_path / "x.ssp")
    assert rest["surge"] == pytest.approx(-0.5 * 1.225 * np.pi * 63**2 * 0.7884 * 11**2 / 1e5)


def test_a_wind_record_gives_the_thrust_at_the_start(barge_case, tmp_path):
    (tmp_path / "wind.csv").write_text("time,wind_speed\n0,8\n100,12\n")
    keys = {"mooring": None, "linear": {"stiffness": [1e5, 0, 0, 0, 0, 0]}}
    case = barge_case.replace(rotor={"wind_record": str(tmp_path / "wind.csv")}, **keys)
    with pytest.raises(hydroflex.InputError, match="wind_record takes its place"):
        assemble(case, tmp_path / "x.ssp")
    rest = assemble(case.replace(rotor={"wind_speed": None}), tmp_path / "x.ssp")
    assert rest["surge"] == pytest.approx(-0.5 * 1.225 * np.pi * 63**2 * 0.7884 * 8**2 / 1e5)
