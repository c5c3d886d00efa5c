"""Time and memory at ten times the duration, the sections, the wave components and the modes."""

import tracemalloc
from collections import deque

import numpy as np

import hydroflex
from job import STEP, STOP, pontoon, seconds


def _cost(model: hydroflex.Model, stop: float = STOP) -> np.ndarray:
    """Seconds and peak bytes of a streamed run, which is what `hydroflex run` does."""

    def run() -> None:
        deque(model.stream(stop, STEP), maxlen=0)

    time = seconds(run, 2)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([time, peak])


def main() -> None:
    case = pontoon().case
    sections = [{"name": f"s{i}", "x": x} for i, x in enumerate(np.linspace(-38, 38, 30))]
    base, few = _cost(pontoon()), _cost(hydroflex.build(case.replace(structure={"modes": 2})))
    for title, ratios in {
        "duration": _cost(pontoon(), 10 * STOP) / base,
        "sections": _cost(hydroflex.build(case.replace(section=sections))) / base,
        "wave components": _cost(hydroflex.build(case.replace(wave={"components": 2000}))) / base,
        "modes, 8 to 80": _cost(hydroflex.build(case.replace(structure={"modes": 74}))) / few,
    }.items():
        print(f"ten times the {title}: {ratios[0]:.2g} times the time, {ratios[1]:.2g} times the memory")
