"""A part of the body, with the fields on which its loads do work.

The whole body with its modes gives the modal forces. The part forward of a cut with six rigid fields
gives the sectional loads. Everything else treats the two alike.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.cut import Cut, cut
from hydroflex.hull.mesh import Hull, Quadrature, surface_quadrature
from hydroflex.structure.dry import DryBody
from hydroflex.structure.mass import Lumps
from hydroflex.structure.shapes import Shapes


@dataclass(frozen=True)
class Part:
    hull: Hull
    cut: Cut
    lumps: Lumps
    fields: Shapes

    @cached_property
    def surface(self) -> Quadrature:
        return surface_quadrature(np.concatenate([self.hull.panels[self.cut.whole], self.cut.pieces]))

    @cached_property
    def normal_fields(self) -> Array:
        """Each field times n dS: (field, point of `surface`)."""
        return np.einsum("fpi,pi->fp", self.fields.motion(self.surface.points)[..., :3], self.surface.measure)

    def point_weights(self) -> Array:
        """`normal_fields`, moved to the hull's own Gauss points: (field, 4 panel)."""
        count, whole, parents = len(self.normal_fields), self.cut.whole, self.cut.parents
        by_panel = self.normal_fields.reshape(count, -1, 4)
        result = np.zeros((count, len(self.hull.panels), 4))
        result[:, whole] = by_panel[:, : len(whole)]
        # On a split panel, pressure is the plane that best fits its values at the panel's four points.
        own = self.hull.quadrature.points.reshape(-1, 4, 3)[parents]
        middle = own.mean(axis=1, keepdims=True)
        offsets = self.surface.points.reshape(-1, 4, 3)[len(whole) :] - middle
        shares = 0.25 + offsets @ np.linalg.pinv(own - middle, rcond=0.05)
        np.add.at(result.swapaxes(0, 1), parents, np.einsum("fpa,pab->pfb", by_panel[:, len(whole) :], shares))
        return result.reshape(count, -1)


def whole_body(hull: Hull, body: DryBody) -> Part:
    nothing = Quadrature(np.zeros((0, 3)), np.zeros((0, 3)))
    uncut = Cut(np.arange(len(hull.panels)), hull.panels[:0], np.zeros(0, dtype=int), nothing)
    return Part(hull, uncut, body.lumps, body.shapes)


def forward_part(hull: Hull, body: DryBody, x: float, fields: Shapes) -> Part:
    plane = float(np.clip(x, *hull.bounds[:, 0]))
    kept = cut(hull.panels, np.array([1.0, 0.0, 0.0]), plane)
    return Part(hull, kept, body.distribution.forward_of(x), fields)
