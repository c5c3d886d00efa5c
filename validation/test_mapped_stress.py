"""Mapped loads, against the stress that CalculiX finds from them."""

import numpy as np
import pytest

from calculix import girder_model
from conftest import ROOT
from hydroflex import Model, load_case
from hydroflex.formats.fe.cards import read_cards
from tests.mapping.test_mapping import run


def test_the_worst_hogging_in_calculix(girder_frd, tmp_path):
    theory, case = girder_model.equivalent_beam(), tmp_path / "girder.toml"
    text = (
        (ROOT / "examples" / "girder/girder.toml").read_text().replace("150.0", "180.0").replace("x = 0.0", "x = 2.5")
    )
    text = text.replace('"girder.nc"', f'"{girder_frd.as_posix()}"\nneutral_axis = {theory["neutral_axis"]}')
    case.write_text(text.replace("[hull]", "[hydro]\nheadings = [180.0]\n[hull]\npanel_size = 2.0"))
    run("run", case, "--stop", 300, "--step", 0.1, "-o", tmp_path / "run.nc")
    for ending in ("inp", "bdf"):
        run("pressures", case, "--results", tmp_path / "run.nc", "--max", "mid.My", "-o", tmp_path / f"loads.{ending}")
    frd = girder_model.run(girder_model.write_static_deck(tmp_path, "*INCLUDE, INPUT=loads.inp"))

    cards = np.loadtxt(tmp_path / "loads.inp", delimiter=",", comments="*")
    load = np.abs(cards[cards[:, 1] == 3, 2]).sum() / 2
    rows = [line.split()[1:] for line in frd.with_suffix(".dat").read_text().splitlines() if len(line.split()) == 4]
    reactions = np.abs(np.array(rows, dtype=float))
    deck = girder_model.NUMBERS[np.argmin(np.abs(girder_model.X - 2.5)), :, -1]
    block = frd.read_text().split("STRESS")[1].split("\n -3")[0]
    stress = {int(line[3:13]): float(line[13:25]) for line in block.splitlines() if line.startswith(" -1")}
    found = np.trapezoid([stress[node] for node in deck], girder_model.Y) / 10
    expected = Model(load_case(case)).simulate(300, 0.1)["mid.My"].values.max() / theory["deck_section_modulus"]
    assert reactions.shape == (3, 3) and reactions.max() < 0.01 * load
    assert found == pytest.approx(expected, rel=0.05)
    nastran = [card.real(6) for card in read_cards(tmp_path / "loads.bdf", {"FORCE"})]
    assert np.abs(nastran).sum() / 2 == pytest.approx(load, rel=1e-6)
