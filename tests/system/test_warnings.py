"""Faults in a series draw the warning that names them, and sound series of like shape draw none."""
import math

import numpy
import pytest

from support.census import GRAVE, healthy_jobs
from support.daemon import codes, job
from support.reference import SIGMAS, ar1, pull

# These only say how far tau_exp can be trusted.
ABOUT_TAU_EXP = {"no_tau_exp", "short_run_tau_exp"}


def warnings_of(daemon, *replicas):
    values = [numpy.round(replica, 4).tolist() for replica in replicas]
    found = daemon.post("/v1/analyses", {"x": values})["warnings"]
    return {each["code"]: each["message"] for each in found if each["code"] not in ABOUT_TAU_EXP}


def ramp(length):
    return numpy.linspace(-0.5, 0.5, length)


def coins(length, seed, chance=0.5):
    return 1.0 * (numpy.random.RandomState(seed).random_sample(length) < chance)


def flips(length, seed, chance):
    """A spin that flips with this chance at each step."""
    return coins(length, seed, chance).cumsum() % 2


@pytest.mark.parametrize(
    "slopes", [(1, -1), (2, -2), (30, -30), (0.6, -0.6) * 4, (0, 0, 0, 0, 0, 0, 0, 1.5)]
)
def test_replicas_that_drift_in_different_ways(daemon, slopes):
    replicas = [ar1(0, 4000, seed) + slope * ramp(4000) for seed, slope in enumerate(slopes)]
    assert "drift" in warnings_of(daemon, *replicas)


@pytest.mark.parametrize("slope", [0.5, 1, 1.3, 1.4, 1.5, 1.6, 2, 5])
def test_no_drift_hides_in_the_tau_int_that_it_inflates(daemon, slope):
    assert "drift" in warnings_of(daemon, ar1(0.5, 20000, 1) + slope * ramp(20000))


@pytest.mark.parametrize("height, time", [(2, 300), (6, 200), (15, 20), (3, 2000), (100, 1000)])
def test_a_relaxation_from_the_start(daemon, height, time):
    values = ar1(0.3, 20000, 2) + height * numpy.exp(-numpy.arange(20000) / time)
    assert "drift" in warnings_of(daemon, values)


@pytest.mark.parametrize("height", [1, 10])
@pytest.mark.parametrize("time", [1000, 2500, 3500])
def test_a_jump_to_another_level(daemon, height, time):
    assert "drift" in warnings_of(daemon, ar1(0.5, 5000, 2) + height * (numpy.arange(5000) > time))


@pytest.mark.parametrize("power", [1, 2])
def test_a_drift_without_noise(daemon, power):
    assert "drift" in warnings_of(daemon, numpy.arange(500) ** power)


def test_a_series_that_is_only_short_does_not_drift(daemon):
    for seed in range(40):
        assert warnings_of(daemon, ar1(0.98, 500, seed)).keys() == {"short_run"}


@pytest.mark.parametrize("count, length", [(2, 100), (200, 100), (300, 5)])
def test_replicas_that_stay_in_two_phases(daemon, count, length):
    replicas = [ar1(0.3, length, seed) + 20 * (seed % 2) for seed in range(count)]
    assert "replicas_disagree" in warnings_of(daemon, *replicas)


@pytest.mark.parametrize("places", [[7000], [19999], [10, 5000], range(100, 20000, 997)])
def test_wild_values_anywhere(daemon, places):
    values = ar1(0.5, 20000, 3)
    values[list(places)] = -999
    assert f"sample {places[0] + 1} " in warnings_of(daemon, values)["outlier"]


@pytest.mark.parametrize(
    "live, stretches",
    [
        (ar1(0, 2000, 4), [(1000, 2000)]),
        (ar1(0.8, 20000, 4), [(0, 1000)]),
        (ar1(0.5, 20000, 4), [(start, start + 200) for start in range(500, 20000, 2000)]),
        (coins(20000, 4), [(9000, 11000)]),
        (coins(100000, 4, 0.02), [(50000, 100000)]),
    ],
)
def test_a_frozen_stretch(daemon, live, stretches):
    values = live.copy()
    for start, end in stretches:
        values[start:end] = values[start]
    assert "frozen_stretch" in warnings_of(daemon, values)


def test_a_frozen_replica(daemon):
    found = warnings_of(daemon, ar1(0.5, 3000, 5), [0.01] * 3000)
    assert "3000 samples from sample 1 of replica 1" in found["frozen_stretch"]


@pytest.mark.parametrize("cycle", [[0, 1], [0, 1, 2], [0, 0, 1, 1], [1] + [0] * 9, range(8)])
@pytest.mark.parametrize("length", [1000, 200000])
def test_a_periodic_series_is_not_told_to_run_longer(daemon, cycle, length):
    assert warnings_of(daemon, numpy.resize(cycle, length)).keys() == {"anticorrelated"}


def test_an_oscillation_under_noise(daemon):
    values = numpy.sin(0.3 * numpy.arange(20000)) + 0.5 * ar1(0, 20000, 6)
    assert warnings_of(daemon, values).keys() == {"anticorrelated"}


@pytest.mark.parametrize("original", [ar1(0.5, 6000, 7), coins(6000, 7), flips(6000, 7, 0.05)])
def test_copies(daemon, original):
    other = original[::-1]
    for replicas, copied in [
        ([original, other, original], 6000),
        ([original, original[:2000]], 2000),
        ([original[4000:], other, original], 2000),
        ([numpy.tile(original, 3)], 12000),
        ([numpy.concatenate([original[:4000], original[2500:]])], 1500),
    ]:
        message = warnings_of(daemon, *replicas)["duplicate_data"]
        # Equal neighbours may lengthen a copy of discrete values.
        assert copied <= int(message.split()[0]) <= copied + 100


def test_a_short_replica_given_twice(daemon):
    assert "duplicate_data" in warnings_of(daemon, ar1(0, 20, 8), ar1(0, 20, 8))


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: ar1(0.5, 8000, seed) ** 2,
        lambda seed: ar1(0.5, 8000, seed).round(),
        lambda seed: coins(8000, seed),
        lambda seed: coins(8000, seed, 0.01),
        lambda seed: coins(8000, seed, 0.0008),
        lambda seed: flips(8000, seed, 0.003),
        lambda seed: flips(8000, seed, 0.95),
    ],
)
def test_skewed_and_discrete_series_are_sound(daemon, draw):
    for seed in range(0, 20, 2):
        assert not GRAVE & warnings_of(daemon, draw(seed), draw(seed + 1)).keys()


def test_healthy_jobs_from_hot_to_cold_draw_no_grave_warning(daemon):
    jobs = [each for each in healthy_jobs(4) if each["algorithm"] in ("embedding", "metropolis")]
    for spec, results in zip(jobs, daemon.run_all(jobs, seed=1)):
        assert not GRAVE & codes(results), spec


@pytest.mark.parametrize("algorithm", ["embedding", "metropolis"])
@pytest.mark.parametrize("replicas", [1, 4])
def test_a_cold_start_without_thermalization(daemon, algorithm, replicas):
    spec = job(model={"J": 0.35, "K": 0}, size=64, start="ordered", thermalization=0)
    found = codes(daemon.run({**spec, "algorithm": algorithm, "replicas": replicas}))
    assert {"drift", "outlier"} & found


def test_a_short_stored_series_of_a_long_run_does_not_drift(daemon):
    spec = job(model={"point": "potts"}, size=64, sweeps=20000, thermalization=20000)
    assert not GRAVE & codes(daemon.run({**spec, "keep_series": 500}))


LOCAL = {"algorithm": "metropolis", "size": 12, "sweeps": 1000, "thermalization": 500, "seed": 1}


def two_kinds(model, probability=0.5):
    return {"disorder": {"model": model, "probability": probability, "samples": 100}}


@pytest.mark.parametrize(
    "spec",
    [
        {"model": {"ising": 1, "temperature": 1.3, "h": 0.02}, **two_kinds({"ising": 0.8})},
        {
            "model": {"potts": 3, "temperature": 0.6, "h": 0.05},
            **two_kinds({"potts": 3, "beta": 0.8}),
        },
        {"model": {"J": 0.1, "K": 0.7, "h": 0.02, "hp": -0.02}, "start": "ordered"},
        {"model": {"ising": 1, "temperature": 0.1}, **two_kinds({"ising": 0}, 0.3)},
        {"model": {"ising": 1, "temperature": 0.1}, **two_kinds({"ising": -1}), "start": "ordered"},
        {"model": {"ising": 1, "temperature": 0.5}, "lattice": "cubic", "size": 8},
    ],
)
def test_local_updates_that_are_trapped(daemon, spec):
    assert "metastable" in codes(daemon.run({**LOCAL, **spec}))


def test_a_run_with_only_a_few_excitations(daemon):
    spec = {"model": {"ising": 1, "temperature": 0.8}, "size": 8, "seed": 5}
    assert "short_run" in codes(daemon.run({**spec, "sweeps": 3200}))
    assert "short_run" not in codes(daemon.run({**spec, "sweeps": 50000}))


def test_a_multicanonical_run_with_no_range_is_judged_as_a_canonical_one(daemon):
    cold = {"ising": 1, "temperature": 0.65}
    spec = job(model=cold, size=16, algorithm="multicanonical")
    for sweeps in (400, 100000):
        results = daemon.run({**spec, "sweeps": sweeps})
        assert results["multicanonical"]["round_trips"] == 0 and "short_run" in codes(results)


@pytest.mark.physics
def test_a_cold_multicanonical_run_that_is_long_enough(daemon):
    cold = {"ising": 1, "temperature": 0.65}
    path = daemon.submit(job(model=cold, size=16, algorithm="multicanonical", sweeps=500000))
    results = daemon.finish(path)
    assert "short_run" not in codes(results)
    assert abs(pull(results["observables"]["heat_capacity"], 0.000691)) < SIGMAS
    assert "needs no weights" in daemon.text(f"{path}/results?format=text")


def test_an_antiferromagnet_in_a_strong_field(daemon):
    """The Neel state has H / V = -2, and a flipped spin costs 2, which is 5 T."""
    spec = {"model": {"ising": -1, "temperature": 0.4, "h": 3}, "size": 8, "sweeps": 2e4, "seed": 3}
    assert "frustration" in codes(daemon.run(spec))
    energy = daemon.run({**spec, "algorithm": "multicanonical"})["observables"]["internal_energy"]
    assert energy["value"] == pytest.approx(-2 + 1 / (1 + math.exp(5)), abs=4 * energy["error"])


def test_a_strip_is_not_ordered_while_xi_is_within_its_length(daemon):
    spec = {
        "model": {"ising": 1, "temperature": 2},
        "size": 4,
        "aspect": [1, 32],
        "sweeps": 2e4,
        "seed": 1,
    }
    assert "ordered_phase" not in codes(daemon.run(spec))


def test_a_multicanonical_run_too_short_for_a_range_of_temperatures_names_none(daemon):
    results = daemon.run(job(algorithm="multicanonical", sweeps=7), "?temperature=1.01")
    (message,) = (each["message"] for each in results["warnings"] if each["code"] == "poor_overlap")
    assert "there are no values. Run nearer" in message


def test_a_warning_names_every_number_that_it_is_about(daemon):
    results = daemon.run(job(model={"J": 0.6}, size=8, sweeps=200, measure=["correlation"]))
    about = {each["code"]: each.get("about") for each in results["warnings"]}
    lengths = [name for name in results["observables"] if name.startswith("correlation_length")]
    assert list(about["no_correlation_length"]) == lengths and len(lengths) > 1
    assert len(set(about["no_correlation_length"].values())) == len(lengths)
    assert about["short_run"] is None
