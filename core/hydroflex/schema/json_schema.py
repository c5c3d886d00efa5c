"""The JSON Schema of a case file, with which editors complete and check it.

It is draft 7 with no references, which every editor reads. It checks each key alone, and not one key against another.
"""

import ast
import inspect
import json
import math
import sys
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.tables import Table
from hydroflex.schema.values import Rule

Schema = dict[str, Any]


def json_schema(case: type[CoreCase]) -> Schema:
    """The schema of `hydroflex.Case`. A description has the key's meaning, and then a paragraph on what is allowed."""
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "hydroflex case"}
    return head | _table(case) | {"description": _introduction(CoreCase)}


def json_schema_text(case: type[CoreCase]) -> str:
    return json.dumps(json_schema(case), indent=1, allow_nan=False) + "\n"


def _table(table: type[Table]) -> Schema:
    meanings = {key: text for base in reversed(_bases(table)) for key, text in _meanings(base).items()}
    keys = {}
    for key, field in table.model_fields.items():
        schema, allowed = _value(field.annotation, *field.metadata)
        meaning = meanings.get(key) or schema.get("description", "")
        keys[key] = schema | {"description": f"{meaning}\n\nAllowed: {allowed}.".strip() if allowed else meaning}
        if field.default == math.inf:
            keys[key]["x-default"] = "inf"
        elif not (field.is_required() or field.default is None or isinstance(field.default, Table)):
            keys[key]["default"] = list(field.default) if isinstance(field.default, tuple) else field.default
    required = [key for key, field in table.model_fields.items() if field.is_required()]
    schema = {"description": _introduction(table), "type": "object", "additionalProperties": False, "properties": keys}
    return schema | ({"required": required} if required else {})


def _value(kind: Any, *marks: Any) -> tuple[Schema, str]:
    """The schema of an annotation, and what it allows in words."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _value(*inner, *marks)
    if origin in (Union, UnionType):
        return _any_of([_value(each, *marks) for each in inner if each is not NoneType])
    rules = [mark for mark in marks if isinstance(mark, Rule)]
    schema = {key: value for rule in rules for key, value in rule.schema.items()}
    words = next((rule.words for rule in reversed(rules) if rule.words), "")
    if origin is tuple:
        entries = [_value(each) for each in inner if each is not ...]
        if any(rule.single for rule in rules):
            return {"anyOf": [entries[0][0], _list(entries, schema, words)[0]]}, entries[0][1]
        return _list(entries, schema, words)
    if not origin and isinstance(kind, type) and issubclass(kind, Table):
        return _table(kind), ""
    return schema, words


def _any_of(forms: list[tuple[Schema, str]]) -> tuple[Schema, str]:
    if len(forms) == 1:
        return forms[0]
    return {"anyOf": [schema for schema, _ in forms]}, "; or ".join(words for _, words in forms if words)


def _list(entries: list[tuple[Schema, str]], lengths: Schema, count: str) -> tuple[Schema, str]:
    first, each = entries[0]
    if any(entry != entries[0] for entry in entries):
        in_order = [schema for schema, _ in entries]
        return {"type": "array", **lengths, "items": in_order}, ", then ".join(words for _, words in entries)
    schema = {"type": "array", **lengths, "items": first}
    if first.get("type") == "object":
        return schema | {"description": first["description"]}, f"{count} of these tables".lstrip()
    words = f"lists of {each}" if first.get("type") == "array" else f"values, each {each}" if each else "values"
    return schema, f"{count} {words}".lstrip()


def _introduction(table: type[Table]) -> str:
    """Tables that several loads share are joined at run time, and take the docstring of their common base."""
    return next((" ".join(base.__doc__.split()) for base in _bases(table) if base.__doc__), "")


def _bases(table: type[Table]) -> list[type[Table]]:
    return [base for base in table.__mro__ if issubclass(base, Table)]


def _meanings(table: type[Table]) -> dict[str, str]:
    """The docstring under each key. Python does not keep these, so they are read from the source."""
    body = _classes(table.__module__).get(table.__name__, [])
    return {
        ast.unparse(key.target): " ".join(str(below.value.value).split())
        for key, below in pairwise(body)
        if isinstance(key, ast.AnnAssign) and isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
    }


@cache
def _classes(module: str) -> dict[str, list[ast.stmt]]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {node.name: node.body for node in ast.walk(tree) if isinstance(node, ast.ClassDef)}
