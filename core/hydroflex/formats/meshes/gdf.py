"""WAMIT's geometric data file. Its coordinates are dimensional: ULEN scales only WAMIT's results."""

from pathlib import Path

from hydroflex.formats.meshes.lines import Lines, as_panels, leading_numbers
from hydroflex.formats.meshes.spline_patches import sampled_patches
from hydroflex.formats.records import MeshFile


def read_gdf(path: Path, text: str) -> MeshFile:
    lines = Lines(path, text, skip=_title_lines(text))
    lines.take(2, "ULEN and GRAV")
    mirrors = lines.mirrors(*lines.whole(2, "the symmetry flags ISX and ISY"))
    line, (count,) = lines.whole(1, "the number of panels")
    # Patches with IGDEF = 0 are flat quadrilaterals, written just as panels are.
    splines = line.values[1:] == [1]
    if len(line.values) == 2 and line.values[1] and not splines:
        raise lines.fault(
            line,
            f"this is a higher-order GDF (IGDEF = {line.values[1]:g}), whose shape only WAMIT can compute. "
            "Run WAMIT with ILOWGDF=1 in its .cfg file, and give the file ending in _low.gdf that it writes.",
        )
    if len(line.values) > 2:
        raise lines.unexpected(line, "the number of panels")
    panels = sampled_patches(lines, count) if splines else as_panels(_coordinates(lines, count))
    lines.end(count)
    if (after := lines.peek()) and "NPAND" in after.text.upper() and any(after.values):
        raise lines.fault(after, "dipole panels have no thickness and cannot be solved. Give the plates a thickness.")
    return MeshFile(path, panels, mirrors, surface_only=splines)


def _title_lines(text: str) -> int:
    """The title may be blank, or have blank lines before it."""
    head = text.split("\n", 50)[:50]
    filled = [index for index, line in enumerate(head) if line.strip()]
    return filled[0] + 1 if filled and len(leading_numbers(head[filled[0]])) < 2 else 1


def _coordinates(lines: Lines, count: int) -> list[float]:
    widths = [len(line.values) for line in lines.rest[-40:]]
    labelled = all(len(line.values) == 4 and line.text.split()[-1].isdigit() for line in lines.rest[-40:])
    values: list[float] = []
    if 2 * widths.count(3) > len(widths) or (labelled and len(lines.rest) != 3 * count):
        for corner in range(4 * count):
            what = f"x, y and z of a corner of panel {corner // 4 + 1}"
            line = lines.take(3, what)
            if len(line.values) > 4 or not all(label.is_integer() for label in line.values[3:]):
                raise lines.unexpected(line, what)
            values += line.values[:3]
        return values
    # WAMIT starts each panel on a new line and ignores what follows it. Some writers just fill their lines.
    filled = sum(len(line.values) for line in lines.rest) == 12 * count or (widths and widths[-1] in (5, 7, 8, 10))
    for panel in range(1, count + 1):
        what = f"the 12 coordinates of panel {panel}"
        while len(values) < 12 * panel:
            line = lines.take(1, what)
            values += line.values
            short = len(line.values) < min(widths[-1], len(line.text.split()))
            if short and len(values) < 12 * (count if filled else panel):
                raise lines.unexpected(line, what)
        if not filled or panel == count:
            if len(values) > 12 * panel + 1 or not all(label.is_integer() for label in values[12 * panel :]):
                raise lines.unexpected(line, f"the end of panel {panel}")
            del values[12 * panel :]
    return values
