"""Run the moored turbine for ten minutes, and plot its offset, line tensions and midship moment."""

import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import xarray

# Label, factor to that unit, and the legend of each column.
PANELS = (
    ("Wave elevation (m)", 1.0, {"body.wave.elevation": ""}),
    ("Surge (m)", 1.0, {"body.surge.position": ""}),
    ("Thrust (kN)", 1e-3, {"rotor.rotor.thrust": ""}),
    ("Line tension (kN)", 1e-3, {"mooring.line1.tension": "upwind", "mooring.line2.tension": "downwind"}),
    ("Midship moment (MN m)", 1e-6, {"body.mid.My": ""}),
)


def hydroflex(*arguments: str) -> None:
    if status := subprocess.call([sys.executable, "-m", "hydroflex", *arguments]):
        sys.exit(status)


def main() -> None:
    hydroflex("assemble", str(Path(__file__).with_name("turbine_barge.toml")), "-o", "turbine_barge.ssp")
    outputs = ",".join(name for _, _, columns in PANELS for name in columns)
    hydroflex(
        "cosimulate", "turbine_barge.ssp", "--stop=600", "--step=0.05", "--outputs", outputs, "-oturbine_barge.nc"
    )
    result = xarray.load_dataset("turbine_barge.nc")
    figure, axes = plt.subplots(len(PANELS), sharex=True, figsize=(9, 9), layout="constrained")
    for panel, (label, factor, columns) in zip(axes, PANELS, strict=True):
        for name, legend in columns.items():
            panel.plot(result["time"], factor * result[name], linewidth=0.9, label=legend)
        panel.set_ylabel(label)
        panel.grid(alpha=0.3)
        if len(columns) > 1:
            panel.legend(loc="upper center", ncols=2, frameon=False)
    axes[0].set_title("A moored barge with a 5 MW turbine, in wind and waves from ahead")
    axes[-1].set(xlabel="Time (s)", xlim=(0, 600))
    figure.align_ylabels()
    figure.savefig("turbine_barge.png", dpi=100)
    print("Wrote turbine_barge.png")


if __name__ == "__main__":
    main()
