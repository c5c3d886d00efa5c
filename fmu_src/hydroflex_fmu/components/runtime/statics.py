"""The exact equilibrium of MoorDyn's lumped masses, by Newton's method.

MoorDyn's own relaxation takes 20 to 100 times longer, and stops at an error that jumps with the fairleads' positions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

TOLERANCE = 1e-9  # m
MOST_NODES = 1000  # the matrix is dense


class Network(NamedTuple):
    """Nodes joined by elastic segments. The nodes are MoorDyn's points, and then each line's inner nodes."""

    ends: np.ndarray  # (segment, 2) nodes
    lengths: np.ndarray  # unstretched
    springs: np.ndarray  # N/m of each segment
    beds: np.ndarray  # N/m of the seabed under each node
    free: np.ndarray  # whether each node moves
    depth: np.ndarray


def _segments(network: Network, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Lengths, directions and tensions, which may be negative."""
    chords = nodes[network.ends[:, 1]] - nodes[network.ends[:, 0]]
    lengths = np.linalg.norm(chords, axis=1)
    return lengths, chords / lengths[:, None], network.springs * (lengths - network.lengths)


def _forces(network: Network, nodes: np.ndarray, pulls: np.ndarray) -> np.ndarray:
    forces = np.zeros_like(nodes)
    np.add.at(forces, network.ends[:, 0], pulls)
    np.subtract.at(forces, network.ends[:, 1], pulls)
    forces[:, 2] += network.beds * np.maximum(-network.depth - nodes[:, 2], 0)
    return forces


def _groups(network: Network) -> list[np.ndarray]:
    """Sets of free nodes that do not act on one another, and so are solved apart."""
    labels = np.arange(len(network.free))
    for first, second in network.ends[network.free[network.ends].all(axis=1)]:
        labels[labels == labels[second]] = labels[first]
    return [np.flatnonzero(labels == label) for label in sorted(set(labels[network.free].tolist()))]


def _moves(network: Network, group: np.ndarray, blocks: np.ndarray, beds: np.ndarray, forces: np.ndarray) -> np.ndarray:
    size = len(group)
    places = np.full(len(forces), size)  # one spare place takes every other node
    places[group] = inner = np.arange(size)
    first, second = places[network.ends].T
    matrix = np.zeros((size + 1, size + 1, 3, 3))
    for rows, columns, sign in ((first, first, 1), (second, second, 1), (first, second, -1), (second, first, -1)):
        np.add.at(matrix, (rows, columns), sign * blocks)
    matrix[inner, inner, 2, 2] += beds[group]
    return np.linalg.solve(matrix[:-1, :-1].swapaxes(1, 2).reshape(3 * size, -1), forces[group].ravel()).reshape(-1, 3)


def _balance(network: Network, groups: list[np.ndarray], nodes: np.ndarray, loads: np.ndarray) -> np.ndarray | None:
    """Tension is an unknown of its own: taken from a stiff line's stretch, it is wild until the shape is right."""
    scale = np.abs(loads[network.free]).sum() / len(groups)
    estimates = np.full(len(network.lengths), scale)
    for _ in range(80):
        lengths, directions, tensions = _segments(network, nodes)
        along = directions[:, :, None] * directions[:, None, :]
        across = np.maximum(estimates, 1e-4 * scale) / lengths
        blocks = network.springs[:, None, None] * along + across[:, None, None] * (np.eye(3) - along)
        forces = loads + _forces(network, nodes, tensions[:, None] * directions)
        beds = network.beds * (nodes[:, 2] <= -network.depth)
        moves = np.zeros_like(nodes)
        for group in groups:
            moves[group] = _moves(network, group, blocks, beds, forces)
        nodes = nodes + moves
        if np.abs(moves).max() < TOLERANCE:
            return nodes
        stretches = ((moves[network.ends[:, 1]] - moves[network.ends[:, 0]]) * directions).sum(axis=1)
        estimates = tensions + network.springs * stretches
    return None


def equilibrium(network: Network, nodes: np.ndarray, net_forces: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Move the nodes until `net_forces`, which is MoorDyn's, vanishes at its last call. False if that fails.

    Whatever MoorDyn adds to the segments and the seabed, such as weight and buoyancy, counts as a dead load.
    """
    groups = _groups(network)
    if not 0 < max(map(len, groups), default=0) <= MOST_NODES:
        return False
    for _ in range(6):
        forces = net_forces(nodes)
        if np.abs(forces[network.free]).max() < TOLERANCE / 100 * network.springs.max():
            return True
        with np.errstate(all="ignore"):
            _, directions, tensions = _segments(network, nodes)
            loads = forces - _forces(network, nodes, np.maximum(tensions, 0)[:, None] * directions)
            try:
                balanced = _balance(network, groups, nodes, loads)
            except np.linalg.LinAlgError:
                return False
        if balanced is None:
            return False
        nodes = balanced
    return False
