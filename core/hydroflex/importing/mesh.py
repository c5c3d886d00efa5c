"""A starting case for a mesh."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.body.hulls import hull_from
from hydroflex.errors import HydroflexWarning
from hydroflex.formats.meshes import read_mesh
from hydroflex.formats.records import MeshFile
from hydroflex.hull.axes import turned, upright_axes
from hydroflex.hull.cleaning import side_lengths
from hydroflex.hull.mesh import Hull, areas, vector_areas
from hydroflex.hull.placement import LONGEST
from hydroflex.hydro.defaults import resolved_frequency
from hydroflex.importing.draft import Draft, Guess, rounded

_DENSE = 6000  # triangles. A mesh of quadrilaterals was made for a panel method, and may have three times as many


def _needs_remeshing(file: MeshFile) -> bool:
    sizes = areas(file.panels)
    slivers = side_lengths(file.panels).max(axis=1) ** 2 > 40 * sizes
    triangles = (file.panels[:, 2] == file.panels[:, 3]).all()
    dense = len(sizes) > (_DENSE if triangles else 3 * _DENSE)
    return bool(file.surface_only or dense or (triangles and sizes[slivers].sum() > sizes.sum() / 10))


def _placing(file: MeshFile) -> dict[str, Any]:
    """The keys of [hull] that the file seems to need."""
    keys: dict[str, Any] = {}
    if axes := upright_axes(file):
        file, keys["axes"] = (
            turned(file, axes),
            Guess(axes, "the file's axes that are x, y and z; it seems to have y up"),
        )
    scale, (bottom, top) = 1.0, (file.panels[..., 2].min(), file.panels[..., 2].max())
    if np.ptp(file.panels, axis=(0, 1)).max() > LONGEST and not file.surface_only:
        scale, keys["scale"] = 0.001, Guess(0.001, "the file's unit in metres; it seems to be millimetres")
    low, high = scale * file.panels.min(axis=(0, 1))[:2], scale * file.panels.max(axis=(0, 1))[:2]
    if np.abs(low + high).max() > 4 * (high - low).max():
        keys["offset"] = Guess(
            [*(-(low + high) / 2).tolist(), 0.0], "the shift in m that brings the hull to the origin"
        )
    if bottom > -1e-3 * (top - bottom):
        is_open = abs(vector_areas(file.panels)[:, 2].sum()) > 0.01 * areas(file.panels).sum()
        draft = scale * (top - bottom) * (1 if is_open else 0.5)
        keys["draft"] = Guess(float(draft), 'the draft in m, or "from_mass"; the file does not show the waterline')
    else:
        file = replace(file, panels=file.panels[(file.panels[..., 2] < 0).any(axis=1)])
    return keys | {"remesh": _needs_remeshing(file) or None}


def _findings(file: MeshFile, hull: Hull, keys: dict[str, Any]) -> list[str]:
    triangles = np.count_nonzero((file.panels[:, 2] == file.panels[:, 3]).all(axis=1))
    planes = " and ".join(f"{'xy'[axis]} = 0" for axis in sorted(hull.mirrors))
    length, breadth = np.ptp(hull.bounds, axis=0)[:2]
    waterplane = abs(rounded(vector_areas(hull.panels)[:, 2].sum(), 1e-3 * length * breadth))
    return [
        f"Kind: a mesh of {triangles:,} triangles and {len(file.panels) - triangles:,} quadrilaterals",
        f"Units: taken for {'millimetres' if 'scale' in keys else 'metres'}",
        f"Size under water: {length:.4g} m along x, {breadth:.4g} m along y, and a draft of {-hull.bounds[0, 2]:.4g} m",
        f"Symmetry: about {planes}" if planes else "Symmetry: none about x = 0 or y = 0",
        f"Volume: {hull.volume:.5g} m3, under a waterplane of {waterplane:.5g} m2",
        f"Panels: {len(hull.panels):,} wetted, of about {hull.panel_size:.2g} m" + ", remeshed" * bool(keys["remesh"]),
        f"Frequencies: the panels resolve waves up to {resolved_frequency(hull, np.inf, 9.81):.2g} rad/s",
        *['The hull is longest along y. To point it along x, set hull.axes = ["y", "-x", "z"]']
        * int(breadth > 2 * length),
    ]


def import_mesh(draft: Draft, path: Path) -> None:
    with warnings.catch_warnings(record=True, action="always", category=HydroflexWarning) as told:
        file = read_mesh(path)
        keys = _placing(file)
        draft.table("[water]", "Add depth, in m, unless the water is deep.", density=1025.0)
        draft.table("[hull]", mesh=draft.name_of(path), **keys)
        trial = replace(draft, lines=[*draft.lines, "[mass]", "centre = [0, 0, 0]"])
        hull = hull_from(file, trial.case(), 0.0)
    defects = dict.fromkeys(str(each.message).removeprefix(f"{path}: ") for each in told or ())
    draft.found += _findings(file, hull, keys) + [f"Note: {each}" for each in defects or ["no defect found"]]
    (length, breadth, height), buoyancy = np.ptp(hull.bounds, axis=0), hull.centre_of_buoyancy
    radii = np.hypot([0.3 * breadth, 0.25 * length, 0.25 * length], [0.3 * height, 0.3 * height, 0.3 * breadth])
    draft.table(
        "[mass]",
        "The mass is that of the displaced water, unless you give total. Heights are from the waterline.",
        centre=Guess(rounded(buoyancy - [0, 0, 0.05 * height], length), "the centre of gravity in m"),
        gyration=Guess(rounded(radii), "the radii of gyration in roll, pitch and yaw, in m"),
    )
