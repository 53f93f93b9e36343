"""Clusters, G(r) and snapshots, averaged over samples of random bonds."""
import io
import math

import numpy
import pytest

from support.daemon import job
from support.reference import SIGMAS, pull

pytestmark = pytest.mark.physics
BOTH = {"measure": ["clusters", "correlation"]}


def weaker(coupling, probability, samples):
    return {"model": {"ising": coupling}, "probability": probability, "samples": samples}


@pytest.mark.parametrize("size", [4, 16])
def test_the_sum_rules_hold_on_both_paths(daemon, size):
    model, plan = {"ising": 1, "temperature": 2.2}, {"every": 50, "count": 2}
    spec = job(model=model, size=size, sweeps=400, disorder=weaker(0, 0.2, 100), snapshots=plan)
    path = daemon.submit({**spec, **BOTH})
    observables = daemon.finish(path)["observables"]
    improved, chi = observables["cluster_chi_sigma"], observables["chi_sigma"]
    assert abs(pull(improved, chi["value"])) < SIGMAS
    points = daemon.get(f"{path}/correlation")["correlations"][0]["points"]
    walls = [point["wall"]["value"] for point in points]
    assert sum(walls + walls[1:-1]) == pytest.approx(chi["value"])
    assert points[1]["g"] == pytest.approx(
        {name: observables["energy_sigma"][name] for name in ("value", "error")}, rel=0.01
    )
    array = numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/snapshots").body))
    assert array[2 * 99].tolist() == daemon.get(f"{path}/spins?replica=99&snapshot=0")["sigma"]
    moved = daemon.get(f"{path}/results?temperature=2.21")["observables"]
    assert "cluster_chi_sigma" not in moved and moved["chi_sigma"]["value"] > 0


def test_two_equal_couplings_give_onsagers_length(daemon):
    spec = job(
        model={"ising": 1, "temperature": 3}, size=20, sweeps=500, disorder=weaker(1, 0.5, 100)
    )
    length = daemon.run({**spec, **BOTH})["observables"]["correlation_length_sigma"]
    assert abs(pull(length, 1 / (-math.log(math.tanh(1 / 3)) - 2 / 3))) < SIGMAS


def test_wrapping_probabilities_cross_at_the_self_dual_point(daemon):
    """There sinh(2 / T) sinh(1 / T) = 1."""
    ends = {"from": {"ising": 1, "temperature": 1.5}, "to": {"ising": 1, "temperature": 1.8}}
    spec = {"scan": {**ends, "steps": 7}, "sizes": [8, 16], "disorder": weaker(0.5, 0.5, 60)}
    scan = daemon.run({**spec, "sweeps": 400, "seed": 1, "measure": ["clusters"]})["scan"]
    (crossing,) = [each for each in scan["crossings"] if each["observable"] == "wrapping_x_sigma"]
    assert abs(pull(crossing, 1.641018)) < SIGMAS


def test_bonds_of_random_sign_have_no_clusters_to_measure(daemon):
    spec = job(model={"ising": 1, "temperature": 2}, disorder=weaker(-1, 0.1, 10), **BOTH)
    assert "ferromagnetic" in daemon.expect(422, "POST", "/v1/jobs", spec).json["detail"]
