"""The job that the benchmarks share, and how they time and report."""

import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import scipy.signal

import hydroflex
from hydroflex.threads import serial_blas

EXAMPLES = Path(__file__).parents[1] / "examples"
STOP, STEP = 10_800.0, 0.05
STEPS = round(STOP / STEP)


@cache
def pontoon() -> hydroflex.Model:
    """14 modes, three sections and 200 wave components."""
    return hydroflex.build(hydroflex.load_case(EXAMPLES / "pontoon/pontoon.toml"))


def seconds(function: Callable[[], object], repeats: int = 3) -> float:
    """The best of `repeats`."""
    times = []
    for _ in range(repeats):
        with serial_blas():
            start = time.perf_counter()
            function()
            times.append(time.perf_counter() - start)
    return min(times)


@cache
def lsim_step() -> float:
    """Microseconds for a step of `scipy.signal.lsim`, on a dense system of the pontoon's size."""
    system, random, count = pontoon().compiled.run.fitted, np.random.default_rng(0), 20_000
    modes, states, outputs = len(system.gains), len(system.units), len(system.outputs) - 1
    dynamics = random.normal(size=(states, states)) / np.sqrt(states) - 2 * np.eye(states)
    matrices = dynamics, *(random.normal(size=each) for each in ((states, modes), (outputs, states), (outputs, modes)))
    forces, time = random.normal(size=(count, modes)), STEP * np.arange(count)
    return seconds(lambda: scipy.signal.lsim(matrices, forces, time)) / count * 1e6


def report(what: str, ours: float, baseline: str, theirs: float, unit: str) -> None:
    print(f"{what}: {ours:.3g} {unit}; {baseline}: {theirs:.3g} {unit}; ratio {theirs / ours:.3g}", flush=True)
