"""Read a file in a process of its own, where a compiled library cannot print, crash or hang the user's."""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError

_MEMORY = 4 * 2**30  # bytes


def read_separately(read: Callable[[Path, Path], Array], path: Path, seconds: float) -> tuple[Array, str]:
    """The panels that `read` finds, given `path` and a scratch folder, and what it printed."""
    script = f"import {__name__} as s, {read.__module__} as m; s.serve(m.{read.__name__})"
    paths = os.pathsep.join(filter(None, sys.path))
    with tempfile.TemporaryDirectory() as folder:
        panels, refusal = Path(folder, "panels.npy"), Path(folder, "refusal.txt")
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-c", script, path, folder],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"{path}: not read within {seconds:.0f} s. It is damaged or too detailed. Export only the hull, or STL."
            ) from None
        if refusal.exists():
            raise InputError(refusal.read_text("utf-8", "surrogateescape"))
        if done.returncode:
            raise InputError(f"{path}: the file is damaged, or needs over 4 GB to read. Export it again, or as STL.")
        return np.load(panels), done.stdout.decode(errors="replace")


def serve(read: Callable[[Path, Path], Array]) -> None:
    """The other process's side of `read_separately`."""
    path, folder = map(Path, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    try:
        np.save(folder / "panels.npy", read(path, folder))
    except InputError as error:
        (folder / "refusal.txt").write_text(str(error), "utf-8", "surrogateescape")
