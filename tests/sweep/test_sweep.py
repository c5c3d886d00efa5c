"""Sweeps: serial, on local processes, and on a Dask scheduler with two worker processes on loopback."""

import csv
import math
import os
import signal

import numpy as np
import pytest
import xarray

import hydroflex
from conftest import ROOT
from hydroflex.cli import main
from hydroflex.hydro import database
from hydroflex.sweep import cluster, driver, read_seas, sweep
from hydroflex.sweep.journal import Journal
from hydroflex.sweep.long_term import extreme

SEAS = {"wave.hs": [1.0, 2.0, 3.0], "wave.tp": [5.0, 7.0, 9.0], "weight": [6, 3, 1]}
REQUEST = {"seas": SEAS, "headings": [180.0, 150.0], "seeds": 2, "stop": 400.0}


@pytest.fixture(scope="module")
def model(small_case):
    return hydroflex.build(small_case.replace(section=[{"name": "mid", "x": 0.0, "modulus": 0.5}]))


@pytest.fixture(autouse=True)
def own_journal(tmp_path, monkeypatch):
    def folder(name):
        (tmp_path / name).mkdir(parents=True, exist_ok=True)
        return tmp_path / name

    monkeypatch.setattr("hydroflex.sweep.journal.cache_folder", folder)


@pytest.fixture(scope="module")
def serial(model):
    return sweep(model, **REQUEST, workers=1, resume=False)


@pytest.fixture(scope="module")
def address():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local.scheduler_address


def after_runs(monkeypatch, count, action):
    """Returns the list of the runs that get done."""
    done, write = [], Journal.write

    def counted(self, parameters, outcome):
        write(self, parameters, outcome)
        done.append(parameters)
        if len(done) == count:
            action()

    monkeypatch.setattr(Journal, "write", counted)
    return done


def test_a_run_is_the_statistics_of_its_sea_and_damage_adds_by_weight(model, serial):
    alone = model.statistics(400, parameters={"wave.hs": 3, "wave.tp": 9, "wave.heading": 150, "wave.seed": 2})
    np.testing.assert_array_equal(serial["std"][-1], alone["std"])
    stress = serial.sel(quantity="mid.stress")
    assert 1 / stress["long_term_life"].item() == pytest.approx((stress["weight"] / stress["life"]).sum().item())
    assert serial["weight"][0] == pytest.approx(0.6 / 4)


def test_the_long_term_extreme_of_one_sea_is_rayleighs():
    level = extreme(np.array([1.0]), np.array([2.0]), np.array([8.0]), np.array([8e8]))
    assert level == pytest.approx(1 + 2 * math.sqrt(2 * math.log(1e8)))


def test_local_processes_equal_serial_though_one_is_killed(model, serial, monkeypatch):
    import loky

    pools, make = [], loky.ProcessPoolExecutor
    monkeypatch.setattr(loky, "ProcessPoolExecutor", lambda *a, **k: pools.append(make(*a, **k)) or pools[-1])
    after_runs(monkeypatch, 3, lambda: os.kill(next(iter(pools[0]._processes)), signal.SIGKILL))
    xarray.testing.assert_identical(sweep(model, **REQUEST, workers=2), serial)
    assert len(pools) > 1


def test_dask_equals_serial_after_an_interruption_and_resume(model, serial, address, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    done = after_runs(monkeypatch, 5, interrupt)
    with pytest.raises(KeyboardInterrupt), cluster(address) as client:
        sweep(model, **REQUEST, client=client)
    with cluster(address) as client:
        xarray.testing.assert_identical(sweep(model, **REQUEST, client=client), serial)
    assert len(done) == 12


def test_bem_frequencies_on_the_cluster_equal_local_ones(small_case, address, monkeypatch):
    solved = []
    monkeypatch.setattr(database, "_key", lambda problem: solved.append(problem) or 1 / 0)
    with pytest.raises(ZeroDivisionError):
        hydroflex.Model(small_case.replace(hull={"panel_size": 5.0}, hydro={"omega": [0.4, 0.6, 0.8, 1.0]})).rao()
    here = database.solve(solved[0])
    monkeypatch.setattr(database.Solver, "potential", None)
    with cluster(address):
        there = database.solve(solved[0])
    for name in ("radiation", "scattered", "infinite"):
        np.testing.assert_allclose(getattr(there, name), getattr(here, name), rtol=1e-5, atol=1e-5)


def test_dask_equals_serial_though_a_worker_is_killed(model, serial, address, monkeypatch):
    with cluster(address) as client:
        victim = next(iter(client.run(os.getpid).values()))
        after_runs(monkeypatch, 2, lambda: os.kill(victim, signal.SIGKILL))
        xarray.testing.assert_identical(sweep(model, **REQUEST, client=client), serial)


def test_a_changed_case_is_not_resumed(model, monkeypatch):
    done = after_runs(monkeypatch, 0, None)
    for each in (model, model, hydroflex.build(model.case.replace(fatigue={"slope": 3.0}))):
        driver.sweep(each, {"wave.hs": 1}, stop=100)
    assert len(done) == 2


def test_a_failed_run_is_reported_the_others_are_kept_and_a_formula_stays_text(small_case_file, tmp_path, capsys):
    case, seas, output = tmp_path / "case.toml", tmp_path / "seas.csv", tmp_path / "out.csv"
    case.write_text(small_case_file.read_text().replace('"small"', '"=1+1"'))
    seas.write_text("hs,wave.ramp\n1,20\n2,500\n")
    for path in (output, output.with_suffix(".nc")):
        with pytest.raises(SystemExit, match="1"):
            main(["sweep", str(case), str(seas), "--stop", "200", "--workers", "1", "-o", str(path)])
        assert "Run 1 failed: A stop of 200 s" in capsys.readouterr().err
    first, *_, last = csv.DictReader(output.read_text().splitlines())
    assert (first["case"], first["format"], first["error"], last["std"]) == ("'=1+1", "1", "", "")
    assert float(first["std"]) > 0
    assert xarray.load_dataset(path).attrs["coverage"] == 0.5


def test_scatter_diagrams_and_tables(model, tmp_path):
    example = read_seas(ROOT / "examples" / "pontoon/pontoon_seas.csv", model)
    assert example["weight"].sum() == 1000
    path = tmp_path / "seas.csv"
    for text in ("Hs\\Tp;5;7\n1,5;;2\n2,5;1;0\n", "Hs [m],Tp [s],count\n1.5,7,2\n2.5,5,1\n"):
        path.write_text(text)
        seas = {name: list(values) for name, values in read_seas(path, model).items()}
        assert seas == {"wave.hs": [1.5, 2.5], "wave.tp": [7, 5], "weight": [2, 1]}
    path.write_text("hs,tz,gamma\n1,5,1\n")
    assert read_seas(path, model)["wave.tp"] == pytest.approx(5 * (1.25 * math.pi) ** 0.25, rel=1e-3)


@pytest.mark.parametrize(
    "text", ["hs/tp,5\n1,x\n", "hs/tp,5\n1,2,3\n", "hs,tp\n-1,5\n", "hs,weight\n1,-2\n", "hs,seed\n1,1.5\n"]
)
def test_a_bad_table_names_its_line(model, tmp_path, text):
    (tmp_path / "seas.csv").write_text(text)
    with pytest.raises(hydroflex.InputError, match=r"seas\.csv, line 2"):
        read_seas(tmp_path / "seas.csv", model)
