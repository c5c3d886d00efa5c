"""The design moment of the flared ship, from its mesh: `python flared_ship_design.py [FOLDER]`.

The ship makes 5 m/s into a severe head sea, with slamming and with pressure on the true wetted surface. The probable
three-hour moments are found in three ways: by Rice's formula, by design waves, and from the tails of a long run.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import hydroflex

SEA = {"amplitude": 0, "hs": 5.5, "tp": 10.5, "components": 400}
STOP = 5400.0  # s

if __name__ == "__main__":
    case = hydroflex.load_case(Path(__file__).with_name("flared_ship.toml")).replace(
        wave=SEA,
        locked=["surge", "sway", "roll", "yaw"],
        hydro={"speed": 5.0, "headings": [180], "steady_flow": "double_body"},
    )
    slamming = hydroflex.build(case.replace(nonlinear={"slamming": True}))
    models = {
        "linear": hydroflex.build(case.linearized()),
        "wetted surface": hydroflex.build(case),
        "with slamming": slamming,
    }
    found = slamming.statistics(STOP).sel(quantity="mid.My")

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    series, peaks = figure.subplots(1, 2, width_ratios=[3, 2])
    for place, (side, name) in enumerate((("maximum", "hogging"), ("minimum", "sagging"))):
        runs = {label: model.design_wave("mid.My", side) for label, model in models.items()}
        tail, margin = (abs(float(found[f"tail_{side}{part}"])) / 1e6 for part in ("", "_margin"))
        sizes = {label: abs(run.extreme) / 1e6 for label, run in runs.items()}
        print(
            f"{name}, MN m:",
            *(f"{label} {size:.0f};" for label, size in sizes.items()),
            f"tail {tail:.0f} ± {margin:.0f}",
        )
        peaks.bar([place + 0.2 * i for i in range(3)], sizes.values(), 0.18, color=["0.6", "C0", "C3"])
        peaks.errorbar(place + 0.6, tail, margin, fmt="o", color="k", capsize=4, label="long run" * (not place))
    for (label, run), colour in zip(runs.items(), ("0.6", "C0", "C3"), strict=True):
        shown = run["mid.My"].sel(time=slice(-15, 20)) / 1e6
        series.plot(shown["time"], shown, color=colour, label=label, linewidth=1.2)
    series.set(xlabel="Time in the design wave for sagging [s]", ylabel="Moment amidships, hogging up [MN m]")
    peaks.set(xticks=[0.3, 1.3], xticklabels=["hogging", "sagging"], ylabel="Probable three-hour moment [MN m]")
    figure.legend(frameon=False, ncols=4, loc="outside upper center")
    figure.savefig(picture := Path(*sys.argv[1:2], "flared_ship_design.png"), dpi=90)
    print(f"Wrote {picture}")
