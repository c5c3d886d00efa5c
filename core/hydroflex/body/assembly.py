"""All bodies of a case and their joints, as one list of modes and one list of rows. Nothing is solved."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.body.body import Body
from hydroflex.body.from_database import compare_mass
from hydroflex.body.gauges import Gauge, mode_gauge, section_gauge
from hydroflex.body.hulls import hull_of
from hydroflex.body.imports import database_of, own_part
from hydroflex.body.joints import Joints, ends, loads_at_rest
from hydroflex.body.members import Attachments
from hydroflex.body.reading import body_of, checked
from hydroflex.errors import CaseError
from hydroflex.formats.records import DatabaseFile
from hydroflex.hull.several import TOUCHING, covered
from hydroflex.schema.core_case import CoreCase


@dataclass(frozen=True)
class Assembly:
    """The modes run body by body. The rows are one for each mode, and then six for each section."""

    case: CoreCase  # with what it leaves to its database
    bodies: tuple[Body, ...]
    imported: DatabaseFile | None
    joints_at_rest: Array  # (joint, 6)

    @cached_property
    def modes(self) -> tuple[str, ...]:
        return tuple(f"{body.name}." * bool(body.name) + mode for body in self.bodies for mode in body.modes)

    @property
    def rigid(self) -> Array:
        return np.concatenate([body.rigid for body in self.bodies])

    @property
    def of_members(self) -> Array:
        return np.concatenate([np.arange(len(body.modes)) >= len(body.bare.mass) for body in self.bodies])

    @property
    def size(self) -> float:
        """That of the largest body."""
        return max(body.size for body in self.bodies)

    @property
    def lengths(self) -> Array:
        """(mode,): about how far a unit of each moves its body."""
        turns = [mode in ("roll", "pitch", "yaw") for body in self.bodies for mode in body.modes]
        return np.where(turns, self.size / 2, 1.0)

    @property
    def depth(self) -> float:
        return self.bodies[0].depth

    def columns(self, body: Body) -> slice:
        """Its modes among all."""
        first = sum(len(each.modes) for each in self.bodies[: self._number(body)])
        return slice(first, first + len(body.modes))

    def rows(self, body: Body) -> Array:
        return np.flatnonzero(self.owners == self._number(body))

    def _number(self, body: Body) -> int:
        return [each.name for each in self.bodies].index(body.name)

    def by_body(self, matrix: Callable[[Body], Array]) -> Array:
        """(mode, mode), from each body's own."""
        return scipy.linalg.block_diag(*map(matrix, self.bodies))

    @cached_property
    def gauges(self) -> tuple[Gauge, ...]:
        """In the order of the rows."""
        sections = (section_gauge(self.bodies[self.case.body_of(keys)], keys) for keys in self.case.section)
        return (*map(mode_gauge, self.bodies), *sections)

    @property
    def sections(self) -> tuple[Gauge, ...]:
        return self.gauges[len(self.bodies) :]

    @cached_property
    def owners(self) -> Array:
        """(row,): the number of its body."""
        counts = [*(len(body.modes) for body in self.bodies), *[6] * len(self.sections)]
        return np.repeat([self._number(gauge.body) for gauge in self.gauges], counts)

    def by_row(self, matrix: Callable[[Gauge], Array]) -> Array:
        """(row, mode), from each gauge's own."""
        blocks = []
        for gauge in self.gauges:
            own = self.columns(gauge.body)
            blocks.append(np.pad(matrix(gauge), ((0, 0), (own.start, len(self.modes) - own.stop))))
        return np.vstack(blocks)

    def unit_loads(self, body: Body, on: Attachments) -> Array:
        """(row, point, 6): of a unit force and moment at points of one body."""
        loads = np.zeros((len(self.owners), len(on.points), 6))
        own = [gauge.unit_loads(on) * gauge.summed for gauge in self.gauges if gauge.body is body]
        loads[self.rows(body)] = np.concatenate(own)
        return loads

    @cached_property
    def point_loads(self) -> Array:
        """`unit_loads` of the case's points."""
        loads = [np.zeros((len(self.owners), 0, 6))]
        for point in self.case.point:
            body = self.bodies[self.case.body_of(point)]
            loads.append(self.unit_loads(body, body.attach((point.position + body.centre)[None], [point.member])))
        return np.hstack(loads)

    @cached_property
    def plate_moments(self) -> dict[str, Array]:
        """For each point on a plate: (mode, 3), as `Plate.moments`."""
        found = {}
        for point in self.case.point:
            body = self.bodies[self.case.body_of(point)]
            if body.bare.moments:
                own, before = body.bare.moments(np.array([point.position]))[:, 0], self.columns(body).start + 6
                found[point.name] = np.pad(own, ((before, len(self.modes) - before - len(own)), (0, 0)))
        return found

    def joint_loads(self, gauge: Gauge) -> Array:
        """(joint, 6, row of the gauge): of each unit load of each joint."""
        body, loads = gauge.body, np.zeros((len(self.case.joint), 6, len(gauge.hull_inertia)))
        for own, joint in zip(loads, self.case.joint, strict=True):
            for index, sign, point in ends(joint, self.bodies):
                if self.bodies[index] is body:
                    own += sign * gauge.unit_loads(body.attach(point[None], [None]))[:, 0].T
        return loads

    @cached_property
    def joints(self) -> Joints:
        loads = np.dstack([self.joint_loads(gauge) * gauge.summed for gauge in self.gauges])
        return Joints(self.case.joint, loads, len(self.modes))

    def struck_shapes(self) -> Array:
        """The modal forces (mode, load) of unit forces all over a lone hull, or else of the modes' own."""
        body = self.bodies[0]
        if self.imported or self.case.body or self.case.member:
            return np.eye(len(self.modes))
        return body.dry.shapes.motion(body.hull.centres)[..., :3].reshape(len(self.modes), -1)


def _check_apart(bodies: list[Body]) -> None:
    for (_, one), (index, other) in permutations([each for each in enumerate(bodies) if each[1].known_hull], 2):
        within = covered(one.hull, other.hull, (other.origin - one.origin) * [1, 1, 0], -TOUCHING)
        if within.any():
            x, y, z = one.hull.centres[within.argmax()] + one.origin * [1, 1, 0]
            cause = f"the hulls of {one.name} and {other.name} overlap, as at ({x:.4g}, {y:.4g}, {z:.4g})."
            raise CaseError(f"body[{index}].position", f"{cause} Move them apart. They may touch.")


def assembly_of(case: CoreCase) -> Assembly:
    case, file = database_of(case)
    origins, hulls, bodies = np.array([body.position for body in case.body] or [(0.0, 0.0, 0.0)]), [], []
    for i, origin in enumerate(origins):
        with case.of_body(i) as own:
            hulls.append(hull_of(own, origin[2], len(origins)))
    for i, (origin, hull) in enumerate(zip(origins, hulls, strict=True)):
        with case.of_body(i) as own:
            name = case.body[i].name if case.body else ""
            bodies.append(body_of(own, name, origin, hull, file and own_part(file, i, origin)))
            if part := (body := bodies[-1]).imported:
                compare_mass(own, part, body.weights.moved(-body.centre))
    if not file:
        _check_apart(bodies)
    at_rest = loads_at_rest(case.joint, bodies) if case.joint else np.zeros((0, 6))
    for joint, load in zip(case.joint, at_rest, strict=True):
        for index, sign, point in ends(joint, bodies) if load.any() else ():
            bodies[index] = bodies[index].holding(point, sign * load)
    for i, body in enumerate(bodies):
        with case.of_body(i):
            bodies[i] = checked(body)
    return Assembly(case, tuple(bodies), file, at_rest)
