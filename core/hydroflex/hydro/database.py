"""Panel pressures for every mode and heading: solved once, and kept in the per-user cache."""

import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.files import atomic_path, cache_folder, digest
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import airy
from hydroflex.hydro.bem import Problem, Solver
from hydroflex.progress import progress
from hydroflex.threads import distributed, remote, usable_cores

FORMAT = 1
_AXES = {
    "radiation": ("omega", "panel", "mode", "complex"),
    "scattered": ("omega", "panel", "heading", "complex"),
    "infinite": ("panel", "mode"),
}


@dataclass(frozen=True)
class Database:
    problem: Problem
    radiation: Array  # (omega, panel, mode): the potential per unit velocity
    scattered: Array  # (omega, panel, heading): pressure over rho g, per unit wave amplitude
    infinite: Array  # (panel, mode): the potential at infinite frequency

    def slow_scattered(self, i: int, centres: Array) -> Array:
        """`scattered[i]` without the incident phase at the panels' `centres`, which leaves it slow in heading."""
        problem = self.problem
        k = problem.wavenumbers(problem.omega[i], problem.headings)
        return self.scattered[i] * airy.elevation(centres, k, problem.headings).conj()


def affordable_threads(hull: Hull) -> int:
    """How many frequencies can be solved at once. A mesh that leaves room for none is refused."""
    entries = (len(hull.sector) + len(hull.lid) + len(hull.gaps)) ** 2 * 2 ** len(hull.mirrors)
    shared, each = 16 * entries, 32 * entries  # bytes: four real matrices, and four complex ones
    present = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else None
    if present and shared + each > present:
        raise CaseError(
            "hull",
            f"{len(hull.panels)} panels need about {(shared + each) / 1e9:.0f} GB of memory, and this machine has "
            f"{present / 1e9:.0f} GB. Use fewer panels: for a dense mesh, set hull.remesh = true.",
        )
    return int(np.clip(((present or 8e9) / 2 - shared) // each, 1, usable_cores()))


def solve(problem: Problem) -> Database:
    threads = 1 if remote.get() else affordable_threads(problem.hull)
    work = distributed(Solver(problem), [np.inf, *problem.omega], threads)
    count, (panels, modes) = len(problem.omega), problem.normal_motion.shape
    radiation = np.empty((count, panels, modes), np.complex64)
    scattered = np.zeros((count, panels, len(problem.headings)), np.complex64)
    steps = progress(range(count), f"Solving {count} frequencies on {panels} panels")
    with closing(work) as solutions:
        for i in steps:
            if not i:  # in the loop, so that the progress bar shows while the solver prepares
                infinite = next(solutions)
            radiation[i], heads = next(solutions)
            ahead, abaft = np.hsplit(heads, [len(problem.headings)])
            scattered[i] += ahead
            for head, own, heading, share, overtakes in zip(abaft.T, *problem.following(i), strict=True):
                scattered[own, :, heading] += share * (head.conj() if overtakes else head)
            if not (np.isfinite(radiation[i]).all() and np.isfinite(heads).all()):
                raise CaseError(
                    "hydro.omega",
                    f"the panel method failed at {problem.omega[i]:g} rad/s. "
                    "Leave that frequency out, and check the mesh for overlapping panels.",
                )
        return Database(problem, radiation, scattered, infinite)


def _write(database: Database, path: Path) -> None:
    import netCDF4

    problem = database.problem
    contents = {
        "omega": (("omega",), problem.omega),
        "heading": (("heading",), problem.headings),
        "corners": (("panel", "corner", "axis"), problem.hull.panels),
        "normal_motion": (("panel", "mode"), problem.normal_motion),
    } | {name: (axes, getattr(database, name)) for name, axes in _AXES.items()}
    with atomic_path(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
        file.setncatts({"format": FORMAT, "depth": problem.depth, "gravity": problem.gravity})
        for name, (axes, values) in contents.items():
            values = values[..., None].view(np.float32) if axes[-1] == "complex" else values
            for axis, length in zip(axes, values.shape, strict=True):
                if axis not in file.dimensions:
                    file.createDimension(axis, length)
            file.createVariable(name, values.dtype, axes, fletcher32=True)[:] = values


def _read(problem: Problem, path: Path) -> Database:
    import netCDF4

    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        radiation, scattered, infinite = (file[name][:] for name in _AXES)
    return Database(problem, radiation.view(np.complex64)[..., 0], scattered.view(np.complex64)[..., 0], infinite)


def _key(problem: Problem) -> str:
    hull, motion = problem.hull, problem.normal_motion
    # Rounded, so that the last bits of a sum do not decide whether a problem is new.
    scale = np.exp2(np.ceil(np.log2(np.abs(motion).max(axis=0) * 1.01 + 1e-9)))
    shape = np.round(motion / scale * 2**20).astype(np.int32)
    water = float(problem.depth), float(problem.gravity), *[float(problem.speed)] * bool(problem.speed)
    grid = problem.omega, problem.headings, *(hull.gaps, float(problem.gap_damping)) * bool(len(hull.gaps))
    return digest(FORMAT, hull.sector, hull.lid, hull.mirrors, shape, scale, water, *grid)


def cached_database(problem: Problem) -> Database:
    path = cache_folder("databases") / f"{_key(problem)}.nc"
    if path.exists():
        try:
            return _read(problem, path)
        except (OSError, RuntimeError, IndexError):
            warn(f"{path}: this cached database is damaged, and is solved again.")
    database = solve(problem)
    _write(database, path)
    return database
