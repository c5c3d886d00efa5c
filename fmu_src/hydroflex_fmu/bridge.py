"""What pythonfmu 0.7's library expects of a Python object, and the faults of that library to allow for.

pythonfmu's own Python package stays out of the FMU: there it would hide the host's copy, or be hidden by it.
"""

import atexit
import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

WARNING = 1  # fmi2Warning


def add_reference(*objects: object) -> None:
    """Pay in advance for a reference that the library releases without owning it."""
    for item in objects:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(item))


def release_library_at_exit(resources: str) -> None:
    """On Linux the library frees its global state twice at exit, and aborts, unless that state is gone by then."""
    if sys.platform == "linux":
        for path in Path(resources).parent.glob("binaries/linux64/*.so"):
            with suppress(OSError, AttributeError):
                atexit.register(ctypes.CDLL(str(path), os.RTLD_NOLOAD).finalizePythonInterpreter)


def _as_format(text: str) -> str:
    """A master's logger takes a printf format, and reads `#` as the start of a value reference."""
    return text.replace("%", "%%").replace("#", "##").encode(errors="backslashreplace").decode()


class LogMessage(NamedTuple):
    status: int
    category: str
    msg: str


class Failure(Exception):
    """The library logs the `repr` of any exception, and returns fmi2Fatal."""

    def __repr__(self) -> str:
        return _as_format(str(self))


class Log:
    """Apart from the slave, so that the model can hold it and a freed instance is in no reference cycle."""

    def __init__(self, instance_name: str) -> None:
        self._instance_name = instance_name
        self.queue: list[LogMessage] = []

    def _echo(self, kind: str, message: str) -> None:
        """The library drops every message unless the master has turned debug logging on."""
        with suppress(OSError, ValueError, AttributeError):  # a host may have no standard error
            sys.stderr.write(f"{self._instance_name}: {kind}: {message}\n")

    def warn(self, message: str) -> None:
        self._echo("warning", message)
        self.queue.append(LogMessage(WARNING, "logStatusWarning", _as_format(message)))

    def refusal(self, error: BaseException) -> Failure:
        """The exception to raise from a slave's constructor."""
        message = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
        self._echo("error", message)
        return Failure(message)


class Fmi2Slave:
    """The library takes the class in the script that has a base of this name."""

    def __init__(self, instance_name: str, resources: str, **_: Any) -> None:
        self._log = Log(instance_name)
        release_library_at_exit(resources)
        # The library adds this for every instance, and never removes it.
        with suppress(ValueError):
            sys.path.remove(resources)

    def _get_log_queue(self) -> list[LogMessage]:
        return self._log.queue

    def failure(self, error: BaseException) -> Failure:
        """The exception to raise from a call. No other may reach the library."""
        # It would send the queue with the exception pending, which breaks a logger written in Python.
        self._log.queue.clear()
        # It releases these three on an exception, and again when the instance is freed.
        add_reference(self, type(self), self._log.queue)
        return self._log.refusal(error)
