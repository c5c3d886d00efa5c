"""Refuse a model whose free motion grows, and say why it does."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import CaseError
from hydroflex.linear.closed_loop import Diagonal
from hydroflex.linear.equation import Equation

GROWTH_LIMIT = 1e-6  # 1/s: one percent in three hours, and above the round-off of a freely drifting mode


def growth_rate(form: Diagonal) -> float:
    rates = np.concatenate([np.linalg.eigvals(form.slow_dynamics).real, form.eigenvalues.real])
    return float((rates - 1e-13 * np.abs(form.eigenvalues).max(initial=0)).max(initial=-np.inf))


def negative_mode(equation: Equation, matrix: Array) -> str | None:
    """The mode that leads the direction in which `matrix` is negative, if there is one."""
    root = np.sqrt(np.abs(np.diag(equation.of_free(equation.mass))))
    scaled = equation.freedoms.stiffness(matrix) / np.outer(root, root)
    # A term beside an empty row or column, as imported files have, acts one way and makes nothing grow.
    both_ways = scaled.any(axis=0) & scaled.any(axis=1)
    values, vectors = np.linalg.eigh((scaled + scaled.T) * np.outer(both_ways, both_ways))
    negative = values.min(initial=0) < -1e-13 * np.abs(values).max(initial=0)
    return equation.modes[equation.free[np.abs(vectors[:, 0]).argmax()]] if negative else None


def capsize_remedy(equation: Equation, mode: str) -> tuple[str, str]:
    """The key that most likely gives `mode` its negative stiffness, and what to do about it."""
    usual = f'ower the centre of gravity, add linear.stiffness, or set locked = ["{mode.rpartition(".")[2]}"].'
    other = equation.rows.other_reading
    if other is None or negative_mode(equation, equation.stiffness + other):
        return "body" if equation.case.body else "mass", f"L{usual}"
    opposite = "false" if equation.case.hydro.stiffness_includes_weight else "true"
    return "hydro.stiffness_includes_weight", (
        f"With hydro.stiffness_includes_weight = {opposite} it would be stable, so check first whether the files' "
        f"stiffness holds the weight. If the key is right, l{usual}"
    )


def check_stable(equation: Equation, form: Diagonal) -> None:
    if (rate := growth_rate(form)) <= GROWTH_LIMIT:
        return
    unstable = f"the model is unstable: its motion doubles every {np.log(2) / rate:.3g} s, because"
    if equation.case.hydro.speed:
        mode = negative_mode(equation, equation.stiffness)
        cause = f"{mode} has a negative stiffness" if mode else "a mode draws energy from the stream"
        raise CaseError(
            "hydro.speed",
            f"{unstable} at this speed {cause}. With no rudder a hull cannot hold its course: set "
            'locked = ["surge", "sway", "yaw"], and give structure.damping_ratio and some damping in roll.',
        )
    linear = equation.linear_stiffness
    if mode := negative_mode(equation, equation.mass):
        raise CaseError("hydro", f"{unstable} mass plus added mass is negative in {mode}. Check the data's units.")
    springs = equation.joints.on_modes("stiffness")
    soft = negative_mode(equation, equation.stiffness)
    if soft and not negative_mode(equation, equation.stiffness - springs):
        raise CaseError("joint", f"{unstable} a negative spring overcomes the stiffness in {soft}. Make it weaker.")
    if soft and (mode := negative_mode(equation, equation.stiffness - linear)):
        key, remedy = capsize_remedy(equation, mode)
        cause = f"buoyancy and weight give {mode} a negative stiffness, so the body capsizes."
        raise CaseError(key, f"{unstable} {cause} {remedy}")
    if soft:
        raise CaseError("linear.stiffness", f"{unstable} the stiffness is negative in {soft}. Check its signs.")
    if mode := negative_mode(equation, equation.damping):
        raise CaseError("linear.damping", f"{unstable} the damping is negative in {mode}. Check its signs.")
    key = "linear.stiffness" if (linear != linear.T).any() else "hydro"
    cause = "the stiffness matrix is not symmetric, and feeds in energy. Correct it, or add damping."
    raise CaseError(key, f"{unstable} {cause}")
