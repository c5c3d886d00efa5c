"""Fixtures that run the real CalculiX on the example barge."""

import importlib.util
import os
import shutil
from pathlib import Path

import pytest

_spec = importlib.util.spec_from_file_location(
    "girder_model", Path(__file__).parents[1] / "examples/girder/girder_model.py"
)
girder_model = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(girder_model)


def need_ccx():
    if shutil.which("ccx") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("CalculiX is not installed (Debian: calculix-ccx)")


@pytest.fixture(scope="session")
def girder_frd(tmp_path_factory):
    """Six rigid and eight elastic modes."""
    need_ccx()
    return girder_model.run(girder_model.write_modal_deck(tmp_path_factory.mktemp("girder")))
