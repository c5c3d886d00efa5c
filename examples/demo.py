"""Build the pontoon's FMU, run it under fmpy in a random sea, print a summary and save a plot."""

import argparse
from pathlib import Path

import numpy as np
from fmpy import simulate_fmu
from matplotlib.figure import Figure

import hydroflex

STOP, STEP = 1200.0, 0.1  # s
SHOWN = 60.0  # s at the end of the run: few enough waves to tell apart
# Output, label, unit, and the size of that unit in SI.
ROWS = (
    ("wave.elevation", "Wave elevation", "m", 1.0),
    ("heave.position", "Heave", "m", 1.0),
    ("pitch.position", "Pitch", "deg", np.pi / 180),
    ("mode1.position", "First bending mode", "m", 1.0),
    ("fore.Fz", "Quarter-length shear", "MN", 1e6),
    ("mid.My", "Midship moment", "MN m", 1e6),
)
PLOTTED = ("wave.elevation", "mode1.position", "mid.My")


def print_summary(result: np.ndarray) -> None:
    print(f"\n{'':28}{'std':>10}{'min':>10}{'max':>10}")
    for name, label, unit, size in ROWS:
        values = result[name] / size
        print(f"{f'{label} [{unit}]':28}{values.std():10.3f}{values.min():10.3f}{values.max():10.3f}")


def save_plot(result: np.ndarray, title: str, path: Path) -> None:
    # A bare Figure needs no display.
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    panels = figure.subplots(len(PLOTTED), sharex=True)
    rows = (row for row in ROWS if row[0] in PLOTTED)
    for index, (axes, (name, label, unit, size)) in enumerate(zip(panels, rows, strict=True)):
        axes.plot(result["time"], result[name] / size, color=f"C{index}", linewidth=1.3)
        axes.set_title(f"{label} ({name})", loc="left", fontsize="medium")
        axes.set_ylabel(unit)
        axes.margins(x=0)
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("Time [s]")
    figure.align_ylabels()
    figure.suptitle(title)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="build/demo", help="default: %(default)s")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    fmu, picture = folder / "pontoon.fmu", folder / "pontoon.png"

    case = hydroflex.load_case(Path(__file__).parent / "pontoon" / "pontoon.toml")
    model = hydroflex.build(case)
    hydroflex.export_fmu(model, fmu)
    print(model.summary())

    sea = f"Hs = {case.wave.hs:g} m, Tp = {case.wave.tp:g} s"
    print(f"\nRunning the FMU under fmpy for {STOP:g} s in a random sea: {sea}", flush=True)
    result = simulate_fmu(str(fmu), stop_time=STOP, output_interval=STEP, output=[row[0] for row in ROWS])
    print_summary(result[result["time"] >= case.wave.ramp])
    title = f"An elastic pontoon, {case.hull.box.length:g} m long, in a head sea: {sea}"
    save_plot(result[result["time"] >= STOP - SHOWN], title, picture)
    print(f"\nWrote {fmu} and {picture}")


if __name__ == "__main__":
    main()
