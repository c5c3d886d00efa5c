"""Another program's database, made fit for use: trimmed, completed and mirrored."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.ndimage

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.formats.records import DatabaseFile
from hydroflex.hydro.coefficients import Coefficients, unwrapped
from hydroflex.interpolation import weights


def within(file: DatabaseFile, low: float, high: float) -> DatabaseFile:
    kept = (file.omega > low * (1 - 1e-4)) & (file.omega < high * (1 + 1e-4))
    arrays = {name: getattr(file, name)[kept] for name in ("omega", "added_mass", "damping")}
    return replace(file, excitation=file.excitation[:, kept], **arrays)


def _roots(file: DatabaseFile) -> Array:
    """A scale for each mode, by which a matrix's entries become comparable."""
    return np.sqrt(np.median(np.abs(np.diagonal(file.added_mass, axis1=1, axis2=2)), axis=0) + 1e-300)


def _kinds(file: DatabaseFile) -> Array:
    """Each mode's place among those of its body."""
    return np.concatenate([np.arange(body.modes) for body in file.bodies] or [np.arange(len(file.modes_present))])


def _largest_alike(file: DatabaseFile, sizes: Array) -> Array:
    """For a rigid mode the largest size of any translation, or of any rotation. For another, its own."""
    kinds = _kinds(file) // 3
    return np.select([kinds == 0, kinds == 1], [sizes[kinds == 0].max(), sizes[kinds == 1].max()], sizes)


def sound_limit(file: DatabaseFile, mass: Array) -> float:
    """The frequency past which the data are of no use. `mass` is the diagonal of the dry mass.

    In waves too short for the mesh, damping keeps turning negative. Steps that are even in period grow without bound.
    """
    if len(file.omega) < 16:
        return float(file.omega[-1])
    damping, steps = np.diagonal(file.damping, axis1=1, axis2=2), np.diff(file.omega, prepend=file.omega[0])
    peaks = scipy.ndimage.median_filter(damping, (5, 1), mode="nearest").max(axis=0)
    negative = (damping < -np.maximum(0.05 * peaks, 1e-3 * np.outer(file.omega, mass))).any(axis=1)
    onward = np.cumsum(negative[::-1])[::-1]
    bad = negative & (onward >= np.maximum(3, 0.25 * np.arange(len(onward), 0, -1)))
    bad |= (steps > 0.12 * file.omega) & (steps > 20 * np.median(steps))
    bad[:8] = False
    return float(file.omega[bad.argmax() - 1])


def infinite_added_mass(file: DatabaseFile) -> tuple[Array, Array]:
    """By the Kramers-Kronig relation, with the damping falling as the cube of frequency past the data.

    The second result is how far each entry may be off.
    """
    top = file.omega[-1]
    nodes = (np.arange(6000) + 0.5) * top / 1000
    at = np.unique(np.round(np.quantile(file.omega, np.linspace(0.1, 0.8, 15)) / top * 1000).clip(1)) * top / 1000
    spectrum = (
        weights(file.omega, nodes)
        * (np.minimum(1, top / nodes) ** 3 * np.minimum(1, nodes / file.omega[0]) ** 2)[:, None]
    )
    memory = np.tensordot(2 / np.pi * top / 1000 / (nodes**2 - at[:, None] ** 2) @ spectrum, file.damping, 1)
    estimates = np.tensordot(weights(file.omega, at), file.added_mass, 1) - memory
    scatter = np.quantile(np.abs(estimates - np.median(estimates, axis=0)), 0.75, axis=0)
    # A damping that stayed at its last value would have four times the tail.
    return np.median(estimates, axis=0), 3 * scatter + 2 / np.pi * np.abs(file.damping[-3:]).max(axis=0) / top


def with_sound_limit(file: DatabaseFile, names: Sequence[str], repair: bool) -> DatabaseFile:
    """With an added mass at infinite frequency that belongs to the rest. `names` are those of the first modes."""
    given, (found, doubt) = file.infinite_added_mass, infinite_added_mass(file)
    if given is None:
        return replace(file, infinite_added_mass=found)
    sizes, wrong = np.diag(found), np.abs(given - found) > doubt
    counts = sizes > 1e-4 * _largest_alike(file, sizes)
    errors = np.diag(given - found) / np.where(counts, sizes, np.inf) * np.diag(wrong)
    off = [
        f"{name} by {100 * error:+.2g}%"
        for name, error in zip(names, errors, strict=False)
        if name and abs(error) > 0.03
    ]
    if not off or len(file.omega) < 8:
        return file
    warn(
        f"{file.path}: the added mass at infinite frequency is off in {', '.join(off)}, as the Kramers-Kronig relation "
        f"shows. {'It is replaced by that value; hydro.repair = false keeps it. ' * repair}"
        "Check that it comes from the same mesh and run."
    )
    return replace(file, infinite_added_mass=np.where(wrong, found, given)) if repair else file


def _parity(file: DatabaseFile) -> Array | None:
    """1 for each mode that is even in y and -1 for each that is odd; None if the body is not symmetric."""
    roots = _roots(file)
    roots = np.maximum(roots, 1e-3 * _largest_alike(file, roots))
    coupling = np.median(np.abs(file.added_mass), axis=0) / np.outer(roots, roots)
    along = np.abs(np.sin(np.radians(file.headings))) < 1e-6
    sizes = np.abs(file.excitation).max(axis=1)
    odd = coupling[:, 1:6:2].max(axis=1) > coupling[:, 0:6:2].max(axis=1)
    if along.any():
        odd = sizes[along].max(axis=0) < 1e-3 * sizes.max(axis=0)
    odd = np.where(_kinds(file) < 6, _kinds(file) % 2 == 1, odd)
    return np.where(odd, -1, 1) if coupling[odd][:, ~odd].max() < 0.01 else None


def _both_sides(file: DatabaseFile) -> tuple[Array, Array]:
    headings, first = np.unique(np.round(file.headings, 6) % 360, return_index=True)
    excitation, sides = file.excitation[first], np.sign(np.sin(np.radians(headings)).round(9))
    if sides.min() * sides.max() < 0 or not sides.any():
        return headings, excitation
    if (parity := _parity(file)) is None:
        warn(f"{file.path} has waves from one side only, and the body is not symmetric, so the other is unknown.")
        return headings, excitation
    oblique = sides != 0
    return np.append(headings, 360 - headings[oblique]), np.concatenate([excitation, excitation[oblique] * parity])


def coefficients_of(file: DatabaseFile, move: Array) -> Coefficients:
    """`move` (the file's mode, our mode) turns our motions into the file's."""
    infinite = file.infinite_added_mass
    assert infinite is not None
    solved, excitation = _both_sides(file)
    headings, places = unwrapped(solved)
    mass, damping, limit = (move.T @ each @ move for each in (file.added_mass, file.damping, infinite))
    return Coefficients(file.omega, mass, damping, limit, solved, headings, excitation[places] @ move)
