"""A frame in the water, with what it carries: its modes, and its share of any row of loads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro.morison import Immersion, breaks_of
from hydroflex.schema.tables import Water
from hydroflex.structure.beams import NOWHERE, Beams, Places, skew
from hydroflex.structure.frame import Field, Frame, geometric_stiffness, turning
from hydroflex.structure.mass import NO_LUMPS, Lumps, joined, lumps_at
from hydroflex.structure.shapes import RigidShapes

_UP = np.array([0.0, 0.0, 1.0])


def work(test: Array, form: Array, modes: Array) -> Array:
    """(row, mode), from states (row, place, 12) and a form (place, n, n) in their first n numbers."""
    size = form.shape[1]
    return np.tensordot(test[..., :size], np.einsum("pab,mpb->mpa", form, modes[..., :size]), ([1, 2], [1, 2]))


@dataclass(frozen=True)
class Riders:
    """Lumps on rigid arms. Those that are not `inert` are weights alone, such as the load of a joint at rest."""

    places: Places
    lumps: Lumps
    inert: Array

    def more(self, places: Places, lumps: Lumps, inert: bool) -> "Riders":
        return Riders(
            self.places + places, joined(self.lumps, lumps), np.append(self.inert, np.full(len(lumps.points), inert))
        )


@dataclass(frozen=True)
class Strips:
    """Gauss points along the bars, then the ends of each bar, and then the riders."""

    wet: Immersion
    riders: Riders
    water: Water

    @property
    def places(self) -> Places:
        return self.wet.places

    @property
    def carried(self) -> slice:
        return slice(len(self.wet.lengths) - len(self.riders.inert), None)

    @cached_property
    def arms(self) -> Array:
        arms = np.zeros(self.wet.points.shape)
        arms[self.carried] = self.riders.lumps.points - self.wet.points[self.carried]
        return arms

    @cached_property
    def mass(self) -> Array:
        """A form (strip, 6, 6)."""
        wet, form = self.wet, np.zeros((len(self.arms), 6, 6))
        mass, polar = (wet.beams.properties(self.places, "mass", "polar_inertia") * wet.lengths)[..., None, None]
        form[:, :3, :3] = mass * np.eye(3)
        form[:, 3:, 3:] = polar * (np.eye(3) + wet.along[:, :, None] * wet.along[:, None]) / 2
        moves = RigidShapes().motion(self.arms[self.carried])
        inertia = self.riders.lumps.inertia * self.riders.inert[:, None]
        form[self.carried] = np.einsum("api,pi,bpi->pab", moves, inertia, moves)
        return form

    @cached_property
    def added_mass(self) -> Array:
        """A form (strip, 3, 3)."""
        last = self.carried.start
        return self.water.density * self.wet.added_volume(slice(last - 2 * len(self.wet.beams.bars), last))

    @cached_property
    def weights(self) -> Lumps:
        masses = self.mass[:, 0, 0].copy()
        masses[self.carried] = self.riders.lumps.masses
        return lumps_at(self.wet.points + self.arms, masses, attached=True)

    @cached_property
    def dead_loads(self) -> Array:
        """(strip, 6): weight and buoyancy, about the bar's axis."""
        force = np.outer(self.water.density * self.wet.volume - self.weights.masses, self.water.gravity * _UP)
        return np.hstack([force, np.cross(self.arms, force)])

    @property
    def waterplane(self) -> Array:
        """The form (strip, 6, 6) of its stiffness."""
        own = (self.wet.radius * self.wet.along[:, 2]) ** 2 / 4
        diagonal = np.outer(own, [0, 0, 0, 1, 1, 0]) + np.eye(6)[2]
        stiffness = self.water.density * self.water.gravity * self.wet.waterplane[:, None] * diagonal
        return stiffness[..., None] * np.eye(6)


@dataclass(frozen=True)
class FrameRows:
    """(row, mode), but for the last three."""

    inertia: Array
    added_mass: Array
    restoring: Array
    elastic: Array  # what the frame resists of the modes. A section has it only where the frame is closed
    at_rest: Array  # (row,)
    points: Array  # in the water
    waves: Array  # as `morison.wave_loads` takes them


@dataclass(frozen=True)
class LoadedFrame:
    frame: Frame
    hull: Hull | None
    water: Water
    breaks: dict[int, Array]
    riders: Riders

    @classmethod
    def of(cls, beams: Beams, hull: Hull | None, water: Water) -> "LoadedFrame":
        breaks = {i: breaks_of(bar, hull) for i, bar in enumerate(beams.bars)}
        return cls(Frame(beams), hull, water, breaks, Riders(NOWHERE, NO_LUMPS, np.zeros(0, dtype=bool)))

    @property
    def beams(self) -> Beams:
        return self.frame.beams

    def carrying(self, places: Places, lumps: Lumps, inert: bool) -> "LoadedFrame":
        return replace(self, riders=self.riders.more(places, lumps, inert))

    def _strips(self, breaks: dict[int, Array]) -> Strips:
        places, lengths = self.beams.strips(breaks)
        ends = (self.beams.places(i, np.array([1e-7, 1 - 1e-7]) * bar.length) for i, bar in enumerate(self.beams.bars))
        places = sum(ends, places) + self.riders.places
        lengths = np.pad(lengths, (0, len(places.share) - len(lengths)))
        return Strips(Immersion(self.beams, self.hull, places, lengths), self.riders, self.water)

    @cached_property
    def strips(self) -> Strips:
        return self._strips(self.breaks)

    @cached_property
    def _at_rest(self) -> tuple[Array, Array]:
        """The sectional loads at the ends of each element (element, 2, 6), and the loads on the holds (hold, 6)."""
        beams, strips, loads = self.beams, self.strips, np.zeros(6 * len(self.beams.nodes))
        nodal = np.einsum("pab,pa->pb", beams.states(strips.places)[:, :6], strips.dead_loads)
        np.add.at(loads, beams.freedoms[strips.places.element], nodal)
        deflection, spread = self.frame.deflections(loads[None])[0], slice(strips.carried.start)
        ends = np.einsum("eab,eb->ea", self.frame.elements, deflection[beams.freedoms])
        np.subtract.at(ends, strips.places.element[spread], nodal[spread])
        on_holds = (loads - self.frame.stiffness @ deflection).reshape(-1, 6)[self.frame.holds]
        return ends.reshape(-1, 2, 6) * np.array([-1, 1])[:, None], on_holds

    def _preload(self, places: Places) -> tuple[Array, Array]:
        first, second = self._at_rest[0][places.element].swapaxes(0, 1)
        loads = first + places.share[:, None] * (second - first)
        return loads[:, :3], loads[:, 3:]

    def _geometric(self, strips: Strips) -> Array:
        form = geometric_stiffness(strips.wet.along, *self._preload(strips.places)) * strips.wet.lengths[:, None, None]
        form[:, 3:6, 3:6] -= turning(strips.dead_loads[:, :3], strips.arms)
        return form

    def own_modes(self, count: int) -> tuple[Array, Array, Array]:
        """The shapes (mode, freedom); the stiffness that the loads at rest give them; and each bar's strain energy."""
        beams, strips = self.beams, self.strips
        forms = strips.mass, self._geometric(strips)
        mass, preload = (beams.assembled(beams.by_element(strips.places, form)) for form in forms)
        shapes = self.frame.modes(mass, preload, count)
        moved = shapes[:, beams.freedoms]
        energy = np.einsum("mea,eab,meb->me", moved, self.frame.elements, moved, optimize=True)
        return shapes, shapes @ preload @ shapes.T, energy @ np.eye(len(beams.bars))[beams.bar]

    def _at_holds(self, test: Field, modes: Field) -> Array:
        """Each hold's load goes with the hull. Its moment mends what `_geometric` leaves at a boundary."""
        element, end = np.divmod((self.beams.joins.ravel() == self.frame.holds[:, None]).argmax(axis=1), 2)
        places, form = Places(element, end.astype(float)), np.zeros((len(end), 6, 6))
        form[:, 3:, :3], form[:, 3:, 3:] = skew(self._at_rest[1][:, :3]), skew(self._at_rest[1][:, 3:]) / 2
        return work(test.states(places), form, modes.states(places))

    def _at_cut(self, rows: FrameRows, cut: Places, modes: Field) -> FrameRows:
        """Take off the pressure that `morison` has counted on the face of the cut, which is dry."""
        beams, weight, state = self.beams, self.water.density * self.water.gravity, modes.states(cut)[:, 0]
        face = Immersion(beams, self.hull, cut, np.zeros(1))
        area = face.area * face.along[0] * (not beams.at_free_tip(cut))
        restoring, depth = rows.restoring.copy(), -min(face.points[0, 2], 0)
        restoring[:3] -= weight * np.outer(area, state[:, 2])
        restoring[:3, 6:] += weight * depth * np.cross(state[6:, 3:6], area).T
        restoring[3:, 6:] += np.cross(self._preload(cut)[1], state[6:, 3:6]).T / 2
        waves = np.zeros((6, 1, 4))
        waves[:3, 0, 3] = -area
        at_rest, points = rows.at_rest - np.pad(weight * depth * area, (0, 3)), np.vstack([rows.points, face.points])
        return replace(rows, restoring=restoring, at_rest=at_rest, points=points, waves=np.hstack([rows.waves, waves]))

    def rows(self, test: Field, modes: Field) -> FrameRows:
        """As in `Hydrostatics.stiffness`, the axes follow the first six of `modes`, which are rigid."""
        strips, beams = self.strips, self.beams
        if cut := test.cut:
            (start, end), bar = beams.stations[cut.element[0]], beams.bar[cut.element[0]]
            strips = self._strips(self.breaks | {bar: np.append(self.breaks[bar], start + cut.share * (end - start))})
        wet, (fields, moved) = strips.wet, (each.states(strips.places) for each in (test, modes))
        restoring, elastic = work(fields, strips.waterplane, moved), np.zeros((len(fields), len(moved)))
        on_arms = fields[..., :3] + np.cross(fields[..., 3:6], strips.arms)
        restoring[:, 3:6] += np.einsum("rpi,p->ri", on_arms, strips.dead_loads[:, 2]) @ np.cross(np.eye(3), _UP).T
        restoring[:, 6:] += work(fields, self._geometric(strips), moved[6:])
        if not cut:
            restoring[:, 6:] += self._at_holds(test, modes)[:, 6:]
        strained = np.einsum("eab,meb->mea", self.frame.elements, modes.values[6:])
        elastic[:, 6:] = np.tensordot(test.values, strained, ([1, 2], [1, 2]))
        volumes = wet.volume[:, None, None] * np.eye(3) + strips.added_mass / self.water.density
        waves = np.dstack([-np.einsum("rpi,pik->rpk", fields[..., :3], volumes), fields[..., 2] * wet.waterplane])
        inertia, added = (work(fields, form, moved) for form in (strips.mass, strips.added_mass))
        at_rest, used = np.tensordot(fields[..., :6], strips.dead_loads), wet.share > 0
        rows = FrameRows(inertia, added, restoring, elastic, at_rest, wet.points[used], waves[:, used])
        return self._at_cut(rows, cut, modes) if cut else rows
