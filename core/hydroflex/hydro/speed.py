"""Forward speed, as a correction to potentials at rest (Salvesen, Tuck and Faltinsen 1970), for any mode.

In a uniform stream the time derivative s becomes s - U d/dx, in the hull's normal velocity and in the pressure. The
free surface is that of a body at rest, at the encounter frequency. So each mode takes a second potential, for the
change of its shape along x.
"""

from dataclasses import replace

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hydro import airy
from hydroflex.hydro.database import Database
from hydroflex.hydro.surface import Surface


def at_speed(database: Database) -> tuple[Database, Array]:
    """The database as one at rest would have to be to give the same pressures; and what is taken out of it.

    That is the pressure over density (per velocity or position, panel, mode) that stays as the frequency falls to zero.
    """
    problem, surface = database.problem, Surface(database.problem.hull)
    speed, modes, (panels, headings) = problem.speed, problem.normal_motion.shape[1] // 2, database.scattered.shape[1:]
    radiation = np.empty((len(problem.omega), panels, modes), np.complex64)
    scattered, steady = np.empty((len(problem.omega), panels, headings), np.complex64), np.zeros((2, panels, modes))
    for i, omega in enumerate(problem.omega):
        moved, tilted = np.split(database.radiation[i], 2, axis=1)
        moved_slope, tilted_slope = np.split(
            surface.gradient(database.radiation[i], problem.normal_motion)[:, 0], 2, axis=1
        )
        terms = np.array([speed * (tilted + moved_slope), -(speed**2) * tilted_slope])
        steady = steady if i else terms.real
        radiation[i] = moved - (terms[0] - steady[0]) / (1j * omega) + (terms[1] - steady[1]) / omega**2

        k, head = problem.wavenumbers(omega, problem.headings), database.scattered[i]
        through = -airy.pressure_head_slope(problem.hull.centres, surface.normals, k, problem.depth, problem.headings)
        own = np.sqrt(problem.gravity * k * np.tanh(k * problem.depth))
        scattered[i] = (omega * head + 1j * speed * surface.gradient(head, through)[:, 0]) / own
    plain = replace(problem, normal_motion=problem.normal_motion[:, :modes])
    return Database(plain, radiation, scattered, database.infinite[:, :modes]), steady
