"""From a model and its parameters to a running model at its start."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import address_of, array_at, compiled, release, zeros
from hydroflex.runtime.convolution import set_up_memory
from hydroflex.runtime.equilibrium import check_rest, find_rest, settle
from hydroflex.runtime.frame import PLACES
from hydroflex.runtime.loads import calm, face, meet_waves
from hydroflex.runtime.outputs import complete_signals
from hydroflex.runtime.propagator import read_modes, set_up_system
from hydroflex.runtime.run import FORCES, Run
from hydroflex.runtime.synthesis import set_up_spline_time
from hydroflex.runtime.vectors import add_scaled, clear, copy
from hydroflex.runtime.waves import set_up_waves, update_wave_force
from hydroflex.sea.components import make_sea


@compiled
def numbers_at(run: Run, word: int, axes: int) -> Array:
    """A field of any record of `run` as a vector. A number has no axes."""
    address, size = address_of(run) + 8 * word, 1
    words = array_at(address, (1 + axes,), np.int64)
    for length in words[1:]:
        size *= length
    return array_at(words[0] if axes else address, (size,), np.float64)


@compiled
def _forget_headings(run: Run) -> None:
    for place in range(len(run.frame.degrees)):
        run.frame.degrees[place] = np.inf


@compiled
def _make_arrays(run: Run) -> None:
    host, waves, inputs, instant, values = run.host, run.waves, run.inputs, run.instant, run.variables.values
    (count, modes), phasors, parameters = inputs.forces.shape, (2 * len(run.sea.omega),), run.variables.parameters
    run.system = run.convolved if run.memory.used else run.fitted
    run.signals, run.held_load = zeros(host, (run.system.outputs.shape[1],)), zeros(host, (modes,))
    run.states, run.initial = run.signals[: run.system.displacements.shape[1]], values[parameters - modes : parameters]
    run.polynomial, run.frame.degrees = zeros(host, (4, modes)), zeros(host, (PLACES if run.frame.moves else 1,))
    inputs.values, inputs.previous = values[parameters:], zeros(host, (count,))
    inputs.line, inputs.force = zeros(host, (2, count)), zeros(host, (2, inputs.padded.shape[1]))
    instant.position, instant.velocity = zeros(host, (modes,)), zeros(host, (modes,))
    instant.phasors, instant.inputs = zeros(host, phasors), zeros(host, (count,))
    instant.loads = zeros(host, (len(run.memory.damping),))
    set_up_system(host, run.system)
    set_up_memory(host, run.memory)
    set_up_waves(host, waves, run.frame, run.sea, modes)
    set_up_spline_time(host, instant.earlier)
    output, state, size = len(run.signals) - 1, len(run.system.units), max(len(run.system.units), len(run.fitted.units))
    for load in run.loads:
        output, size = output - load.output_count, size + load.state_count
    run.continuous.states, run.continuous.rates = zeros(host, (size,)), zeros(host, (size,))
    for load in run.loads:
        load.outputs, output = run.signals[output : output + load.output_count], output + load.output_count
        load.continuous = run.continuous.states[state : state + load.state_count]
        load.rates, state = run.continuous.rates[state : state + load.state_count], state + load.state_count
        load.set_up(run)


@compiled
def _read_parameters(run: Run) -> None:
    for field in run.parameter_words:
        numbers_at(run, field[0], 0)[0] = run.variables.values[field[1]]


@compiled
def retune(run: Run) -> None:
    _read_parameters(run)
    for load in run.loads:
        load.retune(run)


@compiled
def _displace(run: Run, positions: Array) -> None:
    for mode in range(len(positions)):
        add_scaled(run.states, positions[mode], run.system.displacements[mode])


@compiled
def _meet_waves_here(run: Run) -> None:
    read_modes(run.system, 0, run.states, run.instant.position)
    calm(run)
    meet_waves(run)
    face(run)
    update_wave_force(run.waves, run.sea, run.frame, run.clock)


@compiled
def set_up(run: Run) -> None:
    """If a parameter has changed since the last time."""
    if run.ready:
        return
    release(run.host, run.lasting)
    for field in run.state_words:
        if not field[1]:
            numbers_at(run, field[0], field[1])[0] = 0
    _read_parameters(run)
    run.clock.start = run.clock.time = run.clock.previous_time = run.start_time
    make_sea(run.host, run.sea_state, run.sea)
    _make_arrays(run)
    _forget_headings(run)
    _displace(run, run.initial)
    _meet_waves_here(run)
    settle(run)
    run.ready = True


@compiled
def _hold_steady_force(run: Run) -> None:
    """On each mode: all but that of the linear waves."""
    complete_signals(run, FORCES)
    copy(run.held_load, run.signals[len(run.states) :][: len(run.held_load)])
    add_scaled(run.held_load, -1.0, run.waves.force)


@compiled
def begin(run: Run) -> None:
    """Settle under the loads of the start if asked to, and hold those that are not linear."""
    held, offset = run.held_load, run.polynomial[0]
    if run.settles:
        clear(run.states)
        _meet_waves_here(run)
        if run.iterates:
            find_rest(run, offset)
            check_rest(run, offset)
            add_scaled(offset, 1.0, run.initial)
        else:
            _hold_steady_force(run)
            copy(offset, run.initial)
            for mode in range(len(held)):
                add_scaled(offset, held[mode], run.flexibility[mode])
        _displace(run, offset)
        _meet_waves_here(run)
        settle(run)
    clear(held)
    if len(run.loads):
        _hold_steady_force(run)
        for i, value in enumerate(run.inputs.values):
            add_scaled(held, -value, run.inputs.forces[i])
    run.clock.started = True
    if run.frame.moves:  # its loads check their headings as they face them, and are silent before the start
        _forget_headings(run)
        face(run)
