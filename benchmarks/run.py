"""Print every ratio of docs/theory/performance.md: `python benchmarks/run.py [NAME]...`.

Both sides of a ratio are measured in this run, on one core unless the line says otherwise.
"""

import sys
from importlib import import_module

NAMES = (
    "stepping",
    "fmu",
    "native",
    "starting",
    "bem",
    "hams",
    "growth",
    "second_order",
    "free_surface",
    "large_waves",
    "system",
    "sweep",
    "bodies",
    "turbine",
    "released",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"There is no benchmark '{name}'. Use one of: {', '.join(NAMES)}.")
        import_module(name).main()
