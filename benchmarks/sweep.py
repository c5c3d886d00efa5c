"""100 three-hour seas of the pontoon with fatigue: two workers against one, and memory against the number of seas."""

import time
import tracemalloc

import numpy as np

import hydroflex
from hydroflex.sweep import sweep
from job import pontoon, report


def _seconds(model: hydroflex.Model, count: int, workers: int) -> float:
    """It includes starting the workers."""
    seas = {"wave.hs": np.linspace(1, 4, count), "wave.tp": np.linspace(4.5, 10, count)}
    start = time.perf_counter()
    sweep(model, seas, workers=workers, resume=False)
    return time.perf_counter() - start


def _peak(model: hydroflex.Model, count: int) -> float:
    tracemalloc.start()
    sweep(model, {"wave.hs": 2.0}, seeds=count, stop=600.0, workers=1, resume=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    case = pontoon().case
    model = hydroflex.build(case.replace(section=[{"name": s.name, "x": s.x, "modulus": 0.5} for s in case.section]))
    model.statistics(600.0)
    report("100 seas, two workers", _seconds(model, 100, 2), "one worker", _seconds(model, 100, 1), "s")
    report("peak memory, 4 short seas", _peak(model, 4), "40 short seas", _peak(model, 40), "MB")
