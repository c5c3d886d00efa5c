"""From the case of one body to the `Body`, with the checks that the case alone could not make."""

from dataclasses import replace

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.body import Body
from hydroflex.body.loaded_frame import LoadedFrame
from hydroflex.body.masses import Budget, check_balance, point_masses
from hydroflex.body.members import attached, beams_in
from hydroflex.body.structures import dry_body
from hydroflex.errors import CaseError, warn
from hydroflex.formats.records import DatabaseFile
from hydroflex.hull.mesh import Hull
from hydroflex.schema.checks import check_locked, only_at_rest
from hydroflex.schema.core_case import CoreCase
from hydroflex.structure.mass import NO_LUMPS


def body_of(case: CoreCase, name: str, origin: Array, hull: Hull | None, imported: DatabaseFile | None) -> Body:
    lift, fittings, members = origin * [0, 0, 1], point_masses(case), None
    budget = Budget(case.mass.total, case.water.density * hull.volume if hull else None, fittings.masses.sum())
    if beams := beams_in(case, lift[2]):
        members = LoadedFrame.of(beams, hull, case.water)
        displaced = (budget.displaced or 0) + case.water.density * members.strips.wet.volume.sum()
        carried = budget.carried + members.strips.weights.masses.sum()
        budget = Budget(budget.total, displaced if hull or case.members_only else None, carried)
        names = [*(point.member for point in case.mass.point), case.hub_member]
        on = attached(beams, hull, fittings.points + lift, names[: len(fittings.points)])
        members, fittings = members.carrying(on.places, fittings[on.riding].moved(lift), True), fittings[~on.riding]
    own_hull = replace(hull, sector=hull.sector - lift) if hull and lift.any() else hull
    bare = dry_body(case, own_hull, imported, fittings, budget).raised(lift[2])
    if members and not len(members.beams.clamps):
        # With no hull and no clamp, the frame carries all.
        on = attached(members.beams, None, bare.lumps.points, [None] * len(bare.lumps.points))
        members = members.carrying(on.places, bare.lumps, True)
        bare = replace(bare, distribution=NO_LUMPS, mass=0 * bare.mass)
    return Body(case, name, origin, hull, bare, imported, members)


def _check_sections(body: Body) -> None:
    for i, section in enumerate(body.case.section):
        if section.member:
            continue
        key, place = ("x", section.x) if section.y is None else ("y", section.y)
        low, high = body.limits("xy".index(key))
        if not low - 1e-3 * (high - low) <= (place or 0) <= high + 1e-3 * (high - low):
            raise CaseError(
                f"section[{i}].{key}", f"{place:g} m is off the hull. Give {key} from {low:g} to {high:g} m."
            )
        if section.static and not body.known_hull:
            raise CaseError(f"section[{i}].static", "the hull's loads at rest need its shape. Add [hull].")


def _check_masses(body: Body) -> None:
    case, mass = body.case, body.dry.mass
    root = np.sqrt(np.abs(np.diag(mass))) + 1e-150
    scaled = mass / np.outer(root, root)
    if case.structure.type == "fe" and not (case.mass.point or case.member):
        shares = (scaled[:6, 6:] * (np.linalg.pinv(scaled[:6, :6]) @ scaled[:6, 6:])).sum(axis=0)
        if shares.max() > 0.02:
            warn(
                f"{100 * shares.max():.0f}% of the energy of mode{shares.argmax() + 1} is rigid motion. A free "
                "body's modes have none. Take the supports off the FE model, and give the masses that it has."
            )
    if np.linalg.eigvalsh(scaled)[0] < 1e-9:
        raise CaseError(
            "mass", "some motion of the body moves no mass. Check the masses, and that no mode is repeated."
        )


def _check_level(body: Body) -> None:
    assert body.imported
    if (
        body.case.mass.point
        and (offset := np.hypot(*(body.weights.centre - body.imported.reference)[:2])) > 1e-3 * body.size
    ):
        warn(
            f"The centre of gravity is {offset:.3g} m to the side of the reference point, and balance is only assumed. "
            "To find the true trim, give hydro.displaced_volume and centre_of_buoyancy."
        )


def checked(body: Body) -> Body:
    """`body` has the loads of its joints. If it has no hull, it also gets what holds the rest of its weight."""
    case = body.case
    check_locked(case.locked, body.modes)
    ratios, elastic = case.structure.damping_ratio, len(body.bare.mass) - 6
    if elastic and isinstance(ratios, tuple) and len(ratios) != elastic:
        raise CaseError("structure.damping_ratio", f"there are {elastic} elastic modes. Give one value for each.")
    _check_sections(body)
    only_at_rest(case, "a member in the water", body.members and body.members.strips.wet.share.any())
    if (froude := case.hydro.speed / np.sqrt(case.water.gravity * body.size)) > 0.305:
        warn(f"The Froude number is {froude:.2f}. The speed terms are for slender hulls, up to about 0.3.")
    if body.known_hull and not case.finds_rest:
        check_balance(body.weights, body.displaced, np.ptp(body.hull.bounds, axis=0))
    elif not (body.buoyancy_known or case.finds_rest or case.coupled or body.name):
        _check_level(body)
    elif body.members and case.members_only:
        beams, displaced = body.members.beams, body.displaced
        if not case.finds_rest:
            check_balance(
                body.weights, displaced, np.ptp(beams.nodes, axis=0) + 2 * body.members.strips.wet.radius.max()
            )
        # The loads of joints may cancel the weight, which then has no centre.
        middle = np.average(body.weights.points, 0, np.abs(body.weights.masses))
        point = beams.nodes[beams.clamps[0]] if len(beams.clamps) else middle
        point = point * [1, 1, 0 if displaced.masses.any() else 1]
        load = -body.unbalance
        load[3:] -= np.cross(point, load[:3])
        body = replace(body.holding(point, load, on_hull=True), support=(point, load))
    _check_masses(body)
    return body
