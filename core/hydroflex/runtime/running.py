"""A running model as analyses see it: its records by name, and long runs in blocks."""

from typing import cast

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.image import View
from hydroflex.runtime.run import Run
from hydroflex.runtime.simulation import Simulation


class Running(Simulation):
    @property
    def run(self) -> Run:
        """Its arrays are the model's own, until a parameter is set."""
        self.call("set_up")
        return cast(Run, View(Run, self.address, self))

    def one_load(self, index: int) -> Array:
        """The load at `run.instant`, on every row."""
        loads = self.run.instant.loads
        self.call("one_load", index)
        return loads.copy()


class Recorder:
    """Chosen outputs at many times, by one matrix product for each block of times."""

    def __init__(self, running: Running, outputs: Array) -> None:
        self.running, self.run = running, (run := running.run)
        waves, memory = run.outputs.wave_rows[outputs], np.where(run.memory.used, run.outputs.memory_rows[outputs], -1)
        self.rows = np.concatenate([np.unique(waves[waves >= 0]), ~np.unique(memory[memory >= 0])])
        of_rows = 1.0 * ((self.rows[:, None] == waves) & (waves >= 0)) - (
            (~self.rows[:, None] == memory) & (memory >= 0)
        )
        self.needs = int(run.outputs.needs[outputs].max(initial=0))
        # The last entry of a line stays 1.
        self.matrix = np.vstack([run.system.outputs[outputs].T, of_rows, run.outputs.constants[outputs]])
        count = int(np.clip(2**22 // len(self.matrix), 1, 128))  # so that the lines stay in the processor's cache
        self.lines = np.ones((count, len(self.matrix)))

    def record(self, times: Array, inputs: Array, kept: Array) -> tuple[Array, str]:
        """The outputs (kept time, output) as far as the model got, and why it stopped if it did."""
        stations, result = np.column_stack([times, kept, inputs]), np.empty((kept.sum(), self.matrix.shape[1]))
        buffers = self.rows.ctypes.data, len(self.rows), self.needs, self.lines.ctypes.data, len(self.matrix)
        line, cause = 0, ""
        for first in range(0, len(times), len(self.lines)):
            block = stations[first : first + len(self.lines)]
            try:
                self.running.call("record", block.ctypes.data, len(block), *buffers)
            except ValueError as error:
                cause = str(error)
            count = self.run.lines
            np.matmul(self.lines[:count], self.matrix, out=result[line : line + count])
            line += count
            if cause:
                break
        return result[:line], cause


def with_squares(values: Array, spans: Array) -> Array:
    """`values` (..., output) of the outputs that `spans` are for, each with its span's squares added.

    Complex amplitudes give the mean of the squares.
    """
    for i in np.flatnonzero(spans[:, 1] > spans[:, 0]):
        values[..., i] += (np.abs(values[..., slice(*spans[i])]) ** 2).sum(axis=-1) / (1 + np.iscomplexobj(values))
    return values[..., : len(spans)]
