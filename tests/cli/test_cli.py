"""The commands, as a user types them."""

import csv
import json
import os
import runpy
import signal
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import xarray

import hydroflex
from conftest import ROOT
from hydroflex.cli import main

PONTOON = (ROOT / "examples/pontoon/pontoon.toml").read_text(encoding="utf-8")
RUN = ("--stop", "2", "--step", "0.5")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def refusal(cli):
    """The message of a command that must fail at once: with no progress line, and with no file touched."""

    def run(*arguments):
        before = {path: path.read_bytes() for path in Path().iterdir()}
        status, out, err = cli(*arguments)
        assert (status, out, err.count("\n")) == (2, "", 1), err
        assert {path: path.read_bytes() for path in Path().iterdir()} == before
        assert err.startswith("Error: ")
        return err

    return run


def series(path):
    with open(path) as file:
        names = file.readline().strip().split(",")
        return dict(zip(names, np.loadtxt(file, delimiter=",").T, strict=True))


MISTAKES = {
    "misspelt key": (PONTOON.replace("density", "densty"), "line 6: water.densty", "Did you mean 'density'?"),
    "negative draft": (PONTOON.replace("draft = 5", "draft = -5"), "line 9: hull.box.draft", "is negative"),
    "seabed": (PONTOON.replace("[water]", "[water]\ndepth = 4"), "line 6: water.depth", "above the keel"),
    "section": (PONTOON.replace("x = 20.0", "x = 50.0"), "line 38: section[2].x", "off the hull"),
    "duplicate": (PONTOON.replace('"fore"', '"mid"'), "line 37: section[2].name", "duplicate"),
    "nan": (PONTOON.replace("4.0e6", "nan"), "line 12: mass.total", "not a number"),
    "panels": (PONTOON.replace("[hull]", "[hull]\npanel_size = 0.001"), "line 9: hull.panel_size", "20,000"),
    "cut in an entry": (PONTOON[: PONTOON.index("breadth")], "line 9", "cut off"),
    "cut between entries": (PONTOON[: PONTOON.index("centre")], "line 11: mass.centre", "cut off"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
@pytest.mark.parametrize(
    "command",
    [("build", "-o", "old.fmu"), ("run", *RUN, "-o", "new.csv"), ("rao", "-o", "new.nc"), ("modes",)],
    ids=lambda command: command[0],
)
def test_a_mistake_in_the_case_gets_one_message(refusal, command, mistake):
    text, place, cause = MISTAKES[mistake]
    Path("barge.toml").write_text(text)
    Path("old.fmu").write_text("an earlier build")
    message = refusal(*command, "barge.toml")
    assert message.startswith(f"Error: barge.toml, {place}: ") and cause in message


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("biuld barge.toml", "No such command"),
        ("example pontun", "Did you mean 'pontoon'?"),
        ("build barge.toml", "hydroflex build --help"),
        ("build absent.toml -o x.fmu", "no such file"),
        ("build barge.toml -o x.zip", "End the name with .fmu"),
        ("build barge.toml -o absent/x.fmu", "does not exist"),
        ("rao barge.toml -o x.csv --omega 0.3,x", "'x' is not a finite number"),
        ("rao barge.toml -o x.csv --omega 0", "above zero"),
        ("rao barge.toml -o x.csv --heading nan", "not a finite number"),
        ("run barge.toml -o x.csv --stop 1 --step 0", "step"),
        ("run barge.toml -o x.csv --stop 1 --step nan", "step"),
        ("run barge.toml -o x.csv --stop -1 --step 1", "stop"),
        ("run barge.toml -o x.csv --stop inf --step 1", "stop"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set wave.hs", "name=value"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set wave.hz=1", "Did you mean 'wave.hs'?"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set wave.hs=nan", "not a finite number"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set wave.hs=-1", "from 0 to 100"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set wave.seed=1.5", "whole number"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set radiation.convolution=2", "true, false"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --set mid.My=1", "is an output"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --outputs mid.my", "Did you mean 'mid.My'?"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --input bad.csv", "bad.csv, line 3"),
        ("run barge.toml -o x.csv --stop 1 --step 1 --input good.csv --set bow.Fz=1", "Remove one"),
        ("run barge.toml -o good.csv --stop 1 --step 1 --input good.csv", "overwrite the input"),
    ],
)
def test_a_mistake_in_the_command_gets_one_message(refusal, line, words):
    Path("barge.toml").write_text(PONTOON)
    Path("good.csv").write_text("time,bow.Fz\n0,1\n1,1\n")
    Path("bad.csv").write_text("time,bow.Fz\n0,1\n1,n/a\n")
    assert words in refusal(*line.split())


def test_help_and_version(cli):
    assert cli("--version") == (0, f"hydroflex {hydroflex.__version__}\n", "")
    page = (ROOT / "docs/reference/commands.md").read_text(encoding="utf-8")
    for command in ("build", "run", "rao", "modes", "example"):
        status, out, _ = cli(command, "-h")
        options = {word.rstrip(":.,") for word in out.split() if word.startswith("--")} - {"--output"}
        assert status == 0 and command in cli().out
        assert [option for option in options if option not in page] == []


def test_example_lists_copies_and_never_overwrites(cli, refusal):
    assert "  The elastic pontoon" in cli("example").out
    assert cli("example", "pontoon").status == 0
    assert [path.read_text(encoding="utf-8") for path in Path().glob("*.toml")] == [PONTOON]
    assert "exists already" in refusal("example", "pontoon")


def test_examples_share_files(cli):
    assert cli("example", "ship").status == 0 and cli("example", "flared_ship").status == 0
    Path("ship.gdf").unlink()
    for path in Path().glob("flared_ship*"):
        path.unlink()
    assert "ship.gdf" in cli("example", "flared_ship").out and Path("flared_ship_whipping.py").exists()


def test_build_and_its_script_write_the_same_fmu(cli, small_case_file, small_model, monkeypatch):
    status, out, _ = cli("build", small_case_file, "-o", "a.fmu")
    assert status == 0 and out.endswith("Wrote a.fmu\n")
    monkeypatch.setattr(sys, "argv", ["build_fmu.py", str(small_case_file), "-o", "b.fmu"])
    with pytest.raises(SystemExit, match=r"^0$"):
        runpy.run_path(str(ROOT / "build_fmu.py"), run_name="__main__")
    assert sorted(os.listdir()) == ["a.fmu", "b.fmu"]
    with zipfile.ZipFile("a.fmu") as first, zipfile.ZipFile("b.fmu") as second:
        assert "modelDescription.xml" in first.namelist() and first.namelist() == second.namelist()


def test_run_writes_what_the_library_computes(cli, small_case_file, small_model):
    settings = ("--set", "mode1.initial=0.1", "--set", "radiation.convolution = True")
    expected = small_model.simulate(2, 0.5, {"mode1.initial": 0.1, "radiation.convolution": 1})
    for name in ("x.csv", "x.nc"):
        assert cli("run", small_case_file, *RUN, *settings, "-o", name).status == 0
    text, binary = series("x.csv"), xarray.load_dataset("x.nc")
    assert list(text) == ["time", *(v.name for v in small_model.variables if v.causality == "output")]
    assert text["time"].tolist() == [0, 0.5, 1, 1.5, 2] and text["mode1.position"][0] == pytest.approx(0.1)
    assert text["mid.My"] == pytest.approx(expected["mid.My"].values, rel=1e-9)
    assert binary["mid.My"].values == pytest.approx(text["mid.My"]) and binary["mid.My"].units == "N.m"


def test_a_table_of_inputs_acts_like_a_held_input(cli, small_case_file, small_model):
    Path("forces.csv").write_text("Time;bow.Fz [kN]\n0;250,5\n1;250,5\n", encoding="utf-16")
    command = ("run", small_case_file, *RUN, "--outputs", "mid.My,h*.position")
    status, _, err = cli(*command, "--input", "forces.csv", "-o", "table.csv")
    assert status == 0 and "Warning: forces.csv: the inputs cover only 0 to 1 s" in err
    cli(*command, "--set", "bow.Fz=250500", "-o", "held.csv")
    cli(*command, "-o", "free.csv")
    table, held, free = (series(f"{name}.csv") for name in ("table", "held", "free"))
    assert list(table) == ["time", "mid.My", "heave.position"]
    assert table["mid.My"] == pytest.approx(held["mid.My"])
    assert table["heave.position"][-1] > free["heave.position"][-1] + 0.01


def test_rao_writes_what_the_library_computes(cli, small_case_file, small_model):
    assert cli("rao", small_case_file, "--omega", "0.6,0.8", "--heading", "180", "-o", "x.csv").status == 0
    with open("x.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["quantity"] == "mid.My"]
    written = [float(row["amplitude"]) * np.exp(1j * np.radians(float(row["phase"]))) for row in rows]
    assert written == pytest.approx(small_model.rao([0.6, 0.8], [180])["mid.My"].values.ravel())
    assert cli("rao", small_case_file, "-o", "x.nc").status == 0
    assert xarray.load_dataset("x.nc")["amplitude"].dims == ("heading", "omega", "quantity")


def test_modes_as_a_table_and_as_json(cli, small_case_file, small_model):
    modes = {mode.pop("name"): mode for mode in json.loads(cli("modes", small_case_file, "--json").out)}
    assert list(modes["mode1"]) == ["dry", "wet", "damping_ratio"]
    assert 0 < modes["mode1"]["wet"] < modes["mode2"]["wet"] < modes["mode2"]["dry"]
    assert [line.split()[0] for line in cli("modes", small_case_file).out.splitlines()] == ["mode", *modes]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_no_file(cli, small_case_file, monkeypatch, number):
    def stream(*arguments):
        yield np.zeros(1), np.zeros((1, 1))
        signal.raise_signal(number)

    monkeypatch.setattr(hydroflex.Model, "stream", stream)
    monkeypatch.setattr(hydroflex.Model, "attributes", lambda *arguments: {})
    # A shell starts background jobs with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status = cli("run", small_case_file, *RUN, "--outputs", "mid.My", "-o", "x.csv").status
    finally:
        signal.signal(signal.SIGINT, before)
    assert (status, os.listdir()) == (128 + number, [])


def test_a_name_that_the_terminal_cannot_show(tmp_path, small_case_file, small_model):
    command = [sys.executable, "-m", "hydroflex", "build", small_case_file, "-o", tmp_path / "bj\xf8rn.fmu"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1251"}, capture_output=True)
    assert done.returncode == 0 and b"bj\\xf8rn.fmu" in done.stdout, done.stderr
