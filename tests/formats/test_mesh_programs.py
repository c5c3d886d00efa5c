"""Meshes of AQWA, HydroStar, VTK, Salome and Nastran, spline patches, CAD surfaces, and files that are no mesh."""

import base64
import os
import random
import re
import subprocess
import sys
import time
import tracemalloc
import warnings
import zipfile
import zlib
from importlib.util import find_spec

import meshio
import numpy as np
import pytest

from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.kinds import described
from hydroflex.formats.meshes import cad, med, read_mesh
from hydroflex.formats.meshes.separate import read_separately
from hydroflex.hull.mesh import areas, vector_areas
from hydroflex.hull.topology import welded

pytestmark = pytest.mark.filterwarnings("error::hydroflex.errors.HydroflexWarning")

CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], dtype=float)
SIDES = np.array([(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)])
POINTS = CUBE * [20, 8, 6] - [10, 4, 4]
BOX = POINTS[SIDES]


def volume(file):
    """By the divergence theorem, of a surface that is closed but for its waterplane and mirror planes."""
    halves = np.concatenate([file.panels[:, :3], file.panels[:, [0, 2, 3]]])
    return np.linalg.det(halves).sum() / 6 * 2 ** len(file.mirrors)


def written(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def need(package):
    if not find_spec(package):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{package} is not installed")


def rows(table, prefix=""):
    return "".join(prefix + " ".join(f"{value:g}" for value in row) + "\n" for row in table)


def aqwa(cards="", unit=1.0, points=POINTS):
    """In the columns of the Aqwa Reference Manual, sections 5.3 and 6.3."""
    nodes = "".join(f"{n:10}{'':10}{x:10.4f}{y:10.4f}{z:10.4f}\n" for n, (x, y, z) in enumerate(points / unit, 1))
    panels = "".join(f"      QPPL DIFF    1(1)({a})({b})({c})({d})\n" for a, b, c, d in SIDES + 1)
    return (
        f"JOB BOX1  LINE\n          COOR\n{nodes} END\n          ELM1\n{cards}{panels} END\n          FINI\n"
        f"          GLOB\n END  ACCG{9.81 / unit:10.3f}\n"
    )


def hydrostar(head="NUMPANEL 1 1 6\n", labels=1):
    nodes = rows(np.column_stack([np.arange(8), POINTS]))
    panels = rows(np.column_stack([np.arange(6) + 1, SIDES])[:, 1 - labels :])
    return f"PROJECT box\n{head}COORDINATES\n{nodes}ENDCOORDINATES\nPANEL TYPE {labels}\n{panels}ENDPANEL\nENDFILE\n"


def vtp(form="ascii", packed=False, points=POINTS, cells=SIDES, kind="Polys"):
    """By 'VTK File Formats'. VTK encodes the header of compressed data by itself."""
    appended = b""

    def array(name, values, type_name):
        nonlocal appended
        data = np.asarray(values, dtype=type_name.lower()).tobytes()
        parts = [np.uint32(len(data)).tobytes() + data]
        if packed:
            parts = [np.uint32([1, len(data), len(data), len(zlib.compress(data))]).tobytes(), zlib.compress(data)]
        stored = b"".join(parts if form == "raw" else map(base64.b64encode, parts))
        start = f'<DataArray type="{type_name}" Name="{name}" format='
        if form in ("ascii", "binary"):
            return f'{start}"{form}">\n{rows([np.ravel(values)]) if form == "ascii" else stored.decode()}</DataArray>'
        appended += stored
        return f'{start}"appended" offset="{len(appended) - len(stored)}"/>'

    text = (
        '<VTKFile type="PolyData" byte_order="LittleEndian"' + ' compressor="vtkZLibDataCompressor"' * packed + ">\n"
        f'<PolyData><Piece NumberOfPoints="{len(points)}" NumberOf{kind}="{len(cells)}">\n'
        f"<Points>{array('Points', points, 'Float32')}</Points>\n"
        f"<{kind}>{array('connectivity', np.concatenate(cells), 'Int64')}\n"
        f"{array('offsets', np.cumsum([len(cell) for cell in cells]), 'Int64')}</{kind}>\n</Piece></PolyData>\n"
    )
    tail = f'<AppendedData encoding="{form}">\n _'.encode() + appended + b"\n</AppendedData>\n" if appended else b""
    return text.encode() + tail + b"</VTKFile>\n"


def nastran():
    """The points are given in axes that lie 100 m forward."""
    nodes = "".join(f"GRID,{n},1,{x - 100},{y},{z}\n" for n, (x, y, z) in enumerate(POINTS, 1))
    panels = "".join(f"CQUAD4,{n},1,{a},{b},{c},{d}\n" for n, (a, b, c, d) in enumerate(SIDES + 1, 1))
    return f"BEGIN BULK\nCORD2R,1,0,100.,0.,0.,100.,0.,1.\n,101.,0.,0.\n{panels}{nodes}ENDDATA\n"


# In WAMIT's patches, u x v points into the body.
SPLINES = "box\n1 9.81\n0 0\n6 1\n" + "".join(f"1 1\n2 2\n0 0 1 1\n0 0 1 1\n{rows(p[[0, 3, 1, 2]])}" for p in BOX)
TEXTS = {
    "aqwa.dat": aqwa(),
    "box.hst": hydrostar(),
    "plain.hst": hydrostar(labels=0),
    "splines.gdf": SPLINES,
    "nastran.dat": nastran(),
    "ascii.vtp": vtp().decode(),
}
FILES = {name: text.encode() for name, text in TEXTS.items()} | {
    f"{form}{packed}.vtp": vtp(form, packed) for form in ("binary", "base64", "raw") for packed in (False, True)
}


@pytest.mark.parametrize("name", FILES)
def test_a_box_in_each_format_with_or_without_its_ending(tmp_path, name):
    for path in (written(tmp_path, name, FILES[name]), written(tmp_path, "mesh", FILES[name])):
        file = read_mesh(path)
        assert volume(file) == pytest.approx(20 * 8 * 6)
        assert file.panels.min(axis=(0, 1)) == pytest.approx([-10, -4, -4])
        assert file.surface_only == (name == "splines.gdf")
        assert described(path) is None


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_line_ends_and_letter_case(tmp_path, name, encoding):
    text = TEXTS[name] if name.endswith("vtp") else TEXTS[name].swapcase()
    file = read_mesh(written(tmp_path, name.upper(), text.replace("\n", "\r\n").encode(encoding)))
    assert volume(file) == pytest.approx(960)


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_off_is_refused_or_whole(tmp_path, name):
    for length in random.Random(name).sample(range(len(FILES[name])), 100):
        path = written(tmp_path, name, FILES[name][:length])
        try:
            file = read_mesh(path)
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert volume(file) == pytest.approx(960), length


@pytest.mark.parametrize("name", FILES)
def test_a_garbled_file_gives_one_error_in_little_time_and_memory(tmp_path, name):
    data, chance = FILES[name], random.Random(name)
    read_mesh(written(tmp_path, name, data))
    start = time.process_time()
    tracemalloc.start()
    try:
        for _ in range(80):
            at = chance.randrange(len(data))
            junk = chance.choice([b"", b"\n", b" ", b"x", b"-", b"nan", b"1e999", b"9" * 9, b"\xff" * 4, b"\0"])
            path = written(tmp_path, name, data[:at] + junk + data[at + chance.choice([0, len(junk), 7]) :])
            try:
                with warnings.catch_warnings(action="ignore", category=HydroflexWarning):
                    assert np.isfinite(read_mesh(path).panels).all()
            except InputError as error:
                assert str(error).startswith(str(path)) and "\n" not in str(error)
        # Text is read into a buffer of the size limit, 200 MB, of which only the used part is ever touched.
        assert tracemalloc.get_traced_memory()[1] < 250e6
    finally:
        tracemalloc.stop()
    assert time.process_time() - start < 10


@pytest.mark.parametrize("name", [name for name in TEXTS if "vtp" not in name])
def test_a_letter_in_a_coordinate_is_named_by_its_line(tmp_path, name):
    for found in re.finditer(r"-4\b", TEXTS[name]):
        before, after = TEXTS[name][: found.start()], TEXTS[name][found.end() :]
        with pytest.raises(InputError, match=rf", line {before.count(chr(10)) + 1}: "):
            read_mesh(written(tmp_path, name, f"{before}-x{after}"))


def test_the_cylinder_of_aqwa(shared):
    file = read_mesh(shared / "data/aqwa-cylinder/cylinder.dat")
    assert volume(file) == pytest.approx(0.241731, rel=1e-5)  # MESH BASED DISPLACEMENT in cylinder.LIS
    assert len(file.panels) == 1117


@pytest.mark.parametrize("unit", [1, 0.3048, 0.01])
def test_the_units_and_water_level_of_aqwa(tmp_path, unit):
    text = aqwa(f"      ZLWL          ({4 / unit:10.4f})\n", unit, np.add(POINTS, [0, 0, 4]))
    assert read_mesh(written(tmp_path, "a.dat", text)).panels == pytest.approx(BOX, abs=1e-4)


def test_aqwa_generates_nodes_and_panels(tmp_path):
    nodes = "".join(f"{n:10}{4:5}{1:5}{0:10}{0:10}{z:10}{2.5:10}\n" for n, z in ((1, -1), (11, 0)))
    text = (
        f"          COOR\n{nodes} END\n          ELM1\n END  QPPL DIFF     (3)(1,1)(2,1)(12,1)(11,1)\n          FINI\n"
    )
    panels = read_mesh(written(tmp_path, "a.dat", text)).panels
    assert panels.mean(axis=1).tolist() == [[x, 0, -0.5] for x in (1.25, 3.75, 6.25)]


@pytest.mark.parametrize(
    ("text", "mirrors"),
    [
        (aqwa("      SYMX\n"), (1,)),
        (aqwa("      SYMY\n"), (0,)),
        (hydrostar("SYMMETRY 1\n"), (1,)),
        (hydrostar("SYMMETRY 1 0\n"), ()),
        (hydrostar("SYMMETRY_BODY 1 2\n"), (1, 0)),
    ],
)
def test_symmetry(tmp_path, text, mirrors):
    assert read_mesh(written(tmp_path, "mesh", text)).mirrors == mirrors


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (aqwa().replace("DIFF", "    "), "1 panels under water are not marked DIFF"),
        (aqwa("      TUBE          (1)(1)(2)(1)(1)\n"), "tubes"),
        (aqwa() + "      ZCGE      -2.0\n", "ZCGE"),
    ],
)
def test_what_aqwa_does_otherwise_is_told(tmp_path, text, message):
    with pytest.warns(HydroflexWarning, match=message):
        assert volume(read_mesh(written(tmp_path, "a.dat", text))) == pytest.approx(960)


def test_panels_that_are_not_of_the_hull_are_left_out(tmp_path):
    text = aqwa("      VLID    7     (DAMP=0.02,GAP=3)\n      QPPL DIFF    7(1)(5)(6)(7)(8)\n")
    assert read_mesh(written(tmp_path, "a.dat", text)).panels.tolist() == BOX.tolist()
    text = hydrostar("NUMPANEL 1 1 3\nNUMFPONT 1 4 4\nNUMFTANK 1 5 6\nZFSURFACE 1.5\n")
    assert read_mesh(written(tmp_path, "a.hst", text)).panels.tolist() == (BOX[:4] - [0, 0, 1.5]).tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (aqwa().replace("FINI", "ELM2"), "line 20: a second structure"),
        (aqwa("      MSTR\n"), "line 13: MSTR moves"),
        (aqwa().replace("(1)(1)", "(999999999)(1)"), "line 13: .*500,000"),
        (aqwa().replace("9.810", "1.620"), "line 22: expected the earth's gravity"),
        (hydrostar("NBBODY 2\n"), "line 2: .*one body"),
        (hydrostar("NUMPANEL 1 1 7\n"), "line 2: the file has 6 panels"),
        (SPLINES.replace("6 1\n", "6 -4\n", 1), "line 4: .*ILOWGDF=1"),
        (SPLINES.replace("0 0 1 1", "0 1 0 1", 1), "line 7: expected rising knots"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]>' + vtp(), "DOCTYPE"),
        (vtp().replace(b'Points="8"', b'Points="8000000000"'), "more than 5,000,000"),
        (vtp("raw", True, np.zeros((10**6, 3))).replace(b'"1000000"', b'"8"'), "wrong length"),
        (vtp("raw", True).replace(b"ZLib", b"LZ4"), "LZ4.*with ZLib"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_mesh(written(tmp_path, "mesh", content))


def test_the_spline_patches_of_volturnus(shared):
    file = read_mesh(next((shared / "data/iea-15").glob("*/HydroData/wamit_inputs_2ndOrder/*.gdf")))
    assert (file.mirrors, file.surface_only) == ((1,), True)
    assert volume(file) == pytest.approx(20206.5, rel=2e-4)  # VOLY in the run's .out


def test_strips_and_concave_polygons(tmp_path):
    strips = vtp(cells=[[4, 0, 5, 1, 6, 2, 7, 3, 4, 0], [0, 3, 1, 2], [4, 5, 7, 6]], kind="Strips")
    assert volume(read_mesh(written(tmp_path, "a.vtp", strips))) == pytest.approx(960)
    letter_u = np.array([[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]]) @ np.eye(2, 3)
    for first in range(8):
        panels = read_mesh(written(tmp_path, "a.vtp", vtp(points=letter_u, cells=[np.roll(range(8), first)]))).panels
        assert areas(panels).sum() == vector_areas(panels)[:, 2].sum() == 7


def test_a_large_text_stl_is_read_quickly(tmp_path):
    facet = f"facet normal 0 0 1\n outer loop\n{rows(np.eye(3) * 1.234567, '  vertex ')} endloop\nendfacet\n"
    path, start = written(tmp_path, "a.stl", f"solid a\n{facet * 200_000}endsolid a\n"), time.process_time()
    assert read_mesh(path).panels.shape == (200_000, 4, 3)
    assert time.process_time() - start < 5


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """Files that gmsh writes, in millimetres: a box, and a column with a brace pushed into it."""
    need("gmsh")
    folder = tmp_path_factory.mktemp("cad")
    script = """
import gmsh
gmsh.initialize(); shapes = gmsh.model.occ
shapes.addBox(-1e4, -4e3, -4e3, 2e4, 8e3, 6e3); shapes.synchronize()
gmsh.model.mesh.generate(3); gmsh.write("box.med"); gmsh.write("box.step"); gmsh.clear()
shapes.addCylinder(0, 0, -1e4, 0, 0, 12e3, 3e3); shapes.synchronize(); gmsh.write("column.iges")
shapes.addCylinder(0, 0, 0, 0, 0, 3e4, 400); shapes.synchronize(); gmsh.write("two.step")
"""
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize(
    ("name", "old", "new", "exact"),
    [
        ("box.step", ".MILLI.", "$", 960e9),
        ("two.step", "", "", np.pi * (3**2 * 12 + 0.4**2 * 28)),
        ("column.iges", "", "", np.pi * 3**2 * 12),
        ("column.iges", ",2,2HMM,", ",4,2HFT,", np.pi * 3**2 * 12 * 304.8**3),
    ],
)
def test_cad_surfaces_are_closed_and_in_metres(drawn, tmp_path, capfd, name, old, new, exact):
    text = (drawn / name).read_text().replace(old, new).replace("\n", "\r\n")
    file = read_mesh(written(tmp_path, "hull", text.encode("utf-16")))
    assert file.surface_only
    assert volume(file) == pytest.approx(exact, rel=1e-3)
    corners = welded(file.panels, 1e-6 * exact ** (1 / 3))[1][:, :3]
    edges = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 2)
    assert set(map(tuple, edges)) == set(map(tuple, edges[:, ::-1]))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["box.step", "column.iges", "box.med"])
def test_damaged_cad_and_med_files(drawn, tmp_path, capfd, name):
    need("h5py")
    data, chance = (drawn / name).read_bytes(), random.Random(name)
    for trial in range(4):
        at = chance.randrange(len(data) // 10, len(data) - 400)
        with pytest.raises(InputError, match=name):
            read_mesh(written(tmp_path, name, data[:at] + (data[at + 300 :] if trial % 2 else b"")))
    assert capfd.readouterr() == ("", "")


def test_med_of_gmsh_and_of_meshio(drawn, tmp_path):
    need("h5py")
    assert volume(read_mesh(drawn / "box.med")) == pytest.approx(960e9)
    meshio.write_points_cells(tmp_path / "a.med", POINTS, [("quad", SIDES)])
    assert read_mesh(tmp_path / "a.med").panels.tolist() == BOX.tolist()


def test_what_must_be_installed_is_named(drawn, tmp_path, monkeypatch):
    written(tmp_path, "gmsh.py", "raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"libGLU.*apt install libglu1-mesa"):
        read_mesh(drawn / "box.step")
    for module, name, extra in ((cad, "box.step", "cad"), (med, "box.med", "med")):
        monkeypatch.setattr(module, "find_spec", lambda _: None)
        with pytest.raises(InputError, match=rf"hydroflex\[{extra}\]"):
            read_mesh(drawn / name)


def test_a_reader_that_hangs_or_crashes_is_one_error(tmp_path, monkeypatch):
    written(tmp_path, "faulty.py", "import os, time\ndef hang(*_): time.sleep(99)\ndef crash(*_): os.abort()\n")
    monkeypatch.syspath_prepend(tmp_path)
    faulty = __import__("faulty")
    with pytest.raises(InputError, match="not read within 1 s"):
        read_separately(faulty.hang, tmp_path, seconds=1)
    with pytest.raises(InputError, match="damaged"):
        read_separately(faulty.crash, tmp_path, seconds=60)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("tanker/tanker.hst", "WAMIT's hydrostatic stiffness"),
        ("elastic-barge/barge.hst", "WAMIT's hydrostatic stiffness"),
        ("tanker/tanker.out", "WAMIT's printed output"),
        ("aqwa-cylinder/cylinder.AH1", "AQWA's database"),
        ("aqwa-cylinder/cylinder.LIS", "AQWA's listing"),
        ("oc3-spar/NRELOffshrBsline5MW_OC3Hywind_MoorDyn.dat", "a MoorDyn input file"),
        ("rm3/capytaine/rm3_hydrodynamics.nc", "an HDF5 or NetCDF file"),
        ("nastran/tiny/modal.pch", "a file of Nastran's results"),
    ],
)
def test_public_files_that_are_no_mesh_are_named_by_their_content(shared, tmp_path, name, kind):
    with pytest.raises(InputError, match=f"hull.dat: this is {kind}"):
        read_mesh(written(tmp_path, "hull.dat", (shared / "data" / name).read_bytes()))


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.stl", b"3D Geometry File Format       70\1\0\0\0", "a Rhino model. Export"),
        ("a.3dm", b"%PDF-1.7\n", "a PDF"),
        ("a.SLDPRT", b"\1\2\3", "a SolidWorks model"),
        ("a.txt", "  0\r\nSECTION\r\n  2\r\n".encode("utf-16"), "a DXF"),
        ("T1.FEM", b"IDENT     1.00000000E+00  1.00000000E+00\n", "a Sesam"),
        ("A.HYD", b"\0\1\2", "one of AQWA's binary files"),
    ],
)
def test_other_files_are_named(tmp_path, name, content, kind):
    with pytest.raises(InputError, match=f"{name}: this is {kind}"):
        read_mesh(written(tmp_path, name, content))


def test_an_archive_is_named_by_its_ending(tmp_path):
    for name, kind in (("a.xlsx", "Excel"), ("a.gdf", "ZIP")):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("a", "b")
        assert kind in described(tmp_path / name)
    assert described(tmp_path / "missing.3dm") is None
