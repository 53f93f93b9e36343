import math

import numpy
import pytest

import calibration
from support.reference import assert_all_agree

SEEDS = 120


@pytest.mark.physics
def test_pulls_have_mean_0_and_deviation_1(launch):
    checks = {}
    for key, pulls in calibration.quick_pulls(launch(checked=False), SEEDS).items():
        checks[key, "mean"] = numpy.mean(pulls) * math.sqrt(SEEDS)
        checks[key, "deviation"] = (numpy.std(pulls, ddof=1) - 1) * math.sqrt(2 * SEEDS)
    assert_all_agree(checks)
