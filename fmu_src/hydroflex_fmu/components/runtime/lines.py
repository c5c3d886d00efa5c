"""One MoorDyn system, which prints nothing and leaves no file."""

import ctypes
import json
import math
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from .quiet import printing_to
from .statics import Network, equilibrium

INPUT = "mooring.txt"
MISSING = "the mooring needs the package moordyn. Install it with:\npip install '.[mooring]'"
_INSTANT = 1e-13  # s; a step that only brings MoorDyn's forces up to date
_ERRORS, _NOTHING = 3, 4096  # levels of MoorDyn's log


def _keep_none() -> None:
    """`SetDt` and `Deserialize` return None without a reference to it, and Python 3.11 aborts when none are left."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(None))


def _close(moordyn: Any, system: Any, log: IO[bytes], folder: Path) -> None:
    with open(os.devnull, "wb") as nowhere, printing_to(nowhere):
        moordyn.Close(system)
    log.close()
    shutil.rmtree(folder, ignore_errors=True)


def _places(state: np.ndarray, nodes: int) -> np.ndarray | None:
    """(node, position and velocity): where MoorDyn 2.7 keeps them. After two words come a count and the matrices."""
    words, start, places = state.view(np.uint64), 3, []
    for _ in range(min(int(words[2]), len(words))):
        if start + 2 > len(words) or words[start + 1] != 6 or start + 2 + 6 * int(words[start]) > len(words):
            return None
        rows = int(words[start])
        places += list(start + 2 + np.arange(6 * rows).reshape(rows, 6))
        start += 2 + 6 * rows
    return np.array(places) if len(places) == nodes else None


class Lines:
    """Positions and velocities are flat: x, y and z of each fairlead in turn."""

    def __init__(self, files: Mapping[str, str], positions: np.ndarray, *, relax: bool) -> None:
        try:
            import cmoordyn
            import moordyn
        except ImportError:
            raise ValueError(f"In this Python, {MISSING}") from None
        self._moordyn, self._start, self._rest = moordyn, positions, [0.0] * len(positions)
        folder = Path(tempfile.mkdtemp(prefix="hydroflex-mooring-"))
        try:
            for name, text in files.items():
                (folder / name).write_text(text, encoding="utf-8")
            self._log = (folder / "errors.log").open("a+b", buffering=0)
            self._create(folder)
            self._initialize(positions, relax)
        finally:
            # At once, since masters may end without freeing their instances. Windows keeps open files until `_close`.
            shutil.rmtree(folder, ignore_errors=True)
        self._longest_step = cmoordyn.get_dt(self._system)  # `GetDt` forgets to return it
        lines = [moordyn.GetLine(self._system, i + 1) for i in range(moordyn.GetNumberLines(self._system))]
        self._ends = [(line, moordyn.GetLineN(line)) for line in lines]

    def _failure(self, what: str, remedy: str) -> ValueError:
        self._log.seek(0)
        log = re.sub(r"\x1b\[[\d;]*m", "", self._log.read().decode(errors="replace"))
        cause = re.search(r"^ERR[^\n]*?\(\): *(.*?)(?=^ERR|^WRN|\Z)", log, re.MULTILINE | re.DOTALL)
        detail = f" ({' '.join(cause[1].split())[:300]})" if cause else ""
        return ValueError(f"MoorDyn failed {what}{detail}. {remedy}")

    def _create(self, folder: Path) -> None:
        try:
            with printing_to(self._log):
                self._system = self._moordyn.Create(str(folder / INPUT))
        except RuntimeError:
            with self._log:
                raise self._failure("to read its input", "Check the mooring file.") from None
        weakref.finalize(self, _close, self._moordyn, self._system, self._log, folder)
        with printing_to(self._log):
            self._moordyn.SetVerbosity(self._system, _NOTHING)
            self._moordyn.SetLogFile(self._system, self._log.name)
            self._moordyn.SetLogLevel(self._system, _ERRORS)

    def _initialize(self, positions: np.ndarray, relax: bool) -> None:
        initialize = self._moordyn.Init if relax else self._moordyn.Init_NoIC
        with printing_to(self._log):
            try:
                failed = initialize(self._system, positions.tolist(), self._rest)
            except RuntimeError:
                failed = True
        if failed:
            raise self._failure("to find the lines at rest", "Check the fairleads' positions, or shorten dtM.")

    def divide(self, step: float) -> int:
        """Fit MoorDyn's own step to `step`, and return how many it will take."""
        count = max(1, math.ceil(step / self._longest_step - 1e-6))
        # A little longer, or rounding would leave a sliver that costs a whole step.
        self._moordyn.SetDt(self._system, step / count * (1 + 1e-9))
        _keep_none()
        return count

    def move(self, positions: np.ndarray, times: np.ndarray) -> None:
        """Take the fairleads along straight pieces through `positions` (time, coordinate)."""
        durations = np.diff(times)
        velocities = np.diff(positions, axis=0) / durations[:, None]
        step, system = self._moordyn.Step, self._system
        try:
            for position, velocity, duration in zip(
                positions.tolist(), velocities.tolist(), durations.tolist(), strict=False
            ):
                step(system, position, velocity, 0.0, duration)
        except RuntimeError:
            raise self._failure(
                "in a step", "Check the fairleads' motion, or shorten dtM in the mooring file."
            ) from None

    def loads(self) -> list[float]:
        """The forces on the fairleads, and then each line's tension at its upper end."""
        moordyn = self._moordyn
        loads = list(moordyn.Step(self._system, self._rest, self._rest, 0.0, 0.0))
        for line, last in self._ends:
            upper = last if moordyn.GetLineNodePos(line, last)[2] >= moordyn.GetLineNodePos(line, 0)[2] else 0
            # With the end node's weight and drag: the last segment's tension is that half a segment lower.
            loads.append(math.hypot(*moordyn.GetLineNodeForce(line, upper)))
        if not math.isfinite(sum(loads)):
            raise self._failure(
                "with forces that are NaN", "Check the fairleads' motion, or shorten dtM in the mooring file."
            )
        return loads

    def refresh(self) -> None:
        self.move(np.array([self._start, self._start]), np.array([0.0, _INSTANT]))

    def _of_nodes(self, of_point: Any, of_line_node: Any) -> np.ndarray:
        count = self._moordyn.GetNumberPoints(self._system)
        points = [of_point(self._moordyn.GetPoint(self._system, i + 1)) for i in range(count)]
        return np.array(points + [of_line_node(line, i) for line, last in self._ends for i in range(1, last)])

    def balance(self, network: Network) -> bool:
        """Put the nodes at rest in equilibrium, if that can be done, or else leave them."""
        self.refresh()
        before, nodes = self.save(), self._of_nodes(self._moordyn.GetPointPos, self._moordyn.GetLineNodePos)
        places = _places(before, len(nodes))
        # The layout of the state is not documented, so it is used only where it proves to be the one expected.
        if places is None or not np.allclose(before[places[:, :3]][network.free], nodes[network.free], 0, 1e-6):
            return False

        def net_forces(nodes: np.ndarray) -> np.ndarray:
            state = before.copy()
            state[places[:, :3]], state[places[:, 3:]] = nodes, 0.0
            self.restore(state)
            self.refresh()
            return self._of_nodes(self._moordyn.GetPointForce, self._moordyn.GetLineNodeForce)

        with suppress(ValueError):
            if equilibrium(network, nodes, net_forces):
                return True
        self.restore(before)
        self.refresh()
        return False

    def save(self) -> np.ndarray:
        return np.frombuffer(self._moordyn.Serialize(self._system), dtype=float)

    def restore(self, state: np.ndarray) -> None:
        self._moordyn.Deserialize(self._system, state.tobytes())
        _keep_none()


def input_files(arrays: Mapping[str, np.ndarray]) -> dict[str, str]:
    return json.loads(arrays["files"].tobytes())


def lines_at_rest(arrays: Mapping[str, np.ndarray], positions: np.ndarray) -> Lines:
    """Balanced from MoorDyn's catenaries if possible; or else relaxed by MoorDyn, and then balanced if possible."""
    files = input_files(arrays)
    network = Network(*(arrays[name] for name in Network._fields)) if "springs" in arrays else None
    if network and (lines := Lines(files, positions, relax=False)).balance(network):
        return lines
    lines = Lines(files, positions, relax=True)
    if network:
        lines.balance(network)
    else:
        lines.refresh()
    return lines
