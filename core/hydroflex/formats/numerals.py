"""Numbers as people and spreadsheets write them: either decimal mark, and marks between thousands."""

import re
import unicodedata

MARKS = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eEdD][+-]?[0-9]+)?"
    )
    for mark, other in _OTHER.items()
}


def plain(cell: str) -> str:
    """The cell with typographic minus signs, spaces and digits in their ASCII forms."""
    if cell.isascii():
        return cell
    # Only digits and spaces are folded: folding everything would read 10 with a superscript 3 as 103.
    folded = (unicodedata.normalize("NFKC", c) if c.isdecimal() or c.isspace() else c for c in cell)
    return "".join(folded).replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")


def marks(cell: str) -> list[str]:
    """The decimal marks with which the cell is a number: both for 12 and 1,234; none for a word."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]


def number(cell: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(cell):
        return None
    digits = cell.replace(_OTHER[mark], "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", ".").lower().replace("d", "e"))
