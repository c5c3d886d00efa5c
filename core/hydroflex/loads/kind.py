"""What a load's `table.py` says of it. Reading a case imports that, so it must not import numpy."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hydroflex.linear.variables import Variable
from hydroflex.schema.core_case import CoreCase


@dataclass(frozen=True)
class Kind:
    """Each function takes a case, which is a `keys`. The folder's `build.py` has a function `build(site) -> Load`."""

    part: str  # its name among the parts of a section's load
    meaning: str
    keys: type[CoreCase]  # adds tables, or keys to tables
    wanted: Callable[[Any], bool]
    check: Callable[[Any], None] = lambda _: None  # raises a CaseError
    # The same, for an `Assembly`: files are read, and nothing solved.
    check_body: Callable[[Any], None] = lambda _: None
    variables: Callable[[Any], Iterable[Variable]] = lambda _: ()  # its inputs follow all others
    files: Callable[[Any], Iterable[str | None]] = lambda _: ()
    caveat: Callable[[Any], str] = lambda _: ""
    # The outputs that `Load.outputs` gives, and whether each needs the present forces. They may be the linear system's.
    outputs: Callable[[Any], dict[str, bool]] = lambda _: {}
    # Its inputs that change its load with no step between, each with those of its outputs that follow as well.
    direct_inputs: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    removal: Callable[[Any], dict[str, Any]] = lambda _: {}  # the changes to core tables that turn it off
    # It has a part in the body's rest. Its folder then has a `linear.py`, for small motions about that rest.
    linearizes: bool = False
    damps: bool = False  # its `build.py` has `damped(equation, assembly)`, which adds to the linear damping
    stiffens: bool = False  # the linear system takes its stiffness, which the load gives back

    @property
    def folder(self) -> str:
        return self.keys.__module__.rpartition(".")[0]
