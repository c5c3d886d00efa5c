"""PyFMI, OpenModelica and OpenFAST run what hydroflex writes. `.ci/run` names their environments in variables."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hydroflex
from conftest import ROOT
from validation.beside_openfast import DECK, columns, imported


def installed(variable):
    if not (folder := os.environ.get(variable)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{variable} names no environment of conda-forge")
    return Path(folder)


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def script_of(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/how-to/masters" / page).read_text(), re.DOTALL)[1]


@pytest.fixture(scope="module")
def moments(pontoon):
    return pontoon.simulate(100, 0.05, {"wave.hs": 3})["mid.My"].values


@pytest.mark.parametrize("fmi", [2, 3])
def test_pyfmi_runs_the_script_of_its_page(pontoon, moments, tmp_path, fmi):
    hydroflex.export_fmu(pontoon, tmp_path / "pontoon.fmu", native=True, fmi=fmi, model_exchange=True)
    script = script_of("pyfmi.md", "python").replace('"CS", "ME"', '"CS", "ME"' if fmi == 2 else '"ME",')
    script += '    __import__("numpy").savetxt(kind + ".txt", result["mid.My"])\n'
    run(installed("PYFMI_PREFIX") / "bin" / "python", "-I", "-c", script, folder=tmp_path)
    results = [np.loadtxt(path) for path in tmp_path.glob("[CM][SE].txt")]
    assert len(results) == 4 - fmi
    assert np.abs(results - moments).max() < 1e-3 * np.abs(moments).max()


def test_openmodelica_runs_the_script_of_its_page(pontoon, moments, tmp_path):
    prefix = installed("OPENMODELICA_PREFIX")
    hydroflex.export_fmu(pontoon, tmp_path / "pontoon.fmu", native=True, model_exchange=True)
    (tmp_path / "pontoon.mos").write_text(script_of("openmodelica.md", "modelica"))
    assert "finished successfully" in run("micromamba", "run", "-p", prefix, "omc", "pontoon.mos", folder=tmp_path)
    time, found = np.loadtxt(tmp_path / "pontoon_me_FMU_res.csv", delimiter=",", skiprows=1).T
    found = np.interp(0.05 * np.arange(len(moments)), time, found)
    assert np.abs(found - moments).max() < 1e-3 * np.abs(moments).max()


@pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
def test_openfast_moves_with_our_radiation_file_as_with_its_own_convolution(shared, tmp_path):
    program, stem = installed("OPENFAST_PREFIX") / "bin" / "openfast", Path(DECK).stem
    for path in (shared / DECK).parent.glob(f"HydroData/{stem}.*"):
        shutil.copy(path, tmp_path)
    assert hydroflex.Model(imported(shared, tmp_path)).export_radiation(tmp_path / f"{stem}.ss").passive
    keys = "TMax=100", "RdtnMod=2", f'PotFile="{tmp_path / stem}"'
    run(sys.executable, shared / "openfast_reference.py", "parked", "out.csv", program, "none", *keys, folder=tmp_path)
    ours, theirs = columns(tmp_path / "out.csv"), columns(shared / "reference/iea15_parked.csv")
    for name in ("surge.position", "heave.position", "pitch.position", "tower_base.My"):
        expected = theirs[name][: len(ours[name])]
        assert np.std(ours[name] - expected) < 0.02 * expected.std()


@pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
def test_openfast_moves_with_our_copy_of_wamits_qtfs_as_with_wamits_own(shared, tmp_path):
    program, stem = installed("OPENFAST_PREFIX") / "bin" / "openfast", Path(DECK).stem
    theirs, ours = (shared / DECK).parent / "HydroData" / stem, tmp_path / "ours"
    files = {"difference_file": f"{theirs}.12d", "sum_file": f"{theirs}.12s", "difference": True, "sum": True}
    hydroflex.Model(imported(shared, tmp_path).replace(second_order=files)).export_wamit(ours)
    for ending in (".1", ".3", ".hst"):
        shutil.copy(f"{theirs}{ending}", f"{ours}{ending}")

    def surge(database, method):
        keys = "TMax=40", f"DiffQTF={method}", f"SumQTF={method}", f'PotFile="{database}"'
        script = sys.executable, shared / "openfast_reference.py"
        run(*script, "parked", "out.csv", program, "none", *keys, folder=tmp_path)
        return columns(tmp_path / "out.csv")["surge.position"]

    expected = surge(theirs, 12)
    assert np.std(surge(ours, 12) - expected) < 0.01 * np.std(surge(theirs, 0) - expected)
