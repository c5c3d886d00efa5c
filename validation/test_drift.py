"""Second-order loads of real hulls, against WAMIT, Capytaine and NEMOH."""

import numpy as np
import pytest
import xarray as xr

from hydroflex.formats.databases import read_qtf
from hydroflex.hydro.green import capytaine, capytaine_mesh
from measures import error
from tests.loads.test_second_order import mean_of, own_qtfs

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")


# WAMIT 6.3's mean drift over rho g, from tanker.out of the Marine Systems Simulator (Fossen and Perez): (heading of
# 90, 130 and 180 degrees; period of 11.48, 9.49, 7.86 and 6.53 s; mode). Its tanker.9 is a copy of its fpso.9.
TANKER = np.array(
    [
        [
            [-0.67, 22.75, 124.9, 53.6, 2083, 30.8],
            [-2.44, 64.75, 33.1, -251.6, 1626, 962.5],
            [-3.92, 99.02, 0.5, -744.0, 1654, 50.6],
            [-0.38, 93.11, 16.0, -833.3, 880, -394.3],
        ],
        [
            [-4.94, 7.35, 57.1, -5.4, -175, 567.4],
            [-10.56, 39.87, 10.7, -6.8, -635, 1038.0],
            [-8.22, 60.73, -22.7, -197.1, -725, -22.2],
            [-7.83, 53.97, -4.7, -364.4, -1044, 653.2],
        ],
        [
            [-7.22, 0, 10.8, 0, -221, 0],
            [-10.72, 0, -5.6, 0, -1530, 0],
            [-8.73, 0, -1.9, 0, -893, 0],
            [-7.10, 0, 0.4, 0, -1021, 0],
        ],
    ]
)


@pytest.fixture(scope="module")
def tanker(shared):
    stem, omega = shared / "data" / "tanker" / "tanker", 2 * np.pi / np.array([11.48, 9.49, 7.86, 6.53])
    tables = {"hull": {"mesh": f"{stem}.gdf"}, "mass": {"frc": f"{stem}.frc"}, "hydro": {"lid": False}}
    return np.array(mean_of(own_qtfs(omega, headings=(90, 130, 180), **tables))) / (1025 * 9.81)


MISSED = pytest.mark.xfail(strict=True, reason="the gap grows in short waves; see docs/how-to/second-order.md")


@pytest.mark.parametrize(
    ("mode", "periods"),
    [(0, 3), (1, 2), (5, 4), pytest.param(0, 4, marks=MISSED), pytest.param(1, 4, marks=MISSED)],
)
def test_the_tankers_mean_drift_against_wamit(tanker, mode, periods):
    assert error(tanker[0, :, :periods, mode], TANKER[:, :periods, mode]) < 0.10


def test_the_tankers_sway_drift_by_pressure_and_by_momentum(tanker):
    assert error(tanker[1, ..., 1], tanker[0, ..., 1]) < 0.05


def test_the_tankers_sway_drift_against_capytaines_far_field(shared):
    """Where WAMIT's integral of pressure is furthest from ours. Capytaine uses sources, as WAMIT did here."""
    from capytaine.post_pro.mean_drift_force import far_field_mean_drift_force

    stem, omega, cpt = shared / "data" / "tanker" / "tanker", 2 * np.pi / np.array([7.86, 6.53]), capytaine()
    own = own_qtfs(omega, headings=(90,), hull={"mesh": f"{stem}.gdf"}, mass={"frc": f"{stem}.frc"})
    mesh = capytaine_mesh(own.quadratic.problem.hull.panels)
    body = cpt.FloatingBody(mesh, cpt.rigid_body_dofs(rotation_center=(0, 0, 0)))
    waves = {"omega": omega[1:], "wave_direction": [np.pi / 2], "radiating_dof": list(body.dofs)}
    problems = xr.Dataset(coords=waves | {"theta": np.linspace(-0.1, 2 * np.pi + 0.1, 400), "rho": [1025.0]})
    solved = cpt.BEMSolver().fill_dataset(
        problems, body, hydrostatics=False, progress_bar=False, _check_wavelength=False
    )
    motions = xr.DataArray(own.equation.motions(omega[1:], 90).conj()[:, None], waves)
    theirs = far_field_mean_drift_force(motions, solved)["drift_force_sway"].real.item()
    assert mean_of(own)[0][0, 1, 1] == pytest.approx(theirs, rel=0.05)


@pytest.fixture(scope="module")
def semi(shared):
    folder, omega = shared / "data" / "volturnus-s", np.arange(8, 19) * 0.05
    tables = {
        "water": {"depth": 200, "gravity": 9.80665},
        "hull": {"mesh": folder / "IEA-15-240-RWT.gdf"},
        "mass": {"frc": folder / "IEA-15-240-RWT_2nd.frc"},
    }
    own = own_qtfs(omega, omega, second_order={"free_surface": "both"}, **tables)
    equation, s, found = own.equation, 1j * omega[:, None, None], {}
    motion = equation.motions(omega, 0)
    impedance = s**2 * equation.dry_mass + s * equation.damping + equation.structural_stiffness
    water = np.einsum("wij,wj->wi", impedance, motion)
    for kind, second in (("sum", np.asarray), ("difference", np.conj)):
        theirs = read_qtf(folder / f"IEA-15-240-RWT-UMaineSemi.12{kind[0]}", 1025, 9.80665).values[0, 3:14, 3:14]
        ours = own.values(kind, np.zeros(1))[0]
        # WAMIT's moments are about a point that stays behind as the body moves.
        lever = np.cross(motion[:, None, :3], second(water[:, :3])) / 4
        ours[..., 3:] += lever + second(lever.swapaxes(0, 1))
        found[kind] = np.array([ours, theirs])[..., ::2] / np.abs(theirs[..., ::2]).max(axis=(0, 1))
    return found


@pytest.mark.xfail(strict=True, reason="WAMIT's values zigzag; see docs/how-to/second-order.md")
@pytest.mark.parametrize("kind", ["sum", "difference"])
def test_the_semi_submersibles_qtfs_against_wamit(semi, kind):
    assert np.abs(np.subtract(*semi[kind])).max() < 0.2


@pytest.mark.parametrize("kind", ["sum", "difference"])
def test_the_semi_submersibles_qtfs_against_wamit_without_its_zigzag(semi, kind):
    """Along a line of one sum frequency, WAMIT's values jump from point to point, and ours do not."""
    gap = np.subtract(*semi[kind])
    for _ in range(2):
        gap = (gap[:-2] + 2 * gap[1:-1] + gap[2:]).swapaxes(0, 1) / 4
    ours, theirs = (np.abs(each[2:, :-2] / 2 + each[:-2, 2:] / 2 - each[1:-1, 1:-1]).max() for each in semi[kind])
    assert np.abs(gap).max() < 0.2 and ours < 0.2 and theirs > 0.5


def test_the_semi_submersibles_slow_drift_against_wamit(semi):
    near = np.abs(np.subtract.outer(range(11), range(11))) <= 2
    ours, theirs = semi["difference"][:, near]
    surge, heave, pitch = map(error, ours.T, theirs.T)
    assert max(surge, heave) < 0.15 and pitch < 0.2


def test_the_spars_drift_keeps_the_momentum_that_nemohs_does_not(shared):
    """A body that absorbs nothing drifts with the waves, by no more than full reflection gives (Maruo 1960)."""
    folder = shared / "data" / "oc3-spar-nemoh"
    theirs = read_qtf(folder / "results" / "QTF" / "OUT_QTFM_N_0.dat", 1025, 9.81)
    mass = {"total": 3.288402e7, "centre": [0, 0, -78], "gyration": [38.824, 38.824, 9.172]}
    ours = own_qtfs(theirs.omega[3::4], hull={"mesh": folder / "OC3-Hywind_FOWT1.dat"}, mass=mass)
    by_momentum, by_pressure = (each[0, :, 0] for each in mean_of(ours))
    reflected, nemoh = 1025 * 9.81 * 6.5, np.diag(theirs.values[0, ..., 0]).real
    assert error(by_pressure, by_momentum) < 0.05 and 0 < by_momentum.min() < by_momentum.max() < reflected
    assert nemoh.min() < -3 * reflected and nemoh.max() > 3 * reflected
