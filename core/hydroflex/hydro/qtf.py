"""Second-order loads of two long-crested waves, from the first-order solution, by pressure integration.

Loads are in body axes, on the same rows as the linear ones. The body turns about the origin by Euler angles: yaw,
then pitch, then roll. `free_surface` adds the integral over the free surface.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import iadd

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import areas, by_panel
from hydroflex.hydro import airy
from hydroflex.hydro.coefficients import real_times_complex, unwrapped
from hydroflex.hydro.database import Database
from hydroflex.hydro.parts import Part
from hydroflex.hydro.surface import Surface
from hydroflex.interpolation import nearest_heading, weights
from hydroflex.structure.mass import Cloud

# (angle, angle, 3, 3): the second-order part of the rotation matrix.
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).swapaxes(1, 2)
_TURNS = np.einsum("aij,bjk,ab->abik", _CROSS, _CROSS, np.tri(3) - np.eye(3) / 2)


@dataclass(frozen=True)
class Wave:
    """The first-order solution in waves of unit amplitude and one frequency, in single precision.

    Arrays are (axis, panel, heading) or (panel, heading), unless they say otherwise.
    """

    omega: float
    k: float
    headings: Array
    modes: Array  # (mode, heading)
    phase: Array  # the incident elevation
    velocity: Array  # of the water
    pressure: Array  # over the density, on the moving hull
    motion: Array
    tilt: Array  # the change of the normal
    warp: Array  # its elastic part
    rise: Array  # (edge, heading): of the water up the hull
    sweep: Array  # (2, axis, edge, heading): `velocity` and `motion` on the waterline

    def reversed(self) -> "Wave":
        """The conjugate, whose sum with another wave is their difference."""
        _, _, *arrays = vars(self).values()
        return Wave(-self.omega, -self.k, *(np.conj(each) for each in arrays))


def _dot(a: Array, b: Array) -> Array:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Array, b: Array) -> list[Array]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def _single(values: Array) -> Array:
    return np.ascontiguousarray(values, np.complex64 if np.iscomplexobj(values) else np.float32)


def _share_forward(low: Array, high: Array, x: float) -> Array:
    return np.clip((high - x) / np.maximum(high - low, 1e-9), 0, 1)


class Quadratic:
    """`parts` are the whole body and then those of the sections. `shares` is as in `linear.rows.Rows`."""

    def __init__(self, database: Database, parts: Sequence[Part], shares: Array, density: float) -> None:
        self.database, self.density, self.problem = database, density, database.problem
        hull, shapes = parts[0].hull, parts[0].fields
        self.hull, self.surface, self.areas = hull, Surface(hull), areas(hull.panels)
        self.spread = np.vstack([np.eye(shares.shape[1]), shares])
        normals, (edges, middles, lengths) = hull.normals, hull.waterline
        self.motions, self.edge_motions = (_single(shapes.motion(at)[..., :3].T) for at in (hull.centres, middles))
        slopes = shapes.gradient(hull.centres)
        self.tilts = _single(np.einsum("mpii,pk->kpm", slopes, normals) - np.einsum("mpik,pi->kpm", slopes, normals))
        # (axis, panel, angle, mode): the displacement of second order, in which a rotation meets any mode.
        second = np.einsum("aij,jpm->ipam", _CROSS, self.motions * (np.arange(len(slopes)) >= 6))
        second[..., 3:6] = np.einsum("abik,pk->ipab", _TURNS, hull.centres)
        self.outward = _single(np.einsum("ipam,pi->pam", second, normals).reshape(len(normals), -1))

        flare = np.linalg.norm(lengths, axis=1) / np.linalg.norm(normals[edges, :2], axis=1).clip(0.2)
        rows = []
        for part in parts:
            corners = hull.panels[..., part.axis]
            middle, half = middles[:, part.axis], np.abs(lengths[:, part.axis]) / 2
            of_panels = _share_forward(corners.min(axis=1), corners.max(axis=1), part.place) * self.areas
            of_edges = _share_forward(middle - half, middle + half, part.place) * flare
            cloud = Cloud(part.lumps)
            moving, fields = cloud.motion(shapes), cloud.motion(part.fields)
            weighed = fields * cloud.masses[:, None]
            rows.append(
                (
                    _single(by_panel(part.point_weights())),
                    _single(part.fields.motion(hull.centres)[..., :3].swapaxes(1, 2) * of_panels),
                    _single(np.einsum("rpi,pi,p->rp", part.fields.motion(middles)[..., :3], normals[edges], of_edges)),
                    np.einsum("ri,abi->rab", weighed.sum(axis=1), _TURNS[:, :, 2]),
                    np.einsum("rli,lk,abik->rab", weighed, cloud.points, _TURNS, optimize=True),
                    np.cross(np.eye(3)[:, None], np.eye(3)).reshape(9, 3).T
                    @ np.einsum("mli,rlk->rikm", moving, weighed, optimize=True).reshape(len(fields), 9, -1),
                )
            )
        stacked = [np.concatenate(each) for each in zip(*rows, strict=True)]
        self.on_pressure, self.on_force, self.on_waterline, weight, self.moments, self.swing = stacked
        # (row, angle, mode): seen from the turning body, still water and gravity turn.
        self.static = density * self.problem.gravity * np.tensordot(self.on_pressure, second[2], 1)
        self.static[..., 3:6] -= self.problem.gravity * weight

    def assisting(self, omega: float, database: Database) -> Array:
        """Its radiation potentials as the body's forcing weighs them: on panels, n x their slopes, on the waterline.

        On an even grid, sums and differences fall on its points.
        """
        problem = database.problem
        blend = _single(weights(problem.omega, np.array([omega]))[0])
        values = np.sum([blend[i] * database.radiation[i] for i in np.flatnonzero(np.abs(blend) > 1e-7)], axis=0)
        deep = np.clip(omega, *problem.omega[[0, -1]]) ** 2 / problem.gravity
        gradient, edge = self.surface.under_waves(values, problem.normal_motion, deep)
        turned = np.cross(self.hull.normals[..., None], gradient, axis=1) * self.areas[:, None, None]
        return _single(np.vstack([values * self.areas[:, None], *turned.swapaxes(0, 1), edge]).T)

    def _incident(self, points: Array, k: float, headings: Array, phase: Array) -> tuple[Array, Array]:
        """The head and its gradient, for a wave whose `k` may be negative. `phase` is its elevation."""
        level, rising = (_single(airy.decay(points[:, 2:], abs(k), self.problem.depth, sign)) for sign in (1, -1))
        head, (along, across) = level * phase, _single(-1j * k * airy.directions(headings))
        return head, np.array([head * along, head * across, abs(k) * rising * phase])

    def wave(self, i: int, headings: Array, modes: Array) -> tuple[Wave, Array]:
        """At the database's frequency `i`, with the amplitudes `modes` (mode, heading).

        The second result (2, panel, heading) is the potential that the body adds, and its normal derivative.
        """
        problem, surface, centres = self.problem, self.surface, self.problem.hull.centres
        omega, (edges, middles, _), gravity = float(problem.omega[i]), self.hull.waterline, problem.gravity
        k, (solved, places) = airy.wavenumber(omega, problem.depth, gravity), unwrapped(problem.headings)
        toward, modes = nearest_heading(solved, headings), _single(modes)
        phase, edge_phase = (airy.elevation(_single(points), k, toward) for points in (centres, middles))
        scattered = self.database.slow_scattered(i, _single(centres))[:, places] @ _single(weights(solved, toward).T)
        head, slope = self._incident(centres, k, toward, phase)
        edge_head, edge_slope = self._incident(middles, k, toward, edge_phase)
        scale = 1j * gravity / omega  # from head to potential
        moving = modes[: problem.normal_motion.shape[1]]  # the modes of members leave the hull still
        own = scale * scattered * phase + 1j * omega * self.database.radiation[i] @ moving
        through = 1j * omega * problem.normal_motion @ moving - scale * _dot(slope, self.hull.normals.T[..., None])
        flow, edge = surface.under_waves(own, through, omega**2 / gravity)
        motion, edge_motion, tilt = (each @ modes for each in (self.motions, self.edge_motions, self.tilts))
        fields = (
            scale * slope + flow.swapaxes(0, 1),
            gravity * (head + own / scale - motion[2]),
            motion,
            tilt,
            self.tilts[..., 6:] @ modes[6:],
            edge_head + edge / scale - edge_motion[2],
            np.array([scale * edge_slope + flow[edges].swapaxes(0, 1), edge_motion]),
        )
        return Wave(omega, k, toward, modes, phase, *map(_single, fields)), np.array([own, through])

    def _products(self, a: Wave, b: Wave) -> tuple[Array, list[Array], list[Array]]:
        """With the first factor of each product from `a` and the second from `b`.

        The results are the loads on the masses and the waterline; the suction on the panels, and the force of their
        warping; and the body's forcing, as `assisting` has it.
        """
        gravity, total, turns = self.problem.gravity, a.omega + b.omega, a.modes[3:6, None] * b.modes
        # Seen from the turning body, its first-order inertia turns.
        rates = np.append(np.full(6, -(b.omega**2)), np.full(len(b.modes) - 6, a.omega * (a.omega + 2 * b.omega)))
        masses = self.static + self.swing * rates
        masses[..., 3:6] += total**2 * self.moments
        loads = np.tensordot(masses, turns, 2) - self.density * gravity / 2 * self.on_waterline @ (a.rise * b.rise)
        suction = _dot(a.velocity * 0.5 + 1j * b.omega * a.motion, b.velocity)
        # By Stokes's theorem, which spares the potential's second derivatives.
        pushed = real_times_complex(self.outward, 1j * total * turns.reshape(-1, len(a.headings)))
        pushed += 1j * b.omega * _dot(a.tilt, b.motion)
        line = -_dot(np.array(_cross(a.sweep[0], b.sweep[1])), _single(self.hull.waterline[2].T[..., None]))
        return loads, [suction, a.pressure * b.warp], [pushed, *_cross(a.velocity, b.motion), line]

    def _bound_wave(self, a: Wave, b: Wave) -> complex:
        """The second-order incident potential in the surface, from the forcing of the free-surface condition."""
        gravity, total, k = self.problem.gravity, a.omega + b.omega, abs(a.k + b.k)
        forcing = 0j
        for one, two in ((a, b), (b, a)):
            product, rising = -(gravity**2) / (one.omega * two.omega), two.omega**2 / gravity
            slopes = one.omega * (two.k**2 - rising**2) - total * (one.omega**2 / gravity * rising - one.k * two.k)
            forcing += 1j * product * slopes
        return complex(forcing / 4 / (gravity * k * np.tanh(k * self.problem.depth) - total**2))

    def loads(self, a: Wave, b: Wave, assisting: Array) -> Array:
        """The QTF (row, heading). The two frequencies sum to zero or more.

        `assisting` is for that sum. If it has the modes alone, the sections follow them by `spread`.
        """
        (first, *some), (second, *more) = self._products(a, b), self._products(b, a)
        (suction, warping), forcing = (list(map(iadd, *pair)) for pair in zip(some, more, strict=True))
        total, scattered = a.omega + b.omega, np.zeros(1)
        if total:
            head, slope = self._incident(self.problem.hull.centres, a.k + b.k, a.headings, a.phase * b.phase)
            bound = 4 * self._bound_wave(a, b)
            suction += 1j * total * bound * head
            forcing[0] -= bound * _dot(slope, _single(self.hull.normals.T[..., None]))
            scattered = 1j * total * (assisting @ np.concatenate(forcing))
            if len(scattered) < len(self.spread):
                scattered = self.spread[:, : len(scattered)] @ scattered
        water = real_times_complex(self.on_pressure, suction) + scattered
        water -= real_times_complex(self.on_force.reshape(len(water), -1), warping.reshape(-1, len(a.headings)))
        return (first + second + self.density * water) / 4
