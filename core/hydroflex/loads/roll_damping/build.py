"""Linear and quadratic damping of roll, from Ikeda's method or from a decay."""

from dataclasses import replace
from typing import Any

import numpy as np

from hydroflex.body.assembly import Assembly
from hydroflex.errors import CaseError, warn
from hydroflex.hull.sections import cut_segments
from hydroflex.hydro.ikeda import RANGES, Ship
from hydroflex.linear.equation import Equation
from hydroflex.linear.roll import ROLL, Resonance, roll_resonance
from hydroflex.loads.roll_damping.compiled import RollDamping
from hydroflex.loads.roll_damping.decay import decay_coefficients
from hydroflex.loads.site import Site


def ship_of(assembly: Assembly, omega: float) -> Ship:
    (body,), case = assembly.bodies, assembly.case
    keel, hull = case.roll_damping.bilge_keel, body.hull  # type: ignore[attr-defined]
    (length, breadth, _), draft, areas = np.ptp(hull.bounds, axis=0), -hull.bounds[0, 2], []
    for x in np.linspace(hull.bounds[0, 0], hull.bounds[1, 0], 23)[1:-1] + 1e-6 * length:
        y, z = cut_segments(hull.panels, x).T
        areas.append(abs(((y[1] - y[0]) * (z[0] + z[1])).sum() / 2))
    block, midship = hull.volume / (length * breadth * draft), max(areas) / (breadth * draft)
    keel_length, keel_breadth = (keel.length, keel.breadth) if keel else (0.0, 0.0)
    centre_height, gravity = body.weights.centre[2], case.water.gravity
    return Ship(length, breadth, draft, block, midship, centre_height, keel_length, keel_breadth, omega, gravity)


def _by_ikeda(assembly: Assembly, roll: Resonance, degrees: float) -> tuple[float, float]:
    ship, case = ship_of(assembly, roll.omega), assembly.case
    outside = [
        f"the {name} is {value:.3g}, outside {RANGES[name][0]:g} to {RANGES[name][1]:g}"
        for name, value in ship.ratios.items()
        if not RANGES[name][0] <= value <= RANGES[name][1]
    ]
    if outside:
        warn(f"Ikeda's method takes the nearest hull that it covers: {'; '.join(outside)}. A measured decay is safer.")
    half, whole = (
        case.water.density * sum(ship.parts(each, case.hydro.speed).values()) for each in (degrees / 2, degrees)
    )
    linear = float(np.clip(2 * half - whole, 0, whole))
    return linear, (whole - linear) / _equivalent(roll, degrees)


def _equivalent(roll: Resonance, degrees: float) -> float:
    """The linear damping that does the work of a unit quadratic one."""
    return float(8 / (3 * np.pi) * roll.omega * np.radians(degrees))


def damped(equation: Equation, assembly: Assembly) -> Equation:
    case: Any = assembly.case
    if (roll := roll_resonance(equation)) is None:
        raise CaseError("roll_damping", "roll has no resonance within hydro.omega. Check the metacentric height.")
    if (keys := case.roll_damping).decay:
        a, b = decay_coefficients(case.path(keys.decay), roll.omega)
        # The waves' damping, and any that the case gives, are in the record already.
        linear, quadratic = max(2 * roll.inertia * roll.omega * a / np.pi - roll.damping, 0.0), 0.75 * roll.inertia * b
    else:
        linear, quadratic = _by_ikeda(assembly, roll, keys.amplitude)
    more, damping = quadratic * _equivalent(roll, keys.amplitude), equation.linear_damping.copy()
    damping[ROLL, ROLL] += linear + more
    return replace(equation, linear_damping=damping, roll_damping=(-more, quadratic))


def build(site: Site) -> RollDamping:
    linear, quadratic = site.equation.roll_damping
    return RollDamping(linear=linear, quadratic=quadratic, loads=site.equation.as_inertia[:, ROLL])
