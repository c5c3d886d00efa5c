"""Runs on this machine's cores."""

from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from hydroflex.sweep.task import Outcome, Task, perform

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_DIED = Outcome(None, error="Its process died twice. Check the free memory, or use fewer workers.")
_job = b""


def _receive(job: bytes) -> None:
    global _job
    _job = job


def _perform(parameters: dict[str, float]) -> Outcome:
    return perform(_job, parameters)


def run_locally(job: bytes, tasks: Sequence[Task], workers: int) -> Generator[tuple[int, Outcome], None, None]:
    if min(workers, len(tasks)) <= 1:
        yield from ((number, perform(job, parameters)) for number, parameters in tasks)
        return
    waiting = deque(tasks)
    while waiting:
        # A dead process takes the pool with it. Each run under way is tried alone, to find which was at fault.
        for task in (yield from _pool(job, waiting, min(workers, len(waiting)))):
            if (yield from _pool(job, deque([task]), 1)):
                yield task[0], _DIED


def _pool(job: bytes, waiting: deque[Task], workers: int) -> Generator[tuple[int, Outcome], None, list[Task]]:
    """Work until nothing waits or a process dies. Returns the runs that were lost."""
    # Unlike the standard pool, this one does not run the user's script again in each process.
    from loky import ProcessPoolExecutor

    # Idle workers leave after the timeout, so that none outlives a sweep that was killed.
    pool = ProcessPoolExecutor(workers, timeout=30, initializer=_receive, initargs=(job,), env=_ONE_THREAD)
    running: dict[Future[Outcome], Task] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                future = pool.submit(_perform, waiting[0][1])
                running[future] = waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                outcome = future.result()
                yield running.pop(future)[0], outcome
    except BrokenExecutor:
        pass
    finally:
        pool.shutdown(kill_workers=bool(running))
    return list(running.values())
