"""Holds the correlation length and the cluster observables to exact values over many seeds, and
prints the pulls for docs/correlation.md and docs/clusters.md."""
import math

import numpy
import pytest

from support.calibration import assert_calibrated
from support.random_cluster import bonds_of, cluster_observables
from support.reference import SIGMAS, pull

SEEDS = 100
ISING_CRITICAL = 2 / math.log(1 + math.sqrt(2))


def ising(temperature):
    return {"ising": 1, "temperature": temperature}


def onsager(temperature):
    return {"sigma": 1 / (-math.log(math.tanh(1 / temperature)) - 2 / temperature)}


def strip_lengths(width, J, K=0.0, q=2, r=2):
    """From the transfer matrix of a square strip: the lightest state that each field excites."""
    rows = numpy.indices((q * r,) * width).reshape(width, -1).T
    sigma, tau = rows // r, rows % r

    def log_weight(same_sigma, same_tau):
        s, t = 2 * same_sigma - 1, 2 * same_tau - 1
        return (J * (s + t) + K * s * t).sum(axis=-1)

    within = log_weight(*(spins == numpy.roll(spins, 1, axis=1) for spins in (sigma, tau)))
    between = log_weight(*(spins[:, None] == spins for spins in (sigma, tau)))
    levels, states = numpy.linalg.eigh(numpy.exp(between + (within[:, None] + within) / 2))
    fields = {"sigma": (sigma == 0) - 1 / q}
    if r > 1:
        fields["sigma_tau"] = fields["sigma"] * ((tau == 0) - 1 / r)
    lengths = {}
    for name, spins in fields.items():
        overlaps = abs(states.T @ (spins.sum(axis=1) * states[:, -1]))
        lengths[name] = 1 / math.log(levels[-1] / levels[overlaps > 1e-8].max())
    return lengths


def strip(width, sweeps, **model):
    spec = {"model": model, "size": width, "aspect": [1, 8], "sweeps": sweeps}
    return spec, lambda: strip_lengths(width, **model)


def square(temperature, size, sweeps, **fields):
    spec = {"model": ising(temperature), "size": size, "sweeps": sweeps, **fields}
    return spec, lambda: onsager(temperature)


LENGTHS = {
    "Ising, T = 2.6, L = 24": square(2.6, 24, 30000),
    "Ising, T = 2.6, L = 48": square(2.6, 48, 20000),
    "Ising, T = 2.6, L = 48, 1000 sweeps": square(2.6, 48, 1000),
    "Ising, T = 2.4, L = 96": square(2.4, 96, 5000),
    "Ising, T = 5, L = 16": square(5, 16, 20000),
    "Potts q = 3, 6 × 48": strip(6, 20000, J=0.4, q=3, r=1),
    "Potts q = 10, 3 × 24": strip(3, 20000, J=0.6, q=10, r=1),
    "J = 0.25, K = 0.17, 5 × 40": strip(5, 20000, J=0.25, K=0.17),
}


def summary(label, pulls):
    return f"| {label} | {len(pulls)} | {numpy.mean(pulls):+.2f} | {numpy.std(pulls, ddof=1):.2f} |"


@pytest.mark.parametrize("label", LENGTHS)
def test_correlation_lengths(launch, capsys, label):
    """An error includes bounds on two biases, so the pulls may be somewhat narrow or off centre."""
    spec, exact = LENGTHS[label]
    runs = launch(checked=False).run_all(
        [{}] * SEEDS, thermalization=200, seed=1, keep_series=0, measure=["correlation"], **spec
    )
    for field, truth in exact().items():
        found = [run["observables"][f"correlation_length_{field}"] for run in runs]
        pulls = [pull(each, truth) for each in found if each["value"] is not None]
        with capsys.disabled():
            print(f"\n{summary(f'{label}, {field}', pulls)}")
        reach = SIGMAS / math.sqrt(len(pulls))
        assert len(pulls) > 0.9 * SEEDS and abs(numpy.mean(pulls)) < 0.5 + reach
        assert 0.85 - reach / math.sqrt(2) < numpy.std(pulls, ddof=1) < 1 + reach / math.sqrt(2)


@pytest.mark.parametrize("temperature", [1, 1.15])
def test_clusters_on_a_periodic_cube(launch, capsys, temperature):
    exact = cluster_observables(*bonds_of("cubic", 2), 0.25 / temperature, 0, 0, (3, 1))
    spec = {"model": {"potts": 3, "beta": 0.5}, "lattice": "cubic", "size": 2, "sweeps": 10000}
    runs = launch(checked=False).run_all(
        [{}] * 2 * SEEDS, f"?temperature={2 * temperature}", seed=2, measure=["clusters"], **spec
    )
    pulls = {
        name: [pull(run["observables"][f"{name}_potts"], value) for run in runs]
        for name, value in exact.items()
    }
    with capsys.disabled():
        print("", *(summary(f"{name}, T × {temperature}", pulls[name]) for name in pulls), sep="\n")
    assert_calibrated(pulls)


def test_wrapping_crossings(launch, capsys):
    daemon = launch(checked=False)
    scan = {"from": ising(2.15), "to": ising(2.4), "steps": 4}
    spec = {"scan": scan, "sizes": [12, 24], "sweeps": 4000, "measure": ["clusters"]}
    pulls = [
        pull(crossing, ISING_CRITICAL)
        for seed in range(SEEDS // 2)
        for crossing in daemon.run({**spec, "seed": seed})["scan"]["crossings"]
        if crossing["observable"] == "wrapping_x_sigma"
    ]
    with capsys.disabled():
        print(f"\n{summary('crossing of wrapping_x', pulls)}")
    assert len(pulls) == SEEDS // 2
    assert_calibrated({"crossing": pulls})
