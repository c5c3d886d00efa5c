"""The runtime, put back at an instant of a record, and its loads that are not linear."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from hydroflex.arrays import Array
from hydroflex.mapping.loads import Mapper, Nonlinear, PointLoads, forces_at, together
from hydroflex.model.drag import drag_of
from hydroflex.model.variables import names
from hydroflex.runtime import slots
from hydroflex.runtime.drag import relative_flow
from hydroflex.runtime.memory import block, large
from hydroflex.runtime.nonlinear import add_kind
from hydroflex.runtime.sea import sea_of
from hydroflex.runtime.setup import new_core
from hydroflex.runtime.waves import ramp, set_phasors

_PASSES = 12  # to find the slow frame; each gains the factor of wavenumber times surge


class Replay:
    def __init__(self, mapper: Mapper, settings: Mapping[str, float], start: float) -> None:
        self.mapper, self.body, self.arrays = mapper, mapper.stages.body, mapper.stages.compiled.arrays
        settable = names(mapper.stages.variables, "parameter", "input")
        self.values = np.array([settings.get(*each) for each in zip(settable, self.arrays["starts"], strict=True)])
        self.core, self.sea = new_core(self.arrays, self.values, start), sea_of(self.arrays, self.values)
        self.turns = self.body.case.nonlinear.rotations

    def _note_waves(self) -> None:
        block(self.core, slots.MEAN_PHASORS)[:] = ramp(self.core)[0] * block(self.core, slots.PHASORS)

    def find_frame(self, time: float, step: float, rates: Array) -> None:
        """The slow frame is that of one substep earlier. `rates` is the recorded motion, and `step` led to it."""
        h = step / max(math.ceil(step / self.arrays["longest_substep"] * (1 - 1e-6)), 1)
        block(self.core, slots.CLOCK)[0, slots.TIME], block(self.core, slots.MEAN_PHASORS)[:] = time - h, 0
        block(self.core, slots.MOTION)[0] = [1, -h, h**2 / 2] @ rates
        for _ in range(_PASSES):
            large(self.core, slots.FOLLOW, 0)
            self._note_waves()
        block(self.core, slots.CLOCK)[0, slots.TIME] = time
        large(self.core, slots.FOLLOW, 0)

    def go_to(self, time: float, motion: Array, inputs: Array) -> None:
        """The velocities of `motion` are in body axes."""
        block(self.core, slots.CLOCK)[0, slots.TIME], block(self.core, slots.MOTION)[:] = time, motion[:2]
        if self.turns:
            block(self.core, slots.INPUT_LINE)[2] = inputs
        else:
            set_phasors(self.core, slots.PHASORS, time)
        self._note_waves()

    @cached_property
    def _waves_at_rest(self) -> Array:
        return self.mapper.pressures.waves(self.sea)

    def waves(self) -> Array:
        """Their linear pressure at the Gauss points."""
        cos, sin = block(self.core, slots.MEAN_PHASORS)
        yaw = np.degrees(block(self.core, slots.FRAME)[0, 2]) if self.turns else 0.0
        met = replace(self.sea, heading=self.sea.heading - yaw)
        return ((self.mapper.pressures.waves(met) if yaw else self._waves_at_rest) @ (cos + 1j * sin)).real

    def _rows(self, kind: int) -> Array:
        loads = block(self.core, slots.ROW_LOADS)[0]
        loads[:] = 0
        add_kind(self.core, kind, len(loads))
        return loads.copy()

    def _drag(self) -> PointLoads:
        velocity, phasors = block(self.core, slots.MOTION)[1], block(self.core, slots.MEAN_PHASORS).ravel()
        places = self.arrays["drag_places"]
        flow = np.array([relative_flow(self.core, i, velocity, phasors) for i in range(len(places))])
        members = places[:, 3:].any(axis=1)
        return forces_at(places[members, :3], drag_of(self.arrays, flow)[members, :3])

    @cached_property
    def _from_corners(self) -> Array:
        """(panel, Gauss point, corner of its triangles): the plane of pressure with a corner's force and moment."""
        skin, surface, water = self.body.skin, self.mapper.whole_hull, self.body.case.water
        sizes = np.linalg.norm(surface.quadrature.measure, axis=1).reshape(-1, 4, 1)
        points = surface.quadrature.points.reshape(-1, 4, 3) - surface.centres[:, None]
        corners = np.take_along_axis(surface.panels, skin.corners[..., None], 1) - surface.centres[:, None]
        slopes = np.linalg.pinv(points * np.sqrt(sizes), rcond=0.02).swapaxes(1, 2) / np.sqrt(sizes)
        areas = np.zeros(len(skin.used))
        areas[skin.used] = np.linalg.norm(skin.vector_areas, axis=1)
        shares = 1 / sizes.sum(axis=1, keepdims=True) + slopes @ corners.swapaxes(1, 2)
        return water.density * water.gravity * shares * np.repeat(areas, 3).reshape(-1, 1, 6)

    def _wetted(self) -> Array:
        heads = np.zeros((len(self.body.skin.used), 3))
        heads[self.body.skin.used] = block(self.core, slots.CORNER_HEADS)
        return (self._from_corners @ heads.reshape(-1, 6, 1)).ravel()

    def _gyroscopic(self) -> PointLoads:
        lumps, (velocity, spin) = self.body.dry.lumps, block(self.core, slots.MOTION)[1, :6].reshape(2, 3)
        momenta = lumps.inertia * np.hstack(np.broadcast_arrays(velocity + np.cross(spin, lumps.points), spin))
        return PointLoads(lumps.points, np.cross(momenta.reshape(-1, 2, 3), spin).reshape(-1, 6))

    def loads(self, at_points: Array) -> Nonlinear:
        """`at_points` are the inputs (point, 6)."""
        case, (roll, pitch, yaw) = self.body.case, block(self.core, slots.MOTION)[0, 3:6]
        turn = Rotation.from_euler("xyz", [roll, pitch, yaw]).as_matrix()
        pressures, on_masses, on_the_axis, rigid, turned = {}, [], together(), np.zeros(6), 0 * at_points
        if case.second_order.wanted:
            pressures["second_order"], on_the_axis = self.mapper.second_order(self._rows(slots.SECOND_ORDER))
        if case.nonlinear.pressure:
            rigid += self._rows(slots.PRESSURE)[:6]
            pressures["wetted_surface"], weights = self._wetted(), self.body.hydrostatics.weights(self.body.whole)
            tilt = case.water.gravity * ([-pitch, roll, 1] - turn[2])
            on_masses.append(forces_at(weights.points, np.outer(weights.masses, tilt)))
        if self.turns:
            rigid += self._rows(slots.ROTATIONS)[:6]
            on_masses.append(self._gyroscopic())
            turned = (at_points.reshape(-1, 3) @ turn).reshape(-1, 6) - at_points
        return Nonlinear(self._drag(), pressures, together(*on_masses), on_the_axis, turned, rigid)
