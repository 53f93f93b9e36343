"""Holds the pulls of every algorithm to their bounds, and prints them for docs/calibration.md."""
import numpy
import pytest

from support.calibration import (
    ALGORITHMS,
    ashkin_teller,
    assert_calibrated,
    critical_ising,
    job_pulls,
    series_pulls,
    three_state_potts,
)

SEEDS = 400
JOBS = {
    **{f"zf, L = 4, {name}": (ashkin_teller("zf"), {"algorithm": name}) for name in ALGORITHMS},
    **{
        f"Potts q = 3, L = 3, {name}": (three_state_potts(), {"algorithm": name})
        for name in ALGORITHMS
        if name != "reflection"
    },
    "potts, L = 4, 4 replicas, half kept": (
        ashkin_teller("potts"),
        {"sweeps": 10000, "replicas": 4, "keep_series": 20000},
    ),
    "ising, L = 16, embedding": (critical_ising(16), {}),
}
SERIES = [(0.8, 100000), (0.95, 400000)]


def table_of(cases):
    names = list(dict.fromkeys(name for pulls in cases.values() for name in pulls))
    rows = [["Case", *(f"`{name}`" for name in names)], ["---"] * (len(names) + 1)]
    for label, pulls in cases.items():
        cells = {
            name: f"{numpy.mean(values):+.2f}, {numpy.std(values, ddof=1):.2f}"
            for name, values in pulls.items()
        }
        rows.append([label, *(cells.get(name, "") for name in names)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


@pytest.fixture
def check(capsys):
    def print_and_check(cases):
        with capsys.disabled():
            print(f"\n\n{table_of(cases)}\n")
        assert_calibrated(
            {f"{name} of {label}": each[name] for label, each in cases.items() for name in each}
        )

    return print_and_check


def test_jobs(launch, check):
    daemon = launch(checked=False)
    check(
        {
            label: job_pulls(daemon, SEEDS, case, **{"sweeps": 30000, **fields})
            for label, (case, fields) in JOBS.items()
        }
    )


def test_uploaded_series(launch, check):
    daemon = launch(checked=False)
    check(
        {
            f"ρ(1) = {coefficient}, {length} samples": series_pulls(
                daemon, SEEDS, coefficient, length
            )
            for coefficient, length in SERIES
        }
    )
