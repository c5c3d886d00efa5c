"""The JSON Schema agrees with the case's own checks, and explains every key."""

import json
import math
import re
import subprocess
import sys
import tomllib

import pytest
from jsonschema import Draft7Validator

from conftest import ROOT
from hydroflex.case import Case
from hydroflex.cli.schema import schema as write_schema
from hydroflex.errors import InputError
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.json_schema import json_schema
from hydroflex.schema.tables import Length, Table

SCHEMA = json_schema(Case)
CHECKER = Draft7Validator(SCHEMA)
BOX = {"length": 80, "breadth": 10, "draft": 5}
SMALLEST = {"hull": {"box": BOX}, "mass": {"centre": [0, 0, -2]}}
TOWER = {"name": "tower", "ends": [[0, 0, 0], [0, 0, 50]], "diameter": 4, "thickness": 0.03}


def keys_of(schema, path=()):
    for form in (schema.get("items"), *schema.get("anyOf", ())):
        if isinstance(form, dict):
            yield from keys_of(form, path)
    for name, key in schema.get("properties", {}).items():
        yield (*path, name), key
        yield from keys_of(key, (*path, name))


def test_schema_is_valid_and_so_are_its_defaults():
    Draft7Validator.check_schema(SCHEMA)
    for _, key in keys_of(SCHEMA):
        if "default" in key:
            Draft7Validator(key).validate(key["default"])


def test_every_key_has_a_meaning_and_a_type():
    for path, key in keys_of(SCHEMA):
        meaning = key["description"].partition("Allowed: ")[0].strip()
        assert meaning.endswith(".") and "](" not in meaning, path
        assert "type" in key or "anyOf" in key, path
    assert SCHEMA["properties"]["water"]["properties"]["density"]["description"].endswith("100 to 20,000 kg/m3.")


def test_reference_page_lists_every_key_under_its_table():
    page = (ROOT / "docs/reference/case-file.md").read_text(encoding="utf-8")
    listed = set()
    for heading, text in re.findall(r"^##+ (.*)\n((?:(?!##).*\n)*)", page, re.MULTILINE):
        table = () if heading == "Top level" else tuple(heading.strip("`[]").split("."))
        listed |= {table, *((*table, *key.split(".")) for key in re.findall(r"^\| `([\w.]+)`", text, re.MULTILINE))}
    assert [path for path, _ in keys_of(SCHEMA) if path[path[0] == "body" and len(path) > 2 :] not in listed] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*/*.toml")), ids=lambda path: path.stem)
def test_examples_are_accepted(path):
    CHECKER.validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "keys",
    [
        {"water": {"depth": math.inf}},
        {"hull": {"mesh": "hull.gdf", "draft": "from_mass", "axes": ["x", "-z", "y"]}},
        {"hydro": {"omega": [0.5, 1]}},
        {"hydro": {"omega": {"start": 0.1, "stop": 2, "step": 0.1}}},
        {"linear": {"stiffness": [[0] * 6] * 6, "damping": [1] * 6}},
        {"member": [TOWER | {"clamped": True}]},
        {"member": [TOWER | {"clamped": [True, True], "diameter": [4, 3]}]},
    ],
)
def test_each_form_of_a_key_is_accepted(keys):
    Case(**SMALLEST | keys)
    CHECKER.validate(SMALLEST | keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"watter": {}},
        {"hull": {"box": BOX | {"draught": 5}}},
        {"hull": {"box": {"length": 80}}},
        {"nonlinear": {"slaming": True}},
        {"structure": {"type": "bean"}},
        {"water": {"density": 1.025}},
        {"water": {"depth": 1e6}},
        {"water": {"depth": -math.inf}},
        {"wave": {"seed": 1.5}},
        {"mass": {"centre": [0, 0]}},
        {"section": [{"name": "1st", "x": 0}]},
        {"member": [TOWER | {"diameter": [4, 3, 2]}]},
        {"rotor": {"control": {"actuator": [6.28, 0]}}},
    ],
)
def test_mistakes_are_rejected(keys):
    with pytest.raises(InputError):
        Case(**SMALLEST | keys)
    assert not CHECKER.is_valid(SMALLEST | keys)


def test_a_load_needs_no_descriptions():
    class Fender(Table):
        gap: Length

    class Keys(CoreCase):
        fender: Fender | None = None

    checker = Draft7Validator(json_schema(Keys))
    assert checker.is_valid({"fender": {"gap": 1}}) and not checker.is_valid({"fender": {"gap": -1}})


def test_command_writes_the_schema(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_schema(path := (tmp_path / "case.schema.json").relative_to(tmp_path))
    assert json.loads(path.read_text(encoding="utf-8")) == SCHEMA
    assert "#:schema ./case.schema.json" in capsys.readouterr().out
    with pytest.raises(InputError, match=r"\.json"):
        write_schema(tmp_path / "case.toml")


def test_loading_a_case_reads_no_docstrings():
    code = "import sys, hydroflex.case; sys.exit('hydroflex.schema.json_schema' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
