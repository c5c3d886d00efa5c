"""The instants to map: from a recorded run, or from one frequency."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from hydroflex.analysis.rao import check_request, responses
from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.mapping.loads import Instant, Mapper, PointLoads
from hydroflex.mapping.record import Record
from hydroflex.model.stages import Stages
from hydroflex.model.variables import RATES, names
from hydroflex.runtime import slots
from hydroflex.runtime.memory import Core, block
from hydroflex.runtime.sea import Sea, sea_of
from hydroflex.runtime.setup import new_core
from hydroflex.runtime.waves import ramp

_NO_LOADS = PointLoads(np.zeros((0, 3)), np.zeros((0, 6)))


def _drag(arrays: Mapping[str, Array], core: Core, phasors: Array, velocity: Array) -> PointLoads:
    flow = block(core, slots.DRAG_CURRENT)[0] + block(core, slots.DRAG_WAVES) @ np.append(phasors.real, phasors.imag)
    flow -= arrays["drag_motion"] @ velocity
    members = arrays["drag_places"][:, 3:].any(axis=1)
    forces = (flow * np.repeat(np.hypot(flow[::2], flow[1::2]), 2))[:, None] * arrays["drag_loads"][:, :3]
    return PointLoads(arrays["drag_places"][members, :3], np.pad(forces[members], ((0, 0), (0, 3))))


def recorded(stages: Stages, record: Record, rows: Iterable[int], settings: Mapping[str, float]) -> Iterator[Instant]:
    """`settings` are the run's parameters and held inputs. An input that the record has is taken from there."""
    mapper, arrays, free = Mapper(stages), stages.compiled.arrays, stages.equation.free
    settable, inputs = names(stages.variables, "parameter", "input"), names(stages.variables, "input")
    values = np.array([settings.get(name, start) for name, start in zip(settable, arrays["starts"], strict=True)])
    core, sea = new_core(arrays, values, float(record.time[0])), sea_of(arrays, values)
    waves = mapper.pressures.waves(sea)
    if np.diff(record.time).max(initial=0) * arrays["omega"][-1] > 1.5:
        warn(f"{record.source}: the steps are too long to rebuild the water's memory well. Record more often.")
    if stages.case.second_order.wanted:
        warn("Second-order pressures are not mapped, so the loads are out of balance by that much.")
    for row in rows:
        time = block(core, slots.CLOCK)[0, slots.TIME] = record.time[row]
        phasors, memory = ramp(core)[0] * np.exp(1j * sea.omega * time), np.zeros(len(stages.body.hull.panels))
        for group, coefficients in zip(stages.radiation.fit.groups, mapper.pressures.fitted_memory, strict=True):
            memory += np.einsum("fpc,fc->p", coefficients, record.filtered(row, group.poles, free[group.columns]))
        held = values[-len(inputs) :]
        forces = [record.columns[name][row] if name in record.columns else held[i] for i, name in enumerate(inputs)]
        drag = _drag(arrays, core, phasors, record.motion[row, 1])
        yield mapper.instant(
            f"{time:.10g} s", record.motion[row], (waves @ phasors).real, memory, np.array(forces), drag
        )


def regular(stages: Stages, omega: float, heading: float, phases: Iterable[float]) -> Iterator[Instant]:
    """In a wave of 1 m amplitude, when omega t is each of `phases`, in degrees."""
    mapper, equation, at, toward = Mapper(stages), stages.equation, np.array([omega]), np.array([heading])
    at = equation.encounter(at, heading)
    check_request(equation, stages.body.size, at, toward)
    motion = responses(equation, [f"{mode}.{rate}" for rate in RATES for mode in equation.modes], at, toward).reshape(
        3, -1
    )
    waves = mapper.pressures.waves(Sea(at, np.ones(1), toward))[:, 0]
    memory, calm = mapper.pressures.memory_at(at)[0] @ motion[1], np.zeros(len(equation.input_forces))
    for phase in phases:
        now, pressure, recalled = ((each * np.exp(1j * np.radians(phase))).real for each in (motion, waves, memory))
        yield mapper.instant(f"{omega:g} rad/s, phase {phase:g} degrees", now, pressure, recalled, calm, _NO_LOADS)
