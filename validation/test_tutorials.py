"""Each tutorial, followed word for word in an empty folder.

A page is read from top to bottom:

- A block after the line "Save this as `name`:" is written to that file.
- Each line of an `sh` block is run, and must neither fail nor warn.
- A `text` block is what the last command printed, in order. A line `...` stands for lines that are left out.
- Any other block quotes a file that is in the folder.
- A figure in bold must be one of the last `text` block's, and "Open `name.png`" must find that picture.

A figure on the page may differ from the printed one by 2%, or by one unit of its last digit.
"""

import re
import subprocess
import sys
import tomllib
from decimal import Decimal

import pytest

from conftest import ROOT

TUTORIALS = ROOT / "docs" / "tutorials"
TOLERANCE = 0.02
PROGRAMS = {"hydroflex": [sys.executable, "-m", "hydroflex"], "python": [sys.executable]}
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]\d+)?")
STEP = re.compile(
    r"(?:^Save this as `(?P<file>[\w.]+)`:\n\n)?^```(?P<language>\w+)\n(?P<block>.*?)^```$"
    r"|\*\*(?P<figure>-?\d[\d.]*)[^*]*\*\*"
    r"|Open\s`(?P<picture>\w+\.png)`",
    re.MULTILINE | re.DOTALL,
)


def close(quoted, printed):
    last_digit = 10.0 ** Decimal(quoted).as_tuple().exponent
    return float(printed) == pytest.approx(float(quoted), rel=TOLERANCE, abs=1.001 * last_digit)


def same_line(quoted, printed):
    same_words = NUMBER.sub("#", quoted).split() == NUMBER.sub("#", printed).split()
    return same_words and all(map(close, NUMBER.findall(quoted), NUMBER.findall(printed)))


def run(command, folder):
    assert re.fullmatch(r"[\w .,=-]+", command), f"not every shell reads this alike: {command}"
    program, *arguments = command.split()
    done = subprocess.run([*PROGRAMS[program], *arguments], cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0 and "warning" not in done.stderr.lower(), f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def check_output(quoted, printed):
    remaining = iter(printed.splitlines())
    for line in quoted.splitlines():
        assert line == "..." or any(same_line(line, each) for each in remaining), f"{line}\nis not in\n{printed}"


@pytest.mark.parametrize("name", ["barge", "turbine", "master"])
def test_a_tutorial_gives_what_its_page_says(name, tmp_path):
    printed, quoted, pictures = "", "", []
    for step in STEP.finditer((TUTORIALS / f"{name}.md").read_text(encoding="utf-8")):
        if step["file"]:
            (tmp_path / step["file"]).write_text(step["block"], encoding="utf-8")
        elif step["language"] == "sh":
            for command in step["block"].splitlines():
                printed = run(command, tmp_path)
        elif step["language"] == "text":
            check_output(quoted := step["block"], printed)
        elif step["language"]:
            assert any(step["block"] in path.read_text("utf-8") for path in tmp_path.glob(f"*.{step['language']}"))
        elif step["figure"]:
            assert any(close(step["figure"], each) for each in NUMBER.findall(quoted)), f"{step[0]} is not in\n{quoted}"
        else:
            pictures.append(step["picture"])
            assert (tmp_path / step["picture"]).read_bytes().startswith(b"\x89PNG")
            assert (ROOT / "docs" / "images" / f"tutorial_{name}_{step['picture']}").is_file()
    assert pictures


def test_the_reader_writes_the_case_of_the_barge_example():
    steps = STEP.finditer((TUTORIALS / "barge.md").read_text(encoding="utf-8"))
    written = tomllib.loads(next(step["block"] for step in steps if step["file"] == "my_barge.toml"))
    shipped = tomllib.loads((ROOT / "examples/barge/barge.toml").read_text(encoding="utf-8"))
    assert written | {"format": 1, "name": "barge"} == shipped


def test_a_wrong_figure_or_word_is_noticed():
    assert same_line("life 91 years", "life  90.2 years")
    assert not same_line("life 91 years", "life 95 years")
    assert not same_line("life 91 years", "life 91 days")
    assert not same_line("mode1 -82.5", "mode1 82.5")
