"""Salome's MED, which is an HDF5 file. A damaged file can crash or hang the HDF5 library."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.cells import cell_panels
from hydroflex.formats.meshes.separate import read_separately
from hydroflex.formats.records import MeshFile

_CELLS = {
    **dict.fromkeys(("TR3", "TR6", "TR7"), "triangle"),
    **dict.fromkeys(("QU4", "QU8", "QU9"), "quad"),
    **dict.fromkeys(("TE4", "T10"), "tetra"),
    **dict.fromkeys(("PY5", "P13"), "pyramid"),
    **dict.fromkeys(("PE6", "P15", "P18"), "wedge"),
    **dict.fromkeys(("HE8", "H20", "H27"), "hexahedron"),
}
_WITHOUT_AREA = ("PO1", "SE2", "SE3", "SE4")


def read_med(path: Path) -> MeshFile:
    if not find_spec("h5py"):
        raise InputError(f"{path}: a MED file needs h5py. Run: pip install 'hydroflex[med]'. Or export STL.")
    return MeshFile(path, read_separately(_panels, path, seconds=30)[0])


def _panels(path: Path, folder: Path) -> Array:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        mesh, *others = file["ENS_MAA"].values()
        if others:
            raise InputError(f"{path}: the file holds {len(others) + 1} meshes. Export that of the hull by itself.")
        if "NOE" not in mesh:  # since MED 3, a mesh is a list of time steps
            mesh = next(iter(mesh.values()))
        if unknown := set(mesh["MAI"]) - {*_CELLS, *_WITHOUT_AREA}:
            raise InputError(f"{path}: cells of the kind {min(unknown)} are not read. Export triangles or quadrangles.")
        blocks = [(kind, _rows(mesh["MAI"][name]["NOD"]) - 1) for name, kind in _CELLS.items() if name in mesh["MAI"]]
        return cell_panels(path, _rows(mesh["NOE/COO"]), blocks)


def _rows(table: Any) -> Array:
    """MED stores a table column by column."""
    return table[()].reshape(-1, table.attrs["NBR"]).T
