"""Targets with multicanonical runs, disorder and the exponents of extra measurements."""
import math

import pytest
from scipy.optimize import brentq

from support.random_bonds import nishimori
from support.reference import SIGMAS, pull
from support.targets import aimed, assert_met, decisions

pytestmark = pytest.mark.physics


def test_a_multicanonical_job_learns_its_weights_again(daemon):
    spec = {"model": {"potts": 10}, "size": 8, "algorithm": "multicanonical"}
    path = daemon.submit(aimed("internal_energy", 0.02, thermalization=1000, **spec))
    results = daemon.finish(path)
    assert_met(results)
    assert "its weights had not converged" in decisions(daemon, path)[1]
    assert daemon.run(daemon.get(path)["spec"]) == results


@pytest.mark.parametrize("algorithm", ["multicanonical", "embedding"])
def test_a_scan_reaches_a_transition_of_first_order(daemon, algorithm):
    ends = {"from": {"potts": 8, "beta": 1.2}, "to": {"potts": 8, "beta": 1.5}, "steps": 2}
    results = daemon.run(
        aimed("critical_point", 0.02, scan=ends, sizes=[4, 6], algorithm=algorithm)
    )
    assert_met(results)
    assert results["scan"]["critical_point"]["order"] == "first"
    assert abs(pull(results["target"], math.log(1 + math.sqrt(8)))) < SIGMAS


def test_disorder_gets_more_samples(daemon):
    """On Nishimori's line, a site's two bonds have the mean energy -2 (1 - 2p)."""
    spec = nishimori(0.25, size=6, samples=None)
    del spec["disorder"]["samples"]
    path = daemon.submit(aimed("internal_energy", 6e-3, 100, **spec))
    results = daemon.finish(path)
    assert_met(results)
    assert abs(pull(results["target"], -1)) < SIGMAS
    assert daemon.get(path)["spec"]["disorder"]["samples"] > 64


def test_a_scan_with_disorder_finds_the_self_dual_point(daemon):
    ends = {"from": {"ising": 1, "temperature": 1}, "to": {"ising": 1, "temperature": 2}}
    disorder = {"model": {"ising": 0.3}, "probability": 0.5}
    path = daemon.submit(aimed("critical_point", 0.05, scan=ends, sizes=[4, 8], disorder=disorder))
    target = daemon.finish(path)["target"]
    known = brentq(lambda t: math.sinh(2 / t) * math.sinh(0.6 / t) - 1, 1, 2)
    assert target["met"] and abs(pull(target, known)) < SIGMAS
    assert daemon.run(daemon.get(path)["spec"])["target"] == target


@pytest.mark.parametrize(
    "of, error, measure", [("z_variational", 0.3, []), ("fractal_dimension", 0.02, ["clusters"])]
)
def test_any_exponent_in_the_results_can_be_a_target(daemon, of, error, measure):
    results = daemon.run(aimed(of, error, model={"ising": 1}, sizes=[6, 12, 18], measure=measure))
    assert_met(results)
    assert (
        results["target"]["error"] == results["models"][0]["exponents"][of]["asymptotic"]["error"]
    )
