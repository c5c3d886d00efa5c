"""Second-order loads in long random seas."""

import numpy as np
import pytest
import scipy.signal

from hydroflex import Model
from tests.loads import test_second_order as quick

both = quick.both
pytestmark = quick.pytestmark


def test_verify_judges_second_order_loads(both):
    checks = {check.name: check for check in both.verify()}
    names = ("second order against the double sum", "closure with nonlinear loads", "wave energy outside the QTFs")
    names += ("sum QTF at twice the inner radius", "sum frequencies too high for the panels")
    assert all(0 < checks[name].figure <= checks[name].limit for name in names)
    short = {check.name: check for check in Model(both.case.replace(wave={"tp": 6, "heading": 180})).verify()}
    assert not short["sum frequencies too high for the panels"].passed
    assert (
        not short["wave energy outside the QTFs"].passed and short["drift by pressure against momentum"].figure > 0.05
    )


def test_sum_frequencies_raise_the_first_mode_at_its_wet_frequency(small_case):
    """As Kang and Kim found, in their sea. In the band of the waves themselves little changes."""
    linear = small_case.replace(wave={"hs": 5, "tp": 10.6, "gamma": 1.6})
    spectra = []
    for case in (linear, linear.replace(second_order={"sum": True})):
        mode = Model(case).simulate(1200, 0.1, outputs="mode1.position")["mode1.position"].values[500:]
        frequency, density = scipy.signal.welch(mode, 10, nperseg=2048)
        spectra.append(np.interp([0.6, Model(linear).modes()[6].wet], 2 * np.pi * frequency, density))
    in_the_waves, at_resonance = spectra[1] / spectra[0]
    assert in_the_waves == pytest.approx(1, abs=0.05) and at_resonance > 2
