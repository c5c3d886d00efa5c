"""The rigid body of large waves, and the rows that its loads sum."""

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hydro.far_field import HORIZONTAL
from hydroflex.hydro.parts import Part
from hydroflex.linear.equation import Equation
from hydroflex.linear.wave_table import wave_table
from hydroflex.loads.rigid_body.compiled import RigidBody
from hydroflex.loads.site import Site


def sections_of(site: Site) -> list[Part]:
    """Those that sum their loads. An imported database's have them through the modes."""
    return [gauge.part for gauge in site.assembly.sections if gauge.summed]


def on_all_rows(equation: Equation, parts: list[Array]) -> Array:
    rows = np.concatenate(parts)
    return np.pad(rows, ((0, len(equation.rows.inertia) - len(rows)), (0, 0)))


def _response(equation: Equation) -> Array:
    """(heading, omega, row), as `compiled.py` lists the rows."""
    hydro, found = equation.rows.hydro, []
    # Unless some waves are from abaft the beam, all headings share their frequencies.
    for chosen in np.arange(len(hydro.headings)).reshape(-1, 1 if equation.follows else len(hydro.headings)):
        omega = equation.met(hydro.omega, hydro.headings[chosen[0]])
        forces = hydro.excitation[chosen].transpose(1, 2, 0)
        memory = equation.memory_at(omega)
        s = 1j * omega[:, None, None]
        velocities = equation.velocities(omega, memory, forces)
        radiated = (s * hydro.infinite_added_mass[:6] + memory[:, :6]) @ velocities
        level = velocities[:, HORIZONTAL]
        found.append(np.hstack([level / s, forces[:, :6] - radiated, level]).transpose(2, 0, 1))
    return np.concatenate(found)


def rigid_body(site: Site, checks_waves: bool) -> RigidBody:
    equation, keys = site.equation, site.case.nonlinear
    return RigidBody(
        response=wave_table(equation.rows.hydro, _response(equation), all_round=keys.rotations),
        restoring=equation.rows.restoring.T,
        as_inertia=equation.as_inertia[:, :6].T,
        floats=bool(keys.pressure or equation.rows.restoring[:6, :6].any()),
        checks_waves=checks_waves,
    )
