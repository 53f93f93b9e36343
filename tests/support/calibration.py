"""Are the error bars honest? Over many seeds, (estimate - exact)/error should have the mean 0 and
the standard deviation 1. Each function returns such pulls, as lists by the name of the quantity."""
import math
from statistics import NormalDist

import numpy

from . import enumeration
from .reference import SIGMAS, ar1, ar1_tau_int, exact, pull

ALGORITHMS = ["embedding", "direct", "reflection", "wolff", "metropolis"]
STATICS = ["energy_sigma", "specific_heat_sigma", "chi_sigma", "binder_sigma", "xi_sigma"]

# The error of an autocorrelation time grows with its value, so a low value gives the larger pull,
# and the window cuts a little off tau_int. Both move the mean of its pulls below 0.
BIAS_OF_TIMES = 0.2


def statics_of(values, size):
    xi = math.sqrt(values["chi_sigma"] / values["f_sigma"] - 1) / (2 * math.sin(math.pi / size))
    return {name: {**values, "xi_sigma": xi}[name] for name in STATICS}


def ashkin_teller(point):
    """A spec at L = 4, and its exact values."""
    values = next(c for c in exact("statics") if (c["name"], c["size"]) == (point, 4))["exact"]
    truth = {**statics_of(values, 4), "specific_heat_max": values["specific_heat_max"]}
    return {"model": {"point": point}, "size": 4}, truth


def three_state_potts():
    beta = math.log(1 + math.sqrt(3))
    model = {"J": beta / 2, "Jp": 0, "K": 0, "q": 3, "r": 1}
    values = enumeration.Lattice("square", 3).observables(model)
    return {"model": {"potts": 3}, "size": 3}, statics_of(values, 3)


def critical_ising(size):
    truth = next(case for case in exact("ising") if case["size"] == size)["exact"]
    return {"model": {"point": "ising"}, "size": size}, truth


def job_pulls(daemon, seeds, case, **fields):
    spec, truth = case
    runs = daemon.run_all([{}] * seeds, thermalization=500, seed=11, **spec, **fields)
    pulls = {
        name: [pull(run["observables"][name], value) for run in runs]
        for name, value in truth.items()
    }
    # These have no exact value, and are measured from the mean over seeds.
    for name, estimates in [
        ("li_sokal_ratio", [run["observables"]["li_sokal_ratio"] for run in runs]),
        ("tau_int", [run["dynamics"]["tau_int"] for run in runs]),
    ]:
        centre = numpy.mean([estimate["value"] for estimate in estimates])
        pulls[name] = [pull(estimate, centre) for estimate in estimates]
    return pulls


def series_pulls(daemon, seeds, coefficient, length):
    columns = [
        daemon.post("/v1/analyses", ar1(coefficient, length, seed).round(4).tolist())["columns"][0]
        for seed in range(seeds)
    ]
    tau_int, tau_exp = ar1_tau_int(coefficient), -1 / math.log(coefficient)
    longest_fits = [column["tau_exp"]["scan"][0] for column in columns]
    return {
        "mean": [pull(column, 0) for column in columns],
        **{
            name: [pull(column[name], value) for column in columns]
            for name, value in [
                ("tau_int", tau_int),
                ("tau_exp", tau_exp),
                ("tau_int_over_tau_exp", tau_int / tau_exp),
            ]
        },
        "chi2": [
            NormalDist().inv_cdf(1 - max(fit["level"], 1e-15))
            for fit in longest_fits
            if fit["status"] == "converged"
        ],
    }


def assert_calibrated(pulls):
    """Errors that are too large fail as well as those that are too small."""
    for name, values in pulls.items():
        bias = BIAS_OF_TIMES if name.startswith(("tau_", "li_sokal")) else 0
        reach = SIGMAS / math.sqrt(len(values))
        assert -reach - bias < numpy.mean(values) < reach, name
        assert abs(numpy.std(values, ddof=1) - 1) < reach / math.sqrt(2), name
