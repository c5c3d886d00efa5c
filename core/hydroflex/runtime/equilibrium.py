"""The position at which steady loads that depend on it balance the linear stiffness, by Newton's method."""

import math

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import compiled, stop, warn, zeros
from hydroflex.runtime.loads import calm
from hydroflex.runtime.run import Run
from hydroflex.runtime.solvers import solve_dense
from hydroflex.runtime.vectors import add_scaled, clear, copy

_PROBE, _TOLERANCE, _MOST_STEPS = 1e-4, 1e-7, 60  # the first two are in m
_NONE = (
    "No position of rest was found: %.3g m of offset is left. Check that the mooring can hold the body against its"
    " buoyancy, the wind and the current, or set start.equilibrium to false."
)
_FAR = (
    "The body rests %.3g m above its given draft, and tilts by %.3g degrees. Buoyancy is taken to change in proportion,"
    " which may not hold so far. Check the masses against the displacement and the pretension."
)


@compiled
def settle(run: Run) -> None:
    """Bring every load to rest at the position of `run.instant`, in calm water."""
    clear(run.instant.velocity)
    calm(run)
    copy(run.instant.inputs, run.inputs.values)
    for load in run.loads:
        load.settle(run)


@compiled
def _misfit(run: Run, position: Array, result: Array) -> float:
    """How far the loads at `position` would move the body from there; and the length of that."""
    loads, total = run.instant.loads[: len(position)], 0.0
    copy(run.instant.position, position)
    settle(run)
    clear(loads)
    for load in run.loads:
        load.add(run, loads)
    for i, value in enumerate(run.inputs.values):
        add_scaled(loads, value, run.inputs.forces[i])
    clear(result)
    add_scaled(result, -1.0, position)
    for mode in range(len(loads)):
        add_scaled(result, loads[mode], run.flexibility[mode])
    for mode in range(len(loads)):
        total += (result[mode] * run.lengths[mode]) ** 2
    return math.sqrt(total)


@compiled
def find_rest(run: Run, position: Array) -> None:
    count = len(position)
    system, vectors = zeros(run.host, (count, count + 1)), zeros(run.host, (3, count))
    misfit, trial, moved = vectors[0], vectors[1], vectors[2]
    clear(position)
    size = _misfit(run, position, misfit)
    for _ in range(_MOST_STEPS):
        if size < _TOLERANCE:
            return
        for mode in range(count):
            copy(trial, position)
            trial[mode] += _PROBE / run.lengths[mode]
            _misfit(run, trial, moved)
            for row in range(count):
                system[row, mode] = (misfit[row] - moved[row]) * run.lengths[mode] / _PROBE
            system[mode, count] = misfit[mode]
        solve_dense(system)
        # A catenary stiffens fast, and a full step from a slack start would stretch it.
        share, before = min(1.0, 20 / size), size
        for _ in range(20):
            for mode in range(count):
                trial[mode] = position[mode] + share * system[mode, count]
            size, share = _misfit(run, trial, misfit), share / 2
            if size < before:
                break
        copy(position, trial)
    if not size < 1e4 * _TOLERANCE:
        stop(run.host, _NONE, size)


@compiled
def check_rest(run: Run, position: Array) -> None:
    tilt = math.degrees(math.sqrt(position[3] ** 2 + position[4] ** 2))
    if abs(position[2]) > 0.1 * max(run.lengths[3], run.lengths[4]) or tilt > 15:
        warn(run.host, _FAR, position[2], tilt)
