"""Use of the machine's cores. The matrices here are small, and BLAS's own threads only slow them down."""

import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

Result = TypeVar("Result")
# While set, `distributed` hands its work to this, which does it on other machines.
remote = ContextVar[Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]] | None]("remote", default=None)


def usable_cores() -> int:
    """OMP_NUM_THREADS sets a limit, as it does for the numerical libraries."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(limit))) if limit.isdecimal() else cores


@cache
def _controller(scipy_is_loaded: bool) -> ThreadpoolController:
    """Finding the libraries takes milliseconds. SciPy brings one of its own."""
    return ThreadpoolController()


def serial_blas() -> AbstractContextManager[Any]:
    return _controller("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas")


def threaded(function: Callable[[Any], Result], items: Iterable[Any], threads: int) -> Iterator[Result]:
    """`map`, for a function that releases the interpreter's lock."""
    with serial_blas() if threads > 1 else nullcontext(), ThreadPoolExecutor(threads) as pool:
        yield from pool.map(function, items)


def distributed(function: Callable[[Any], Result], items: Iterable[Any], threads: int) -> Generator[Result, None, None]:
    """`threaded`, or on a cluster if there is one. `function` should prepare itself at its first call, after travel."""
    if elsewhere := remote.get():
        yield from elsewhere(function, items)
        return
    items = list(items)
    yield from map(function, items[:1])  # alone, so that the preparation is done once
    yield from threaded(function, items[1:], threads)
