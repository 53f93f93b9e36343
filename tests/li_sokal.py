#!/usr/bin/python3
"""Judges a run of packaging/studies/li-sokal.json, and works out the run that would decide it.

    tests/li_sokal.py http://localhost:8350/v1/studies/1

Waits for the study, and prints the tables of docs/li-sokal.md. ASHKIND_TOKEN holds the token, if
the daemon needs one.
"""
import json
import sys
from pathlib import Path

import numpy
from scipy.optimize import least_squares
from scipy.stats import chi2

from support.tables import finished_study, show_table, with_error

POINTS = ["ising", "zf", "potts"]
SLURM_STUDY = Path(__file__).parent / "../packaging/studies/li-sokal-slurm.json"
DAY = 86400
LARGEST_SIZES = [512, 2048, 8192]
LEAST_SWEEPS, MOST_SWEEPS = 1e6, 1e9  # the series of the latter takes 20 GB

# No ratio is taken as better than this, for further corrections and the bias of tau_variational.
UNMODELLED = 0.001

# Each law gives log(tau / C_H) from x = log(L / 64) and its two parameters.
LAWS = {
    "constant": lambda x, a, p: a + 0 * x,
    "power": lambda x, a, p: a + p * x,
    "logarithm": lambda x, a, p: a + numpy.log(numpy.maximum(1 + p * x, 1e-9)),
}

# The slowest correction that C_H is known to have. Its background gives L^(-alpha/nu), and at the
# two ends of the curve a logarithm takes the place of that power.
SLOWEST = {
    "ising": lambda size: 1 / numpy.log(size),
    "zf": lambda size: size ** (-2 / 3),
    "potts": lambda size: 1 / numpy.log(size),
}


def corrections(point, sizes):
    """The slowest one, its square and 1/L. Each has an amplitude of 0 +- 1 before the fit."""
    return numpy.array([SLOWEST[point](sizes), SLOWEST[point](sizes) ** 2, 1 / sizes])


def fit(law, sizes, logs, errors, terms):
    """Returns chi2 with the amplitudes' priors counted in, p, and the fitted function."""

    def curve(parameters, sizes, terms):
        return LAWS[law](numpy.log(sizes / 64), *parameters[:2]) + parameters[2:] @ terms

    def misfits(parameters):
        return numpy.r_[(curve(parameters, sizes, terms) - logs) / errors, parameters[2:]]

    best = least_squares(misfits, numpy.r_[0, 0.05, numpy.zeros(len(terms))])
    error = abs(numpy.linalg.pinv(best.jac.T @ best.jac)[1, 1]) ** 0.5
    return 2 * best.cost, {"value": best.x[1], "error": error}, lambda *at: curve(best.x, *at)


def ratios(model, least=0):
    points = [each for each in model["li_sokal_variational"]["points"] if each["size"] >= least]
    sizes, values, errors = (
        numpy.array([each[key] for each in points], float) for key in ("size", "value", "error")
    )
    return sizes, numpy.log(values), errors / values


def show_ratios(models):
    columns = [models[point]["li_sokal_variational"]["points"] for point in POINTS]
    show_table(["L", *POINTS], [[row[0]["size"], *map(with_error, row)] for row in zip(*columns)])


def show_fits(models):
    def cell(point, law, least, is_corrected):
        sizes, logs, errors = ratios(models[point], least)
        terms = corrections(point, sizes)[: 3 * is_corrected]
        misfit, power, _ = fit(law, sizes, logs, errors, terms)
        dof = len(sizes) - (1 if law == "constant" else 2)
        text = f"{misfit:.1f}/{dof}" + (f", p = {with_error(power)}" if law == "power" else "")
        return f"**{text}**" if chi2.sf(misfit, dof) < 0.003 else text

    for least, is_corrected in ((16, False), (64, False), (16, True)):
        show_table(
            [f"L ≥ {least}" + ", with corrections" * is_corrected, *POINTS],
            [[law, *(cell(point, law, least, is_corrected) for point in POINTS)] for law in LAWS],
        )


def costs(client, model, sizes):
    """The variance of log(tau / C_H) times the sweeps, and the seconds of a sweep, at any sizes.

    The first grows as tau, and the second as the volume."""
    measured, _, errors = ratios(model)
    sweeps = numpy.array([row["sweeps"] for row in model["table"]])
    z = model["exponents"]["z_variational"]["value"]
    scale = numpy.mean((errors**2 * sweeps / measured**z)[-3:])
    progress = client.get(f"/v1/jobs/{model['table'][-1]['job']}")["progress"]
    seconds = progress["cpu_seconds"] / progress["sweeps"] * (sizes / measured[-1]) ** 2
    return scale * sizes**z, seconds


def fitted_power(point, model):
    sizes, logs, errors = ratios(model)
    return fit("power", sizes, logs, errors, corrections(point, sizes))[2]


def separation(point, truth, sizes, errors):
    """How much worse the logarithm would fit if the power were true, and its miss at each size."""
    terms = corrections(point, sizes)
    logs = truth(sizes, terms)
    own, rival = (fit(law, sizes, logs, errors, terms) for law in ("power", "logarithm"))
    return rival[0] - own[0], rival[2](sizes, terms) - logs


def shared_out(point, truth, sizes, variances, seconds, budget):
    """Moves time towards the sizes at which the logarithm misses by most for the cost."""
    shares = seconds**0.5
    for _ in range(40):
        sweeps = numpy.clip(budget * shares / shares.sum() / seconds, LEAST_SWEEPS, MOST_SWEEPS)
        squares = variances / sweeps + UNMODELLED**2
        gain, misses = separation(point, truth, sizes, squares**0.5)
        worth = (
            (misses / squares / sweeps) ** 2 * variances / seconds
        )  # the gain of one more second
        shares = (
            numpy.minimum(
                sweeps * (worth / numpy.average(worth, weights=sweeps * seconds)) ** 0.15,
                MOST_SWEEPS,
            )
            * seconds
        )
    return gain, sweeps


def deciding_run(client, point, model, largest, sigmas):
    """The cheapest sweeps at each size that make the logarithm that much worse, or None."""
    sizes = 2.0 ** numpy.arange(4, numpy.log2(largest) + 1)
    truth = fitted_power(point, model)
    variances, seconds = costs(client, model, sizes)
    if (
        separation(point, truth, sizes, numpy.hypot((variances / MOST_SWEEPS) ** 0.5, UNMODELLED))[
            0
        ]
        < sigmas**2
    ):
        return None
    for budget in DAY * 1.25 ** numpy.arange(-5, 60):
        gain, sweeps = shared_out(point, truth, sizes, variances, seconds, budget)
        if gain >= sigmas**2:
            return sizes, sweeps, sweeps * seconds / DAY
    return None


def show_deciding_runs(client, models):
    def cell(point, largest, sigmas):
        run = deciding_run(client, point, models[point], largest, sigmas)
        return f"{run[2].sum():,.1f}" if run else "no"

    show_table(
        ["Largest L", "Separation", *POINTS],
        [
            [largest, f"{sigmas}σ", *(cell(point, largest, sigmas) for point in POINTS)]
            for largest in LARGEST_SIZES
            for sigmas in (3, 5)
        ],
    )


def show_shipped_run(client, models):
    jobs, rows = json.loads(SLURM_STUDY.read_text())["jobs"], []
    for point in dict.fromkeys(job["model"]["point"] for job in jobs):
        own = [job for job in jobs if job["model"]["point"] == point]
        sizes = numpy.array([job["size"] for job in own], float)
        sweeps = numpy.array([job["sweeps"] * job["replicas"] for job in own])
        variances, seconds = costs(client, models[point], sizes)
        errors = numpy.hypot((variances / sweeps) ** 0.5, UNMODELLED)
        gain = separation(point, fitted_power(point, models[point]), sizes, errors)[0]
        cells = f"{sizes[-1]:.0f}", f"{sweeps.sum():.1e}", f"{sweeps @ seconds / DAY:.1f}"
        rows.append([point, *cells, f"{gain**0.5:.1f}σ"])
    show_table(["Point", "Largest L", "Sweeps", "Core-days", "Separation"], rows)


def main(url):
    client, _, models = finished_study(url)
    show_ratios(models)
    show_fits(models)
    show_deciding_runs(client, models)
    show_shipped_run(client, models)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
