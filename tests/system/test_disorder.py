"""Jobs and studies with random bonds: specs, changes, exports and warnings."""
import csv
import io
import json

import numpy
import pytest

from support.daemon import codes, command, job, until

ISING = {"ising": 1, "temperature": 1.7}
BONDS = {"model": {"ising": 0.5}, "probability": 0.5}


def disordered(samples=40, **fields):
    disorder = {**BONDS, "samples": samples, **fields.pop("disorder", {})}
    return job(**{"model": ISING, "sweeps": 300, "thermalization": 80, **fields}, disorder=disorder)


def samples_of(daemon, path):
    daemon.finish(path)
    return list(csv.DictReader(io.StringIO(daemon.text(f"{path}/results?format=samples_csv"))))


@pytest.mark.parametrize(
    "change, field, words",
    [
        ({"disorder": {"probability": 1.5}}, "disorder.probability", "from 0 to 1"),
        ({"disorder": {"samples": 0}}, "disorder.samples", "from 1 to"),
        ({"disorder": {"model": {"J": 0}}}, "disorder.model", "main model's form"),
        ({"disorder": {"model": ISING}}, "disorder.model.temperature", "divides both"),
        ({"model": {"ising": 1}, "lattice": "cubic"}, "disorder", "moves the transition"),
        ({"replicas": 2}, "replicas", "raise disorder.samples"),
        ({"start": "mixed"}, "start", "each start"),
        ({"algorithm": "multicanonical"}, "algorithm", "weights of its own"),
        (
            {"model": {"potts": 3, "beta": 1}, "disorder": {"model": {"potts": 3, "beta": -1}}},
            "algorithm",
            "ferromagnetic",
        ),
        (
            {
                "model": {"J": 0.3},
                "disorder": {"model": {"J": 0.3, "Jp": 0}},
                "algorithm": "reflection",
            },
            "algorithm",
            "J = Jp",
        ),
    ],
)
def test_what_cannot_be_run_is_refused_with_the_reason(daemon, change, field, words):
    problem = daemon.expect(422, "POST", "/v1/jobs", disordered(**change)).json
    assert problem["field"] == field and words in problem["detail"]


def test_critical_is_the_self_dual_point_and_claims_no_clean_exponents(daemon):
    spec = disordered(samples=1, sweeps=1, model={"ising": 1, "temperature": "critical"})
    model = daemon.run(spec)["model"]
    assert numpy.sinh(2 * model["J"]) * numpy.sinh(2 * model["disorder"]["J"]) == pytest.approx(1)
    assert model["critical"] and model["exact"] is None
    clean_point = {"ising": 1, "temperature": 2 / numpy.log(1 + 2**0.5)}
    diluted = {"model": {"ising": 0}, "probability": 0.1}
    model = daemon.run({**spec, "model": clean_point, "disorder": {**diluted, "samples": 1}})[
        "model"
    ]
    assert model["critical"] is None and model["exact"] is None


def test_added_samples_and_sweeps_give_the_same_bits(daemon):
    path = daemon.submit(disordered(samples=7, sweeps=111))
    daemon.finish(path)
    daemon.patch(path, disorder={"samples": 25})
    daemon.finish(path)
    daemon.patch(path, samples=70, sweeps=1500)
    assert daemon.finish(path) == daemon.run(disordered(samples=70, sweeps=1500))
    assert "only grow" in daemon.expect(422, "PATCH", path, {"samples": 3}).json["detail"]
    clean = daemon.submit(job(sweeps=1))
    assert "has disorder" in daemon.expect(422, "PATCH", clean, {"samples": 3}).json["detail"]


def test_a_study_takes_more_samples_and_sizes(daemon):
    spec = {"models": [ISING], "sweeps": 200, "seed": 1}
    path = daemon.submit({**spec, "sizes": [4, 6], "disorder": {**BONDS, "samples": 5}})
    daemon.finish(path)
    daemon.patch(path, disorder={"samples": 12}, sizes=[8])
    at_once = daemon.run({**spec, "sizes": [4, 6, 8], "disorder": {**BONDS, "samples": 12}})
    (model,) = daemon.finish(path)["models"]
    for row in model["table"] + at_once["models"][0]["table"]:
        del row["job"]
    assert model["table"] == at_once["models"][0]["table"]
    assert "with ising=0.5 at probability 0.5" in daemon.text(f"{path}/results?format=latex")


def test_kills_change_nothing(launch):
    spec = disordered(samples=64, sweeps=4000, model={"J": 0.3}, disorder={"model": {"J": 0.5}})
    daemon = launch("--checkpoint-seconds", 0.002)
    path = daemon.submit(spec)
    for fraction in (0.05, 0.3):
        until(lambda: daemon.get(path)["progress"]["fraction"] > fraction)
        assert daemon.get(f"{path}/results")["samples"] > 0
        daemon.kill()
        daemon = launch("--checkpoint-seconds", 0.002)
    assert daemon.finish(path) == launch("--workers", 1, data="other").run(spec)


def test_the_list_of_samples_averages_to_the_results(daemon):
    path = daemon.submit(disordered())
    rows, observables = samples_of(daemon, path), daemon.finish(path)["observables"]
    assert [int(row["sample"]) for row in rows] == list(range(40))
    for name in ("internal_energy", "heat_capacity", "chi_sigma", "connected_chi_sigma"):
        values = numpy.array([float(row[name]) for row in rows])
        assert observables[name]["value"] == pytest.approx(values.mean())
        assert observables[name]["error"] == pytest.approx(values.std(ddof=1) / 40**0.5, rel=0.02)
    other = samples_of(daemon, daemon.submit(disordered(algorithm="metropolis", sweeps=1)))
    assert [row["second_bonds"] for row in other] == [row["second_bonds"] for row in rows]
    assert len({row["second_bonds"] for row in rows}) > 10


def test_run_prints_the_samples(daemon):
    spec = json.dumps(disordered(samples=3)).encode()
    printed = command("run", "-", "--format", "samples_csv", stdin=spec).stdout.decode()
    path = daemon.submit(disordered(samples=3))
    assert list(csv.DictReader(io.StringIO(printed))) == samples_of(daemon, path)


def test_the_autocorrelation_is_that_within_a_sample(daemon):
    """The scatter of the samples' energies would leave rho at a half for ever."""
    diluted = {"model": {"ising": 0}, "probability": 0.3, "series_every": 1}
    path = daemon.submit(disordered(disorder=diluted, sweeps=600))
    results = daemon.finish(path)
    curve = daemon.get(f"{path}/autocorrelation?observable=internal_energy")
    assert abs(curve["rho"][-1]) < 4 * curve["rho_error"][-1] < 0.1
    assert curve["tau_int"] == results["observables"]["internal_energy"]["tau_int"]
    assert results["dynamics"]["tau_exp"]["error"] > 0


@pytest.mark.parametrize(
    "fields, wanted",
    [
        ({}, set()),
        ({"samples": 1}, {"few_samples"}),
        ({"samples": 5}, {"few_samples"}),
        ({"sweeps": 30}, {"short_run"}),
        (
            {
                "model": {"potts": 20, "beta": 1.72},
                "disorder": {"model": {"potts": 20, "beta": 1.68}},
                "size": 16,
                "samples": 2,
            },
            {"metastable"},
        ),
        ({"thermalization": 0, "samples": 400}, {"short_thermalization", "drift"}),
    ],
)
def test_doubtful_averages_are_warned_of(daemon, fields, wanted):
    results = daemon.run(disordered(**{"sweeps": 600, **fields}))
    assert codes(results) - {"no_tau_exp"} >= wanted
    assert wanted or codes(results) <= {"no_tau_exp"}
    error = results["observables"]["internal_energy"]["error"]
    assert (error is None) == (fields.get("samples") == 1)


def test_reweighting_stops_where_the_samples_do(daemon):
    path = daemon.submit(disordered())
    own = daemon.finish(path)["observables"]["heat_capacity"]["value"]
    same = daemon.finish(path, "?temperature=1.7")["observables"]["heat_capacity"]["value"]
    assert same == pytest.approx(own)
    far = daemon.finish(path, "?temperature=3")
    assert "poor_overlap" in codes(far) and far["observables"]["chi_sigma"]["value"] is None
    assert "each sample" in daemon.expect(422, "GET", f"{path}/histogram").json["detail"]
