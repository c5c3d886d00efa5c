"""Import the FMU's runtime from a per-user folder.

numba keys its compiled code by the path of the source, and masters unzip to a new path for each run.
"""

import importlib
import importlib.util
import os
import secrets
import sys
import threading
from pathlib import Path
from types import ModuleType

# numba also checks the source's date: with one date, processes that install at once do not undo each other.
_DATE = 1_000_000_000
_LOCK = threading.Lock()


def _user_cache() -> Path:
    """The folder that `hydroflex.files.cache_folder` uses, found without platformdirs."""
    if chosen := os.environ.get("HYDROFLEX_CACHE"):
        return Path(chosen).absolute()
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"], "hydroflex", "hydroflex", "Cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hydroflex")


def _install(source: Path, target: Path) -> None:
    content = source.read_bytes()
    if target.is_file() and target.read_bytes() == content:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        scratch.write_bytes(content)
        os.utime(scratch, (_DATE, _DATE))
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _stable_copy(source: Path, name: str) -> Path:
    """The per-user copy of `source`, made or mended as needed; or `source` if there can be none."""
    try:
        folder = _user_cache() / "fmu" / name
        for file in source.rglob("*.py"):
            _install(file, folder / file.relative_to(source))
    except (OSError, KeyError, RuntimeError):  # the last two: this account has no home
        return source
    return folder if os.access(folder, os.W_OK) else source


def import_simulation(resources: Path, package: str) -> ModuleType:
    """The module `runtime.simulation` of `package`, whose name holds a hash of its content."""
    name = f"{package}.runtime"
    with _LOCK:
        if f"{name}.simulation" not in sys.modules:
            folder = _stable_copy(resources / package / "runtime", package)
            spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
            assert spec is not None and spec.loader is not None
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
        return importlib.import_module(f"{name}.simulation")
