"""A quick check that error bars are honest. tests/calibration/ makes it with more seeds."""
import pytest

from support.calibration import (
    ALGORITHMS,
    ashkin_teller,
    assert_calibrated,
    job_pulls,
    series_pulls,
    three_state_potts,
)

pytestmark = pytest.mark.physics
SEEDS = 100


@pytest.fixture
def daemon(launch):
    return launch(checked=False)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_pulls_of_every_algorithm(daemon, algorithm):
    case = ashkin_teller("zf")
    assert_calibrated(job_pulls(daemon, SEEDS, case, algorithm=algorithm, sweeps=15000))


def test_pulls_of_a_potts_model(daemon):
    assert_calibrated(job_pulls(daemon, SEEDS, three_state_potts(), sweeps=15000))


def test_pulls_of_an_uploaded_series(daemon):
    assert_calibrated(series_pulls(daemon, SEEDS, 0.8, 100000))
