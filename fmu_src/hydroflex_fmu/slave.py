"""The FMI calls, passed on to the runtime. This runs inside the FMU, where hydroflex may not be installed."""

import importlib
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import model_file, state
from .bridge import Fmi2Slave
from .runtime_cache import import_simulation

if TYPE_CHECKING:
    from hydroflex.runtime.simulation import Simulation


def _guarded(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(self: Fmi2Slave, *arguments: Any) -> Any:
        try:
            return method(self, *arguments)
        except BaseException as error:
            raise self.failure(error) from None

    return call


class Slave(Fmi2Slave):
    """One instance of the FMU. A reset makes a new one."""

    def __init__(self, instance_name: str, resources: str, **others: Any) -> None:
        super().__init__(instance_name, resources, **others)
        try:
            arrays, self._guid = model_file.read(Path(resources, model_file.NAME))
            if "component" in arrays:  # has no compiled code to keep in the user's cache
                runtime = importlib.import_module(f".runtime.{arrays['component']}", __package__)
            else:
                runtime = import_simulation(Path(resources), str(__package__))
            self._simulation: Simulation = runtime.Simulation(arrays, self._log.warn)
        except Exception as error:
            raise self._log.refusal(error) from None
        self._whole = {reference for reference, (_, _, whole) in enumerate(arrays["limits"]) if whole}

    # The three calls of every step guard themselves, which saves each a call.

    def set_real(self, references: list[int], values: list[float]) -> None:
        try:
            self._simulation.set(references, values)
        except BaseException as error:
            raise self.failure(error) from None

    def do_step(self, time: float, step: float) -> bool:
        try:
            self._simulation.step(time, step)
        except BaseException as error:
            raise self.failure(error) from None
        return True

    def get_real(self, references: list[int]) -> list[float]:
        try:
            return self._simulation.get(references)
        except BaseException as error:
            raise self.failure(error) from None

    def _only_whole(self, references: Sequence[int]) -> Sequence[int]:
        for reference in references:
            if reference not in self._whole:
                raise ValueError(f"No Integer or Boolean variable has the value reference {reference}.")
        return references

    @_guarded
    def set_integer(self, references: list[int], values: list[int]) -> None:
        self._simulation.set(self._only_whole(references), values)

    @_guarded
    def get_integer(self, references: list[int]) -> list[int]:
        return [int(value) for value in self._simulation.get(self._only_whole(references))]

    set_boolean, get_boolean = set_integer, get_integer

    @_guarded
    def get_string(self, references: list[int], _values: Sequence[str] = ()) -> list[str]:
        if references:
            raise ValueError(f"No String variable has the value reference {references[0]}.")
        return []

    set_string = get_string

    @_guarded
    def setup_experiment(self, start_time: float, _stop_time: float | None, _tolerance: float | None) -> None:
        self._simulation.start_time = start_time

    def enter_initialization_mode(self) -> None:
        pass

    @_guarded
    def exit_initialization_mode(self) -> None:
        self._simulation.start()

    def terminate(self) -> None:
        pass

    @_guarded
    def _get_fmu_state(self) -> state.State:
        return state.State(self._guid, self._simulation.save())

    @_guarded
    def _set_fmu_state(self, saved: state.State | None) -> None:
        if saved is None:
            raise ValueError("The saved state is damaged.")
        if saved.guid != self._guid:
            raise ValueError("The saved state is of another model.")
        self._simulation.restore(saved.values)

    # The library calls these on the class, where no failure can be raised safely: damage shows on setting.
    _fmu_state_to_bytes = staticmethod(state.to_bytes)
    _fmu_state_from_bytes = staticmethod(state.from_bytes)
