"""The lines for small motions: their stiffness, inertia and damping at each frequency."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from hydroflex.arrays import Array
from hydroflex.linear.linearized import Response
from hydroflex.loads.drag.linear import mean_slope
from hydroflex.loads.mooring.compiled import Lines, current_of
from hydroflex.loads.mount.compiled import apply, place
from hydroflex.loads.mount.linear import slopes
from hydroflex.runtime.run import Run


def _blocks(rows: Array, columns: Array, blocks: Array, nodes: int) -> scipy.sparse.csc_array:
    i, k = np.broadcast_arrays(
        3 * rows[:, None, None] + np.arange(3)[:, None], 3 * columns[:, None, None] + np.arange(3)
    )
    return scipy.sparse.csc_array((blocks.ravel(), (i.ravel(), k.ravel())), (3 * nodes,) * 2)


@dataclass(frozen=True)
class LinearLines:
    names: list[str]
    free: int  # three for each free node
    ends: Array
    projections: Array  # (segment, across it or along it, 3, 3)
    half_drags: Array
    matrices: list[scipy.sparse.csc_array]  # stiffness, damping without drag, and mass
    moves: Array  # (three for each other node, mode)
    loads: Array  # (row, three for each other node)
    turning: Array  # (row, mode): of the forces at rest
    tensions: list[Array]  # (line, three for each node): per position and per velocity
    current: Array  # (segment, 1, across or along, 3)
    deviation: Array  # (segment, end, across or along): of the speed
    part: str = "mooring"

    def _solved(self, omega: Array) -> tuple[Array, Array]:
        """The motions of all nodes, and the forces on those that are held: (omega, three for each, mode)."""
        drags = mean_slope(self.current, self.deviation) @ self.projections[:, None]
        nodes, free, (stiffness, damping, mass) = self.ends.ravel(), self.free, self.matrices
        damping = damping + _blocks(
            nodes, nodes, np.einsum("sd,sedik->seik", self.half_drags, drags), mass.shape[0] // 3
        )
        motions, forces = [], []
        for s in 1j * omega:
            matrix = stiffness + s * damping + s * s * mass
            inner = (
                scipy.sparse.linalg.splu(matrix[:free, :free]).solve(-matrix[:free, free:] @ self.moves)
                if free
                else self.moves[:0]
            )
            motions.append(np.vstack([inner, self.moves]))
            forces.append(-matrix[free:] @ motions[-1])
        return np.array(motions), np.array(forces)

    def response(self, omega: Array) -> Response:
        motions, forces = self._solved(omega)
        return Response(
            self.turning + self.loads @ forces,
            (self.tensions[0] + 1j * omega[:, None, None] * self.tensions[1]) @ motions,
        )

    def in_waves(self, omega: Array, heading: Array) -> float:
        return 0.0

    def in_sea(self, omega: Array, heading: Array, amplitudes: Array, motions: Array) -> Self:
        velocities = np.einsum("wnm,wm->wn", self._solved(omega)[0], motions * (omega * amplitudes)[:, None])
        parts = np.einsum("sdik,wsek->wsedi", self.projections, velocities.reshape(len(omega), -1, 3)[:, self.ends])
        found = np.sqrt((np.abs(parts) ** 2).sum(axis=(0, 4)) / 2)
        return replace(self, deviation=np.sqrt(found * self.deviation) if self.deviation.any() else found)


def linearized(load: Lines, run: Run) -> LinearLines:
    net, mount, position, steps = load.net, load.mount, run.instant.position.copy(), 1e-4 / run.lengths
    places, (first, second), points = net.places.reshape(-1, 3), net.ends.T, range(len(mount.arms))
    nodes, free, own = len(places), 3 * net.free, np.arange(len(places))
    chords = places[second] - places[first]
    lengths = np.linalg.norm(chords, axis=1)[:, None]
    axes, pulls = chords / lengths, np.linalg.norm(net.pulls.reshape(-1, 3), axis=1)[:, None]
    along, springs = axes[:, :, None] * axes[:, None], net.springs * (lengths[:, 0] > net.lengths)
    across, resting = np.eye(3) - along, (places[:, 2] < -net.depth)[:, None, None] * np.diag([0.0, 0.0, 1.0])

    def joined(blocks: Array, beds: Array) -> scipy.sparse.csc_array:
        rows, columns = np.concatenate([first, second] * 2), np.concatenate([first, second, second, first])
        between = _blocks(rows, columns, np.concatenate([blocks, blocks, -blocks, -blocks]), nodes)
        return between + _blocks(own, own, beds[:, None, None] * resting, nodes)

    def on_rows(at: Array, forces: Array) -> Array:
        loads = np.zeros(mount.spread.shape[1])
        for point in points:
            apply(mount, point, at, tuple(forces[3 * point : 3 * point + 3]), (0.0, 0.0, 0.0), loads)
        return loads

    forces, held = net.forces[free:].copy(), net.masses * (own < net.free)[:, None, None]
    moves = slopes(lambda at: [place(mount, point, at, 0 * at)[0] for point in points], position, steps)
    moves = moves.reshape(-1, len(steps))
    turning = slopes(lambda at: on_rows(at, forces), position, steps)
    turning[:6, :6] += load.stiffness.T
    rises = places[second[load.tips[:, 1]], 2] >= places[first[load.tips[:, 0]], 2]
    tops, stretch = np.where(rises, load.tips[:, 1], load.tips[:, 0]), np.zeros((len(rises), nodes, 3))
    stretch[range(len(tops)), second[tops]], stretch[range(len(tops)), first[tops]] = axes[tops], -axes[tops]
    projections = np.stack([across, along], axis=1)
    return LinearLines(
        names=[f"line{i + 1}.tension" for i in range(len(tops))],
        free=free,
        ends=net.ends,
        projections=projections,
        half_drags=net.half_drags,
        matrices=[
            joined(springs[:, None, None] * along + (pulls / lengths + 1e-9)[..., None] * across, net.bed_springs),
            joined(net.dampers[:, None, None] * along, net.bed_dampers),
            _blocks(own, own, held, nodes),
        ],
        moves=np.pad(moves, ((0, len(forces) - len(moves)), (0, 0))),
        loads=np.pad(
            slopes(lambda each: on_rows(position, each), forces[: len(moves)], np.ones(len(moves))),
            ((0, 0), (0, len(forces) - len(moves))),
        ),
        turning=turning,
        tensions=[each[tops, None] * stretch.reshape(len(tops), -1) for each in (springs, net.dampers)],
        current=(projections @ current_of(run))[:, None],
        deviation=np.zeros((*net.ends.shape, 2)),
    )
