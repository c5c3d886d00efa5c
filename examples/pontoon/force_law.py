"""Drive an FMU with a force law of your own: `python force_law.py pontoon.fmu`.

The law here is a fender at the bow, which pushes back only when it is pressed, while a tug pulls the body against it.
"""

import sys
import tempfile

import fmpy

STEP, STOP = 0.05, 300.0  # s


def force(x: float, vx: float) -> float:
    pressed = max(x - 40.0, 0.0)
    return 2e5 - (4e5 * pressed + 3e5 * vx if pressed else 0.0)


def main(path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        description = fmpy.read_model_description(fmpy.extract(path, folder))
        reference = {variable.name: variable.valueReference for variable in description.modelVariables}
        fmu = fmpy.instantiate_fmu(folder, description)
        fmu.setupExperiment(startTime=0.0)
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        for i in range(round(STOP / STEP)):
            x, vx = fmu.getReal([reference["bow.x"], reference["bow.vx"]])
            fmu.setReal([reference["bow.Fx"]], [force(x, vx)])
            if i % 600 == 0:
                (moment,) = fmu.getReal([reference["mid.My"]])
                print(f"{i * STEP:5.0f} s: bow at {x:.3f} m, midship moment {moment / 1e6:6.2f} MN m")
            fmu.doStep(i * STEP, STEP)
        fmu.terminate()
        fmu.freeInstance()


if __name__ == "__main__":
    main(sys.argv[1])
