"""Pieces of HTML. Every function takes plain text and escapes it, so that users' words stay words."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import NewType

Html = NewType("Html", str)


def element(tag: str, text: str, style: str = "") -> Html:
    attribute = f' class="{style}"' if style else ""
    return Html(f"<{tag}{attribute}>{escape(text)}</{tag}>")


def paragraph(text: str) -> Html:
    return element("p", text)


def absent(reason: str) -> Html:
    return element("p", reason, "absent")


def _cell(value: str | float) -> Html:
    if isinstance(value, str):
        return element("td", value, "failed" if value == "FAIL" else "")
    return element("td", "-" if math.isnan(value) else f"{value:.4g}".replace("inf", "\u221e"), "number")


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> Html:
    rows = list(rows)
    styles = ["" if isinstance(value, str) else "number" for value in (rows[0] if rows else header)]
    head = "".join(element("th", name, style) for name, style in zip(header, styles, strict=True))
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return Html(f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')
