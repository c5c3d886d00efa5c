"""From loads at any points to forces on the nodes of an FE model."""

import numpy as np
import scipy.spatial

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.mapping.loads import PointLoads
from hydroflex.structure.shapes import RigidShapes


def nodal_forces(loads: PointLoads, nodes: Array) -> Array:
    """(node, 3). Each load goes to the nodes around it, as the least forces that have its force and its moment."""
    tree, result = scipy.spatial.KDTree(nodes), np.zeros(nodes.shape)
    left = np.flatnonzero(loads.loads.any(axis=1))
    # Where the nearest nodes lie on a line they can take no moment about it, and more are needed.
    for count in (8, 32, 256):
        distances, near = tree.query(loads.points[left], range(1, min(count, len(nodes)) + 1))
        reach = 1.05 * distances[:, -1:] + 1e-9
        weights = (1 - distances / reach) ** 2 / (distances / reach + 0.05)
        arms = (nodes[near] - loads.points[left, None]) / reach[..., None]
        fields = RigidShapes().motion(arms.reshape(-1, 3))[..., :3].reshape(6, *arms.shape)
        normal = np.einsum("apki,pk,bpki->pab", fields, weights, fields, optimize=True)
        sizes = np.linalg.eigvalsh(normal)
        sound = sizes[:, 0] > (1e-8 if count == 256 else 1e-3) * sizes[:, -1]
        wanted = loads.loads[left] / np.repeat(np.hstack([np.ones_like(reach), reach]), 3, axis=1)
        strengths = np.linalg.solve(normal[sound], wanted[sound, :, None])[..., 0]
        np.add.at(result, near[sound], np.einsum("pa,apki,pk->pki", strengths, fields[:, sound], weights[sound]))
        if not len(left := left[~sound]):
            return result
    raise InputError("The FE model's nodes lie on a line, and forces there can carry no torsion. Use a shell model.")
