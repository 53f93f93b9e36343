"""Healthy jobs of every kind, on which warnings are counted."""
import itertools
import math

from .calibration import ALGORITHMS

CRITICAL = {
    "Ising": {"J": 0.44068679, "K": 0},
    "Ashkin-Teller": {"J": 0.3029228, "K": 0.2203434},
    "Potts": {"beta": math.log(1 + math.sqrt(3))},
}
# The couplings, in units of the critical ones.
STRENGTHS = [0.2, 0.5, 0.8, 0.95, 1, 1.05, 1.2, 1.5, 2, 3]
SWEEPS = 20000

# The warnings that tell a user not to trust a mean.
GRAVE = {"drift", "outlier", "replicas_disagree", "frozen_stretch", "duplicate_data"}


def healthy_job(family, strength, algorithm, size, replicas):
    """A quench can leave a local algorithm in stripes for good, so it starts ordered when cold."""
    model = {name: strength * value for name, value in CRITICAL[family].items()}
    return {
        "model": {"potts": 3, **model} if family == "Potts" else model,
        "algorithm": algorithm,
        "size": size,
        "sweeps": SWEEPS // replicas,
        "replicas": replicas,
        "thermalization": 1000,
        "start": "ordered" if strength > 1 and algorithm == "metropolis" else "random",
    }


def healthy_jobs(size):
    return [
        healthy_job(family, strength, algorithm, size, replicas)
        for family, strength, algorithm, replicas in itertools.product(
            CRITICAL, STRENGTHS, ALGORITHMS, (1, 4)
        )
        if (family, algorithm) != ("Potts", "reflection")
    ]
