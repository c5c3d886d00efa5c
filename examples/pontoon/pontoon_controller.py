"""Design a controller from the state space, and run it against the FMU: `python pontoon_controller.py`.

A vertical force at the bow calms the bow. The controller sees only the bow's height, and knows nothing of the waves.
It is a linear-quadratic regulator with a Kalman filter, both for a model of reduced order.
"""

import tempfile
from pathlib import Path

import fmpy
import numpy as np
import scipy.linalg
import scipy.signal

import hydroflex

STEP, STOP = 0.02, 400.0  # s
FORCE, HEIGHT, NOISE = 1e6, 0.3, 0.002  # N and m that count alike; m of error in the measurement


def design(model: hydroflex.Model) -> tuple[np.ndarray, ...]:
    """A, B and C of the controller, from one step to the next."""
    plant = model.state_space(inputs=["bow.Fz"], outputs=["bow.z"], order=12)
    print(f"The reduced model has {len(plant.A)} states, and an error of {100 * plant.error:.2g}% of its peak")
    A, B, C, *_ = scipy.signal.cont2discrete((plant.A, plant.B * FORCE, plant.C, plant.D), STEP)
    cost = scipy.linalg.solve_discrete_are(A, B, C.T @ C / HEIGHT**2, 1.0)
    feedback = np.linalg.solve(1 + B.T @ cost @ B, B.T @ cost @ A)
    # The filter takes the waves for a random force at the bow.
    doubt = scipy.linalg.solve_discrete_are(A.T, C.T, B @ B.T, NOISE**2)
    correction = A @ doubt @ C.T / (C @ doubt @ C.T + NOISE**2)
    return A - B @ feedback - correction @ C, correction[:, 0], -FORCE * feedback[0]


def run(folder: str, controller: tuple[np.ndarray, ...], on: bool) -> np.ndarray:
    """The bow's height and the force, at each step."""
    description, (A, B, C) = fmpy.read_model_description(folder), controller
    reference = {variable.name: variable.valueReference for variable in description.modelVariables}
    fmu, estimate, rows = fmpy.instantiate_fmu(folder, description), np.zeros(len(A)), []
    fmu.setupExperiment(startTime=0.0)
    fmu.setInteger([reference["coupling.order"]], [0])  # the design holds the force over a step
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()
    for i in range(round(STOP / STEP)):
        (height,), force = fmu.getReal([reference["bow.z"]]), on * C @ estimate
        fmu.setReal([reference["bow.Fz"]], [force])
        fmu.doStep(i * STEP, STEP)
        estimate = A @ estimate + B * height
        rows.append((height, force))
    fmu.terminate()
    fmu.freeInstance()
    return np.array(rows)


def main() -> None:
    # A controller can drive a mode that it does not know of, if that mode has no damping at all.
    case = hydroflex.load_case(Path(__file__).with_name("pontoon.toml")).replace(structure={"damping_ratio": 0.02})
    model = hydroflex.build(case)
    controller = design(model)
    with tempfile.TemporaryDirectory() as folder:
        fmpy.extract(hydroflex.export_fmu(model, Path(folder, "pontoon.fmu")), folder)
        for on in (False, True):
            height, force = run(folder, controller, on).std(axis=0)
            print(f"Controller {'on' if on else 'off'}: standard deviations of {height:.3f} m and {force / 1e6:.2f} MN")


if __name__ == "__main__":
    main()
