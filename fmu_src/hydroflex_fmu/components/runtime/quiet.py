"""Catch what a library prints from C++."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

# Each FMU has its own copy of this module, but the streams are the whole process's.
_LOCK = vars(sys).setdefault("_hydroflex_stream_lock", threading.RLock())
_C = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


@contextmanager
def printing_to(file: IO[bytes]) -> Iterator[None]:
    with _LOCK, ExitStack() as undo:
        _C.fflush(None)
        for stream in (1, 2):
            with suppress(OSError):  # a host may have closed it
                original = os.dup(stream)
                undo.callback(os.close, original)
                undo.callback(os.dup2, original, stream)
                os.dup2(file.fileno(), stream)
        undo.callback(_C.fflush, None)
        yield
