"""What the readers of other programs' files give: SI units, and the time factor exp(+i omega t)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from hydroflex.arrays import Array


@dataclass(frozen=True)
class MeshFile:
    """Panels are (panel, 4, 3), as the file has them. A triangle repeats its last corner."""

    path: Path
    panels: Array
    mirrors: tuple[int, ...] = ()  # the file holds one side only: 0 of the plane x = 0, 1 of y = 0
    lid: Array | None = None  # from a file of its own; a lid among `panels` stays there
    surface_only: bool = False  # the panels only trace a CAD or spline surface, and are not made to be solved


@dataclass(frozen=True)
class FileBody:
    name: str  # the file's own, for messages; may be ""
    modes: int  # six rigid ones, and then its generalized modes
    reference: tuple[float, float, float] | None  # its point of rotation in earth axes; None where the files do not say
    mass: "BodyMatrices | None" = None  # about `reference`, where the file holds a real one
    centre_of_gravity: tuple[float, float, float] | None = None  # from `reference`


@dataclass(frozen=True)
class DatabaseFile:
    """The six rigid modes about `reference`, and then the generalized modes in the file's order.

    With several `bodies` the modes run so body by body, along earth axes and about each body's own reference point.
    """

    path: Path
    omega: Array  # rising, finite and above zero
    added_mass: Array  # (omega, force, motion)
    damping: Array
    infinite_added_mass: Array | None
    headings: Array  # degrees in which the waves travel, as the file has them
    excitation: Array  # (heading, omega, mode), per unit elevation at the origin; incident and scattered waves
    stiffness: Array | None  # hydrostatic
    reference: tuple[float, float, float] | None  # None where the files do not say
    modes_present: Array  # (mode,) of Booleans: false where the files hold nothing of a mode
    depth: float | None = None
    density: float | None = None  # that of a dimensional file, before it was scaled to the one asked for
    bodies: tuple[FileBody, ...] = ()  # empty for one body; otherwise `reference` is None
    volume: float | None = None  # displaced by a lone body, where the files say
    centre_of_buoyancy: tuple[float, float, float] | None = None  # in earth axes
    gravity: float | None = None  # the file's own, as `density`
    length_scale: float | None = None  # that of a WAMIT .out
    includes_weight: bool | None = None  # whether `stiffness` has terms of the weight; None where the files do not say
    mass: "BodyMatrices | None" = None  # of a lone body, as in `FileBody`
    centre_of_gravity: tuple[float, float, float] | None = None  # of a lone body, as in `FileBody`


@dataclass(frozen=True)
class QtfFile:
    """Loads per square metre of amplitude, about the reference point of the solver's run.

    With the elevation Re sum_i a_i exp(i w_i t) at the origin, the load is the real part of the sum over all ordered
    pairs of a_i conj(a_j) Q_ij exp(i (w_i - w_j) t), or of a_i a_j Q_ij exp(i (w_i + w_j) t).
    """

    path: Path
    kind: Literal["difference", "sum", "mean"]
    omega: Array  # rising
    headings: Array  # degrees, the same for both waves
    values: Array  # complex (heading, omega, omega, mode), or real (heading, omega, mode) for "mean"; 6 modes or more


@dataclass(frozen=True)
class BodyMatrices:
    """The dry body of a WAMIT force control file: (mode, mode), about the reference point."""

    mass: Array
    damping: Array
    stiffness: Array
    centre: tuple[float, float, float]  # of gravity, from the reference point


@dataclass(frozen=True)
class PointMasses:
    """The mass of an FE model, where it lies. That need not be at a node."""

    positions: Array  # (point, 3)
    masses: Array  # (point,)
    inertias: Array  # (point, 3): about x, y and z through the point


@dataclass(frozen=True)
class ModesFile:
    """An FE solver's modes, in the file's units, axes, order and scale. Rigid modes are still among them."""

    path: Path
    nodes: Array  # (node,): the solver's numbers
    positions: Array  # (node, 3)
    displacements: Array  # (mode, node, 3), in the axes of `positions`
    rotations: Array | None  # (mode, node, 3); NaN at a node that has none
    frequencies: Array | None  # (mode,) in rad/s
    masses: Array | None = None  # (node,)
    volumes: Array | None = None  # (node,): each node's share of the elements' volume
    point_masses: PointMasses | None = None  # `masses` then holds each of these at its nearest node
    from_nastran: bool = False  # so that bulk data belongs to it
