"""Set, step and get through fmpy, against a pythonfmu slave that has the same variables and does nothing."""

import itertools
import multiprocessing
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import fmpy

import hydroflex
from job import STEP, pontoon, report, seconds

EMPTY = """\
from pythonfmu import Fmi2Causality, Fmi2Slave, Real


class Empty(Fmi2Slave):
    def __init__(self, **keys):
        super().__init__(**keys)
        for i, (name, causality) in enumerate({variables!r}):
            setattr(self, f"v{{i}}", 0.0)
            get, put = lambda key=f"v{{i}}": getattr(self, key), lambda value, key=f"v{{i}}": setattr(self, key, value)
            self.register_variable(Real(name, causality=Fmi2Causality[causality], getter=get, setter=put))

    def do_step(self, time, step):
        return True
"""
COUNT = 10_000


def cost(path: Path, wanted: list[str]) -> float:
    """Microseconds for a step in which the six loads at the bow are set, and `wanted` are read."""
    folder = fmpy.extract(path, path.with_suffix(""))
    description = fmpy.read_model_description(folder, validate=False)
    references = {variable.name: variable.valueReference for variable in description.modelVariables}
    inputs = [references[f"bow.{kind}{axis}"] for kind in "FM" for axis in "xyz"]
    outputs, fmu = [references[name] for name in wanted], fmpy.instantiate_fmu(folder, description)

    fmu.setupExperiment(startTime=0.0)
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()
    steps = itertools.count()

    def run() -> None:
        for i in itertools.islice(steps, COUNT):
            fmu.setReal(inputs, [float(i)] * 6)
            fmu.doStep(i * STEP, STEP)
            fmu.getReal(outputs)

    return seconds(run) / COUNT * 1e6


def cost_apart(path: Path, wanted: list[str]) -> float:
    """A plain pythonfmu slave crashes its process on a second instance."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(cost, path, wanted).result()


def main() -> None:
    model = pontoon()
    outputs = [variable.name for variable in model.variables if variable.causality == "output"]
    variables = [(each.name, each.causality) for each in model.variables if each.causality != "parameter"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "empty.py").write_text(EMPTY.format(variables=variables))
        subprocess.run([sys.executable, "-m", "pythonfmu", "build", "-f", "empty.py"], cwd=folder, check=True)
        ours = hydroflex.export_fmu(model, folder / "pontoon.fmu")
        for title, wanted in (("all outputs", outputs), ("three outputs", ["bow.x", "bow.y", "bow.z"])):
            costs = [cost_apart(path, wanted) for path in (ours, folder / "Empty.fmu")]
            report(f"FMU step, {title}", costs[0], "empty slave", costs[1], "us")
