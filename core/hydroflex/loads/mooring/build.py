"""From a MoorDyn file to nodes and segments."""

import numpy as np
import scipy.optimize
import scipy.sparse
import scipy.sparse.csgraph

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.moordyn import MooringFile, read_mooring
from hydroflex.loads.mooring.compiled import Lines
from hydroflex.loads.mooring.network import Network
from hydroflex.loads.mount.build import mount_of
from hydroflex.loads.site import Site
from hydroflex.schema.assembly_tables import HULL

MOST_SEGMENTS = 20_000
_BED = {"kBot": 3e6, "cBot": 3e5}  # MoorDyn's defaults, in Pa/m and Pa s/m
_INSTEAD = "Set mooring.embedded = false, and run MoorDyn itself with `hydroflex assemble`."


def _check(file: MooringFile) -> None:
    for table in ("RODS", "BODIES"):
        if file.tables.get(table):
            raise InputError(
                f"{file.places[table][0]}: embedded lines have no {table.lower()} of their own. {_INSTEAD}"
            )
    for name in ("SeafloorFile", "WaveKin", "Currents", "FrictionCoefficient"):
        if file.options.get(name, "0") != "0":
            raise InputError(f"{file.path}: embedded lines cannot take the option {name}. Remove it. Or: {_INSTEAD}")
    for place, (name, _, mass, *stiffnesses) in zip(file.places["LINE TYPES"], file.tables["LINE TYPES"], strict=True):
        if any(cell in file.files or "|" in cell for cell in stiffnesses[:3]):
            raise InputError(f"{place}: embedded lines need single numbers for EA, BA and EI. {_INSTEAD}")
        lengths = [float(row[4]) / int(row[5]) for row in file.tables["LINES"] if row[1] == name]
        if float(stiffnesses[2]) > 0.1 * float(mass) * min(lengths, default=np.inf) ** 3:
            raise InputError(f"{place}: embedded lines have no bending stiffness. Set EI to 0. Or: {_INSTEAD}")
    if (count := sum(int(row[5]) for row in file.tables["LINES"])) > MOST_SEGMENTS:
        raise InputError(
            f"{file.path}: the lines have {count:,} segments, and the limit is {MOST_SEGMENTS:,}. Use fewer."
        )


def _sagging(first: Array, last: Array, length: float, count: int, depth: float) -> Array:
    """The inner nodes of a first guess: a parabola of the line's length, which lies on the seabed where it must."""
    share = np.linspace(0, 1, 201)[:, None]

    def curve(sag: float) -> tuple[Array, Array]:
        points = np.maximum(
            first + share * (last - first) - share * (1 - share) * [0, 0, 4 * sag], [-np.inf, -np.inf, -depth]
        )
        return points, np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())

    sag = scipy.optimize.minimize_scalar(lambda sag: abs(curve(sag)[1][-1] - length), bounds=(0, length)).x
    points, along = curve(sag)
    return np.column_stack([np.interp(np.linspace(0, along[-1], count + 1)[1:-1], along, each) for each in points.T])


def network_of(file: MooringFile, depth: float, density: float, gravity: float) -> tuple[Network, Array]:
    """With the first and the last segment of each line."""
    _check(file)
    density, gravity = (float(file.options.get(*each)) for each in (("WtrDnsty", density), ("g", gravity)))
    types = {row[0]: np.array(row[1:10], dtype=float) for row in file.tables["LINE TYPES"]}
    points = np.array(
        [[*row[2:7], *(row[7:10] if len(row) > 9 else [0] * 3), *row[-2:]] for row in file.tables["POINTS"]],
        dtype=float,
    )
    places, ends, properties = list(points[:, :3]), [], []
    for _, kind, first, last, length, count, _ in file.tables["LINES"]:
        nodes = [int(first) - 1, *range(len(places), len(places) + int(count) - 1), int(last) - 1]
        places.extend(_sagging(places[nodes[0]], places[nodes[-1]], float(length), int(count), depth))
        ends.append(np.column_stack([nodes[:-1], nodes[1:]]))
        properties += [[float(length) / int(count), *types[kind]]] * int(count)
    lasts, joins, inner = np.cumsum([len(each) for each in ends]), np.vstack(ends), len(places) - len(points)
    length, diameter, mass, stiffness, damping, _, cd, ca, axial_cd, axial_ca = np.transpose(properties)

    words = [row[1].lower() for row in file.tables["POINTS"]]
    kinds = np.array(
        [0 if word == "free" else 2 if word.startswith(("fix", "anch")) else 1 for word in words] + [0] * inner
    )
    free, coupled = np.flatnonzero(kinds == 0), (kinds[joins] == 0).all(axis=1)
    links = scipy.sparse.csr_array((np.ones(coupled.sum()), tuple(joins[coupled].T)), (len(kinds),) * 2)[free][:, free]
    banded = free[scipy.sparse.csgraph.reverse_cuthill_mckee(links)] if len(free) else free
    order = np.concatenate([banded, np.flatnonzero(kinds == 1), np.flatnonzero(kinds == 2)])
    joins = np.argsort(order)[joins]
    own_mass, volume, *force, drag_area, own_ca = np.pad(points, ((0, inner), (0, 0)))[order, 3:].T

    displaced = density * np.pi / 4 * diameter**2
    footing = np.bincount(joins.ravel(), np.repeat(length * diameter / 2, 2), len(order))
    halves, weights = length[:, None] / 2, np.abs(mass - displaced) * length * gravity
    network = Network(
        free=len(free),
        width=3 * int(np.abs(np.diff(joins[coupled])).max(initial=0)) + 3,
        depth=depth,
        scale=float(max(weights.sum() / len(ends), 1e-6 * stiffness.min())),
        first_places=np.array(places)[order].ravel(),
        ends=joins,
        lengths=length,
        springs=stiffness / length,
        # A negative number is a share of each segment's critical damping.
        dampers=np.where(damping < 0, -damping * np.sqrt(stiffness * mass), damping / length),
        half_masses=halves * (mass + displaced * np.array([ca, axial_ca])).T,
        half_drags=halves * (density / 2 * diameter * np.array([cd, np.pi * axial_cd])).T,
        half_weights=halves * gravity * np.column_stack([mass, displaced]),
        point_masses=own_mass + own_ca * density * volume,
        point_drags=density / 2 * drag_area,
        point_forces=np.column_stack([*force[:2], force[2] - gravity * own_mass, density * gravity * volume]),
        bed_springs=float(file.options.get("kBot", _BED["kBot"])) * footing,
        bed_dampers=float(file.options.get("cBot", _BED["cBot"])) * footing,
    )
    return network, np.column_stack([np.append(0, lasts[:-1]), lasts - 1])


def build(site: Site) -> Lines:
    water, file = site.case.water, read_mooring(site.case.path(site.case.mooring.file))
    net, tips = network_of(file, file.water_depth(site.assembly.depth), water.density, water.gravity)
    mount = mount_of(
        site, site.body.attach(file.fairleads, [None if site.case.members_only else HULL] * len(file.fairleads))
    )
    stiffness = site.equation.load_stiffness[:6, :6].T
    return Lines(net=net, mount=mount, tips=tips, stiffness=stiffness, state_count=6 * net.free)
