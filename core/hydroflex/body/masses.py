"""The mass that a case asks for."""

from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.curves import weight_curve
from hydroflex.errors import CaseError, warn
from hydroflex.formats.records import ModesFile
from hydroflex.hull.mesh import Hull
from hydroflex.schema.core_case import CoreCase
from hydroflex.structure.curves import Curves
from hydroflex.structure.mass import NO_LUMPS, Distribution, LineMass, Lumps, joined, lumps_at


def point_masses(case: CoreCase) -> Lumps:
    points = case.mass.point
    positions, gyration = (
        np.reshape([getattr(each, key) for each in points], (-1, 3)) for key in ("position", "gyration")
    )
    lumps = lumps_at(positions, np.array([each.mass for each in points]), gyration, attached=True)
    if (rotor := case.rotor) and rotor.embedded and rotor.parked and rotor.inertia:
        # A rotor that is locked turns with the nacelle about its shaft too.
        heading = np.radians(rotor.nacelle_heading or 0)
        inertia = rotor.inertia * np.array([[0, 0, 0, np.cos(heading) ** 2, np.sin(heading) ** 2, 0]])
        return joined(lumps, Lumps(np.array([case.hub]), inertia, np.ones(1, dtype=bool)))
    return lumps


@dataclass(frozen=True)
class Budget:
    """What decides how much mass is spread over the hull."""

    total: float | None
    displaced: float | None
    carried: float  # the point masses and the members

    def rest(self, given: float | None = None) -> float:
        """`given` is the mass of a table or an FE model."""
        if given is not None and self.total is None:
            return given
        if not (total := self.total or self.displaced):
            raise CaseError("mass.total", "missing, and there is no hull to displace it. Give it in kg.")
        if (rest := total - self.carried) <= 0:
            cause = f"the point masses and any members are no less than the total of {total:.5g} kg. Check both."
            raise CaseError("mass.point", cause)
        if given is not None and abs(rest / given - 1) > 0.01:
            warn(f"The masses in the file sum to {given:.5g} kg, and are scaled to {rest:.5g} kg to meet mass.total.")
        return float(rest)


def _centre(case: CoreCase) -> tuple[float, float, float]:
    if case.mass.centre is None:
        raise CaseError("mass.centre", "missing, and no file gives the centre of gravity. Give [x, y, z] in m.")
    return case.mass.centre


def _roll_gyration(case: CoreCase, hull: Hull | None) -> float:
    usual = 12**-0.5 if case.structure.type == "plate" else 0.35
    if not (radius := case.mass.roll_gyration or (hull and usual * np.ptp(hull.bounds[:, 1]))):
        raise CaseError("mass.roll_gyration", "missing, and there is no hull to guess it from. Give it in m.")
    return float(radius)


def _line(case: CoreCase, hull: Hull | None, curves: Curves) -> LineMass:
    return LineMass(curves, tuple(hull.bounds[:, 1]) if hull else (0.0, 0.0), case.structure.type == "plate")


def _even(case: CoreCase, hull: Hull, budget: Budget) -> LineMass:
    """Where the centre is not at midship, the mass per length is a straight line that has that centre."""
    (x, y, z), span = _centre(case), hull.bounds[:, 0]
    if abs(slope := 6 * (x - span.mean()) / np.ptp(span)) > 1:
        raise CaseError("mass.centre", f"x = {x:g} m is not in the middle third of the hull. Give mass.distribution.")
    mass = budget.rest() / np.ptp(span) * np.array([1 - slope, 1 + slope])
    return _line(case, hull, Curves(span, {"mass": mass, "y": y, "z": z, "roll_gyration": _roll_gyration(case, hull)}))


def _weight_curve(case: CoreCase, hull: Hull | None, name: str, budget: Budget) -> LineMass:
    curves, given = weight_curve(case.path(name))
    columns = dict(curves.columns)
    if hull and np.abs(curves.x[[0, -1]] - hull.bounds[:, 0]).max() > 0.25 * np.ptp(hull.bounds[:, 0]):
        raise CaseError(
            "mass.distribution",
            f"the table runs from x = {curves.x[0]:g} to {curves.x[-1]:g} m, and the hull from {hull.bounds[0, 0]:g} "
            f"to {hull.bounds[1, 0]:g} m. Give both the same origin and unit.",
        )
    columns["mass"] = columns["mass"] * budget.rest(given) / given
    if "z" not in columns:
        columns["z"] = _centre(case)[2]
    if "roll_gyration" not in columns:
        columns["roll_gyration"] = _roll_gyration(case, hull)
    return _line(case, hull, Curves(curves.x, columns))


def _nodal(case: CoreCase, hull: Hull | None, file: ModesFile, shares: Array, budget: Budget) -> Lumps:
    total = budget.rest(None if file.masses is None else shares.sum())
    # The nodes of a stick model lie on one line, and would have no inertia in roll.
    stick = np.ptp(file.positions, axis=0)[1:].max() < 1e-6 * np.ptp(file.positions)
    gyration = np.array([_roll_gyration(case, hull) if stick else 0, 0, 0])
    if file.point_masses:
        from hydroflex.structure.fe import lumps_of

        return lumps_of(file.point_masses, total, gyration[0])
    return lumps_at(file.positions[shares > 0], shares[shares > 0] * total / shares.sum(), gyration)


def spread_mass(case: CoreCase, hull: Hull | None, modes: ModesFile | None, budget: Budget) -> Distribution:
    """All but the point masses and the members."""
    mass = case.mass
    if mass.distribution:
        return _weight_curve(case, hull, mass.distribution, budget)
    if case.members_only and not mass.centre:
        return NO_LUMPS
    if mass.gyration or case.members_only:
        return lumps_at(np.array([_centre(case)]), np.array([budget.rest()]), np.array(mass.gyration or 0.0))
    if modes and (shares := modes.volumes if modes.masses is None else modes.masses) is not None:
        return _nodal(case, hull, modes, shares, budget)
    if hull is None:
        raise CaseError("mass.gyration", "missing, and there is no hull to spread the mass along. Give three radii.")
    return _even(case, hull, budget)


def check_balance(weights: Lumps, displaced: Lumps, sizes: Array) -> None:
    total, buoyant = weights.masses.sum(), displaced.masses.sum()
    if abs(total - buoyant) > 0.01 * buoyant + 1e-8 * np.abs(weights.masses).sum():
        remedy = (
            "mass.total or the draft" if buoyant / 50 < total < 50 * buoyant else "the units of the mass, or hull.scale"
        )
        warn(
            f"The mass of {total:.5g} kg is not the displaced mass of {buoyant:.5g} kg. The difference is taken"
            f" to be held by a mooring; if there is none, correct {remedy}."
        )
    offset = (weights.centre - displaced.centre)[:2] if buoyant and total else ()
    for axis, distance, size, effect in zip("xy", offset, sizes, ("trim", "heel"), strict=False):
        if abs(distance) > 0.005 * size:
            warn(
                f"The centre of gravity is {distance:.3g} m from the centre of buoyancy along {axis}, so the body"
                f" would {effect}. It is taken to be held level; if it is not, correct the mass or the hull."
            )
