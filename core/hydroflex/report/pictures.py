"""The pictures of `--plot`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from hydroflex.arrays import Array
from hydroflex.errors import warn
from hydroflex.files import atomic_path
from hydroflex.formats.units import readable
from hydroflex.linear.variables import Variable

if TYPE_CHECKING:
    import xarray

SUFFIXES = (".png", ".svg", ".pdf")
MOST_PANELS = 12
_STILL = 1e-7  # m or rad: round-off, such as the roll in a head sea, which must not fill its panel


def headline(names: Sequence[str]) -> list[str]:
    """Of all of a model's outputs: the wave, the rigid motions, the first elastic mode, joints and moments."""
    first = ["wave.elevation", *(f"{mode}.position" for mode in ("heave", "roll", "pitch", "mode1"))]
    powered = [name.removesuffix("power") for name in names if name.endswith(".power")]
    joints = [each + key for each in powered for key in ("position", "power") if each + key in names]
    of_bodies = [name for name in names if name.endswith((".heave.position", ".pitch.position"))]
    moments = [name for name in names if name.endswith((".My", ".Mxx", ".Myy")) and name.count(".") == 1]
    return limited([*(name for name in first if name in names), *joints, *of_bodies, *moments])


def limited(names: Sequence[str]) -> list[str]:
    if len(names) > MOST_PANELS:
        warn(f"The plot shows only the first {MOST_PANELS} of {len(names)} outputs.")
    return list(names[:MOST_PANELS])


def _save(figure: Figure, title: str, path: Path) -> None:
    # Dollar signs in a name would start a formula.
    figure.suptitle(title, parse_math=False)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.margins(x=0)
    with atomic_path(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=130)


def plot_series(path: Path, title: str, variables: Sequence[Variable], time: Array, values: Array) -> None:
    figure = Figure(figsize=(10, 1.2 + 1.35 * len(variables)), layout="constrained")
    panels = figure.subplots(len(variables), sharex=True, squeeze=False)[:, 0]
    for axes, variable, column in zip(panels, variables, values.T, strict=True):
        size, unit = readable(np.abs(column).max(), variable.unit)
        axes.plot(time, column / size, linewidth=0.8)
        axes.set_ylabel(f"{variable.name}\n({unit})", parse_math=False)
        if variable.unit in ("m", "rad") and np.abs(column).max() < _STILL:
            axes.set_ylim(-1e3 * _STILL, 1e3 * _STILL)
    panels[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    _save(figure, title, path)


def plot_rao(path: Path, title: str, rao: "xarray.Dataset") -> None:
    rao = rao.sortby("omega")
    names = headline([str(name) for name in rao.data_vars if name != "wave.elevation"])
    rows, marker = (len(names) + 1) // 2, "." if rao["omega"].size < 30 else ""
    figure = Figure(figsize=(10, 0.8 + 2.3 * rows), layout="constrained")
    for place, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, 2, place)
        for heading, values in zip(rao["heading"].values, np.abs(rao[name].values), strict=True):
            axes.plot(rao["omega"].values, values, marker=marker, label=f"{heading:g}°")
        axes.set_ylabel(f"{name}\n({rao[name].attrs['units']})", parse_math=False)
        axes.set_xlabel("Frequency (rad/s)")
        still = rao[name].attrs["units"] in ("m/m", "rad/m") and np.abs(rao[name].values).max() < _STILL
        axes.set_ylim(0, 1e3 * _STILL if still else None)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), title="Heading", loc="outside right center")
    figure.align_ylabels()
    _save(figure, title, path)
