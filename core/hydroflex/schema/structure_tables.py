"""The tables of mass, structure and extra linear loads."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from hydroflex.schema.tables import (
    FLAT,
    NESTED,
    Coordinate,
    FileName,
    Length,
    Name,
    PoissonRatio,
    Position,
    Radius,
    Ratio,
    Scale,
    Table,
)
from hydroflex.schema.values import (
    choice,
    is_list,
    items,
    number,
    plain,
    whole,
)

STRUCTURES = ("rigid", "beam", "plate", "fe", "matrices")
Weight = Annotated[float, number(1e-6, 1e15, "kg")]
Rigidity = Annotated[float, number(1e-6, 1e22, "N m2")]
ShearRigidity = Annotated[float, number(1e-6, 1e22, "N")]
ModalValues = Annotated[tuple[Annotated[float, number(0, 1e25)], ...], items(1, 200, "one value for each mode")]


class PointMass(Table):
    """A concentrated mass, such as a turbine or a crane. It tilts as the hull bends."""

    mass: Weight
    """Its mass."""
    position: Position
    """Its centre of gravity, `[x, y, z]`."""
    gyration: Annotated[tuple[Radius, Radius, Radius], items(3, 3, "[roll, pitch, yaw] in m")] = (0.0, 0.0, 0.0)
    """Its radii of gyration, `[roll, pitch, yaw]`."""
    member: Name | None = None
    """The member that carries the mass, or `"hull"`. By default its position decides."""


class Mass(Table):
    """The mass of the body, and how it is distributed."""

    total: Weight | None = None
    """Total mass, including point masses and members. The default is the mass of the weight curve or the FE model, or
    else the displaced mass. A weight curve is scaled to match it. With an `.frd` file, the total less the point masses
    must be the FE model's own mass."""
    centre: Position | None = None
    """Centre of gravity `[x, y, z]`, without point masses and members. With a weight curve, only z is used."""
    roll_gyration: Length | None = None
    """Radius of gyration in roll, about `centre`. The default is 0.35 times the breadth. For a plate, it is that of a
    mass spread evenly across the breadth."""
    gyration: Annotated[tuple[Length, Length, Length], items(3, 3, "[roll, pitch, yaw] in m")] | None = None
    """Radii of gyration `[roll, pitch, yaw]`, about `centre`. They make the mass lumped, so the hull can have no
    sections."""
    distribution: FileName | None = None
    """The weight curve: a table of mass per metre along the hull."""
    frc: FileName | None = None
    """A WAMIT force control file. It gives the mass, damping and stiffness of all modes."""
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
    """How the hull deforms. Structural damping acts only on the elastic modes. A key that has no effect on the chosen
    `type` is an error. The exception is a stated `type = "rigid"`: the keys of the other types are then ignored, so
    that you can switch with one word."""

    type: Annotated[Literal["rigid", "beam", "plate", "fe", "matrices"], choice(*STRUCTURES)] = "rigid"
    """The structural model: a rigid body, a beam, a plate, the modes of a finite-element (FE) model, or modal
    matrices."""
    flexural_rigidity: Annotated[float, number(1e-6, 1e20, "N m")] | None = None
    """Flexural rigidity D of a plate. A plate requires it."""
    poisson_ratio: PoissonRatio = 0.3
    """Poisson's ratio of a plate."""
    vertical_bending_stiffness: Rigidity | None = None
    """Bending stiffness EI of a beam in the vertical plane. A beam requires it, here or in `table`."""
    horizontal_bending_stiffness: Rigidity | None = None
    """Bending stiffness EI of a beam in the horizontal plane. Without it, the beam is rigid in that plane."""
    torsional_stiffness: Rigidity | None = None
    """Torsional stiffness GJ of a beam. Without it, the beam does not twist."""
    vertical_shear_stiffness: ShearRigidity | None = None
    """Effective shear stiffness GA of a beam in the vertical plane. With it, the beam is a Timoshenko beam in that
    plane."""
    horizontal_shear_stiffness: ShearRigidity | None = None
    """Effective shear stiffness GA of a beam in the horizontal plane. With it, the beam is a Timoshenko beam in that
    plane."""
    shear_centre: Coordinate | None = None
    """Height z of the axis about which a beam twists. The default is the neutral axis."""
    table: FileName | None = None
    """A table of a beam's stiffnesses, neutral axis and shear centre along the hull."""
    file: FileName | None = None
    """The file of mode shapes, for `"fe"` and `"matrices"`."""
    grids: FileName | None = None
    """Nastran bulk data with the grid points of `file`. The default is the bulk data file of the same name as
    `file`."""
    masses: FileName | None = None
    """The masses of an FE model: Nastran bulk data, or a table with the columns `node` and `mass` in kg. If the case
    gives neither `mass.centre` nor `mass.distribution`, a Nastran result takes its masses from `grids`."""
    scale: Scale = 1.0
    """Factor on the coordinates of the nodes in `file`."""
    offset: Position = (0.0, 0.0, 0.0)
    """Shift `[x, y, z]` that is added to the nodes' coordinates after `scale`."""
    modal_mass: ModalValues | None = None
    """For `"matrices"`: the mass of each elastic mode, in the scale and order of the database or of `file`. The default
    comes from `mass.frc`."""
    modal_stiffness: ModalValues | None = None
    """For `"matrices"`: the stiffness of each elastic mode, in the same scale and order as `modal_mass`. The default
    comes from `mass.frc`."""
    modes: Annotated[int, whole(1, 200)] = 8
    """Number of elastic modes of a beam, a plate or an FE model. For an FE model, the default is all the modes in the
    file."""
    member_modes: Annotated[int, whole(0, 200)] | None = None
    """Number of elastic modes of the members, with any `type`. The default is 10 plus two for each member, and at most
    40."""
    neutral_axis: Coordinate | None = None
    """Height z about which sectional moments are taken, with any `type`. The default is the value in `table` at
    midship, or else the height of the centre of gravity."""
    damping_ratio: Ratios = 0.0
    """Structural damping, as a fraction of the critical damping of the dry mode. Give one value, or one for each
    elastic mode."""
    rayleigh: Rayleigh | None = None
    """Rayleigh damping `[alpha, beta]`: alpha times the mass matrix plus beta times the stiffness matrix. Give this or
    `damping_ratio`, not both."""


def _matrix_form(value: Any) -> str:
    return NESTED if is_list(value) and any(map(is_list, plain(value)[:6])) else FLAT


_SIX = items(6, 6, "six diagonal values, or six rows of six")
Row = Annotated[tuple[Annotated[float, number(-1e20, 1e20)], ...], _SIX]
Matrix = Annotated[
    Annotated[Row, Tag(FLAT)] | Annotated[tuple[Row, ...], _SIX, Tag(NESTED)], Discriminator(_matrix_form)
]


class Linear(Table):
    """Extra loads on the six rigid modes, about the origin. Give each matrix as six diagonal values, or as six rows of
    six."""

    stiffness: Matrix = (0.0,) * 6
    """Stiffness matrix, in N/m for translations and N m/rad for rotations."""
    damping: Matrix = (0.0,) * 6
    """Damping matrix, in N s/m for translations and N m s/rad for rotations."""
    quadratic_damping: Matrix = (0.0,) * 6
    """Quadratic damping matrix, in N s2/m2 for translations and N m s2/rad2 for rotations. The load is minus this
    matrix times `v * abs(v)`, where `v` is the velocity of each mode."""
    force: Row = (0.0,) * 6
    """Steady forces in N and moments in N m, from surge to yaw. With them, the body finds its own position at rest."""
