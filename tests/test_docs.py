"""The docs say what the product does."""

import doctest
import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

import hydroflex
from docs.generate import pages, python

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), ROOT / "examples" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PUBLIC = [path for paths in python.PUBLIC.values() for path in paths]


def test_the_generated_pages_are_those_of_the_source():
    stale = [name for name, text in pages().items() if (ROOT / "docs" / name).read_text(encoding="utf-8") != text]
    assert not stale, "run: python -m docs.generate"


@pytest.mark.parametrize("page", [each for each in PAGES if "generate" not in each.parts], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_index_of_examples_has_every_one():
    listed = re.findall(r"^\| \[`(\w+)`\]", (ROOT / "examples" / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(path.stem for path in ROOT.glob("examples/*/*.toml"))


def test_the_python_reference_has_all_that_the_package_offers():
    methods = [f"Model.{name}" for name, each in vars(hydroflex.Model).items() if callable(each) and name[0] != "_"]
    assert {f"hydroflex:{name}" for name in (*hydroflex.__all__, *methods)} <= set(PUBLIC)
    assert all(resolve_name(path).__doc__ for path in PUBLIC)


@pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
@pytest.mark.parametrize("path", [each for each in PUBLIC if ">>>" in (resolve_name(each).__doc__ or "")])
def test_the_examples_of_the_python_reference_run(path, small_case_file, small_model, tmp_path, monkeypatch):
    """On a coarser pontoon than the reader's, for speed."""
    monkeypatch.chdir(tmp_path)
    Path("pontoon.toml").write_text(small_case_file.read_text())
    for name in (
        "pontoon/pontoon_seas.csv",
        "girder/girder.nc",
        *(f"turbine_barge/turbine_barge_{each}" for each in ("mooring.dat", "thrust.csv")),
    ):
        Path(Path(name).name).write_bytes((ROOT / "examples" / name).read_bytes())
    names = {"hydroflex": hydroflex, "model": small_model}
    test = doctest.DocTestParser().get_doctest(resolve_name(path).__doc__, names, path, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0
