"""The dry modes of a hull girder, by finite elements with cubic splines.

The beam bends in two planes and twists (Saint-Venant, with no warping). A plane that has a shear stiffness is a
Timoshenko beam, whose sections rotate. In one that has none they only translate.
"""

import numpy as np
import scipy.linalg
from scipy.interpolate import BSpline, make_interp_spline

from hydroflex.arrays import Array
from hydroflex.structure.curves import Curves, gauss_points
from hydroflex.structure.line_shapes import LineShapes, about_the_x_axis
from hydroflex.structure.mass import Lumps

# Each stiffness, with the order of the derivative that is its strain.
STIFFNESSES = {
    "vertical_bending_stiffness": 2,
    "horizontal_bending_stiffness": 2,
    "torsional_stiffness": 1,
    "vertical_shear_stiffness": 1,
    "horizontal_shear_stiffness": 1,
}
_SAMPLES = 1201


def _knots(curves: Curves, span: Array, count: int) -> Array:
    """Even elements. The node nearest to a step moves onto it and is doubled, so that curvature can jump there."""
    nodes = np.linspace(span[0], span[1], max(100, 8 * count) + 1)
    steps = curves.x[1:][np.diff(curves.x) == 0]
    places, first = np.unique(np.round((steps - span[0]) / (nodes[1] - nodes[0])).astype(int), return_index=True)
    inside = (places > 0) & (places < len(nodes) - 1)
    nodes[places[inside]] = steps[first[inside]]
    return np.sort(np.concatenate([nodes, nodes[places[inside]], np.repeat(span, 3)]))


def _kinematics(name: str, field: BSpline, curves: Curves, x: Array, fitting: bool) -> Array:
    """The motion (function, x, 6) of sections, or of what is fixed to them, for one kind of strain."""
    motion, plane = np.zeros((field.c.shape[1], len(x), 6)), name.split("_")[0]
    motion[..., {"vertical": 2, "horizontal": 1, "torsional": 3}[plane]] = field(x).T
    if "bending" in name and (fitting or f"{plane}_shear_stiffness" in curves):
        motion[..., 4 if plane == "vertical" else 5] = field(x, 1).T * (-1 if plane == "vertical" else 1)
    return about_the_x_axis(motion, 0.0, curves.at("shear_centre" if plane == "torsional" else "neutral_axis", x))


def girder_modes(curves: Curves, span: Array, lumps: Lumps, count: int) -> tuple[LineShapes, Array]:
    """The lowest `count` elastic modes and their frequencies. `curves` has the stiffnesses and the two axes."""
    knots, names = _knots(curves, span, count), [name for name in STIFFNESSES if name in curves]
    functions = np.eye(len(knots) - 4)
    # Shear starts from zero, since bending already holds the translation.
    fields = {name: BSpline(knots, functions[:, "shear" in name :], 3) for name in names}
    places, lengths = gauss_points(np.unique(np.clip([*knots, *curves.x], *span)))
    strains = {name: fields[name](places, STIFFNESSES[name]) for name in names}
    stiffness = scipy.linalg.block_diag(
        *((strain.T * lengths * curves.at(name, places)) @ strain for name, strain in strains.items()), [[0.0]]
    )

    def basis(x: Array, fitting: bool) -> Array:
        """Surge comes last: a rotating section would otherwise have to push the whole hull along."""
        surge = np.broadcast_to(np.eye(6)[0], (1, len(x), 6))
        return np.concatenate([*(_kinematics(name, fields[name], curves, x, fitting) for name in names), surge])

    x = np.clip(lumps.points[:, 0], *span)
    moving = basis(x, False)
    moving[:, lumps.attached] = basis(x[lumps.attached], True)
    moving[..., :3] += np.cross(moving[..., 3:], lumps.points - np.outer(x, [1, 0, 0]))
    moving = (moving * np.sqrt(lumps.inertia)).reshape(len(moving), -1)
    mass = moving @ moving.T

    # Solved for flexibility, since a stretch with no mass makes the mass matrix singular.
    rigid = 1 + sum(STIFFNESSES[name] for name in names if "shear" not in name)
    shift = min(curves.at(name, places).mean() for name in names if "bending" in name) * 100
    shift /= lumps.masses.sum() * np.ptp(span) ** 3
    wanted = (len(mass) - rigid - count, len(mass) - rigid - 1)
    flexibility, vectors = (
        each[..., ::-1] for each in scipy.linalg.eigh(mass, stiffness + shift * mass, subset_by_index=wanted)
    )

    x = np.linspace(span[0], span[1], _SAMPLES)
    material, fittings = (np.tensordot(vectors, basis(x, fitting), (0, 0)) for fitting in (False, True))
    scales = _scales(material, curves.at("shear_centre", x), np.sqrt(lumps.inertia[:, 3].sum() / lumps.masses.sum()))
    splines = (make_interp_spline(x, (each / scales[:, None, None]).swapaxes(0, 1)) for each in (material, fittings))
    return LineShapes(*splines), np.sqrt(1 / flexibility - shift)


def _scales(motion: Array, axis: Array, gyration: float) -> Array:
    """Whichever is largest of heave, sway and twist is +1 at the forward end, or at its peak if that end is still."""
    kinds = np.stack([motion[..., 2], motion[..., 1] - motion[..., 3] * axis, motion[..., 3]], axis=1)
    leading = kinds[np.arange(len(kinds)), (np.linalg.norm(kinds, axis=2) * [1, 1, gyration]).argmax(axis=1)]
    peaks = leading[np.arange(len(leading)), np.abs(leading).argmax(axis=1)]
    return np.where(np.abs(leading[:, -1]) > 0.05 * np.abs(peaks), leading[:, -1], peaks)
