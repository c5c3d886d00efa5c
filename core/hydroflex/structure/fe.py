"""From an FE solver's modes to the elastic modes of the body."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from hydroflex.arrays import Array
from hydroflex.formats.records import ModesFile, PointMasses
from hydroflex.structure.line_shapes import LineShapes, about_the_x_axis
from hydroflex.structure.mass import Lumps
from hydroflex.structure.nodal_shapes import NodalShapes
from hydroflex.structure.shapes import RigidShapes


def _on_a_line(file: ModesFile) -> bool:
    extent = np.ptp(file.positions, axis=0)
    return bool(extent[1:].max() < 1e-6 * extent[0]) and len(np.unique(file.positions[:, 0])) == len(file.positions)


def _rotations(file: ModesFile) -> Array:
    return np.full(file.displacements.shape, np.nan) if file.rotations is None else file.rotations


def _weighed(file: ModesFile) -> Array:
    """(mode, node, 6): displacements, and rotations as the displacements that they cause close by."""
    return np.dstack([file.displacements, np.nan_to_num(_rotations(file)) * np.ptp(file.positions, axis=0).max() / 50])


def chosen(file: ModesFile, modes: Array, scales: Array | float = 1.0) -> ModesFile:
    factor = np.reshape(scales, (-1, 1, 1))
    return replace(
        file,
        displacements=file.displacements[modes] / factor,
        rotations=None if file.rotations is None else file.rotations[modes] / factor,
        frequencies=None if file.frequencies is None else file.frequencies[modes],
    )


def elastic_places(file: ModesFile) -> Array:
    """The modes that are not rigid motions, in the file's order."""
    rigid = RigidShapes(tuple(file.positions.mean(axis=0))).motion(file.positions)
    turns = np.where(np.isnan(_rotations(file)[0]), np.nan, rigid[..., 3:])
    basis = _weighed(replace(file, displacements=rigid[..., :3], rotations=turns)).reshape(6, -1).T
    modes = _weighed(file).reshape(len(file.displacements), -1).T
    rest = modes - basis @ np.linalg.lstsq(basis, modes)[0]
    return np.flatnonzero(np.linalg.norm(rest, axis=0) > 0.01 * np.linalg.norm(modes, axis=0))


def peak_values(file: ModesFile) -> Array:
    """Each mode's largest component. Among equals that furthest forward, to port and up gives the sign."""
    values = _weighed(file)[:, np.lexsort(file.positions.T[::-1])[::-1]].reshape(len(file.displacements), -1)
    peaks = np.abs(values).max(axis=1, keepdims=True)
    return peaks[:, 0] * np.sign(values[np.arange(len(values)), (np.abs(values) > 0.99 * peaks).argmax(axis=1)])


def lumps_of(given: PointMasses, total: float, roll_gyration: float) -> Lumps:
    """Scaled to `total`. `roll_gyration` is for masses in one upright plane that have no roll inertia of their own."""
    inertia, extent = np.column_stack([*[given.masses] * 3, given.inertias]), np.ptp(given.positions, axis=0)
    if not inertia[:, 3].any() and extent[1] <= 1e-6 * extent.max():
        inertia[:, 3] = given.masses * roll_gyration**2
    return Lumps(given.positions, inertia * total / given.masses.sum(), np.zeros(len(inertia), dtype=bool))


def shapes_of(file: ModesFile, neutral_axis: float) -> LineShapes | NodalShapes:
    """Nodes on one line along x are a beam. Without rotations its sections only translate, and fittings tilt."""
    if not _on_a_line(file):
        return NodalShapes(file.positions, file.displacements, _rotations(file))
    order = np.argsort(file.positions[:, 0])
    x, (_, y, z), degree = file.positions[order, 0], file.positions[0], min(3, len(order) - 1)
    turns = np.nan_to_num(_rotations(file))
    material = about_the_x_axis(np.dstack([file.displacements, turns])[:, order], y, z).swapaxes(0, 1)
    spline, tilt = make_interp_spline(x, material, degree), np.zeros(material.shape)
    if not turns[..., 1:].any():
        tilt[..., 4], tilt[..., 5] = -spline(x, 1)[..., 2], spline(x, 1)[..., 1]
    return LineShapes(spline, make_interp_spline(x, material + about_the_x_axis(tilt, 0.0, neutral_axis), degree))
