"""The job that the benchmarks share, and how they time and report."""

import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import hydroflex
from hydroflex.threads import serial_blas

EXAMPLES = Path(__file__).parents[1] / "examples"
STOP, STEP = 10_800.0, 0.05
STEPS = round(STOP / STEP)


@cache
def pontoon() -> hydroflex.Model:
    """14 modes, three sections and 200 wave components."""
    return hydroflex.build(hydroflex.load_case(EXAMPLES / "pontoon.toml"))


def seconds(function: Callable[[], object], repeats: int = 3) -> float:
    """The best of `repeats`."""
    times = []
    for _ in range(repeats):
        with serial_blas():
            start = time.perf_counter()
            function()
            times.append(time.perf_counter() - start)
    return min(times)


def report(what: str, ours: float, baseline: str, theirs: float, unit: str) -> None:
    print(f"{what}: {ours:.3g} {unit}; {baseline}: {theirs:.3g} {unit}; ratio {theirs / ours:.3g}", flush=True)
