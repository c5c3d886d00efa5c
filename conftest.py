import math
import os
from pathlib import Path

import pytest

import hydroflex

pytest_plugins = ["calculix"]

IN_A_WORKER = "PYTEST_XDIST_WORKER" in os.environ
if IN_A_WORKER:  # each has one core, and the numerical libraries are not loaded yet
    os.environ.setdefault("OMP_NUM_THREADS", "1")

ROOT = Path(__file__).resolve().parent
SHARED = ROOT.parent / "shared"

SMALL_CASE = """\
format = 1
name = "small"

[water]
density = 1000.0

[hull]
box = { length = 80.0, breadth = 10.0, draft = 5.0 }
panel_size = 2.5

[mass]
centre = [0.0, 0.0, -2.0]
roll_gyration = 4.083

[structure]
type = "beam"
vertical_bending_stiffness = 6.4003e9
modes = 4

[wave]
hs = 2.0
tp = 8.0
ramp = 20.0

[[section]]
name = "aft"
x = -20.0

[[section]]
name = "mid"
x = 0.0

[[section]]
name = "fore"
x = 20.0

[[point]]
name = "bow"
position = [40.0, 0.0, 0.0]
"""

SMALL_MOORING = """\
--- MoorDyn input file ---
--- LINE TYPES ---
Name Diam Mass EA BA EI Cd Ca CdAx CaAx
(-) (m) (kg/m) (N) (-) (N-m2) (-) (-) (-) (-)
chain 0.1 80 4e8 -0.8 0 1.4 1 0.2 0.5
--- POINTS ---
ID Type X Y Z M V CdA Ca
(-) (-) (m) (m) (m) (kg) (m3) (m2) (-)
1 Fixed 330 0 -60 0 0 0 0
2 Coupled 40 0 -5 0 0 0 0
3 Fixed -185 250 -60 0 0 0 0
4 Fixed -185 -250 -60 0 0 0 0
5 Coupled -40 0 -5 0 0 0 0
--- LINES ---
ID Type AttachA AttachB UnstrLen NumSegs Outputs
(-) (-) (-) (-) (m) (-) (-)
1 chain 1 2 303 8 -
2 chain 3 5 302 8 -
3 chain 4 5 302 8 -
--- END ---
"""


@pytest.fixture(scope="session", autouse=True)
def cache(tmp_path_factory):
    """Tests never touch the user's cache. HYDROFLEX_TEST_CACHE keeps theirs between runs."""
    with pytest.MonkeyPatch.context() as patch:
        # Workers share what the others have solved and compiled.
        base = tmp_path_factory.getbasetemp()
        folder = os.environ.get("HYDROFLEX_TEST_CACHE") or str((base.parent if IN_A_WORKER else base) / "cache")
        patch.setenv("HYDROFLEX_CACHE", folder)
        yield Path(folder)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the public files are not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def small_case_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("case") / "small.toml"
    path.write_text(SMALL_CASE)
    path.with_name("lines.dat").write_text(SMALL_MOORING)
    path.with_name("spectrum.csv").write_text("omega,density\n0.4,0\n0.7,1\n0.9,0.3\n1.6,0\n")
    rows = (f"{i / 2},{math.sin(0.35 * i) + 0.5 * math.cos(0.52 * i):.5f}\n" for i in range(400))
    path.with_name("record.csv").write_text("time,elevation\n" + "".join(rows))
    return path


@pytest.fixture(scope="session")
def small_case(small_case_file):
    return hydroflex.load_case(small_case_file)


@pytest.fixture(scope="session")
def small_model(cache, small_case):
    return hydroflex.build(small_case)


@pytest.fixture(scope="session")
def pontoon_case():
    return hydroflex.load_case(ROOT / "examples" / "pontoon/pontoon.toml")


@pytest.fixture(scope="session")
def pontoon(cache, pontoon_case):
    return hydroflex.build(pontoon_case)
