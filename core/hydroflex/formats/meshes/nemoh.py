"""NEMOH's mesh, and the input of its pre-mesher."""

from pathlib import Path

from hydroflex.formats.meshes.lines import Lines, as_panels
from hydroflex.formats.records import MeshFile

_PANEL = "the four node numbers of a panel"


def read_nemoh(path: Path, text: str) -> MeshFile:
    lines = Lines(path, text)
    if (first := lines.peek()) and len(first.values) == 1:
        return _read_unnumbered(lines)
    line, (_, symmetry) = lines.whole(2, "the header: 2, and a symmetry flag")
    # Some writers put the counts of nodes and panels here instead.
    mirrors = (1,) if symmetry == 1 else ()
    nodes: dict[int, list[float]] = {}
    while not ((following := lines.peek()) and following.values[:1] == [0]):
        lines.node(nodes)
    lines.take(1, "the zeros that end the nodes")
    panels = []
    while True:
        line, numbers = lines.whole(4, f"{_PANEL}, or four zeros after the last")
        if not any(numbers):
            break
        panels.append(lines.corners(line, numbers, nodes))
    lines.end(len(panels))
    return MeshFile(path, as_panels(panels), mirrors)


def _read_unnumbered(lines: Lines) -> MeshFile:
    _, (node_count,) = lines.whole(1, "the number of nodes")
    _, (panel_count,) = lines.whole(1, "the number of panels")
    nodes = {}
    for number in range(1, node_count + 1):
        line = lines.take(3, f"x, y and z of node {number}")
        if len(line.values) > 3:
            raise lines.unexpected(line, f"x, y and z of node {number}")
        nodes[number] = line.values
    panels = as_panels([lines.corners(*lines.whole(4, _PANEL), nodes) for _ in range(panel_count)])
    lines.end(panel_count)
    # The flag is in Mesh.cal, but the pre-mesher is made for half bodies.
    y = panels[..., 1]
    half = y.size and min(abs(y.min()), abs(y.max())) <= 1e-6 * abs(y).max()
    return MeshFile(lines.path, panels, (1,) if half else ())
