"""What a host can ask of the machine code. `library.py` lists the same in this order, for Python and for C.

A call that is refused leaves the model as it was. One in which it diverges or capsizes does not.
"""

import math

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.image import copy_records
from hydroflex.compiler.primitives import Host, array_at, compiled, refuse, release, stop, zeros
from hydroflex.runtime.continuous import hand_over
from hydroflex.runtime.derivatives import differentiate, new_direction
from hydroflex.runtime.equilibrium import settle
from hydroflex.runtime.exchange import complete_step, get_rates, get_states, set_states, set_time
from hydroflex.runtime.loads import meet_waves
from hydroflex.runtime.outputs import pass_through
from hydroflex.runtime.reading import read, update_rates
from hydroflex.runtime.run import Run
from hydroflex.runtime.saving import restore_from, save_to, state_size
from hydroflex.runtime.sea_checks import check_sea
from hydroflex.runtime.setup import begin, retune, set_up
from hydroflex.runtime.stepper import step
from hydroflex.runtime.variables import REAL, check_reference, check_value
from hydroflex.runtime.vectors import clear, copy
from hydroflex.runtime.waves import set_phasors


def open_run(run: Run, host: Host) -> None:
    """`run` is the result of `copy_records`."""
    run.host, run.variables.values = host, zeros(host, run.variables.starts.shape)
    run.lasting, run.stop_time = host.newest, math.inf
    copy(run.variables.values, run.variables.starts)


def close(host: Host) -> None:
    release(host, 0)


def set_span(run: Run, first: float, last: float) -> None:
    """`last` is infinite if the master names no stop time."""
    if run.clock.started or not abs(first) < 1e10:
        stop(run.host, "The start time cannot be set to %g. Give a finite time, before the start.", first)
    run.start_time, run.stop_time, run.ready = first, last, False


@compiled
def _set_other(run: Run, reference: int, value: float) -> None:
    """Anything but a sound input."""
    variables, place = run.variables, reference - run.variables.time - 1
    if place >= 0 and place % 2 == 0 and run.continuous.given and math.isfinite(value):
        hand_over(run)
        run.continuous.states[place // 2] = value
        return
    check_value(run.host, variables, reference, value)
    if value == variables.values[reference]:
        return
    fixed = run.clock.started and not variables.tunable[reference]
    if fixed and (run.continuous.under_way or not run.continuous.given or run.clock.time != run.clock.start):
        refuse(run.host, variables.names[reference], " is a parameter. Set it before the start.")
    variables.values[reference], run.ready = value, run.clock.started and not fixed
    if fixed:  # OpenModelica sets parameters in the first event of Model Exchange
        start(run)
        hand_over(run)
    elif run.clock.started:
        run.continuous.stale = run.continuous.given
        retune(run)
        for load in run.loads:
            load.check_tuning(run)


def set_values(run: Run, kind: int, references_at: int, count: int, values_at: int) -> None:
    variables, references = run.variables, array_at(references_at, (count,), np.uint32)
    for reference in references:
        check_reference(run.host, variables, int(reference), kind)
    for i, value in enumerate(array_at(values_at, (count,), np.float64)):
        if variables.parameters <= references[i] < len(variables.values) and math.isfinite(value):
            variables.values[references[i]] = value
        else:
            _set_other(run, int(references[i]), value)


def get_values(run: Run, kind: int, references_at: int, count: int, values_at: int) -> None:
    references, result = array_at(references_at, (count,), np.uint32), array_at(values_at, (count,), np.float64)
    outputs = False
    for reference in references:
        check_reference(run.host, run.variables, int(reference), kind)
        outputs |= reference >= len(run.variables.values)
    if outputs:
        set_up(run)
        read(run, references, result)
    else:
        for i in range(count):
            result[i] = run.variables.values[references[i]]


@compiled
def start(run: Run) -> None:
    set_up(run)
    check_sea(run)
    if not run.clock.started:
        begin(run)


def save(run: Run, state_at: int) -> None:
    save_to(run, array_at(state_at, (state_size(run),), np.float64))


def restore(run: Run, state_at: int, size: int) -> None:
    restore_from(run, array_at(state_at, (size,), np.float64))


@compiled
def _reals(run: Run, references_at: int, count: int) -> Array:
    references = array_at(references_at, (count,), np.uint32)
    for reference in references:
        check_reference(run.host, run.variables, int(reference), REAL)
    return references


def along_seed(
    run: Run, unknowns_at: int, count: int, knowns_at: int, seeds: int, seed_at: int, result_at: int
) -> None:
    """The directional derivative."""
    variables, unknowns, knowns = run.variables, _reals(run, unknowns_at, count), _reals(run, knowns_at, seeds)
    seed, settable = array_at(seed_at, (seeds,), np.float64), len(variables.values)
    for i, known in enumerate(knowns):
        fixed = known < variables.parameters and not variables.tunable[known]
        if (
            fixed
            or settable <= known < variables.time
            or (known > variables.time and (known - variables.time) % 2 == 0)
        ):
            refuse(run.host, variables.names[known], " cannot be a known. Give inputs, states or tunable parameters.")
        if not math.isfinite(seed[i]):
            refuse(run.host, variables.names[known], " has the seed %g. Give a finite number.", seed[i])
    set_up(run)
    kept, direction = run.host.newest, new_direction(run)
    for i, known in enumerate(knowns):
        direction[known if known < settable else settable + (known - variables.time + 1) // 2] += seed[i]
    differentiate(run, unknowns, direction, array_at(result_at, (count,), np.float64))
    release(run.host, kept)


def along_time(run: Run, references_at: int, count: int, result_at: int) -> None:
    """First derivatives in time, with the inputs held."""
    references = _reals(run, references_at, count)
    set_up(run)
    update_rates(run)
    kept, direction, time = run.host.newest, new_direction(run), len(run.variables.values)
    direction[time] = 1
    copy(direction[time + 1 :], run.continuous.rates)
    differentiate(run, references, direction, array_at(result_at, (count,), np.float64))
    release(run.host, kept)


def record(
    run: Run, stations_at: int, count: int, rows_at: int, rows: int, needs: int, lines_at: int, width: int
) -> None:
    """As `outputs.pass_through`."""
    stations = array_at(stations_at, (count, 2 + len(run.inputs.values)), np.float64)
    lines = array_at(lines_at, (count, width), np.float64)
    pass_through(run, stations, array_at(rows_at, (rows,), np.int64), needs, lines)


def meet_phasors(run: Run) -> None:
    meet_waves(run)
    set_phasors(run.waves, run.sea, run.clock.time, run.frame.x, run.frame.y)


def one_load(run: Run, index: int) -> None:
    """Set the loads of `run.instant` to those of one load, in the waves of its phasors."""
    run.instant.sampled = False
    clear(run.instant.loads)
    run.loads[index].add(run, run.instant.loads)


ENTRIES = (
    *(copy_records, open_run, close, set_span, set_values, get_values, start, step, state_size, save, restore),
    *(set_up, check_sea, record, one_load, meet_phasors, settle, along_seed, along_time),
    *(set_time, set_states, get_states, get_rates, complete_step),
)
