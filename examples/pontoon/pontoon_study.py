"""The study of Kang and Kim (2017): four stiffnesses, five head seas, the parts of the moment, and the end walls.

`python pontoon_study.py [FOLDER]` prints its tables and draws its figures.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hydroflex

STIFFNESSES = {"rigid": None, "full EI": 2.5601e10, "half EI": 1.2801e10, "quarter EI": 6.4003e9}
SEAS = [(0.88, 7.8, 1.0), (1.88, 8.6, 1.0), (3.25, 9.7, 1.0), (3.25, 10.8, 1.0), (2.0, 4.49, 3.3)]  # Hs, Tp, gamma
PARTS = ("excitation", "memory", "added_mass", "restoring", "inertia")
PLACES = np.linspace(-40, 40, 17)
MID, STEP = "s8", 0.25


def deviation(series: np.ndarray) -> float:
    """In MN m, after the ramp, and of waves up to 2 rad/s as in the paper."""
    series = series[400:]
    window = np.sin(np.linspace(0, np.pi, len(series))) ** 0.5
    power = np.abs(np.fft.rfft(series * window)) ** 2
    kept = 2 * np.pi * np.fft.rfftfreq(len(series), STEP) <= 2.0
    return float(np.sqrt(2 * power[kept].sum() / (window @ window) / len(series))) / 1e6


def deviations(stiffness: float | None) -> list[dict[str, float]]:
    """In each sea, the standard deviation of every moment over three hours."""
    sections = [{"name": f"s{i}", "x": x, "components": True} for i, x in enumerate(PLACES)]
    case = hydroflex.load_case(Path(__file__).with_name("pontoon.toml")).replace(
        structure={"vertical_bending_stiffness": stiffness} if stiffness else {"type": "rigid"},
        section=[*sections, {"name": "no_walls", "x": 0.0, "end_walls": False}],
        point=[],
    )
    model, found = hydroflex.build(case), []
    names = [variable.name for variable in model.variables if variable.name.endswith(".My")]
    for hs, tp, gamma in SEAS:
        sea = {"wave.hs": hs, "wave.tp": tp, "wave.gamma": gamma, "wave.components": 400}
        # The hull is symmetric: in a following sea its forward half is loaded as its aft half is in a head sea.
        head, following = (model.simulate(10_900, STEP, sea | {"wave.heading": h}, outputs=names) for h in (180, 0))
        found.append({name: deviation(head[name].values) for name in names})
        found[-1] |= {f"aft.{part}": deviation(following[f"{MID}.{part}.My"].values) for part in PARTS}
    return found


def print_tables(results: dict[str, list[dict[str, float]]]) -> None:
    def table(title: str, numerator: str, denominator: str = "") -> None:
        print(f"\n{title}\n{'Hs, Tp':12}" + "".join(f"{f'{hs}, {tp}':>12}" for hs, tp, _ in SEAS))
        for label, seas in results.items():
            print(f"{label:12}" + "".join(f"{sea[numerator] / sea.get(denominator, 1):12.3f}" for sea in seas))

    table("Midship moment [MN m]", f"{MID}.My")
    table("Memory over excitation, on the forward half", f"{MID}.memory.My", f"{MID}.excitation.My")
    table("Memory over excitation, on the aft half", "aft.memory", "aft.excitation")
    table("Moment without the end walls, over that with them", "no_walls.My", f"{MID}.My")


def draw(results: dict[str, list[dict[str, float]]], path: Path) -> None:
    figure = Figure(figsize=(11, 7), layout="constrained")
    (long, short), (parts, seas) = figure.subplots(2, 2)
    for i, (label, found) in enumerate(results.items()):
        for axes, sea in ((long, 2), (short, 4)):
            axes.plot(PLACES, [found[sea][f"s{k}.My"] for k in range(len(PLACES))], label=label)
            axes.set(title=f"Total, Hs {SEAS[sea][0]} m, Tp {SEAS[sea][1]} s", xlabel="x [m]")
        seas.bar(np.arange(len(SEAS)) + 0.2 * i - 0.3, [sea[f"{MID}.My"] for sea in found], 0.2, label=label)
    for i, part in enumerate(PARTS):
        values = [results["quarter EI"][2][f"s{k}.{part}.My"] for k in range(len(PLACES))]
        parts.plot(PLACES, values, color=f"C{i + 4}", label=part.replace("_", " "))
    parts.set(title="Parts, quarter EI, Hs 3.25 m, Tp 9.7 s", xlabel="x [m]")
    seas.set(title="Midship", xlabel="Hs [m], Tp [s]")
    seas.set_xticks(range(len(SEAS)), [f"{hs}, {tp}" for hs, tp, _ in SEAS])
    for axes in figure.axes:
        axes.set_ylabel("Standard deviation of My [MN m]")
        axes.legend(frameon=False)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    found = {label: deviations(stiffness) for label, stiffness in STIFFNESSES.items()}
    print_tables(found)
    picture = Path(*sys.argv[1:2], "pontoon_study.png")
    draw(found, picture)
    print(f"\nWrote {picture}")
