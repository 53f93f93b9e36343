"""Series and jobs with several modes, whose exact times are known."""
import math

import numpy

from .reference import ar1, ar1_tau_int


def coefficient_of(time):
    return math.exp(-1 / time) if time else 0


def mixture(modes, length, seed):
    """A sum of AR(1) series. Each mode is its share of the variance and its decay time."""
    return sum(
        math.sqrt(share) * ar1(coefficient_of(time), length, len(modes) * seed + index)
        for index, (share, time) in enumerate(modes)
    )


def tau_int_of(modes):
    return sum(share * ar1_tau_int(coefficient_of(time)) for share, time in modes)


def analyse(daemon, values, query=""):
    """The one column of the reply, with the reply's warnings."""
    text = "\n".join(map(str, (1000 * values).round().astype(int).tolist()))
    found = daemon.post(f"/v1/analyses{query}", text)
    return {**found["columns"][0], "warnings": found["warnings"]}


# Single flips reverse the magnetization once in some hundred sweeps. Through the field, that mode
# holds a few per cent of the variance of the internal energy.
TEMPERATURE, FIELD = 1.7, 0.1
REVERSING = {
    "model": {"ising": 1, "temperature": TEMPERATURE, "h": FIELD},
    "size": 3,
    "algorithm": "metropolis",
    "thermalization": 20000,
}


def reversing_averages():
    """The exact values of that job, from its 512 states."""
    spins = (2 * (numpy.arange(512)[:, None] >> numpy.arange(9) & 1) - 1).reshape(-1, 3, 3)
    bonds = (spins * (numpy.roll(spins, 1, 1) + numpy.roll(spins, 1, 2))).sum((1, 2))
    magnetization = spins.sum((1, 2))
    energy = -bonds - FIELD * magnetization
    weights = numpy.exp(-energy / TEMPERATURE)
    return {
        name: numpy.average(values, weights=weights) / 9
        for name, values in [("internal_energy", energy), ("magnetization_sigma", magnetization)]
    }
