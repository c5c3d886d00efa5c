"""Second-order loads, against WAMIT, closed forms and the double sum."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.signal

from hydroflex import Case, Model
from hydroflex.formats.databases import read_qtf
from hydroflex.hull.mesh import areas, vector_areas
from hydroflex.hydro import airy
from hydroflex.hydro.database import cached_database
from hydroflex.hydro.qtf import Quadratic
from hydroflex.model.second_order import computed_qtf
from hydroflex.runtime import slots
from hydroflex.runtime.memory import block
from hydroflex.runtime.sea import sea_of
from hydroflex.runtime.second_order import add_second_order
from hydroflex.runtime.setup import new_core
from measures import end_loads, error, sections_along

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")


def fast_loads(arrays, time):
    core, loads = new_core(arrays, arrays["starts"], 0.0), np.zeros((len(time), 6))
    for each, angles in zip(loads, np.outer(time, block(core, slots.OMEGA)[0]), strict=True):
        add_second_order(core, np.append(np.cos(angles), np.sin(angles)), each)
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
    return Model(case).compiled.arrays, stem


def test_two_regular_waves_give_the_loads_of_wamits_files(semi):
    (arrays, stem), time = semi, np.linspace(0, 60, 200)
    periods, amplitudes, expected = (12.566, 7.854), (1.5, 0.7 * np.exp(0.4j)), np.zeros((200, 6))
    for ending, sign in (("12d", -1), ("12s", 1)):
        for one, two, _, _, mode, _, _, real, imaginary in np.loadtxt(f"{stem}.{ending}"):
            if one in periods and two in periods:
                first, second = (
                    amplitudes[periods.index(each)] * np.exp(2j * np.pi / each * time) for each in (one, two)
                )
                load = first * (second if sign > 0 else second.conj()) * (real + 1j * imaginary) * 1025 * 9.80665
                expected[:, int(mode) - 1] += load.real * (1 if one == two else 2)
    waves = np.array(
        [[2 * np.pi / period, 0, abs(a), np.angle(a)] for period, a in zip(periods, amplitudes, strict=True)]
    )
    found = fast_loads(arrays | {"given_sea": waves, "starts": np.append(0.0, arrays["starts"][1:])}, time)
    assert max(error(found[:, mode], expected[:, mode]) for mode in (0, 2, 4)) < 1e-3


def test_the_fast_sum_against_the_double_sum_in_a_random_sea(semi):
    (arrays, stem), time, expected = semi, np.linspace(0, 900, 400), 0
    sea = sea_of(arrays, arrays["starts"])
    for ending in ("12d", "12s"):
        file = read_qtf(stem.with_suffix(f".{ending}"), 1025, 9.80665)
        blend = np.array([np.interp(sea.omega, file.omega, each, 0, 0) for each in np.eye(len(file.omega))])
        pairs = np.einsum("ai,abr,bj->ijr", blend, file.values[0], blend, optimize=True)
        waves = sea.amplitude * np.exp(1j * np.outer(time, sea.omega))
        expected += np.einsum(
            "ti,ijr,tj->tr", waves, pairs, waves if ending == "12s" else waves.conj(), optimize=True
        ).real
    errors = np.linalg.norm(fast_loads(arrays, time) - expected, axis=0) / np.linalg.norm(expected, axis=0)
    assert errors[::2].max() < 0.01


def revolved(path, profile, around):
    """A quarter of the body that (radius, z) from the keel up sweeps out, as a GDF file."""
    (radius, z), angle = np.transpose(profile), np.linspace(0, np.pi / 2, around + 1)[:, None]
    # A polygon of the circle's area.
    radius = radius * np.sqrt(angle[1, 0] / np.sin(angle[1, 0]))
    nodes = np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), z), axis=2).round(9)
    panels = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2).reshape(-1, 3)
    np.savetxt(path, panels, header=f"revolved\n1 9.81\n1 1\n{len(panels) // 4}", comments="")
    return path


def own_qtf(kind, omega, database=None, headings=(0,), **tables):
    hydro = {"omega": omega if database is None else database, "headings": headings} | tables.pop("hydro", {})
    step = {
        "start": omega[0],
        "stop": omega[-1],
        "step": (omega[-1] - omega[0]) / (len(omega) - 1) if database is not None else (omega[-1] - omega[0]) / 199,
    }
    stages = Model(Case(hydro=hydro, second_order={"omega": step, "headings": headings}, **tables))._stages
    return computed_qtf(stages.body, stages.equation, kind).values


def test_the_hemispheres_mean_drift_against_wamit(shared, tmp_path):
    folder, angle = shared / "data" / "hemisphere-drift", np.linspace(0, np.pi / 2, 21)
    momentum = read_qtf(folder / "sphere.8", 1025, 9.81)
    chosen = np.flatnonzero((momentum.omega > 1.4) & (momentum.omega < 4.6))[::4]
    mesh = revolved(tmp_path / "half.gdf", np.column_stack([np.sin(angle), -np.cos(angle)]), 16)
    ours = own_qtf("newman", momentum.omega[chosen], hull={"mesh": mesh}, mass={"frc": folder / "sphere.frc"})
    found = np.diag(ours[0, :, :, 0])
    assert error(found, momentum.values[0, chosen, 0]) < 0.05


def far_field_drift(model, omega, heading):
    """Surge and sway by Maruo's (1960) momentum formula, from the Kochin function in deep water."""
    body, gravity, angles = model._stages.body, model.case.water.gravity, np.arange(0, 360, 2.0)
    database, centres, area = cached_database(body.problem), body.hull.centres, areas(body.hull.panels)
    normals, rao = vector_areas(body.hull.panels) / area[:, None], model.rao(omega, heading)
    i, k = list(body.problem.omega).index(omega), omega**2 / gravity
    velocity = np.array([rao[f"{mode}.velocity"].item() for mode in body.modes])
    scattered = database.scattered[i, :, list(body.problem.headings).index(heading)]
    incident = airy.pressure_head_slope(centres, normals, k, np.inf, np.array([heading]))[:, 0]
    potential = 1j * gravity / omega * scattered + database.radiation[i] @ velocity
    slope = body.problem.normal_motion @ velocity - 1j * gravity / omega * incident
    kochin = area * slope @ airy.pressure_head(centres, k, np.inf, angles + 180)
    kochin -= area * potential @ airy.pressure_head_slope(centres, normals, k, np.inf, angles + 180)
    turned = np.exp(1j * np.radians(heading)) - np.exp(1j * np.radians(angles))
    return 1025 * k**2 / 4 * np.mean(np.abs(kochin) ** 2 * turned)


def test_the_tankers_mean_drift_against_the_momentum_that_its_waves_carry_off(shared):
    """WAMIT's pressure integration for this ship is no reference: docs/validation.md says why."""
    stem, omega = shared / "data" / "tanker" / "tanker", np.linspace(0.45, 1.05, 5)
    case = Case(
        hull={"mesh": f"{stem}.gdf"},
        mass={"frc": f"{stem}.frc"},
        hydro={"omega": omega, "headings": [130], "lid": False},
        second_order={"headings": [130], "omega": {"start": 0.45, "stop": 1.05, "step": 0.15}},
    )
    model = Model(case)
    ours = np.einsum("iir->ir", computed_qtf(model._stages.body, model._stages.equation, "newman").values[0])
    expected = np.array([far_field_drift(model, each, 130) for each in omega])
    assert error(ours[:, 0] + 1j * ours[:, 1], expected) < 0.10


def test_the_semi_submersibles_slow_drift_forces_against_wamit(shared):
    folder, grid = shared / "data" / "volturnus-s", np.arange(1, 10) * 0.1
    tables = {
        "water": {"depth": 200, "gravity": 9.80665},
        "hull": {"mesh": folder / "IEA-15-240-RWT.gdf"},
        "mass": {"frc": folder / "IEA-15-240-RWT_2nd.frc"},
    }
    theirs = read_qtf(folder / "IEA-15-240-RWT-UMaineSemi.12d", 1025, 9.80665).values[0, 3:14:2, 3:14:2]
    ours = own_qtf("difference", grid[3:], grid, hydro={"lid": False}, **tables)[0]
    # Slow drift comes from near the diagonal. Far from it WAMIT's free-surface integral counts.
    near = np.abs(np.subtract.outer(grid[3:], grid[3:])) < 0.11
    assert max(error(ours[near, mode], theirs[near, mode]) for mode in (0, 2)) < 0.15


@pytest.mark.parametrize("depth", [8.0, 30.0])
def test_the_bound_wave_against_stokes(depth):
    omega = 0.8
    wave = SimpleNamespace(omega=omega, k=airy.wavenumber(omega, depth, 9.81))
    found = Quadratic._bound_wave(SimpleNamespace(problem=SimpleNamespace(depth=depth, gravity=9.81)), wave, wave)
    assert found == pytest.approx(3j / 8 * omega * np.cosh(2 * wave.k * depth) / np.sinh(wave.k * depth) ** 4)


def test_second_order_loads_close_and_grow_with_the_square_of_the_height(small_case):
    sections = [each | {"components": True} for each in sections_along(-40, 40)]
    linear = {"stiffness": [1e5, 1e5, 0, 0, 0, 1e8], "damping": [1e5, 1e5, 0, 1e7, 0, 1e8]}
    tables = {"second_order": {"difference": True, "sum": True}, "wave": {"heading": 150, "tp": 9}}
    model = Model(small_case.replace(section=sections, linear=linear, **tables))
    low, high = (model.simulate(150, 0.1, {"wave.hs": hs}) for hs in (2, 6))
    assert error(high["s4.second_order.My"], 9 * low["s4.second_order.My"]) < 1e-9
    assert high["s4.second_order.My"].std() > 1e6 and high["surge.position"][500:].mean() < -0.1
    assert end_loads(high).max() < 1e-3


def test_sum_frequencies_raise_the_first_mode_at_its_wet_frequency(small_case):
    """As Kang and Kim found, in their sea. In the band of the waves themselves little changes."""
    linear = small_case.replace(wave={"hs": 5, "tp": 10.6, "gamma": 1.6})
    spectra = []
    for case in (linear, linear.replace(second_order={"sum": True})):
        mode = Model(case).simulate(1200, 0.1, outputs="mode1.position")["mode1.position"].values[500:]
        frequency, density = scipy.signal.welch(mode, 10, nperseg=2048)
        spectra.append(np.interp([0.6, Model(linear).modes()[6].wet], 2 * np.pi * frequency, density))
    in_the_waves, at_resonance = spectra[1] / spectra[0]
    assert in_the_waves == pytest.approx(1, abs=0.05) and at_resonance > 2
