"""Time series, in chunks, so that a long run needs no more memory than a short one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hydroflex.analysis.closed_form import WORTH_WHILE, closed_form
from hydroflex.arrays import Array
from hydroflex.compiler.primitives import PYTHON
from hydroflex.compiler.records import tag_of
from hydroflex.errors import InputError, RunStopped, suggestion, warn
from hydroflex.loads.second_order.compiled import SecondOrder
from hydroflex.model.compiled import CompiledModel
from hydroflex.model.variables import Variable, names, variable_record
from hydroflex.runtime import run as runtime
from hydroflex.runtime.running import Recorder, with_squares
from hydroflex.runtime.stepper import DIVERGED
from hydroflex.runtime.variables import check_value
from hydroflex.threads import serial_blas

MOST_ROWS, LONGEST_RUN = 1e9, 1e8  # the second is three years, in s
_VALUES_PER_CHUNK = 2**19
_MOST_SUBSTEPS = 8  # to a step, for second-order loads in blocks


def places_of(wanted: Sequence[str], known: Sequence[str], kind: str) -> list[int]:
    places = {name: i for i, name in enumerate(known)}
    for name in wanted:
        if name not in places:
            stress = "A stress is only in statistics and sweeps. Divide the section's moment by its modulus."
            remedy = stress if str(name).endswith(".stress") else suggestion(str(name), known)
            raise InputError(f"There is no {kind} '{name}'. {remedy}")
    return [places[name] for name in wanted]


def _columns(inputs: Any) -> dict[str, Array]:
    """`inputs` is a mapping, an xarray dataset or a pandas frame."""
    try:
        columns = {str(name): np.asarray(inputs[name], dtype=float) for name in dict.fromkeys(["time", *inputs])}
    except (KeyError, TypeError, ValueError):
        raise InputError("The inputs must map 'time' and the name of each input to a row of numbers.") from None
    time = columns["time"]
    for name, values in columns.items():
        if values.shape != time.shape or values.ndim != 1 or not len(values):
            raise InputError(f"The input '{name}' has the shape {values.shape}. Give one value for each time.")
        if not np.isfinite(values).all():
            raise InputError(
                f"The input '{name}' is not finite at index {np.isfinite(values).argmin()}. Give a number there."
            )
    if (np.diff(time) <= 0).any():
        raise InputError(f"The inputs' time does not rise at index {(np.diff(time) <= 0).argmax() + 1}. Sort it.")
    return columns


class Run:
    """A request for a time series. It is checked when it is made, before anything is solved."""

    def __init__(
        self,
        variables: tuple[Variable, ...],
        stop: float,
        step: float,
        parameters: Mapping[str, float],
        inputs: Any,
        outputs: Sequence[str],
    ) -> None:
        if not (0 < step < math.inf and 0 <= stop <= LONGEST_RUN and stop / step <= MOST_ROWS):
            raise InputError(
                f"A stop of {stop:g} s and a step of {step:g} s make no run. Give a step above zero, "
                f"a stop from 0 to {LONGEST_RUN:g} s, and at most {MOST_ROWS:g} steps."
            )
        self.stop, self.step = float(stop), float(step)
        self.rows = math.ceil(stop / step * (1 - 1e-12)) + 1
        self.outputs = np.array(places_of(outputs, names(variables, "output"), "output"), dtype=int)
        references = places_of(list(parameters), names(variables, "parameter", "input"), "parameter")
        try:
            self.settings = {name: float(value) for name, value in parameters.items()}
            limits = variable_record(variables)
            for reference, value in zip(references, self.settings.values(), strict=True):
                check_value(PYTHON, limits, reference, value)
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None
        self.held = np.array([parameters.get(name, 0) for name in names(variables, "input")], dtype=float)
        table = _columns(inputs) if inputs is not None else {"time": np.zeros(0)}
        self.table_times = table.pop("time")
        self.table = dict(zip(places_of(list(table), names(variables, "input"), "input"), table.values(), strict=True))
        if both := sorted(set(table) & set(parameters)):
            raise InputError(f"'{both[0]}' is both set and in the table of inputs. Remove one of the two.")

    def _stations(self, times: Array, after: float) -> tuple[Array, Array]:
        """`times` and the table's own between them, so that no corner of an input is missed; and which are kept."""
        own = self.table_times[slice(*np.searchsorted(self.table_times, [max(after, 0), times[-1]]))]
        apart = np.abs(own / self.step - np.round(own / self.step)) > 1e-7
        stations = np.concatenate([times, own[apart]])
        order = np.argsort(stations, kind="stable")
        return stations[order], order < len(times)

    def chunks(self, compiled: CompiledModel) -> Iterator[tuple[Array, Array]]:
        """Times, and values (time, output). A run that cannot go on gives what it has, and then raises."""
        if self.stop > compiled.record_end + 1e-6:
            warn(
                f"The wave record ends at {compiled.record_end:g} s, and the waves after that are not measured ones. "
                "Stop by then, or give a longer wave.record."
            )
        inputs = names(compiled.variables, "input")
        at_start = {inputs[i]: float(np.interp(0, self.table_times, column)) for i, column in self.table.items()}
        running = compiled.running(self.settings | at_start)
        running.start()
        spans = running.run.outputs.squares[self.outputs]
        rows = np.concatenate([self.outputs, *(np.arange(*span) for span in spans[spans[:, 1] > spans[:, 0]])])
        ends = len(spans) + np.cumsum(np.diff(spans)[:, 0])
        recorder, spans = Recorder(running, rows), np.column_stack([ends - np.diff(spans)[:, 0], ends])
        length = 256 * int(np.clip(_VALUES_PER_CHUNK // (len(self.outputs) + len(self.held)) // 256, 1, 16))
        exact = None
        for first in range(0, self.rows, length):
            times = np.minimum(self.step * np.arange(first, min(first + length, self.rows)), self.stop)
            with serial_blas():
                if exact is None and self._has_closed_form(recorder.run, first):
                    exact = self._closed_form(recorder.run, rows, length)
                values, cause = (next(exact)[: len(times)], "") if exact else self._stepped(recorder, times, first)
            with np.errstate(over="ignore"):
                values = with_squares(values, spans)
            if not math.isfinite(values.sum()):
                values = values[: np.append(np.abs(values).sum(axis=1) < 1e300, False).argmin()]
                cause = DIVERGED % times[len(values)]
            if len(values):
                yield times[: len(values)], values
            if cause:
                raise RunStopped(cause)

    def _stepped(self, recorder: Recorder, times: Array, first: int) -> tuple[Array, str]:
        stations, kept = self._stations(times, self.step * (first - 1))
        inputs = np.tile(self.held, (len(stations), 1))
        for place, column in self.table.items():
            inputs[:, place] = np.interp(stations, self.table_times, column)
        return recorder.record(stations, inputs, kept)

    def _has_closed_form(self, run: runtime.Run, first: int) -> bool:
        if self.table or self.held.any() or self.rows - first <= WORTH_WHILE or run.memory.used:
            return False
        even = math.isclose(self.step * (self.rows - 1), self.stop, rel_tol=1e-13)
        short = self.step < _MOST_SUBSTEPS * run.clock.longest_substep
        known = all(short and load.tag == tag_of(SecondOrder) for load in run.loads)
        return even and known and self.step * (first - 1) > run.clock.ramp

    def _closed_form(self, run: runtime.Run, rows: Array, length: int) -> Iterator[Array] | None:
        chunks = closed_form(run, rows, self.step, length)
        if chunks is None or not run.loads:
            return chunks
        from hydroflex.analysis.closed_form_second_order import with_second_order

        return with_second_order(chunks, run, rows, self.step)
