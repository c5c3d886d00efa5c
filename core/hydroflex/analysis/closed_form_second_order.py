"""What second-order loads add to a long run in waves alone.

They do not depend on the motion, and are smooth. So over a block of steps they are found at a few Chebyshev nodes and
interpolated, and the response to them is added to that of `closed_form`. It gives what stepping gives, to round-off.
"""

from collections.abc import Iterator
from itertools import count
from typing import cast

import numba
import numpy as np
from numpy.polynomial import chebyshev

from hydroflex.analysis.closed_form import step_matrices
from hydroflex.arrays import Array
from hydroflex.loads.second_order.compiled import SecondOrder
from hydroflex.runtime.run import Run

_BLOCK = 256  # steps; it divides the length of a chunk


@numba.njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _respond(drive: Array, state: Array, slow_step: Array, fast_step: Array) -> None:
    """Turn what each substep adds to the states into the states after it."""
    slow = len(slow_step)
    for now in drive:
        for i in range(slow):
            for k in range(slow):
                now[i] += slow_step[i, k] * state[k]
        fast, before = now[slow:], state[slow:]
        for i in range(len(fast) // 2):
            a, b, real, imaginary = fast_step[2 * i], fast_step[2 * i + 1], before[2 * i], before[2 * i + 1]
            fast[2 * i] += a * real - b * imaginary
            fast[2 * i + 1] += a * imaginary + b * real
        state = now


class _Loads:
    """On the first `rows` rows, at `times` after the start of a block. `factors` multiply the waves."""

    def __init__(self, run: Run, rows: int, times: Array, factors: Array | float) -> None:
        load = cast(SecondOrder, run.loads[0])
        amplitudes, size = load.amplitudes * factors, 2 * len(load.omega)
        trains = len(load.gathered) // size
        used = np.flatnonzero(amplitudes)
        self.omega, first = run.sea.omega[used], load.firsts[used]
        self.gather = np.zeros((len(used), trains * size // 2), complex)
        self.gather[np.arange(len(used))[:, None], first[:, None] + [0, 1]] = np.column_stack(
            [1 - load.shares, load.shares]
        )[used]
        own = load.forms_at_yaw.reshape(trains, -1, size * (size + 1) // 2)[:, :rows]
        forms, (i, j) = np.zeros((rows, trains, size, trains, size)), np.tril_indices(size)
        for train, other in np.ndindex(trains, trains):
            if train == other or load.joint:
                forms[:, train, i, other, j] += own[train] / (1 if train == other else 2)
                forms[:, other, i, train, j] += own[train] * (train != other) / 2
        self.forms = forms.reshape(rows * trains * size, trains * size)

        middle, half = (times[-1] + times[0]) / 2, (times[-1] - times[0]) / 2
        reach = 2 * self.omega.max(initial=0) * half
        nodes = chebyshev.chebpts1(int(reach + 9 * np.cbrt(reach)) + 6)
        self.blend = None
        if len(nodes) < len(times):
            at_nodes, at_times = (chebyshev.chebvander(x, len(nodes) - 1) for x in (nodes, (times - middle) / half))
            self.blend, times = at_times @ np.linalg.inv(at_nodes), middle + half * nodes
        self.waves = amplitudes[used] * np.exp(1j * np.outer(times, self.omega))

    def __call__(self, start: float) -> Array:
        waves = self.waves * np.exp(1j * self.omega * start)
        gathered = (waves @ self.gather).view(float)
        loads = np.einsum("trk,tk->tr", (gathered @ self.forms.T).reshape(len(waves), -1, gathered.shape[1]), gathered)
        return loads if self.blend is None else self.blend @ loads


def with_second_order(chunks: Iterator[Array], run: Run, outputs: Array, step: float) -> Iterator[Array]:
    """`chunks` are those of `closed_form`, for the same `run`, `outputs` and `step`."""
    now, h = run.clock.time, run.clock.substep
    (inputs, modes), substeps = run.inputs.forces.shape, round(step / h)
    (slow_step, fast_step, (forcing, *_)), matrix = step_matrices(run), run.system.outputs[outputs].T
    of_states, direct = np.split(matrix[: forcing.shape[1] + inputs + len(run.instant.loads)], [forcing.shape[1]])
    direct, state = np.delete(direct, np.s_[modes : modes + inputs], axis=0), np.zeros(len(of_states))
    mean = (1 + np.exp(1j * run.sea.omega * h)) / 2
    held = _Loads(run, modes, h * np.arange(_BLOCK * substeps), mean)
    present = _Loads(run, len(direct), step * np.arange(1, _BLOCK + 1), 1.0)
    starts = (now + step * _BLOCK * i for i in count())
    for values in chunks:
        for part, start in zip(np.split(values, len(values) // _BLOCK), starts, strict=False):
            states = held(start) @ forcing
            _respond(states, state, slow_step, fast_step.view(float))
            part += states[substeps - 1 :: substeps] @ of_states + present(start) @ direct
            state = states[-1]
        yield values
