"""A rotor's keys and files, as the records that run it."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import scipy.interpolate

from hydroflex.arrays import Array
from hydroflex.errors import CaseError, warn
from hydroflex.formats.decks.rosco import read_controller, read_performance
from hydroflex.formats.decks.turbsim import read_bts
from hydroflex.formats.wind import read_thrust_table, read_wind_record
from hydroflex.loads.rotor.hub import Hub
from hydroflex.loads.rotor.turbine import CONTROLLED, CURVE, DRIVEN, PARKED, Turbine
from hydroflex.loads.rotor.wind import Wind
from hydroflex.schema.core_case import CoreCase
from hydroflex.schema.system_tables import Control, Rotor

_FINER = 4  # a cubic spline fills the tables, so that straight lines between their values are close enough
_SOUND = 340.0  # m/s
_TORQUE_LOOP = 0.12, 0.85  # rad/s and damping ratio, where no gains are given


def _completed(case: CoreCase, keys: Rotor) -> Rotor:
    """With what the controller's file gives, where the case does not."""
    if not keys.controller:
        return keys
    file = read_controller(case.path(keys.controller))
    if file.left_out and not (keys.parked or keys.control.inputs):
        warn(f"{keys.controller}: the built-in controller leaves out {', '.join(file.left_out)}.")
    given = {
        "diameter": file.diameter,
        "inertia": file.inertia,
        "performance": file.performance and str(file.performance),
    }
    control = Control(**file.control | keys.control.model_dump(exclude_unset=True))
    return keys.model_copy(
        update={name: getattr(keys, name) or value for name, value in given.items()} | {"control": control}
    )


def _check(keys: Rotor) -> None:
    control = keys.control
    needed: dict[str, Any] = {
        "performance": keys.performance,
        "inertia": keys.inertia,
        "control.rated_speed": control.rated_speed,
    }
    if not control.inputs:
        needed |= {
            f"control.{name}": getattr(control, name)
            for name in ("rated_torque", "pitch_proportional", "pitch_integral")
        }
        needed["control.tip_speed_ratio"] = control.tip_speed_ratio or control.torque_constant
    for name in (name for name, value in needed.items() if not value):
        raise CaseError(
            f"rotor.{name}", "missing, and a turning rotor needs it. Give it, or ROSCO's DISCON.IN as controller."
        )
    rated = control.rated_speed or 0.0
    if (tip := rated * (keys.diameter or 0.0) / 2) > _SOUND:
        cause = f"the tips would move at {tip:.0f} m/s. Give the speed of the rotor's shaft, in rad/s and not rpm."
        raise CaseError("rotor.control.rated_speed", cause)
    if control.minimum_speed > rated and not control.inputs:
        raise CaseError("rotor.control.minimum_speed", f"this is above rated_speed, {rated:g}. Give it in rad/s.")
    if keys.cut_in > keys.cut_out:
        raise CaseError("rotor.cut_in", f"this is above cut_out, {keys.cut_out:g} m/s, so the rotor would never turn.")
    pairs = (
        ("pitch_angles", "pitch_proportional"),
        ("pitch_angles", "pitch_integral"),
        ("wind_speeds", "minimum_pitches"),
    )
    for along, name in pairs:
        grid, values = getattr(control, along), getattr(control, name) or [0]
        if len(values) not in (1, len(grid)) or (np.diff(grid) <= 0).any():
            raise CaseError(f"rotor.control.{name}", f"give one value, or one for each of {along}, which must rise.")


def _tables(path: Path) -> dict[str, Array]:
    file = read_performance(path)
    grids = file.ratios, file.pitches
    ratios, pitches = (
        np.interp(np.arange(_FINER * len(grid) - _FINER + 1) / _FINER, range(len(grid)), grid) for grid in grids
    )
    orders = {"kx": min(3, len(file.ratios) - 1), "ky": min(3, len(file.pitches) - 1)}
    thrusts, torques = (
        scipy.interpolate.RectBivariateSpline(*grids, each, **orders)(ratios, pitches)
        for each in (file.thrust, file.torque)
    )
    return {"ratios": ratios, "pitches": pitches, "thrusts": thrusts, "torques": torques}


def _turbine(case: CoreCase, keys: Rotor, radius: float) -> Turbine:
    control, inertia = keys.control, keys.inertia or 0.0
    values: dict[str, Any] = {
        name: 0.0 if value is None else value for name, value in (dict(keys) | dict(control)).items()
    }
    values |= {"radius": radius, "pressure": keys.air_density * np.pi * radius**2 / 2, "kind": PARKED}
    values |= dict.fromkeys(("ratios", "pitches"), np.arange(2.0))
    values |= dict.fromkeys(("thrusts", "torques"), np.zeros((2, 2)))
    if keys.thrust and not keys.parked:
        speeds, coefficients = read_thrust_table(case.path(keys.thrust))
        values |= {
            "kind": CURVE,
            "ratios": speeds,
            "thrusts": coefficients[None],
            "wind_filter": 1 / keys.response_time,
        }
    elif not keys.parked:
        _check(keys)
        values |= _tables(case.path(keys.performance or "")) | {"kind": DRIVEN if control.inputs else CONTROLLED}
    omega, ratio = _TORQUE_LOOP
    values["torque_gains"] = control.torque_gains or inertia * omega * np.array([2 * ratio, omega])
    for along, names in (
        ("pitch_angles", ("pitch_proportional", "pitch_integral")),
        ("wind_speeds", ("minimum_pitches",)),
    ):
        grid, factor = values[along], control.gain_factor if along == "pitch_angles" else 1.0
        values[along] = np.append(grid, grid[-1] + 1)
        values |= {name: factor * np.pad(np.resize(values[name], len(grid)), (0, 1), "edge") for name in names}
    values |= {name: np.array(value, dtype=float) for name, value in values.items() if isinstance(value, tuple)}
    return Turbine(**{field.name: values[field.name] for field in fields(Turbine) if not field.metadata})


def _wind(case: CoreCase, keys: Rotor, height: float, radius: float) -> Wind:
    record, periodic, shear = np.array([[0, np.inf], *np.zeros((3, 2))]), False, keys.wind_shear
    if keys.wind_record and keys.wind_record.lower().endswith(".bts"):
        file = read_bts(case.path(keys.wind_record), height, 2 * radius)
        record, periodic, shear = np.array([file.times, file.speed, file.upward, file.sideways]), file.periodic, 0.0
    elif keys.wind_record:
        record = np.pad(read_wind_record(case.path(keys.wind_record)), ((0, 2), (0, 0)))
    return Wind(record=record, periodic=periodic, height=max(height, 1.0), radius=radius, shear=shear)


def hub_of(case: CoreCase) -> Hub:
    assert case.rotor and case.hub
    keys = _completed(case, case.rotor)
    if not keys.diameter:
        raise CaseError("rotor.diameter", "missing, here and in the controller's file. Give it in m.")
    radius = keys.diameter / 2
    return Hub(
        turbine=_turbine(case, keys, radius), wind=_wind(case, keys, case.hub[2], radius), tilt=np.radians(keys.tilt)
    )
