"""The tables of members, bodies and joints."""

from typing import Annotated, Literal

from hydroflex.schema.structure_tables import Linear, Mass, Structure
from hydroflex.schema.tables import FileName, Flag, Hull, Length, Locked, Name, PoissonRatio, Position, Ratio, Table
from hydroflex.schema.values import choice, items, number, or_single

GROUND, HULL = "ground", "hull"
JOINTS = ("hinge", "slider", "ball", "fixed", "spring")

_PER_END = items(2, 2, "one value, or one for each end")
_BOTH_ENDS = or_single(lambda value: (value, value))
_FIRST_END = or_single(lambda value: (value, False))
Thickness = Annotated[float, number(1e-6, 1e3, "m")]
Coefficient = Annotated[float, number(0, 100)]


class Member(Table):
    """A straight structural beam in any direction, such as a tower or a brace. Describe it as a tube, with `diameter`
    and `thickness`, or give a `table`."""

    name: Name
    """The name by which sections, points and point masses refer to the member."""
    ends: Annotated[tuple[Position, Position], items(2, 2, "two points, as [[x, y, z], [x, y, z]]")]
    """The first and the second end, as `[[x, y, z], [x, y, z]]`."""
    body: Name | None = None
    """The body that the member belongs to, if there are several."""
    clamped: Annotated[tuple[Flag, Flag], _PER_END, _FIRST_END] = (False, False)
    """`true` fixes the first end to the hull. `[true, true]` fixes both ends."""
    diameter: Annotated[tuple[Length, Length], _PER_END, _BOTH_ENDS] | None = None
    """Outer diameter of the tube. Give one value, or one for each end."""
    thickness: Annotated[tuple[Thickness, Thickness], _PER_END, _BOTH_ENDS] | None = None
    """Wall thickness of the tube. Give one value, or one for each end."""
    table: FileName | None = None
    """A table of properties along the member. Its column `at` is the distance from the first end. It gives `diameter`
    and `thickness`, or `mass` in kg/m and `bending_stiffness`. A column of mass or stiffness replaces the value that
    follows from the tube."""
    youngs_modulus: Annotated[float, number(1e3, 1e18, "Pa")] = 2.1e11
    """Young's modulus of the tube's material."""
    poisson_ratio: PoissonRatio = 0.3
    """Poisson's ratio of the tube's material."""
    density: Annotated[float, number(1e-6, 1e8, "kg/m3")] = 7850.0
    """Density of the tube's material."""
    damping_ratio: Ratio = 0.0
    """Structural damping, as a fraction of critical. A mode takes the mean over the members, weighted by their strain
    energy."""
    wetted: Flag = True
    """`false` removes the loads of the water, for example from a member inside an imported hull."""
    added_mass_coefficient: Coefficient = 1.0
    """Added mass coefficient Ca in Morison's equation."""
    drag_coefficient: Coefficient = 1.0
    """Drag coefficient Cd in Morison's equation. 0 turns the drag off."""


class Body(Table):
    """One of several bodies. Each has its own `hull`, `mass`, `structure`, `linear` and `locked`, which replace those
    at the top of the file. Sections, points, members and drag members name their body, and are placed from its
    origin."""

    name: Name
    """The prefix of the body's modes, as in `aft.heave.position`."""
    position: Position = (0.0, 0.0, 0.0)
    """Position `[x, y, z]` of the body's own origin, in earth axes. The body's tables are measured from there, and it
    rotates about that point. The draft of a box is still measured from the water surface."""
    locked: Locked = ()
    """Modes of this body that are held at zero."""
    hull: Hull = Hull()
    """The body's hull, with the keys of `[hull]`."""
    mass: Mass = Mass()
    """The body's mass, with the keys of `[mass]`."""
    structure: Structure = Structure()
    """The body's structure, with the keys of `[structure]`."""
    linear: Linear = Linear()
    """Extra loads on the body, with the keys of `[linear]`."""


class Joint(Table):
    """A joint between two bodies, or between a body and the ground. It may have a spring and a damper."""

    name: Name
    """The prefix of the joint's variables."""
    type: Annotated[Literal["hinge", "slider", "ball", "fixed", "spring"], choice(*JOINTS)]
    """A hinge allows rotation about the axis, and a slider allows translation along it. A ball allows all three
    rotations. In these three, the spring and the damper act on the motions that are allowed. A spring allows every
    motion, and acts along the axis. A fixed joint allows none, and has no spring or damper."""
    bodies: Annotated[tuple[Name, Name], items(2, 2, 'two names, such as ["aft", "fore"] or ["ground", "buoy"]')]
    """The names of the two bodies. One may be `"ground"`."""
    position: Position
    """Position `[x, y, z]` in earth axes. The joint is fixed to each body there, as a point is."""
    axis: Annotated[Position, items(3, 3, "a direction, such as [0.0, 1.0, 0.0]")] = (0.0, 1.0, 0.0)
    """Direction of the axis, in earth axes. It is required, except for a ball or a fixed joint."""
    stiffness: Annotated[float, number(-1e20, 1e20, "N/m or N m/rad")] = 0.0
    """Stiffness of the spring, along the axis or about it. It may be negative."""
    damping: Annotated[float, number(0, 1e20, "N s/m or N m s/rad")] = 0.0
    """Coefficient of the damper, along the axis or about it."""

    @property
    def slides(self) -> bool:
        """Whether its position is a distance, and not an angle."""
        return self.type in ("slider", "spring")
