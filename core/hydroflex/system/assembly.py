"""From a case to an SSP package that starts at rest."""

import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from hydroflex.api import Model
from hydroflex.arrays import Array
from hydroflex.case import Case
from hydroflex.errors import CaseError, InputError
from hydroflex.files import atomic_path, check_output
from hydroflex.loads import ROTATIONS
from hydroflex.model.stages import Stages
from hydroflex.system.body import spare_buoyancy, with_points, with_pretension, write_body_fmu
from hydroflex.system.equilibrium import equilibrium, own_rest
from hydroflex.system.lag import check_lag
from hydroflex.system.loads import Load, mooring_of, rotor_of
from hydroflex.system.structure import system_structure
from hydroflex_fmu.archive import zipped
from hydroflex_fmu.native.pack import native_libraries


def _coupled(case: Case) -> tuple[Model, list[Load], Array]:
    """The system's body, its loads, and the constant force on each mode that holds the pretension."""
    if case.finds_rest and "mooring" in case.coupled:
        raise CaseError(
            "rotor.embedded" if case.rotor and case.rotor.embedded else "hydro",
            "this body finds its own rest, which it cannot do with MoorDyn outside it. Set mooring.embedded = true.",
        )
    if case.hydro.source:
        case = Stages.variant(case).case  # with the database's water
    mooring = mooring_of(case)
    loads = [load for load in (mooring, rotor_of(case)) if load]
    model = Model(with_points(case, loads))
    if not mooring:
        return model, loads, np.zeros(len(model.stages.assembly.modes))
    pretension = mooring.static(mooring.positions)
    if not ROTATIONS.wanted(case):
        model = with_pretension(model, mooring.positions, pretension)
    return model, loads, spare_buoyancy(model, mooring, pretension)


def coupled_body(model: Model) -> tuple[Model, dict[str, float]]:
    """The body as `assemble` makes it, with its constant inputs."""
    if not model.case.coupled:
        return model, {}
    model, _, buoyancy = _coupled(model.case)
    return model, {f"{mode}.force": force for mode, force in zip(model.stages.body.modes, buoyancy, strict=True)}


def assemble(case: Case, path: str | Path, step: float = 0.05, native: bool = False) -> dict[str, float]:
    """Write the package, with `step` as its default step in s. Returns the position of each mode at rest.

    With `native` the body needs no Python. A mooring and a rotor do, unless they are embedded in the body.
    """
    check_output(path := Path(path), (".ssp",))
    if not 1e-6 <= step <= 1e3:
        raise InputError(f"A step of {step:g} s makes no run. Give one from 1e-06 to 1000 s.")
    libraries = native_libraries(native)
    with case.located():
        model, loads, buoyancy = _coupled(case)
        modes = model.stages.body.modes
        model.compiled.check_sea()
        for load in loads:
            check_lag(model, load, step)
        rest = own_rest(model, loads) if case.finds_rest else equilibrium(model, loads, buoyancy + model.steady_drag())
    offsets = dict(zip(modes, rest.offsets.tolist(), strict=True))
    starts = {f"{mode}.initial": offset for mode, offset in offsets.items() if not case.finds_rest} | rest.inputs(loads)
    starts |= {f"{mode}.force": force for mode, force in zip(modes, buoyancy.tolist(), strict=True)}
    with atomic_path(path) as scratch, tempfile.TemporaryDirectory() as folder:
        fmus = {name: Path(folder, f"{name}.fmu") for name in ("body", *(load.name for load in loads))}
        write_body_fmu(model, fmus["body"], starts, libraries)
        for load, positions in zip(loads, rest.positions, strict=True):
            load.write(fmus[load.name], positions)
        scratch.write_bytes(_package(case.name, fmus, step))
    return offsets


def _package(name: str, fmus: Mapping[str, Path], step: float) -> bytes:
    descriptions = {}
    for component, path in fmus.items():
        with zipfile.ZipFile(path) as fmu:
            descriptions[component] = ElementTree.fromstring(fmu.read("modelDescription.xml"))
    files = {f"resources/{component}.fmu": path.read_bytes() for component, path in fmus.items()}
    return zipped({"SystemStructure.ssd": system_structure(name, descriptions, step), **files}, compress=True)
