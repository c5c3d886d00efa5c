"""Checks that compare one key with another."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hydroflex.case.tables import Point, Section
from hydroflex.case.values import shown
from hydroflex.errors import CaseError, suggestion

if TYPE_CHECKING:
    from hydroflex.case.schema import Case

RESERVED = ("wave", "radiation", "coupling", "current", "time")


def check_format(given: object, newest: int) -> None:
    if isinstance(given, int) and given > newest:
        raise CaseError(
            "format",
            f"{shown(given)} is newer than format {newest}, which this release reads. Upgrade hydroflex.",
        )


def check_case(case: Case) -> None:
    for check in (_seabed, _mass, _structure, _wave, _sections, _names, _locked):
        check(case)


def _seabed(case: Case) -> None:
    depth, draft = case.water.depth, case.hull.box.draft
    if depth <= draft:
        raise CaseError(
            "water.depth",
            f"the seabed, {depth:g} m down, is at or above the keel. "
            f"Give a depth greater than the draft of {draft:g} m, or inf.",
        )


def _mass(case: Case) -> None:
    mass, box = case.mass, case.hull.box
    x, y, _ = mass.centre
    if mass.gyration is None:
        if x != 0:
            raise CaseError(
                "mass.centre",
                f"a uniform mass has its centre at midship, not at x = {x:g} m. "
                "Set x to 0, or give mass.gyration for a lumped rigid body.",
            )
    elif mass.roll_gyration is not None:
        raise CaseError(
            "mass.gyration",
            "this describes a lumped body, and roll_gyration a uniform mass. Remove one of the two.",
        )
    elif case.structure.type == "beam" or case.section:
        missing = "cannot bend" if case.structure.type == "beam" else "has no sections"
        raise CaseError(
            "mass.gyration",
            f"a lumped body {missing}, because its mass along the hull is unknown. "
            "Give roll_gyration instead, for a uniform mass.",
        )
    for axis, value, half in (("x", x, box.length / 2), ("y", y, box.breadth / 2)):
        if abs(value) > half:
            raise CaseError(
                "mass.centre",
                f"{axis} = {value:g} m is outside the hull. Give {axis} from {-half:g} to {half:g} m.",
            )


def _structure(case: Case) -> None:
    structure, given = case.structure, case.structure.model_fields_set
    if structure.rayleigh is not None and "damping_ratio" in given:
        raise CaseError("structure.rayleigh", "damping_ratio sets the structural damping too. Remove one of the two.")
    if structure.type == "rigid":
        # A stated "rigid" may keep the beam's keys, so that one word switches between the two.
        for key in ("vertical_bending_stiffness", "modes", "damping_ratio", "rayleigh"):
            if "type" not in given and key in given and getattr(structure, key) is not None:
                raise CaseError(
                    f"structure.{key}",
                    'this has no effect on a rigid body, the default. Add type = "beam", or remove the key.',
                )
        return
    if structure.vertical_bending_stiffness is None:
        raise CaseError("structure.vertical_bending_stiffness", "missing, and a beam needs it. Give EI in N m2.")
    if isinstance(ratios := structure.damping_ratio, tuple) and len(ratios) != structure.modes:
        raise CaseError(
            "structure.damping_ratio",
            f"the list has a length of {len(ratios)}, but modes is {structure.modes}. "
            "Give one value for each mode, or a single number with no brackets.",
        )


def _wave(case: Case) -> None:
    for height, period in (("hs", "tp"), ("amplitude", "period")):
        if getattr(case.wave, height) > 0 and period not in case.wave.model_fields_set:
            raise CaseError(f"wave.{height}", f"these waves have no period. Add {period}, in s, to [wave].")


def _sections(case: Case) -> None:
    half = case.hull.box.length / 2
    for i, section in enumerate(case.section):
        if abs(section.x) > half:
            raise CaseError(
                f"section[{i}].x",
                f"{shown(section.x)} m is off the hull. Give x from {shown(-half)} to {shown(half)} m; 0 is midship.",
            )


def _names(case: Case) -> None:
    taken = dict.fromkeys(RESERVED, "is reserved for the FMU's own variables")
    taken |= dict.fromkeys(case.mode_names, "is already the name of a mode")
    tables: dict[str, tuple[Section | Point, ...]] = {"section": case.section, "point": case.point}
    for kind, entries in tables.items():
        for i, entry in enumerate(entries):
            if entry.name in taken:
                raise CaseError(f"{kind}[{i}].name", f"'{entry.name}' {taken[entry.name]}. Choose another name.")
            taken[entry.name] = f"is a duplicate: it is already the name of {kind}[{i}]"


def _locked(case: Case) -> None:
    modes = case.mode_names
    for i, mode in enumerate(case.locked):
        if mode not in modes:
            if mode.startswith("mode") and mode[4:].isdigit():
                remedy = f"Its last mode is '{modes[-1]}': remove this name, or add modes in [structure]."
            else:
                remedy = suggestion(mode, modes)
            raise CaseError(f"locked[{i}]", f"{mode!r} is not a mode of this body. {remedy}")
        if mode in case.locked[:i]:
            raise CaseError(f"locked[{i}]", f"'{mode}' is listed twice. Remove one.")
