"""The kinds of value that all tables share, and the tables of water, hull, sections and points.

Attributes are named as the keys are.
The docstrings of tables and keys are what users read, in the manual and in their editors.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Tag, model_validator

from hydroflex.schema.values import (
    choice,
    file_name,
    flag,
    identifier,
    items,
    number,
    text,
)

# Tags of the two forms that some keys take. Messages leave them out of a key's name.
FLAT, NESTED = "<flat>", "<nested>"

Flag = Annotated[bool, flag()]
Name = Annotated[str, identifier()]
Length = Annotated[float, number(1e-3, 1e4, "m")]
Coordinate = Annotated[float, number(-1e4, 1e4, "m")]
Position = Annotated[tuple[Coordinate, Coordinate, Coordinate], items(3, 3, "[x, y, z] in m")]
Heading = Annotated[float, number(-720, 720, "degrees")]
Shift = Annotated[float, number(-1e8, 1e8, "m")]  # a file may be in the coordinates of a map
FileName = Annotated[str, file_name()]
Scale = Annotated[float, number(1e-6, 1e6, note="0.001 turns mm into m")]
Radius = Annotated[float, number(0, 1e4, "m")]
Ratio = Annotated[float, number(0, 1, note="2% of critical is 0.02")]
PoissonRatio = Annotated[float, number(0, 0.499)]
Locked = Annotated[tuple[Annotated[str, text(1, 64)], ...], items(0, 406, 'names of modes, such as ["roll"]')]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Water(Table):
    """The water in which the body floats."""

    density: Annotated[float, number(100, 20_000, "kg/m3")] = 1025.0
    """Density of the water."""
    depth: Annotated[float, number(1e-3, 1e5, "m", infinite=True)] = math.inf
    """Depth of the water. It must be greater than the draft. `inf` means deep water."""
    gravity: Annotated[float, number(0.1, 100, "m/s2")] = 9.81
    """Acceleration of gravity."""


class Box(Table):
    """A rectangular hull, centred on the origin."""

    length: Length
    """Length along x."""
    breadth: Length
    """Breadth along y."""
    draft: Length
    """Depth of the bottom below the still water surface."""
    freeboard: Length | None = None
    """Height of the deck above the water. It adds sides and a deck, which `nonlinear.pressure` and `nonlinear.slamming`
    need."""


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
    """The shape of the hull. Give `box` or `mesh`. You need neither with an imported database, or for a body that is
    made only of members."""

    box: Box | None = None
    """A rectangular hull, as `{ length = 80.0, breadth = 10.0, draft = 5.0 }`."""
    mesh: FileName | None = None
    """A mesh file or a CAD file of the hull."""
    lid: FileName | None = None
    """A file with the panels of the mesh's lid, as HAMS uses. By default the lid is made from the waterline."""
    scale: Scale = 1.0
    """Factor on the coordinates in the mesh file."""
    offset: Annotated[tuple[Shift, Shift, Shift], items(3, 3, "[x, y, z] in m")] = (0.0, 0.0, 0.0)
    """Shift `[x, y, z]` that is added to the mesh's coordinates after `scale`."""
    panel_size: Annotated[float, number(1e-4, 1e4, "m")] | None = None
    """Longest side of a panel. With `remesh`, it is the typical side. By default a box gets about 1100 panels, and it
    may have up to 20,000."""
    remesh: Flag | None = None
    """Make new panels on the surface of the mesh. The default is `true` for CAD files and splines, and `false` for
    other meshes."""
    axes: Axes | None = None
    """The axes of the file that become x, y and z, before `scale` and `offset` apply. By default the axes are kept. For
    a file with y up, give `["x", "-z", "y"]`."""
    draft: Draft | None = None
    """Moves the mesh so that its keel is this far below the water. `"from_mass"` finds the draft at which the mass
    floats. By default the mesh stays where the file has it."""

    @model_validator(mode="after")
    def _check_placing(self) -> Self:
        if self.box and (key := next((key for key in ("remesh", "axes", "draft") if getattr(self, key)), None)):
            raise ValueError(f"{key} is for a mesh, not a box. Remove it.")
        if self.draft and self.offset[2]:
            raise ValueError("draft and the z of offset both set the height of the hull. Remove one of the two.")
        return self


def _not_zero(modulus: float) -> float:
    if abs(modulus) < 1e-12:
        raise ValueError("a section modulus of zero gives no finite stress. Give it in m3, or remove the key.")
    return modulus


Modulus = Annotated[float, number(-1e6, 1e6, "m3"), AfterValidator(_not_zero)]
STRESS_KEYS = {"modulus", "horizontal_modulus", "area", "stress_factor"}


class Section(Table):
    """A cut through the hull or a member, at which the model gives the six sectional loads. Place it with `x`, with
    `y`, or with `member` and `at`. `modulus`, `horizontal_modulus` and `area` give it a stress as well. Changing those
    three or `stress_factor` does not rebuild the model."""

    name: Name
    """The prefix of the section's variables, as in `mid.My`."""
    body: Name | None = None
    """The body that is cut, if there are several."""
    x: Coordinate | None = None
    """Position of a cut across the hull."""
    y: Coordinate | None = None
    """Position of a cut along the hull. The mass is taken as even across the breadth, unless an FE model places it."""
    member: Name | None = None
    """The member that is cut."""
    at: Radius | None = None
    """Distance of the cut from the member's first end."""
    static: Flag = False
    """Include the loads at rest, as `hydroflex still` gives them."""
    components: Flag = False
    """Also output the parts that make up each load."""
    end_walls: Flag = True
    """`false` leaves longitudinal loads out of the bending moments, as strip theory does. Those of point masses are
    kept. The moments then do not return to zero at the ends of the hull."""
    modulus: Modulus | None = None
    """Section modulus for vertical bending: positive at the deck, and negative at the keel. It must not be zero."""
    horizontal_modulus: Modulus | None = None
    """Section modulus for horizontal bending: positive to starboard, and negative to port. It must not be zero."""
    area: Annotated[float, number(1e-9, 1e6, "m2")] | None = None
    """Area that carries the axial force."""
    stress_factor: Annotated[float, number(1e-3, 1e3)] = 1.0
    """Stress concentration factor."""


class Point(Table):
    """A point on the body where you apply a force or read the motion."""

    name: Name
    """The prefix of the point's variables."""
    position: Position
    """Position `[x, y, z]`."""
    body: Name | None = None
    """The body that the point is on, if there are several."""
    member: Name | None = None
    """The member that carries the point, or `"hull"`. By default its position decides."""
