"""The positions of Nastran's grid points and the axes of their displacements, in the basic system."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.fe.cards import Card, define, read_cards
from hydroflex.formats.fe.listing import RESTORE, NodalValues, fault

_READ = ("CORD2R", "CORD2C", "CORD2S")
_REFUSED = ("CORD1R", "CORD1C", "CORD1S", "CORD3G", "CORD3R", "CORD4R")
GRID_CARDS = frozenset({"GRID", "GRDSET", *_READ, *_REFUSED})


@dataclass(frozen=True)
class _System:
    kind: str  # R for (x, y, z), C for (r, theta, z), S for (r, theta from z, phi); angles in degrees
    origin: Array
    axes: Array  # rows of unit vectors

    def to_basic(self, coordinates: Array) -> Array:
        first, second, third = coordinates.T
        theta, phi = np.radians(second), np.radians(third)
        local = {
            "R": [first, second, third],
            "C": [first * np.cos(theta), first * np.sin(theta), third],
            "S": first * np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]),
        }[self.kind]
        return self.origin + np.transpose(local) @ self.axes

    def directions(self, positions: Array) -> Array:
        """(point, component, 3): the unit vector of each component of a displacement."""
        if self.kind == "R":
            return np.broadcast_to(self.axes, (len(positions), 3, 3))
        x, y, z = self.axes @ (positions - self.origin).T
        radius = np.hypot(x, y)
        # On the axis, round-off must not choose the angle.
        azimuth = np.where(radius > 1e-12 * np.abs(positions).max(axis=1), np.arctan2(y, x), 0.0)[:, None]
        outward = np.cos(azimuth) * self.axes[0] + np.sin(azimuth) * self.axes[1]
        along = np.broadcast_to(self.axes[2], outward.shape)
        around = np.cross(along, outward)
        if self.kind == "C":
            return np.stack([outward, around, along], axis=1)
        polar = np.arctan2(radius, z)[:, None]
        sine, cosine = np.sin(polar), np.cos(polar)
        return np.stack([sine * outward + cosine * along, cosine * outward - sine * along, around], axis=1)


@dataclass
class _Systems:
    cards: dict[int, Card] = field(default_factory=dict)
    known: dict[int, _System] = field(default_factory=lambda: {0: _System("R", np.zeros(3), np.eye(3))})

    def resolve(self, number: int, user: Card) -> _System:
        chain: dict[int, Card] = {}
        while number not in self.known:
            if number in chain:
                raise user.fault(f"coordinate system {number} is defined through itself. Refer it to system 0.")
            if number not in self.cards:
                raise user.fault(f"coordinate system {number} is not defined. Add its CORD2R, CORD2C or CORD2S card.")
            user = chain[number] = self.cards[number]
            if user.name in _REFUSED:
                raise user.fault(
                    f"system {number} is a {user.name}, and only systems given by the coordinates of three points "
                    "are read. Write it as a CORD2R, CORD2C or CORD2S."
                )
            number = user.integer(1, 0)
        system = self.known[number]
        for number, card in reversed(chain.items()):
            system = self.known[number] = _system(card, system)
        return system


def _system(card: Card, reference: _System) -> _System:
    if len(card.fields) < 11:
        raise card.fault(f"this {card.name} card lacks its third point. Add the continuation line.")
    origin, on_z, in_xz = reference.to_basic(np.reshape([card.real(index) for index in range(2, 11)], (3, 3)))
    z, toward_x = on_z - origin, in_xz - origin
    y = np.cross(z, toward_x)
    if not np.linalg.norm(y) > 1e-10 * np.linalg.norm(z) * np.linalg.norm(toward_x):
        raise card.fault(f"the three points of this {card.name} card lie on one line. Move the third off the z axis.")
    y, z = y / np.linalg.norm(y), z / np.linalg.norm(z)
    return _System(card.name[-1], origin, np.array([np.cross(y, z), y, z]))


class Grids:
    """The grid points and coordinate systems among some cards of the file `path`."""

    def __init__(self, path: Path, cards: Iterable[Card]) -> None:
        self.path, self.systems, self.defaults = path, _Systems(), Card(path, 0, "GRDSET", [])
        self.cards: dict[int, Card] = {}
        for card in cards:
            if card.name == "GRDSET":
                self.defaults = card
            elif card.name in GRID_CARDS:
                define(self.cards if card.name == "GRID" else self.systems.cards, card.integer(0), card)
                if card.name.startswith("CORD1") and card.text(4):
                    define(self.systems.cards, card.integer(4), card)

    def placed(self, nodes: Iterable[int]) -> tuple[Array, Array]:
        """Positions (node, 3), and the directions (node, component, 3) of the displacements."""
        cards = [self.cards[node] for node in nodes]
        positions = np.array([[card.real(2), card.real(3), card.real(4)] for card in cards]).reshape(-1, 3)
        directions = np.empty((len(cards), 3, 3))
        for system, rows in self._by_system(cards, 1):
            positions[rows] = system.to_basic(positions[rows])
        for system, rows in self._by_system(cards, 5):
            directions[rows] = system.directions(positions[rows])
        return positions, directions

    def of_mode(self, results: Path, mode: NodalValues) -> tuple[Array, Array]:
        """`placed`, for the nodes of a mode from the file `results`."""
        for node, line in zip(mode.nodes.tolist(), mode.lines, strict=True):
            if node not in self.cards:
                remedy = RESTORE if results == self.path else "Set structure.grids to the bulk data of this run."
                raise fault(results, line, f"point {node} has no GRID card in {self.path}. {remedy}")
        return self.placed(mode.nodes.tolist())

    def _by_system(self, cards: list[Card], index: int) -> list[tuple[_System, list[int]]]:
        members, default = defaultdict(list), self.defaults.integer(index, 0)
        for row, card in enumerate(cards):
            # The displacement system -1 marks a point in a fluid.
            members[max(card.integer(index, default), 0)].append(row)
        return [(self.systems.resolve(number, cards[rows[0]]), rows) for number, rows in members.items()]


def read_grids(path: Path) -> Grids:
    return Grids(path, read_cards(path, GRID_CARDS))


def bulk_data_beside(path: Path) -> Path | None:
    candidates = map(path.with_suffix, (".bdf", ".dat", ".nas", ".BDF", ".DAT", ".NAS"))
    return next((each for each in candidates if each != path and each.is_file()), None)
