"""The keys of a case that belong to no load. `hydroflex.case.Case` adds those of the loads, and checks the whole."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import PrivateAttr

from hydroflex.errors import CaseError, warning_about
from hydroflex.schema.assembly_tables import Body, Joint, Member
from hydroflex.schema.fatigue_tables import Fatigue
from hydroflex.schema.sea_tables import Current, Hydro, Swell, Wave
from hydroflex.schema.source import Source
from hydroflex.schema.structure_tables import Linear, Mass, Structure
from hydroflex.schema.system_tables import Mooring, Rotor
from hydroflex.schema.tables import Hull, Locked, Point, Section, Table, Water
from hydroflex.schema.values import items, text, whole

FORMAT = 1
_BULK_DATA = (".bdf", ".dat", ".nas", ".blk", ".inc")
_DATABASES: tuple[str, ...] = (".1", ".2", ".3", ".hst", ".pot", ".cfg", ".wam", ".mmx", ".out", ".wamit")
_DATABASES += (".in", ".cal", ".tec", ".dat", ".ah1", ".lis")
RIGID_MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
BODY_TABLES = ("hull", "mass", "structure", "linear", "locked")
ON_BODIES = ("section", "point", "member")  # lists whose entries name their body


def mode_names(elastic: int) -> tuple[str, ...]:
    return (*RIGID_MODES, *(f"mode{i + 1}" for i in range(elastic)))


class CoreCase(Table):
    """A hydroflex case: a floating body and its sea. Most cases need only `[hull]` and `[mass]`."""

    format: Annotated[int, whole(1, FORMAT)] = FORMAT
    """Version of the file format. A file with a newer version is refused."""
    name: Annotated[str, text(1, 255)] = "body"
    """Name of the case. A case file that gives none is named after the file, without its extension."""
    description: Annotated[str, text(0, 10_000)] | None = None
    """Free text about the case."""
    locked: Locked = ()
    """Modes that are held at zero: `surge`, `sway`, `heave`, `roll`, `pitch`, `yaw`, and the elastic modes `mode1`,
    `mode2` and so on."""
    water: Water = Water()
    hull: Hull = Hull()
    mass: Mass = Mass()
    structure: Structure = Structure()
    hydro: Hydro = Hydro()
    linear: Linear = Linear()
    wave: Wave = Wave()
    swell: Swell = Swell()
    current: Current = Current()
    fatigue: Fatigue = Fatigue()
    mooring: Mooring | None = None
    rotor: Rotor | None = None
    section: Annotated[tuple[Section, ...], items(0, 500, "each section under its own [[section]]")] = ()
    point: Annotated[tuple[Point, ...], items(0, 200, "each point under its own [[point]]")] = ()
    member: Annotated[tuple[Member, ...], items(0, 500, "each member under its own [[member]]")] = ()
    body: Annotated[tuple[Body, ...], items(0, 20, "each body under its own [[body]]")] = ()
    joint: Annotated[tuple[Joint, ...], items(0, 200, "each joint under its own [[joint]]")] = ()

    _source: Source = PrivateAttr(default_factory=Source)

    def body_of(self, entry: Any) -> int:
        """The number of the body that a section, a point or a member is on."""
        if entry.body is None and getattr(entry, "member", None):
            entry = next((member for member in self.member if member.name == entry.member), entry)
        return next((i for i, body in enumerate(self.body) if body.name == entry.body), 0)

    @contextmanager
    def of_body(self, index: int) -> Iterator[Self]:
        """The case of one body alone. Faults that are raised in the block get their keys in the whole case."""
        if not self.body:
            yield self
            return
        body = self.body[index]
        own = {key: [i for i, e in enumerate(getattr(self, key)) if self.body_of(e) == index] for key in ON_BODIES}
        keys = {key: getattr(body, key) for key in BODY_TABLES if key in body.model_fields_set}
        keys |= {key: tuple(getattr(self, key)[i] for i in places) for key, places in own.items()}
        try:
            with warning_about(body.name):
                yield self.model_copy(update=keys | {"body": (), "joint": ()})
        except CaseError as error:
            if entry := re.match(rf"({'|'.join(ON_BODIES)})\[(\d+)(.*)", error.key):
                raise CaseError(f"{entry[1]}[{own[entry[1]][int(entry[2])]}{entry[3]}", error.cause) from None
            raise CaseError(f"body[{index}]." * error.key.startswith(BODY_TABLES) + error.key, error.cause) from None

    @property
    def bodies(self) -> tuple[Any, ...]:
        """Each has the keys of `BODY_TABLES`."""
        return self.body or (self,)

    @property
    def locked_modes(self) -> tuple[str, ...]:
        return self.locked + tuple(f"{body.name}.{mode}" for body in self.body for mode in body.locked)

    @property
    def member_modes(self) -> int:
        given = self.structure.member_modes
        return 0 if not self.member else min(10 + 2 * len(self.member), 40) if given is None else given

    @property
    def mode_names(self) -> tuple[str, ...]:
        """Those that one body can have. Where a file decides their number, it may have fewer."""
        keys = self.structure
        return mode_names({"rigid": 0, "fe": 200, "matrices": 200}.get(keys.type, keys.modes) + self.member_modes)

    @property
    def coupled(self) -> list[str]:
        """The tables that only an SSP package runs."""
        return [name for name in ("mooring", "rotor") if (table := getattr(self, name)) and not table.embedded]

    @property
    def finds_rest(self) -> bool:
        """Whether the steady loads give the body its position. Otherwise it is taken to be in balance as given."""
        embedded = any(table and table.embedded for table in (self.mooring, self.rotor))
        return embedded or bool((self.hydro.displaced_volume or any(self.linear.force)) and not self.coupled)

    @property
    def hub(self) -> tuple[float, float, float] | None:
        named = next((point.position for point in self.point if point.name == "hub"), None)
        return (self.rotor.hub if self.rotor else None) or named

    @property
    def hub_member(self) -> str | None:
        return next((point.member for point in self.point if point.name == "hub"), None)

    @property
    def members_only(self) -> bool:
        return bool(self.member) and not (self.hull.box or self.hull.mesh or self.hydro.source)

    @property
    def mass_from_database(self) -> bool:
        """Whether one body leaves its mass to an imported database. Point masses come on top of that."""
        mass = self.mass
        given = mass.total or mass.centre or mass.gyration or mass.roll_gyration or mass.distribution or mass.frc
        return bool(self.hydro.source) and not given and self.structure.type in ("rigid", "matrices")

    @property
    def why_no_sections(self) -> tuple[str, str] | None:
        """The key that rules out sections of one body's hull, with the cause and the remedy."""
        if self.members_only:
            return "hull", "there is no hull to cut. Give each section a member, and its place on it with `at`."
        if self.hydro.source and self.structure.type != "beam":
            return f"hydro.{self.hydro.source}", (
                "an imported database holds no pressures, so it gives sectional loads only from the curvature of "
                "a beam whose modes it holds. Describe that beam, or solve the hull from its mesh."
            )
        if self.structure.type == "matrices":
            return "structure.type", 'matrices do not say where the mass lies, so there are no sections. Use "fe".'
        if key := "frc" if self.mass.frc else "gyration" if self.mass.gyration else None:
            return f"mass.{key}", (
                "a lumped body has no sections, because its mass along the hull is unknown. "
                "Give roll_gyration or distribution instead."
            )
        return None

    def path(self, name: str) -> Path:
        """A path in the case is relative to its file, and may be written as on Windows."""
        return (self._source.folder or Path.cwd()) / name.replace("\\", "/")

    @property
    def files(self) -> list[Path]:
        """Those that the linear model may depend on."""
        keys, paths = self.hydro, [self.path(member.table) for member in self.member if member.table]
        for body in self.bodies:
            hull, mass, structure = body.hull, body.mass, body.structure
            names = hull.mesh, hull.lid, mass.distribution, mass.frc, structure.table, structure.file, structure.masses
            paths += [self.path(name) for name in names if name]
            including = [
                name for name in (structure.masses, hull.mesh) if name and name.lower().endswith(tuple(_BULK_DATA))
            ]
            if structure.file and not structure.file.lower().endswith((".frd", ".nc", ".csv")):
                including += [structure.grids or structure.file]
            for folder in {self.path(name).parent for name in including}:
                paths += [path for path in folder.glob("*") if path.suffix.lower() in _BULK_DATA]
        if keys.source:
            source = self.path(getattr(keys, keys.source))
            folder = source if source.is_dir() else source.parent
            near = (path for pattern in ("*", "*/*" if keys.nemoh else "*") for path in folder.glob(pattern))
            paths += [source, *(path for path in near if path.suffix.lower() in _DATABASES)]
        return sorted({path for path in paths if path.is_file()})

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the file and the line to a `CaseError` raised in the block."""
        with self._source.located():
            yield
