"""Forward speed, against Capytaine, Journee's measurements and invariants."""

from dataclasses import replace

import numpy as np
import pytest

from hydroflex import Case, InputError, Model, build
from hydroflex.hydro import green
from hydroflex.model.rows import solved_rows
from hydroflex.structure.shapes import RigidShapes, StackedShapes
from measures import end_loads, error, sections_along, steady_amplitude

STEERED = ["surge", "sway", "roll", "yaw"]


def quarter(path, nodes, **mass):
    corners = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2).reshape(-1, 3)
    np.savetxt(path, corners.round(9), header=f"quarter\n1 9.81\n1 1\n{len(corners) // 4}", comments="")
    hydro = {"speed": 0.2 * np.sqrt(9.81 * 3), "headings": [180], "omega": np.arange(1, 33) * 0.25}
    return Case(locked=STEERED, water={"density": 1000}, hull={"mesh": path}, mass=mass, hydro=hydro)


@pytest.fixture(scope="module")
def wigley(tmp_path_factory):
    """Wigley III of Journee (1992), at a Froude number of 0.2."""
    u, v = np.meshgrid(np.sin(np.linspace(0, np.pi / 2, 25)), np.cos(np.linspace(0, np.pi / 2, 11)), indexing="ij")
    nodes = np.stack([1.5 * u, 0.15 * (1 - u**2) * (1 - v**2) * (1 + 0.2 * u**2), -0.1875 * v], axis=2)
    path = tmp_path_factory.mktemp("wigley") / "wigley.gdf"
    return quarter(path, nodes, centre=[0, 0, -0.0175], gyration=[0.1, 0.75, 0.75])


def both_raos(path, along, around):
    """Heave and pitch of half a spheroid: (ours or Capytaine's, omega, mode)."""
    u, v = np.meshgrid(np.linspace(0, np.pi / 2, along + 1), np.linspace(0, np.pi / 2, around + 1), indexing="ij")
    nodes = np.stack([1.5 * np.sin(u), 0.3 * np.cos(u) * np.sin(v), -0.3 * np.cos(u) * np.cos(v)], axis=2)
    case = quarter(path, nodes, centre=[0, 0, -0.05], gyration=[0.2, 0.7, 0.7])
    case = case.replace(hull={"panel_size": 1.0})
    model, capytaine, omega, names = Model(case), green.capytaine(), [3.3, 4.1, 4.9], ["Heave", "Pitch"]
    dofs = {name: dof for name, dof in capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)).items() if name in names}
    body = capytaine.FloatingBody(green.capytaine_mesh(model._stages.body.hull.panels), dofs)
    solver, theirs, block = capytaine.BEMSolver(method="indirect"), [], np.ix_([2, 4], [2, 4])
    at_rest = Model(case.replace(hydro={"speed": 0, "omega": [1.0]}))._stages.equation
    for each in omega:
        common = {"body": body, "omega": each, "rho": 1000, "forward_speed": case.hydro.speed, "wave_direction": np.pi}
        waves = capytaine.DiffractionProblem(**common)
        incident, scattered = capytaine.bem.airy_waves.froude_krylov_force(waves), solver.solve(waves).forces
        radiated = [solver.solve(capytaine.RadiationProblem(radiating_dof=name, **common)).forces for name in names]
        matrix = at_rest.stiffness[block] - waves.encounter_omega**2 * at_rest.dry_mass[block]
        matrix = matrix - [[forces[name] for forces in radiated] for name in names]
        theirs.append(np.linalg.solve(matrix, [incident[name] + scattered[name] for name in names]).conj())
    rao = model.rao(omega)
    return np.array([np.column_stack([rao[f"{name.lower()}.position"][0] for name in names]), theirs])


@pytest.fixture(scope="module")
def gaps(tmp_path_factory):
    """Between our RAOs and Capytaine's: (mesh of 160 or 640 panels, heave or pitch)."""
    found = [both_raos(tmp_path_factory.mktemp("spheroid") / "hull.gdf", 8 * n, 5 * n) for n in (1, 2)]
    return np.array([[error(ours[:, mode], theirs[:, mode]) for mode in (0, 1)] for ours, theirs in found])


def test_rigid_raos_approach_capytaines_as_the_panels_shrink(gaps):
    assert (gaps[1] < 0.75 * gaps[0]).all() and gaps.max() < 0.1


@pytest.mark.xfail(strict=True, reason="6.5% in heave and 4.4% in pitch on this mesh; see docs/validation.md")
def test_rigid_raos_are_within_two_percent_of_capytaines(gaps):
    assert gaps[1].max() < 0.02


@pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
@pytest.mark.parametrize(("froude", "limit"), [(0.0, 0.16), (0.2, 0.49), (0.3, 0.49)])
def test_wigley_against_journees_measurements(shared, wigley, froude, limit):
    """Speed corrections of this kind are reported to miss them by 0.16 to 0.49 RMS."""
    path = shared / "data" / "wigley" / ("motions.csv" if froude else "table10.csv")
    rows = np.genfromtxt(path, delimiter=",", names=True)
    rows = rows[rows["Fn"] == froude] if froude else rows
    case = wigley.replace(hydro={"speed": froude * np.sqrt(9.81 * 3), "omega": np.arange(1, 33) * 0.5})
    rao = Model(case).rao(np.sqrt(9.81 * 2 * np.pi / (3 * rows["lambda_L"])))
    for mode, scale in (("heave", 1), ("pitch", 3 / (2 * np.pi))):
        assert np.sqrt(np.mean((scale * np.abs(rao[f"{mode}.position"][0].values) - rows[mode]) ** 2)) < limit


def test_pitch_entered_as_an_elastic_mode_is_pitch(wigley):
    body = Model(wigley.replace(hydro={"omega": [0.5, 4.0, 6.0]}))._stages.body
    twice = {name: np.kron(np.eye(2), getattr(body.dry, name)) for name in ("mass", "stiffness", "damping")}
    rows = solved_rows(replace(body, dry=replace(body.dry, shapes=StackedShapes((RigidShapes(),) * 2), **twice)))
    for matrix in (rows.hydro.added_mass, rows.hydro.damping, rows.stream_damping, rows.restoring):
        assert error(matrix[..., [2, 10], 10], matrix[..., [2, 4], 4]) < 1e-5


@pytest.fixture(scope="module")
def under_way(small_case):
    hydro = {"speed": 4.0, "headings": [150]}
    structure, sections = {"damping_ratio": 0.01}, sections_along(-40, 40)
    return small_case.replace(hydro=hydro, locked=STEERED, structure=structure, wave={"heading": 150}, section=sections)


@pytest.mark.parametrize("convolution", [0, 1])
def test_time_against_frequency_domain(under_way, convolution):
    model, omega = Model(under_way), np.linspace(0.3, 1.2, 10)
    rao, met = model.rao(omega), omega + omega**2 / 9.81 * 4 * np.cos(np.radians(30))
    wave, names = (
        {"wave.hs": 0, "wave.amplitude": 1, "wave.ramp": 100, "radiation.convolution": convolution},
        ["heave.position", "pitch.position", "mode1.position", "s2.Fz", "s4.My"],
    )
    runs = [model.simulate(300, 0.25, wave | {"wave.period": 2 * np.pi / each}, outputs=names) for each in omega]
    errors = [
        error([steady_amplitude(run[name], at) for run, at in zip(runs, met, strict=True)], rao[name][0])
        for name in names
    ]
    assert max(errors) < 0.02
    assert end_loads(model.simulate(40, 0.2, {"radiation.convolution": convolution})).max() < 1e-3


def test_springing_moves_to_longer_waves(under_way):
    stiff, omega = under_way.replace(structure={"vertical_bending_stiffness": 1.28e10}), np.linspace(1.0, 1.4, 201)
    model = Model(stiff)
    rao, wet = np.abs(model.rao(omega)["mode1.acceleration"][0].values), model.modes()[2].wet
    peak = omega[rao.argmax()]
    assert peak + peak**2 / 9.81 * 4 * np.cos(np.radians(30)) == pytest.approx(wet, rel=0.02) and peak < 0.75 * wet


def test_what_speed_cannot_do_is_refused(under_way):
    with pytest.raises(InputError, match="abaft the beam"):
        under_way.replace(wave={"heading": 30})
    with pytest.raises(InputError, match="Give a number from 90 to 270"):
        Model(under_way).simulate(1, 1, {"wave.heading": 30})
    with pytest.raises(InputError, match="cannot hold its course"):
        build(under_way.replace(locked=[]))
