"""The units that users write in the headers of tables."""

import math
import re
import unicodedata
from collections import Counter

# The size of each symbol in SI units, and the SI unit that it measures.
_SYMBOLS: dict[str, tuple[float, str]] = {
    **{name: (size, "m") for name, size in {"m": 1, "mm": 1e-3, "cm": 0.01, "km": 1e3, "ft": 0.3048}.items()},
    **{name: (size, "s") for name, size in {"s": 1, "sec": 1, "ms": 1e-3, "min": 60, "h": 3600}.items()},
    **{name: (size, "kg") for name, size in {"kg": 1, "t": 1e3, "tonne": 1e3, "tonnes": 1e3}.items()},
    **{name: (size, "N") for name, size in {"N": 1, "kN": 1e3, "MN": 1e6, "GN": 1e9, "tf": 9806.65}.items()},
    **{name: (size, "rad") for name, size in {"rad": 1, "deg": math.pi / 180, "°": math.pi / 180}.items()},
    "Hz": (1, "Hz"),
    "seconds": (1, "s"),
    "%": (0.01, ""),
    "1": (1, ""),
}
# Letter case is forgiven, except where it tells milli from mega.
_ANY_CASE = {name.lower(): meaning for name, meaning in _SYMBOLS.items() if name not in ("mm", "ms", "MN")}


def _measure(unit: str) -> tuple[float, dict[str, int]] | None:
    """The size in SI units and the power of each SI unit; None for a unit that is not known."""
    unit = unicodedata.normalize("NFKC", unit).replace("**", "").replace("^", "")
    unit = re.sub(r"(?i)(?<=n)(?=m\d?\b)", ".", unit)
    size, powers = 1.0, Counter[str]()
    for place, group in enumerate(unit.split("/")):
        for term in re.split(r"[\s.*·⋅]+|-(?!\d)", group):
            if not term:
                continue
            parts = re.fullmatch(r"(.+?)(-?[1-4])?", term)
            meaning = parts and (_SYMBOLS.get(parts[1]) or _ANY_CASE.get(parts[1].lower()))
            if not parts or not meaning:
                return None
            power = int(parts[2] or 1) * (-1 if place else 1)
            size *= meaning[0] ** power
            powers[meaning[1]] += power
    return size, {base: power for base, power in powers.items() if base and power}


def is_unit(text: str) -> bool:
    return _measure(text) is not None


def conversion(given: str, wanted: str) -> float | None:
    """The factor from one unit to another; None unless both are known and measure the same thing."""
    if given == wanted:
        return 1.0
    source, target = _measure(given), _measure(wanted)
    if source is None or target is None or source[1] != target[1]:
        return None
    return source[0] / target[0]


def readable(largest: float, unit: str) -> tuple[float, str]:
    """What to divide loads, stresses and powers of up to `largest` by, and the unit that they then have."""
    if unit not in ("N", "N.m", "Pa", "W") or not largest >= 1e4:
        return 1.0, unit
    return (1e6, f"M{unit}") if largest >= 1e6 else (1e3, f"k{unit}")
