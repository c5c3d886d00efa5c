"""The power of the hinged raft: `python raft_power.py [FOLDER]` draws it in regular waves, and for other dampers."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hydroflex

DAMPINGS = np.geomspace(5e6, 3.2e8, 7)  # N m s/rad

if __name__ == "__main__":
    case = hydroflex.load_case(Path(__file__).with_name("raft.toml"))
    names, model = [f"{joint.name}.power" for joint in case.joint], hydroflex.build(case)
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    regular, tuning, in_time = figure.subplots(1, 3)

    rao, run = model.rao(np.arange(0.3, 2.0, 0.02), 180), model.simulate(260, 0.1).sel(time=slice(200, None))
    for name in names:
        regular.plot(rao["omega"], rao[name][0].real / 1e3)
        in_time.plot(run["time"], run[name] / 1e3, label=name)
    regular.set(title="In waves of 1 m amplitude", xlabel="Frequency [rad/s]", ylabel="Mean power [kW]")
    in_time.legend(frameon=False)
    in_time.set(title="In the case's sea", xlabel="Time [s]", ylabel="Power [kW]")

    means = []
    for damping in DAMPINGS:
        tuned = case.replace(joint=[joint.model_dump() | {"damping": damping} for joint in case.joint])
        hour = hydroflex.build(tuned).simulate(3700, 0.2, outputs=names).sel(time=slice(100, None))
        means.append(sum(float(hour[name].mean()) for name in names) / 1e3)
    tuning.semilogx(DAMPINGS, means, marker="o", color="0.2")
    tuning.set(title="Both hinges, in that sea", xlabel="Damping [N m s/rad]", ylabel="Mean power [kW]", ylim=0)
    print(f"The best damping is about {DAMPINGS[np.argmax(means)]:.1g} N m s/rad, for {max(means):.0f} kW")
    figure.savefig(picture := Path(*sys.argv[1:2], "raft_power.png"), dpi=90)
    print(f"Wrote {picture}")
