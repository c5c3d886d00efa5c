"""Second-order loads of two long-crested waves, from the first-order solution, by pressure integration.

Loads are in body axes, on the same rows as the linear ones. The body turns about the origin by Euler angles: yaw,
then pitch, then roll. The integral over the free surface is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import areas, by_panel
from hydroflex.hydro import airy
from hydroflex.hydro.coefficients import unwrapped
from hydroflex.hydro.database import Database
from hydroflex.hydro.parts import Part
from hydroflex.hydro.surface import Surface
from hydroflex.runtime.interpolation import nearest_heading, weights
from hydroflex.structure.mass import Cloud

# (angle, angle, 3, 3): the second-order part of the rotation matrix.
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).swapaxes(1, 2)
_TURNS = np.einsum("aij,bjk,ab->abik", _CROSS, _CROSS, np.tri(3) - np.eye(3) / 2)


@dataclass(frozen=True)
class Wave:
    """The first-order solution in one wave of unit amplitude. Arrays are on the panels unless they say otherwise."""

    omega: float
    k: float
    modes: Array  # (mode,)
    own: Array  # (2, panel): the potential that the body adds, and its normal derivative
    velocity: Array  # of the water
    pressure: Array  # over the density, on the moving hull
    motion: Array
    bending: Array  # the elastic part of `motion`
    tilt: Array  # the change of the normal
    warp: Array  # its elastic part
    rise: Array  # (edge,): of the water up the hull
    sweep: Array  # (2, edge, 3): `velocity` and `motion` on the waterline

    def reversed(self) -> "Wave":
        """The conjugate, whose sum with another wave is their difference."""
        _, _, *arrays = vars(self).values()
        return Wave(-self.omega, -self.k, *(np.conj(each) for each in arrays))


def _share_forward(low: Array, high: Array, x: float) -> Array:
    return np.clip((high - x) / np.maximum(high - low, 1e-9), 0, 1)


class Quadratic:
    """`parts` are the whole body and then those forward of `cuts`. `shares` is as in `model.rows.Rows`."""

    def __init__(
        self, database: Database, parts: Sequence[Part], cuts: Sequence[float], shares: Array, density: float
    ) -> None:
        self.database, self.density, self.problem = database, density, database.problem
        hull, shapes = parts[0].hull, parts[0].fields
        self.surface, self.areas = Surface(hull), areas(hull.panels)
        self.spread = np.vstack([np.eye(shares.shape[1]), shares])
        normals, (edges, middles, lengths) = self.surface.normals, self.surface.waterline
        self.motions, self.edge_motions = (shapes.motion(points)[..., :3] for points in (hull.centres, middles))
        slopes = shapes.gradient(hull.centres)
        self.tilts = np.einsum("mpii,pk->mpk", slopes, normals) - np.einsum("mpik,pi->mpk", slopes, normals)

        flare = np.linalg.norm(lengths, axis=1) / np.linalg.norm(normals[edges, :2], axis=1).clip(0.2)
        rows = []
        for part, x in zip(parts, [-np.inf, *cuts], strict=True):
            of_panels = _share_forward(hull.panels[..., 0].min(axis=1), hull.panels[..., 0].max(axis=1), x) * self.areas
            half = np.abs(lengths[:, 0]) / 2
            of_edges = _share_forward(middles[:, 0] - half, middles[:, 0] + half, x) * flare
            cloud = Cloud(part.lumps)
            moving, fields = cloud.motion(shapes), cloud.motion(part.fields)
            weighed = fields * cloud.masses[:, None]
            rows.append(
                (
                    by_panel(part.point_weights()),
                    (part.fields.motion(hull.centres)[..., :3] * of_panels[:, None]).reshape(len(fields), -1),
                    np.einsum("rpi,pi,p->rp", part.fields.motion(middles)[..., :3], normals[edges], of_edges),
                    weighed.sum(axis=1),
                    np.einsum("rli,lk->rik", weighed, cloud.points),
                    np.cross(np.eye(3)[:, None], np.eye(3)).reshape(9, 3).T
                    @ np.einsum("mli,rlk->rikm", moving, weighed, optimize=True).reshape(len(fields), 9, -1),
                )
            )
        stacked = [np.concatenate(each) for each in zip(*rows, strict=True)]
        self.on_pressure, self.on_force, self.on_waterline, self.mass, self.moments, self.swing = stacked
        self._radiation = [self._with_slopes(i) for i in range(len(self.problem.omega))]

    def _with_slopes(self, i: int) -> Array:
        """The radiation potentials as the body's forcing weighs them: on panels, n x their slopes, on the waterline."""
        values = self.database.radiation[i]
        deep = self.problem.omega[i] ** 2 / self.problem.gravity
        gradient, edge = self.surface.under_waves(values, self.problem.normal_motion, deep)
        turned = np.cross(self.surface.normals[..., None], gradient, axis=1) * self.areas[:, None, None]
        return np.vstack([values * self.areas[:, None], turned.reshape(-1, values.shape[1]), edge]).astype(np.complex64)

    def _incident(self, points: Array, k: float, heading: float) -> tuple[Array, Array]:
        """The head (point,) and its gradient, for a wave that may run backwards."""
        size, toward, depth = abs(k), np.array([heading + 180 * (k < 0)]), self.problem.depth
        slopes = (
            airy.pressure_head_slope(points, np.tile(axis, (len(points), 1)), size, depth, toward) for axis in np.eye(3)
        )
        return airy.pressure_head(points, size, depth, toward)[:, 0], np.hstack(list(slopes))

    def wave(self, i: int, heading: float, modes: Array) -> Wave:
        """At the database's frequency `i`, with the modal amplitudes `modes`."""
        problem, surface, centres = self.problem, self.surface, self.problem.hull.centres
        omega, (edges, middles, _), gravity = problem.omega[i], surface.waterline, problem.gravity
        k, (solved, places) = airy.wavenumber(omega, problem.depth, gravity), unwrapped(problem.headings)
        toward = np.array([nearest_heading(solved, heading)[0]])
        slow = self.database.slow_scattered(i, centres)[:, places]
        scattered = slow @ weights(solved, toward).T * airy.elevation(centres, k, toward)
        (head, slope), (edge_head, edge_slope) = (self._incident(each, k, toward[0]) for each in (centres, middles))
        scale = 1j * gravity / omega  # from head to potential
        own = scale * scattered + 1j * omega * self.database.radiation[i] @ modes[:, None]
        through = 1j * omega * problem.normal_motion @ modes - scale * (slope * surface.normals).sum(axis=1)
        flow, edge = surface.under_waves(own, through[:, None], omega**2 / gravity)
        elevation = edge_head + edge[:, 0] / scale
        motion, edge_motion, tilt = (
            np.tensordot(modes, each, 1) for each in (self.motions, self.edge_motions, self.tilts)
        )
        return Wave(
            omega,
            k,
            modes,
            np.array([own[:, 0], through]),
            scale * slope + flow[..., 0],
            gravity * (head + own[:, 0] / scale - motion[:, 2]),
            motion,
            np.tensordot(modes[6:], self.motions[6:], 1),
            tilt,
            np.tensordot(modes[6:], self.tilts[6:], 1),
            elevation - edge_motion[:, 2],
            np.array([scale * edge_slope + flow[edges, :, 0], edge_motion]),
        )

    def _products(self, a: Wave, b: Wave) -> tuple[Array, Array]:
        """With the first factor of each product from `a` and the second from `b`: the loads, and the body's forcing."""
        gravity, total, normals = self.problem.gravity, a.omega + b.omega, self.surface.normals
        turn, other = a.modes[3:6], b.modes[3:6]
        square = np.tensordot(np.outer(turn, other), _TURNS, 2)
        second = self.problem.hull.centres @ square.T + np.cross(turn, b.bending)
        suction = ((a.velocity / 2 + 1j * b.omega * a.motion) * b.velocity).sum(axis=1) + gravity * second[:, 2]
        water = self.on_pressure @ suction - gravity / 2 * self.on_waterline @ (a.rise * b.rise)
        water -= self.on_force @ (a.pressure[:, None] * b.warp).ravel()
        # Seen from the turning body: its first-order inertia turns, and so does gravity.
        rates = np.append(np.full(6, -(b.omega**2)), np.full(len(b.modes) - 6, a.omega * (a.omega + 2 * b.omega)))
        masses = self.swing @ (rates * b.modes) @ turn + total**2 * np.tensordot(self.moments, square, 2)
        masses -= gravity * self.mass @ square[2]
        # By Stokes's theorem, which spares the potential's second derivatives.
        pushed = (1j * total * normals * second + 1j * b.omega * a.tilt * b.motion).sum(axis=1)
        line = -(np.cross(a.sweep[0], b.sweep[1]) * self.surface.waterline[2]).sum(axis=1)
        return self.density * water + masses, np.concatenate([pushed, np.cross(a.velocity, b.motion).ravel(), line])

    def _bound_wave(self, a: Wave, b: Wave) -> complex:
        """The second-order incident potential in the surface, from the forcing of the free-surface condition."""
        gravity, total, k = self.problem.gravity, a.omega + b.omega, abs(a.k + b.k)
        forcing = 0j
        for one, two in ((a, b), (b, a)):
            product, rising = -(gravity**2) / (one.omega * two.omega), two.omega**2 / gravity
            forcing += (
                1j
                * product
                * (one.omega * (two.k**2 - rising**2) - total * (one.omega**2 / gravity * rising - one.k * two.k))
            )
        return complex(forcing / 4 / (gravity * k * np.tanh(k * self.problem.depth) - total**2))

    def loads(self, a: Wave, b: Wave, heading: float) -> Array:
        """The QTF of each row. The two frequencies sum to zero or more."""
        (first, pushed), (second, more) = self._products(a, b), self._products(b, a)
        loads, forcing, total, grid = (first + second) / 4, (pushed + more) / 4, a.omega + b.omega, self.problem.omega
        if total == 0:
            return loads
        head, slope = self._incident(self.problem.hull.centres, a.k + b.k, heading)
        bound = self._bound_wave(a, b)
        forcing[: len(head)] -= bound * (slope * self.surface.normals).sum(axis=1)
        blend = weights(grid, np.array([total]))[0]
        scattered = sum(blend[i] * (forcing.astype(np.complex64) @ self._radiation[i]) for i in np.flatnonzero(blend))
        return loads + 1j * total * self.density * (bound * self.on_pressure @ head + self.spread @ scattered)
