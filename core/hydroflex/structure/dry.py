"""The body out of the water."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.structure.mass import Distribution, Lumps
from hydroflex.structure.shapes import Shapes


@dataclass(frozen=True)
class DryBody:
    """Six rigid modes about the origin, and then the elastic modes. Matrices are (mode, mode)."""

    shapes: Shapes
    distribution: Distribution
    mass: Array
    stiffness: Array
    damping: Array  # that of a file; the case's own is added to it
    neutral_axis: float
    sections_rotate: bool = False  # as the hull bends; an Euler-Bernoulli beam's only translate
    remark: str = ""  # for the summary

    @cached_property
    def lumps(self) -> Lumps:
        return self.distribution.forward_of(-np.inf)

    @property
    def frequencies(self) -> Array:
        """In rad/s; zero for the rigid modes."""
        return np.append(np.zeros(6), np.sqrt(np.diag(self.stiffness)[6:] / np.diag(self.mass)[6:]))
