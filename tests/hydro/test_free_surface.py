"""The free-surface integral of the second order."""

import numpy as np
import pytest

from hydroflex.errors import CaseError, HydroflexWarning
from hydroflex.hull.mesh import vector_areas
from hydroflex.hydro.free_surface import integral, tally
from hydroflex.hydro.free_surface.cells import cells_round, gauss_points
from hydroflex.sweep.cluster import cluster
from measures import blocks, error, revolved
from tests.hydro.cylinder import sum_force
from tests.loads.test_second_order import own_qtfs
from tests.sweep import test_sweep

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
address = test_sweep.address
RIGID, AHEAD = ["surge", "sway", "heave", "roll", "pitch", "yaw"], np.zeros(1)
BOX = {"hull": {"box": {"length": 30, "breadth": 12, "draft": 5}, "panel_size": 2}, "mass": {"centre": [0, 0, -3]}}


@pytest.mark.parametrize(("depth", "rows"), [(10, 10), (40, 24)])
def test_a_cylinder_on_the_seabed_against_eigenfunctions(tmp_path, depth, rows):
    """Kim and Yue's (1990) two cylinders. A hull must clear the seabed, here by 0.2% of the depth."""
    draft, omega = 0.998 * depth, np.sqrt(0.981 * np.array([1.0, 1.4, 2.0]))
    profile = [(r, -draft) for r in (0, 3.3, 6.7)]
    profile += [(10, draft * (np.sin(angle) - 1)) for angle in np.linspace(0, np.pi / 2, rows + 1)]
    tables = {"water": {"depth": depth}, "mass": {"centre": [0, 0, -0.7 * depth], "gyration": [5, 5, 5]}}
    own = own_qtfs(omega, hull={"mesh": revolved(tmp_path / "pile.gdf", profile, 12)}, locked=RIGID, **tables)
    usual, wider = (own.values("sum", AHEAD, wider=each)[0, ..., 0] for each in (1, 2))
    for i, j in zip(*np.tril_indices(3), strict=True):
        exact = 1025 * sum_force(omega[i], omega[j], depth, 10).sum()
        assert abs(usual[i, j] / exact - 1) < 0.05 and abs(wider[i, j] / usual[i, j] - 1) < 0.02


@pytest.fixture(scope="module")
def columns(tmp_path_factory):
    """Four, each 6 m square."""
    return blocks(tmp_path_factory.mktemp("columns") / "four.gdf", lambda x, y: min(x, y) > 6, (12, 12, 8), 2)


def on_columns(mesh, offset=(0, 0, 0), **tables):
    mass = {"centre": [*offset[:2], -5], "gyration": [10, 10, 12]}
    keys = {"second_order": {"free_surface": "both"}, "mass": mass, "hull": {"mesh": mesh, "offset": offset}}
    return own_qtfs([0.7, 0.9, 1.1], **keys, **tables)


@pytest.mark.parametrize("symmetry", [True, False])
def test_the_cells_cover_the_water_between_columns_once(columns, symmetry):
    hull = on_columns(columns, hydro={"symmetry": symmetry}).quadratic.problem.hull
    cells = cells_round(hull, np.inf, 1.0, 1.0)
    covered = np.cumsum(gauss_points(cells.nodes)[1].sum(axis=1))[cells.counts - 1] * len(hull.reflections)
    assert covered == pytest.approx(np.pi * cells.radii**2 + vector_areas(hull.panels)[:, 2].sum(), rel=1e-4)


@pytest.mark.parametrize("kind", ["sum", "difference"])
def test_a_floating_body_has_the_same_forces_anywhere_in_any_deep_water_and_at_any_inner_radius(columns, kind):
    heading, shift = np.array([30.0]), np.array([7.0, -4.0, 0.0])
    own, folded = (on_columns(columns, headings=(30,), hydro={"symmetry": each}) for each in (False, True))
    assert error(folded.values(kind, heading)[..., :3], own.values(kind, heading)[..., :3]) < 0.02
    expected = own.free_surface(kind, heading, 1)[0, ..., :3]
    assert error(own.free_surface(kind, heading, 2)[0, ..., :3], expected) < 0.03
    deep = on_columns(columns, headings=(30,), water={"depth": 1500}, hydro={"symmetry": False})
    assert error(deep.free_surface(kind, heading, 1)[0, ..., :3], expected) < 0.01
    lag = np.exp(-1j * own.omega**2 / 9.81 * (shift[:2] @ [np.cos(np.pi / 6), 0.5]))
    lags = np.outer(lag, lag if kind == "sum" else lag.conj())[..., None]
    moved = on_columns(columns, tuple(shift), headings=(30,)).free_surface(kind, heading, 1)[0, ..., :3]
    assert error(moved, expected * lags) < 0.002


def test_sums_have_no_irregular_frequency_though_the_first_order_has_no_lid():
    """The box's first is at 1.77 rad/s (John 1950)."""
    omega = np.linspace(0.85, 0.91, 7)
    tables = [own_qtfs(omega, hydro={"lid": lid}, **BOX).values("sum", AHEAD) for lid in (False, True)]
    heave = [np.diag(each[0, ..., 2]) for each in tables]
    assert error(*heave) < 0.03


def test_two_halves_of_a_fixed_box_carry_mirrored_loads_in_mirrored_waves():
    """The sections have assisting potentials of their own."""
    sections = [{"name": "mid", "x": 0}]
    own = own_qtfs([0.9, 1.1], headings=(0, 180), section=sections, locked=RIGID, **BOX)
    following, head = own.free_surface("sum", np.array([0.0, 180.0]), 1)
    assert error(following[..., 8] + head[..., 8], following[..., 2]) < 1e-3
    assert error(following[..., 8], head[..., 8]) > 0.2


def test_a_stopped_integral_goes_on_and_a_damaged_one_is_repeated(monkeypatch, tmp_path):
    monkeypatch.setenv("HYDROFLEX_CACHE", str(tmp_path))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(tally, "_BETWEEN_SAVES", 0)
    own, task, done, stops = own_qtfs([0.8, 1.0], **BOX), integral.Integral.task, [], [2]

    def counted(self, number):
        if number in stops:
            raise KeyboardInterrupt
        done.append(number)
        return task(self, number)

    monkeypatch.setattr(integral.Integral, "task", counted)
    with pytest.raises(KeyboardInterrupt):
        own.free_surface("sum", AHEAD, 1)
    stops.clear(), done.clear()
    resumed = own.free_surface("sum", AHEAD, 1)
    assert done[0] == 2
    done.clear()
    assert np.array_equal(own.free_surface("sum", AHEAD, 1), resumed) and not done
    (path,) = (tmp_path / "free_surface").iterdir()
    path.write_bytes(path.read_bytes()[:200])
    with pytest.warns(HydroflexWarning, match="damaged"):
        assert np.array_equal(own.free_surface("sum", AHEAD, 1), resumed)


def test_a_cluster_gives_the_same_integral(address, monkeypatch, tmp_path):
    expected = own_qtfs([0.8, 1.0], **BOX).free_surface("sum", AHEAD, 1)
    monkeypatch.setenv("HYDROFLEX_CACHE", str(tmp_path))
    monkeypatch.setattr(integral, "Patch", None)  # so that it cannot be done here
    with cluster(address):
        assert error(own_qtfs([0.8, 1.0], **BOX).free_surface("sum", AHEAD, 1), expected) < 1e-4


def test_too_many_uneven_frequencies_are_refused_before_their_sums_are_solved():
    omega = np.sort(np.random.default_rng(0).uniform(0.3, 1.2, 70))
    with pytest.raises(CaseError, match="different sums"):
        own_qtfs(omega, hull=BOX["hull"] | {"panel_size": 6}, mass=BOX["mass"]).values("sum", AHEAD)


def test_a_gap_narrower_than_a_panel_is_warned_of(tmp_path):
    mesh = blocks(tmp_path / "twin.gdf", lambda x, y: y > 2, (8, 6, 4), 2)
    corners = np.loadtxt(mesh, skiprows=4) - [0, 1.8, 0]
    np.savetxt(mesh, corners, header=f"twin\n1 9.81\n1 1\n{len(corners) // 4}", comments="")
    with pytest.warns(HydroflexWarning, match="narrower than a panel"):
        own_qtfs([0.8, 1.0], hull={"mesh": mesh}, mass={"centre": [0, 0, -3]}).values("sum", AHEAD)


@pytest.mark.parametrize("kind", ["sum", "difference"])
def test_the_modes_of_a_stiff_mast_leave_the_qtfs_of_the_hull_as_they_are(kind):
    mast = [{"name": "mast", "ends": [[0, 0, 2], [0, 0, 12]], "diameter": 2.0, "thickness": 0.05, "clamped": True}]
    owns = (own_qtfs([0.8, 1.0], member=mast, structure={"member_modes": count}, **BOX) for count in (4, 0))
    assert error(*(own.values(kind, AHEAD)[..., :6] for own in owns)) < 1e-3
