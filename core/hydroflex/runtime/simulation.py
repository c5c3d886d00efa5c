"""One running model, as a master sees it. It goes into the Python FMU."""

import ctypes
import weakref
from collections.abc import Callable, Sequence
from struct import pack
from typing import Any

import numpy as np

from .library import Library

_ANY_KIND = -1
_Say = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, *[ctypes.c_char_p] * 2, *[ctypes.c_double] * 3)
_MEMORY = [ctypes.cast(getattr(ctypes.pythonapi, f"PyMem_Raw{name}"), ctypes.c_void_p) for name in ("Calloc", "Free")]


def _close(library: Library, host: Any) -> None:
    library.entries["close"](host)


class Simulation:
    """Every fault is a ValueError that names its cause."""

    def __init__(self, library: Library, image: np.ndarray, warn: Callable[[str], None]) -> None:
        # An exception cannot pass through machine code, so messages wait until the call returns.
        messages: list[tuple[int, str]] = []

        def say(_: Any, is_error: int, subject: bytes | None, text: bytes, *numbers: float) -> None:
            messages.append((is_error, (subject or b"").decode() + text.decode() % numbers[: text.count(b"%")]))

        self._entries, self._image, self._warn, self._messages = library.entries, image, warn, messages
        self._say = _Say(say)
        host = (ctypes.c_void_p * 6)(*_MEMORY, ctypes.cast(self._say, ctypes.c_void_p))
        weakref.finalize(self, _close, library, host).atexit = False
        self._requests: dict[tuple[int, ...], tuple[bytes, Any]] = {}
        self.time = 0.0
        self.address = self._pass_on_messages(self._entries["copy_records"](host, image.ctypes.data))
        self.call("open_run", host)

    def _pass_on_messages(self, result: int) -> int:
        messages, self._messages[:] = self._messages[:], []
        for is_error, text in messages:
            if is_error:
                raise ValueError(text)
            self._warn(text)
        if result < 0:
            raise IndexError("The runtime went past the end of an array.")
        return result

    def call(self, entry: str, *arguments: Any) -> int:
        result = self._entries[entry](self.address, *arguments)
        return self._pass_on_messages(result) if result < 0 or self._messages else result

    def set_span(self, start: float, stop: float = np.inf) -> None:
        self.call("set_span", start, stop)
        self.time = start

    def set(self, references: Sequence[int], values: Sequence[float]) -> None:
        count = len(references)
        self.call("set_values", _ANY_KIND, pack(f"{count}I", *references), count, pack(f"{count}d", *values))

    def get(self, references: Sequence[int]) -> list[float]:
        if (request := self._requests.get(key := tuple(references))) is None:
            if len(self._requests) > 4096:
                self._requests.clear()
            request = self._requests[key] = pack(f"{len(key)}I", *key), (ctypes.c_double * len(key))()
        self.call("get_values", _ANY_KIND, request[0], len(key), request[1])
        return request[1][:]

    def along_seed(self, unknowns: Sequence[int], knowns: Sequence[int], seed: Sequence[float]) -> list[float]:
        """The directional derivative."""
        count, seeds, result = len(unknowns), len(knowns), (ctypes.c_double * len(unknowns))()
        given = pack(f"{seeds}I", *knowns), seeds, pack(f"{seeds}d", *seed)
        self.call("along_seed", pack(f"{count}I", *unknowns), count, *given, result)
        return result[:]

    def along_time(self, references: Sequence[int]) -> list[float]:
        count, result = len(references), (ctypes.c_double * len(references))()
        self.call("along_time", pack(f"{count}I", *references), count, result)
        return result[:]

    def start(self) -> None:
        self.call("start")

    def step(self, time: float, h: float) -> None:
        self.call("step", time, h)
        self.time = time + h

    def save(self) -> np.ndarray:
        state = np.empty(self.call("state_size") + 1)
        self.call("save", state.ctypes.data)
        state[-1] = self.time
        return state

    def restore(self, state: np.ndarray) -> None:
        state = np.ascontiguousarray(state, dtype=float)
        self.call("restore", state.ctypes.data, max(len(state) - 1, 0))
        self.time = float(state[-1])
