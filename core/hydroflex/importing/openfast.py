"""The main file of a deck: what is refused, and the order of the case's tables."""

from pathlib import Path

from hydroflex.errors import InputError
from hydroflex.formats.decks.keyed import Deck, lines_of
from hydroflex.importing.draft import Draft, printable
from hydroflex.importing.hydrodynamics import add_database
from hydroflex.importing.masses import add_masses, top_of
from hydroflex.importing.members import add_members, ballast, members_of
from hydroflex.importing.mooring import add_mooring
from hydroflex.importing.rotor import add_rotor
from hydroflex.importing.sea import add_current, add_waves
from hydroflex.importing.tower import add_tower, tower_of

_MODES = {"surge": "Sg", "sway": "Sw", "heave": "Hv", "roll": "R", "pitch": "P", "yaw": "Y"}
_FLOATING = "Give the deck of a floating turbine."


def _check(main: Deck) -> None:
    if "EDFile" not in main:
        raise InputError(f"{main.path}: no line gives EDFile. Give the main file of an OpenFAST deck, the .fst.")
    rigid = "Put its mass in ElastoDyn's PtfmMass, and set CompSub to 0."
    for key, bad, cause in (
        ("CompHydro", main.number("CompHydro") != 1, f"HydroDyn is off, so nothing floats. {_FLOATING}"),
        ("CompSub", main.number("CompSub", 0), f"a substructure in SubDyn or ExtPtfm cannot be imported. {rigid}"),
        ("MHK", main.number("MHK", 0), "a turbine under water cannot be imported. Give a wind turbine's deck."),
        ("NRotors", main.number("NRotors", 1) > 1, "several rotors cannot be imported. Give a deck with one."),
        ("CompElast", main.number("CompElast", 1) > 2, "Simplified ElastoDyn has no masses. Use ElastoDyn."),
    ):
        if bad:
            raise main.error(key, cause)


def import_deck(path: Path, output: Path) -> Draft:
    """Write the case and the files beside it, or nothing."""
    main, draft = Deck(path), Draft(output, sources=[path])
    _check(main)
    elasto, hydro = main.deck("EDFile"), main.deck("HydroFile")
    sea = main.deck("SeaStFile") if main.number("CompSeaSt", 0) else hydro
    locked = [mode for mode, short in _MODES.items() if not elasto.flag(f"Ptfm{short}DOF", True)]
    if len(locked) == 6:
        raise elasto.error("PtfmSgDOF", f"the platform is held in all six modes, as a fixed one is. {_FLOATING}")
    if level := sea.number("MSL2SWL", main.number("MSL2SWL", 0)):
        cause = f"MSL2SWL is {level:g}, but a case measures heights from still water. Set it to 0."
        raise (sea if sea.number("MSL2SWL", 0) else main).error("MSL2SWL", cause)
    density, depth = (sea.positive(key, main.number(key) if key in main else None) for key in ("WtrDens", "WtrDpth"))
    # The tower's diameter is of use even where the deck has no wind.
    has_aero = main.number("CompAero", 0) == 2 or ("AeroFile" in main and main.file("AeroFile").is_file())
    aero = main.deck("AeroFile") if has_aero else None
    tower, top, members = tower_of(elasto, aero), top_of(elasto), members_of(hydro, depth)

    title = printable(lines_of(path).get(2, ""))[:1000] or None
    draft.table("", f"Imported from {path.name}. Units are SI.", description=title, locked=locked or None)
    gravity = (main if "Gravity" in main else elasto).positive("Gravity")
    draft.table("[water]", density=density, depth=depth, gravity=gravity)
    add_database(draft, hydro)
    add_masses(draft, elasto, tower.mass, [*top.lumps, *ballast(hydro, members, density)])
    add_tower(draft, elasto, tower, top)
    dragged = add_members(draft, hydro, members, tower.base)
    moored = add_mooring(draft, main, depth)
    add_rotor(draft, main, elasto, aero, top, tower.drag_coefficient)
    add_waves(draft, sea, dragged)
    add_current(draft, sea, depth, -min(each.ends[0, 2] for each in members) if dragged else depth if moored else None)
    draft.note_switches(main, {"CompIce": "Ice loads", "CompSoil": "Soil", "MirrorRotor": "The mirrored rotor"})
    try:
        draft.case()
    except InputError as error:
        raise InputError(f"{path}: the deck gives a value that a case cannot hold: {error}") from None
    draft.write()
    return draft
