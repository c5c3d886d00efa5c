"""Against release 44dabd2, which is taken from the git history: the wetted surface, and the panel method.

Each side runs the same script in a process of its own, on one core.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from job import EXAMPLES, report

RELEASE = "44dabd2"
WETTED = """
case = hydroflex.load_case(EXAMPLES / "pontoon/pontoon.toml").replace(
    hull={"box": {"freeboard": 5.0}, "panel_size": 1.35}, nonlinear={"pressure": True},
    wave={"tp": 8.0, "heading": 150}, linear={"stiffness": [1e5, 1e5, 0, 0, 0, 1e8]},
)
model, times = hydroflex.build(case), []
for _ in range(4):
    start = time.perf_counter()
    run = model.simulate(200, 0.05, inputs={"time": [0, 200], "bow.Fx": [0, 1e3]}, outputs=OUTPUTS)
    times.append((time.perf_counter() - start) / 4000 * 1e6)
np.savez(OUT, cost=min(times), values=run["heave.position"].values[:, None])
"""
# The difference of two runs leaves out what is done once. The first run of all loads the compiled code.
PANELS = """
times = []
for size, omega in ((20, [1.0]), (None, [0.5]), (None, [0.4, 0.7, 1.0, 1.3])):
    hull = {"box": {"length": 80, "breadth": 20, "draft": 6}, "panel_size": size} if size else {"mesh": MESH}
    case = hydroflex.Case(hull=hull, mass={"centre": [0, 0, -3], "gyration": [8, 22, 22]}, hydro={"omega": omega})
    start = time.perf_counter()
    found = hydroflex.Model(case).rao(omega, [180, 135])
    times.append(time.perf_counter() - start)
values = [found[f"{mode}.position"].values.ravel() for mode in ("surge", "sway", "heave", "roll", "pitch", "yaw")]
np.savez(OUT, cost=(times[2] - times[1]) / 3, values=np.transpose(values))
"""


def write_hull(path: Path, rows: int = 50, skew: float = 0.0) -> None:
    """A rounded hull of 80 by 20 by 6 m, fuller aft, in 146 panels a row. With `skew` it has no symmetry."""
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 147), np.linspace(0, np.pi / 2, rows + 1), indexing="ij")
    x, y = 40 * np.cos(around) * np.cos(down), 10 * np.sin(around) * np.cos(down)
    nodes = np.stack([x, y * (1 - x / 200) + skew * x, -6 * np.sin(down)], axis=-1)
    panels = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2).reshape(-1, 3)
    np.savetxt(path, panels, header=f"hull\n1 9.81\n0 0\n{len(panels) // 4}", comments="")


def compare(title: str, script: str, unit: str, folder: Path, **names: object) -> None:
    head = "import time, warnings, pathlib, numpy as np, hydroflex\nwarnings.simplefilter('ignore')\n"
    head += f"EXAMPLES, OUT = pathlib.Path({str(EXAMPLES)!r}), {str(folder / 'out.npz')!r}\n"
    head += "".join(f"{name} = {value!r}\n" for name, value in names.items())
    results = []
    for side, root in enumerate((EXAMPLES.parent, folder)):
        paths = os.pathsep.join(str(root / each) for each in ("core", "fmu_src"))
        own = {"PYTHONPATH": paths, "OMP_NUM_THREADS": "1", "HYDROFLEX_CACHE": str(folder / f"cache{side}")}
        subprocess.run([sys.executable, "-c", head + script], env=os.environ | own, check=True, capture_output=True)
        results.append(dict(np.load(folder / "out.npz")))
    ours, theirs = results
    report(title, float(ours["cost"]), "the release", float(theirs["cost"]), unit)
    gaps = np.abs(ours["values"] - theirs["values"]).max(axis=0) / np.abs(theirs["values"]).max(axis=0)
    print(f"    the motions differ by {gaps.max():.2g} of their peak", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, archive = Path(name), subprocess.check_output(["git", "-C", EXAMPLES.parent, "archive", RELEASE])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        compare("wetted surface, all outputs, per step", WETTED, "us", folder, OUTPUTS=None)
        compare("wetted surface, heave alone, per step", WETTED, "us", folder, OUTPUTS=["heave.position"])
        for title, skew in (("one plane of symmetry", 0.0), ("no symmetry", 0.05)):
            write_hull(folder / f"{skew}.gdf", skew=skew)
            compare(f"7,300 panels, {title}, per frequency", PANELS, "s", folder, MESH=str(folder / f"{skew}.gdf"))
