"""The plate in oblique waves: `python island_moments.py [FOLDER]` draws its deflection and moments."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hydroflex

PERIOD = 9.0  # s
X, Y = np.meshgrid(np.linspace(-100, 100, 19), np.linspace(-50, 50, 10))
PANELS = {
    "z": ("Deflection [m]", 1),
    "Mxx": ("Mxx [MN m/m]", 1e6),
    "Myy": ("Myy [MN m/m]", 1e6),
    "Mxy": ("Mxy [MN m/m]", 1e6),
}

if __name__ == "__main__":
    case = hydroflex.load_case(Path(__file__).with_name("island.toml"))
    points = [{"name": f"p{i}", "position": [x, y, 0]} for i, (x, y) in enumerate(zip(X.flat, Y.flat, strict=True))]
    rao = hydroflex.Model(case.replace(point=points)).rao(2 * np.pi / PERIOD)
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    for axes, (name, (title, unit)) in zip(figure.subplots(2, 2).flat, PANELS.items(), strict=True):
        amplitudes = np.reshape([abs(rao[f"{point['name']}.{name}"].item()) / unit for point in points], X.shape)
        figure.colorbar(axes.contourf(X, Y, amplitudes, 12))
        axes.set(title=title, aspect="equal", xlabel="x [m]", ylabel="y [m]")
    figure.suptitle(f"Amplitudes in waves of 1 m and {PERIOD:g} s that come from the lower right")
    figure.savefig(picture := Path(*sys.argv[1:2], "island_moments.png"), dpi=90)
    print(f"Wrote {picture}")
