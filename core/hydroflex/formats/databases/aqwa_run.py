"""From AQWA's conventions to ours, for both of its files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.linalg import block_diag

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.databases.waves import elevation
from hydroflex.formats.records import BodyMatrices, DatabaseFile, FileBody


@dataclass(frozen=True)
class AqwaRun:
    """In the file's units. Each structure has six modes along earth axes, about its centre of gravity."""

    path: Path
    water: tuple[float, float, float]  # depth, density and gravity
    centres: Array  # (structure, 3)
    masses: Array | None  # (structure, 6, 6)
    stiffness: Array  # (structure, 6, 6)
    omega: Array
    headings: Array
    added_mass: Array
    damping: Array
    infinite_added_mass: Array | None
    amplitudes: Array  # (heading, omega, mode)
    lags: Array  # degrees behind the crest at the structure's centre of gravity

    def database(self) -> DatabaseFile:
        depth, density, gravity = self.water
        masses = [None] * len(self.centres) if self.masses is None else list(self.masses)
        if not all(np.isfinite(each).all() for each in (self.centres, *masses) if each is not None):
            raise InputError(f"{self.path}: a mass or a centre of gravity is not a number. Run AQWA again.")
        crests = [elevation(x, y, self.omega, self.headings, depth, gravity) for x, y, _ in self.centres]
        zeros, here = np.zeros((6, 6)), (0.0, 0.0, 0.0)
        matrices = [None if mass is None else BodyMatrices(mass, zeros, zeros, here) for mass in masses]
        return DatabaseFile(
            path=self.path,
            omega=self.omega,
            added_mass=self.added_mass,
            damping=self.damping,
            infinite_added_mass=self.infinite_added_mass,
            headings=self.headings,
            excitation=self.amplitudes * np.exp(-1j * np.radians(self.lags)) * np.dstack(crests).repeat(6, axis=2),
            stiffness=block_diag(*self.stiffness),
            reference=None,
            modes_present=np.ones(6 * len(masses), bool),
            depth=depth,
            density=density,
            gravity=gravity,
            # The weight has no moment about the centre of gravity.
            includes_weight=False,
            bodies=tuple(
                FileBody("", 6, (x, y, z), mass, here)
                for (x, y, z), mass in zip(self.centres.tolist(), matrices, strict=True)
            ),
        )
