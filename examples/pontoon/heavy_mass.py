"""Couple a heavy mass to a point of the body: `python heavy_mass.py pontoon.fmu`.

The FMU is built with `--native --model-exchange`. The mass pushes on the point with F = -m a, and the point's
acceleration a follows F with no step between. This master solves that loop whenever its integrator asks for rates.
"""

import sys
import tempfile
from ctypes import POINTER, c_double

import fmpy
import numpy as np
from scipy.integrate import solve_ivp


def run(path: str, point: str, mass: float, times: np.ndarray, outputs: list[str]) -> np.ndarray:
    """The outputs (time, output), with `mass` in kg at `point`."""
    with tempfile.TemporaryDirectory() as folder:
        description = fmpy.read_model_description(fmpy.extract(path, folder))
        reference = {variable.name: variable.valueReference for variable in description.modelVariables}
        forces, accelerations = ([reference[f"{point}.{kind}{axis}"] for axis in "xyz"] for kind in "Fa")
        fmu = fmpy.instantiate_fmu(folder, description, "ModelExchange")
        fmu.setupExperiment(startTime=times[0])
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        fmu.newDiscreteStates()
        fmu.enterContinuousTimeMode()
        slopes = np.transpose([fmu.getDirectionalDerivative(accelerations, [force], [1.0]) for force in forces])
        gain = -mass * np.linalg.inv(np.eye(3) + mass * slopes)

        def rates(time: float, states: np.ndarray) -> np.ndarray:
            states, result = np.array(states), np.empty(len(states))
            fmu.setTime(time)
            fmu.setContinuousStates(states.ctypes.data_as(POINTER(c_double)), len(states))
            fmu.setReal(forces, [0.0] * 3)
            fmu.setReal(forces, gain @ fmu.getReal(accelerations))
            fmu.getDerivatives(result.ctypes.data_as(POINTER(c_double)), len(result))
            return result

        start = np.empty(description.numberOfContinuousStates)
        fmu.getContinuousStates(start.ctypes.data_as(POINTER(c_double)), len(start))
        solution, rows = solve_ivp(rates, times[[0, -1]], start, "DOP853", times, rtol=1e-7, atol=1e-7), []
        for time, states in zip(times, solution.y.T, strict=True):
            rates(time, states)
            rows.append(fmu.getReal([reference[name] for name in outputs]))
        fmu.terminate()
        fmu.freeInstance()
    return np.array(rows)


if __name__ == "__main__":
    for tonnes in (0, 40_000):
        heave = run(sys.argv[1], "bow", 1e3 * tonnes, np.arange(0, 200, 0.1), ["bow.z"])
        print(f"With {tonnes:,} t at the bow, its height has a standard deviation of {heave.std():.3f} m")
