"""What the first column of files in WAMIT's form holds: they do not say."""

from pathlib import Path

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError, warn
from hydroflex.formats.databases.waves import frequency


def to_omega(column: Array, kind: str, depth: float | None, gravity: float) -> Array:
    if kind == "period":
        return 2 * np.pi / column
    if kind == "omega":
        return column
    k = 2 * np.pi / column if kind == "wavelength" else column
    return frequency(k, None if kind == "deep wavenumber" else depth, gravity)


def haskind_wavenumber(damping: Array, force: Array) -> Array:
    """Wavenumber times length scale, from data without dimensions; NaN where they do not tell.

    In deep water B = k mean(|X|^2) / 2, with the mean over all headings. Summed over the three translations,
    |X|^2 depends so little on heading that a few headings give k to a small factor.
    """
    radiated = np.einsum("fii->f", damping[:, :3, :3])
    excited = (np.abs(force[..., :3]) ** 2).sum(axis=2).mean(axis=0)
    # Small values are mostly the error of the mesh.
    clear = (radiated > 0.02 * np.nan_to_num(radiated).max()) & (radiated > 1e-100) & (excited > 1e-100)
    return np.where(clear, 2 * radiated / np.where(clear, excited, 1.0), np.nan)


def detect(path: Path, column: Array, k: Array, gravity: float, periods_likely: bool) -> str:
    """`k` is what the physics gives as each row's wavenumber."""
    column, k = column[k > 0], k[k > 0]
    misfit = {
        kind: float(np.median(np.abs(np.log(k * gravity) - 2 * np.log(to_omega(column, kind, None, gravity)))))
        for kind in ("period", "omega", "deep wavenumber", "wavelength")
        if len(k)
    }
    # The trend does not depend on the length scale, which may be wrong.
    trend = 0.0
    if len(k) > 2 and np.ptp(np.log(column)) > 0.2:
        trend = float(np.polyfit(np.log(column), np.log(k), 1)[0])
    ranked = sorted(misfit, key=misfit.__getitem__)
    best = ranked[0] if ranked and misfit[ranked[0]] < min(0.7, misfit[ranked[1]] - 0.5) else None
    if best in ("omega", "deep wavenumber") and trend > 0.5:
        name = "rad/s" if best == "omega" else "deep-water wavenumbers"
        warn(
            f"{path}: the first column is read as {name}, as the ratio of damping to excitation shows. "
            "If that is wrong, set hydro.first_column."
        )
        return best
    if best == "period" or (periods_likely and trend < 0.5) or (trend < -0.5 and best != "wavelength"):
        return "period"
    raise InputError(
        f"{path}: cannot tell whether the first column holds periods or frequencies. "
        'Set hydro.first_column to "period" or "omega", or put the run\'s ControlFile.in beside the file.'
    )


def zero_frequency_mark(limits: dict[int, Array]) -> int | None:
    """Which limit row, -1 or 0, is zero frequency: horizontal added mass is always larger there."""
    if len(limits) < 2:
        return None
    negative, zero = (float(np.trace(limits[mark][:2, :2])) for mark in (-1, 0))
    return -1 if negative > 1.001 * zero else 0 if zero > 1.001 * negative else None
