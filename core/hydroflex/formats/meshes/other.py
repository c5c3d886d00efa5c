"""The formats that meshio reads."""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

from hydroflex.errors import InputError
from hydroflex.formats.meshes.cells import cell_panels
from hydroflex.formats.records import MeshFile

# These readers skip blank lines without looking for the end, and so never return from a file that is cut off.
_ENDLESS_BINARY = ("ansys", "mdpa", "ply")
_ENDLESS_TEXT = ("avsucd", "off", "permas", "su2", "tecplot")


class _FiniteFile(io.FileIO):
    """Raises when it is read at its end again and again."""

    _empty_reads = 0

    def readinto(self, buffer: Any) -> int | None:
        count = super().readinto(buffer)
        self._empty_reads = 0 if count else self._empty_reads + 1
        if self._empty_reads > 100:
            raise EOFError("the file is cut off")
        return count


def formats_of(path: Path) -> list[str]:
    """meshio's names for the formats that have this suffix, the likeliest first."""
    import meshio

    endings = ("".join(path.suffixes[-count:]).lower() for count in (1, 2))
    names = {name for ending in endings for name in meshio.extension_to_filetypes.get(ending, [])}
    return sorted(names, key=lambda name: (name != "gmsh", name))


def read_other(path: Path, formats: list[str]) -> MeshFile:
    mesh = _load(path, formats)
    return MeshFile(path, cell_panels(path, mesh.points, [(block.type, block.data) for block in mesh.cells]))


def _load(path: Path, formats: list[str]) -> Any:
    # `meshio.read` prints and exits when a reader fails.
    from meshio._helpers import reader_map

    reasons = []
    for name in formats:
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                contextlib.redirect_stderr(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                if name not in (*_ENDLESS_BINARY, *_ENDLESS_TEXT):
                    return reader_map[name](str(path))
                with io.BufferedReader(_FiniteFile(path)) as file:
                    text = name in _ENDLESS_TEXT
                    return reader_map[name](io.TextIOWrapper(file, "utf-8-sig", "replace") if text else file)
        except ImportError as error:
            raise InputError(
                f"{path}: reading the {name} format needs the package {error.name}. Install it, or export STL."
            ) from None
        except (Exception, SystemExit) as error:  # its readers raise whatever the damage leads to
            reasons.append(f"{name} ({' '.join(str(error).split())[:100] or type(error).__name__})")
    raise InputError(f"{path}: cannot be read as {' or as '.join(reasons)}. Export it again, or as STL or GDF.")
