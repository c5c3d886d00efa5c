"""The hulls of an assembly as one problem for the panel method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from hydroflex.arrays import Array
from hydroflex.body.assembly import Assembly
from hydroflex.body.body import Body
from hydroflex.body.hulls import MOST_PANELS
from hydroflex.errors import CaseError, warn
from hydroflex.hull.mesh import Hull, areas, by_panel
from hydroflex.hull.several import TOUCHING, Joined, covered, gap_panels, joined_hulls
from hydroflex.hydro import defaults
from hydroflex.hydro.bem import Problem
from hydroflex.hydro.speed import double_body_flow, m_terms
from hydroflex.schema.core_case import CoreCase

_NARROW = 0.3  # of a panel's side


def headings_of(case: CoreCase) -> Array:
    """Waves that one body scatters change their phase at the next quickly with the heading, so they take more."""
    usual = np.append(defaults.HEADINGS, defaults.HEADINGS + 7.5) if len(case.body) > 1 else defaults.HEADINGS
    return np.sort(np.array(case.hydro.headings or usual, dtype=float))


@dataclass(frozen=True)
class Panels:
    assembly: Assembly

    @cached_property
    def bodies(self) -> list[Body]:
        """Those with a hull."""
        return [body for body in self.assembly.bodies if body.known_hull]

    def _near(self, body: Body, reach: float) -> Array:
        near = np.zeros(len(body.hull.panels), dtype=bool)
        for other in (other for other in self.bodies if other is not body):
            near |= covered(body.hull, other.hull, (other.origin - body.origin) * [1, 1, 0], reach)
        return near

    @cached_property
    def wetted(self) -> dict[str, Array]:
        """Of each hull's panels. Where two hulls touch, the water is still."""
        wetted = {body.name: ~self._near(body, TOUCHING) for body in self.bodies}
        if narrow := [body.name for body in self.bodies if (self._near(body, _NARROW) & wetted[body.name]).any()]:
            warn(
                f"A gap beside {', '.join(narrow)} is narrower than a third of a panel, so the flow in it is rough. "
                "Lower hull.panel_size, or let the hulls touch."
            )
        return wetted

    @cached_property
    def joined(self) -> Joined:
        keys, hulls = self.assembly.case.hydro, [body.hull for body in self.bodies]
        origins = np.array([body.origin for body in self.bodies]) * [1, 1, 0]
        wetted = np.concatenate([*self.wetted.values()])
        if len(hulls) > 1 and wetted.sum() > MOST_PANELS:
            cause = f"the hulls have {wetted.sum():,} panels, and the limit is {MOST_PANELS:,}."
            raise CaseError("body", f"{cause} Raise their hull.panel_size.")
        gaps = gap_panels(hulls, origins) if keys.gap_damping else hulls[0].gaps
        if keys.gap_damping and not len(gaps):
            cause = "no two hulls face each other, along x or y, from less than their common width. Remove this key."
            raise CaseError("hydro.gap_damping", cause)
        return joined_hulls(hulls, origins, wetted, gaps, keys.symmetry)

    @property
    def hull(self) -> Hull:
        return self.joined.hull

    @property
    def size(self) -> float | None:
        """The side of the largest hull panels that are solved."""
        return None if self.assembly.imported else max((body.hull.panel_size for body in self.bodies), default=None)

    def gathered(self, weights: list[Array]) -> Array:
        """(row, Gauss point of `hull`), from some rows on each hull's own points."""
        return scipy.linalg.block_diag(*weights)[:, self.joined.points]

    @cached_property
    def moving(self) -> Array:
        """The modes that move a hull, among all."""
        firsts = (self.assembly.columns(body).start for body in self.bodies)
        return np.concatenate(
            [first + np.arange(len(body.bare.mass)) for first, body in zip(firsts, self.bodies, strict=True)]
        )

    @cached_property
    def problem(self) -> Problem:
        case, hull = self.assembly.case, self.hull
        water, hydro = case.water, case.hydro
        weights = self.gathered([body.whole.normal_fields[: len(body.bare.mass)] for body in self.bodies])
        coarsest = min((body.hull for body in self.bodies), key=lambda each: defaults.highest(each, np.inf, 1.0))
        omega = hydro.frequencies or defaults.frequencies(
            coarsest, water.depth, water.gravity, hull if len(self.bodies) > 1 else None
        )
        flow = double_body_flow(hull, water.depth) if hydro.speed and hydro.steady_flow == "double_body" else None
        if flow is not None:
            weights = np.vstack([weights, np.repeat(m_terms(hull, flow, by_panel(weights)), 4, axis=1) / 4])
        elif hydro.speed:
            gradient = self.bodies[0].bare.shapes.gradient(hull.quadrature.points)
            weights = np.vstack([weights, np.einsum("mpi,pi->mp", gradient[..., 0], hull.quadrature.measure)])
        normal_motion = (by_panel(weights) / areas(hull.panels)).T
        # The key is the loss at about the frequency at which the water in a gap heaves.
        lag = hydro.gap_damping / np.sqrt(water.gravity / -hull.bounds[0, 2])
        return Problem(
            hull, normal_motion, water.depth, water.gravity, np.array(omega), headings_of(case), hydro.speed, lag, flow
        )
