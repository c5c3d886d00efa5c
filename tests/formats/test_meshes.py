import random
import re
import runpy
import warnings
from pathlib import Path

import meshio
import numpy as np
import pytest

from conftest import ROOT
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.meshes import read_mesh
from hydroflex.formats.records import MeshFile
from hydroflex.hull.box import box_hull
from hydroflex.hull.cleaning import side_lengths
from hydroflex.hull.mesh import areas, unfolded, vector_areas
from hydroflex.hull.prepare import prepared_hull
from hydroflex.hull.subdivision import subdivided
from hydroflex.hull.topology import flipped, welded

# Six chains of open edges at the ends of DeepCwind's braces enclose 1 m2 each. No other warning is expected.
pytestmark = pytest.mark.filterwarnings("error:(?!.*DeepCwind.*hole):hydroflex.errors.HydroflexWarning")

EXAMPLES = ROOT / "examples"
BOX = box_hull(20, 8, 4, 1.0, lid=True)
SMALL = box_hull(20, 8, 4, 10.0, lid=True)
HALF = unfolded(SMALL.sector, (0,))
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], dtype=float)
SIDES = np.array([(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)])
TRIANGLES = np.concatenate([SIDES[:, :3], SIDES[:, [0, 2, 3]]])
SOLID = CUBE * [20, 8, 6] - [10, 4, 4]


def prepare(mesh, mirrors=(), **options):
    file = mesh if isinstance(mesh, MeshFile) else MeshFile(Path("hull.gdf"), mesh, mirrors)
    defaults = {"scale": 1.0, "offset": (0, 0, 0), "panel_size": None, "lid": True, "symmetry": True}
    return prepared_hull(file, **defaults | options)


def mended(mesh, message, mirrors=(), **options):
    with pytest.warns(HydroflexWarning, match=message):
        return prepare(mesh, mirrors, **options)


def assert_sound(hull, volume, waterplane=None, tolerance=1e-9):
    assert hull.volume == pytest.approx(volume, rel=tolerance)
    waterplane = waterplane or -vector_areas(hull.panels)[:, 2].sum()
    assert areas(unfolded(hull.lid, hull.mirrors)).sum() == pytest.approx(waterplane, rel=tolerance)
    assert (vector_areas(hull.lid)[:, 2] < 0).all()
    assert not hull.lid[..., 2].any()
    assert hull.sector[..., 2].max() == 0
    for panels in (hull.sector, hull.lid, hull.topsides):
        assert (areas(panels) > 0).all()
        assert (side_lengths(panels)[:, [0, 1, 3]] > 0).all()
        assert (panels[..., list(hull.mirrors)] >= 0).all()


def rows(table, prefix=""):
    return "".join(prefix + " ".join(f"{value:g}" for value in row) + "\n" for row in table)


def numbered(table):
    return np.column_stack([np.arange(len(table)) + 1, table])


def texts():
    points, faces = welded(HALF, 1e-6)
    nodes, corners, head = rows(numbered(points)), rows(faces + 1), f"box\n1 9.81 ULEN GRAV\n0 1\n{len(HALF)}\n"
    facets = (f"facet normal 0 0 0\nouter loop\n{rows(t, 'vertex ')}endloop\nendfacet\n" for t in SOLID[TRIANGLES])
    return {
        "corners.gdf": head + rows(HALF.reshape(-1, 3)),
        "panels.gdf": head + rows(HALF.reshape(-1, 12)),
        "filled.gdf": head + rows(HALF.reshape(-1, 8)),
        "labelled.gdf": head + rows(np.roll(numbered(HALF.reshape(-1, 3)), -1, axis=1)),
        "box.dat": f"2 1\n{nodes}0 0 0 0\n{corners}0 0 0 0\n",
        "premesher.dat": f"{len(points)}\n{len(faces)}\n{rows(points)}{corners}",
        "box.pnl": f"--Hull--\n# Number of Panels, Nodes\n{len(faces)} {len(points)} 0 1\n{nodes}"
        + rows(numbered(np.column_stack([np.full(len(faces), 4), faces + 1]))),
        "box.stl": f"solid box\n{''.join(facets)}endsolid box\n",
    }


TEXTS = texts()


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    ("name", "volume", "tolerance", "mirrors"),
    [
        ("elastic-barge/barge.gdf", 80 * 10 * 5, 1e-9, (1, 0)),
        ("elastic-barge/barge.stl", 80 * 10 * 5, 1e-9, (1, 0)),
        ("sphere/wamit/sphere.gdf", 261.364, 1e-5, (1, 0)),  # sphere.mmx
        ("sphere/nemoh-2.3/Mesh/sphere.dat", 261.3639, 1e-5, (1, 0)),  # Hydrostatics.dat
        ("sphere/nemoh-2.3/Mesh/sphere", 261.3639, 1e-5, (1, 0)),
        ("oc3-spar-nemoh/OC3-Hywind_FOWT1.dat", 32081.97, 1e-3, (1, 0)),  # Hydrostatics.dat
        ("volturnus-s/IEA-15-240-RWT.gdf", 20206.35, 5e-3, (1,)),  # PtfmVol0 of HydroDyn
        ("tanker/tanker.gdf", 94620210 / 1025, 1e-4, (1,)),  # the mass in tanker.frc
        ("hemisphere-drift/sphere.GDF", 2 * np.pi / 3, 0.011, (1, 0)),
        ("hams/Cylinder/Input/HullMesh.pnl", 1604.0 / 1025, 1e-4, (1, 0)),  # the mass in Hydrostatic.in
        ("hams/DeepCwind/Input/HullMesh.pnl", 1.40179e7 / 1025, 0.011, (1,)),  # its slits leave 1% of the waterplane
        ("wigley/wigley.nemoh", 4 / 9 * 50 * 12 * 3.5, 5e-3, (1, 0)),
    ],
)
def test_public_meshes_give_their_volume_and_waterplane(shared, name, volume, tolerance, mirrors):
    hull = prepare(read_mesh(shared / "data" / name), offset=(0, 0, -2 if "wamit" in name else 0))
    assert_sound(hull, volume, tolerance=tolerance)
    assert hull.mirrors == mirrors


@pytest.mark.parametrize("body", ["Cylinder", "DeepCwind"])
def test_a_lid_file_is_used(shared, body):
    folder = shared / "data" / "hams" / body / "Input"
    file = read_mesh(folder / "HullMesh.pnl", folder / "WaterplaneMesh.pnl")
    hull = prepare(file, symmetry=False)
    assert areas(hull.lid).sum() == pytest.approx(areas(unfolded(file.lid, file.mirrors)).sum())
    assert len(hull.lid) == len(file.lid) * 2 ** len(file.mirrors)


def test_the_example_ship():
    assert runpy.run_path(str(EXAMPLES / "ship/ship_hull.py"))["gdf"]() == (EXAMPLES / "ship/ship.gdf").read_text()
    hull = prepare(read_mesh(EXAMPLES / "ship/ship.gdf"))
    assert_sound(hull, 0.62 * 150 * 22 * 8, tolerance=0.01)
    assert (len(hull.sector), hull.topsides[..., 2].max()) == (350, 7)
    assert len(hull.lid) < 100


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("suffix", [True, False])
def test_each_text_format_with_or_without_its_suffix(tmp_path, name, suffix):
    file = read_mesh(written(tmp_path, name if suffix else "mesh", TEXTS[name]))
    assert_sound(prepare(file, panel_size=2.0), 640, 160)


@pytest.mark.parametrize("spelling", ["-2.5D0", "-2,5", "\u22122.5"])
def test_spellings_of_a_number(tmp_path, spelling):
    file = read_mesh(written(tmp_path, "a.gdf", f"\n1 9.81\n0 0\n1\n0 0 {spelling}\n1,0,-1\n1;1;-1\n0\t1\t-1\n"))
    assert file.panels[0].tolist() == [[0, 0, -2.5], [1, 0, -1], [1, 1, -1], [0, 1, -1]]


@pytest.mark.parametrize(
    ("count", "message"),
    [
        ("24 2", "line 4: this is a higher-order"),
        ("20", "line 85: more numbers"),
        ("9" * 11, "line 100: the file ends"),
    ],
)
def test_gdf_counts(tmp_path, count, message):
    with pytest.raises(InputError, match=message):
        read_mesh(written(tmp_path, "a.gdf", TEXTS["corners.gdf"].replace("\n24\n", f"\n{count}\n")))


@pytest.mark.parametrize("name", TEXTS)
def test_a_garbled_line_is_named(tmp_path, name):
    lines = TEXTS[name].split("\n")
    lines[10] = lines[10].replace(" ", " x", 1)
    with pytest.raises(InputError, match=f"{name}, line 11: "):
        read_mesh(written(tmp_path, name, "\n".join(lines)))


@pytest.mark.parametrize("name", TEXTS)
def test_fuzzed_text_is_read_or_refused_with_its_line(tmp_path, name):
    text, chance = TEXTS[name], random.Random(name)
    for trial in range(80):
        at = chance.randrange(1, len(text))
        junk = chance.choice(["", "\n", " ", "x", "-", ".", ",", "nan", "1e999", "9" * 11, "7", " 0 ", "\u00e9"])
        path = written(tmp_path, name, text[:at] + (junk + text[at + chance.randrange(9) :] if trial % 4 else ""))
        try:
            file = read_mesh(path)
        except InputError as error:
            assert re.match(rf"{re.escape(str(path))}(, line \d+: |: the file holds no panels)", str(error))
            continue
        with warnings.catch_warnings(action="ignore", category=HydroflexWarning):
            try:
                assert trial % 3 or prepare(file).volume > 0
            except InputError as error:
                assert str(error).startswith(str(path))


def test_binary_stl_whole_and_damaged(tmp_path):
    path, chance = tmp_path / "a.stl", random.Random(1)
    meshio.write_points_cells(path, SOLID, [("triangle", TRIANGLES)], binary=True)
    data = b"solid" + path.read_bytes()[5:]
    path.write_bytes(data)
    hull = mended(read_mesh(path), "too coarse")
    assert_sound(hull, 640, 160)
    assert 900 < len(hull.panels) < 1300
    assert hull.mirrors == (1, 0)
    assert areas(unfolded(hull.topsides, hull.mirrors)).sum() == pytest.approx(160 + 2 * 56)
    for _ in range(30):
        at = chance.randrange(len(data))
        for damaged in (data[:at], data[:96] + b"\xff" * 4 + data[100:at] + chance.randbytes(len(data) - max(at, 100))):
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=r"a\.stl"):
                read_mesh(path)


@pytest.mark.parametrize(
    ("name", "kind", "cells", "form"),
    [
        ("a.msh", "quad", SIDES, "gmsh22"),
        ("a", "hexahedron", [range(8)], "gmsh"),
        ("a.vtu", "triangle6", np.tile(TRIANGLES, 2), None),
        ("a.vtk", "wedge", [(0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7)], None),
        ("a.inp", "tetra", [(0, 1, 3, 4), (1, 2, 3, 6), (1, 4, 5, 6), (3, 4, 6, 7), (1, 3, 4, 6)], None),
        ("a.obj", "triangle", TRIANGLES, None),
        ("a.ply", "triangle", TRIANGLES, None),
        ("a.off", "triangle", TRIANGLES, None),
        ("a.nas", "quad", SIDES, None),
    ],
)
def test_formats_of_meshio_whole_and_cut_off(tmp_path, capsys, name, kind, cells, form):
    path = tmp_path / name
    meshio.write_points_cells(path, SOLID, [(kind, np.array(cells, dtype=np.int32))], file_format=form)
    capsys.readouterr()
    with warnings.catch_warnings(action="ignore", category=HydroflexWarning):
        assert_sound(prepare(read_mesh(path), panel_size=2.0), 640, 160)
    data = path.read_bytes()
    for length in (*range(0, 30, 4), *range(30, len(data), 37)):
        path.write_bytes(data[:length])
        try:
            read_mesh(path)
        except InputError as error:
            assert str(error).startswith(str(path))
    assert capsys.readouterr() == ("", "")


def test_missing_and_foreign_files(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_mesh(tmp_path / "a.msh")
    with pytest.raises(InputError, match="known format"):
        read_mesh(written(tmp_path, "a.txt", "Dear reader\n"))
    with pytest.raises(InputError, match="cannot be read as gmsh"):
        read_mesh(written(tmp_path, "a.msh", "(10 (1 1 8 1 3\n"))


def test_scale_and_offset_and_the_mirrors_that_survive():
    hull = prepare(BOX.sector * 1000 + [0, 0, 4000], (1, 0), scale=0.001, offset=(3, 0, -4))
    assert_sound(hull, 640, 160)
    assert hull.mirrors == (1,)
    assert hull.centre_of_buoyancy == pytest.approx([3, 0, -2])
    assert prepare(BOX.panels).mirrors == (1, 0)
    assert len(prepare(BOX.sector, (1, 0), symmetry=False).sector) == len(BOX.panels)


@pytest.mark.parametrize("share", [0.3, 1.0])
def test_normals_are_turned(share):
    wrong = np.random.default_rng(0).random(len(BOX.panels)) < share
    assert_sound(mended(flipped(BOX.panels, wrong), f"{wrong.sum()} of 384 panels faced"), 640, 160)


def test_t_junctions_are_no_holes_and_a_patch_between_them_is_turned():
    bottom = (BOX.panels[..., 2] == -4).all(axis=1)
    patch = subdivided(BOX.panels[bottom], 0.4)
    assert_sound(prepare(np.concatenate([BOX.panels[~bottom], patch])), 640, 160)
    assert_sound(mended(np.concatenate([BOX.panels[~bottom], patch[:, ::-1]]), "1,440 of"), 640, 160)


def test_needless_panels_are_dropped():
    extra = np.concatenate([BOX.panels, BOX.panels[:2, ::-1], BOX.panels[:1, [0, 0, 1, 1]]])
    assert_sound(mended(extra, "2 duplicate and 1 degenerate"), 640, 160)
    wall = np.array([[[0, 0, 0], [10, 0, 0], [10, 0, -4], [0, 0, -4]]])
    assert_sound(mended(np.concatenate([BOX.sector, wall]), "in the mirror plane y = 0", (1, 0)), 640, 160)
    inner_skin = BOX.panels[:, ::-1] * 0.9
    assert_sound(mended(np.concatenate([BOX.panels, inner_skin]), "384 panels inside"), 640, 160)


def test_round_off_is_welded_and_a_hair_is_snapped():
    noise = np.random.default_rng(0).uniform(-1e-6, 1e-6, BOX.panels.shape)
    hull = prepare(BOX.panels + noise)
    assert_sound(hull, 640, 160, tolerance=1e-5)
    assert hull.mirrors == (1, 0)
    assert_sound(mended(BOX.panels, "taken for the waterline", offset=(0, 0, -0.005)), 160 * 4.005, 160)


@pytest.mark.parametrize("panels", [BOX.sector, unfolded(BOX.sector, (0,)), unfolded(BOX.sector, (1,))])
def test_an_undeclared_half_is_mirrored(panels):
    assert_sound(mended(panels, "half model", offset=(1, 2, 0)), 640, 160)


def test_a_small_hole_is_named():
    mended(BOX.panels[1:], r"hole of about 1 m2 near \(0.5, 0.5, -4\)")


@pytest.mark.parametrize(
    ("panels", "options", "message"),
    [
        (BOX.panels[BOX.centres[:, 0] < 9.9], {}, r"hole of about 32 m2 near \(10, 0, -2\)"),
        (BOX.panels[abs(BOX.centres[:, 0]) < 9.9], {}, "hole of about 32 m2"),
        (BOX.panels, {"offset": (0, 0, -1)}, "hole.*hull.offset"),
        (BOX.panels, {"offset": (0, 0, 4)}, "keel at z = 0.*hull.offset"),
        (BOX.panels, {"offset": (0, 0, 9)}, "above the water.*hull.offset"),
        (BOX.panels, {"mirrors": (1,)}, "both sides"),
        (BOX.panels, {"panel_size": 1e-9}, "hull.panel_size"),
        (np.tile(BOX.sector, (300, 1, 1)), {"mirrors": (1, 0)}, "115,200 wetted panels"),
        (np.concatenate([BOX.panels, BOX.panels[BOX.centres[:, 0] > 9.9] - [5, 0, 0]]), {}, "bulkheads"),
    ],
)
def test_refusals(panels, options, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(InputError, match=f"hull.gdf: .*{message}"):
        prepare(panels, **options)


def test_millimetres_are_suspected():
    mended(BOX.panels * 1000, "hull.scale = 0.001")


def test_a_submerged_body_has_no_lid():
    hull = prepare(SOLID[SIDES], offset=(0, 0, -5), panel_size=2.0)
    assert (hull.volume, len(hull.lid), len(hull.topsides)) == (pytest.approx(960), 0, 0)


def test_the_lid_in_the_file_is_kept_if_it_fits():
    assert len(prepare(np.concatenate([BOX.sector, BOX.lid[:, ::-1]]), (1, 0)).lid) == len(BOX.lid)
    assert not len(prepare(np.concatenate([BOX.sector, BOX.lid]), (1, 0), lid=False).lid)
    assert_sound(mended(np.concatenate([BOX.sector, BOX.lid[:9]]), "A new lid", (1, 0)), 640, 160)


@pytest.mark.parametrize("symmetry", [True, False])
@pytest.mark.parametrize("sides", [4, 7, 24])
def test_a_moonpool_stays_open(sides, symmetry):
    angle = 2 * np.pi * np.arange(sides + 1)[:, None] / sides
    radius, z = np.array([4, 4, 10, 10]), np.array([1, -3, -3, 1])
    grid = np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), z), axis=2)
    ring = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)
    hull = prepare(ring, panel_size=1.0, symmetry=symmetry)
    waterplane = sides / 2 * np.sin(2 * np.pi / sides) * (10**2 - 4**2)
    assert_sound(hull, 3 * waterplane, waterplane)
    assert side_lengths(hull.sector).max() < 1.001


@pytest.mark.parametrize("seed", range(4))
def test_a_tilted_solid_is_clipped_and_covered(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    corners = (CUBE - 0.5) * [20, 8, 6] @ (turn * np.linalg.det(turn))
    assert_sound(prepare(corners[TRIANGLES[:, [0, 1, 2, 2]]], panel_size=1.5), 480)
