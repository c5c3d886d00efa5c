"""The sum QTF of 20 by 20 frequencies on 2,000 panels without symmetry, against the hull's linear model."""

import os
import resource
import tempfile
import time
from unittest import mock

import hydroflex
from job import pontoon, report


def main() -> None:
    span = {"start": 0.3, "stop": 1.25, "step": 0.05}
    hydro = {"omega": span | {"start": 0.05, "stop": 4}, "symmetry": False}
    case = pontoon().case.replace(hull={"panel_size": 0.92}, hydro=hydro)
    with tempfile.TemporaryDirectory() as name, mock.patch.dict(os.environ, HYDROFLEX_CACHE=name):
        times = [time.perf_counter()]
        for each in (case, case.replace(second_order={"sum": True, "omega": span})):
            model = hydroflex.build(each)
            times.append(time.perf_counter())
    what = f"20 by 20 sums on {len(model.stages.body.hull.panels):,} panels"
    report(what, times[2] - times[1], "the linear model", times[1] - times[0], "s")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2g} GB")
