"""What every reader does last: match, sort and check the frequencies, and scale to the water asked for."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.records import BodyMatrices, DatabaseFile


def common_frequencies(first: Array, second: Array, paths: tuple[Path, Path]) -> tuple[Array, Array]:
    """Indices of the values that two files share, to the five digits that some programs write."""
    order = np.argsort(second)
    ranked = second[order]
    nearest = order[np.searchsorted((ranked[1:] + ranked[:-1]) / 2, first)]
    shared = np.flatnonzero(np.abs(second[nearest] - first) <= 1e-4 * first)
    counts = f"{paths[0]} has {len(first)} frequencies and {paths[1].name} has {len(second)}"
    if len(shared) < max(len(first), len(second)):
        if len(shared) < 2:
            raise InputError(f"{counts}, with {len(shared)} in common. Use files of the same run.")
        warn(f"{counts}. Only the {len(shared)} in common are used. Check that neither file is cut off.")
    return shared, nearest[shared]


def finished(data: DatabaseFile) -> DatabaseFile:
    """With rising frequencies, and without those at which the solver failed. A lone body is not listed."""
    if len(data.bodies) == 1:
        (body,) = data.bodies
        data = replace(
            data, reference=body.reference, mass=body.mass, centre_of_gravity=body.centre_of_gravity, bodies=()
        )
    path = data.path
    good = (
        np.isfinite(data.added_mass).all(axis=(1, 2))
        & np.isfinite(data.damping).all(axis=(1, 2))
        & np.isfinite(data.excitation).all(axis=(0, 2))
    )
    if not good.any():
        raise InputError(f"{path}: no frequency has a full set of finite results. Run the solver again.")
    if not good.all():
        lost = np.sort(data.omega[~good])
        listed = ", ".join(f"{omega:.4g}" for omega in lost[:8]) + (", ..." if len(lost) > 8 else "")
        warn(f"{path}: left out {len(lost)} of {len(data.omega)} frequencies, with NaN or infinity: {listed} rad/s.")
    if not ((data.omega > 1e-9) & (data.omega < 1e9)).all():
        raise InputError(f"{path}: a frequency is outside 1e-9 to 1e9 rad/s. Restore the file, or export it again.")
    for name, values in (("hydrostatic stiffness", data.stiffness), ("list of headings", data.headings)):
        if values is not None and not np.isfinite(values).all():
            raise InputError(f"{path}: the {name} holds NaN or infinity. Compute it again.")
    infinite = data.infinite_added_mass
    if infinite is not None and not np.isfinite(infinite).all():
        warn(f"{path}: left out the added mass at infinite frequency, which is not finite.")
        infinite = None
    omega, first = np.unique(data.omega[good], return_index=True)
    if len(omega) < good.sum():
        warn(f"{path}: some frequencies are given twice. The first of each is used.")
    keep = np.flatnonzero(good)[first]
    return replace(
        data,
        omega=omega,
        added_mass=data.added_mass[keep],
        damping=data.damping[keep],
        excitation=data.excitation[:, keep],
        infinite_added_mass=infinite,
    )


def rescaled(data: DatabaseFile, own: tuple[float, float], density: float, gravity: float) -> DatabaseFile:
    """A dimensional database of `own` density and gravity, as its WAMIT form would be read."""
    if abs(gravity / own[1] - 1) > 0.01:
        raise InputError(
            f"{data.path}: computed for a gravity of {own[1]:g}, but the case has {gravity:g} m/s2. "
            "Set water.gravity to match, or compute the database again in SI units."
        )
    mass = density / own[0]
    weight = mass * gravity / own[1]

    def scaled(dry: BodyMatrices | None) -> BodyMatrices | None:
        return dry and BodyMatrices(mass * dry.mass, mass * dry.damping, mass * dry.stiffness, dry.centre)

    return replace(
        data,
        added_mass=mass * data.added_mass,
        damping=mass * data.damping,
        infinite_added_mass=None if data.infinite_added_mass is None else mass * data.infinite_added_mass,
        excitation=weight * data.excitation,
        stiffness=None if data.stiffness is None else weight * data.stiffness,
        density=own[0],
        gravity=own[1],
        mass=scaled(data.mass),
        bodies=tuple(replace(body, mass=scaled(body.mass)) for body in data.bodies),
    )
