"""Results and masses in Nastran's forms, from the solver MYSTRAN, against CalculiX and MYSTRAN's own weight table."""

import re

import numpy as np
import pytest

from calculix import girder_frd, girder_model  # noqa: F401
from hydroflex import Model
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.fe import read_modes
from hydroflex.formats.fe.bulk_masses import read_bulk_masses
from tests.structure import test_structures as quick
from validation.test_other_programs import installed, run

girder_case = quick.girder_case

CONTROL = "SOL 103\nCEND\nECHO=NONE\nMETHOD=1\nDISP(PRINT,PLOT)=ALL\nBEGIN BULK\nPARAM,POST,-1\nPARAM,GRDPNT,0\n"
# A bracket. The second field of point 2 places it in system 5, and the last makes it move in that system.
BRACKET = """\
EIGR,1,MGIV,,,,4
,MASS
CORD2R,5,0,0.,0.,0.,0.,1.,0.
,1.,0.,0.
GRID,1,,0.,0.,0.,,123456
GRID,2,5,1.,0.,0.,{system}
GRID,3,,2.,0.,0.
GRID,4,,1.,1.5,0.
GRID,5,,0.,1.5,0.,,123456
CBAR,1,1,1,2,0.,1.,0.
CBAR,2,1,3,2,0.,1.,0.
CROD,3,2,3,4
CQUAD4,4,3,1,2,4,5
CONM2,5,3,5,300.,.1,.2,.3
,10.,,20.,,,25.
PBAR,1,1,.1,.001,.002,.002,50.
PROD,2,1,.02
PSHELL,3,1,.05,1,,1,,30.
MAT1,1,2.+11,,.3,7800.
"""


def solved(folder, name, bulk):
    """The bulk data. The results lie beside it."""
    (deck := folder / f"{name}.bdf").write_text(CONTROL + bulk + "ENDDATA\n")
    assert "terminated normally" in run(installed("MYSTRAN_PREFIX") / "bin" / "mystran", deck.name, folder=folder)
    return deck


@pytest.fixture(scope="module")
def girder_bdf(tmp_path_factory):
    """The nodes and bricks of the example's deck. The shift of -1 lets MYSTRAN solve a free body."""
    folder = tmp_path_factory.mktemp("mystran")
    material = f"MAT1,1,{girder_model.YOUNGS_MODULUS:.2E},,{girder_model.POISSONS_RATIO},{girder_model.DENSITY:.2f}"
    cards = ["PARAM,SOLLIB,SPARSE", "EIGRL,1,,,14,,,-1.", "PSOLID,1,1,,2,,REDUCED", material]
    for line in girder_model.write_modal_deck(folder).read_text().splitlines():
        number, *cells = line.split(", ")
        if number.isdigit() and len(cells) == 3:
            cards.append("GRID,{},,{:.4f},{:.4f},{:.4f},,456".format(number, *map(float, cells)))
        elif number.isdigit() and cells:
            cards.append(f"CHEXA,{number},1,{','.join(cells[:6])}\n,{','.join(cells[6:])}")
    return solved(folder, "girder", "\n".join(cards) + "\n")


@pytest.mark.filterwarnings("ignore:mode. lies above")
def test_the_girder_has_the_wet_frequencies_that_it_has_from_calculix(girder_case, girder_frd, girder_bdf):  # noqa: F811
    case = girder_case.replace(hull={"panel_size": 2.5}, hydro={"headings": [180]}, section=[])
    theirs, *ours = (
        np.array([mode.wet for mode in Model(case.replace(structure={"file": file, "modes": 6})).modes()])
        for file in (girder_frd, girder_bdf.with_suffix(".OP2"), girder_bdf.with_suffix(".F06"))
    )
    assert (theirs > 2).sum() == 6
    assert np.array(ours) == pytest.approx(np.array([theirs, theirs]), rel=0.02)


def test_output_systems_do_not_change_the_modes(tmp_path):
    plain = read_modes(solved(tmp_path, "plain", BRACKET.format(system=0)).with_suffix(".OP2"))
    deck = solved(tmp_path, "turned", BRACKET.format(system=5))
    for suffix in (".OP2", ".F06"):
        turned = read_modes(deck.with_suffix(suffix))
        signs = np.sign((turned.displacements * plain.displacements).sum(axis=(1, 2), keepdims=True))
        assert turned.frequencies == pytest.approx(plain.frequencies, rel=1e-6)
        assert signs * turned.displacements == pytest.approx(plain.displacements, abs=1e-7)
        assert signs * turned.rotations == pytest.approx(plain.rotations, abs=1e-7, nan_ok=True)


def test_masses_against_the_weight_table(tmp_path):
    deck = solved(tmp_path, "bracket", BRACKET.format(system=0))
    table = deck.with_suffix(".F06").read_text().partition("6x6 Rigid body mass matrix")[2]
    matrix = np.array(re.findall(r"-?\d\.\d+E[-+]\d\d", table)[:36], float).reshape(6, 6)
    found = read_bulk_masses(deck, read_modes(deck.with_suffix(".OP2")))
    squares = found.masses @ found.positions**2
    assert found.masses.sum() == pytest.approx(matrix[0, 0], rel=1e-6)
    assert found.masses @ found.positions == pytest.approx(matrix[[1, 2, 0], [5, 3, 4]], rel=1e-6)
    assert squares.sum() - squares + found.inertias.sum(axis=0) == pytest.approx(matrix.diagonal()[3:], rel=1e-6)


@pytest.mark.filterwarnings("error::hydroflex.errors.HydroflexWarning")
@pytest.mark.parametrize("suffix", [".OP2", ".F06"])
def test_a_cut_file_never_passes_unnoticed(tmp_path, suffix):
    path = solved(tmp_path, "bracket", BRACKET.format(system=0)).with_suffix(suffix)
    data = path.read_bytes()
    for stop in range(0, len(data) - 60, 37):
        path.write_bytes(data[:stop])
        with pytest.raises((InputError, HydroflexWarning)):
            read_modes(path)
