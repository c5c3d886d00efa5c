"""Radiation and diffraction by the direct boundary-element method, on Capytaine's Green functions.

Each frequency takes one factorization for each symmetry class, and all modes and headings at once.
"""

import logging
import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy.linalg

from hydroflex.arrays import Array
from hydroflex.hull.mesh import Hull
from hydroflex.hydro import airy

# Delhommeau's finite-depth expansion fails below about 0.14.
SHALLOW_KH = 0.15


@cache
def _capytaine() -> Any:
    # On import, Capytaine takes over the root logger and prints to standard output.
    root = logging.getLogger()
    handlers, level = root.handlers[:], root.level
    import capytaine

    root.handlers, root.level = handlers, level
    logging.getLogger("capytaine").setLevel(logging.ERROR)
    return capytaine


@cache
def _green_function(shallow: bool) -> Any:
    return _capytaine().FinGreen3D() if shallow else _capytaine().Delhommeau()


def capytaine_mesh(panels: Array) -> Any:
    """The same panels in the same order: Capytaine's cleaning could drop some."""
    triangles = (panels[:, 2] == panels[:, 3]).all(axis=1)
    faces = [list(range(4 * i, 4 * i + 4 - int(triangle))) for i, triangle in enumerate(triangles)]
    return _capytaine().Mesh(panels.reshape(-1, 3), faces, auto_clean=False, auto_check=False)


@dataclass(frozen=True)
class Problem:
    """All that the pressures depend on."""

    hull: Hull
    normal_motion: Array  # (panel, mode): the mean displacement into the water
    depth: float
    gravity: float
    omega: Array
    headings: Array


class Solver:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        hull = problem.hull
        self.wetted = len(hull.sector)
        self.mesh = capytaine_mesh(np.concatenate([hull.sector, hull.lid]))
        self.bare_mesh = capytaine_mesh(hull.sector)
        self.reflections = np.ones((1, 1, 3))
        for axis in hull.mirrors:
            self.reflections = np.concatenate(
                [self.reflections, self.reflections * (1 - 2 * np.eye(3)[axis])]
            )
        # Row c holds the sign of symmetry class c on each image of the sector.
        self.characters = scipy.linalg.hadamard(len(self.reflections)).astype(float)

    def _images(self, vectors: Array) -> Array:
        return (self.reflections * vectors).reshape(-1, 3)

    def _influence(self, mesh: Any, k: float) -> tuple[Array, Array]:
        depth = self.problem.depth
        green_function = _green_function(k * depth < SHALLOW_KH)
        # The finite-depth expansion is fitted at random points: the same ones give the same result.
        _capytaine().tools.prony_decomposition.RNG = np.random.default_rng(0)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return green_function.evaluate(
                self._images(mesh.faces_centers),
                mesh,
                water_depth=depth,
                wavenumber=k,
                adjoint_double_layer=False,
            )

    def _potential(self, k: float, normal_derivative: Array) -> Array:
        """The outgoing potential on all panels for each column of normal derivatives."""
        # There are no irregular frequencies at either extreme, where the Green functions fail on a lid.
        mesh = self.mesh if np.isfinite(k) and k * self.problem.depth >= SHALLOW_KH else self.bare_mesh
        single, double = self._influence(mesh, k)
        images, size = len(self.characters), mesh.nb_faces
        single = np.tensordot(self.characters, single[:, : self.wetted].reshape(images, size, -1), 1)
        double = np.tensordot(self.characters, double.reshape(images, size, size), 1)
        # Capytaine's time factor is exp(-i omega t): conjugate on the way in and on the way out.
        classes = np.tensordot(self.characters, normal_derivative.conj().reshape(images, self.wetted, -1), 1)
        potential = np.linalg.solve(double, single @ classes)[:, : self.wetted]
        return np.tensordot(self.characters / images, potential, 1).reshape(normal_derivative.shape).conj()

    def solve(self, omega: float) -> tuple[Array, Array]:
        """The radiation potential per unit velocity (panel, mode), and the scattered head (panel, heading)."""
        problem = self.problem
        k = airy.wavenumber(omega, problem.depth, problem.gravity)
        centres, normals = (
            self._images(self.bare_mesh.faces_centers),
            self._images(self.bare_mesh.faces_normals),
        )
        incident = airy.pressure_head_slope(centres, normals, k, problem.depth, problem.headings)
        potential = self._potential(k, np.hstack([problem.normal_motion, -incident]))
        modes = problem.normal_motion.shape[1]
        return potential[:, :modes], potential[:, modes:]

    def solve_infinite_frequency(self) -> Array:
        return self._potential(np.inf, self.problem.normal_motion).real
