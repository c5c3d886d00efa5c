"""Masses from Nastran bulk data, against Nastran's own weight table and sums made by hand."""

import random
from contextlib import suppress
from math import pi
from pathlib import Path

import numpy as np
import pytest

from conftest import ROOT
from hydroflex import load_case
from hydroflex.body.fe_modes import modes_of
from hydroflex.body.masses import Budget, spread_mass
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.fe import read_modes
from hydroflex.formats.fe.bulk_masses import read_bulk_masses
from hydroflex.formats.records import ModesFile
from tests.formats.test_fe_files import mutated, punch, saved

# A box of 4 x 2 x 1 with the density 10. Point 9 is at point 2, and moves in system 5, whose x, y, z are y, z, x.
CORNERS = [(0, 0, 0), (4, 0, 0), (4, 2, 0), (0, 2, 0), (0, 0, 1), (4, 0, 1), (4, 2, 1), (0, 2, 1)]
BOX = "".join(f"GRID,{node},,{x}.,{y}.,{z}.\n" for node, (x, y, z) in enumerate(CORNERS, 1)) + (
    "GRID,9,,4.,0.,0.,5\nCORD2R,5,,0.,0.,0.,1.,0.,0.\n,0.,1.,0.\nMAT1,1,1.+9,,.3,10.\nMAT8,2,1.,1.,.3,1.,,,20.\n"
)
MODES = ModesFile(Path("a.op2"), np.array([1, 2]), np.array(CORNERS[:2]), np.ones((1, 2, 3)), None, None)
BAR, BEAM, QUAD = "CBAR,1,1,1,2,0.,1.,0.\n", "CBEAM,1,1,1,2,0.,1.,0.\n", "CQUAD4,1,1,1,2,3,4\n"
# Cards, their mass and their centre.
PARTS = [
    ("CONM2,1,2,,3.,1.,2.,3.", 3, (5, 2, 3)),
    ("CONM2,1,2,5,3.,1.,2.,3.", 3, (7, 1, 2)),
    ("CONM2,1,2,-1,3.,1.,2.,3.", 3, (1, 2, 3)),
    ("CONM2,1,2,,3.\nPARAM,WTMASS,.5\nCELAS2,2,1.,1,1", 1.5, (4, 0, 0)),
    ("CMASS2,1,3.,2,1\nCMASS2,2,3.,,,2,2\nCMASS1,3,8,2,3\nPMASS,7,1.,8,3.", 3, (4, 0, 0)),
    (BAR + "PBAR,1,1,.5,1.,1.,1.,2.", 28, (2, 0, 0)),
    ("CBAR,1,1,1,9,0.,1.,0.\n,,,0.,0.,1.,0.,4.,0.\nPBAR,1,1,.5", 25, (2, 0, 2.5)),
    (BAR + "PBARL,1,1,,TUBE\n,2.,1.,3.", 120 * pi + 12, (2, 0, 0)),
    (BAR + "PBARL,1,1,,BOX\n,4.,6.,1.,.5", 480, (2, 0, 0)),
    (BAR + "PBARL,1,1,,I\n,6.,4.,3.,.5,1.,2.", 460, (2, 0, 0)),
    (BAR + "PBARL,1,1,,T\n,4.,6.,1.,.5", 260, (2, 0, 0)),
    (BAR + "PBARL,1,1,,CHAN\n,4.,6.,.5,1.", 400, (2, 0, 0)),
    (BEAM + "PBEAM,1,1,1.,1.,1.,,1.\n,\n,NO,1.,2.", 60, (20 / 9, 0, 0)),
    (BEAM + "PBEAM,1,1,1.,1.,1.,,1.,5.\n,\n,NO,.5,3.\n,NO,1.", 100, (2, 0, 0)),
    (BEAM + "PBEAML,1,1,,BAR\n,1.,1.,,YES,1.,2.", 60, (20 / 9, 0, 0)),
    ("CROD,1,,1,2\nPROD,1,1,.5,,,1.", 24, (2, 0, 0)),
    ("CONROD,1,1,2,1,.5,,,1.", 24, (2, 0, 0)),
    ("CTUBE,1,1,1,2\nPTUBE,1,1,4.,1.", 120 * pi, (2, 0, 0)),
    (QUAD + "PSHELL,1,1,.1,1,,1,,2.", 24, (2, 1, 0)),
    (QUAD + ",,1,2.,2.,2.,2.\nPSHELL,1,,.1,1", 16, (2, 1, 0)),
    ("GRID,10,,2.,2.,0.\nCQUAD4,1,1,1,2,10,4\nPSHELL,1,1,.1", 6, (14 / 9, 8 / 9, 0)),
    ("CTRIA3,1,1,1,2,3\n,,,.2,.2,.2\nPSHELL,1,1,.1", 8, (8 / 3, 2 / 3, 0)),
    (QUAD + "PCOMP,1,,1.,,,,,SYM\n,1,.1,0.,,,,45.\n,2,.2", 104, (2, 1, 0)),
    ("CHEXA,1,1,1,2,3,4,5,6\n,7,8\nPSOLID,1,1", 80, (2, 1, 0.5)),
    ("CPENTA,1,1,1,2,3,5,6,7\nPSOLID,1,1", 40, (8 / 3, 2 / 3, 0.5)),
    ("CTETRA,1,1,1,2,4,5\nPSOLID,1,1", 40 / 3, (1, 0.5, 0.25)),
]


def masses_of(folder, cards):
    return read_bulk_masses(saved(folder, "a.bdf", cards + "\n" + BOX), MODES)


@pytest.mark.parametrize(("cards", "mass", "centre"), PARTS, ids=[each[0][:6] for each in PARTS])
def test_mass_and_centre_of_each_card(tmp_path, cards, mass, centre):
    found = masses_of(tmp_path, cards)
    assert found.masses.sum() == pytest.approx(mass)
    assert found.masses @ found.positions / mass == pytest.approx(centre)


def test_inertia_is_turned_into_basic_axes(tmp_path):
    found = masses_of(tmp_path, "CONM2,1,2,5,3.\n,1.,,2.,,,4.\nCMASS2,2,8.,9,4")
    assert found.inertias.sum(axis=0) == pytest.approx([4, 9, 2])


def test_the_beam_against_the_weight_table_in_nastrans_listing(shared):
    folder = shared / "data/nastran/beam_modes"
    found = read_bulk_masses(folder / "beam_modes.dat", read_modes(folder / "beam_modes.f06"))
    assert found.masses.sum() == pytest.approx(2.610514e-2, rel=1e-6)
    x = found.positions[:, 0]
    assert found.masses @ x == pytest.approx(1.434757e-1, rel=1e-6)
    assert found.masses @ x**2 + found.inertias[:, 1].sum() == pytest.approx(1.049347, rel=1e-6)


def test_nastrans_modes_of_solids_shells_and_bars_have_unit_mass(shared):
    folder = shared / "data/nastran/solid_shell_bar"
    modes = read_modes(folder / "mode_solid_shell_bar.f06")
    found = read_bulk_masses(folder / "mode_solid_shell_bar.bdf", modes)
    shapes = modes.displacements[:, [np.abs(modes.positions - at).sum(axis=1).argmin() for at in found.positions]]
    assert np.einsum("n,mnx,knx->mk", found.masses, shapes, shapes) == pytest.approx(np.eye(3), abs=1e-3)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        *((f"{name},1,1", f"line 1: the mass of a {name} card") for name in ("CONM1", "CPYRAM", "CMASS4", "NSML1")),
        ("PBUSH,1,K,1.\n,,M,2.", "line 1: the mass of a PBUSH"),
        ("CMASS2,1,3.,2,3", "line 1: .* different masses in x, y and z"),
        ("CMASS2,1,3.,2,3,1,3", "line 1: .* between two points"),
        (BAR + "PBARL,1,1,,HAT\n,1.,1.,1.,1.", "line 2: .* of the type 'HAT'"),
        (BEAM + "PBEAM,1,1,1.\n,\n,,,,,2.", "line 2: .* NSI"),
        ("CBAR,1,1,1,2,0.,1.,0.,GOO\n,,,1.\nPBAR,1,1,1.", "line 1: .*OFFT"),
        (QUAD + "PCOMPG,1", "line 1: property 1 of this CQUAD4"),
        (QUAD + "PSHELL,1,7,.1", "line 2: material 7 is missing"),
        ("CONM2,1,77,,1.", "line 1: point 77 of this CONM2"),
        ("CONM2,1,1,,2.\nCONM2,2,2,,-1.", "the mass at .* is -1"),
        ("", "the mass of this model is 0"),
        ("GRID,1\nGRID,2,,5.\nENDDATA", "node 2 of a.op2 lies elsewhere"),
        ("GRID,1\nENDDATA", "node 2 of a.op2 has no GRID card"),
    ],
)
def test_what_is_not_read_is_named(tmp_path, cards, message):
    with pytest.raises(InputError, match=message):
        masses_of(tmp_path, cards)


@pytest.mark.parametrize(
    ("cards", "message"), [(",2.,1.,2.,,,2.", "products of inertia"), ("DMIG,M,0", "line 2: DMIG")]
)
def test_what_is_left_out_is_named(tmp_path, cards, message):
    with pytest.warns(HydroflexWarning, match=message):
        masses_of(tmp_path, "CONM2,1,1,,1.\n" + cards)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encoding_line_ends_and_case_do_not_matter(tmp_path, encoding):
    (tmp_path / "a.bdf").write_text((BOX + PARTS[7][0]).lower(), encoding, newline="\r\n")
    assert read_bulk_masses(tmp_path / "a.bdf", MODES).masses.sum() == pytest.approx(PARTS[7][1])


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
def test_garbled_cards_end_in_masses_or_an_input_error(tmp_path):
    chance = random.Random(5)
    for cards, _, _ in PARTS * 15:
        with suppress(InputError):
            found = masses_of(tmp_path, mutated(cards, chance))
            assert found.masses.min() >= 0 and np.isfinite([found.positions, found.inertias]).all()


@pytest.mark.filterwarnings("ignore:The masses in the file sum")
def test_a_case_takes_masses_from_its_grids_only_when_it_gives_none(tmp_path):
    saved(tmp_path, "a.bdf", BOX + "CONM2,1,1,,3.,0.,0.,1.\n,2.\nCONM2,2,2,,5.")
    name = str(saved(tmp_path, "a.pch", punch()))
    case = load_case(ROOT / "examples/girder/girder.toml").replace(
        structure={"file": name, "scale": 2, "offset": [0, 0, -1]}
    )
    assert modes_of(case, name).masses.tolist() == [3, 5, 0]
    lumps = spread_mass(case, None, modes_of(case, name), Budget(16, None, 0))
    assert lumps.centre == pytest.approx([5, 0, -0.25])
    assert lumps.inertia[:, 3].sum() == pytest.approx(2 * 2**2 * 2)
    centred = case.replace(mass={"centre": [0, 0, -2]})
    assert modes_of(centred, name).masses is None
    assert modes_of(centred.replace(structure={"masses": str(tmp_path / "a.bdf")}), name).masses.sum() == 8
