"""The pontoon with pressure on 2,000 panels, and the flared ship with slamming, against real time."""

from functools import partial
from pathlib import Path

import hydroflex
from job import STEP, pontoon, report, seconds
from native import costs

STOP = 600.0
WANTED = ["heave.position", "pitch.position", "mid.My"]


def main() -> None:
    case = pontoon().case.replace(hull={"box": {"freeboard": 5.0}, "panel_size": 1.35})
    case = case.replace(wave={"tp": 8.0, "heading": 150}, linear={"stiffness": [1e5, 1e5, 0, 0, 0, 1e8]})

    def step(model: hydroflex.Model, parameters: dict[str, float]) -> float:
        run = partial(model.simulate, STOP, STEP, parameters, {"time": [0, STOP], "bow.Fx": [0, 1e3]})
        return seconds(run) / STOP * STEP * 1e6

    pressure, rotations = {"pressure": True}, {"rotations": True}
    for name, keys, spreading in (
        ("linear", {}, 0),
        ("pressure", pressure, 0),
        ("pressure and rotations", pressure | rotations, 0),
        ("pressure in a spread sea", pressure, 4),
        ("rotations", rotations, 0),
    ):
        model = hydroflex.build(case.replace(nonlinear=keys))
        ours = step(model, {"wave.spreading": spreading})
        report(f"{name}, per step", ours, "real time", STEP * 1e6, "us")
    ship = hydroflex.load_case(Path(__file__).parents[1] / "examples" / "flared_ship/flared_ship.toml")
    for name, wetted in (("slamming", False), ("slamming and pressure", True)):
        model = hydroflex.build(ship.replace(nonlinear={"slamming": True, "pressure": wetted}))
        ours = step(model, {"wave.amplitude": 0, "wave.hs": 4.0, "wave.tp": 10.0})
        report(f"the flared ship with {name}, per step", ours, "real time", STEP * 1e6, "us")
    model = hydroflex.build(case.replace(nonlinear=pressure))
    body = model.stages.body
    print(f"pressure acts on {len(body.skin.panels)} panels, of which {len(body.hull.panels)} are wetted at rest")
    native = costs(model, WANTED, steps=round(STOP / STEP))[1]
    report("pressure in a native FMU, per step", native, "real time", STEP * 1e6, "us")
