"""Checks that compare one key with another."""

import math
from collections.abc import Iterable, Sequence

from hydroflex.errors import CaseError, suggestion
from hydroflex.schema.assembly_checks import check_bodies, check_members
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.sea_tables import SOURCES
from hydroflex.schema.tables import Table
from hydroflex.schema.values import shown

RESERVED = ("wave", "radiation", "coupling", "current", "start", "swell", "time")
_EVEN_ACROSS = "a plate's mass is even across it, which gives more than this. Remove the key."
_DAMPING, _FILE = ("damping_ratio", "rayleigh"), ("file", "grids", "scale", "offset")
_PLANES = [f"{plane}_{kind}_stiffness" for plane in ("vertical", "horizontal") for kind in ("bending", "shear")]
_KEYS = {
    "beam": (*_PLANES, "torsional_stiffness", "shear_centre", "table", "modes", *_DAMPING),
    "plate": ("flexural_rigidity", "poisson_ratio", "modes", *_DAMPING),
    "fe": (*_FILE, "masses", "modes", *_DAMPING),
    "matrices": (*_FILE, "modal_mass", "modal_stiffness", *_DAMPING),
}


def check_format(given: object, newest: int) -> None:
    if isinstance(given, int) and given > newest:
        raise CaseError(
            "format",
            f"{shown(given)} is newer than format {newest}, which this release reads. Upgrade hydroflex.",
        )


def check_case(case: CoreCase) -> None:
    check_bodies(case)
    for index in range(len(case.bodies)):
        with case.of_body(index) as own:
            for check in (_hull, _imports, _mass, _structure, check_members, _sections):
                check(own)
            check_locked(own.locked, own.mode_names)
    for check in (_speed, _wave, _names):
        check(case)
    for name in ("mooring", "rotor"):
        only_one_hull(case, name, getattr(case, name) and case.body)


def refuse(table: Table, name: str, keys: Iterable[str], cause: str) -> None:
    for key in keys:
        if key in table.model_fields_set and getattr(table, key) is not None:
            raise CaseError(f"{name}.{key}", cause)


def _hull(case: CoreCase) -> None:
    hull, depth = case.hull, case.water.depth
    if not (hull.box or hull.mesh or case.hydro.source or case.member):
        key = "hull.box" if "hull" in case.model_fields_set else "hull"
        raise CaseError(key, "missing. Under [hull], give box = { length = ..., breadth = ..., draft = ... } or mesh.")
    if hull.box:
        refuse(
            hull, "hull", ("mesh", "lid", "scale", "offset"), "this is for a mesh, not a box. Remove one of the two."
        )
    if hull.box and depth <= hull.box.draft:
        raise CaseError(
            "water.depth",
            f"the seabed, {depth:g} m down, is at or above the keel. "
            f"Give a depth greater than the draft of {hull.box.draft:g} m, or inf.",
        )


def _imports(case: CoreCase) -> None:
    hydro = case.hydro
    others = [key for key in SOURCES if key != hydro.source]
    refuse(hydro, "hydro", others, f"hydro.{hydro.source} names a database too. Remove one of the two.")
    if not hydro.wamit:
        refuse(hydro, "hydro", ("length_scale", "first_column"), "this is for hydro.wamit. Remove it.")
    if not (hydro.source or case.mass.frc):
        refuse(hydro, "hydro", ("reference", "stiffness_includes_weight"), "this is for imported files. Remove it.")


def _mass(case: CoreCase) -> None:
    mass, box, kind = case.mass, case.hull.box, case.structure.type
    if mass.frc:
        others = ("total", "centre", "roll_gyration", "gyration", "distribution")
        refuse(mass, "mass", others, "mass.frc gives the mass too. Remove one of the two.")
    if mass.gyration and (mass.roll_gyration or mass.distribution):
        other = "roll_gyration a uniform mass" if mass.roll_gyration else "distribution a spread mass"
        raise CaseError("mass.gyration", f"this describes a lumped body, and {other}. Remove one of the two.")
    if kind in ("beam", "plate", "fe"):
        cause = "a lumped body cannot bend, because its mass along the hull is unknown. Give roll_gyration instead."
        refuse(mass, "mass", ("gyration", "frc"), cause)
    if mass.centre is None:
        optional = case.members_only and not (mass.total or mass.gyration)
        if not (mass.distribution or mass.frc or kind == "fe" or optional or case.mass_from_database):
            key = "mass.centre" if "mass" in case.model_fields_set else "mass"
            raise CaseError(key, "missing. Under [mass], give the centre of gravity: centre = [x, y, z] in m.")
        return
    for axis, value, half in zip("xy", mass.centre, (box.length / 2, box.breadth / 2) if box else (), strict=False):
        if (
            axis == "x"
            and value
            and not (mass.gyration or mass.distribution or mass.point or case.member or kind == "fe")
        ):
            raise CaseError(
                "mass.centre",
                f"a uniform mass has its centre at midship, not at x = {value:g} m. "
                "Set x to 0, or give mass.distribution, or mass.gyration for a lumped rigid body.",
            )
        if abs(value) > half:
            raise CaseError(
                "mass.centre", f"{axis} = {value:g} m is outside the hull. Give {axis} from {-half:g} to {half:g} m."
            )


def _too_narrow(case: CoreCase) -> bool:
    radius, box = case.mass.roll_gyration, case.hull.box
    return bool(radius and box and radius < 0.98 * box.breadth / math.sqrt(12))


def _structure(case: CoreCase) -> None:
    structure, given = case.structure, case.structure.model_fields_set
    if structure.rayleigh is not None and "damping_ratio" in given:
        raise CaseError("structure.rayleigh", "damping_ratio sets the structural damping too. Remove one of the two.")
    # A stated "rigid" may keep the other keys, so that one word switches between the two.
    if structure.type == "rigid" and "type" in given:
        return
    for key in sorted(given - {"type", "neutral_axis", "member_modes", *_KEYS.get(structure.type, ())}, reverse=True):
        kind = next(kind for kind, keys in _KEYS.items() if key in keys)
        if key in _DAMPING and case.member and structure.type == "rigid":
            raise CaseError(f"structure.{key}", "this damps an elastic hull. Give each [[member]] its damping_ratio.")
        here = "a rigid body, the default. Add" if structure.type == "rigid" else f'type "{structure.type}". Set'
        refuse(structure, "structure", [key], f'this has no effect on {here} type = "{kind}", or remove the key.')
    if structure.type == "beam" and not (structure.vertical_bending_stiffness or structure.table):
        raise CaseError("structure.vertical_bending_stiffness", "missing, and a beam needs it. Give EI in N m2.")
    if structure.type == "plate":
        if not structure.flexural_rigidity:
            raise CaseError("structure.flexural_rigidity", "missing, and a plate needs it. Give D in N m.")
        if not case.hull.box:
            raise CaseError("structure.type", 'a plate has the planform of hull.box. Give a box, or use type = "fe".')
        refuse(case.mass, "mass", ["roll_gyration"] * _too_narrow(case), _EVEN_ACROSS)
    if not structure.file and (structure.type == "fe" or (structure.type == "matrices" and not case.hydro.source)):
        raise CaseError("structure.file", "missing, and the hull's motion is unknown without it. Name the modes' file.")
    if structure.type == "fe" and case.hydro.source:
        raise CaseError(
            "structure.type", 'FE modes are scaled afresh, and would not match the database. Use "matrices".'
        )
    if (
        structure.modal_mass
        and structure.modal_stiffness
        and len(structure.modal_mass) != len(structure.modal_stiffness)
    ):
        raise CaseError("structure.modal_stiffness", "modal_mass has another length. Give both for each mode.")
    ratios = structure.damping_ratio
    if structure.type in ("beam", "plate") and isinstance(ratios, tuple) and len(ratios) != structure.modes:
        raise CaseError(
            "structure.damping_ratio",
            f"the list has a length of {len(ratios)}, but modes is {structure.modes}. "
            "Give one value for each mode, or a single number with no brackets.",
        )


def only_at_rest(case: CoreCase, name: str, given: object) -> None:
    if given and case.hydro.speed:
        raise CaseError("hydro.speed", f"{name} holds only for a body at rest. Remove one of the two.")


def only_one_hull(case: CoreCase, name: str, given: object, members: bool = True) -> None:
    """Refuse the key `name` in a case with [[body]], and unless it can serve `members` in one with those."""
    if given and case.body:
        raise CaseError(name, "this cannot yet serve a case with [[body]]. Remove it.")
    if given and (case.members_only or (case.member and not members)):
        raise CaseError(name, f"this cannot yet serve a body {'of' if members else 'with'} members. Remove it.")


def _speed(case: CoreCase) -> None:
    hydro = case.hydro
    if not hydro.speed:
        return
    only_one_hull(case, "hydro.speed", True)
    only_at_rest(case, "an imported database", hydro.source)
    only_at_rest(case, "diagonal radiation", hydro.radiation == "diagonal")


def _wave(case: CoreCase) -> None:
    if case.wave.record and case.wave.spectrum:
        raise CaseError("wave.record", "wave.spectrum gives a sea too. Remove one of the two.")
    if case.swell.hs and "tp" not in case.swell.model_fields_set:
        raise CaseError("swell.hs", "these waves have no period. Add tp, in s, to [swell].")
    for height, period in (("hs", "tp"), ("amplitude", "period")):
        if getattr(case.wave, height) > 0 and period not in case.wave.model_fields_set:
            raise CaseError(f"wave.{height}", f"these waves have no period. Add {period}, in s, to [wave].")


def _sections(case: CoreCase) -> None:
    box, plain = case.hull.box, not (case.mass.distribution or case.structure.file)
    for i, section in enumerate(case.section):
        given = [key for key in ("x", "y", "member") if getattr(section, key) is not None]
        if not given:
            raise CaseError(f"section[{i}].x", "missing. Give x or y to cut the hull, or a member and `at`.")
        refuse(section, f"section[{i}]", given[1:], f"{given[0]} places this section too. Remove one of the two.")
        if section.member:
            continue
        refuse(section, f"section[{i}]", ["at"], "this is a place on a member. Name the member, or remove the key.")
        if case.why_no_sections:
            raise CaseError(*case.why_no_sections)
        if section.components and case.hydro.source:
            raise CaseError(f"section[{i}].components", "loads from curvature have no parts. Remove this key.")
        if section.y is not None and (case.hydro.source or not section.end_walls):
            raise CaseError(f"section[{i}].y", "a cut along the hull needs all its pressures, from its own panels.")
        # A weight curve or an FE model may overhang the box.
        half = (box.length if section.y is None else box.breadth) / 2 if box and plain else math.inf
        if abs(place := getattr(section, key := given[0])) > half:
            raise CaseError(
                f"section[{i}].{key}",
                f"{shown(place)} m is off the hull. Give {key} from {shown(-half)} to {shown(half)} m; 0 is midship.",
            )


def _names(case: CoreCase) -> None:
    taken = dict.fromkeys(RESERVED, "is reserved for the FMU's own variables")
    taken |= dict.fromkeys(case.mode_names, "is already the name of a mode")
    for kind in ("body", "section", "point", "joint"):
        for i, entry in enumerate(getattr(case, kind)):
            if entry.name in taken:
                raise CaseError(f"{kind}[{i}].name", f"'{entry.name}' {taken[entry.name]}. Choose another name.")
            taken[entry.name] = f"is a duplicate: it is already the name of {kind}[{i}]"


def check_locked(locked: Sequence[str], modes: Sequence[str]) -> None:
    for i, mode in enumerate(locked):
        if mode not in modes:
            if mode.startswith("mode") and mode[4:].isdigit():
                remedy = f"Its last mode is '{modes[-1]}': remove this name, or add modes in [structure]."
            else:
                remedy = suggestion(mode, modes)
            raise CaseError(f"locked[{i}]", f"{mode!r} is not a mode of this body. {remedy}")
        if mode in locked[:i]:
            raise CaseError(f"locked[{i}]", f"'{mode}' is listed twice. Remove one.")
