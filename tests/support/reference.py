"""Exact and published values, and comparisons with them."""
import csv
import json
import math
from pathlib import Path

import numpy

FOLDER = Path(__file__).resolve().parents[1] / "reference"

# Statistical tests have fixed seeds, and allow this many standard deviations.
SIGMAS = 4


def exact(name):
    return json.loads((FOLDER / f"exact-{name}.json").read_text())


def paper_rows():
    with (FOLDER / "paper-tables.csv").open() as file:
        return [
            {**row, "L": int(row["L"]), "value": float(row["value"]), "error": float(row["error"])}
            for row in csv.DictReader(file)
        ]


def paper_column(point, quantity):
    return [
        [row["L"], row["value"], row["error"]]
        for row in paper_rows()
        if (row["point"], row["quantity"]) == (point, quantity)
    ]


def estimate_of(results, quantity):
    """Takes the names of paper-tables.csv, such as chi_omega and tau_int.energy_omega."""
    member, _, name = quantity.rpartition(".")
    return results["observables"][name][member] if member else results["observables"][name]


def pull(estimate, value, error=0.0):
    return (estimate["value"] - value) / math.hypot(estimate["error"], error)


def in_sigmas(t, freedom=31):
    """An error from a jackknife over 32 parts makes the pull Student's t, whose tails matter among
    thousands of comparisons. This is about the Gaussian deviate that is as rare."""
    return numpy.sign(t) * numpy.sqrt((freedom - 0.5) * numpy.log1p(t * t / freedom))


def assert_all_agree(pulls):
    assert pulls
    far = {name: round(value, 2) for name, value in pulls.items() if not abs(value) <= SIGMAS}
    assert not far, f"of {len(pulls)} comparisons, these are off by so many sigma: {far}"


def ar1(coefficient, length, seed, columns=None):
    """A stationary AR(1) series of unit variance: rho(t) = coefficient ** t."""
    values = numpy.random.RandomState(seed).standard_normal((length, columns or 1))
    values[1:] *= math.sqrt(1 - coefficient**2)
    reach = 1
    while reach < length and abs(coefficient) ** reach > 1e-18:
        values[reach:] += coefficient**reach * values[:-reach]
        reach *= 2
    return values if columns else values[:, 0]


def ar1_tau_int(coefficient):
    return (1 + coefficient) / (1 - coefficient) / 2
