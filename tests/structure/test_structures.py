"""Girders, FE modes and still water, against closed forms and CalculiX."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize

from calculix import girder_model
from conftest import ROOT
from hydroflex import HydroflexWarning, InputError, Model, load_case
from hydroflex.formats.fe import read_modes, write_modes
from hydroflex.structure.nodal_shapes import NodalShapes
from hydroflex.structure.shapes import RigidShapes
from measures import box_case, end_loads, error, sections_along

EXAMPLES = ROOT / "examples"
FEW = {"omega": [0.4, 0.6, 0.8, 1.0, 1.2], "headings": [135]}
FREE_FREE = np.array([4.730041, 7.853205, 10.995608, 14.137165]) ** 2


def beam(**keys):
    structure = {"type": "beam", "vertical_bending_stiffness": 6.4e9, "modes": 4} | keys.pop("structure", {})
    mass = {"centre": [0, 0, -2], "roll_gyration": 4} | keys.pop("mass", {})
    return Model(box_case(80, 10, 5, 2.5, water={"density": 1000}, structure=structure, mass=mass, hydro=FEW, **keys))


def table(path, text):
    path.write_text(text.replace(" ", "\n"))
    return path


def test_the_girder_against_the_closed_forms_of_bending_and_torsion(tmp_path):
    stiffness = {"horizontal_bending_stiffness": 2e10, "torsional_stiffness": 5e10, "modes": 12}
    found = beam(structure=stiffness).stages.body.dry.frequencies[6:]
    bending = [FREE_FREE / 80**2 * np.sqrt(each / 5e4) for each in (6.4e9, 2e10)]
    for exact in np.concatenate([*bending, np.arange(1, 3) * np.pi / 80 * np.sqrt(5e10 / (5e4 * 16))]):
        assert np.abs(found / exact - 1).min() < 1e-5
    curve = {"distribution": table(tmp_path / "mass.csv", "x,mass -40,5e4 40,5e4")}
    elements, exact = beam(mass=curve).rao(), beam().rao()
    assert max(error(elements[name], exact[name]) for name in exact) < 1e-3


def test_a_timoshenko_beam_against_its_transfer_matrix(tmp_path):
    """A frequency is one at which a free end's motion leaves no shear or moment at the other end."""

    def determinant(omega):
        slopes = [[0, 1, 1 / 1e8, 0], [0, 0, 0, 1 / 6.4e9], [-5e4 * omega**2, 0, 0, 0], [0, -5e4 * 9 * omega**2, -1, 0]]
        return np.linalg.det(scipy.linalg.expm(80 * np.array(slopes))[2:, :2])

    curve = table(tmp_path / "mass.csv", "x,mass,pitch_gyration -40,5e4,3 40,5e4,3")
    found = beam(mass={"distribution": curve}, structure={"vertical_shear_stiffness": 1e8}).stages.body.dry.frequencies[
        6:
    ]
    exact = [scipy.optimize.brentq(determinant, 0.9 * each, 1.1 * each) for each in found]
    assert found == pytest.approx(exact, rel=1e-5) and found[0] < 0.95 * FREE_FREE[0] / 80**2 * np.sqrt(6.4e9 / 5e4)


def test_a_stepped_weight_curve_in_still_water_against_hand_statics(tmp_path):
    """Half the length carries 10 t/m more than its buoyancy and the ends 10 t/m less: the moment is w L^2 / 16."""
    curve = table(tmp_path / "mass.csv", "x,mass -40,4e4 -20,4e4 -20,6e4 20,6e4 20,4e4 40,4e4")
    model = beam(mass={"distribution": curve}, structure={"type": "rigid", "neutral_axis": -10 / 3})
    found = model.still_water([-40, 0, 20, 40])
    np.testing.assert_allclose(found["My"] / 9.81e4, [0, -400, -200, 0], atol=1e-6)
    np.testing.assert_allclose(found["Fz"] / 9.81e4, [0, 0, 20, 0], atol=1e-6)


@pytest.mark.parametrize("shear", [{}, {"vertical_shear_stiffness": 1e9, "horizontal_shear_stiffness": 2e9}])
def test_a_girder_with_a_turbine_closes_at_its_ends(tmp_path, shear):
    stiffness = table(
        tmp_path / "ei.csv", "x,torsional_stiffness,shear_centre -40,1e10,-4 0,3e10,-6 0,2e10,-6 40,1e10,-3"
    )
    model = beam(
        structure={"table": stiffness, "horizontal_bending_stiffness": 2e10, "modes": 8} | shear,
        mass={"centre": [-0.3, 0, -3], "point": [{"mass": 1e5, "position": [12, 0, 20], "gyration": [5, 4, 3]}]},
        section=sections_along(-40, 40),
    )
    assert end_loads(model.rao()).max() < 1e-4
    still = model.still_water()
    assert np.abs(still["My"][[0, -1]]).max() < 1e-6 * np.abs(still["My"]).max()


def test_the_ship_closes_at_its_ends():
    case = load_case(EXAMPLES / "ship/ship.toml").replace(hydro=FEW)
    model = Model(case.replace(section=sections_along(*Model(case).stages.body.span)))
    assert end_loads(model.rao()).max() < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_rigid_motion_is_mapped_exactly(seed):
    random = np.random.default_rng(seed)
    nodes, points = random.normal(size=(60, 3)) * [20, 4, 0], random.normal(size=(50, 3)) * 5
    rigid = RigidShapes().motion(nodes)
    shapes = NodalShapes(nodes, rigid[..., :3], np.full((6, 60, 3), np.nan))
    for method in ("motion", "gradient", "attachment"):
        np.testing.assert_allclose(getattr(shapes, method)(points), getattr(RigidShapes(), method)(points), atol=1e-5)


@pytest.fixture(scope="module")
def girder_case():
    hydro = {"omega": [0.4, 0.6, 0.8, 1.0, 1.2, 1.6, 2.0, 2.4, 2.8], "headings": [135, 180]}
    return load_case(EXAMPLES / "girder/girder.toml").replace(
        hull={"panel_size": 2}, hydro=hydro, section=sections_along(-40, 40)
    )


def test_the_calculix_barge_against_its_equivalent_beam(girder_case, girder_frd, tmp_path):
    theory = girder_model.equivalent_beam()
    shell = Model(
        girder_case.replace(structure={"file": girder_frd, "modes": 8, "neutral_axis": theory["neutral_axis"]})
    )
    curve = table(
        tmp_path / "mass.csv",
        "x,mass,pitch_gyration " + " ".join(f"{x},5e4,{theory['section_pitch_gyration']}" for x in (-40, 40)),
    )
    keys = {name: theory[name] for name in ("vertical_bending_stiffness", "vertical_shear_stiffness", "neutral_axis")}
    mass = {
        "distribution": curve,
        "centre": [0, 0, theory["centre_of_gravity"]],
        "roll_gyration": theory["roll_gyration"],
    }
    girder = Model(girder_case.replace(structure={"type": "beam", "file": None, "modes": 4} | keys, mass=mass))
    wet = [min(mode.wet for mode in model.modes()[6:]) for model in (shell, girder)]
    moments = [model.rao(FEW["omega"], 180)["s4.My"] for model in (shell, girder)]
    assert wet[0] == pytest.approx(wet[1], rel=0.05) and error(*moments) < 0.05
    assert end_loads(shell.rao(FEW["omega"], 135)).max() < 1e-4


def test_scale_sign_and_a_stiff_extra_mode_change_no_result(girder_case, tmp_path):
    file = read_modes(EXAMPLES / "girder/girder.nc")
    local = np.zeros_like(file.displacements[:1])
    local[0, np.argmin(np.linalg.norm(file.positions - [3, 0, 3], axis=1)), 2] = 1
    scaled = file.displacements * np.resize([1000, -1, 1e-3], len(file.displacements))[:, None, None]
    changed = {
        "displacements": np.concatenate([local, scaled]),
        "frequencies": np.append(400 * np.pi, file.frequencies),
    }
    write_modes(tmp_path / "other.nc", replace(file, rotations=None, **changed))
    with pytest.warns(HydroflexWarning, match="mode9: the wetted surface hardly moves"):
        other = Model(girder_case.replace(structure={"file": tmp_path / "other.nc"}))
    plain = Model(girder_case)
    ours, theirs = (model.rao(FEW["omega"], 135) for model in (plain, other))
    for name in ("heave.position", "roll.position", "s2.Fz", "s3.Mx", "s4.My", "s4.Mz"):
        assert error(theirs[name], ours[name]) < 1e-4


def test_an_fe_model_in_the_wrong_place_or_unit_is_refused(girder_case):
    for change in ({"offset": [40, 0, 0]}, {"scale": 1000}):
        with pytest.raises(InputError, match=r"Set structure\.scale"):
            Model(girder_case.replace(structure=change))
