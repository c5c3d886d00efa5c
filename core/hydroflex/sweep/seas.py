"""Read a scatter diagram, or a table with one sea in each row."""

import re
from pathlib import Path

import numpy as np

from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats import numerals
from hydroflex.formats.table_header import split
from hydroflex.formats.tables import Table, read_table
from hydroflex.formats.text import read_text
from hydroflex.sea.components import jonswap_shape

_LIMIT = 20_000_000  # bytes
_CORNER = re.compile(r'(?i)\s*"?hs\s*[\\/]\s*(tp|tz)"?[ ]*?([\t;,]| (?=[ ]*\d))')
_WEIGHTS = ("probability", "count", "occurrences", "hours")


def read_seas(path: str | Path, model: Model) -> dict[str, Array]:
    """Read a scatter diagram or a list of seas for `sweep`: an array (sea,) for each parameter, and `weight`.

    >>> from hydroflex.sweep import read_seas
    >>> heights = read_seas("pontoon_seas.csv", model)["wave.hs"]
    """
    path = Path(path)
    lines = read_text(path, _LIMIT).split("\n")
    units = {variable.name: variable.unit for variable in model.variables if variable.causality == "parameter"}
    aliases = {name.removeprefix("wave."): name for name in units if name.startswith("wave.")}
    for name in (name for name in units if name.startswith("wind.")):
        aliases |= dict.fromkeys(
            (name.replace(".", "_"), f"rotor.{name.replace('.', '_')}", name.replace(".", " ")), name
        )
    aliases |= {"wind": "wind.speed"} if "wind.speed" in units else {}
    aliases |= dict.fromkeys(_WEIGHTS, "weight")
    table = _matrix(path, lines) or read_table(path, units | {"tz": "s", "weight": ""}, (), _LIMIT, aliases)
    seas = dict(table.columns)
    weight = seas.setdefault("weight", np.ones(len(table.lines)))
    if (weight < 0).any() or not weight.any():
        raise table.fault(int(weight.argmin()), "a weight is negative, or all are zero. Say how often each sea occurs.")
    if "tz" in seas:
        if "wave.tp" in seas:
            raise InputError(f"{path}: both tp and tz are given. Remove one of the two columns.")
        gamma = seas.get("wave.gamma", np.full(len(weight), model.case.wave.gamma))
        seas["wave.tp"] = seas.pop("tz") * np.array([_tp_over_tz(max(each, 1)) for each in gamma])
    if len(seas) == 1:
        raise InputError(f"{path}: no column names a parameter. Start with a header such as: hs,tp,weight")
    for variable in (variable for variable in model.variables if variable.name in seas):
        values, whole = seas[variable.name], variable.kind != "Real"
        wrong = (values < variable.minimum) | (values > variable.maximum) | (whole & (values % 1 != 0))
        if (wrong := wrong & (weight > 0)).any():
            raise table.fault(
                int(wrong.argmax()),
                f"{variable.name} is {values[wrong][0]:g}. "
                f"Give a {'whole ' * whole}number from {variable.minimum:.10g} to {variable.maximum:.10g}.",
            )
    return {name: values[weight > 0] for name, values in seas.items()}


def _tp_over_tz(gamma: float) -> float:
    ratio = np.geomspace(0.3, 300, 4000)
    energy = jonswap_shape(ratio, gamma) * ratio
    return float(np.sqrt((energy * ratio**2).sum() / energy.sum()))


def _matrix(path: Path, lines: list[str]) -> Table | None:
    """Heights down and periods across, under a corner cell such as `hs/tp`. None if there is no such cell."""
    found = next(((i, match) for i, line in enumerate(lines) if (match := _CORNER.match(line))), None)
    if found is None:
        return None
    first, (period, separator) = found[0], found[1].groups()
    mark = "," if separator != "," and any(re.search(r"\d,\d", line) for line in lines[first:]) else "."

    def value(cell: str, line: int) -> float:
        number = numerals.number(numerals.plain(cell), mark)
        if number is None or not np.isfinite(number):
            raise InputError(f"{path}, line {line}: '{cell[:40]}' is not a number. Write one, and remove any totals.")
        return number

    periods = [value(cell, first + 1) for cell in split(lines[first][found[1].end() :], separator)]
    seas = []
    for line, text in enumerate(lines[first + 1 :], first + 2):
        if text.lstrip().startswith("#") or not (cells := split(text, separator)):
            continue
        height, *counts = cells
        # Between spaces an empty cell leaves no trace.
        if len(counts) > len(periods) or (separator == " " and len(counts) < len(periods)):
            raise InputError(f"{path}, line {line}: {len(counts)} cells for {len(periods)} periods. Give one for each.")
        seas += [
            (value(height, line), each, value(cell, line), line)
            for each, cell in zip(periods, counts, strict=False)
            if cell not in ("", "-")
        ]
    if not seas:
        raise InputError(f"{path}, line {first + 1}: the diagram is empty. Add a row for each wave height.")
    hs, across, weight, places = np.array(seas).T
    name = "tz" if period.lower() == "tz" else "wave.tp"
    return Table(path, {"wave.hs": hs, name: across, "weight": weight}, places.astype(int))
