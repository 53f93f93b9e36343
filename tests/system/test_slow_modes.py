"""Several modes in one series: a weak slow one in tau_int, faster ones in tau_exp, and z."""
import math

import numpy
import pytest

from support.calibration import assert_calibrated
from support.daemon import codes
from support.modes import REVERSING, analyse, mixture, reversing_averages, tau_int_of
from support.reference import assert_all_agree, pull

WEAK = [(0.04, 95), (0.96, 0)]
METROPOLIS = {"algorithm": "metropolis", "sizes": [4, 6, 8], "seed": 1}


@pytest.mark.parametrize(
    "modes, length, is_short",
    [
        (WEAK, 20000, True),
        ([(0.03, 30), (0.97, 1)], 100000, False),
        ([(0.002, 2000), (0.998, 0)], 300000, True),
        ([(0.01, 1000), (0.1, 20), (0.89, 0)], 200000, True),
    ],
)
def test_a_weak_slow_mode_counts_in_full(daemon, modes, length, is_short):
    column, tau = analyse(daemon, mixture(modes, length, 1)), tau_int_of(modes)
    assert_all_agree({"mean": pull(column, 0), "tau_int": pull(column["tau_int"], tau)})
    assert column["error"] == pytest.approx(1000 * math.sqrt(2 * tau / length), rel=0.35)
    assert column["tau_int"]["window"] > 2 * modes[0][1]
    assert codes(column) - {"short_run_tau_exp", "no_tau_exp"} == (
        {"short_run"} if is_short else set()
    )


def test_a_mode_that_outlasts_the_series_is_warned_of(daemon):
    column = analyse(daemon, mixture([(0.05, 5000), (0.95, 1)], 10000, 1))
    assert any("has a slow mode" in each["message"] for each in column["warnings"])


def test_a_window_below_the_default_is_taken_at_its_word(daemon):
    assert analyse(daemon, mixture(WEAK, 20000, 1), "?window=4")["tau_int"]["window"] == 3


def test_healthy_series_keep_the_window_of_the_paper(daemon):
    for seed in range(100):
        tau = analyse(daemon, mixture([(1, seed % 5)], 4000, seed))["tau_int"]
        assert tau["window"] - 1 < 6 * tau["value"] + 1 and 6 * tau["value"] <= tau["window"]


@pytest.mark.physics
@pytest.mark.parametrize("keep_series", [30000, 0])
def test_the_errors_of_a_job_allow_for_a_slow_mode(launch, keep_series):
    runs = launch(checked=False).run_all(
        [{}] * 100, **REVERSING, sweeps=30000, keep_series=keep_series, seed=1
    )
    exact = reversing_averages()["internal_energy"]
    pulls = [pull(run["observables"]["internal_energy"], exact) for run in runs]
    assert_calibrated({"internal_energy": pulls})
    assert all("short_run" in codes(run) for run in runs)


@pytest.mark.physics
def test_faster_modes_do_not_leak_into_tau_exp(daemon):
    modes = [(0.7, 9), (0.15, 3.5), (0.1, 1.5), (0.05, 0.5)]
    times = [analyse(daemon, mixture(modes, 40000, seed))["tau_exp"] for seed in range(60)]
    assert_calibrated({"tau_exp": [pull(time, 9) for time in times]})
    assert numpy.median([time["error"] for time in times]) < 0.1 * 9


def test_tau_exp_is_that_of_a_weak_slow_mode(daemon):
    time = analyse(daemon, mixture([(0.05, 30), (0.95, 1)], 200000, 1))["tau_exp"]
    assert_all_agree({"tau_exp": pull(time, 30)})
    assert time["error"] < 6


def about_z_int(owner):
    return [
        each["message"]
        for each in owner["warnings"]
        if (each["code"], each.get("exponent")) == ("crossover", "z_int")
    ]


def test_under_local_updates_a_study_says_which_z_to_quote(daemon):
    (model,) = daemon.run({"models": [{"ising": 1}], "sweeps": 50000, **METROPOLIS})["models"]
    (message,) = about_z_int(model)
    z = model["exponents"]["z_variational"]["asymptotic"]
    assert f"Quote z_variational = {z['value']:.3f}" in message
    assert_all_agree({"z": pull(z, 2.17)})


def test_under_local_updates_a_scan_warns_of_its_z_int(daemon):
    ends = {"from": {"ising": 1, "temperature": 2}, "to": {"ising": 1, "temperature": 2.6}}
    results = daemon.run({"scan": {**ends, "steps": 5}, "sweeps": 20000, **METROPOLIS})
    (message,) = about_z_int(results["scan"]["transitions"][0])
    assert "Run a study" in message


@pytest.mark.parametrize("algorithm", ["embedding", "wolff"])
def test_the_z_int_of_a_cluster_algorithm_stands(daemon, algorithm):
    spec = {"models": [{"ising": 1}], "sweeps": 50000, **METROPOLIS, "algorithm": algorithm}
    (model,) = daemon.run(spec)["models"]
    assert model["exponents"]["z_int"]["asymptotic"]["error"] > 0 and not about_z_int(model)
