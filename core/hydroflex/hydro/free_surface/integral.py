"""The forcing of the free surface by pairs of waves, weighed with the assisting potentials.

With u and v the first-order potentials of frequencies a and b, and w the assisting potential at a + b, the load is
(a + b) / (4 g) times the density and the integral of

    grad w . F - w ((a + b) grad u . grad v + c u v),   where F = a u grad v + b v grad u,

plus that of w F . n round the waterline, less the same of the incident waves alone. Integration by parts has removed
the second derivatives, and `_on_product` gives c.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numba
import numpy as np

from hydroflex.arrays import Array
from hydroflex.files import digest
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import airy
from hydroflex.hydro.free_surface import far
from hydroflex.hydro.free_surface.cells import Cells, cells_round
from hydroflex.hydro.free_surface.fading import FadingModes
from hydroflex.hydro.free_surface.near import Green, Outgoing, Patch
from hydroflex.hydro.free_surface.tally import tallied

FORMAT = 1
_VALUES_AT_ONCE = 3e6  # points times the headings of all frequencies, or times the panels


@numba.njit(cache=True, nogil=True, fastmath=True)
def _forcing(result: Array, u: Array, v: Array, factors: Array, incident: Array) -> None:
    """Set `result` (point, 3, heading) to what w and its gradient multiply.

    `u` and `v` are (point, 4, heading): the potential, its gradient, and the incident part. `factors` are a, b and c.
    """
    a, b, c = factors[0], factors[1], factors[2]
    for p in range(len(result)):
        for h in range(result.shape[2]):
            u0, ux, uy, v0, vx, vy = u[p, 0, h], u[p, 1, h], u[p, 2, h], v[p, 0, h], v[p, 1, h], v[p, 2, h]
            alone, au, bv = u[p, 3, h] * v[p, 3, h], a * u0, b * v0
            result[p, 0, h] = -(a + b) * (ux * vx + uy * vy) - c * u0 * v0 - alone * incident[0, h]
            result[p, 1, h] = au * vx + bv * ux - alone * incident[1, h]
            result[p, 2, h] = au * vy + bv * uy - alone * incident[2, h]


@dataclass(frozen=True)
class Integral:
    """The loads (pair, heading, row) over the density, as a sum of tasks that any machine can do."""

    hull: Hull
    depth: float
    gravity: float
    headings: Array
    waves: Sequence[Outgoing]  # what the moving body adds to each incident wave
    pushing: Sequence[Array]  # (edge, heading): the hull's normal velocity on the waterline, in each
    assisting: Sequence[Outgoing]
    pairs: Array  # (pair, 3): places in `waves`, in `waves` again, and in `assisting`
    sign: int  # -1 for differences: the second wave is conjugated
    factor: float  # on the inner radius

    def total(self) -> Array:
        given = (each for wave in (*self.waves, *self.assisting) for each in (wave.omega, wave.potential))
        key = digest(FORMAT, self.hull.panels, self.depth, self.gravity, self.pairs, self.sign, self.factor, *given)
        shape = len(self.pairs), len(self.headings), self.assisting[0].potential.shape[1]
        return tallied(key, shape, self.task, len(self._tasks), "Integrating over the free surface")

    def task(self, number: int) -> tuple[Array, Array]:
        """Some pairs, and a part of their loads."""
        chosen, values = zip(*self._tasks[number](), strict=True)
        totals = np.array([self.assisting[i].omega for i in self.pairs[list(chosen), 2]])
        return np.array(chosen), np.array(values) * totals[:, None, None] / (4 * self.gravity)

    @cached_property
    def _wavenumbers(self) -> Array:
        """Of the shortest waves in each pair's integrand."""
        return np.array([self.waves[i].k + self.waves[j].k + self.assisting[n].k for i, j, n in self.pairs])

    @cached_property
    def _cells(self) -> Cells:
        return cells_round(self.hull, self.depth, self._wavenumbers.max(), self.factor)

    @cached_property
    def _rings(self) -> Array:
        return self._cells.ring(self._wavenumbers)

    @cached_property
    def _green(self) -> Green:
        highest = max(wave.k for wave in (*self.waves, *self.assisting))
        return Green(self.hull, self.depth, self._cells.radii[self._rings.max()] + self.hull.radius, highest)

    @cached_property
    def _tasks(self) -> list[Callable[[], Iterator[tuple[int, Array]]]]:
        width = max(len(self.waves) * len(self.headings), len(self.hull.sector), 1000)
        size = max(int(_VALUES_AT_ONCE / width / 4 / len(self.hull.reflections)), 8)
        used = self._cells.counts[self._rings.max()]
        near = [partial(self._near, first, min(first + size, used)) for first in range(0, used, size)]
        outer = [partial(self._far, n) for n in range(len(self.assisting))]
        return [*[self._waterline] * bool(len(self.hull.waterline[0])), *near, *outer]

    def _on_product(self, a: float, b: float) -> float:
        return a * b * (2 * (a + b) * a * b + a**3 + b**3) / self.gravity**2

    def _incident(self, wave: Outgoing, points: Array) -> Array:
        return 1j * self.gravity / wave.omega * airy.elevation(points, wave.k, self.headings)

    def _with_incident(self, wave: Outgoing, points: Array, own: Array) -> Array:
        incident, (along, across) = self._incident(wave, points), -1j * wave.k * airy.directions(self.headings)
        whole = np.stack([incident, incident * along, incident * across, incident], axis=1, dtype=np.complex64)
        whole[:, :3] += own
        return whole

    def _weighed(
        self, counts: Array, field: Callable[[int], Array], weights: Callable[[Outgoing], Array]
    ) -> Iterator[tuple[int, Array]]:
        """Over the first `counts` points, for each pair. `weights` gives (point, 3, row)."""
        chosen, directions = np.flatnonzero(counts > 0), airy.directions(self.headings)
        firsts = {i: field(i) for i in np.unique(self.pairs[chosen, :2])}
        seconds = firsts if self.sign > 0 else {i: each.conj() for i, each in firsts.items()}
        for n in np.unique(self.pairs[chosen, 2]):
            weighing = weights(self.assisting[n]).astype(np.complex64)
            forcing = np.empty((len(weighing), 3, len(self.headings)), np.complex64)
            for pair in chosen[self.pairs[chosen, 2] == n]:
                (i, j, _), count = self.pairs[pair], counts[pair]
                a, b = self.waves[i].omega, self.sign * self.waves[j].omega
                ka, kb, c = self.waves[i].k, self.sign * self.waves[j].k, self._on_product(a, b)
                alone = np.full(len(self.headings), (a + b) * ka * kb - c)
                incident = np.vstack([alone, -1j * (a * kb + b * ka) * directions]).astype(np.complex64)
                _forcing(forcing[:count], firsts[i], seconds[j], np.array([a, b, c], np.complex64), incident)
                left, right = (each[:count].reshape(-1, each.shape[2]) for each in (forcing, weighing))
                yield pair, left.T @ right

    def _near(self, first: int, last: int) -> Iterator[tuple[int, Array]]:
        patch = Patch(self._green, self._cells.nodes[first:last])
        counts = (self._cells.counts[self._rings].clip(first, last) - first) * len(patch.points) // (last - first)
        sizes = patch.areas.astype(np.float32)[:, None, None]
        return self._weighed(
            counts,
            lambda i: self._with_incident(self.waves[i], patch.points, patch.field(self.waves[i])),
            lambda assisting: patch.field(assisting) * sizes,
        )

    def _waterline(self) -> Iterator[tuple[int, Array]]:
        """The slope of the potential away from the hull follows from the conditions on the hull and on the surface."""
        panels, middles, sides = self.hull.waterline
        normals, outward = self.hull.normals[panels], np.column_stack([sides[:, 1], -sides[:, 0]])
        outward *= np.sign((outward * normals[:, :2]).sum(axis=1, keepdims=True))
        unit = outward / np.linalg.norm(sides, axis=1, keepdims=True)
        steepness = np.linalg.norm(normals[:, :2], axis=1, keepdims=True).clip(0.2)

        def field(i: int) -> Array:
            wave = self.waves[i]
            whole = self._with_incident(wave, middles, wave.shore)
            slope = (self.pushing[i] - normals[:, 2:] * wave.omega**2 / self.gravity * whole[:, 0]) / steepness
            whole[:, 1:3] = unit[..., None] * slope[:, None]
            return whole

        weights = np.insert(outward, 0, 0, axis=1)[..., None]
        return self._weighed(np.full(len(self.pairs), len(panels)), field, lambda each: each.shore[:, :1] * weights)

    @cached_property
    def _fading(self) -> FadingModes:
        return FadingModes(self.hull, self.depth, self._cells.radii[self._rings.min()] - self.hull.radius)

    def _far(self, n: int) -> Iterator[tuple[int, Array]]:
        """Here Helmholtz's equation turns the gradients into the bare product, and integrals round the circle."""
        assisting = self.assisting[n]
        fading = self._fading.of(assisting.omega**2 / self.gravity, assisting.potential, assisting.slope)
        for pair in np.flatnonzero(self.pairs[:, 2] == n).tolist():
            one, two = (self.waves[i] for i in self.pairs[pair, :2])
            a, b, radius, parts = one.omega, self.sign * two.omega, self._cells.radii[self._rings[pair]], []
            for w in (far.Series(assisting.k, assisting.series), fading):
                u, v = (far.Series(each.k, each.series) for each in (one, two))
                plane_u, plane_v = (
                    far.plane_waves(wave.k, self._incident(wave, self.hull.middle[None]), self.headings, top + w.top)
                    for wave, top in ((one, v.top), (two, u.top))
                )
                if self.sign < 0:
                    v, plane_v = v.reversed(), plane_v.reversed()
                on_area = (a + b) * w.squares - a * u.k**2 - b * v.k**2 - self._on_product(a, b)
                for factors, x, y in (((u, v, w), a, b), ((plane_u, v, w), a, b), ((plane_v, u, w), b, a)):
                    parts.append(far.beyond(radius, factors, on_area, np.array([x, y, -a - b])))
            yield pair, np.sum(parts, axis=0)
