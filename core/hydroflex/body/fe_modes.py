"""The FE modes that a case names: placed, chosen, and checked against the hull."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, InputError, warn
from hydroflex.formats.fe import listing, read_modes
from hydroflex.formats.fe.bulk_masses import read_bulk_masses
from hydroflex.formats.fe.cards import BULK_SUFFIXES
from hydroflex.formats.fe.grids import bulk_data_beside
from hydroflex.formats.records import ModesFile, PointMasses
from hydroflex.formats.tables import read_table
from hydroflex.hull.mesh import Hull, vector_areas
from hydroflex.schema.core_case import CoreCase
from hydroflex.structure.fe import chosen, elastic_places, peak_values
from hydroflex.structure.nodal_shapes import NodalShapes
from hydroflex.structure.shapes import Shapes

_MOST_MODES = 200


def _nodal_masses(case: CoreCase, name: str, nodes: Array) -> Array:
    table = read_table(case.path(name), {"node": "", "mass": "kg"}, ["node", "mass"])
    given, masses = table.columns["node"], table.columns["mass"]
    places = listing.places(given, nodes)
    if (unknown := np.flatnonzero(places < 0)).size:
        raise table.fault(unknown[0], f"node {given[unknown[0]]:.12g} is not in the file of modes. Remove it.")
    if masses.min() < 0 or not masses.any():
        raise table.fault(int(masses.argmin()), f"the mass is {masses.min():g}. Give masses of zero or more, in kg.")
    return np.bincount(places, masses, len(nodes))


def _bulk_data_with_masses(case: CoreCase, file: ModesFile) -> Path | None:
    """That of `structure.masses`, or of the grid points if nothing else says where the mass lies."""
    keys, mass = case.structure, case.mass
    if keys.masses:
        return path if (path := case.path(keys.masses)).suffix.lower() in BULK_SUFFIXES else None
    if keys.type != "fe" or mass.centre or mass.distribution or case.members_only or not file.from_nastran:
        return None
    return case.path(keys.grids) if keys.grids else bulk_data_beside(file.path)


def _placed(case: CoreCase, file: ModesFile) -> ModesFile:
    """In the body's axes and in metres, with the masses that the case names."""
    keys = case.structure
    if bulk := _bulk_data_with_masses(case, file):
        own = read_bulk_masses(bulk, file)
        file = replace(
            file,
            masses=np.bincount(KDTree(file.positions).query(own.positions)[1], own.masses, len(file.nodes)),
            point_masses=PointMasses(
                own.positions * keys.scale + keys.offset, own.masses, own.inertias * keys.scale**2
            ),
        )
    elif keys.masses:
        file = replace(file, masses=_nodal_masses(case, keys.masses, file.nodes))
    return replace(
        file, positions=file.positions * keys.scale + keys.offset, displacements=file.displacements * keys.scale
    )


def modes_of(case: CoreCase, name: str) -> ModesFile:
    """With type "matrices" the modes keep the file's order and scale, to which the case's matrices belong."""
    keys = case.structure
    file = read_modes(case.path(name), case.path(keys.grids) if keys.grids else None)
    if len(file.nodes) < 3:
        raise InputError(f"{file.path}: the model has {len(file.nodes)} nodes. Give the modes at three or more.")
    file = _placed(case, file)
    places = elastic_places(file)
    if not len(places):
        raise InputError(f"{file.path}: all modes in the file are rigid motions. Ask the solver for more than six.")
    if keys.type == "matrices":
        return chosen(file, places)
    if file.frequencies is None or not (file.frequencies[places] > 0).all():
        raise InputError(f"{file.path}: an elastic mode has no frequency above zero. Give it, or mend the FE model.")
    count = keys.modes if "modes" in keys.model_fields_set else min(len(places), _MOST_MODES)
    if count > len(places):
        raise CaseError("structure.modes", f"{file.path.name} holds {len(places)} elastic modes. Ask for no more.")
    file = chosen(file, places[np.argsort(file.frequencies[places], kind="stable")][:count])
    return chosen(file, np.arange(count), peak_values(file))


def mapping_remark(file: ModesFile, shapes: Shapes, hull: Hull) -> str:
    """How well the modes reach the panels. What is doubtful is warned of."""
    nodes, size = np.array([file.positions.min(axis=0), file.positions.max(axis=0)]), np.ptp(hull.bounds, axis=0).max()
    nodal = NodalShapes(file.positions, file.displacements, np.full(file.displacements.shape, np.nan))
    gap = nodal.nearest(hull.centres)[0].max()
    if gap > 0.3 * size or np.ptp(nodes, axis=0).max() > 5 * size:
        raise CaseError(
            "structure.file",
            f"the nodes, from {nodes[0].round(2).tolist()} to {nodes[1].round(2).tolist()}, do not cover the hull, "
            f"from {hull.bounds[0].round(2).tolist()} to {hull.bounds[1].round(2).tolist()}. "
            "Set structure.scale and structure.offset.",
        )
    peaks, areas = np.abs(peak_values(file)), vector_areas(hull.panels)
    normal = np.abs(np.einsum("mpi,pi->mp", shapes.motion(hull.centres)[..., :3], areas)).sum(axis=1)
    if dry := [f"mode{i + 1}" for i in np.flatnonzero(normal < 1e-3 * peaks * np.linalg.norm(areas, axis=1).sum())]:
        warn(f"{', '.join(dry)}: the wetted surface hardly moves, so the water neither excites nor damps this.")
    errors = (shapes if isinstance(shapes, NodalShapes) else nodal).errors(hull.centres) / peaks
    if errors.max() > 0.1:
        warn(
            f"The nodes are too far apart for mode{errors.argmax() + 1}. Refine the FE model, or lower structure.modes."
        )
    return (
        f"Mapping: error {100 * errors.max():.2g}% of peak in mode{errors.argmax() + 1}, with each node left out in "
        f"turn; panels lie up to {gap:.2g} m from a node"
    )
