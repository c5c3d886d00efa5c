"""Hogging and sagging of the flared ship against wave height.

`python flared_ship_moments.py [FOLDER]` draws them beside the linear moment, which is the same for both.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hydroflex

HEIGHTS = np.linspace(0.5, 5.5, 6)  # m, from trough to crest. At 6 m the bow goes under


def moment(model: hydroflex.Model, height: float) -> np.ndarray:
    """Amidships in MN m, over the last two waves of a run."""
    return model.simulate(200, 0.05, {"wave.amplitude": height / 2}, outputs="mid.My")["mid.My"].values[-401:] / 1e6


if __name__ == "__main__":
    case = hydroflex.load_case(Path(__file__).with_name("flared_ship.toml"))
    model = hydroflex.build(case)
    moments = np.array([moment(model, height) for height in HEIGHTS])
    linear = HEIGHTS[:, None] * moment(hydroflex.build(case.linearized()), 1.0)
    for height, hogging, sagging in zip(HEIGHTS, moments.max(axis=1), -moments.min(axis=1), strict=True):
        print(f"{height:g} m: hogging {hogging:.0f} MN m, sagging {sagging:.0f} MN m, ratio {sagging / hogging:.2f}")

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    peaks, series = figure.subplots(1, 2)
    peaks.plot(HEIGHTS, -moments.min(axis=1), "o-", color="C3", label="sagging")
    peaks.plot(HEIGHTS, moments.max(axis=1), "s-", color="C2", label="hogging")
    peaks.plot([0, *HEIGHTS], [0, *linear.max(axis=1)], "--", color="0.5", label="linear")
    peaks.set(xlabel="Wave height [m]", ylabel="Moment amidships [MN m]", xlim=(0, None), ylim=(0, None))
    time = np.linspace(180, 200, 401)
    series.plot(time, moments[-1], label="on the wetted surface")
    series.plot(time, linear[-1], "--", color="0.5", label="linear")
    series.set(xticks=time[::100], xlabel="Time [s]", ylabel=f"In waves of {HEIGHTS[-1]:g} m, hogging up [MN m]")
    peaks.legend(frameon=False)
    series.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    figure.savefig(picture := Path(*sys.argv[1:2], "flared_ship_moments.png"), dpi=90)
    print(f"Wrote {picture}")
