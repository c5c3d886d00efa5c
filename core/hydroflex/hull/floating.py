"""The draft at which a mesh displaces a given volume."""

import warnings

import numpy as np
import scipy

from hydroflex.errors import CaseError, HydroflexWarning, warning_once
from hydroflex.formats.records import MeshFile
from hydroflex.hull.cleaning import cleaned
from hydroflex.hull.closure import outer_surface
from hydroflex.hull.mesh import Hull
from hydroflex.hull.orientation import oriented
from hydroflex.hull.placement import placed
from hydroflex.hull.symmetry import kept_side


def draft_for(file: MeshFile, scale: float, across: tuple[float, float], volume: float) -> float:
    """On an even keel. `across` is the x and y of the mesh's offset."""
    height = scale * float(np.ptp(file.panels[..., 2]))
    # What is amiss is told when the hull is prepared.
    with warning_once([]), warnings.catch_warnings(action="ignore", category=HydroflexWarning):
        sunk = placed(
            MeshFile(file.path, file.panels, file.mirrors), scale, (*across, -scale * file.panels[..., 2].max())
        )
        panels = oriented(file.path, cleaned(file.path, sunk.panels, sunk.tolerance), sunk.tolerance)
        panels = outer_surface(file.path, panels, sunk.tolerance)

    def displaced(draft: float) -> float:
        wetted = kept_side(panels + np.array([0, 0, height - draft]), 2, -1, sunk.tolerance)
        return Hull(wetted, wetted[:0]).volume

    if (most := displaced(height)) < volume * (1 - 1e-6):
        cause = f"the mass needs {volume:.5g} m3, and the mesh displaces {most:.5g} m3 up to its top."
        raise CaseError("hull.draft", f"{cause} Check the mass and hull.scale, or mesh the hull up to its deck.")
    if displaced(1e-3 * height) > volume:
        cause = f"the mass barely wets a hull that is {height:.4g} m high."
        raise CaseError(
            "hull.draft", f"{cause} Give the mass in kg. For a mesh in millimetres, set hull.scale = 0.001."
        )
    return float(
        scipy.optimize.brentq(lambda draft: displaced(draft) - min(volume, most), 0, height, xtol=1e-7 * height)
    )
