"""The equation for small motions about the body's rest, with its loads made linear."""

from dataclasses import replace
from importlib import import_module

import numpy as np

from hydroflex.analysis.rao import responses
from hydroflex.compiler.records import VARIANTS
from hydroflex.interpolation import covered
from hydroflex.linear.equation import Equation
from hydroflex.loads import kinds_in
from hydroflex.runtime.run import Run

_FREQUENCIES, _ROUNDS = 60, 6
_SLOW = 1e-4  # rad/s


def about_rest(equation: Equation, run: Run) -> Equation:
    """`run` has started. Drag is made linear for its sea."""
    views = {load.tag: load for load in run.loads}
    kinds = [kind for kind in kinds_in(equation.case) if kind.linearizes]
    own = {
        kind: tag for kind in kinds for tag, each in VARIANTS.items() if each.__module__.startswith(f"{kind.folder}.")
    }
    found = [import_module(f"{kind.folder}.linear").linearized(views[own[kind]], run) for kind in kinds]
    loads, modes = tuple(filter(None, found)), len(equation.modes)
    # Natural frequencies are sought with a constant stiffness, so that must be the one at rest.
    slow = sum((each.response(np.array([_SLOW])).loads[0, :modes].real for each in loads), np.zeros((modes, modes)))
    equation = replace(equation, linearized=loads, rest_stiffness=-slow)
    sea = run.sea
    inside = np.flatnonzero(covered(equation.rows.hydro.omega, sea.listed) & (sea.amplitude != 0))
    if not len(inside):
        return equation
    # Neighbours are merged, and keep their energy.
    groups = np.array_split(inside[np.argsort(sea.listed[inside])], min(_FREQUENCIES, len(inside)))
    chosen = [
        group[np.abs(sea.amplitude[group]).argmax()] if len(group) < 3 else group[len(group) // 2] for group in groups
    ]
    omega, heading = sea.listed[chosen], sea.heading[chosen]
    amplitudes = np.array([np.linalg.norm(sea.amplitude[group]) for group in groups])
    names = [f"{mode}.position" for mode in equation.modes]
    for _ in range(_ROUNDS):
        motions = responses(equation, names, omega, heading[None])[:, 0].T
        equation = replace(
            equation, linearized=tuple(each.in_sea(omega, heading, amplitudes, motions) for each in equation.linearized)
        )
    return equation
