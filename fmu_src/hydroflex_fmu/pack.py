"""Put the model, the runtime and pythonfmu's libraries into one FMU."""

import hashlib
from collections.abc import Iterable
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from uuid import UUID

import hydroflex.runtime
from hydroflex.files import atomic_path, check_output, digest
from hydroflex.model.compiled import CompiledModel
from hydroflex_fmu import model_file
from hydroflex_fmu.archive import zipped
from hydroflex_fmu.description import Exportable, model_description, model_identifier

SLAVE_MODULES = ("__init__", "archive", "bridge", "model_file", "runtime_cache", "slave", "state")
SCRIPT = """\
from {package}.bridge import add_reference
from {package}.slave import Slave

# pythonfmu's library runs this script for every instance, and then releases its globals.
add_reference(globals())
"""


def _python_files(runtime: Iterable[Path]) -> dict[str, bytes]:
    """Named by their content: a host keeps one module of a name, whichever FMU brought it."""
    here = Path(__file__).parent
    sources = {f"{module}.py": (here / f"{module}.py").read_bytes() for module in SLAVE_MODULES}
    for file in sorted(runtime):
        sources[f"runtime/{file.name}"] = file.read_bytes()
    package = f"hydroflex_{digest(SCRIPT, sources)}"
    return {
        "resources/slavemodule.txt": f"{package}_script".encode(),
        f"resources/{package}_script.py": SCRIPT.format(package=package).encode(),
        **{f"resources/{package}/{name}": content for name, content in sources.items()},
    }


def _pythonfmu_files(identifier: str) -> dict[str, bytes]:
    # Not found by import: another FMU in this process may have brought a copy that has no libraries.
    installed = distribution("pythonfmu")
    binaries = Path(str(installed.locate_file("pythonfmu/resources/binaries")))
    files = {
        f"binaries/{library.parent.name}/{identifier}{library.suffix}": library.read_bytes()
        for library in sorted(binaries.glob("*/*"))
    }
    if licence := installed.read_text("licenses/LICENSE"):
        files["documentation/licenses/pythonfmu.txt"] = licence.encode()
    return files


def guid_of(*contents: bytes) -> str:
    return str(UUID(bytes=hashlib.sha256(digest(*contents).encode()).digest()[:16], version=5))


def pack(model: Exportable, runtime: Iterable[Path], path: Path, *, starts_from_inputs: bool = False) -> None:
    """Write an FMI 2.0 co-simulation FMU for a Python host, with the modules `runtime` to run the model."""
    check_output(path, (".fmu",))
    code = _python_files(runtime)
    describe = partial(model_description, model, needs_python=True, starts_from_inputs=starts_from_inputs)
    guid = guid_of(describe(""), model_file.encode(model.arrays, ""), code["resources/slavemodule.txt"])
    files = {
        "modelDescription.xml": describe(guid),
        f"resources/{model_file.NAME}": model_file.encode(model.arrays, guid),
        **code,
        **_pythonfmu_files(model_identifier(model.name)),
    }
    with atomic_path(path) as scratch:
        scratch.write_bytes(zipped(files, compress=True))


def write_fmu(compiled: CompiledModel, path: Path) -> None:
    """Write the FMU of a body. The same model gives the same bytes."""
    pack(compiled, Path(hydroflex.runtime.__file__).parent.glob("*.py"), path)
