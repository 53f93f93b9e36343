"""Holds errors and times against exact values where a series has several modes, and prints the
tables of docs/errors.md. The priors of the fit of tau_exp were chosen on other cases."""
import math

import numpy
import pytest

from support.calibration import assert_calibrated
from support.daemon import codes
from support.modes import REVERSING, analyse, mixture, reversing_averages, tau_int_of
from support.reference import SIGMAS, exact, pull

SEEDS = 100

# The modes, slowest first, and the length.
WEAK = [
    ([(0.05, 40), (0.95, 0)], 60000),
    ([(0.02, 150), (0.98, 2)], 60000),
    ([(0.15, 60), (0.85, 3)], 80000),
    ([(0.005, 400), (0.995, 0)], 40000),
    ([(0.02, 300), (0.1, 25), (0.88, 1)], 60000),
]
STRONG = [
    ([(1, 7)], 50000),
    ([(0.6, 10), (0.4, 1.5)], 50000),
    ([(0.75, 14), (0.25, 5)], 70000),
    ([(0.5, 16), (0.25, 6), (0.15, 2), (0.1, 0)], 80000),
]


def name_of(modes):
    return " + ".join(f"{share:g} × {time:g}" for share, time in modes)


def summary(pulls):
    return f"{numpy.mean(pulls):+.2f}, {numpy.std(pulls, ddof=1):.2f}"


def show(capsys, *cells):
    with capsys.disabled():
        print(f"\n| {' | '.join(map(str, cells))} |", end="")


def columns_of(launch, modes, length):
    daemon = launch(checked=False)
    return [analyse(daemon, mixture(modes, length, 1000 + seed)) for seed in range(SEEDS)]


@pytest.mark.parametrize("modes, length", WEAK)
def test_weak_slow_modes(launch, capsys, modes, length):
    columns = columns_of(launch, modes, length)
    means = [pull(column, 0) for column in columns]
    shares = [column["tau_int"]["value"] / tau_int_of(modes) for column in columns]
    times = [pull(column["tau_int"], tau_int_of(modes)) for column in columns]
    warned = sum("short_run" in codes(column) for column in columns)
    share = f"{numpy.mean(shares):.2f}"
    show(capsys, name_of(modes), f"{length:,}", summary(means), share, summary(times), warned)
    assert_calibrated({"mean": means})
    assert abs(numpy.mean(shares) - 1) < SIGMAS * numpy.std(shares) / math.sqrt(SEEDS)


def test_a_job_with_a_weak_slow_mode(launch, capsys):
    runs = launch(checked=False).run_all([{}] * 200, **REVERSING, sweeps=100000, seed=11)
    pulls = {
        name: [pull(run["observables"][name], value) for run in runs]
        for name, value in reversing_averages().items()
    }
    show(capsys, *(f"`{name}` {summary(each)}" for name, each in pulls.items()))
    assert_calibrated(pulls)


def check_tau_exp(capsys, label, length, times, truth):
    """The error includes an allowance for a bias that all seeds share. So it is the root mean
    square of the pulls that must not exceed 1, and their scatter may fall short of it."""
    pulls = numpy.array([pull(time, truth) for time in times])
    bias = numpy.mean([time["value"] for time in times]) / truth - 1
    error = numpy.median([time["error"] for time in times]) / truth
    show(capsys, label, f"{length:,}", f"{bias:+.1%}", f"{error:.1%}", summary(pulls))
    assert 0.6 < math.sqrt(numpy.mean(pulls**2)) < 1 + SIGMAS / math.sqrt(2 * len(pulls))


@pytest.mark.parametrize("modes, length", STRONG)
def test_tau_exp_of_series(launch, capsys, modes, length):
    times = [column["tau_exp"] for column in columns_of(launch, modes, length)]
    check_tau_exp(capsys, name_of(modes), length, times, modes[0][1])


@pytest.mark.parametrize("name", ["potts", "zf", "ising", "asymmetric"])
def test_tau_exp_of_jobs(launch, capsys, name):
    case = next(each for each in exact("dynamics") if (each["name"], each["size"]) == (name, 2))
    spec = {field: case[field] for field in ("model", "size", "algorithm")}
    runs = launch(checked=False).run_all([{}] * SEEDS, **spec, sweeps=20000, seed=11)
    times = [run["dynamics"]["tau_exp"] for run in runs]
    truth = case["exact"]["energy_omega"]["tau_exp"]
    check_tau_exp(capsys, f"{name}, L = 2, `{case['algorithm']}`", 20000, times, truth)
