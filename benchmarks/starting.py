"""How long a new process takes to give its first result, once hydroflex's caches are warm. The FMU uses none."""

import subprocess
import sys
import tempfile
from pathlib import Path

import hydroflex
from job import EXAMPLES, pontoon, seconds


def _process(*arguments: object) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        fmu, result = hydroflex.export_fmu(pontoon(), Path(name, "pontoon.fmu")), Path(name, "result.csv")
        case, host = (
            EXAMPLES / "pontoon/pontoon.toml",
            "import fmpy, sys; fmpy.simulate_fmu(sys.argv[1], stop_time=0.05)",
        )
        print(f"a process that imports fmpy: {_process('-c', 'import fmpy'):.2f} s")
        print(f"a process that starts the FMU: {_process('-c', host, fmu):.2f} s")
        print(f"a cached run: {_process('-m', 'hydroflex', 'run', case, '--stop', 1, '--step', 1, '-o', result):.2f} s")
        print(f"a cached build: {_process('-m', 'hydroflex', 'build', case, '-o', fmu):.2f} s")
