#!/usr/bin/python3
"""Are the error bars honest? Prints the mean and the standard deviation of (estimate - exact)/error
over many seeds, as a Markdown table.

    tests/calibration.py [SEEDS]
"""
import math
import sys
import tempfile
from statistics import NormalDist

import numpy

from support.daemon import Daemon
from support.reference import ar1, ar1_tau_int, exact, pull


def lattice_pulls(daemon, seeds, point, size, sweeps, truth, **fields):
    runs = daemon.run_all(
        [{}] * seeds,
        model={"point": point},
        size=size,
        sweeps=sweeps,
        thermalization=500,
        seed=11,
        **fields,
    )
    label = f"{point}, L = {size}" + "".join(f", {key} {value}" for key, value in fields.items())
    pulls = {
        (label, name): [pull(run["observables"][name], value) for run in runs]
        for name, value in truth.items()
    }
    # These have no exact value, and are measured from the mean over seeds.
    for name, estimates in [
        ("li_sokal_ratio", [run["observables"]["li_sokal_ratio"] for run in runs]),
        ("tau_int", [run["dynamics"]["tau_int"] for run in runs]),
    ]:
        centre = numpy.mean([estimate["value"] for estimate in estimates])
        pulls[label, f"{name} (scatter)"] = [pull(estimate, centre) for estimate in estimates]
    return pulls


def small_lattice_truth(point):
    truth = next(c for c in exact("statics") if (c["name"], c["size"]) == (point, 4))["exact"]
    names = [
        "energy_sigma",
        "specific_heat_sigma",
        "specific_heat_max",
        "chi_sigma",
        "binder_sigma",
    ]
    return {
        **{name: truth[name] for name in names},
        "xi_sigma": math.sqrt((truth["chi_sigma"] / truth["f_sigma"] - 1) / 2),
    }


def series_pulls(daemon, seeds, coefficient, length):
    columns = [
        daemon.post("/v1/analyses", ar1(coefficient, length, seed).round(4).tolist())["columns"][0]
        for seed in range(seeds)
    ]
    label, tau_int = f"AR(1), {coefficient}, {length} samples", ar1_tau_int(coefficient)
    tau_exp = -1 / math.log(coefficient)
    longest_fits = [column["tau_exp"]["scan"][0] for column in columns]
    return {
        (label, "mean"): [pull(column, 0) for column in columns],
        **{
            (label, name): [pull(column[name], value) for column in columns]
            for name, value in [
                ("tau_int", tau_int),
                ("tau_exp", tau_exp),
                ("tau_int_over_tau_exp", tau_int / tau_exp),
            ]
        },
        (label, "χ² of the longest tau_exp fit"): [
            NormalDist().inv_cdf(1 - max(fit["level"], 1e-15))
            for fit in longest_fits
            if fit["status"] == "converged"
        ],
    }


def quick_pulls(daemon, seeds):
    return {
        **lattice_pulls(daemon, seeds, "zf", 4, 30000, small_lattice_truth("zf")),
        **series_pulls(daemon, seeds, 0.8, 100000),
    }


def all_pulls(daemon, seeds):
    ising = next(case for case in exact("ising") if case["size"] == 16)["exact"]
    return {
        **quick_pulls(daemon, seeds),
        **lattice_pulls(
            daemon,
            seeds,
            "potts",
            4,
            10000,
            small_lattice_truth("potts"),
            replicas=4,
            keep_series=20000,
        ),
        **lattice_pulls(daemon, seeds, "ising", 16, 30000, ising),
        **series_pulls(daemon, seeds, 0.95, 400000),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Daemon(f"{folder}/data", checked=False) as server:
        table = all_pulls(server, int(sys.argv[1]) if len(sys.argv) > 1 else 400)
    print("| Case | Quantity | Mean | Standard deviation |\n|---|---|---|---|")
    previous = None
    for (case, quantity), values in table.items():
        print(
            f"| {case if case != previous else ''} | {quantity} | {numpy.mean(values):+.2f} "
            f"| {numpy.std(values, ddof=1):.2f} |"
        )
        previous = case
