"""Runs, and the long steps of a build, on an existing Dask cluster."""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from hydroflex.errors import InputError, warn
from hydroflex.sweep.task import ONE_AT_A_TIME, Outcome, Task, failure, perform, unpacked
from hydroflex.threads import remote, serial_blas
from hydroflex.version import __version__

_PATIENCE = 15  # s


@contextmanager
def cluster(address: str | None) -> Iterator[Any]:
    """A `with` block that gives a client of the Dask scheduler at `address`, or None if `address` is None.

    In the block, a build solves its panel problems and its free-surface integral on that cluster.
    """
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'hydroflex[cluster]'") from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no scheduler answers ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://host:8786."
        ) from None
    with client:
        _check_workers(client, address)
        token = remote.set(partial(_mapped, client))
        try:
            yield client
        finally:
            remote.reset(token)


def _check_workers(client: Any, address: str) -> None:
    # A lambda travels by value, so it also runs where hydroflex is missing.
    versions = client.run(lambda: __import__("hydroflex").__version__, on_error="return")
    if not versions:
        warn(f"The scheduler at {address} has no workers yet. The work waits for one.")
    if others := [worker for worker, version in versions.items() if version != __version__]:
        raise InputError(f"--scheduler {address}: the worker {others[0]} lacks hydroflex {__version__}. Install it.")


def _shared(client: Any, payload: bytes) -> Any:
    """A task's result is made again when its worker dies; scattered data would be lost."""
    return client.submit(bytes, payload, pure=False)


def run_on(client: Any, job: bytes, tasks: Sequence[Task]) -> Generator[tuple[int, Outcome], None, None]:
    from distributed import KilledWorker, as_completed

    shared, waiting = _shared(client, job), iter(tasks)
    numbers: dict[Any, int] = {}
    finished = as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for number, parameters in islice(waiting, count):
            future = client.submit(perform, shared, parameters, pure=False)
            numbers[future] = number
            finished.add(future)

    try:
        submit(max(256, 4 * sum(client.nthreads().values())))
        for future in finished:
            if future.status == "cancelled":
                raise InputError("The scheduler was lost. Start it again, and repeat the command to resume.")
            try:
                outcome = future.result()
            except KilledWorker as error:
                outcome = failure(error)
            yield numbers.pop(future), outcome
            submit(1)
    finally:
        for future in numbers:
            future.release()


def _call(function: bytes, item: Any) -> Any:
    with ONE_AT_A_TIME, serial_blas():
        return unpacked(function)(item)


def _mapped(client: Any, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    shared = _shared(client, pickle.dumps(function))
    futures = [client.submit(_call, shared, item, pure=False) for item in items]
    while futures:
        yield futures.pop(0).result()
