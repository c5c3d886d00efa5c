"""The bodies at rest, bent by their weight and buoyancy. It takes no waves, and so no panel method."""

from dataclasses import dataclass

import numpy as np

from hydroflex.arrays import Array
from hydroflex.body.gauges import Gauge
from hydroflex.body.panels import Panels
from hydroflex.linear.freedoms import freedoms_of


def restoring(panels: Panels, gauge: Gauge) -> Array:
    """Where hulls touch, the pressure of still water stays as it is."""
    body, water = gauge.body, gauge.body.case.water
    if body.imported or not body.known_hull or not (still := np.repeat(~panels.wetted[body.name], 4)).any():
        return gauge.restoring
    rise = body.dry.shapes.motion(body.hull.quadrature.points[still])[..., 2]
    return gauge.restoring + water.density * water.gravity * gauge.part.point_weights()[:, still] @ rise.T


def restoring_of(panels: Panels) -> Array:
    return panels.assembly.by_row(lambda gauge: restoring(panels, gauge))


@dataclass(frozen=True)
class Rest:
    panels: Panels
    position: Array  # (mode,)
    joint_changes: Array  # (joint, 6): what the deflection adds to their loads

    @property
    def joint_loads(self) -> Array:
        return self.panels.assembly.joints_at_rest + self.joint_changes

    def loads(self, gauge: Gauge) -> Array:
        """The six of a section."""
        assembly, body = self.panels.assembly, gauge.body
        of_joints = np.tensordot(self.joint_changes, assembly.joint_loads(gauge))
        return gauge.at_rest - restoring(self.panels, gauge) @ self.position[assembly.columns(body)] + of_joints


def rest_of(panels: Panels) -> Rest:
    """Each body stays at the draft and trim of its mesh, on average. One with no pressures to sum is held."""
    assembly, joints = panels.assembly, panels.assembly.joints
    gauges = assembly.gauges[: len(assembly.bodies)]
    stiffness = assembly.by_body(lambda body: body.dry.stiffness) + joints.on_modes("stiffness")
    stiffness += restoring_of(panels)[: len(stiffness)]
    locked = np.isin(assembly.modes, assembly.case.locked_modes)
    load = np.concatenate([each.at_rest for each in gauges])
    for body in (body for body in assembly.bodies if not (body.known_hull or body.case.members_only)):
        own = slice(first := assembly.columns(body).start, first + len(body.bare.mass))
        locked[own], load[own] = True, 0
    mass = assembly.by_body(lambda body: body.dry.mass)
    freedoms = freedoms_of(locked, joints, assembly.lengths, mass, stiffness, assembly.of_members)
    reduced, root = freedoms.stiffness(stiffness), np.sqrt(np.diag(freedoms.reduced(mass)))
    basis = (freedoms.basis / root)[:, np.diag(reduced) > 0]
    position = basis @ np.linalg.solve(basis.T @ stiffness @ basis, load @ basis)
    springs = np.einsum("jab,jb->ja", joints.matrices("stiffness"), joints.motions @ position)
    return Rest(panels, position, freedoms.joint_loads @ (stiffness @ position - load) + springs)
