"""The docs say what the product does."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_the_page_of_variables_is_that_of_the_table():
    script = runpy.run_path(ROOT / "docs" / "make_variables.py")
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run docs/make_variables.py"


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
