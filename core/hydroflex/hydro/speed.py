"""Forward speed, as a correction to potentials at rest (Salvesen, Tuck and Faltinsen 1970), for any mode.

In a uniform stream the time derivative s becomes s - U d/dx, in the hull's normal velocity and in the pressure. The
free surface is that of a body at rest, at the encounter frequency. So each mode takes a second potential, for the
change of its shape along x.

With the flow round the double body in place of that stream, d/dx becomes the derivative along its streamlines, and the
second potential is for the m-terms of Ogilvie and Tuck (1969).
"""

from dataclasses import replace

import numpy as np

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import airy
from hydroflex.hydro.bem import Problem, Solver
from hydroflex.hydro.database import Database
from hydroflex.hydro.surface import Surface


def double_body_flow(hull: Hull, depth: float) -> Array:
    """(panel, 3), over the speed: the flow past a hull under a rigid surface, which very long waves make of it."""
    ahead, length = hull.normals[:, :1], np.ptp(hull.bounds[:, 0])
    potential = Solver(Problem(hull, ahead, depth, 1.0, np.zeros(0), np.zeros(0))).potential(1e-3 / length, ahead).real
    return Surface(hull).gradient(potential, ahead)[..., 0] - [1, 0, 0]


def m_terms(hull: Hull, flow: Array, volumes: Array) -> Array:
    """Minus the divergence along the hull of `flow` times `volumes` (mode, panel), by parts."""
    return (Surface(hull).along_hull.T @ (flow[..., None] * volumes.T[:, None]).reshape(-1, len(volumes))).T


def at_speed(database: Database) -> tuple[Database, Array]:
    """The database as one at rest would have to be to give the same pressures; and what is taken out of it.

    That is the pressure over density (per velocity or position, panel, mode) that stays as the frequency falls to zero.
    """
    problem, hull, surface = database.problem, database.problem.hull, Surface(database.problem.hull)
    speed, modes, (panels, headings) = problem.speed, problem.normal_motion.shape[1] // 2, database.scattered.shape[1:]
    radiation = np.empty((len(problem.omega), panels, modes), np.complex64)
    scattered, steady = np.empty((len(problem.omega), panels, headings), np.complex64), np.zeros((2, panels, modes))

    def upstream(values: Array, normal_slopes: Array) -> Array:
        gradient = surface.gradient(values, normal_slopes)
        return gradient[:, 0] if problem.flow is None else -np.einsum("pi,pic->pc", problem.flow, gradient)

    for i, omega in enumerate(problem.omega):
        moved, tilted = np.split(database.radiation[i], 2, axis=1)
        moved_slope, tilted_slope = np.split(upstream(database.radiation[i], problem.normal_motion), 2, axis=1)
        terms = np.array([speed * (tilted + moved_slope), -(speed**2) * tilted_slope])
        steady = steady if i else terms.real
        radiation[i] = moved - (terms[0] - steady[0]) / (1j * omega) + (terms[1] - steady[1]) / omega**2

        k, head = problem.wavenumbers(omega, problem.headings), database.scattered[i]
        through = -airy.pressure_head_slope(hull.centres, hull.normals, k, problem.depth, problem.headings)
        own = np.sqrt(problem.gravity * k * np.tanh(k * problem.depth))
        slope = upstream(head, through)
        if problem.flow is not None:
            disturbance = -problem.flow - [1, 0, 0]
            slope = slope + airy.pressure_head_slope(hull.centres, disturbance, k, problem.depth, problem.headings)
        scattered[i] = (problem.met(omega, problem.headings) * head + 1j * speed * slope) / own
    plain = replace(problem, normal_motion=problem.normal_motion[:, :modes])
    return Database(plain, radiation, scattered, database.infinite[:, :modes]), steady
