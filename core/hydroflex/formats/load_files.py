"""Mapped loads, as ParaView, CalculiX and Nastran read them. Labels are ours, and never a user's text."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from hydroflex.arrays import Array

Deck = Iterable[tuple[str, Array]]  # for each load case a label, and forces (node, 3)


def write_vtu(
    path: Path, panels: Array, on_panels: Mapping[str, Array], at_points: Mapping[str, tuple[Array, Array]]
) -> None:
    """Quadrilaterals with their values, and then a vertex for each point load (positions, loads).

    `kind` is 0 on panels, and counts the sets of `at_points` from 1.
    """
    import meshio

    points, loads = (np.vstack(each) for each in zip(*at_points.values(), strict=True))
    kinds = np.repeat(np.arange(len(at_points)) + 1, [len(each) for each, _ in at_points.values()])
    data = {name: [values, np.zeros((len(points), *values.shape[1:]))] for name, values in on_panels.items()}
    for name, values in (("force", loads[:, :3]), ("moment", loads[:, 3:]), ("kind", kinds)):
        data[name] = [on_panels.get(name, np.zeros(len(panels), int)), values]
    corners = np.arange(4 * len(panels)).reshape(-1, 4)
    cells = [("quad", corners), ("vertex", corners.size + np.arange(len(points))[:, None])]
    meshio.write(path, meshio.Mesh(np.vstack([panels.reshape(-1, 3), points]), cells, cell_data=data), "vtu")


def calculix_lines(nodes: Array, deck: Deck) -> Iterator[str]:
    """One load case is the cards for a step. Later ones each end that step and begin another."""
    yield "** hydroflex nodal loads in N, format 1. Include this inside a *STATIC step.\n"
    for case, (label, forces) in enumerate(deck):
        yield "*END STEP\n*STEP\n*STATIC\n" * (case > 0) + f"** {label}\n*CLOAD, OP=NEW\n"
        yield from (f"{nodes[i]}, {axis + 1}, {forces[i, axis]:.9e}\n" for i, axis in np.argwhere(forces))


def nastran_lines(nodes: Array, deck: Deck) -> Iterator[str]:
    """Large-field FORCE cards in the basic system, with the sets 1, 2, ..."""
    yield "$ hydroflex nodal loads in N, format 1. Include this in the bulk data.\n"
    for case, (label, forces) in enumerate(deck, 1):
        yield f"$ LOAD = {case}: {label}\n"
        for i in np.flatnonzero(forces.any(axis=1)):
            yield (
                f"FORCE*  {case:16d}{nodes[i]:16d}{0:16d}{1.0:16.1f}\n*       "
                + "".join(f"{f:16.8E}" for f in forces[i])
                + "\n"
            )
