"""One body with its files read: the hull, the dry structure and the members. Nothing is solved.

Its coordinates are those of the earth, less the x and y of its origin. Its rigid modes turn about that origin.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.body.loaded_frame import FrameRows, LoadedFrame
from hydroflex.body.members import Attachments, attached
from hydroflex.errors import CaseError
from hydroflex.formats.records import DatabaseFile
from hydroflex.hull.mesh import NO_HULL, Hull
from hydroflex.hydro.hydrostatics import Hydrostatics
from hydroflex.hydro.parts import Part, whole_body
from hydroflex.schema.assembly_tables import HULL
from hydroflex.schema.core_case import CoreCase, mode_names
from hydroflex.structure.dry import DryBody
from hydroflex.structure.frame import Field
from hydroflex.structure.mass import NO_LUMPS, Lumps, dead_load, joined, lumps_at
from hydroflex.structure.shapes import RigidShapes, StackedShapes, StillShapes

if TYPE_CHECKING:
    from hydroflex.hull.skin import Skin


@dataclass(frozen=True)
class MemberModes:
    field: Field  # of all the body's modes
    rows: FrameRows
    stiffness: Array  # (mode, mode), with what the loads at rest do to the members' own modes
    damping_ratios: Array  # of those


@dataclass(frozen=True)
class Body:
    case: CoreCase  # its own
    name: str  # empty in a case with no [[body]]
    origin: Array
    known_hull: Hull | None
    bare: DryBody  # without the members
    imported: DatabaseFile | None
    members: LoadedFrame | None
    held: Lumps = NO_LUMPS  # on the hull, as in `Part`
    support: tuple[Array, Array] | None = None  # the point and the load by which a body with no hull is balanced

    @property
    def modes(self) -> tuple[str, ...]:
        """The rigid ones, the hull's elastic ones, and the members'."""
        return mode_names(len(self.bare.mass) - 6 + self.case.member_modes)

    @property
    def rigid(self) -> Array:
        return np.arange(len(self.modes)) < 6

    @property
    def centre(self) -> Array:
        """The origin, in the body's coordinates."""
        return self.origin * [0, 0, 1]

    @property
    def depth(self) -> float:
        return (self.imported and self.imported.depth) or self.case.water.depth

    @property
    def hull(self) -> Hull:
        if self.known_hull is None:
            raise CaseError("hull", "missing, and this result needs it. Add [hull] with a box or a mesh.")
        return self.known_hull

    @cached_property
    def span(self) -> Array:
        """The x of the two ends: of the wetted hull, or of the structure where that overhangs it."""
        return self.limits(0)

    def stations(self, count: int) -> Array:
        return np.linspace(self.span[0], self.span[1], count)

    def limits(self, axis: int) -> Array:
        lumps = self.bare.lumps
        x = [*lumps.points[~lumps.attached, axis], *(self.hull.bounds[:, axis] if self.known_hull else ())]
        return np.array([min(x, default=0.0), max(x, default=0.0)])

    @property
    def size(self) -> float:
        """With neither hull nor frame: the length of a bar that has the body's inertia."""
        if self.known_hull:
            return float(np.ptp(self.hull.bounds, axis=0).max())
        if self.members and self.case.members_only:
            return float(np.ptp(self.members.beams.nodes, axis=0).max())
        return float(np.sqrt(12 * np.diag(self.bare.mass)[3:6].max() / self.bare.mass[0, 0]))

    @property
    def has_sections(self) -> bool:
        """Whether the hull can be cut."""
        return self.case.why_no_sections is None

    @property
    def buoyancy_known(self) -> bool:
        return bool(self.known_hull or self.case.members_only or self._given_buoyancy)

    @property
    def _given_buoyancy(self) -> tuple[float, Array] | None:
        """The volume and its centre, from the case; or for a body that finds its rest, from the database's files."""
        keys, file = self.case.hydro, self.imported if self.case.finds_rest and not self.known_hull else None
        # Some files of half a mesh count their volume twice, or four times.
        likely = file and file.volume and 0.8 < self.case.water.density * file.volume / self.weights.masses.sum() < 1.7
        if volume := keys.displaced_volume or (file.volume if file and likely else None):
            return volume, np.array(
                keys.centre_of_buoyancy or (self.imported and self.imported.centre_of_buoyancy) or (0.0, 0.0, 0.0)
            )
        return None

    def cut_position(self, x: float, axis: int = 0) -> float:
        """A cut at either end has the whole body on one side, with all that is attached.

        The end of the wetted hull counts as one if no more than the plating lies beyond it.
        """
        span = self.limits(axis)
        wetted, length = self.hull.bounds[:, axis] if self.known_hull else span, np.ptp(span)
        aft, forward = np.where(np.abs(wetted - span) < 0.005 * length, wetted, span)
        return -np.inf if x <= aft + 1e-6 * length else np.inf if x >= forward - 1e-6 * length else x

    @property
    def points(self) -> Array:
        return np.reshape([point.position for point in self.case.point], (-1, 3)) + self.centre

    def attach(self, points: Array, members: list[str | None]) -> Attachments:
        return attached(self.members.beams if self.members else None, self.known_hull, points, members)

    def holding(self, point: Array, load: Array, on_hull: bool = False) -> "Body":
        """With a vertical force and two level moments of `load` (6,) acting at `point`, at rest."""
        lumps = dead_load(point, load, self.case.water.gravity)
        place = self.attach(point[None], [HULL if on_hull else None])
        if self.members and place.riding[0]:
            places = place.places[np.zeros(len(lumps.points), int)]
            return replace(self, members=self.members.carrying(places, lumps, False))
        return replace(self, held=joined(self.held, lumps))

    @cached_property
    def member_modes(self) -> MemberModes | None:
        if not (members := self.members):
            return None
        frame, beams, first = members.frame, members.beams, len(self.bare.mass)
        shapes, preload, energies = members.own_modes(self.case.member_modes)
        field = frame.field(np.vstack([frame.following(self.bare.shapes.attachment(beams.nodes[frame.holds])), shapes]))
        rows = members.rows(field, field)
        stiffness, restoring = np.pad(rows.elastic[6:, 6:], (6, 0)), rows.restoring.copy()
        restoring[6:, :6] = restoring[:6, 6:].T
        stiffness[first:, first:] += preload
        restoring[first:, first:] -= preload
        if len(shapes):
            values, vectors = scipy.linalg.eigh((stiffness + restoring)[first:, first:], rows.inertia[first:, first:])
            if min(values[0], np.diag(stiffness)[first:].min()) <= 0:
                weakest = (energies / energies.sum(axis=1, keepdims=True))[np.abs(vectors[:, 0]).argmax()].argmax()
                cause = f"'{beams.bars[weakest].keys.name}' buckles under the weight that it carries."
                raise CaseError(f"member[{weakest}]", f"{cause} Make it thicker or shorter, or check the units.")
        ratios = energies @ [bar.keys.damping_ratio for bar in beams.bars] / energies.sum(axis=1)
        return MemberModes(field, replace(rows, restoring=restoring), stiffness, ratios)

    @cached_property
    def dry(self) -> DryBody:
        """The matrices are the whole body's. The shapes and the distribution of mass are the hull's."""
        if not (own := self.member_modes):
            return self.bare
        bare, count = self.bare, self.case.member_modes
        mass, stiffness, damping = (np.pad(each, (0, count)) for each in (bare.mass, bare.stiffness, bare.damping))
        shapes = StackedShapes((bare.shapes, StillShapes(count)))
        return replace(
            bare, shapes=shapes, mass=mass + own.rows.inertia, stiffness=stiffness + own.stiffness, damping=damping
        )

    @cached_property
    def whole(self) -> Part:
        return whole_body(self.known_hull or NO_HULL, self.dry, self.held)

    @cached_property
    def skin(self) -> "Skin":
        from hydroflex.hull.skin import Skin

        return Skin(self.hull)

    @property
    def weights(self) -> Lumps:
        """All that gravity pulls on, with the loads of joints at rest."""
        return joined(self.bare.lumps, self.held, self.members.strips.weights if self.members else NO_LUMPS)

    @property
    def displaced(self) -> Lumps:
        """The water that the hull and the members displace."""
        density, parts = self.case.water.density, [NO_LUMPS]
        if given := self._given_buoyancy:
            parts.append(lumps_at(given[1][None], np.array([density * given[0]])))
        elif hull := self.known_hull:
            parts.append(lumps_at(hull.centre_of_buoyancy[None], np.array([density * hull.volume])))
        if self.members:
            parts.append(lumps_at(self.members.strips.wet.points, density * self.members.strips.wet.volume))
        return joined(*parts)

    @property
    def unbalance(self) -> Array:
        """Six loads about the origin, of weight and buoyancy. Zero where a database hides the buoyancy."""
        up, down = (each.motion(RigidShapes())[..., 2] @ each.masses for each in (self.displaced, self.weights))
        return self.case.water.gravity * (up - down) * self.buoyancy_known

    @cached_property
    def hydrostatics(self) -> Hydrostatics:
        plain = Hydrostatics(self.case.water.density, self.case.water.gravity)
        return plain.balanced(self.whole, self.unbalance) if self.known_hull else plain

    @property
    def unbalanced_weight(self) -> Array:
        """On each mode: minus what `Hydrostatics.support` bears."""
        if self._given_buoyancy:
            return np.pad(self.unbalance, (0, len(self.modes) - 6))
        return replace(self.hydrostatics, support=(0.0, 0.0, 0.0)).load(self.whole) - self.hydrostatics.load(self.whole)

    @property
    def structural_damping(self) -> Array:
        """On the elastic modes alone: the body does not strain as it drifts."""
        structure, omega, first = self.case.structure, self.bare.frequencies[6:], len(self.bare.mass)
        if structure.rayleigh:
            rates = structure.rayleigh[0] + structure.rayleigh[1] * omega**2
        else:
            rates = 2 * omega * structure.damping_ratio if len(omega) else omega
        own = np.append(np.zeros(6), np.diag(self.bare.mass)[6:] * rates)
        if self.member_modes:
            critical = 2 * np.diag(self.dry.mass) * self.dry.frequencies
            own = np.append(own, critical[first:] * self.member_modes.damping_ratios)
        return self.dry.damping + np.diag(own)

    def on_rigid_modes(self, values: tuple[float, ...] | tuple[tuple[float, ...], ...]) -> Array:
        matrix = np.array(values, dtype=float)
        return np.pad(np.diag(matrix) if matrix.ndim == 1 else matrix, (0, len(self.modes) - 6))
