"""From a case to a hull, a dry structure and the problem for the panel method. Nothing is solved here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.case import Case
from hydroflex.errors import CaseError, warn
from hydroflex.hull.box import box_hull, box_panel_count, default_panel_size
from hydroflex.hull.mesh import Hull, areas, unfolded
from hydroflex.hydro import defaults
from hydroflex.hydro.bem import Problem
from hydroflex.hydro.parts import Part, whole_body
from hydroflex.structure.dry import DryBody
from hydroflex.structure.mass import Distribution, UniformMass, lumps_at
from hydroflex.structure.shapes import RigidShapes, StackedShapes
from hydroflex.structure.uniform_beam import UniformBeam

DEFAULT_PANELS = {"standard": 1100, "coarse": 350}
MOST_PANELS = 20_000


@dataclass(frozen=True)
class Body:
    case: Case
    hull: Hull
    dry: DryBody

    @property
    def span(self) -> Array:
        """The x of the two ends."""
        return self.hull.bounds[:, 0]

    @property
    def size(self) -> float:
        return float(np.ptp(self.hull.bounds, axis=0).max())

    @property
    def solved_panel_size(self) -> float:
        return self.hull.panel_size

    @property
    def has_sections(self) -> bool:
        return self.case.mass.gyration is None

    def struck_shapes(self) -> Array:
        """The modal forces (mode, load) of unit forces at places all over the hull."""
        return self.dry.shapes.motion(self.hull.centres)[..., :3].reshape(len(self.dry.frequencies), -1)

    @cached_property
    def whole(self) -> Part:
        return whole_body(self.hull, self.dry)

    @cached_property
    def problem(self) -> Problem:
        water, hydro = self.case.water, self.case.hydro
        weights = self.whole.normal_fields
        normal_motion = (weights.reshape(len(weights), -1, 4).sum(axis=2) / areas(self.hull.panels)).T
        omega = hydro.frequencies or defaults.frequencies(self.hull, water.depth, water.gravity)
        headings = np.sort(np.array(hydro.headings or defaults.HEADINGS, dtype=float))
        return Problem(self.hull, normal_motion, water.depth, water.gravity, np.array(omega), headings)

    @property
    def structural_damping(self) -> Array:
        """On the elastic modes alone: the body does not strain as it drifts."""
        structure, omega = self.case.structure, self.dry.frequencies[6:]
        if structure.rayleigh:
            rates = structure.rayleigh[0] + structure.rayleigh[1] * omega**2
        else:
            rates = 2 * omega * structure.damping_ratio if len(omega) else omega
        return np.diag(np.diag(self.dry.mass) * np.concatenate([np.zeros(6), rates]))


def _hull(case: Case) -> Hull:
    box = case.hull.box
    sides = box.length, box.breadth, box.draft
    size = case.hull.panel_size or default_panel_size(*sides, DEFAULT_PANELS[case.hydro.preset])
    if (count := box_panel_count(*sides, size)) > MOST_PANELS:
        raise CaseError(
            "hull.panel_size",
            f"{size:g} m gives {count:,} panels, and the limit is {MOST_PANELS:,}. "
            f"Give {1.2 * default_panel_size(*sides, MOST_PANELS):.2g} m or more.",
        )
    hull = box_hull(*sides, size, case.hydro.lid)
    return hull if case.hydro.symmetry else Hull(hull.panels, unfolded(hull.lid, hull.mirrors))


def _dry_body(case: Case, hull: Hull) -> DryBody:
    mass, structure = case.mass, case.structure
    total = mass.total or case.water.density * hull.volume
    aft, (length, breadth, _) = hull.bounds[0, 0], np.ptp(hull.bounds, axis=0)
    distribution: Distribution
    if mass.gyration:
        distribution = lumps_at(np.array([mass.centre]), np.array([total]), np.array(mass.gyration))
    else:
        distribution = UniformMass(total, mass.centre, length, mass.roll_gyration or 0.35 * breadth)
    axis = mass.centre[2] if structure.neutral_axis is None else structure.neutral_axis
    if structure.type == "rigid":
        return DryBody(RigidShapes(), distribution, np.zeros(6), axis)
    beam = UniformBeam(aft, length, axis, structure.modes)
    frequencies = beam.dry_frequencies(structure.vertical_bending_stiffness or 0.0, total)
    return DryBody(StackedShapes((RigidShapes(), beam)), distribution, np.append(np.zeros(6), frequencies), axis)


def _check_balance(body: Body) -> None:
    lumps, hull = body.dry.lumps, body.hull
    total, displaced = lumps.masses.sum(), body.case.water.density * hull.volume
    if abs(total / displaced - 1) > 0.01:
        warn(
            f"The mass of {total:.5g} kg is not the displaced mass of {displaced:.5g} kg. The difference is taken"
            " to be held by a mooring; if there is none, correct mass.total or the draft."
        )
    offset = (lumps.masses @ lumps.points / total - hull.centre_of_buoyancy)[:2]
    for axis, distance, size, effect in zip("xy", offset, np.ptp(hull.bounds, axis=0), ("trim", "heel"), strict=False):
        if abs(distance) > 0.005 * size:
            warn(
                f"The centre of gravity is {distance:.3g} m from the centre of buoyancy along {axis}, so the body"
                f" would {effect}. It is taken to be held level; if it is not, correct the mass or the hull."
            )


def body_of(case: Case) -> Body:
    hull = _hull(case)
    body = Body(case, hull, _dry_body(case, hull))
    _check_balance(body)
    return body
