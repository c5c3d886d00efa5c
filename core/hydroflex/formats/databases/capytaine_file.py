"""The NetCDF files of Capytaine 1, 2 and 3."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import block_diag

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.databases.displacement import from_hydrostatics, with_displacement
from hydroflex.formats.databases.finishing import finished, rescaled
from hydroflex.formats.databases.folders import find
from hydroflex.formats.databases.fortran import Cursor, fault, leading
from hydroflex.formats.databases.limits import check_bodies, check_size
from hydroflex.formats.databases.stiffness_file import body_files, read_kh, read_whole_kh
from hydroflex.formats.databases.waves import frequency
from hydroflex.formats.records import DatabaseFile, FileBody

if TYPE_CHECKING:
    from xarray import Dataset

_RIGID = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_AXES = ("omega", "period", "freq", "wavenumber", "wavelength")
_DOFS = ("influenced_dof", "radiating_dof")
_EXPORT = "Export the dataset again with capytaine.export_dataset."


def read_capytaine(path: Path, density: float, gravity: float) -> DatabaseFile:
    # xarray takes a third of a second to import.
    import xarray

    if not path.is_file():
        raise InputError(f"{path}: no such file. Give the name of Capytaine's NetCDF file.")
    try:
        _check_length(path)
        with xarray.open_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False) as dataset:
            return _read(path, dataset, density, gravity)
    except InputError:
        raise
    # The NetCDF library and xarray report a damaged or foreign file in all of these ways.
    except (OSError, RuntimeError, ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
        cause = error.strerror if isinstance(error, OSError) else " ".join(str(error).split())[:200]
        raise InputError(f"{path}: not a whole NetCDF dataset of Capytaine ({cause}). {_EXPORT}") from None


def _check_length(path: Path) -> None:
    """The NetCDF library reads zeros past the end of a classic file that is cut off. SciPy's reader fails."""
    from scipy.io import netcdf_file

    with path.open("rb") as file:
        if file.read(4) in (b"CDF\x01", b"CDF\x02"):
            file.seek(0)
            try:
                netcdf_file(file, mmap=False).close()
            except (MemoryError, OverflowError):
                raise ValueError("its header is damaged") from None


def _read(path: Path, dataset: "Dataset", density: float, gravity: float) -> DatabaseFile:
    for name in ("added_mass", "radiation_damping", *_DOFS):
        if name not in dataset.variables:
            raise InputError(f"{path}: there is no '{name}'. Solve the radiation problems too. {_EXPORT}")
    if str(dataset.attrs.get("incoming_waves_convention", "nemoh")).lower() != "nemoh":
        raise InputError(f"{path}: solved with Capytaine 1's optional wave convention. Solve with the default one.")
    if "forward_speed" in dataset.variables and np.any(dataset["forward_speed"].values != 0):
        raise InputError(f"{path}: the body has forward speed. Export the results at zero speed.")
    own_density, own_gravity, depth = (_scalar(path, dataset, name) for name in ("rho", "g", "water_depth"))
    if own_density is None or own_gravity is None:
        warn(f"{path}: 'rho' or 'g' is missing. The case's value is assumed.")
    own = own_density or density, own_gravity or gravity
    axis, omega = _frequencies(path, dataset, depth, own[1])
    names = [_text(name) for name in dataset["radiating_dof"].values]
    dataset = _matched(path, dataset, names)
    owners, own_slots, slots = _slots(path, names)
    sizes = [_size(each) for each in own_slots]
    modes = sum(sizes)
    check_size(path, len(omega), modes, dataset.sizes.get("wave_direction", 1))

    added_mass, damping = (
        _placed(_values(path, dataset, name, axis, *_DOFS), slots, modes)
        for name in ("added_mass", "radiation_damping")
    )
    force = np.zeros((dataset.sizes.get("wave_direction", 1), len(omega), modes), complex)
    # Capytaine's time factor is exp(-i omega t).
    force[..., slots] = _excitation(path, dataset, axis).conj()
    waves, infinite = np.isfinite(omega) & (omega > 0), np.flatnonzero(np.isinf(omega))
    data = DatabaseFile(
        path=path,
        omega=omega[waves],
        added_mass=added_mass[waves],
        damping=damping[waves],
        infinite_added_mass=added_mass[infinite[0]] if len(infinite) else None,
        headings=np.degrees(np.atleast_1d(dataset["wave_direction"].values).astype(float)).round(9),
        excitation=force[:, waves],
        stiffness=_stiffness(path, dataset, own_slots, slots, modes),
        reference=None,
        modes_present=np.isin(np.arange(modes), slots),
        depth=depth,
        bodies=tuple(map(FileBody, owners, sizes, _references(path, dataset, owners, slots, sizes))),
    )
    mass, volume, centre = (_numbers(dataset, name) for name in ("disp_mass", "displaced_volume", "center_of_buoyancy"))
    data = with_displacement(finished(data), mass / own[0] if mass.size else volume, centre)
    return rescaled(from_hydrostatics(data, path.parent), own, density, gravity)


def _numbers(dataset: "Dataset", name: str) -> Array:
    return dataset[name].values if name in dataset.variables and dataset[name].dtype.kind == "f" else np.zeros(0)


def _text(name: object) -> str:
    return name.decode(errors="replace") if isinstance(name, bytes) else str(name)


def _scalar(path: Path, dataset: "Dataset", name: str) -> float | None:
    if name not in dataset.variables:
        return None
    values = dataset[name].values.astype(float).ravel()
    if len(values) != 1 or not values[0] > 0 or (name != "water_depth" and np.isinf(values[0])):
        raise InputError(f"{path}: '{name}' is not one value above zero. Select one with dataset.sel. {_EXPORT}")
    return float(values[0])


def _frequencies(path: Path, dataset: "Dataset", depth: float | None, gravity: float) -> tuple[str, Array]:
    """The dimension along which frequency varies, and its values in rad/s."""
    name = next((name for name in _AXES if name in dataset.variables and dataset[name].ndim == 1), None)
    if name is None:
        raise InputError(f"{path}: there is no list of frequencies ({', '.join(_AXES)}). Solve for several.")
    values = dataset[name].values.astype(float)
    if not (values >= 0).all():
        raise InputError(f"{path}: '{name}' holds NaN or a negative value. {_EXPORT}")
    with np.errstate(divide="ignore", invalid="ignore"):
        if name in ("period", "wavelength"):
            values = 2 * np.pi / values
        if name in ("wavenumber", "wavelength"):
            values = np.where(values > 0, frequency(values, depth, gravity), 0.0)
    return str(dataset[name].dims[0]), 2 * np.pi * values if name == "freq" else values


def _matched(path: Path, dataset: "Dataset", names: list[str]) -> "Dataset":
    """With the forces of the modes that radiate, in their order."""
    influenced = [_text(name) for name in dataset["influenced_dof"].values]
    if missing := [name for name in names if name not in influenced]:
        raise InputError(f"{path}: '{missing[0]}' radiates, but is not an influenced_dof. {_EXPORT}")
    return dataset.isel(influenced_dof=[influenced.index(name) for name in names])


def _slots(path: Path, names: list[str]) -> tuple[list[str], list[Array], Array]:
    """The bodies, the places of each one's dofs among its own modes, and the places of all dofs among ours."""
    # Joined bodies name their dofs `body__dof`.
    prefixes, _, dofs = np.char.rpartition(names, "__").T
    owners = [str(body) for body in dict.fromkeys(prefixes) if body] or [""]
    check_bodies(path, len(owners))
    if len(owners) > 1 and "" in prefixes:
        raise InputError(
            f"{path}: '{dofs[prefixes == ''][0]}' belongs to none of the {len(owners)} bodies. "
            "Give each body its dofs before the bodies are joined, and solve again."
        )
    own_slots: list[Array] = []
    slots = np.zeros(len(names), int)
    for body in owners:
        mine, custom = np.isin(prefixes, [body, ""]), iter(range(6, 6 + len(names)))
        own = np.array([_RIGID.index(dof) if dof in _RIGID else next(custom) for dof in np.char.lower(dofs[mine])])
        if len(set(own)) < len(own):
            raise InputError(f"{path}: a rigid mode is listed twice among {', '.join(dofs[mine][:12])}. Keep one.")
        slots[mine] = own + sum(map(_size, own_slots))
        own_slots.append(own)
    return owners, own_slots, slots


def _size(own_slots: Array) -> int:
    return max(6, int(own_slots.max()) + 1)


def _values(path: Path, dataset: "Dataset", name: str, *dims: str) -> Array:
    array = dataset[name]
    for dim in array.dims:
        if dim not in (*dims, "complex"):
            if array.sizes[dim] != 1:
                raise InputError(f"{path}: '{name}' varies with '{dim}'. Select one value with dataset.sel. {_EXPORT}")
            array = array.isel({dim: 0}, drop=True)
    if "wave_direction" in dims and "wave_direction" not in array.dims:
        array = array.expand_dims("wave_direction")
    if "complex" in array.dims:
        parts = [_text(part) for part in array["complex"].values]
        values = array.transpose("complex", *dims).values
        return values[parts.index("re")] + 1j * values[parts.index("im")]
    values = array.transpose(*dims).values
    # With auto_complex, netCDF4 stores a complex number as a record.
    return values["r"] + 1j * values["i"] if values.dtype.names else values


def _placed(matrices: Array, slots: Array, modes: int) -> Array:
    full = np.zeros((*matrices.shape[:-2], modes, modes))
    full[..., slots[:, None], slots] = matrices
    return full


def _excitation(path: Path, dataset: "Dataset", axis: str) -> Array:
    for names in (["excitation_force"], ["diffraction_force", "Froude_Krylov_force"]):
        if all(name in dataset.variables for name in names):
            return np.sum([_values(path, dataset, name, "wave_direction", axis, _DOFS[0]) for name in names], axis=0)
    raise InputError(
        f"{path}: there is no 'excitation_force', nor both of its parts. Solve with a wave_direction. {_EXPORT}"
    )


def _stiffness(path: Path, dataset: "Dataset", own_slots: list[Array], slots: Array, modes: int) -> Array | None:
    name = "hydrostatic_stiffness"
    if name in dataset.variables and "hydrostatic_S" not in dataset[name].dims:
        return _placed(_values(path, dataset, name, *_DOFS), slots, modes)
    if name in dataset.variables and len(own_slots) == 1:
        # Files made for WEC-Sim list one triangle, as S33, S34 and so on.
        matrix = np.zeros((modes, modes))
        for label, value in zip(dataset["hydrostatic_S"].values, dataset[name].values, strict=True):
            i, j = (int(digit) - 1 for digit in _text(label)[1:])
            matrix[i, j] = matrix[j, i] = value
        return matrix
    beside = find(path.parent, "KH.dat")
    if len(own_slots) == 1:
        return _body_stiffness(beside, slots) if beside else None
    if each := body_files(path.parent, "KH", len(own_slots)):
        return block_diag(*map(_body_stiffness, each, own_slots))
    whole = read_whole_kh([beside] if beside else [], len(slots))
    return None if whole is None else _placed(whole, slots, modes)


def _body_stiffness(path: Path, slots: Array) -> Array:
    matrix, modes = read_kh(path, len(slots)), _size(slots)
    if len(matrix) != 6:
        return _placed(matrix, slots, modes)
    if modes > 6:
        warn(f"{path}: only the rigid modes are given. The custom dofs get no hydrostatic stiffness.")
    return _placed(matrix, np.arange(6), modes)


def _references(
    path: Path, dataset: "Dataset", owners: list[str], slots: Array, sizes: list[int]
) -> list[tuple[float, float, float] | None]:
    given = dataset["rotation_center"] if "rotation_center" in dataset.variables else None
    if len(owners) == 1:
        return [_point(dataset.attrs.get("rotation_center", []) if given is None else given.values)]
    if given is not None and "body" in given.dims:
        points = dict(zip(map(_text, given["body"].values), given.transpose("body", ...).values, strict=True))
        return [_point(points.get(body, [])) for body in owners]
    if "inertia_matrix" not in dataset.variables or not (files := body_files(path.parent, "Hydrostatics", len(owners))):
        return [None] * len(owners)
    # Before version 3 the point is not stored. It is the centre of gravity if inertia couples no force to a rotation.
    inertia = _placed(_values(path, dataset, "inertia_matrix", *_DOFS), slots, sum(sizes))
    rigid = (inertia[start : start + 6, start : start + 6] for start in np.cumsum([0, *sizes[:-1]]))
    return [
        _centre_of_gravity(file) if mass.diagonal().all() and np.abs(mass[:3, 3:]).max() < 1e-4 * mass[0, 0] else None
        for file, mass in zip(files, rigid, strict=True)
    ]


def _centre_of_gravity(path: Path) -> tuple[float, float, float] | None:
    cursor, point = Cursor(path), []
    for _ in range(3):
        found = re.search(r"[XYZ]G *=(.*)", cursor.take("the centre of gravity"))
        if not found or len(values := leading(found[1])) != 1:
            raise fault(path, cursor.line, "expected a coordinate of the centre of gravity, as in 'XG = 0.0'")
        point += values
    return _point(point)


def _point(values: Array | list[float]) -> tuple[float, float, float] | None:
    point = np.ravel(values).astype(float)
    return (float(point[0]), float(point[1]), float(point[2])) if len(point) == 3 and np.isfinite(point).all() else None
