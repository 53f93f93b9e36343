"""Holds the pulls of runs in a field to their bounds, and prints them for docs/fields.md."""
import numpy
import pytest

from support.calibration import assert_calibrated
from support.fields import CASES, Configurations, temperature_of
from support.reference import pull

SEEDS = 200
NAMES = ["magnetization_sigma", "connected_chi_sigma", "internal_energy", "heat_capacity"]


@pytest.mark.parametrize(
    "case, algorithm, factor",
    [
        ("ising", "embedding", 1),
        ("ising", "embedding", 1.1),
        ("potts", "wolff", 1),
        ("q and r", "direct", 1),
        ("antiferromagnet", "metropolis", 1),
        ("own bonds", "multicanonical", 1),
    ],
)
def test_errors_in_a_field(launch, capsys, case, algorithm, factor):
    """A factor other than 1 reweights to that many times the temperature."""
    spec, temperature = CASES[case], factor * temperature_of(CASES[case]["model"])
    exact = Configurations(spec).observables(temperature=temperature)
    query = f"?temperature={temperature}" if factor != 1 else ""
    runs = launch("--workers", 1, checked=False).run_all(
        [{}] * SEEDS, query, **spec, algorithm=algorithm, sweeps=10000, seed=12
    )
    pulls = {name: [pull(run["observables"][name], exact[name]) for run in runs] for name in NAMES}
    cells = [f"{numpy.mean(each):+.2f}, {numpy.std(each, ddof=1):.2f}" for each in pulls.values()]
    with capsys.disabled():
        print(f"\n| {case}, {algorithm}, {factor} T | {' | '.join(cells)} |")
    assert_calibrated(pulls)
