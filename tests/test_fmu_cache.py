"""Where an FMU imports its runtime from. A one-line runtime stands in, so that nothing is compiled."""

import secrets
from pathlib import Path

import pytest

from hydroflex_fmu.runtime_cache import import_simulation


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROFLEX_CACHE", str(tmp_path / "cache"))
    name = f"stand_in_{secrets.token_hex(4)}"
    runtime = tmp_path / "resources" / name / "runtime"
    runtime.mkdir(parents=True)
    (runtime / "__init__.py").write_text("")
    (runtime / "slots.py").write_text("ANSWER = 42\n")
    (runtime / "simulation.py").write_text("from .slots import ANSWER\n")
    return name


def test_the_runtime_comes_from_the_cache(package, tmp_path):
    module = import_simulation(tmp_path / "resources", package)
    assert Path(module.__file__).parent == tmp_path / "cache" / "fmu" / package


def test_a_damaged_copy_is_mended(package, tmp_path):
    folder = tmp_path / "cache" / "fmu" / package
    folder.mkdir(parents=True)
    (folder / "slots.py").write_text("ANSW")
    assert import_simulation(tmp_path / "resources", package).ANSWER == 42


def test_with_no_cache_the_runtime_comes_from_the_resources(package, tmp_path):
    (tmp_path / "cache").write_text("A file where the folder should be")
    module = import_simulation(tmp_path / "resources", package)
    assert Path(module.__file__).is_relative_to(tmp_path / "resources")
