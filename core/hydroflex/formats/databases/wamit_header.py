"""What WAMIT's .out says of each body, above its results."""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hydroflex.arrays import Array
from hydroflex.formats.databases.fortran import row
from hydroflex.formats.databases.limits import BODIES, MODES, check_bodies
from hydroflex.formats.databases.listing import Listing
from hydroflex.formats.databases.run_control import Placement
from hydroflex.formats.records import BodyMatrices


@dataclass(frozen=True)
class ListedBody:
    """In the body's own axes."""

    part: Listing
    placement: Placement
    volume: float
    buoyancy: Array
    centre: Array  # of gravity
    stiffness: Array  # without dimensions


def listed_bodies(header: Listing) -> list[ListedBody]:
    header.after("XBODY *=", "XBODY, the body's position,")
    parts = list(islice(header.parts("XBODY *="), 10 * BODIES))
    check_bodies(header.path, len(parts))
    for part in parts:
        if len(list(islice(part.parts(r"\(VOLX"), 2))) > 1:
            raise part.fault("the next body has lost its line of XBODY", part.stop)
    if len(parts) < len(list(islice(header.parts("BODY NUMBER:"), 10 * BODIES))):
        raise header.fault("a body has lost its line of XBODY", header.stop)
    return [_body(part) for part in parts]


def _body(part: Listing) -> ListedBody:
    x, y, z, angle = (
        float(part.values(f"{name}BODY *=", 1, f"{name}BODY", "[XYZP]")[0]) for name in ("X", "Y", "Z", "PHI")
    )
    stiffness = np.zeros((6, 6))
    stiffness[2, 2:5] = part.values(r"C\(3,5\):", 3, "the stiffness in heave")
    stiffness[3, 3:] = part.values(r"C\(4,6\):", 3, "the stiffness in roll")
    stiffness[4, 4:] = part.values(r"C\(5,6\):", 2, "the stiffness in pitch")
    stiffness[:5, :5] += np.triu(stiffness[:5, :5], 1).T
    return ListedBody(
        part,
        Placement("", (x, y, z), angle),
        float(np.median(part.values(r"VOLZ\):", 3, "the volumes"))),
        part.values(r"ZB\):", 3, "the centre of buoyancy"),
        part.values(r"ZG\):", 3, "the centre of gravity"),
        stiffness,
    )


def dry_matrices(body: ListedBody, modes: int, density: float) -> BodyMatrices | None:
    """None where the run had no real inertia. Modes that the file leaves out get zeros."""
    part, (x, y, z) = body.part, body.centre.tolist()
    mass, damping, stiffness = (
        _external(part, name, modes) for name in ("MASS MATRIX", "DAMPING MATRIX", "STIFFNESS MATRIX")
    )
    if part.find("RADII OF GYRATION:"):
        radii = part.after("RADII OF GYRATION:", "").matrix(3, "the radii of gyration")
        arm = np.cross(body.centre, np.eye(3))
        mass[:6, :6] = density * body.volume * np.block([[np.eye(3), arm], [arm.T, radii * np.abs(radii)]])
    if not np.isfinite([mass, damping, stiffness]).all():
        raise part.fault("a matrix of this body holds NaN or asterisks")
    return BodyMatrices(mass, damping, stiffness, (x, y, z)) if (np.diag(mass)[:6] > 0).all() else None


def _external(part: Listing, name: str, modes: int) -> Array:
    label = f"EXTERNAL {name} *:"
    if not part.find(label):
        return np.zeros((modes, modes))
    values: list[float] = []
    table = part.after(label, name).before("GLOBAL |OUTPUT FROM|BODY NUMBER")
    for at, line in table.lines():
        values += table.numbers(at, line, len(row(line[:1000]) or ()), f"a row of the {name.lower()}")
        if len(values) > MODES**2:
            break
    size = math.isqrt(len(values))
    if size**2 != len(values) or size not in (6, modes):
        raise table.fault(f"the {name.lower()} has {len(values)} numbers, and the body has {modes} modes")
    return np.pad(np.reshape(values, (size, size)), (0, modes - size))
