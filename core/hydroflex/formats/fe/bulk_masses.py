"""The mass of a Nastran model, from its bulk data."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.fe.cards import Card, define, read_cards
from hydroflex.formats.fe.grids import GRID_CARDS, Grids
from hydroflex.formats.fe.listing import LARGEST_VALUE, places
from hydroflex.formats.fe.properties import DENSITY_FIELDS, LINE_PROPERTIES, SHELL_PROPERTIES, Properties, unread
from hydroflex.formats.fe.volumes import nodal_volumes
from hydroflex.formats.records import ModesFile, PointMasses

_LINES = ("CBAR", "CBEAM", "CROD", "CONROD", "CTUBE")
# The number of corners, and the indices of the first corner's thickness and of TFLAG.
_SHELLS = {
    **dict.fromkeys(("CTRIA3", "CTRIAR"), (3, 10, 9)),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR"), (4, 10, 9)),
    "CTRIA6": (3, 10, 13),
    "CQUAD8": (4, 10, 16),
}
_SOLIDS = {"CTETRA": (4, 10), "CPENTA": (6, 15), "CHEXA": (8, 20)}  # the numbers of corners and of all nodes
_ELEMENTS = {*_LINES, *_SHELLS, *_SOLIDS, "CONM2", "CMASS1", "CMASS2"}
# The name of an element starts with C. One that is not known to be without mass is refused.
_MASSLESS = re.compile(r"CELAS\d|CDAMP\d|CVISC|CBUSH|CGAP|CAERO\d|CSET1?|CBARAO|CHBDY.|CONVM?|CEND")
_MAY_HOLD_MASS = ("DMIG", "GENEL", "MFLUID")


class _Model:
    """Gathers the mass, card by card."""

    def __init__(self, grids: Grids, properties: Properties) -> None:
        self.grids, self.properties = grids, properties
        self.rows = {node: row for row, node in enumerate(grids.cards)}
        self.positions, self.directions = grids.placed(grids.cards)
        self.masses = np.zeros(len(self.rows))
        self.beside: list[tuple[Array, float, Array]] = []  # position, mass and tensor of inertia

    def nodes(self, card: Card, indices: Iterable[int]) -> list[int]:
        try:
            return [self.rows[card.integer(index)] for index in indices]
        except KeyError as error:
            raise card.fault(f"point {error} of this {card.name} has no GRID card. Add it.") from None

    def add_concentrated(self, card: Card) -> None:
        (row,), number = self.nodes(card, [1]), card.integer(2, 0)
        offset, at = np.array([card.real(index) for index in (4, 5, 6)]), self.positions[[row]]
        axes = self.grids.systems.resolve(max(number, 0), card).directions(at)[0]
        xx, yx, yy, zx, zy, zz = (card.real(index) for index in range(8, 14))
        tensor = np.array([[xx, -yx, -zx], [-yx, yy, -zy], [-zx, -zy, zz]])
        # With the system -1 the card gives the position itself.
        self.beside.append((offset if number < 0 else at[0] + offset @ axes, card.real(3), axes.T @ tensor @ axes))

    def add_scalars(self, cards: list[Card], values: dict[int, float]) -> None:
        """A CMASS acts in one direction. `values` are those of the PMASS cards."""
        sums, last = defaultdict[int, Array](lambda: np.zeros(6)), {}
        for card in cards:
            ends = [index for index in (2, 4) if card.integer(index, 0)]
            if len(ends) != 1 or not 1 <= (component := card.integer(ends[0] + 1, 0)) <= 6:
                raise unread(card, f"a {card.name} on a scalar point or between two points")
            mass = card.real(1) if card.name == "CMASS2" else values.get(card.integer(1, card.integer(0)))
            if mass is None:
                raise card.fault("the property of this CMASS1 is missing. Add its PMASS card.")
            (row,) = self.nodes(card, ends)
            sums[row][component - 1] += mass
            last[row] = card
        for row, each in sums.items():
            if np.ptp(each[:3]) > 1e-4 * np.abs(each[:3]).max():
                raise unread(last[row], "CMASS cards that give a point different masses in x, y and z")
            axes = self.directions[row]
            self.beside.append((self.positions[row], each[:3].mean(), axes.T * each[3:] @ axes))

    def add_lines(self, cards: list[Card]) -> None:
        known: dict[int, tuple[float, float]] = {}
        for card in cards:
            section = card if card.name == "CONROD" else self.properties.of(card, LINE_PROPERTIES)
            if id(section) not in known:
                known[id(section)] = self.properties.per_length(section)
            rows = self.nodes(card, (1, 2) if card.name == "CONROD" else (2, 3))
            ends, offsets = self.positions[rows], [card.real(index) for index in range(10, 16)]
            if any(offsets):
                if "O" in card.text(7):
                    raise unread(card, f"a {card.name} with offsets in its own axes (OFFT = {card.text(7)[:8]})")
                ends = ends + np.einsum("ec,ecx->ex", np.reshape(offsets, (2, 3)), self.directions[rows])
            masses = np.linalg.norm(ends[1] - ends[0]) * np.array(known[id(section)])
            if any(offsets):
                self.beside += [(end, mass, np.zeros((3, 3))) for end, mass in zip(ends, masses, strict=True)]
            else:
                self.masses[rows] += masses

    def add_shells(self, cards: list[Card]) -> None:
        corners, per_area, known = [], [], {}
        for card in cards:
            (count, first, flag), section = _SHELLS[card.name], self.properties.of(card, SHELL_PROPERTIES)
            if id(section) not in known:
                known[id(section)] = self.properties.per_area(section)
            density, thickness, extra = known[id(section)]
            unit = thickness if card.integer(flag, 0) else 1.0
            own = [unit * card.real(at) if card.text(at) else thickness for at in range(first, first + count)]
            per_area.append(density * sum(own) / count + extra)
            # A triangle is a quadrilateral whose last corner comes twice.
            corners.append(self.nodes(card, (2, 3, 4, 1 + count)))
        rows = np.array(corners, dtype=int).reshape(-1, 4)
        points = self.positions[rows]
        sides = np.roll(points, -1, axis=1) - points
        # The integral of a corner's shape function, from the triangle that it spans with its neighbours.
        triangles = np.linalg.norm(np.cross(sides, np.roll(sides, 1, axis=1)), axis=2) / 2
        shares = (triangles + triangles.sum(axis=1, keepdims=True) / 2) / 6
        np.add.at(self.masses, rows, shares * np.array(per_area)[:, None])

    def add_solids(self, cards: list[Card]) -> None:
        groups = defaultdict(list)
        for card in cards:
            corners, size = _SOLIDS[card.name]
            if not all(card.integer(index, 0) for index in range(2 + corners, 2 + size)):
                size = corners
            density = self.properties.density(self.properties.of(card, ("PSOLID",)), 1)
            groups[size, density].append(self.nodes(card, range(2, 2 + size)))
        for (_, density), elements in groups.items():
            self.masses += density * nodal_volumes(self.positions, np.array(elements))


def read_bulk_masses(path: Path, modes: ModesFile) -> PointMasses:
    """In the file's units and basic axes. `modes` are the results of this model."""
    geometry, elements, properties = [], dict[int, Card](), Properties()
    concentrated, scalars, factor, doubtful = dict[int, Card](), dict[int, float](), 1.0, dict[str, Card]()
    for card in read_cards(path):
        if card.name in GRID_CARDS:
            geometry.append(card)
        elif card.name in _ELEMENTS:
            # Some solvers let a mass have the number of an element.
            define(concentrated if card.name.startswith(("CONM", "CMASS")) else elements, card.integer(0), card)
        elif card.name in (*LINE_PROPERTIES, *SHELL_PROPERTIES, "PSOLID"):
            define(properties.cards, card.integer(0), card)
        elif card.name in DENSITY_FIELDS:
            define(properties.materials, card.integer(0), card)
        elif card.name == "PMASS":
            scalars |= {card.integer(index): card.real(index + 1) for index in (0, 2, 4, 6) if card.text(index)}
        elif card.name == "PARAM" and card.text(0) == "WTMASS":
            factor = card.real(1, 1.0)
        elif card.name in _MAY_HOLD_MASS:
            doubtful.setdefault(card.name, card)
        elif _holds_mass(card):
            raise unread(card, f"a {card.name} card")
    model, cards = _Model(Grids(path, geometry), properties), [*elements.values(), *concentrated.values()]
    _check_same_model(path, model, modes)
    with np.errstate(over="ignore", invalid="ignore"):
        model.add_lines([card for card in cards if card.name in _LINES])
        model.add_shells([card for card in cards if card.name in _SHELLS])
        model.add_solids([card for card in cards if card.name in _SOLIDS])
        model.add_scalars([card for card in cards if card.name.startswith("CMASS")], scalars)
        for card in cards:
            if card.name == "CONM2":
                model.add_concentrated(card)
        masses = _point_masses(path, model, factor)
    for card in doubtful.values():
        warn(str(card.fault(f"{card.name} cards are left out of the mass. Check that they hold none of the body's.")))
    return masses


def _holds_mass(card: Card) -> bool:
    if card.name in ("BAROR", "BEAMOR"):
        return bool(card.text(1) or "O" in card.text(7))
    if card.name == "PBUSH":
        return "M" in card.fields
    return card.name.startswith(("C", "NSM")) and not _MASSLESS.fullmatch(card.name)


def _check_same_model(path: Path, model: _Model, modes: ModesFile) -> None:
    rows = places(modes.nodes, np.array([*model.rows, 0]))
    if rows.min() < 0:
        wrong, cause = rows.argmin(), "has no GRID card here"
    else:
        gaps = np.abs(model.positions[rows] - modes.positions).max(axis=1)
        if gaps.max() <= 1e-4 * np.abs(modes.positions).max():
            return
        wrong, cause = gaps.argmax(), "lies elsewhere here"
    raise InputError(f"{path}: node {modes.nodes[wrong]} of {modes.path.name} {cause}. Give the bulk data of that run.")


def _point_masses(path: Path, model: _Model, factor: float) -> PointMasses:
    positions = np.vstack([model.positions, *(each[0] for each in model.beside)])
    masses = factor * np.append(model.masses, [each[1] for each in model.beside])
    tensors = factor * np.reshape([each[2] for each in model.beside], (-1, 3, 3))
    inertias = np.vstack([np.zeros(model.positions.shape), tensors.diagonal(axis1=1, axis2=2)])
    if not 0 < masses.sum() < LARGEST_VALUE:
        raise InputError(
            f"{path}: the mass of this model is {masses.sum():g}. Give its materials densities, or add CONM2 cards; "
            "or give the mass under [mass], without structure.masses."
        )
    if masses.min() < 0:
        at = positions[masses.argmin()].round(6).tolist()
        raise InputError(f"{path}: the mass at {at} is {masses.min():g}. Give masses and densities of zero or more.")
    arms = positions - masses @ positions / masses.sum()
    moments = masses @ ((arms**2).sum(axis=1, keepdims=True) - arms**2) + inertias.sum(axis=0)
    if (np.abs(np.triu(tensors.sum(axis=0), 1)) > 0.01 * np.sqrt(np.abs(np.outer(moments, moments)))).any():
        warn(f"{path}: the products of inertia of CONM2 cards are left out. Write such a mass as several CONM2 cards.")
    kept = (masses > 0) | inertias.any(axis=1)
    return PointMasses(positions[kept], masses[kept], inertias[kept])
