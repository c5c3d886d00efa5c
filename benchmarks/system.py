"""The moored turbine under `hydroflex cosimulate`, against real time and against its body alone."""

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import hydroflex
from hydroflex.system.assembly import assemble
from job import EXAMPLES, STEP, report, seconds

STOP = 600.0
OUTPUTS = "body.surge.position,body.mid.My,mooring.line1.tension"


def cosimulate(package: Path, stop: float) -> None:
    options = [f"--stop={stop}", f"--step={STEP}", f"--outputs={OUTPUTS}", f"--output={package.with_suffix('.nc')}"]
    command = [sys.executable, "-m", "hydroflex", "cosimulate", str(package), *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def body_seconds(path: str) -> float:
    """The calls that the master makes of the body: all connected inputs set, a step, all connected outputs read."""
    import fmpy

    folder = fmpy.extract(path, Path(path).with_suffix(""))
    description = fmpy.read_model_description(folder, validate=False)

    def references(*endings: str) -> list[int]:
        names = ("fairlead", "hub")
        chosen = (v for v in description.modelVariables if v.name.startswith(names) and v.name.endswith(endings))
        return [variable.valueReference for variable in chosen]

    recorded = [v.valueReference for v in description.modelVariables if f"body.{v.name}" in OUTPUTS.split(",")]
    inputs, outputs = references(".Fx", ".Fy", ".Fz"), references(".x", ".y", ".z", ".vx", ".vy", ".vz") + recorded
    fmu = fmpy.instantiate_fmu(folder, description)
    fmu.setupExperiment(startTime=0.0)
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()
    forces = fmu.getReal(inputs)
    fmu.doStep(0.0, STEP)
    start = time.perf_counter()
    for i in range(1, round(STOP / STEP) + 1):
        fmu.setReal(inputs, forces)
        fmu.doStep(i * STEP, STEP)
        fmu.getReal(outputs)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        assemble(
            hydroflex.load_case(EXAMPLES / "turbine_barge/turbine_barge.toml"), package := Path(folder, "system.ssp")
        )
        starting = seconds(lambda: cosimulate(package, 0), 2)
        whole = seconds(lambda: cosimulate(package, STOP), 2)
        with zipfile.ZipFile(package) as archive:
            body = archive.extract("resources/body.fmu", folder)
        alone = float(subprocess.check_output([sys.executable, __file__, body]))
    report("Moored turbine, whole command, on all cores", whole, "real time", STOP, "s")
    report("Its body's steps", alone, "the system's, without the start", whole - starting, "s")


if __name__ == "__main__":
    print(body_seconds(sys.argv[1]))
