"""The IEA 15 MW turbine on VolturnUS-S, in the waves of OpenFAST's runs.

`python validation/beside_openfast.py SHARED [TURBULENT.csv WIND.bts OBLIQUE.csv]` prints the ratios of
docs/theory/validation.md, and draws docs/images/turbine_parked.png and docs/images/turbine_operating.png.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import rainflow

import hydroflex
from hydroflex.importing import import_deck

DECK = "data/iea-15/IEA-15-240-RWT-UMaineSemi/IEA-15-240-RWT-UMaineSemi.fst"
SETTLED = 200.0  # s
MOTIONS = ("surge.position", "heave.position", "pitch.position", "tower_base.My", "line1.tension", "line2.tension")
ROTOR = ("rotor.thrust", "rotor.power", "rotor.speed")
NO_AIR = {"rotor": {"parked": True, "wind_speed": 0}}


def imported(shared, folder):
    import_deck(shared / DECK, folder / "turbine.toml")
    return hydroflex.load_case(folder / "turbine.toml")


def columns(path):
    names = path.read_text().partition("\n")[0].split(",")
    return dict(zip(names, np.loadtxt(path, delimiter=",", skiprows=1).T, strict=True))


def beside(case, path):
    """Our series and those of OpenFAST's run in `path`, once both have settled."""
    theirs, record = columns(path), case.path(f"waves_{path.name}")
    waves = np.column_stack([theirs["time"], theirs["wave.elevation"]])
    np.savetxt(record, waves, delimiter=",", header="time,elevation", comments="")
    model = hydroflex.build(case.replace(wave={"hs": 0, "record": str(record)}))
    ours = model.simulate(theirs["time"][-1], 0.05, {"start.equilibrium": True}).interp(time=theirs["time"])
    kept = theirs["time"] >= SETTLED
    return ({name: np.asarray(run[name])[kept] for name in theirs} for run in (ours, theirs))


def in_band(series, step=0.1):
    """The standard deviation from 0.04 to 0.3 Hz. The window keeps slow drift from leaking in."""
    window, hertz = np.hanning(len(series)), np.fft.rfftfreq(len(series), step)
    spectrum = np.fft.rfft((series - series.mean()) * window)[(hertz >= 0.04) & (hertz <= 0.3)]
    return np.sqrt(2 * np.sum(np.abs(spectrum) ** 2) / len(series) / np.sum(window**2))


def equivalent(series):
    """In proportion to the damage-equivalent range for a slope of 4."""
    return sum(count * size**4 for size, count in rainflow.count_cycles(series)) ** 0.25


def ratios(ours, theirs, figure, names):
    return {name: float(figure(ours[name]) / figure(theirs[name])) for name in names}


def draw(ours, theirs, names, path):
    from matplotlib.figure import Figure

    scales = {"surge": (1, "m"), "heave": (1, "m"), "pitch": (180 / np.pi, "degrees"), "tower_base": (1e-6, "MN m")}
    figure = Figure(figsize=(9, 1.35 * len(names)), layout="constrained")
    for axes, name in zip(figure.subplots(len(names), sharex=True), names, strict=True):
        scale, unit = scales.get(name.partition(".")[0], (1e-6, "MN"))
        axes.plot(theirs["time"], scale * theirs[name], color="0.65", linewidth=2.4, label="OpenFAST")
        axes.plot(ours["time"], scale * ours[name], color="C0", linewidth=0.9, label="hydroflex")
        axes.set(ylabel=f"{name.removesuffix('.position')}\n{unit}", xlim=(400, 700))
    axes.set_xlabel("time, s")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, dpi=90)


def main(shared, *own):
    warnings.simplefilter("ignore", hydroflex.errors.HydroflexWarning)
    runs = [(shared / "reference/iea15_parked.csv", NO_AIR), (shared / "reference/iea15_operating.csv", {})]
    if own:
        runs.append((own[0], {"rotor": {"wind_speed": None, "wind_record": str(own[1])}}))
        runs.append((own[2], {"rotor": {"wind_speed": 8}, "wave": {"heading": 40}, "second_order": None}))
    with tempfile.TemporaryDirectory() as folder:
        case = imported(shared, Path(folder))
        for path, changes in runs:
            ours, theirs = beside(case.replace(**changes), path)
            names = [name for name in theirs if name not in ("time", "wave.elevation")]
            figures = np.mean, in_band, np.std, equivalent
            print(f"{path.stem:20}", *(f"{figure.__name__:>10}" for figure in figures))
            for name in names:
                print(f"{name:20}", *(f"{ratios(ours, theirs, each, [name])[name]:10.3f}" for each in figures))
            if path.stem.startswith("iea15"):
                picture = Path(__file__).parents[1] / "docs/images" / f"{path.stem.replace('iea15', 'turbine')}.png"
                draw(ours, theirs, MOTIONS[:5] + ROTOR[:1] * (changes != NO_AIR), picture)


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:]))
