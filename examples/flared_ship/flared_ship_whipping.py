"""Whipping of the flared ship after an impact at the bow.

`python flared_ship_whipping.py [FOLDER]` draws the moment amidships with and without it. The impact is an input,
as from a rule or a test. In flared_ship_design.py the model predicts it.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import hydroflex

STOP, STEP = 180.0, 0.02
PEAK, RISE, FALL = 5.0e6, 0.05, 0.25  # N upward, s, s

if __name__ == "__main__":
    model = hydroflex.build(hydroflex.load_case(Path(__file__).with_name("flared_ship.toml")))
    plain = model.simulate(STOP, STEP).sel(time=slice(150, None))
    # It strikes as the bow plunges, while the moment turns from hogging to sagging.
    start = abs(plain["mid.My"].sel(time=slice(160, 165))).idxmin().item()
    impact = {"time": [0, start, start + RISE, start + RISE + FALL], "bow.Fz": [0, 0, PEAK, 0]}
    struck = model.simulate(STOP, STEP, inputs=impact).sel(time=slice(150, None))

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    axes = figure.subplots()
    for label, run in (("with the impact", struck), ("waves alone", plain)):
        axes.plot(run["time"], run["mid.My"] / 1e6, label=label, linewidth=1.2)
        print(f"{label}: hogging {run['mid.My'].max() / 1e6:.0f} MN m, sagging {-run['mid.My'].min() / 1e6:.0f} MN m")
    axes.axvline(start, color="0.6", linestyle=":", label="impact")
    axes.set(xlabel="Time [s]", ylabel="Moment amidships, hogging up [MN m]")
    axes.legend(frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    figure.savefig(picture := Path(*sys.argv[1:2], "flared_ship_whipping.png"), dpi=90)
    print(f"Wrote {picture}")
