"""Every example, at its full size."""

import pytest

from conftest import ROOT
from hydroflex import build, load_case
from tests.linear.test_imperfect_data import told


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*/*.toml")), ids=lambda path: path.stem)
def test_every_example_builds_in_silence_and_passes_verify(path):
    model, notes = told(lambda: build(load_case(path)))
    assert [note for note in notes if "held by a mooring" not in note] == []
    assert [check for check in told(model.verify)[0] if not check.passed] == []
