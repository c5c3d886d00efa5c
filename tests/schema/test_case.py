"""The case file: what it means, and what each mistake is told."""

import math
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conftest import ROOT
from hydroflex.case import Case, load_case
from hydroflex.errors import CaseError, HydroflexWarning, InputError
from hydroflex.formats.text import read_text
from hydroflex.schema.lines import key_lines

SMALLEST = {"hull": {"box": {"length": 80, "breadth": 10, "draft": 5}}, "mass": {"centre": [0, 0, -2]}}
TEXT = """\
format = 1
locked = ["roll"]
[water]
depth = inf
[hull]
box = { length = 80.0, breadth = 10.0, draft = 5.0 }
[mass]
centre = [0.0, 0.0, -2.0]
roll_gyration = 4.0
[structure]
type = "beam"
vertical_bending_stiffness = 6.4e9
modes = 2
damping_ratio = [0.01, 0.02]
[hydro]
omega = { start = 0.05, stop = 4.0, step = 0.05 }
lid = true
[linear]
damping = [0, 0, 0, 0, 0, 0]
[wave]
hs = 2.0
tp = 4.49
[[section]]
name = "aft"
x = -40.0
[[section]]
name = "mid"
x = 0.0
[[point]]
name = "bow"
position = [40.0, 0.0, 1.0]
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("case") / "barge.toml"


def load(path, text):
    path.write_text(text, encoding="utf-8")
    return load_case(path)


def test_file_and_defaults(path):
    case = load(path, TEXT)
    assert (case.name, case.path("."), case.mode_names[5:]) == ("barge", path.parent, ("yaw", "mode1", "mode2"))
    assert case.hydro.frequencies == pytest.approx(0.05 * np.arange(1, 81))
    assert pickle.loads(pickle.dumps(case)) == case == Case(**case.model_dump(exclude_unset=True))
    bare = Case(**SMALLEST)
    assert (bare.name, bare.path("."), len(bare.mode_names)) == ("body", Path.cwd(), 6)
    assert (bare.water.density, bare.water.depth, bare.hydro.frequencies) == (1025, math.inf, None)
    with pytest.raises(ValueError, match="frozen"):
        bare.water.depth = 3


def test_examples_and_the_reference_page_load(path):
    for example in ROOT.glob("examples/*/*.toml"):
        load_case(example)
    for page in ("README.md", "docs/reference/case-file.md"):
        for text in re.findall(r"```toml\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[:1]:
            load(path, text)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("format = 1", "format = 2\nnovelty = 1", 1, "Upgrade hydroflex"),
        ('"roll"', '"rol"', 2, "Did you mean 'roll'?"),
        ('"roll"', '"mode3"', 2, "last mode is 'mode2'"),
        ("format = 1", "```toml", 1, "Markdown fence"),
        ("[water]", "[Water]", 3, "lower case"),
        ("[water]", "[[water]]", 3, "a list is not a table"),
        ("depth = inf", "depth = 5.0", 4, "at or above the keel"),
        ("depth = inf", "depth = -inf", 4, "water.depth: -inf is not finite"),
        ("depth = inf", "depth = Inf", 4, "true, false and inf"),
        ("depth = inf", "density = 1.025", 4, "kg/m3"),
        ("depth = inf", "hs = 2.0", 4, "belongs in [wave]"),
        ("draft", "draught", 6, "hull.box.draught: unknown key. Did you mean 'draft'?"),
        ("breadth", "beam", 6, "Did you mean 'breadth'?"),
        (", draft = 5.0", "", 6, "hull.box.draft: missing"),
        ("draft = 5.0", "draft = -5.0", 6, "hull.box.draft: -5 is negative"),
        ("length = 80.0", "length = 1e300", 6, "too large"),
        ("length = 80.0", "length = 1" + "0" * 400, 6, "too large"),
        ("[0.0, 0.0, -2.0]", "[0.0, 0.0,\nnan]", 9, "mass.centre[2]: nan is not a number"),
        ("[0.0, 0.0, -2.0]", "[1.0, 0.0, -2.0]", 8, "midship"),
        ("[0.0, 0.0, -2.0]", "[0.0, 6.0, -2.0]", 8, "outside the hull"),
        ("[0.0, 0.0, -2.0]", "[0.0, -2.0]", 8, "[x, y, z]"),
        ("roll_gyration = 4.0", "gyration = [4, 20, 20]", 9, "cannot bend"),
        ('"beam"', '"bean"', 11, "Did you mean 'beam'?"),
        ('"beam"', "beam", 11, "needs quotes"),
        ('type = "beam"', "", 12, 'Add type = "beam"'),
        ("vertical_bending_stiffness = 6.4e9", "", 10, "a beam needs it"),
        ("modes = 2", "modes = 2.5", 13, "not a whole number"),
        ("modes = 2", "modes = 3", 14, "one value for each mode"),
        ("modes = 2", "modes = 2\nrayleigh = [0, 0.1]", 14, "Remove one"),
        ("0.02]", "2]", 14, "structure.damping_ratio[1]: 2 is too large"),
        ("step = 0.05", "step = 1e-5", 16, "at most 2000"),
        ("step = 0.05", "stepp = 0.05", 16, "hydro.omega.stepp: unknown key. Did you mean 'step'?"),
        ("stop = 4.0", "stop = 0.01", 16, "not above start"),
        ("lid = true", "lid = 1", 17, "neither true nor false"),
        ("lid = true", "heading = 180", 17, "Did you mean 'headings'?"),
        ("[0, 0, 0, 0, 0, 0]", "[[0, 0], [0, 0]]", 19, "six rows of six"),
        ("hs = 2.0", "hs = true", 21, "true is not a number"),
        ("hs = 2.0", 'hs = "2.0"', 21, "no quotes"),
        ("hs = 2.0", "hs = inf", 21, "not finite"),
        ("hs = 2.0", "hs = 2,5", 21, "decimal point"),
        ("hs = 2.0", "hs = 2.0 m", 21, "SI units"),
        ("hs = 2.0", "amplitude = 1.0", 21, "Add period"),
        ("tp = 4.49", "", 21, "Add tp"),
        ("tp = 4.49", "hs = 3.0", 22, "given twice"),
        ('"mid"', '"aft"', 27, "already the name of section[0]"),
        ('"mid"', '"mid ship"', 27, "cannot name an FMU variable"),
        ("x = 0.0", "x = 40.1", 28, "section[1].x: 40.1 m is off the hull"),
        ("[[point]]", "[point]", 29, "its own [[point]]"),
        ('"bow"', '"mid"', 30, "duplicate"),
        ('"bow"', '"heave"', 30, "name of a mode"),
        ('"bow"', '"wave"', 30, "reserved"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_gets_one_message_with_its_line(path, old, new, line, words):
    with pytest.raises(InputError) as caught:
        load(path, TEXT.replace(old, new, 1))
    message = str(caught.value)
    assert message.startswith(f"{path}, line {line}: ") and words in message and "\n" not in message


def test_a_cut_off_file_is_a_shorter_case_or_says_so(path):
    for end in range(len(TEXT)):
        try:
            load(path, TEXT[:end])
        except InputError as error:
            assert ("cut off" if end else "empty") in str(error)


def test_a_case_in_code_takes_arrays_and_raises_input_errors():
    hydro = {"omega": np.linspace(2, 0.2, 10), "headings": range(0, 361, 90)}
    case = Case(**SMALLEST, hydro=hydro, linear={"damping": np.eye(6)}, wave={"seed": np.int64(3)})
    assert case.hydro.frequencies == pytest.approx(np.linspace(0.2, 2, 10))
    assert (case.hydro.headings, case.linear.damping[2][2], case.wave.seed) == ((0, 90, 180, 270), 1, 3)
    with pytest.raises(InputError, match=r"^wave\.hz: unknown key"):
        Case(**SMALLEST, wave={"hz": 1})
    with pytest.raises(InputError, match="has no sections"):
        case.replace(mass={"gyration": [4, 20, 20]}, section=[{"name": "mid", "x": 0}])


def test_replace_merges_validates_and_keeps_the_source(path):
    case = load(path, TEXT)
    copy = case.replace(hull={"box": {"draft": 4}}, structure={"modes": 4, "damping_ratio": None})
    assert (copy.hull.box.length, copy.hull.box.draft, copy.structure.damping_ratio) == (80, 4, 0)
    assert (copy.path("."), copy.section, len(copy.mode_names)) == (path.parent, case.section, 10)
    assert case.replace() == case and case.structure.modes == 2
    assert len(case.replace(structure={"type": "rigid"}).mode_names) == 6
    with pytest.raises(InputError, match=r"barge\.toml, as changed in code: structure\.modes"):
        case.replace(structure={"modes": 0})


@pytest.mark.parametrize(("key", "line"), [("section[1].x", 28), ("hull.panel_size", 5)])
def test_located_finds_the_key_or_its_table(path, key, line):
    with pytest.raises(InputError) as caught, load(path, TEXT).located():
        raise CaseError(key, "Cause.")
    assert str(caught.value) == f"{path}, line {line}: {key}: Cause."


def test_lines_are_found_in_every_form_of_toml():
    lines = key_lines('a = """\n[b] # "\n"""\n"c".d = [ # ]\n{ e = \'=\' },\n{ e = 2 },\n]\n[[f]]\n[[f]]\n[f.g]')
    assert ("b",) not in lines
    assert (lines["c", "d"], lines["c", "d", 1, "e"], lines["f", 1, "g"]) == (4, 6, 10)


PIECES = st.sampled_from(
    [
        *"[]{}=,.\"'#\n\\-0 é",
        '"""',
        "[[",
        "nan",
        "inf",
        "true",
        "1e400",
        "[]",
        "{}",
        "[[1]]",
        "1979-05-27",
        "a.b",
    ]
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, 10_000), PIECES | st.text(max_size=3)), min_size=1, max_size=3))
def test_any_mutation_gives_a_case_or_an_input_error(path, edits):
    words = re.findall(r'"\w+"|\[[-\d., ]+\]|[-\w.]+|\W', TEXT)
    for place, piece in edits:
        words[place % len(words)] = piece
    try:
        assert isinstance(load(path, "".join(words)), Case)
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)


def test_reading_a_case_loads_no_numpy():
    code = "import sys, hydroflex; hydroflex.load_case(sys.argv[1]); sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, ROOT / "examples/pontoon/pontoon.toml"], check=True)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252"])
def test_text_in_any_encoding(path, encoding, ending):
    text = "# Bj\xf8rn, 5\xb0 \u20ac\nx = 1\n"
    for mark in ("", "\ufeff") if encoding != "cp1252" else ("",):
        path.write_bytes((mark + text.replace("\n", ending)).encode(encoding))
        assert read_text(path, 1000) == text


@pytest.mark.parametrize("encoding", ["cp1251", "gbk", "cp932"])
def test_a_code_page_is_harmless_in_comments_and_warns_in_free_text(path, encoding):
    word = "\u041f\u043e\u043d\u0442\u043e\u043d"
    path.write_bytes(f"# {word}\u3001\n{TEXT}".encode(encoding, "ignore"))
    with warnings.catch_warnings(action="error"):
        assert load_case(path).name == "barge"
    path.write_bytes(f"name = '{word}'\n{TEXT}".encode(encoding))
    with pytest.warns(HydroflexWarning, match="line 1: name: the file is not UTF-8"):
        load_case(path)


def test_a_stray_byte_leaves_the_rest_as_utf8(path):
    path.write_bytes("Bj\xf8rn ".encode() + b"5\xb0")
    assert read_text(path, 100) == "Bj\xf8rn 5\xb0"


def test_a_backslash_inside_a_japanese_letter_is_explained(path):
    path.write_bytes(f'name = "\u8868\u8868"\n{TEXT}'.encode("cp932"))
    with pytest.raises(InputError, match="not UTF-8"):
        load_case(path)


def test_what_is_not_a_text_file(path):
    for data, words in [
        (b"PK\x03\x04\x14\0\0\0", "binary"),
        (bytes(64), "binary"),
        (b"x" * 101, "limit of 100"),
    ]:
        path.write_bytes(data)
        with pytest.raises(InputError, match=words):
            read_text(path, 100)
    for other, words in [(path.parent, "is a folder"), (path.with_name("absent"), "no such file")]:
        with pytest.raises(InputError, match=words):
            read_text(other, 100)


@pytest.mark.parametrize("time", ['"2018-01-01 00:40"', "2018-01-01T00:40:00", "2018-01-01 01:40:00+01:00"])
def test_the_time_of_a_spectrum_may_be_a_toml_date(small_case_file, tmp_path, time):
    (path := tmp_path / "a.toml").write_text(
        small_case_file.read_text().replace("hs =", f"spectrum_time = {time}\nhs =")
    )
    assert load_case(path).wave.spectrum_time == "2018-01-01 00:40"
