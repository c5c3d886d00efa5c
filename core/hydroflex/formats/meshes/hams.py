"""The hull and waterplane meshes of HAMS."""

from pathlib import Path

from hydroflex.formats.meshes.lines import Lines, as_panels
from hydroflex.formats.records import MeshFile


def read_hams(path: Path, text: str) -> MeshFile:
    lines = Lines(path, text)
    while (title := lines.peek()) and not title.values:
        lines.take(0, "the title")
    line, (panel_count, node_count, *flags) = lines.whole(4, "the numbers of panels and nodes, and two symmetry flags")
    mirrors = lines.mirrors(line, flags)
    nodes: dict[int, list[float]] = {}
    for _ in range(node_count):
        lines.node(nodes)
    panels = []
    for _ in range(panel_count):
        what = "a panel's number, its count of corners (3 or 4) and their nodes"
        line, (_, corners) = lines.whole(2, what)
        if corners not in (3, 4) or len(line.values) < 2 + corners:
            raise lines.unexpected(line, what)
        panels.append(lines.corners(line, line.values[2 : 2 + corners], nodes))
    lines.end(panel_count)
    return MeshFile(path, as_panels(panels), mirrors)
