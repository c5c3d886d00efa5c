"""Remeshing, turned axes, and the draft that follows from the mass."""

import numpy as np
import pytest

from hydroflex import Case, HydroflexWarning, InputError, Model
from hydroflex.body.hulls import hull_of
from hydroflex.hull.cleaning import side_lengths
from hydroflex.hull.mesh import areas, vector_areas
from measures import error

pytestmark = pytest.mark.filterwarnings("error::hydroflex.HydroflexWarning")
MASS = {"centre": [0, 0, -2], "gyration": [3, 15, 15]}


def stl(path, nodes, seed=0):
    """From a grid of nodes. Diagonals are drawn at random, so that the triangles have no symmetry."""
    quads = (
        np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2).reshape(-1, 4, 3).round(9)
    )
    turn = np.random.default_rng(seed).random(len(quads)) < 0.5
    quads[turn] = np.roll(quads[turn], 1, axis=1)
    # No triangle may lie in the middle plane, where stem and keel meet.
    turn = (quads[:, [[0, 1, 2], [0, 2, 3]]] == 0).all(axis=2).any(axis=(1, 2))
    quads[turn] = np.roll(quads[turn], 1, axis=1)
    triangles = np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])
    triangles = triangles[areas(triangles[:, [0, 1, 2, 2]]) > 1e-12]
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = triangles
    path.write_bytes(bytes(80) + np.uint32(len(records)).tobytes() + records.tobytes())
    return path


def wigley(along, round_it):
    """60 m long and 10 m wide, 4 m deep under a deck that is 3 m up. It displaces 4/9 of its block (Wigley 1934)."""
    x, v = np.linspace(-1, 1, along + 1)[:, None], np.linspace(-1, 1, round_it + 1)
    share = np.concatenate([[0, -1], np.sign(v) * (1 - (1 - np.abs(v)) ** 2), [1, 0]])
    z = np.concatenate([[3, 3], -4 * (1 - np.abs(v)), [3, 3]])
    return np.stack(np.broadcast_arrays(30 * x, 5 * (1 - x**2) * share, z), axis=2)[::-1]


def pillar(around):
    """Of radius 5 m, from 10 m down to 4 m up, in slivers as CAD programs write it."""
    angle, (radius, z) = np.linspace(0, 2 * np.pi, around + 1)[:, None], np.array([[0, 5, 5, 0], [-10, -10, 4, 4]])
    return np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), z), axis=2)


def hull(path, mass=MASS, **keys):
    return hull_of(Case(hull={"mesh": path, **keys}, mass=mass))


def waterplane(found):
    return -vector_areas(found.panels)[:, 2].sum()


@pytest.fixture(scope="module")
def dense(tmp_path_factory):
    return stl(tmp_path_factory.mktemp("cad") / "wigley.stl", wigley(300, 80))


@pytest.mark.parametrize("size", [None, 1.0, 3.0])
def test_a_dense_hull_keeps_its_volume_waterplane_symmetry_and_keel(dense, size):
    found = hull(dense, remesh=True, panel_size=size)
    assert found.volume == pytest.approx(4 / 9 * 2400, rel=0.005) and waterplane(found) == pytest.approx(400, rel=0.005)
    assert found.mirrors == (1, 0) and len(found.panels) < 3000 and found.bounds[0, 2] == pytest.approx(-4, abs=0.004)
    assert areas(found.lid).sum() * 4 == pytest.approx(waterplane(found)) and found.topsides[..., 2].min() == 0
    assert not size or side_lengths(found.sector).max() < 1.6 * size


@pytest.mark.parametrize("seed", range(3))
def test_slivers_become_good_panels_and_sharp_edges_stay(tmp_path, seed):
    random = np.random.default_rng(seed)
    size, offset = random.uniform(1, 3), [*random.uniform(-9, 9, 2), 0]
    found = hull(stl(tmp_path / "pillar.stl", pillar(720), seed), remesh=True, panel_size=size, offset=offset)
    assert found.volume == pytest.approx(250 * np.pi, rel=0.005)
    assert waterplane(found) == pytest.approx(25 * np.pi, rel=0.005)
    assert (side_lengths(found.sector).max(axis=1) ** 2 / areas(found.sector)).max() < 12
    flat = np.abs(found.panels[..., 2] + 10).max(axis=1) < 1e-3
    assert areas(found.panels[flat]).sum() == pytest.approx(25 * np.pi, rel=0.01)


def test_a_remeshed_hull_moves_as_one_that_was_meshed_for_the_purpose(dense, tmp_path):
    tables = {"hydro": {"omega": [0.5, 0.7, 0.9, 1.1, 1.3, 1.5], "headings": [135]}, "mass": MASS}
    tables |= {"linear": {"damping": [0, 0, 0, 3e6, 0, 0]}}
    hulls = {"mesh": dense, "remesh": True}, {"mesh": stl(tmp_path / "own.stl", wigley(50, 20))}
    ours, theirs = (Model(Case(hull=each, **tables)).stages.equation for each in hulls)
    motions = (each.motions(np.array(tables["hydro"]["omega"]), 135).T for each in (ours, theirs))
    assert max(map(error, *motions)) < 0.03


def test_a_lopsided_hull_is_not_mirrored(tmp_path):
    nodes = wigley(120, 40)
    nodes[..., 1] *= 1 + 0.03 * nodes[..., 0] / 30
    assert hull(stl(tmp_path / "fuller.stl", nodes), remesh=True).mirrors == (1,)


def test_the_refusal_of_a_large_mesh_names_the_way_out(tmp_path):
    with pytest.raises(InputError, match=r"hull\.remesh = true"):
        hull(stl(tmp_path / "huge.stl", wigley(500, 120)))


@pytest.mark.parametrize(
    ("order", "signs", "axes"), [("xzy", [1, 1, -1], ["x", "-z", "y"]), ("yzx", 1, ["z", "x", "y"])]
)
def test_a_hull_with_y_up_is_told_its_axes_and_they_right_it(tmp_path, order, signs, axes):
    nodes = wigley(30, 10)
    nodes[..., 0] += 0.002 * nodes[..., 0] ** 2
    upright = hull(stl(tmp_path / "upright.stl", nodes))
    path = stl(tmp_path / "side.stl", nodes[..., ["xyz".index(each) for each in order]] * signs)
    with pytest.raises(HydroflexWarning, match=str(axes).replace("'", '"').replace("[", r"\[")):
        hull(path)
    assert np.array_equal(hull(path, axes=axes).panels, upright.panels)
    with pytest.warns(HydroflexWarning, match="mirror image"):
        assert hull(path, axes=[axes[0], axes[1].removeprefix("-") if "-" in axes[1] else "-x", "y"]).volume > 0


@pytest.mark.parametrize("draft", [1.0, 6.5, 13.9])
def test_the_draft_follows_from_the_mass_or_is_given(tmp_path, draft):
    """By Archimedes, for a pillar in millimetres that stands above z = 0."""
    path, keys = (
        stl(tmp_path / "pillar.stl", 1000 * (pillar(720) + np.array([0, 0, 11]))),
        {"scale": 0.001, "remesh": True},
    )
    mass = MASS | {"total": 1025 * 25 * np.pi * draft}
    for each in ("from_mass", draft):
        assert hull(path, mass, draft=each, **keys).bounds[0, 2] == pytest.approx(-draft, rel=2e-3)


def test_the_draft_follows_from_a_weight_curve(tmp_path):
    (tmp_path / "weights.csv").write_text("x,mass\n-30,10000\n30,10000\n")
    mass = {"distribution": tmp_path / "weights.csv", "point": [{"mass": 1e5, "position": [0, 0, 0]}]}
    assert hull(stl(tmp_path / "a.stl", wigley(30, 10)), mass, draft="from_mass").volume == pytest.approx(7e5 / 1025)


@pytest.mark.parametrize(
    ("keys", "mass", "message"),
    [
        ({"draft": "from_mass"}, {}, "mass.total: missing"),
        ({"draft": "from_mass"}, {"total": 1e8}, "up to its top"),
        ({"draft": "from_mass", "scale": 20}, {"total": 1e3}, "millimetres"),
        ({"draft": "mass"}, {}, "from_mass"),
        ({"draft": 3, "offset": [0, 0, -1]}, {}, "Remove one"),
        ({"axes": ["x", "-x", "y"]}, {}, "used twice"),
        ({"remesh": True, "panel_size": 0.01}, {}, "larger hull.panel_size"),
    ],
)
def test_refusals(tmp_path, keys, mass, message):
    with pytest.raises(InputError, match=message):
        hull(stl(tmp_path / "a.stl", wigley(30, 10)), MASS | mass, **keys)


def test_spline_patches_that_do_not_share_their_corners_keep_wamits_volume_and_waterplane(shared):
    found = hull(next(shared.glob("data/iea-15/*/HydroData/wamit_inputs_2ndOrder/*.gdf")))
    assert found.volume == pytest.approx(20206.5, rel=0.005) and waterplane(found) == pytest.approx(446.7, rel=0.005)
    starts, ends = found.shoreline.swapaxes(0, 1)
    assert abs((starts[:, 0] * ends[:, 1] - starts[:, 1] * ends[:, 0]).sum()) / 2 == pytest.approx(446.7, rel=0.005)


@pytest.mark.parametrize("rise", [0.5, 2.0, 4.5])
def test_large_flat_faces_stay_flat_beside_a_gentle_knuckle(tmp_path, rise):
    """A barge of 90 by 24 m whose bottom rises over the last 9 m at each end, as a few triangles."""
    x, keel = np.array([[-45, -45, -36, 36, 45, 45], [2, rise - 5, -5, -5, rise - 5, 2]])
    y, z = np.array([0, -12, -12, 12, 12, 0]), np.where([1, 1, 0, 0, 1, 1], 2, keel[:, None])
    nodes = np.stack(np.broadcast_arrays(x[:, None], y, z), axis=2)[::-1]
    found = hull(stl(tmp_path / "raked.stl", nodes), remesh=True, panel_size=3)
    assert found.volume == pytest.approx(24 * (450 - 9 * rise), rel=1e-4)
    assert areas(found.panels[found.panels[..., 2].max(axis=1) < -4.999]).sum() == pytest.approx(72 * 24, rel=1e-3)
