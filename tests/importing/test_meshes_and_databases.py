"""`hydroflex import` for meshes and databases."""

import numpy as np
import pytest

from hydroflex import HydroflexWarning, InputError, Model, load_case
from hydroflex.importing import import_file
from tests.hull.test_from_cad import stl, wigley

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")


def test_a_cad_export_in_millimetres_with_y_up_and_its_keel_at_zero_becomes_a_hull(tmp_path):
    nodes = 1000 * (wigley(150, 40) + np.array([0, 0, 4]))[..., [0, 2, 1]] * [1, 1, -1]
    draft = import_file(stl(tmp_path / 'my "hull".stl', nodes), tmp_path / "case.toml")
    assert [each.split(":")[0] for each in draft.guesses[:3]] == ["hull.axes", "hull.scale", "hull.draft"]
    assert "Symmetry: about x = 0 and y = 0" in draft.found and "Units: taken for millimetres" in draft.found
    with pytest.warns(HydroflexWarning, match=r"lines \d+, \d+, .*SUPPLY"):
        case = load_case(draft.path)
    hull = Model(case.replace(hull={"draft": 4})).stages.body.hull
    assert hull.volume == pytest.approx(4 / 9 * 2400, rel=0.005) and len(hull.panels) < 3000


def test_a_flat_hull_with_y_up_far_from_the_origin_is_righted_and_fetched(tmp_path):
    nodes = (wigley(30, 10) * [1, 2, 1] + np.array([900, 0, 4]))[..., [0, 2, 1]] * [1, 1, -1] + [0, 0, 30]
    draft = import_file(stl(tmp_path / "far.stl", nodes), tmp_path / "case.toml")
    hull = Model(load_case(draft.path).replace(hull={"draft": 4})).stages.body.hull
    assert hull.bounds == pytest.approx(np.array([[-30, -10, -4], [30, 10, 0]]), abs=1e-3)


def test_the_defects_of_a_mesh_are_listed(tmp_path):
    draft = import_file(stl(tmp_path / "inside_out.stl", wigley(30, 10)[::-1]), tmp_path / "case.toml")
    assert any(line.startswith("Note:") and "faced into the body" in line for line in draft.found)


@pytest.mark.parametrize(
    ("name", "guessed"),
    [
        ("aqwa-cylinder/cylinder.LIS", False),
        ("rm3/aqwa/RM3.AH1", False),
        ("rm3/wamit/rm3.1", True),
        ("rm3/capytaine/rm3_hydrodynamics.nc", True),
        ("elastic-barge/barge.1", True),
        ("oc3-spar-nemoh", True),
        ("tanker/tanker.gdf", True),
    ],
)
def test_public_files_give_cases_that_hold_together(shared, tmp_path, name, guessed):
    draft = import_file(shared / "data" / name, tmp_path / "case.toml")
    assert bool(draft.guesses) == guessed and draft.text.count("# SUPPLY") == len(draft.guesses)
    assert all(body.dry.mass[0, 0] > 0 for body in Model(load_case(draft.path)).stages.assembly.bodies)


def test_a_file_that_cannot_be_read_is_named_and_nothing_is_written(tmp_path):
    (path := tmp_path / "hull.3dm").write_bytes(b"3D Geometry File Format       70" + bytes(200))
    with pytest.raises(InputError, match="Rhino"):
        import_file(path, tmp_path / "case.toml")
    assert list(tmp_path.iterdir()) == [path]
