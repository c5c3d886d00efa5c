"""Changes to the small case that between them use every feature of the runtime."""

import pytest

from conftest import ROOT
from hydroflex import load_case

PARTS = {"section": [{"name": "aft", "x": -20.0, "components": True}, {"name": "mid", "x": 0.0}]}
MOORED = {"linear": {"stiffness": [1e5, 1e5, 0, 0, 0, 1e8], "quadratic_damping": [1e4, 0, 0, 1e8, 0, 0]}}
MEMBERS = [
    {"ends": [[10, 2, 3], [10, 2, -14]], "diameter": 4, "end_coefficient": 4},
    {"ends": [[-35, 0, -6], [30, 0, -6]], "diameter": 3},
]
DRAG = PARTS | MOORED | {"drag": MEMBERS, "current": {"speed": 1, "heading": 70}}
UNDER_WAY = {"hydro": {"speed": 3}, "locked": ["surge", "sway", "roll", "yaw"], "structure": {"damping_ratio": 0.02}}
SEA = {"wave.hs": 3, "wave.tp": 6, "wave.gamma": 1.5, "wave.heading": 140, "wave.seed": 7, "wave.components": 333}
REGULAR = {"wave.hs": 0, "wave.amplitude": 1, "wave.period": 7, "wave.heading": 75, "wave.ramp": 0}
SPREAD = {"wave.spreading": 3}
CONVOLUTION, AT_REST = {"radiation.convolution": True}, {"start.equilibrium": True}
DECKED, LARGE = {"hull": {"box": {"freeboard": 5}}}, {"nonlinear": {"pressure": True, "rotations": True}}
SHALLOW, QTFS = {"water": {"depth": 15}, "locked": ["heave"]}, {"second_order": {"sum": True, "headings": [120, 150]}}
BOTH_QTFS = PARTS | {"second_order": {"difference": True, "sum": True}}
SLAMMING = {"nonlinear": {"slamming": True}, "roll_damping": {"method": "ikeda"}}
STEEP, TURNED = {"wave.amplitude": 1.5, "wave.ramp": 4}, {"yaw.initial": 0.7, "roll.initial": 0.2, "sway.initial": 30}
FORCES = {"heave.force": 1e5, "mode2.force": -2e4, "bow.Fx": 3e4, "bow.Fy": 5e4, "bow.Fz": -4e4, "bow.Mx": 1e5}
BOX = {"hull": {"box": {"length": 38, "breadth": 10, "draft": 5}, "panel_size": 5}, "mass": {"centre": [0, 0, -2]}}
LEG = {"name": "leg", "ends": [[0, 0, 0], [0, 3, -20]], "clamped": True, "diameter": 1, "thickness": 0.03}
JOINTED = dict.fromkeys(("hull", "mass", "structure")) | {
    "body": [BOX | {"name": name, "position": [x, 7, 0]} for name, x in (("one", 0), ("other", 45))],
    "joint": [{"name": "j", "type": "ball", "bodies": ["one", "other"], "position": [22, 7, 0], "damping": 1e7}],
    "member": [LEG | {"body": "one"}],
    "section": [{"name": "hip", "member": "leg", "at": 6, "static": True, "components": True}],
    "point": [{"name": "foot", "member": "leg", "position": [0, 3, -20]}],
}
TURBINE = PARTS | {
    "water": {"depth": 60},
    "mass": {"total": 3.97e6},
    "mooring": {"file": "lines.dat", "embedded": True},
    "rotor": load_case(ROOT / "examples" / "spar_turbine/spar_turbine.toml").rotor.model_dump(exclude_unset=True)
    | {
        "performance": str(ROOT / "examples" / "spar_turbine/spar_turbine_rotor.txt"),
        "hub": [0, 0, 9],
        "tower_drag_coefficient": 0,
    },
}
GALE = {"wind.speed": 17, "wind.heading": 20, "wind.seed": 3, "current.speed": 0.5}

# Changes to the small case, parameters, and sizes of inputs. Each feature of the runtime adds a line.
CASES = [
    pytest.param({}, {}, {}, id="defaults"),
    pytest.param({}, SEA, FORCES, id="sea"),
    pytest.param({}, REGULAR | {"coupling.order": 0}, FORCES, id="regular wave and held inputs"),
    pytest.param({}, {"wave.hs": 0, "roll.initial": 0.05, "heave.initial": 0.3, "mode1.initial": 0.1}, {}, id="decay"),
    pytest.param(PARTS, SEA, FORCES, id="parts of loads"),
    pytest.param(PARTS, SEA | CONVOLUTION, FORCES, id="convolution"),
    pytest.param(PARTS | {"locked": ["roll", "surge"]}, SEA, FORCES, id="locked"),
    pytest.param(DRAG, SEA | {"wave.amplitude": 0.5}, FORCES, id="drag with current"),
    pytest.param(DRAG, SEA | CONVOLUTION | {"current.speed": 2}, {}, id="drag with convolution"),
    pytest.param(BOTH_QTFS, {"wave.hs": 4, "wave.heading": 223}, FORCES, id="second order"),
    pytest.param(BOTH_QTFS, {"swell.hs": 2, "swell.heading": 77}, {}, id="second order with a crossing swell"),
    pytest.param(BOTH_QTFS, {"swell.hs": 2, "swell.heading": 174}, {}, id="second order with a swell alongside"),
    pytest.param(DRAG, SEA | SPREAD | {"swell.hs": 2, "swell.heading": 75}, FORCES, id="spreading with swell"),
    pytest.param({"wave": {"spectrum": "spectrum.csv"}}, SPREAD | SEA, FORCES, id="given spectrum"),
    pytest.param({"wave": {"record": "record.csv"}}, {"wave.hs": 0, "wave.heading": 140}, FORCES, id="given record"),
    pytest.param(UNDER_WAY, {"wave.heading": 150, "wave.tp": 12}, FORCES, id="forward speed"),
    pytest.param(DRAG, SEA | AT_REST, FORCES, id="equilibrium start"),
    pytest.param(PARTS | DECKED | {"nonlinear": {"pressure": True}}, SEA | STEEP, FORCES, id="pressure"),
    pytest.param(DRAG | {"nonlinear": {"rotations": True}}, SEA | TURNED | AT_REST, FORCES, id="rotations"),
    pytest.param(DRAG | DECKED | LARGE, SEA | SPREAD | TURNED | CONVOLUTION, FORCES, id="large waves, spread"),
    pytest.param(DECKED | LARGE | SHALLOW | QTFS, STEEP | TURNED, FORCES, id="large waves, shallow, with QTFs"),
    pytest.param(JOINTED, SEA | STEEP | {"one.pitch.initial": 0.02}, {"j.force": 1e6, "foot.Fx": 1e4}, id="jointed"),
    pytest.param(UNDER_WAY | DECKED | {"nonlinear": {"pressure": True}}, STEEP, FORCES, id="pressure at speed"),
    pytest.param(
        UNDER_WAY | {"drag": MEMBERS}, SEA | SPREAD | {"wave.heading": 20}, FORCES, id="following seas with drag"
    ),
    pytest.param(
        PARTS | DECKED | SLAMMING, SEA | STEEP | {"pitch.initial": 0.2}, FORCES, id="slamming and roll damping"
    ),
    pytest.param(TURBINE, SEA | STEEP | GALE, FORCES, id="mooring and rotor"),
]
