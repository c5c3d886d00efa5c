"""Drift follows the heading that a run sets."""

import numpy as np
import pytest

from hydroflex import HydroflexWarning, Model
from hydroflex.loads.second_order.own import OwnQtfs
from hydroflex.loads.second_order.qtf import Qtf
from hydroflex.model.stages import Stages
from hydroflex.sweep import sweep
from measures import box_case, error

HELD = {"stiffness": [1e5, 1e5, 0, 0, 0, 1e8], "damping": [1e6, 1e6, 0, 5e6, 0, 3e8]}
WHOLE = [{"name": "all", "x": -30, "components": True}]  # the loads on the whole body

pytestmark = pytest.mark.filterwarnings("ignore::hydroflex.HydroflexWarning")


@pytest.fixture(scope="module")
def box():
    wave = {"amplitude": 0.5, "period": 4.5, "ramp": 0}
    return box_case(60, 12, 4, 2, linear=HELD, wave=wave, section=WHOLE, second_order={"difference": True})


def drift(model, parameters):
    """As a complex number, along x and y."""
    run = model.simulate(0.1, 0.1, parameters)
    return complex(run["all.second_order.Fx"][0], run["all.second_order.Fy"][0])


@pytest.mark.parametrize(
    ("change", "mirrored"),
    [({}, True), ({"linear": {"stiffness": np.eye(6)[[1, 0, 2, 3, 4, 5]] * 1e5 + 2e5 * np.eye(6)}}, False)],
)
def test_symmetry_is_used_only_where_the_whole_model_has_it(box, change, mirrored):
    stages = Stages(box.replace(second_order={"omega": {"start": 0.4, "stop": 1.4, "step": 0.2}}, section=[], **change))
    own = stages.once(OwnQtfs)
    qtf, direct = own.qtf("sum"), own.values("sum", np.array([140.0, 220.0, 320.0]))
    assert (qtf.signs is not None) == mirrored
    for heading, expected in zip((140, 220, 320), direct, strict=True):
        found = qtf.toward(heading, stages.equation.rows.shares)
        assert max(error(found[..., mode], expected[..., mode]) for mode in range(6)) < 1e-3


def test_a_swell_drifts_along_its_own_heading(box):
    def mean(parameters):
        run = Model(box).simulate(3000, 0.5, {"wave.amplitude": 0, "wave.tp": 6, "swell.tp": 7} | parameters)
        return complex(run["all.second_order.Fx"].mean(), run["all.second_order.Fy"].mean())

    wind, swell = {"wave.hs": 2, "wave.heading": 180}, {"swell.hs": 1, "swell.heading": 270}
    assert mean(swell).imag < -100 * abs(mean(swell).real)
    assert mean(wind | swell) == pytest.approx(mean(wind) + mean(swell))
    assert mean(wind | swell | {"swell.heading": 179.99}) == pytest.approx(
        mean(wind | swell | {"swell.heading": 180}), 1e-3
    )


def test_a_sweep_drifts_with_each_heading(box):
    model = Model(box.replace(wave={"ramp": 50}))
    result = sweep(model, {"wave.period": [4.5]}, headings=[90, 270], stop=600, workers=1)
    to_port, to_starboard = result["mean"].sel(quantity="sway.position").values
    assert to_port == pytest.approx(drift(Model(box), {"wave.heading": 90}).imag / 1e5, rel=0.05)
    assert to_starboard == pytest.approx(-to_port)


def imported(box, tmp_path, rows):
    """With a file of mean drift, from rows of heading, mode and load over rho g."""
    lines = [f"{period} {at} {at} {mode} {abs(load)} 0 {load} 0\n" for period in (4, 5) for at, mode, load in rows]
    (tmp_path / "drift.8").write_text("".join(lines))
    return Model(box.replace(second_order={"difference_file": tmp_path / "drift.8"}))


@pytest.mark.parametrize("heading", [90, 180, 222])
def test_an_imported_qtf_is_turned_to_a_heading_that_it_lacks(box, tmp_path, heading):
    model = imported(box, tmp_path, [(0, 1, 4.0)])
    with pytest.warns(HydroflexWarning, match=f"The QTFs lack the heading of {heading} degrees"):
        found = drift(model, {"wave.heading": heading})
    assert found == pytest.approx(4 * 1025 * 9.81 * 0.5**2 * np.exp(1j * np.radians(heading)), rel=1e-5)


def test_an_imported_qtf_is_interpolated_and_mirrored_in_silence(box, tmp_path, recwarn):
    model = imported(box, tmp_path, [(60, 2, 10.0), (90, 2, 16.0), (120, 2, 10.0)])
    assert drift(model, {"wave.heading": 285}) == pytest.approx(-13j * 1025 * 9.81 * 0.5**2, rel=1e-5)
    assert not recwarn.list


def test_turned_loads_keep_the_sections_in_balance():
    shares = np.random.default_rng(0).normal(size=(6, 7))
    modal = np.random.default_rng(1).normal(size=(1, 2, 2, 7))
    qtf = Qtf(np.array([1.0, 2.0]), np.array([10.0]), np.concatenate([modal, modal @ shares.T], axis=3))
    turned = qtf.toward(100, shares)
    np.testing.assert_allclose(turned[..., 7:], turned[..., :7] @ shares.T)
    np.testing.assert_allclose(turned[..., :7], modal[0][..., [1, 0, 2, 4, 3, 5, 6]] * [-1, 1, 1, -1, 1, 1, 1])
