"""Springing of the pontoon by sum-frequency loads, as Kang and Kim found it.

`python pontoon_springing.py [FOLDER]` draws the spectrum of the first bending mode with and without them.
"""

import sys
from pathlib import Path

import numpy as np
import scipy.signal
from matplotlib.figure import Figure

import hydroflex

STIFFNESSES = {"half EI": 1.2801e10, "quarter EI": 6.4003e9}
STEP = 0.1


def spectrum(case: hydroflex.Case) -> tuple[np.ndarray, np.ndarray]:
    mode = hydroflex.build(case).simulate(3700, STEP, outputs="mode1.position")["mode1.position"].values[1000:]
    frequency, density = scipy.signal.welch(mode, 1 / STEP, nperseg=2048)
    return 2 * np.pi * frequency, density / (2 * np.pi)


if __name__ == "__main__":
    sea = {"hs": 5.0, "tp": 10.6, "gamma": 1.6}
    pontoon = hydroflex.load_case(Path(__file__).with_name("pontoon.toml")).replace(wave=sea)
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (title, stiffness) in zip(figure.subplots(1, 2, sharey=True), STIFFNESSES.items(), strict=True):
        linear = pontoon.replace(structure={"vertical_bending_stiffness": stiffness})
        wet, peaks = hydroflex.Model(linear).modes()[6].wet, []
        for label, case in (
            ("first order", linear),
            ("sums without the free surface", linear.replace(second_order={"sum": True, "free_surface": "none"})),
            ("with sum frequencies", linear.replace(second_order={"sum": True})),
        ):
            omega, density = spectrum(case)
            axes.semilogy(omega, density, label=label)
            peaks.append(np.interp(wet, omega, density))
        partly, wholly = np.array(peaks[1:]) / peaks[0]
        print(f"{title}: the spectrum at {wet:.2f} rad/s rises {wholly:.0f} times, or {partly:.0f} without the surface")
        axes.axvline(wet, color="0.6", linestyle=":", label="wet frequency")
        axes.set(title=title, xlabel="Frequency [rad/s]", xlim=(0.2, 2.4), ylim=(1e-5, 10))
    figure.axes[0].set_ylabel("Spectrum of mode1 [m² s/rad]")
    figure.legend(*axes.get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=4)
    figure.savefig(picture := Path(*sys.argv[1:2], "pontoon_springing.png"), dpi=90)
    print(f"Wrote {picture}")
