"""A model as plain arrays: all that an FMU or a simulation needs."""

import math
from dataclasses import dataclass

from hydroflex.arrays import Array
from hydroflex.model.variables import Variable


@dataclass(frozen=True)
class CompiledModel:
    name: str
    description: str
    variables: tuple[Variable, ...]
    arrays: dict[str, Array]  # as `runtime.simulation.Simulation` reads them
    feedthrough: Array  # (output, input): whether the output follows the input with no step between
    record_end: float = math.inf  # s; a measured sea is not known after it
