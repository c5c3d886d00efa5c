"""The tables of a case, with the default and the range of each key. Attributes are named as the keys are."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Tag, model_validator

from hydroflex.schema.values import (
    choice,
    date_as_text,
    file_name,
    flag,
    identifier,
    is_list,
    items,
    number,
    plain,
    text,
    whole,
)

MOST_FREQUENCIES = 2000
SOURCES = ("wamit", "nemoh", "capytaine", "aqwa")
STRUCTURES = ("rigid", "beam", "plate", "fe", "matrices")
# Tags of the two forms that some keys take. Messages leave them out of a key's name.
FLAT, NESTED = "<flat>", "<nested>"

Flag = Annotated[bool, flag()]
Name = Annotated[str, identifier()]
Length = Annotated[float, number(1e-3, 1e4, "m")]
Coordinate = Annotated[float, number(-1e4, 1e4, "m")]
Position = Annotated[tuple[Coordinate, Coordinate, Coordinate], items(3, 3, "[x, y, z] in m")]
Frequency = Annotated[float, number(1e-4, 1e3, "rad/s")]
Heading = Annotated[float, number(-720, 720, "degrees")]
FileName = Annotated[str, file_name()]
Scale = Annotated[float, number(1e-6, 1e6, note="0.001 turns mm into m")]
Weight = Annotated[float, number(1e-6, 1e15, "kg")]
Rigidity = Annotated[float, number(1e-6, 1e22, "N m2")]
ShearRigidity = Annotated[float, number(1e-6, 1e22, "N")]
Radius = Annotated[float, number(0, 1e4, "m")]
ModalValues = Annotated[tuple[Annotated[float, number(0, 1e25)], ...], items(1, 200, "one value for each mode")]
Ratio = Annotated[float, number(0, 1, note="2% of critical is 0.02")]
PoissonRatio = Annotated[float, number(0, 0.499)]
Locked = Annotated[tuple[Annotated[str, text(1, 64)], ...], items(0, 406, 'names of modes, such as ["roll"]')]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Water(Table):
    density: Annotated[float, number(100, 20_000, "kg/m3")] = 1025.0
    depth: Annotated[float, number(1e-3, 1e5, "m", infinite=True)] = math.inf
    gravity: Annotated[float, number(0.1, 100, "m/s2")] = 9.81


class Box(Table):
    length: Length
    breadth: Length
    draft: Length
    freeboard: Length | None = None


def _distinct_axes(names: tuple[str, str, str]) -> tuple[str, str, str]:
    if len({name[-1] for name in names}) < 3:
        raise ValueError("an axis is used twice. Name x, y and z once each.")
    return names


AxisName = Annotated[Literal["x", "y", "z", "-x", "-y", "-z"], choice("x", "y", "z", "-x", "-y", "-z")]
Axes = Annotated[
    tuple[AxisName, AxisName, AxisName], items(3, 3, 'three, such as ["x", "-z", "y"]'), AfterValidator(_distinct_axes)
]
Draft = Annotated[
    Annotated[Length, Tag(FLAT)] | Annotated[Literal["from_mass"], choice("from_mass"), Tag(NESTED)],
    Discriminator(lambda value: NESTED if isinstance(value, str) else FLAT),
]


class Hull(Table):
    box: Box | None = None
    mesh: FileName | None = None
    lid: FileName | None = None
    scale: Scale = 1.0
    offset: Position = (0.0, 0.0, 0.0)
    panel_size: Annotated[float, number(1e-4, 1e4, "m")] | None = None
    remesh: Flag | None = None
    axes: Axes | None = None
    draft: Draft | None = None

    @model_validator(mode="after")
    def _check_placing(self) -> Self:
        if self.box and (key := next((key for key in ("remesh", "axes", "draft") if getattr(self, key)), None)):
            raise ValueError(f"{key} is for a mesh, not a box. Remove it.")
        if self.draft and self.offset[2]:
            raise ValueError("draft and the z of offset both set the height of the hull. Remove one of the two.")
        return self


class PointMass(Table):
    mass: Weight
    position: Position
    gyration: Annotated[tuple[Radius, Radius, Radius], items(3, 3, "[roll, pitch, yaw] in m")] = (0.0, 0.0, 0.0)
    member: Name | None = None


class Mass(Table):
    total: Weight | None = None
    centre: Position | None = None
    roll_gyration: Length | None = None
    gyration: Annotated[tuple[Length, Length, Length], items(3, 3, "[roll, pitch, yaw] in m")] | None = None
    distribution: FileName | None = None
    frc: FileName | None = None
    point: Annotated[tuple[PointMass, ...], items(0, 2000, "each mass under its own [[mass.point]]")] = ()


Ratios = Annotated[
    Annotated[Ratio, Tag(FLAT)]
    | Annotated[tuple[Ratio, ...], items(1, 200, "one value, or one for each mode"), Tag(NESTED)],
    Discriminator(lambda value: NESTED if is_list(value) else FLAT),
]
Rayleigh = Annotated[
    tuple[Annotated[float, number(0, 1e3, "1/s")], Annotated[float, number(0, 1e3, "s")]],
    items(2, 2, "[alpha, beta]"),
]


class Structure(Table):
    type: Annotated[Literal["rigid", "beam", "plate", "fe", "matrices"], choice(*STRUCTURES)] = "rigid"
    flexural_rigidity: Annotated[float, number(1e-6, 1e20, "N m")] | None = None
    poisson_ratio: PoissonRatio = 0.3
    vertical_bending_stiffness: Rigidity | None = None
    horizontal_bending_stiffness: Rigidity | None = None
    torsional_stiffness: Rigidity | None = None
    vertical_shear_stiffness: ShearRigidity | None = None
    horizontal_shear_stiffness: ShearRigidity | None = None
    shear_centre: Coordinate | None = None
    table: FileName | None = None
    file: FileName | None = None
    grids: FileName | None = None
    masses: FileName | None = None
    scale: Scale = 1.0
    offset: Position = (0.0, 0.0, 0.0)
    modal_mass: ModalValues | None = None
    modal_stiffness: ModalValues | None = None
    modes: Annotated[int, whole(1, 200)] = 8
    member_modes: Annotated[int, whole(0, 200)] | None = None
    neutral_axis: Coordinate | None = None
    damping_ratio: Ratios = 0.0
    rayleigh: Rayleigh | None = None


class FrequencyRange(Table):
    start: Frequency
    stop: Frequency
    step: Annotated[float, number(1e-6, 1e3, "rad/s")]

    @property
    def count(self) -> int:
        # The allowance keeps `stop` in the range when rounding puts it just past the last step.
        return math.floor((self.stop - self.start) / self.step + 1e-6) + 1

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if self.stop <= self.start:
            raise ValueError(f"stop ({self.stop:g}) is not above start ({self.start:g}). Raise stop.")
        if self.count > MOST_FREQUENCIES:
            raise ValueError(
                f"the number of frequencies in this range is {self.count}. "
                f"Choose a step that gives at most {MOST_FREQUENCIES}."
            )
        return self


def _distinct_headings(values: tuple[float, ...]) -> tuple[float, ...]:
    """People list both ends of the circle, and one direction twice would break interpolation."""
    first: dict[float, float] = {}
    for heading in values:
        first.setdefault(round(heading % 360, 9) % 360, heading)
    return tuple(first.values())


FrequencyList = Annotated[
    tuple[Frequency, ...],
    items(1, MOST_FREQUENCIES, "a list in rad/s, or { start = ..., stop = ..., step = ... }"),
]
Frequencies = Annotated[
    Annotated[FrequencyRange, Tag(NESTED)] | Annotated[FrequencyList, Tag(FLAT)],
    Discriminator(lambda value: NESTED if isinstance(value, dict | FrequencyRange) else FLAT),
]
Headings = Annotated[
    tuple[Heading, ...],
    items(1, 360, "a list in degrees, such as [180.0, 135.0]"),
    AfterValidator(_distinct_headings),
]


class Hydro(Table):
    omega: Frequencies | None = None
    headings: Headings | None = None
    lid: Flag = True
    repair: Flag = True
    symmetry: Flag = True
    gap_damping: Annotated[float, number(0, 10, note="0.02 to 0.2 is usual")] = 0.0
    speed: Annotated[float, number(0, 50, "m/s")] = 0.0
    steady_flow: Annotated[Literal["uniform", "double_body"], choice("uniform", "double_body")] = "uniform"
    preset: Annotated[Literal["standard", "coarse"], choice("standard", "coarse")] = "standard"
    radiation: Annotated[Literal["coupled", "diagonal"], choice("coupled", "diagonal")] = "coupled"
    wamit: FileName | None = None
    nemoh: FileName | None = None
    capytaine: FileName | None = None
    aqwa: FileName | None = None
    length_scale: Length = 1.0
    first_column: Annotated[Literal["period", "omega"], choice("period", "omega")] | None = None
    reference: Position | None = None
    displaced_volume: Annotated[float, number(1e-9, 1e12, "m3")] | None = None
    centre_of_buoyancy: Position | None = None
    stiffness_includes_weight: Flag | None = None

    @property
    def source(self) -> str | None:
        """The key that names an imported database."""
        return next((key for key in SOURCES if getattr(self, key)), None)

    @property
    def frequencies(self) -> tuple[float, ...] | None:
        """Rising, in rad/s; None leaves the choice to the build."""
        if isinstance(span := self.omega, FrequencyRange):
            return tuple(round(span.start + i * span.step, 12) for i in range(span.count))
        return None if span is None else tuple(sorted(set(span)))


def _matrix_form(value: Any) -> str:
    return NESTED if is_list(value) and any(map(is_list, plain(value)[:6])) else FLAT


_SIX = items(6, 6, "six diagonal values, or six rows of six")
Row = Annotated[tuple[Annotated[float, number(-1e20, 1e20)], ...], _SIX]
Matrix = Annotated[
    Annotated[Row, Tag(FLAT)] | Annotated[tuple[Row, ...], _SIX, Tag(NESTED)], Discriminator(_matrix_form)
]


class Linear(Table):
    stiffness: Matrix = (0.0,) * 6
    damping: Matrix = (0.0,) * 6
    quadratic_damping: Matrix = (0.0,) * 6
    force: Row = (0.0,) * 6


class Current(Table):
    speed: Annotated[float, number(0, 20, "m/s")] = 0.0
    heading: Heading = 180.0


class Wave(Table):
    hs: Annotated[float, number(0, 100, "m")] = 0.0
    tp: Annotated[float, number(0.01, 1000, "s")] = 8.0
    gamma: Annotated[float, number(1, 20)] = 3.3
    amplitude: Annotated[float, number(0, 100, "m")] = 0.0
    period: Annotated[float, number(0.01, 10_000, "s")] = 8.0
    heading: Heading = 180.0
    seed: Annotated[int, whole(0, 2**31 - 1)] = 1
    ramp: Annotated[float, number(0, 1e6, "s")] = 100.0
    components: Annotated[int, whole(200, 100_000)] = 200
    spreading: Annotated[float, number(0, 1000)] = 0.0
    spectrum: FileName | None = None
    spectrum_time: Annotated[str, text(1, 40), date_as_text()] | None = None
    record: FileName | None = None


class Swell(Table):
    hs: Annotated[float, number(0, 100, "m")] = 0.0
    tp: Annotated[float, number(0.01, 1000, "s")] = 14.0
    gamma: Annotated[float, number(1, 20)] = 7.0
    heading: Heading = 180.0


def _not_zero(modulus: float) -> float:
    if abs(modulus) < 1e-12:
        raise ValueError("a section modulus of zero gives no finite stress. Give it in m3, or remove the key.")
    return modulus


Modulus = Annotated[float, number(-1e6, 1e6, "m3"), AfterValidator(_not_zero)]
STRESS_KEYS = {"modulus", "horizontal_modulus", "area", "stress_factor"}


class Section(Table):
    name: Name
    body: Name | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    member: Name | None = None
    at: Radius | None = None
    static: Flag = False
    components: Flag = False
    end_walls: Flag = True
    modulus: Modulus | None = None
    horizontal_modulus: Modulus | None = None
    area: Annotated[float, number(1e-9, 1e6, "m2")] | None = None
    stress_factor: Annotated[float, number(1e-3, 1e3)] = 1.0


class Point(Table):
    name: Name
    position: Position
    body: Name | None = None
    member: Name | None = None
