"""The Potts model on the 3 x 3 torus, exactly, for any number of states.

A configuration groups the sites into k sets of equal spins, and q (q - 1) ... (q - k + 1) others
group them in the same way. There are only 21,147 groupings.
"""
import math
from functools import cache

import numpy

from .enumeration import Lattice

SITES = 9


@cache
def groupings():
    """For each: its sets, its satisfied bonds, and the sum of its sets' squared sizes."""
    rows = [[0]]
    for _ in range(SITES - 1):
        rows = [row + [label] for row in rows for label in range(max(row) + 2)]
    labels = numpy.array(rows)
    satisfied = sum(1 * (labels[:, i] == labels[:, j]) for i, j in Lattice("square", 3).bonds)
    squares = (labels[:, :, None] == labels[:, None, :]).sum(axis=(1, 2))
    return labels.max(axis=1) + 1, satisfied, squares


def probabilities(q, temperature):
    sets, satisfied, _ = groupings()
    ways = numpy.array([float(math.perm(q, k)) for k in range(SITES + 1)])
    weights = ways[sets] * numpy.exp((satisfied - satisfied.max()) / temperature)
    return weights / weights.sum()


def histogram(q, temperature):
    """The probability of each number of satisfied bonds."""
    return numpy.bincount(groupings()[1], probabilities(q, temperature))


def observables(q, temperature):
    _, satisfied, squares = groupings()
    weights = probabilities(q, temperature)
    m2, mean = (q * squares - SITES**2) / (q - 1), weights @ satisfied
    return {
        "internal_energy": -mean / SITES,
        "heat_capacity": weights @ (satisfied - mean) ** 2 / (SITES * temperature**2),
        "chi_sigma": weights @ m2 / SITES,
        "binder_sigma": 1 - weights @ m2**2 / (3 * (weights @ m2) ** 2),
    }


def coexistence(q):
    """As docs/first-order.md defines it."""
    levels, at_one = numpy.arange(2 * SITES + 1), histogram(q, 1)

    def balance(cut, ratio):
        ordered, low, high = numpy.clip(levels - cut + 0.5, 0, 1), 0.1, 10
        for _ in range(60):
            beta = (low + high) / 2
            weights = at_one * numpy.exp((beta - 1) * (levels - SITES))
            sides = [weights * ordered, weights * (1 - ordered)]
            low, high = (low, beta) if sides[0].sum() > ratio * sides[1].sum() else (beta, high)
        return beta, [numpy.average(levels, weights=side) for side in sides]

    cut = SITES
    for _ in range(30):
        cut = numpy.mean(balance(cut, 1)[1])
    beta, (ordered, disordered) = balance(cut, q)
    return {
        "temperature": 1 / beta,
        "latent_heat": (ordered - disordered) / SITES,
        "ordered_energy": -ordered / SITES,
        "disordered_energy": -disordered / SITES,
    }


def transition(q):
    """The temperature on the infinite square lattice."""
    return 1 / math.log(1 + math.sqrt(q))
