import math
import random
import shutil
import time
from contextlib import suppress
from dataclasses import fields, replace

import netCDF4
import numpy as np
import pytest

from calculix import girder_frd, girder_model, need_ccx  # noqa: F401
from conftest import ROOT
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.fe import read_modes, read_static, write_modes

TABLE = """\
mode,frequency,node,x,uz,ry,mass
1,0.5,7,-1,1,0.1,10
1,0.5,3,1,2,0.2,30
2,1.5,3,1,4,0.4,30
2,1.5,7,-1,3,0.3,10
"""
BULK = """\
SOL 103
INCLUDE 'absent.alter'
CEND
BEGIN BULK
GRID           1       1      2.     90.   3.0+0       1
GRID*                  2                             1.5           -25-1*A
*A                 .3D+1               2
grid,3,3,2.,90.,90.,3 $ on the y axis
CORD2C         1              0.      0.      0.      0.      0.      1.+B
+B            1.      0.      0.
CORD2R,2,1,1.,90.,0.,1.,90.,1.
,2.,90.,0.
CORD2S\t3\t\t0.\t0.\t0.\t0.\t0.\t1.
\t1.
ENDDATA
GRID,1,,9.,9.,9.
"""


def punch(nodes=(1, 2, 3), modes=2):
    lines = []
    for mode in range(1, modes + 1):
        lines += ["$TITLE   =", "$EIGENVECTOR", "$REAL OUTPUT", f"$EIGENVALUE = {mode**2:14.7E}  MODE = {mode:5}"]
        for node in nodes:
            lines.append(f"{node:10}       G" + "".join(f"{mode * value:18.6E}" for value in (1, 2, 3)))
            lines.append("-CONT-" + " " * 12 + "".join(f"{(node == 1) * value:18.6E}" for value in (4, 5, 6)))
        lines += [f"{999999:10}       S" + f"{1:18.6E}" * 3, "-CONT-" + " " * 12 + f"{0:18.6E}" * 3]
    return "".join(f"{line:72}{number:8}\n" for number, line in enumerate(lines, 1))


def listing():
    def page(title, rows):
        return f"1  PAGE\n0\n  EIGENVALUE =  4.000000E+00\n  {title}\n \n  POINT ID.  TYPE  T1  T2  T3\n{rows}"

    title = "CYCLES =  3.183099E-01   R E A L   E I G E N V E C T O R   N O .   1"
    rows = [f"   {node}   G   1.0E+00  2.0E+00  3.0E+00  0.0  0.0  0.0\n" for node in (1, 2, 3)]
    return (
        page(title, rows[0] + "   50   S   1.0E+00  2.0E+00\n")
        + page(title, rows[1] + rows[2])
        + page("F O R C E S   O F   S I N G L E - P O I N T   C O N S T R A I N T", rows[0])
        + "1   * * * END OF JOB * * *\n"
    )


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


# CalculiX's order of corners and midside nodes, and the volume of the unit element.
SOLIDS = {
    "C3D8": ("000 100 110 010 001 101 111 011", "", 1),
    "C3D20": ("000 100 110 010 001 101 111 011", "01 12 23 30 45 56 67 74 04 15 26 37", 1),
    "C3D6": ("000 100 010 001 101 011", "", 1 / 2),
    "C3D15": ("000 100 010 001 101 011", "01 12 20 34 45 53 03 14 25", 1 / 2),
    "C3D4": ("000 100 010 001", "", 1 / 6),
    "C3D10": ("000 100 010 001", "01 12 20 03 13 23", 1 / 6),
}
SKEW = np.array([[2, 0.5, 0], [0, 3, 0.25], [0.5, 0, 1]])


def solve_one_element(folder, kind, output="*NODE FILE", frequency_steps=1):
    need_ccx()
    corners, edges, _ = SOLIDS[kind]
    points = [np.array(list(corner), float) for corner in corners.split()]
    points += [(points[int(a)] + points[int(b)]) / 2 for a, b in edges.split()]
    numbers = [str(number) for number in range(1, len(points) + 1)]
    cards = [
        "*NODE",
        *(f"{number}, {x}, {y}, {z}" for number, (x, y, z) in zip(numbers, points @ SKEW, strict=True)),
        f"*ELEMENT, TYPE={kind}, ELSET=E",
        ",\n".join(filter(None, [",".join(["1", *numbers[:15]]), ",".join(numbers[15:])])),
        "*MATERIAL, NAME=M\n*ELASTIC\n1000., 0.3\n*DENSITY\n1.\n*SOLID SECTION, ELSET=E, MATERIAL=M",
        "*BOUNDARY\n1, 1, 3\n2, 2, 3\n3, 3, 3",
        f"*STEP\n*STATIC\n*BOUNDARY\n4, 1, 1, 0.25\n{output}\nU\n*END STEP",
        *[f"*STEP\n*FREQUENCY\n2\n*BOUNDARY, OP=NEW\n1, 1, 1\n{output}\nU, RF\n*END STEP"] * frequency_steps,
    ]
    return girder_model.run(saved(folder, "one.inp", "\n".join(cards) + "\n"))


@pytest.mark.parametrize("kind", SOLIDS)
def test_calculix_solids_share_their_volume(tmp_path, kind):
    path = solve_one_element(tmp_path, kind)
    modes = read_modes(path)
    assert len(modes.displacements) == 2
    assert modes.volumes.min() > 0
    assert modes.volumes.sum() == pytest.approx(SOLIDS[kind][2] * np.linalg.det(SKEW))
    nodes, _, displacements = read_static(path)
    assert displacements[nodes == 4, 0] == 0.25


@pytest.mark.parametrize("kind", SOLIDS)
def test_a_binary_frd_gives_what_calculix_prints_as_text(tmp_path, kind):
    path = solve_one_element(tmp_path, kind)
    text, static = read_modes(path), read_static(path)
    assert b"\0" in solve_one_element(tmp_path, kind, "*ELEMENT OUTPUT\nS\n*NODE OUTPUT").read_bytes()
    binary = read_modes(path)
    for name in ("nodes", "positions", "displacements", "frequencies", "volumes"):
        assert getattr(binary, name) == pytest.approx(getattr(text, name), rel=1e-5)
    assert read_static(path)[2] == pytest.approx(static[2], rel=1e-5)


def test_the_last_frequency_step_is_read(tmp_path):
    with pytest.warns(HydroflexWarning, match="step 3"):
        assert len(read_modes(solve_one_element(tmp_path, "C3D8", frequency_steps=2)).frequencies) == 2


def test_a_cut_frd_names_its_last_line(tmp_path):
    text = solve_one_element(tmp_path, "C3D4").read_text()
    for stop in range(100, len(text) - 3, 53):
        line = len(text[:stop].splitlines())
        with pytest.raises(InputError, match=f"line {line}: "):
            read_modes(saved(tmp_path, "cut.frd", text[:stop]))


def test_girder_modes_have_unit_mass_and_match_the_example(girder_frd):  # noqa: F811
    modes, example = read_modes(girder_frd), read_modes(ROOT / "examples" / "girder/girder.nc")
    masses, beam = modes.volumes * girder_model.DENSITY, girder_model.equivalent_beam()
    assert masses.sum() == pytest.approx(4.0e6)
    assert masses @ modes.positions / 4.0e6 == pytest.approx([0, 0, beam["centre_of_gravity"]], abs=1e-4)
    assert (modes.displacements[6:] ** 2).sum(axis=2) @ masses == pytest.approx(1, rel=0.06)
    assert modes.frequencies[:6].max() < 1e-3
    assert example.frequencies == pytest.approx(modes.frequencies[6:], rel=1e-3)
    assert example.masses == pytest.approx(masses, rel=1e-5)


def test_girder_floats_without_its_supports(tmp_path):
    need_ccx()
    path = girder_model.run(girder_model.write_static_deck(tmp_path, girder_model.still_water_loads()))
    assert np.abs(np.loadtxt(path.with_suffix(".dat"), skiprows=3)[:, 1:]).max() < 1
    assert np.array_equal(read_static(path)[0], read_modes(ROOT / "examples" / "girder/girder.nc").nodes)


def test_nastran_beam_listing(shared):
    modes = read_modes(shared / "data/nastran/beam_modes/beam_modes.f06")
    assert modes.displacements.shape == (10, 12, 3)
    assert modes.frequencies[[0, -1]] / (2 * math.pi) == pytest.approx([456.6603, 11111.59])
    assert modes.positions[10] == pytest.approx([10, 0, 0])
    assert modes.displacements[0, 10] == pytest.approx([0, -0.1784742, 1])


def test_nastran_solids_have_no_rotations(shared):
    modes = read_modes(shared / "data/nastran/solid_shell_bar/mode_solid_shell_bar.f06")
    assert modes.displacements.shape == (3, 25, 3)
    assert modes.positions[12] == pytest.approx([0.5, 0.5, 3])
    assert np.isnan(modes.rotations[:, 4:13]).all() and np.isfinite(modes.rotations[:, :4]).all()


def test_nastran_punch_needs_its_grids(shared, tmp_path):
    path = shared / "data/nastran/tiny/modal.pch"
    with pytest.raises(InputError, match=r"structure\.grids"):
        read_modes(path)
    modes = read_modes(path, saved(tmp_path, "grids.bdf", "GRID,1,,1.,2.,3."))
    assert np.r_[modes.displacements[0, 0], modes.rotations[0, 0]].tolist() == [1, 2, 3, -4, 5, 6]


@pytest.mark.parametrize(("name", "text"), [("a.pch", punch()), ("a.f06", listing()), ("a.out", listing())], ids="pfo")
def test_nastran_fields_and_coordinate_systems(tmp_path, name, text):
    saved(tmp_path, "a.bdf", BULK)
    modes = read_modes(saved(tmp_path, name, text))
    assert modes.nodes.tolist() == [1, 2, 3]
    assert modes.positions == pytest.approx(np.array([[0, 2, 3], [1.5, -2.5, 3], [0, 2, 0]]))
    assert modes.displacements[0] == pytest.approx(np.array([[-2, 1, 3], [-2, 1, 3], [-3, 1, -2]]))
    assert modes.frequencies[-1] == 2


@pytest.mark.parametrize(
    ("bulk", "message"),
    [
        ("GRID,1\nINCLUDE 'a.bdf'", "line 2: 'a.bdf' includes itself"),
        ("INCLUDE 'other\n.bdf'", "line 1: the included file 'other.bdf' does not exist"),
        ("GRID,1,5\nCORD1R,4,1,2,3,5,1,2,3", "line 2: system 5 is a CORD1R"),
        ("GRDSET,,5\nGRID,1", "line 2: coordinate system 5 is not defined"),
        ("GRID,1,5\nCORD2R,5,5", "line 2: coordinate system 5 is defined through itself"),
        ("GRID,1,5\nCORD2R,5,,0.,0.,0.,0.,0.,1.\n,0.,0.,2.", "line 2: .* lie on one line"),
        ("GRID,1,,1.x", "line 1: '1.X' in this GRID card is not a number"),
        ("GRID,1,,1.\nGRID,1,,2.", "line 2: GRID 1 differs"),
        ("GRID,1\n=,*1", "line 2: replication"),
        ("GRID,2", "a.pch, line 5: point 1 has no GRID card"),
    ],
)
def test_bulk_data_faults(tmp_path, bulk, message):
    saved(tmp_path, "a.bdf", bulk)
    with pytest.raises(InputError, match=message):
        read_modes(saved(tmp_path, "a.pch", punch([1])))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.pch", punch()[: 81 * 19], "line 19: the file is cut off"),
        ("a.pch", punch()[: 81 * 19 + 66], "line 20: .* cut off"),
        ("a.pch", punch()[: 81 * 20], "line 19: .* lacks node 3"),
        ("a.pch", punch() + punch(), "line 29: node 1 comes a second time.* one subcase"),
        ("a.f06", listing()[:180], "line 7: .* cut off"),
        ("a.f06", listing().replace("3.0E+00", "NaN", 1), "line 7: a value is not finite"),
        ("a.f06", "nothing\n", r"DISPLACEMENT\(PRINT\)"),
        ("a.op2", "", "not a binary .op2 file"),
        ("a.xdb", "", "give the .op2 file"),
        ("a.nc", "text", "cannot be read as NetCDF"),
        ("a.csv", TABLE[:-21], "line 4: mode 2 has 1 rows"),
        ("a.csv", TABLE.replace("2,1.5,7", "2,1.6,7"), "'frequency' is 1.5, but 1.6 in line 5"),
        ("a.csv", TABLE.replace("2,1.5,7,-1", "2,1.5,7,-2"), "line 5: 'x' is -2, but -1 in line 2"),
        ("a.csv", TABLE.replace(",7,", ",3,"), "line 3: node 3 comes twice"),
        ("a.csv", TABLE.replace(",30", ",-30"), "line 3: 'mass' is -30"),
        ("a.csv", "mode,x\n1,0\n", "no displacement"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_name_their_place(tmp_path, name, text, message):
    saved(tmp_path, "a.bdf", BULK)
    with pytest.raises(InputError, match=message):
        read_modes(saved(tmp_path, name, text))


def test_table_rows_come_in_any_order(tmp_path):
    modes = read_modes(saved(tmp_path, "a.csv", TABLE))
    assert modes.nodes.tolist() == [7, 3] and modes.masses.tolist() == [10, 30]
    assert modes.displacements[..., 2].tolist() == [[1, 2], [3, 4]]
    assert modes.rotations[1, 0].tolist() == [0, 0.3, 0]
    assert modes.frequencies == pytest.approx([math.pi, 3 * math.pi])


def test_three_columns_describe_a_beam(tmp_path):
    modes = read_modes(saved(tmp_path, "a.txt", "mode x uz\n1 5 1\n2 -5 4\n1 -5 2\n2 5 3\n"))
    assert modes.positions.tolist() == [[5, 0, 0], [-5, 0, 0]]
    assert modes.displacements[..., 2].tolist() == [[1, 2], [3, 4]]
    assert modes.frequencies is modes.rotations is modes.masses is None


def test_netcdf_keeps_everything(tmp_path):
    modes = replace(read_modes(saved(tmp_path, "a.csv", TABLE)), volumes=np.ones(2))
    modes.rotations[:, 0] = np.nan
    write_modes(tmp_path / "modes", modes)
    again = read_modes(tmp_path / "modes")
    for field in fields(modes)[1:]:
        np.testing.assert_array_equal(getattr(again, field.name), getattr(modes, field.name))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.delncattr("format"), "attribute 'format'"),
        (lambda file: file.renameVariable("position", "place"), "'position': it is missing"),
        (lambda file: file.renameDimension("axis", "xyz"), "its dimensions are"),
        (lambda file: file["mass"].__setitem__(1, -1), "'mass': the value at node 1"),
        (lambda file: file["node"].__setitem__(1, 7), "distinct"),
    ],
)
def test_netcdf_faults(tmp_path, change, message):
    write_modes(tmp_path / "a.nc", read_modes(saved(tmp_path, "a.csv", TABLE)))
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as file:
        change(file)
    with pytest.raises(InputError, match=message):
        read_modes(tmp_path / "a.nc")


def test_a_cut_netcdf_file_is_refused(tmp_path):
    data = shutil.copy(ROOT / "examples" / "girder/girder.nc", tmp_path / "a.nc").read_bytes()
    for stop in (0, 100, 5000, len(data) - 100):
        (tmp_path / "a.nc").write_bytes(data[:stop])
        with pytest.raises(InputError, match="NetCDF"):
            read_modes(tmp_path / "a.nc")


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        piece = chance.choice([*"\n\t ,*$-+.019EG'é", "", "nan", "1E+999", "9" * 25, text[start // 2 :][:90]])
        text = text[:start] + piece + text[start + chance.choice([0, len(piece), len(piece), 80, 10**6]) :]
    return text


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
@pytest.mark.parametrize("name", ["one.frd", "a.f06", "a.pch", "a.bdf", "a.csv"])
def test_fuzzed_files_end_in_modes_or_an_input_error(tmp_path, name, rounds=300):
    for each, text in {"a.f06": listing(), "a.pch": punch(), "a.bdf": BULK, "a.csv": TABLE}.items():
        saved(tmp_path, each, text)
    if name == "one.frd":
        solve_one_element(tmp_path, "C3D4")
    text, chance = (tmp_path / name).read_text(), random.Random(4)
    for _ in range(rounds):
        saved(tmp_path, name, mutated(text, chance))
        start = time.process_time()
        with suppress(InputError):
            modes = read_modes(tmp_path / name.replace("bdf", "pch"))
            assert np.isfinite(modes.displacements).all() and np.isfinite(modes.positions).all()
        assert time.process_time() - start < 2
