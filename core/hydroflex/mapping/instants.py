"""The instants to map: from a recorded run, or from one frequency."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from hydroflex.analysis.rao import check_request, responses
from hydroflex.errors import warn
from hydroflex.linear.variables import RATES, names
from hydroflex.mapping.loads import Instant, Mapper, Nonlinear, together
from hydroflex.mapping.record import Record
from hydroflex.mapping.replay import Replay
from hydroflex.model.stages import Stages
from hydroflex.sea.components import Sea


def recorded(stages: Stages, record: Record, rows: Iterable[int], settings: Mapping[str, float]) -> Iterator[Instant]:
    """`settings` are the run's parameters and held inputs. An input that the record has is taken from there."""
    mapper, free, inputs = Mapper(stages), stages.equation.free, names(stages.variables, "input")
    groups = list(zip(stages.radiation.fit.groups, mapper.pressures.fitted_memory, strict=True))
    replay = Replay(mapper, settings, float(record.time[0]))
    if np.diff(record.time).max(initial=0) * stages.equation.rows.hydro.omega[-1] > 1.5:
        warn(f"{record.source}: the steps are too long to rebuild the water's memory well. Record more often.")
    own = record.in_body_axes(free[free < 6]) if replay.turns else record
    for row in rows:
        time, motion, memory = record.time[row], own.motion[row], np.zeros(len(stages.body.hull.panels))
        for group, coefficients in groups:
            memory += np.einsum("fpc,fc->p", coefficients, own.filtered(row, group.poles, free[group.columns]))
        held = zip(inputs, replay.run.inputs.values, strict=True)
        forces = np.array([record.columns[name][row] if name in record.columns else value for name, value in held])
        replay.take_step(time, time - record.time[max(row - 1, 0)], record.motion[row])
        replay.go_to(time, motion, forces)
        nonlinear = replay.loads(forces[: -len(record.modes)].reshape(-1, 6))
        yield mapper.instant(f"{time:.10g} s", motion, replay.waves(), memory, forces, nonlinear)


def regular(stages: Stages, omega: float, heading: float, phases: Iterable[float]) -> Iterator[Instant]:
    """In a wave of 1 m amplitude, when omega t is each of `phases`, in degrees."""
    mapper, equation, at, toward = Mapper(stages), stages.equation, np.array([omega]), np.array([heading])
    at = equation.encounter(at, heading)
    check_request(equation, stages.body.size, at, toward)
    outputs = [f"{mode}.{rate}" for rate in RATES for mode in equation.modes]
    motion = responses(equation, outputs, at, toward).reshape(3, -1)
    waves = mapper.pressures.waves(Sea(listed=at, amplitude=np.ones(1), heading=toward))[:, 0]
    memory = mapper.pressures.memory_at(equation.met(at, heading))[0] @ motion[1]
    calm = np.zeros(len(equation.input_forces))
    nothing = Nonlinear(together(), {}, together(), together(), np.zeros((len(stages.case.point), 6)), np.zeros(6))
    for phase in phases:
        now, pressure, recalled = ((each * np.exp(1j * np.radians(phase))).real for each in (motion, waves, memory))
        yield mapper.instant(f"{omega:g} rad/s, phase {phase:g} degrees", now, pressure, recalled, calm, nothing)
