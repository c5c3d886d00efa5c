"""The body out of the water."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.structure.mass import Distribution, Lumps
from hydroflex.structure.shapes import Shapes


@dataclass(frozen=True)
class DryBody:
    """Six rigid modes about the origin, and then the elastic modes by rising frequency."""

    shapes: Shapes
    distribution: Distribution
    frequencies: Array  # (mode,) in rad/s; zero for the rigid modes
    neutral_axis: float
    sections_rotate: bool = False  # as the hull bends; an Euler-Bernoulli beam's only translate

    @cached_property
    def lumps(self) -> Lumps:
        return self.distribution.forward_of(-np.inf)

    @cached_property
    def mass(self) -> Array:
        return self.lumps.mass_matrix(self.shapes, self.shapes)

    @property
    def stiffness(self) -> Array:
        return np.diag(np.diag(self.mass) * self.frequencies**2)
