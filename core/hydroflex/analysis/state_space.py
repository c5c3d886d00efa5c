"""A model as the matrices of x' = A x + B u and y = C x + D u."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hydroflex.analysis.reduction import System, reduced
from hydroflex.analysis.series import Run, places_of
from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.files import atomic_path, check_output
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.variables import names, with_time

FORMAT = 1
MOST_STATES = 6000
_STILL = {"start.equilibrium": 1, "wave.ramp": 1, "radiation.convolution": 0}  # the ramp starts from calm water


@dataclass(frozen=True, eq=False)
class StateSpace:
    """The arrays of x' = A x + B u and y = C x + D u. Here u and y are changes from the values at rest.

    `A` is (state, state), `B` (state, input), `C` (output, state) and `D` (output, input). `inputs` and `outputs` are
    lists of names, and `outputs_at_rest` is (output,). Units are those of the variables. The states have no names,
    since each mixes motion and radiation memory.

    >>> system = model.state_space(["bow.Fz"], ["mid.My"])
    >>> system.reduced(12).response([0.5, 1.0]).shape
    (2, 1, 1)
    """

    A: Array
    B: Array
    C: Array
    D: Array
    inputs: list[str]
    outputs: list[str]
    outputs_at_rest: Array
    error: float = 0.0  # of a reduced order, as `reduced` defines it

    def response(self, omega: Any) -> Array:
        """The complex gain (omega, output, input) at frequencies in rad/s."""
        identity = np.eye(len(self.A))
        return np.array(
            [self.C @ np.linalg.solve(1j * each * identity - self.A, self.B) + self.D for each in np.ravel(omega)]
        )

    def reduced(self, order: int) -> "StateSpace":
        """With at most `order` states, by balanced truncation. Modes that drift or grow are kept whole.

        Its `error` is the greatest change of any output's gain at any frequency, over that output's peak gain.
        Both are taken with 1% of critical damping added to every mode.
        """
        if isinstance(order, bool) or not isinstance(order, int | np.integer) or order < 1:
            raise InputError(f"The order cannot be {order!r}. Give a whole number above zero.")
        if order >= len(self.A):
            return self
        short, error = reduced(System(self.A, self.B, self.C), int(order))
        return replace(self, A=short.A, B=short.B, C=short.C, error=self.error + error)

    def to_scipy(self) -> Any:
        """A `scipy.signal.StateSpace`."""
        import scipy.signal

        return scipy.signal.StateSpace(self.A, self.B, self.C, self.D)

    def to_control(self) -> Any:
        """A system of python-control. It allows no dot in a name, so `heave.force` becomes `heave_force`."""
        try:
            import control
        except ImportError:
            raise InputError("python-control is not installed. Install it with: pip install control") from None
        inputs, outputs = ([name.replace(".", "_") for name in each] for each in (self.inputs, self.outputs))
        return control.ss(self.A, self.B, self.C, self.D, inputs=inputs, outputs=outputs)

    def to_mat(self, path: str | Path) -> None:
        """Write every field for MATLAB or Octave, with the names as cell arrays."""
        import scipy.io

        check_output(path := Path(path), (".mat",))
        lists = {key: np.array(getattr(self, key), dtype=object) for key in ("inputs", "outputs")}
        with atomic_path(path) as scratch, scratch.open("wb") as file:
            scipy.io.savemat(file, vars(self) | lists | {"format": FORMAT}, oned_as="column")


def state_space(
    compiled: CompiledModel, inputs: Sequence[str], outputs: Sequence[str], parameters: Mapping[str, float]
) -> StateSpace:
    """The runtime's own slopes, so that it cannot disagree with a run."""
    count, system = compiled.state_count, compiled.run.fitted
    if count > MOST_STATES:
        raise InputError(f"The model has {count} states, over {MOST_STATES}. Use fewer modes, or fewer line segments.")
    settings = Run(compiled.variables, 0, 1, parameters, None, outputs).settings
    compiled = compiled.with_variables(with_time(compiled.variables, count))
    everything = [variable.name for variable in compiled.variables]
    places_of(
        inputs, [v.name for v in compiled.variables if v.causality == "input" or v.variability == "tunable"], "input"
    )
    # Such as the imaginary part of a state whose eigenvalue is real.
    idle = np.flatnonzero(~system.outputs[:, : len(system.units)].any(axis=0))
    states = len(names(compiled.variables, "parameter", "input", "output")) + 1 + 2 * np.delete(np.arange(count), idle)
    knowns = [*states.tolist(), *places_of(inputs, everything, "input")]
    unknowns = [*(states + 1).tolist(), *places_of(outputs, everything, "output")]
    (running := compiled.running(settings | _STILL)).start()
    slopes = np.reshape(
        [running.along_seed(unknowns, [known], [1.0]) for known in knowns], (len(knowns), len(unknowns))
    )
    (A, B), (C, D) = (np.hsplit(rows, [len(states)]) for rows in np.vsplit(slopes.T, [len(states)]))
    return StateSpace(A, B, C, D, list(inputs), list(outputs), np.array(running.get(unknowns[len(states) :])))
