"""Outputs, computed when they are asked for: one at a time for a master, or in blocks for a long run."""

import numpy as np

from . import slots
from .convolution import knots_elapsed, memory_load
from .interpolation import Array
from .memory import Core, add_scaled, block, compiled, copy, dot, large, row, turning, vector
from .nonlinear import present_loads
from .stepper import OK, advance, inputs_of, load_inputs
from .waves import ramp


@compiled("void(core)")
def complete_signals(core: Core) -> None:
    """Put the present modal forces, inputs and nonlinear loads after the states."""
    inputs, wave = inputs_of(core), row(core, slots.WAVE_FORCE, 0)
    last, following = row(core, slots.MEMORY_FORCE, 0), row(core, slots.MEMORY_FORCE, 1)
    force, elapsed = vector(core, slots.SIGNALS)[core[1][slots.FORCING, 2] :], knots_elapsed(core)
    for mode in range(len(wave)):
        force[mode] = wave[mode] - last[mode] - elapsed * (following[mode] - last[mode])
    for i in range(len(inputs)):
        force[len(wave) + i] = inputs[i]
        if inputs[i] != 0:
            add_scaled(force, inputs[i], row(core, slots.INPUT_FORCES, i))
    if len(vector(core, slots.KINDS)):
        present_loads(core, inputs, force[: len(wave)], force[len(wave) + len(inputs) :])


@compiled("b1(f8[::1], i8[:, ::1], i8[::1], f8[::1])")
def read(data: Array, layout: Array, references: Array, result: Array) -> bool:
    """Fill `result` with the variables at `references`, and say whether all are finite."""
    core = (data, layout)
    values, level = vector(core, slots.VALUES), ramp(core)[0]
    complete, turned, signals = False, False, vector(core, slots.SIGNALS)
    states = signals[: layout[slots.FORCING, 2]]
    if turning(core):
        large(core, slots.FACE, 0)
    for i in range(len(references)):
        output = references[i] - len(values)
        if output < 0:
            result[i] = values[references[i]]
            continue
        # A master that reads only motions pays for no loads.
        needs = row(core, slots.OUTPUT_TERMS, 3)[output]
        if needs == slots.LOADS and not complete:
            complete_signals(core)
            complete = turned = True
        elif needs == slots.TURNED and not turned:
            large(core, slots.TURN_OUTPUTS, 0)
            turned = True
        value = dot(signals if needs else states, row(core, slots.OUTPUT_MATRIX, output))
        wave_row, memory_row = (
            row(core, slots.OUTPUT_TERMS, 1)[output],
            row(core, slots.OUTPUT_TERMS, 2)[output],
        )
        if wave_row >= 0:
            value += level * dot(row(core, slots.WAVE_LOADS, int(wave_row)), vector(core, slots.PHASORS))
        if memory_row >= 0 and values[slots.CONVOLUTION]:
            value -= memory_load(core, int(memory_row))
        result[i] = value + row(core, slots.OUTPUT_TERMS, 0)[output]
    return bool(np.isfinite(dot(result, result)))


@compiled("UniTuple(i8, 2)(core, f8[::1], f8[:, ::1], b1[::1], i8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1])")
def record(
    core: Core,
    times: Array,
    inputs: Array,
    kept: Array,
    rows: Array,
    signals: Array,
    phasors: Array,
    memory: Array,
) -> tuple[int, int]:
    """Pass through `times` with the inputs linear in between, and keep what the outputs are made of.

    Returns the status, and the number of lines kept. A body that turns keeps its wave loads in place of the phasors.
    """
    clock, line = vector(core, slots.CLOCK), 0
    for i in range(len(times)):
        load_inputs(core, inputs[i], times[i] - clock[slots.TIME])
        status = advance(core, times[i])
        if status != OK:
            return status, line
        copy(inputs_of(core), inputs[i])
        if kept[i]:
            complete_signals(core)
            copy(signals[line], vector(core, slots.SIGNALS))
            level, now, target = ramp(core)[0], vector(core, slots.PHASORS), phasors[line]
            if turning(core):
                for k in range(len(target)):
                    target[k] = level * dot(now, row(core, slots.WAVE_LOADS, k))
            else:
                for k in range(len(now)):
                    target[k] = level * now[k]
            for k in range(len(rows)):
                memory[line, k] = memory_load(core, rows[k])
            line += 1
    return OK, line


class Recorder:
    """Chosen outputs at many times, by one matrix product for each block of times."""

    def __init__(self, core: Core, outputs: Array) -> None:
        self.core = core
        self.constants, wave_rows, memory_rows = block(core, slots.OUTPUT_TERMS)[:3, outputs]
        self.matrix = block(core, slots.OUTPUT_MATRIX)[outputs].T.copy()
        self.with_waves = np.flatnonzero(wave_rows >= 0)
        loads = block(core, slots.WAVE_LOADS)
        loads = np.eye(len(loads)) if block(core, slots.FRAME).size else loads
        self.wave_loads = loads[wave_rows[self.with_waves].astype(int)].T.copy()
        self.with_memory = np.flatnonzero((memory_rows >= 0) & bool(block(core, slots.VALUES)[0, slots.CONVOLUTION]))
        self.rows, self.row_of = np.unique(memory_rows[self.with_memory].astype(np.int64), return_inverse=True)
        widths = len(self.matrix), len(self.wave_loads), len(self.rows)
        self.block_length = int(np.clip(2**22 // sum(widths), 1, 128))  # times; the block stays in the cache
        self.buffers = [np.zeros((self.block_length, width)) for width in widths]

    def run(self, times: Array, inputs: Array, kept: Array) -> tuple[Array, int]:
        """The outputs (kept time, output) as far as the model got, and the stepper's status."""
        result, line, status = np.empty((np.count_nonzero(kept), len(self.constants))), 0, OK
        for first in range(0, len(times), self.block_length):
            span = slice(first, first + self.block_length)
            status, count = record(self.core, times[span], inputs[span], kept[span], self.rows, *self.buffers)
            signals, phasors, memory = (buffer[:count] for buffer in self.buffers)
            values = np.matmul(signals, self.matrix, out=result[line : line + count])
            values[:, self.with_waves] += phasors @ self.wave_loads
            values[:, self.with_memory] -= memory[:, self.row_of]
            values += self.constants
            line += count
            if status != OK:
                break
        return result[:line], status
