"""All that a running model holds: a linear system, and a list of loads."""

import math
from dataclasses import replace
from typing import ClassVar

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.image import fields_in
from hydroflex.compiler.primitives import Host
from hydroflex.compiler.records import (
    Address,
    IndexMatrix,
    Indices,
    Matrix,
    Record,
    Variant,
    Vector,
    fresh,
    parameter,
    state,
    work,
)
from hydroflex.runtime.clock import Clock
from hydroflex.runtime.convolution import Memory
from hydroflex.runtime.frame import Frame
from hydroflex.runtime.inputs import Inputs
from hydroflex.runtime.propagator import LinearSystem
from hydroflex.runtime.synthesis import SplineTime
from hydroflex.runtime.variables import Variables
from hydroflex.runtime.waves import Waves
from hydroflex.sea.components import Sea, SeaState

# What an output needs beside the states: nothing, the loads' own outputs, or all forces.
STATES, OWN_OUTPUTS, FORCES = range(3)


class Outputs(Record):
    """An output is its row of the system's matrix times the signals, and these terms."""

    constants: Vector
    wave_rows: Indices  # -1 where there is none
    memory_rows: Indices
    needs: Indices
    squares: IndexMatrix  # (output, 2): a span of rows after the outputs' own, whose squares are added


class Instant(Record):
    """What loads are computed for: the present, or the mean of a substep."""

    position: Vector = work()  # (mode,)
    velocity: Vector = work()
    phasors: Vector = work()  # with the ramp
    # If the waves are sampled, they are this share of the `earlier` ones, and for the rest the present ones.
    sampled: bool = work()
    share: float = work()
    earlier: SplineTime = fresh(SplineTime)
    inputs: Vector = work()
    loads: Vector = work()  # (row,)


class Continuous(Record):
    """The model as an ordinary differential equation: the linear system's states, and then those of each load."""

    states: Vector = state()
    given: bool = state()  # by a master that integrates them. Otherwise they are copied here when asked for
    under_way: bool = state()  # that master has left its first event
    stale: bool = state()  # the rest of the model has not yet followed them and the time
    rates: Vector = work()


class Load(Variant):
    """A load that is not linear. It has those of these methods that it needs, each marked `compiled`."""

    moves_frame: ClassVar[bool] = False
    reads_phasors: ClassVar[bool] = False  # and not only rows of the waves, by `in_waves`
    reads_inputs: ClassVar[bool] = False
    quadratic_in_waves: ClassVar[bool] = False  # so that it gives a part of the QTFs' loads
    output_count: int = 0
    longest_substep: float = math.inf
    state_count: int = 0  # of continuous states
    outputs: Vector = work()
    continuous: Vector = work()  # its part of `Continuous.states`, each scaled so that 1 is a large change
    rates: Vector = work()

    def set_up(self, run: "Run") -> None:
        """Make the arrays of work and state. The parameters and the sea are known."""

    def settle(self, run: "Run") -> None:
        """Bring own states to rest at the position of `run.instant`."""

    def retune(self, run: "Run") -> None:
        """Follow the tunable parameters, which have changed."""

    def check_tuning(self, run: "Run") -> None:
        """Warn of values that a master has tuned them to."""

    def check(self, run: "Run") -> None:
        """Warn of a sea that the load does not cover. There are waves."""

    def face(self, run: "Run", place: int, yaw: float) -> None:
        """Fill one place of what depends on the waves' heading, for a frame at `yaw` degrees."""

    def move_frame(self, run: "Run") -> None:
        """Set `run.frame` from `run.instant`, which is the start of the substep."""

    def mid_step(self, run: "Run", h: float, loads: Array) -> None:
        """Once in each substep, before any load is added. It may change `run.instant`, and advance own states."""

    def add(self, run: "Run", loads: Array) -> None:
        """Add the load at `run.instant`, on as many rows as `loads` has."""

    def end_step(self, run: "Run") -> None:
        """Once after each substep. It may change `run.states`."""

    def check_motion(self, run: "Run", time: float) -> None:
        """Stop a run that cannot go on, and name `time`."""

    def set_outputs(self, run: "Run") -> None:
        """Fill `outputs`."""

    def give_states(self, run: "Run") -> None:
        """Fill `continuous` from own states."""

    def take_states(self, run: "Run") -> None:
        """Set own states from `continuous`. The linear system and the waves are up to date."""

    def set_rates(self, run: "Run") -> None:
        """Fill `rates` for `run.instant`. It may add to those of the linear system."""


class Run(Record):
    variables: Variables
    clock: Clock
    sea_state: SeaState
    waves: Waves
    frame: Frame
    inputs: Inputs
    memory: Memory
    fitted: LinearSystem
    convolved: LinearSystem  # without the memory's states
    flexibility: Matrix  # (force, position) at rest
    lengths: Vector  # (mode,): about how far a unit of each moves the body
    iterates: bool  # to find its rest, because the loads there depend on the position
    outputs: Outputs
    loads: tuple[Load, ...]
    parameter_words: IndexMatrix  # (field, 2): its word, and the reference of its parameter
    state_words: IndexMatrix  # (field, 2): its word, and its number of axes
    sea: Sea = fresh(Sea)
    instant: Instant = fresh(Instant)
    continuous: Continuous = fresh(Continuous)
    settles: bool = parameter("start.equilibrium")
    # The states; the modal forces; the inputs; each load on each section row; the loads' own outputs; the warnings.
    signals: Vector = state()
    held_load: Vector = state()  # (mode,): that of the loads in the last substep
    host: Host = work()
    lasting: Address = work()  # the last block of memory that a new set-up keeps
    ready: bool = work()  # set up for the present parameters
    start_time: float = work()
    stop_time: float = work()
    system: LinearSystem = work()
    initial: Vector = work()  # (mode,): the parameters of position
    states: Vector = work()  # the first of the signals
    polynomial: Matrix = work()  # (power of time, mode): the force over a substep
    lines: int = work()  # that the last call to `record` has kept


def linked(run: Run, names: list[str]) -> Run:
    """`run` with the tables that lead to its parameters, which have `names`, and to its states."""
    parameters = [(word, names.index(field.variable)) for word, field in fields_in(run, "parameter")]
    states = [(word, field.words.stop - field.words.start - 1) for word, field in fields_in(run, "state")]
    return replace(run, parameter_words=np.array(parameters), state_words=np.array(states))
