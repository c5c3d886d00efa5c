"""A long sum that is kept in the cache as it grows, so that a build which is stopped goes on where it was."""

import time
from collections.abc import Callable
from contextlib import closing
from zipfile import BadZipFile

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.files import atomic_path, cache_folder
from hydroflex.progress import progress
from hydroflex.threads import distributed, usable_cores

_BETWEEN_SAVES = 5.0  # s


def tallied(
    key: str, shape: tuple[int, ...], task: Callable[[int], tuple[Array, Array]], count: int, what: str
) -> Array:
    """Each of `count` tasks gives some places on the first axis, and what to add there."""
    path, total, done = cache_folder("free_surface") / f"{key}-{count}.npz", np.zeros(shape, complex), 0
    if path.exists():
        try:
            with path.open("rb") as stream, np.load(stream) as file:
                total, done = file["total"], int(file["done"])
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            warn(f"{path}: this cached integral is damaged, and is computed again.")
    if done == count:
        return total
    saved = time.monotonic()
    with closing(distributed(task, range(done, count), usable_cores())) as work:
        for number in progress(range(done + 1, count + 1), what):
            places, values = next(work)
            total[places] += values
            if number == count or time.monotonic() - saved >= _BETWEEN_SAVES:
                with atomic_path(path) as scratch, scratch.open("wb") as target:
                    np.savez(target, total=total, done=number)
                saved = time.monotonic()
    return total
