"""All loads on the body at one instant, in body axes. They balance, and their sums are the sectional loads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.mapping.pressures import Pressures
from hydroflex.model.rows import point_positions, section_part
from hydroflex.model.stages import Stages
from hydroflex.structure.shapes import RigidShapes

_STATIONS = 17


@dataclass(frozen=True)
class PointLoads:
    points: Array  # (point, 3)
    loads: Array  # (point, 6): force and moment

    def about(self, centre: Array, beyond: float = -np.inf) -> Array:
        """The sum of those forward of x = `beyond`."""
        kept = self.points[:, 0] > beyond
        return np.tensordot(RigidShapes(tuple(centre)).motion(self.points[kept]), self.loads[kept], 2)


@dataclass(frozen=True)
class Instant:
    label: str
    pressures: Mapping[str, Array]  # by part: at the four Gauss points of each panel
    others: Mapping[str, PointLoads]  # inertia, points, drag, spread and still_water
    surface: PointLoads  # the total pressure, as forces
    displacement: Array  # (panel, 3)

    @property
    def all_loads(self) -> PointLoads:
        sets = [self.surface, *self.others.values()]
        return PointLoads(np.vstack([each.points for each in sets]), np.vstack([each.loads for each in sets]))


def _forces(points: Array, forces: Array) -> PointLoads:
    return PointLoads(points, np.pad(forces, ((0, 0), (0, 3))))


@dataclass(frozen=True)
class Mapper:
    stages: Stages

    @cached_property
    def pressures(self) -> Pressures:
        return Pressures(self.stages)

    @cached_property
    def _inertia(self) -> Array:
        """(mode, lump, 6)."""
        dry = self.stages.body.dry
        return dry.lumps.motion(dry.shapes) * dry.lumps.inertia

    @cached_property
    def _on_panels(self) -> Array:
        return self.stages.body.dry.shapes.motion(self.stages.body.hull.centres)[..., :3]

    @cached_property
    def _still_water(self) -> tuple[Array, Array]:
        """Points on the neutral axis, and loads (mode, point, 6) there.

        Still-water loads act on the hull as it bends, and on what holds it level. An FE model is loaded undeformed,
        so the restoring load that the change of depth and the tilt of gravity do not give is added between stations.
        """
        body, modes = self.stages.body, len(self.stages.body.modes)
        own = [section.x for section in body.case.section]
        places = np.unique(np.clip([*np.linspace(body.span[0], body.span[1], _STATIONS), *own], *body.span))
        depth_change = np.column_stack([self.pressures.restoring(each) for each in np.eye(modes)])
        sums = []
        for x in places if body.has_sections else places[:1]:
            part, centre = section_part(body, x)
            rest = part.point_weights() @ depth_change - body.hydrostatics.section_stiffness(
                part, body.dry.shapes, centre
            )
            tilted = np.tensordot(part.fields.motion(part.lumps.points)[..., :3], part.lumps.masses, (1, 0))
            rest[:, 3:6] -= tilted @ self._tilt.T
            sums.append(np.hstack([rest[:3].T, rest[3:].T + np.cross(centre, rest[:3].T)]))
        places = places if body.has_sections else body.span
        loads = -np.diff([*sums, *[0 * sums[0]] * (len(places) - len(sums))], axis=0).swapaxes(0, 1)
        points = np.column_stack(np.broadcast_arrays((places[1:] + places[:-1]) / 2, 0.0, body.dry.neutral_axis))
        loads[..., 3:] -= np.cross(points, loads[..., :3])
        return points, loads

    @property
    def _tilt(self) -> Array:
        """(rotation, 3): the change of gravity in body axes."""
        return self.stages.case.water.gravity * np.cross(np.eye(3), [0, 0, 1])

    def instant(
        self, label: str, motion: Array, waves: Array, memory: Array, inputs: Array, drag: PointLoads
    ) -> Instant:
        """`motion` is (position or velocity or acceleration, mode). `waves` is at Gauss points, `memory` on panels."""
        body, equation, (position, velocity, acceleration) = self.stages.body, self.stages.equation, motion
        lumps, surface, modes = body.dry.lumps, body.hull.quadrature, len(position)
        parts = {
            "excitation": waves,
            "memory": np.repeat(memory, 4),
            "added_mass": np.repeat(self.pressures.added_mass @ acceleration, 4),
            "restoring": self.pressures.restoring(position)
            + np.repeat(self.pressures.of_the_stream(position, velocity), 4),
        }
        pressed = _forces(surface.points, -np.sum(list(parts.values()), axis=0)[:, None] * surface.measure)
        inertia = -np.tensordot(acceleration, self._inertia, 1)
        inertia[:, :3] += np.outer(lumps.masses, position[3:6] @ self._tilt)
        others = {
            "inertia": PointLoads(lumps.points, inertia),
            "points": PointLoads(point_positions(body), inputs[:-modes].reshape(-1, 6)),
            "drag": drag,
            "still_water": PointLoads(self._still_water[0], np.tensordot(position, self._still_water[1], 1)),
        }
        quadratic = equation.on_rigid_modes(body.case.linear.quadratic_damping) @ (velocity * np.abs(velocity))
        generalized = (
            inputs[-modes:] - equation.linear_stiffness @ position - equation.linear_damping @ velocity - quadratic
        )
        # A locked rigid mode is held by whatever it takes.
        locked = [i for i in range(6) if i not in equation.free]
        generalized[locked] = -np.sum([each.about(np.zeros(3)) for each in (pressed, *others.values())], axis=0)[locked]
        others["spread"] = PointLoads(
            lumps.points, np.tensordot(np.linalg.solve(body.dry.mass, generalized), self._inertia, 1)
        )
        return Instant(label, parts, others, pressed, np.tensordot(position, self._on_panels, 1))
