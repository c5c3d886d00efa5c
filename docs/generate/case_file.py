"""The reference of the case file and its JSON Schema, from the tables in `hydroflex.schema`.

`case_file.md` holds the prose. Its line `<!-- keys NAME -->` becomes that table's introduction, keys and links.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from hydroflex.case import Case
from hydroflex.schema.json_schema import Schema, json_schema, json_schema_text

_MARK = re.compile(r"<!-- keys ?([\w.]*) -->")
_HOW, _THEORY = "../how-to", "../theory"
_AT_REST = f"[The position at rest]({_HOW}/turbines.md#the-position-at-rest)"
_BODIES, _MEMBERS = f"[Several bodies and joints]({_HOW}/bodies.md)", f"[Members]({_HOW}/members.md)"
_CARRIED = f"[Masses and points on members]({_HOW}/members.md#masses-and-points)"
_FATIGUE, _SEAS = f"[Statistics and fatigue]({_HOW}/fatigue.md)", f"[Seas]({_HOW}/seas.md)"
_ALONG, _SYSTEMS = "[Tables along the hull](#tables-along-the-hull)", f"[Systems]({_HOW}/systems.md)"
_ROTOR, _DATABASES = f"[The rotor]({_HOW}/rotor.md)", "[Database files](databases.md)"
SEE = {
    "hull": ["[Mesh files](meshes.md)", f"[From CAD to panels]({_HOW}/cad.md)"],
    "mass": [_ALONG, "[Force control file](databases.md#force-control-file)"],
    "mass.point": [_CARRIED],
    "structure": [_ALONG, f"[Plates]({_HOW}/plates.md)", "[Files of FE modes](fe-modes.md)", _MEMBERS],
    "hydro": [
        _DATABASES,
        f"[How imported data are completed]({_THEORY}/method.md#imported-databases)",
        f"[How data are repaired]({_THEORY}/imperfect-data.md)",
        f"[The accuracy of quick looks]({_THEORY}/validation.md#quick-looks)",
        f"[Forward speed]({_HOW}/speed.md)",
        f"[Gaps between hulls]({_HOW}/bodies.md#gaps)",
        _AT_REST,
    ],
    "linear": [_AT_REST],
    "drag": [f"[Small motions]({_HOW}/turbines.md#small-motions)", _MEMBERS],
    "wave": [_SEAS],
    "swell": [_SEAS],
    "second_order": [f"[Second order]({_HOW}/second-order.md)", "[Files of QTFs](databases.md#second-order-loads)"],
    "nonlinear": [f"[Large waves]({_HOW}/large-waves.md)", f"[Slamming]({_HOW}/slamming.md)"],
    "roll_damping": [f"[Roll damping]({_HOW}/roll-damping.md)"],
    "section": ["[Variables](variables.md)", f"[Sections of members]({_HOW}/members.md#sections)", _FATIGUE],
    "point": ["[Variables](variables.md)", _CARRIED],
    "member": [_MEMBERS],
    "body": [_BODIES],
    "joint": [_BODIES],
    "mooring": [f"[Mooring lines]({_HOW}/mooring.md)", "[The input file](components.md#the-input-file)", _SYSTEMS],
    "rotor": [_ROTOR, "[A rotor with a thrust curve](components.md#rotor)", _SYSTEMS],
    "rotor.control": [_ROTOR],
    "fatigue": [_FATIGUE],
}


def pages() -> dict[str, str]:
    """The text of each file, by its path in docs/."""
    template, root = Path(__file__).with_suffix(".md").read_text(encoding="utf-8"), json_schema(Case)
    placed = _MARK.findall(template)
    page = _MARK.sub(lambda mark: _section(root, mark[1], placed), template)
    return {"reference/case-file.md": page, "reference/case.schema.json": json_schema_text(Case)}


def _inner(key: Schema) -> Schema:
    """The table that a key holds, in any of its forms, or an empty one."""
    forms = [key, key.get("items"), *key.get("anyOf", [])]
    return next((form for form in forms if isinstance(form, dict) and "properties" in form), {"properties": {}})


def _section(root: Schema, name: str, placed: list[str]) -> str:
    key = root
    for part in filter(None, name.split(".")):
        key = _inner(key)["properties"][part]
    introduction = _inner(key)["description"] if name else ""
    if "maxItems" in key:
        introduction += f" A case may have up to {key['maxItems']}."
    rows = "\n".join(["| Key | Default | Meaning |", "|---|---|---|", *_rows(_inner(key), name, placed)])
    links = f"See {' and '.join(', '.join(SEE[name]).rsplit(', ', 1))}." if name in SEE else ""
    return "\n\n".join(filter(None, (introduction, rows, links)))


def _rows(table: Schema, name: str, placed: list[str], prefix: str = "") -> Iterator[str]:
    for word, key in table["properties"].items():
        if f"{name}.{prefix}{word}".lstrip(".") in placed:
            continue
        meaning, _, allowed = key["description"].partition("\n\nAllowed: ")
        default = "required" if word in table.get("required", ()) else _default(key)
        yield f"| `{prefix}{word}` | {default} | {_typeset(meaning + f' *Allowed:* {allowed}' * bool(allowed))} |"
        if name != "body":  # its tables are those at the top of the file
            yield from _rows(_inner(key), name, placed, f"{prefix}{word}.")


def _default(key: Schema) -> str:
    value = key.get("default")
    if isinstance(value, list) and len(value) > 2 and not any(value):
        return "zeros"
    text = key.get("x-default") or _toml(value)
    return f"`{text}`" if text else ""


def _toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, float):
        return re.sub(r"e\+0?", "e", f"{value:g}")
    return "" if value is None else json.dumps(value)


def _typeset(text: str) -> str:
    """Raise the powers in units."""
    return re.sub(r"\b(m|s|rad)([23])\b", lambda unit: unit[1] + {"2": "²", "3": "³"}[unit[2]], text)
