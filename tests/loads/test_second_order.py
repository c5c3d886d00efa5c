"""Second-order loads, against WAMIT, closed forms and the double sum."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from hydroflex import Case, Model
from hydroflex.formats.databases import read_qtf
from hydroflex.hydro import airy
from hydroflex.hydro.qtf import Quadratic
from hydroflex.loads.second_order.own import OwnQtfs
from measures import end_loads, error, revolved, sections_along

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")


def fast_loads(running, time):
    loads = np.zeros((len(time), 6))
    for each, angles in zip(loads, np.outer(time, running.run.sea.omega), strict=True):
        running.run.instant.phasors[:] = np.append(np.cos(angles), np.sin(angles))
        each[:] = running.one_load(0)
    return loads


@pytest.fixture(scope="module")
def semi(shared):
    stem = shared / "data" / "volturnus-s" / "IEA-15-240-RWT-UMaineSemi"
    case = Case(
        water={"gravity": 9.80665},
        mass={"total": 2.01e7, "centre": [0, 0, -2.32], "gyration": [46, 46, 34]},
        hydro={"wamit": stem, "stiffness_includes_weight": False, "omega": {"start": 0.05, "stop": 1, "step": 0.05}},
        second_order={"difference": True, "sum": True, "difference_file": f"{stem}.12d", "sum_file": f"{stem}.12s"},
        wave={"heading": 0, "hs": 6, "tp": 10},
    )
    return Model(case).compiled, stem


def test_two_regular_waves_give_the_loads_of_wamits_files(semi):
    (compiled, stem), time = semi, np.linspace(0, 60, 200)
    periods, amplitudes, expected = (12.566, 7.854), (1.5, 0.7 * np.exp(0.4j)), np.zeros((200, 6))
    for ending, sign in (("12d", -1), ("12s", 1)):
        for one, two, _, _, mode, _, _, real, imaginary in np.loadtxt(f"{stem}.{ending}"):
            if one in periods and two in periods:
                first, second = (
                    amplitudes[periods.index(each)] * np.exp(2j * np.pi / each * time) for each in (one, two)
                )
                load = first * (second if sign > 0 else second.conj()) * (real + 1j * imaginary) * 1025 * 9.80665
                expected[:, int(mode) - 1] += load.real * (1 if one == two else 2)
    waves = np.array([[2 * np.pi / period, abs(a), np.angle(a)] for period, a in zip(periods, amplitudes, strict=True)])
    run = replace(compiled.run, sea_state=replace(compiled.run.sea_state, measured=waves))
    found = fast_loads(replace(compiled, run=run).running({"wave.hs": 0}), time)
    assert max(error(found[:, mode], expected[:, mode]) for mode in (0, 2, 4)) < 1e-3


def test_the_fast_sum_against_the_double_sum_in_a_random_sea(semi):
    (compiled, stem), time, expected = semi, np.linspace(0, 900, 400), 0
    sea = compiled.running().run.sea
    for ending in ("12d", "12s"):
        file = read_qtf(stem.with_suffix(f".{ending}"), 1025, 9.80665)
        blend = np.array([np.interp(sea.omega, file.omega, each, 0, 0) for each in np.eye(len(file.omega))])
        pairs = np.einsum("ai,abr,bj->ijr", blend, file.values[0], blend, optimize=True)
        waves = sea.amplitude * np.exp(1j * np.outer(time, sea.omega))
        expected += np.einsum(
            "ti,ijr,tj->tr", waves, pairs, waves if ending == "12s" else waves.conj(), optimize=True
        ).real
    errors = np.linalg.norm(fast_loads(compiled.running(), time) - expected, axis=0) / np.linalg.norm(expected, axis=0)
    assert errors[::2].max() < 0.01


def own_qtfs(omega, database=None, headings=(0,), **tables):
    """At the frequencies `omega`, which must be evenly spaced if they are only some of `database`."""
    hydro = {"omega": omega if database is None else database, "headings": headings} | tables.pop("hydro", {})
    steps = 199 if database is None else len(omega) - 1
    span = {"start": omega[0], "stop": omega[-1], "step": (omega[-1] - omega[0]) / steps}
    keys = {"omega": span, "headings": headings} | tables.pop("second_order", {})
    stages = Model(Case(hydro=hydro, second_order=keys, **tables)).stages
    return stages.once(OwnQtfs)


def mean_of(own):
    """(heading, omega, row): with the horizontal drift from momentum, and from the integral of pressure alone."""
    table, momentum = own.by_both_methods("newman", np.array(own.equation.case.hydro.headings, dtype=float))
    by_pressure = np.einsum("hiir->hir", table).real
    by_momentum = by_pressure.copy()
    by_momentum[..., [0, 1, 5]] = momentum
    return by_momentum, by_pressure


def test_the_hemispheres_mean_drift_against_wamit(shared, tmp_path):
    folder, angle = shared / "data" / "hemisphere-drift", np.linspace(0, np.pi / 2, 21)
    momentum = read_qtf(folder / "sphere.8", 1025, 9.81)
    chosen = np.flatnonzero((momentum.omega > 1.4) & (momentum.omega < 4.6))[::4]
    mesh = revolved(tmp_path / "half.gdf", np.column_stack([np.sin(angle), -np.cos(angle)]), 16)
    ours = own_qtfs(momentum.omega[chosen], hull={"mesh": mesh}, mass={"frc": folder / "sphere.frc"})
    for found in mean_of(ours):
        assert error(found[0, :, 0], momentum.values[0, chosen, 0]) < 0.05


@pytest.mark.parametrize("depth", [np.inf, 12.0])
def test_pressure_and_momentum_agree_on_a_smooth_body_that_rolls_pitches_and_absorbs(tmp_path, depth):
    """The yaw moment needs the gyroscopic terms of the body's own inertia."""
    angle = np.linspace(0, np.pi / 2, 17)
    mesh = revolved(tmp_path / "half.gdf", np.column_stack([np.sin(angle), -np.cos(angle)]), 20)
    np.savetxt(mesh, np.loadtxt(mesh, skiprows=4) * [20, 8, 5], header="ellipsoid\n1 9.81\n1 1\n320", comments="")
    tables = {"water": {"depth": depth}, "hull": {"mesh": mesh}, "linear": {"damping": [0, 0, 5e5, 5e6, 0, 0]}}
    ours = own_qtfs([0.8, 1.0, 1.2], headings=(140,), mass={"centre": [0, 0, -1], "gyration": [3, 10, 10]}, **tables)
    by_momentum, by_pressure = mean_of(ours)
    assert max(error(by_pressure[..., mode], by_momentum[..., mode]) for mode in (0, 1, 5)) < 0.05


@pytest.mark.parametrize("depth", [8.0, 30.0])
def test_the_bound_wave_against_stokes(depth):
    omega = 0.8
    wave = SimpleNamespace(omega=omega, k=airy.wavenumber(omega, depth, 9.81))
    found = Quadratic._bound_wave(SimpleNamespace(problem=SimpleNamespace(depth=depth, gravity=9.81)), wave, wave)
    assert found == pytest.approx(3j / 8 * omega * np.cosh(2 * wave.k * depth) / np.sinh(wave.k * depth) ** 4)


@pytest.fixture(scope="module")
def both(small_case):
    sections = [each | {"components": True} for each in sections_along(-40, 40)]
    linear = {"stiffness": [1e5, 1e5, 0, 0, 0, 1e8], "damping": [1e5, 1e5, 0, 1e7, 0, 1e8]}
    tables = {"second_order": {"difference": True, "sum": True}, "wave": {"heading": 150, "tp": 12}}
    return Model(small_case.replace(section=sections, linear=linear, **tables))


def test_second_order_loads_close_and_grow_with_the_square_of_the_height(both):
    low, high = (both.simulate(150, 0.1, {"wave.hs": hs, "wave.tp": 9}) for hs in (2, 6))
    assert error(high["s4.second_order.My"], 9 * low["s4.second_order.My"]) < 1e-9
    assert high["s4.second_order.My"].std() > 1e6 and high["surge.position"][500:].mean() < -0.05
    assert end_loads(high).max() < 1e-3


@pytest.mark.parametrize("step", [0.05, 0.5])
def test_a_long_run_in_blocks_is_the_stepped_one(both, step):
    """A table of inputs makes a run step."""
    names, stop = ["surge.position", "mode1.acceleration", "s4.My", "s2.second_order.Fz"], 26_000 * step
    exact, stepped = (
        both.simulate(stop, step, inputs=each, outputs=names) for each in (None, {"time": [0], "bow.Fx": [0]})
    )
    assert 0 < max(error(exact[name], stepped[name]) for name in names) < 1e-8


def test_results_and_the_fmu_say_when_sums_lack_the_free_surface(both):
    without = Model(both.case.replace(second_order={"free_surface": "none"}))
    assert "free-surface" in without.simulate(1, 1).attrs["caution"] and "free-surface" in without.compiled.description
    assert "caution" not in both.simulate(1, 1).attrs
