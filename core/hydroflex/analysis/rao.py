"""The response to regular waves, from the unfitted data."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hydroflex.arrays import Array
from hydroflex.compiler.primitives import PYTHON
from hydroflex.errors import InputError, warn
from hydroflex.interpolation import covered
from hydroflex.linear.equation import Equation
from hydroflex.linear.outputs import NONE, output_map
from hydroflex.linear.roll import bare_roll
from hydroflex.linear.stability import capsize_remedy, negative_mode
from hydroflex.linear.variables import Variable
from hydroflex.loads import DRAG, left_out
from hydroflex.model.stages import Stages
from hydroflex.runtime.running import with_squares
from hydroflex.runtime.sea_checks import BARE_ROLL, KEEPS_PACE, check_heading, keeps_pace, meets_roll

if TYPE_CHECKING:
    import xarray


def check_request(equation: Equation, size: float, omega: Array, headings: Array) -> None:
    hydro = equation.rows.hydro
    if not (omega.size and headings.size and np.isfinite(headings).all() and (omega > 0).all()):
        raise InputError("Give at least one frequency above zero, and at least one finite heading.")
    span = f"the database's {hydro.omega[0]:.4g} to {hydro.omega[-1]:.4g} rad/s"
    outside = omega[~covered(hydro.omega, omega)]
    if (outside > hydro.omega[-1]).any():
        which = " of encounter, or from abaft the beam of the waves," * bool(equation.case.hydro.speed)
        raise InputError(f"The frequency{which} of {outside.max():g} rad/s is above {span}. Widen hydro.omega.")
    if len(outside):
        warn(f"The frequency of {outside.min():g} rad/s is below {span}, and its loads are wrong. Widen hydro.omega.")
    after = np.searchsorted(hydro.omega, omega).clip(1, len(hydro.omega) - 1)
    low, high = hydro.omega[after - 1], hydro.omega[after]
    # How far the phase of a wave at the ends of the body turns from one frequency to the next.
    turn = (high**2 - low**2) / equation.case.water.gravity * size / 2
    if (rough := omega[(turn > 2) & (np.minimum(omega - low, high - omega) > 0.02 * (high - low))]).size:
        warn(f"At {rough.min():g} rad/s the database's steps are too wide to interpolate. Refine hydro.omega.")
    if mode := negative_mode(equation, equation.stiffness):
        remedy = capsize_remedy(equation, mode)[1]
        warn(f"The body is statically unstable in {mode}, so these responses cannot occur. {remedy}")
    if lacking := left_out(equation.case, bool(equation.linearized)):
        warn(f"The frequency domain is linear, and leaves out {lacking}.")
    met = equation.met(omega, headings[:, None])
    if (slow := keeps_pace(met, omega, doubtful := equation.doubtful_frequency(size))).any():
        warn(KEEPS_PACE % (max(100 * slow.mean(), 1), doubtful))
    if meets_roll(met, headings[:, None], roll := bare_roll(equation, DRAG.wanted(equation.case))).any():
        warn(BARE_ROLL % roll)
    for heading in headings:
        check_heading(PYTHON, hydro.headings, hydro.solved_headings, heading)


def responses(equation: Equation, names: Sequence[str], omega: Array, headings: Array) -> Array:
    """The complex amplitude of each output in a wave of unit amplitude: (output, heading, omega).

    A heading may be a row, with a value for each frequency. A power has its mean, which is real.
    At speed there is one heading, and `omega` is as `Equation.encounter` gives it.
    """
    hydro, modes, loads = equation.rows.hydro, len(equation.modes), equation.linearized
    outputs = output_map(equation, names, [each.part for each in loads])
    waves = np.stack([hydro.wave_loads(omega, heading) for heading in headings], axis=2)  # (omega, row, heading)
    rows = [np.broadcast_to(heading, omega.shape) for heading in headings]
    pushes = [np.stack([each.in_waves(omega, row) + 0 * waves[:, :-1, 0] for row in rows], axis=2) for each in loads]
    omega = equation.met(omega, rows[0])
    s = 1j * omega[:, None, None]
    memory, own = equation.memory_at(omega), [each.response(omega) for each in loads]
    resisted = memory[:, :modes] + equation.load_impedance(omega, own)
    velocity = equation.velocities(omega, resisted, waves[:, :-1] + sum(pushes))
    memory, pushes = (
        memory @ velocity,
        [push + each.loads @ velocity / s for push, each in zip(pushes, own, strict=True)],
    )
    terms = np.concatenate(
        [velocity / s, velocity, velocity * s, (waves[:, :-1] + sum(pushes) - memory)[:, :modes]], axis=1
    )
    result = outputs.matrix[:, : 4 * modes] @ terms
    if loads:
        on_sections = np.concatenate([push[:, modes:] for push in pushes], axis=1)
        result += outputs.matrix[:, outputs.matrix.shape[1] - on_sections.shape[1] :] @ on_sections
    for load, each in zip(loads, own, strict=True):
        for i, name in enumerate(load.names):
            result[:, np.flatnonzero(np.equal(names, name))] = each.outputs[:, i : i + 1] @ velocity / s
    result += waves[:, outputs.wave_rows] * (outputs.wave_rows != NONE)[:, None]
    result -= memory[:, outputs.memory_rows] * (outputs.memory_rows != NONE)[:, None]
    return with_squares(result.transpose(2, 0, 1), outputs.squares[: len(names)]).transpose(2, 0, 1)


def rao_table(
    stages: Stages, equation: Equation, outputs: Sequence[Variable], omega: Any, heading: Any
) -> "xarray.Dataset":
    """Without `omega`, at the database's frequencies."""
    import xarray

    if omega is None:
        grid = equation.rows.hydro.omega
        omega = grid[equation.encounter(grid, 180.0) <= grid[-1]]
    omega, heading = (np.array(each, dtype=float).ravel() for each in (omega, heading))
    moving, found = stages.case.hydro.speed and heading.size, []
    # At rest all headings share their frequencies, and so one solution.
    for some in heading[:, None] if moving else [heading]:
        met = equation.encounter(omega, some[0]) if moving and (omega > 0).all() else omega
        check_request(equation, stages.assembly.size, met, some)
        stages.warn_of_data(met)
        found.append(responses(equation, [output.name for output in outputs], met, some))
    table = {}
    for output, values in zip(outputs, np.concatenate(found, axis=1), strict=True):
        per = "/m2" if output.unit == "W" and stages.case.joint else "/m"
        table[output.name] = ("heading", "omega"), values, {"units": output.unit + per, "long_name": output.description}
    axes = {"heading": ("heading", heading, {"units": "deg"}), "omega": ("omega", omega, {"units": "rad/s"})}
    return xarray.Dataset(table, axes)
