"""The mass that Nastran's property cards give to a length, an area or a volume."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import pi

import numpy as np

from hydroflex.errors import InputError
from hydroflex.formats.fe.cards import Card

DENSITY_FIELDS = {"MAT1": 4, "MAT2": 7, "MAT8": 7, "MAT9": 22, "MAT11": 10}
LINE_PROPERTIES = ("PBAR", "PBARL", "PBEAM", "PBEAML", "PROD", "PTUBE")
SHELL_PROPERTIES = ("PSHELL", "PSHEAR", "PCOMP")
_OR_A_TABLE = "or set structure.masses to a table of node and mass"
_STATION = ("YES", "YESA", "NO")
# The number of dimensions of each section of PBARL and PBEAML, and its area from DIM1, DIM2, ...
_SECTIONS: dict[str, tuple[int, Callable[..., float]]] = {
    "ROD": (1, lambda radius: pi * radius**2),
    "TUBE": (2, lambda outer, inner: pi * (outer**2 - inner**2)),
    "TUBE2": (2, lambda outer, wall: pi * wall * (2 * outer - wall)),
    "BAR": (2, lambda width, height: width * height),
    "BOX": (4, lambda width, height, flange, web: width * height - (width - 2 * web) * (height - 2 * flange)),
    "I": (6, lambda height, low, high, web, under, over: low * under + high * over + (height - under - over) * web),
    "CHAN": (4, lambda width, height, web, flange: 2 * width * flange + (height - 2 * flange) * web),
    **dict.fromkeys(("L", "T", "T2"), (4, lambda width, height, flange, web: width * flange + (height - flange) * web)),
}


def unread(card: Card, what: str) -> InputError:
    return card.fault(f"the mass of {what} is not read. Write it with other cards, {_OR_A_TABLE}.")


@dataclass
class Properties:
    cards: dict[int, Card] = field(default_factory=dict)
    materials: dict[int, Card] = field(default_factory=dict)

    def of(self, element: Card, kinds: tuple[str, ...]) -> Card:
        number = element.integer(1, element.integer(0))
        if (card := self.cards.get(number)) is None or card.name not in kinds:
            raise element.fault(
                f"property {number} of this {element.name} is missing, or is no {' or '.join(kinds)}. "
                f"Add it, {_OR_A_TABLE}."
            )
        return card

    def density(self, user: Card, index: int) -> float:
        if (card := self.materials.get(number := user.integer(index))) is None:
            raise user.fault(f"material {number} is missing, or is no {' or '.join(DENSITY_FIELDS)}. Add it.")
        return card.real(DENSITY_FIELDS[card.name])

    def per_length(self, card: Card) -> tuple[float, float]:
        """The parts of the mean mass per length that the two ends carry."""
        density = self.density(card, 3 if card.name == "CONROD" else 1)
        x, areas, extra = np.transpose(sorted(_stations(card)))
        masses = density * areas + extra
        if len(x) == 1:
            return masses[0] / 2, masses[0] / 2
        # Exact for a mass that is straight between stations.
        moment = np.diff(x) @ (masses[:-1] * (2 * x[:-1] + x[1:]) + masses[1:] * (x[:-1] + 2 * x[1:])) / 6
        return float(np.trapezoid(masses, x) - moment), moment

    def per_area(self, card: Card) -> tuple[float, float, float]:
        """Density, thickness, and the mass per area that does not depend on an element's own thickness."""
        if card.name == "PSHEAR":
            return self.density(card, 1), card.real(2), card.real(3)
        if card.name == "PSHELL":
            return self.density(card, 1 if card.text(1) else 3), card.real(2), card.real(7)
        plies, density, thickness = 0.0, 0.0, 0.0
        for index in range(8, len(card.fields), 4):
            # A ply repeats what it leaves blank.
            if any(card.fields[index : index + 4]):
                density = self.density(card, index) if card.text(index) or index == 8 else density
                thickness = card.real(index + 1, thickness)
                plies += density * thickness
        return 0.0, 0.0, plies * (2 if card.text(7) == "SYM" else 1) + card.real(2)


def _stations(card: Card) -> list[tuple[float, float, float]]:
    """Share of the length, area and non-structural mass. A uniform section has one station."""
    if columns := {"PBAR": (2, 6), "PROD": (2, 5), "CONROD": (4, 7)}.get(card.name):
        return [(0.0, card.real(columns[0]), card.real(columns[1]))]
    if card.name == "PTUBE":
        diameter = (card.real(2) + card.real(5, card.real(2))) / 2
        return [(0.0, _SECTIONS["TUBE2"][1](diameter / 2, card.real(3) or diameter / 2), card.real(4))]
    if card.name == "PBEAM":
        starts = [index for index in range(8, len(card.fields), 8) if card.text(index) in _STATION]
        tail = starts[-1] + (16 if card.text(starts[-1]) == "YES" else 8) if starts else 16
        if any(card.real(tail + index) for index in (4, 5, 8, 9, 10, 11)):
            raise unread(card, "a PBEAM with NSI, M1 or M2")
        return [(x, area, extra) for x, area, extra in _tapered(card, [2, 7], [(at + 1, at) for at in starts])]
    if card.text(2) not in ("", "MSCBML0") or card.text(3) not in _SECTIONS:
        raise unread(card, f"a {card.name} of the type '{card.text(3)[:20]}'")
    count, area_of = _SECTIONS[card.text(3)]
    starts = [at for at in range(9 + count, len(card.fields), count + 3) if any(card.fields[at : at + count + 3])]
    stations = _tapered(card, list(range(8, 9 + count)), [(at + 1, at - 6) for at in starts])
    return [(x, area_of(*dimensions), extra) for x, *dimensions, extra in stations]


def _tapered(card: Card, columns: list[int], stations: list[tuple[int, int]]) -> list[list[float]]:
    """X/XB and the values, from end A on. A station is the index of its X/XB, and the shift of `columns` to it.

    A blank at end B repeats end A, and one between them lies on a straight line.
    """
    first = [card.real(column) for column in columns]
    rows = [[0.0, *first]]
    last = first
    for x, shift in sorted(((card.real(at, 1.0), shift) for at, shift in stations), reverse=True):
        if not 0 < x <= 1 or (len(rows) == 1 and x != 1):
            raise card.fault(f"this {card.name} has a station at {x:g}. Give X/XB above 0, and 1.0 for end B.")
        values = [card.real(at + shift, a + x * (b - a)) for at, a, b in zip(columns, first, last, strict=True)]
        last = values if x == 1 else last
        rows.append([x, *values])
    return rows
