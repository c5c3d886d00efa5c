"""Large waves with QTFs, on a flared hull and in the report."""

import json
import re
from unittest import mock

import numpy as np
import pytest

from conftest import ROOT
from hydroflex import Model, build, load_case
from hydroflex.report.page import CHAPTERS, write_report
from measures import LOADS, end_loads, error, sections_along
from tests.loads import test_wetted as quick
from tests.loads.test_wetted import EACH, PRESSURE, ROTATIONS

barge = quick.barge


def test_on_a_flared_hull_sagging_outgrows_hogging():
    case = load_case(ROOT / "examples" / "flared_ship/flared_ship.toml")
    model, ratios = Model(case.replace(section=sections_along(-75, 75))), []
    for amplitude in (0.01, 1, 2, 3):
        run = model.simulate(200, 0.1, {"wave.amplitude": amplitude}).isel(time=slice(1500, None))
        ratios.append(float(-run["s4.My"].min() / run["s4.My"].max()))
    assert ratios[0] == pytest.approx(1, abs=0.01) and (np.diff(ratios) > 0.05).all()
    assert end_loads(run)[::2].max() < 1e-3


@EACH
def test_second_order_loads_are_not_counted_twice(barge, keys):
    """Large waves have a second order of their own. With QTFs on, the sum must be that of the QTFs alone."""
    names = [f"{mode}.position" for mode in ("surge", "sway", "heave", "roll", "pitch", "yaw", "mode1")]
    names += [f"s3.{load}" for load in LOADS]
    case = barge.replace(second_order={"difference": True, "sum": True}, wave={"period": 2 * np.pi / 0.6, "ramp": 100})

    def second_order(each):
        model = build(each)
        one, half = (model.simulate(300, 0.05, {"wave.amplitude": size}, outputs=names) for size in (0.01, 0.005))
        return (one - 2 * half).isel(time=slice(5000, None))

    alone, together = second_order(case), second_order(case.replace(nonlinear=keys))
    own = second_order(case.replace(nonlinear=keys, second_order=None))
    assert max(error(together[name], alone[name]) for name in names) < 0.03
    assert max(float(np.abs(own[name]).max() / np.abs(alone[name]).max()) for name in names) > 0.3


@pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")
def test_the_report_shows_the_extremes_and_verifies_large_waves(barge, tmp_path):
    case = barge.replace(nonlinear=PRESSURE | ROTATIONS, section=[], wave={"amplitude": 1.5, "hs": 1, "tp": 9})
    # The chapter on three hours would take a minute.
    chapters = {title: CHAPTERS[title] for title in ("Load envelopes", "Verification")}
    with mock.patch.dict(CHAPTERS, chapters, clear=True):
        write_report(Model(case), tmp_path / "x.html")
    page = (tmp_path / "x.html").read_text(encoding="utf-8").split("<noscript>")[0]
    charts = json.loads(re.search(r'In large waves.*?application/json">(.*?)</script>', page, re.DOTALL)[1])[0]
    large, linear = (np.array(trace["y"]) for trace in charts[0]["data"])
    assert 0.01 < error(large, linear) < 0.3 and np.abs(large[[0, 20, 21, 41]]).max() < 1e-3 * large.max()
    for check in ("small waves against the linear model", "closure with nonlinear loads"):
        assert re.search(f"{check}((?!</tr>).)*pass", page)
