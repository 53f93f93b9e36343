"""Transitions of first order: saying so, crossing them, and measuring them."""
import csv
import io
import itertools
import math

import numpy
import pytest

from support import potts
from support.agreement import assert_exact
from support.daemon import codes, job, until
from support.reference import assert_all_agree, exact, pull

MULTICANONICAL = {"algorithm": "multicanonical", "seed": 1}
TWENTY = {"model": {"potts": 20}, "size": 32, "sweeps": 4000, "seed": 1}


def message(results, code):
    return next(each["message"] for each in results["warnings"] if each["code"] == code)


def limits_of(q):
    truth = next(case for case in exact("first-order") if case["q"] == q)
    names = ["latent_heat", "ordered_energy", "disordered_energy", "twice_interface_tension"]
    return {"temperature": 1 / truth["beta"], **{name: truth[name] for name in names}}


@pytest.mark.parametrize("start", ["random", "ordered"])
def test_a_run_that_never_crosses_a_known_transition_says_so(daemon, start):
    results = daemon.run({**TWENTY, "start": start})
    assert "first order at T = 0.58835" in message(results, "metastable")
    assert "coexistence" not in results


@pytest.mark.physics
def test_droplets_that_come_to_nothing_are_no_change_of_phase(daemon):
    specs = [{"model": {"potts": 20}, "size": 20}, {"model": {"potts": 30}, "size": 16}] * 3
    for results in daemon.run_all(specs, sweeps=1e5, seed=1):
        assert "metastable" in codes(results)


def test_a_mixed_start_shows_replicas_in_different_phases(daemon):
    path = daemon.submit({**TWENTY, "start": "mixed"})
    results, spec = daemon.finish(path), daemon.get(path)["spec"]
    assert (spec["start"], spec["replicas"]) == ("mixed", 2)
    assert "different phases: 1 stayed near the internal energy -1.8" in message(
        results, "metastable"
    )
    series = numpy.load(io.BytesIO(daemon.request("GET", f"{path}/series?format=npy").body))
    ordered, random = (series["energy_sigma"][series["replica"] == i].mean() / 2048 for i in (0, 1))
    assert ordered > 0.85 and random < 0.35


def test_a_few_crossings_are_not_enough(daemon):
    results = daemon.run({"model": {"potts": 10}, "size": 20, "sweeps": 4e4, "seed": 1})
    assert "has met two phases" in message(results, "metastable")


@pytest.mark.parametrize(
    "spec, words",
    [
        ({"model": {"potts": 100, "beta": 2.6}, "size": 32}, "stayed disordered below"),
        (
            {"model": {"potts": 100, "beta": 2.3}, "size": 32, "start": "ordered"},
            "stayed ordered above",
        ),
        ({"model": {"potts": 10, "beta": 0.881}, "lattice": "cubic"}, "near T = 1.13"),
        ({"model": {"potts": 64, "beta": 1.43}, "lattice": "cubic"}, "near T = 0.69"),
        ({"model": {"J": 0.157155, "K": 0.157155}, "lattice": "cubic", "size": 32}, "near T = 1"),
        ({"model": {"potts": 20}, "size": 32, "keep_series": 0}, "kept no series"),
    ],
)
def test_other_runs_that_are_held_in_a_phase(daemon, spec, words):
    results = daemon.run({"size": 10, "sweeps": 1000, "seed": 1, **spec})
    assert words in message(results, "metastable")


@pytest.mark.physics
def test_healthy_runs_are_not_called_metastable(daemon):
    specs = [
        {"model": {"potts": 5}, "size": 16},
        {"model": {"potts": 10}, "size": 6},
        {"model": {"potts": 3}, "lattice": "cubic", "size": 8},
        {"model": {"potts": 20, "beta": 1.5}, "size": 32},
        {"model": {"potts": 20, "beta": 1.9}, "size": 32, "start": "ordered"},
        {"model": {"potts": 20, "beta": 1.9}, "size": 8, "start": "ordered"},
        {"model": {"potts": 4}, "size": 16, "start": "mixed"},
        {"model": {"J": 0.2, "K": 0.02}, "lattice": "cubic", "size": 8},
    ]
    for results in daemon.run_all(specs, sweeps=3e4, seed=1):
        assert "metastable" not in codes(results)


@pytest.mark.parametrize(
    "spec, words",
    [
        ({"start": "mixed", "replicas": 1}, "at least 2 for a mixed start"),
        ({**MULTICANONICAL, "keep_series": 0}, "come from the series"),
        ({**MULTICANONICAL, "thermalization": 10}, "at least 1000"),
    ],
)
def test_refusals(daemon, spec, words):
    assert words in daemon.expect(422, "POST", "/v1/jobs", job(**spec)).json["detail"]


@pytest.mark.physics
def test_averages_at_every_temperature_of_the_range(daemon):
    """The cluster moves take the two smaller q, and the heat bath the others."""
    pulls = {}
    for q in (5, 12, 20, 50, 256):
        spec = {"model": {"potts": q}, "size": 3, "sweeps": 2e5, "replicas": 2}
        path = daemon.submit({**spec, **MULTICANONICAL, "seed": q})
        own = daemon.finish(path)
        low, high = own["multicanonical"]["temperature_range"]
        assert low < 0.8 * potts.transition(q) and high > 1.1 * potts.transition(q)
        assert codes(own) <= {"ordered_phase"}
        for factor in (0.85, 1, 1.1):
            temperature = factor * potts.transition(q)
            results = daemon.get(f"{path}/results?temperature={temperature}")
            for name, value in potts.observables(q, temperature).items():
                pulls[q, factor, name] = pull(results["observables"][name], value)
    assert_exact(pulls)


@pytest.mark.physics
@pytest.mark.parametrize("algorithm", ["embedding", "multicanonical"])
def test_histogram_and_coexistence_match_enumeration(daemon, algorithm):
    q, temperature = 50, potts.transition(50) * 1.1
    spec = {"model": {"potts": q, "temperature": temperature}, "size": 3, "sweeps": 1e6}
    path = daemon.submit({**spec, "algorithm": algorithm, "seed": 2})
    found = daemon.finish(path)["coexistence"]
    assert found["ordered_states"] == q
    assert_all_agree(
        {name: pull(found[name], value) for name, value in potts.coexistence(q).items()}
    )
    pulls = {}
    for factor in (1, 0.95):
        histogram = daemon.get(
            f"{path}/histogram" + f"?temperature={factor * temperature}" * (factor != 1)
        )
        truth = potts.histogram(q, factor * temperature)
        assert histogram["bin_width"] == pytest.approx(1 / 9)
        assert sum(each["probability"] for each in histogram["bins"]) == pytest.approx(1)
        for each in histogram["bins"]:
            estimate = {"value": each["probability"], "error": each["error"]}
            pulls[factor, each["energy"]] = pull(estimate, truth[round(-9 * each["energy"])])
    assert_exact(pulls)


def test_the_histogram_of_any_job(daemon):
    graph = {"sites": 3, "bonds": [[0, 1, 0.3], [1, 2, -0.71], [0, 2, 1.0]]}
    for spec in (
        job(size=40),
        job(model={"potts": 3, "beta": 0}),
        {"model": {"ising": 1, "temperature": 2}, "graph": graph, "sweeps": 999},
    ):
        path = daemon.submit(spec)
        energy = daemon.finish(path)["observables"]["internal_energy"]["value"]
        rows = list(csv.DictReader(io.StringIO(daemon.text(f"{path}/histogram?format=csv"))))
        assert sum(int(row["samples"]) for row in rows) == spec["sweeps"]
        mean = sum(float(row["energy"]) * float(row["probability"]) for row in rows)
        assert mean == pytest.approx(energy, rel=1e-9)
    assert "poor_overlap" in codes(
        daemon.get(f"{daemon.submit(job(size=40))}/histogram?temperature=2&wait=60")
    )


def test_rounding_does_not_pass_for_a_heat_capacity_in_the_ground_state(daemon):
    model = {"potts": 30, "temperature": 0.5352}
    path = daemon.submit(job(model=model, size=5, algorithm="multicanonical", sweeps=15000))
    cold = daemon.finish(path, "?temperature=1e-9")["observables"]
    assert cold["internal_energy"]["value"] == pytest.approx(-2)
    assert cold["heat_capacity"]["value"] == 0


def test_the_histogram_at_infinite_temperature(daemon):
    path = daemon.submit(job(model={"potts": 3, "beta": 0}))
    daemon.finish(path)
    assert "per site at T = inf\n" in daemon.text(f"{path}/histogram?format=text")


def test_the_series_has_each_samples_weight(daemon):
    path = daemon.submit({"model": {"potts": 10}, "size": 12, "sweeps": 30001, **MULTICANONICAL})
    results = daemon.finish(path)
    series = numpy.load(io.BytesIO(daemon.request("GET", f"{path}/series?format=npy").body))
    assert list(series["sweep"][[0, 1, -1]]) == [3, 6, 30000]
    assert (results["final"], results["sweeps"], results["series_sweeps"]) == (True, 30001, 10000)
    mean = numpy.average(series["energy_sigma"], weights=numpy.exp(series["log_weight"]))
    assert mean / 288 == pytest.approx(results["observables"]["energy_sigma"]["value"], rel=1e-9)
    assert "partial_series" not in codes(results)


def test_weights_that_did_not_converge_are_reported(daemon):
    path = daemon.submit({**TWENTY, **MULTICANONICAL, "thermalization": 2000})
    results = daemon.finish(path)
    assert {"unconverged_weights", "metastable"} <= codes(results)
    assert not results["multicanonical"]["weights_converged"]
    assert not daemon.get(path)["progress"]["multicanonical"]["weights_converged"]
    assert "weights that have not converged" in daemon.text(f"{path}/results?format=text")


def test_kills_while_learning_and_extension_give_the_same_bits(launch):
    spec = {"model": {"potts": 8}, "size": 12, "thermalization": 1e5, **MULTICANONICAL}
    daemon = launch("--checkpoint-seconds", 0.002)
    path = daemon.submit({**spec, "sweeps": 50001})
    for _ in range(3):
        before = daemon.get(path)["progress"]["fraction"]
        until(lambda: daemon.get(path)["progress"]["fraction"] >= min(before + 0.01, 1))
        daemon.kill()
        daemon = launch("--checkpoint-seconds", 0.002)
    daemon.finish(path)
    daemon.patch(path, sweeps=1e5)
    results = daemon.finish(path)
    assert results == launch(data="undisturbed").run({**spec, "sweeps": 1e5})
    progress = daemon.get(path)["progress"]["multicanonical"]
    assert progress["weights_converged"] and progress["round_trips"] > 10
    assert progress.items() <= results["multicanonical"].items()


@pytest.mark.physics
def test_a_study_extrapolates_the_coexistence(daemon):
    path = daemon.submit(
        {"models": [{"potts": 20}], "sizes": [6, 8, 12], "sweeps": 4e5, **MULTICANONICAL}
    )
    model = daemon.finish(path)["models"][0]
    limit = model["coexistence"]
    assert (model["order"], limit["sizes"]) == ("first", [6, 8, 12])
    assert_all_agree({name: pull(limit[name], value) for name, value in limits_of(20).items()})
    assert limit["temperature"]["error"] < 1e-3 and limit["latent_heat"]["error"] < 0.04
    for exponent in model["exponents"].values():
        assert exponent["value"] is exponent["asymptotic"]["value"] is None

    text, latex, table, rows = (
        daemon.text(f"{path}/results?format={name}")
        for name in ("text", "latex", "exponents_csv", "csv")
    )
    assert "first order" in text and "latent_heat" in text and "gamma_over_nu" not in text
    assert "$\\infty$ & $0.58" in latex
    assert f"coexistence.latent_heat,{limit['latent_heat']['value']}" in table
    assert rows.count("coexistence.barrier") == 3


def scan_of(model, name, ends, steps, **fields):
    start, end = ({**model, name: value} for value in ends)
    return {"scan": {"from": start, "to": end, "steps": steps}, "seed": 1, **fields}


@pytest.mark.physics
@pytest.mark.parametrize(
    "ends, steps, sizes, sweeps, more",
    [
        ((1.3, 1.55), 7, [8, 16, 32], 1e4, {}),
        ((1.0, 2.0), 4, [16, 32], 1000, {}),
        ((1.40, 1.46), 13, [32, 48], 1000, {"start": "ordered"}),
        ((1.38, 1.48), 2, [8, 12], 3e5, {"algorithm": "multicanonical"}),
    ],
)
def test_scans_of_ten_states_are_of_first_order(daemon, ends, steps, sizes, sweeps, more):
    spec = scan_of({"potts": 10}, "beta", ends, steps, sizes=sizes, sweeps=sweeps, **more)
    (transition,) = daemon.run(spec)["scan"]["transitions"]
    assert (transition["order"], transition["exponents"]) == ("first", {})
    assert abs(pull(transition, math.log(1 + math.sqrt(10)))) < 3
    assert ("coexistence" in transition) != ("metastable" in codes(transition))
    assert transition["exact"] == pytest.approx(math.log(1 + math.sqrt(10)))


def test_a_jump_has_its_exact_place_and_names_the_sizes_that_placed_it(daemon):
    ends = [{"potts": 10, "temperature": each} for each in (0.68, 0.73)]
    scan = {"from": ends[0], "to": ends[1], "steps": 5}
    path = daemon.submit({"scan": scan, "sizes": [8, 12], "sweeps": 20000, "seed": 1})
    (transition,) = daemon.finish(path)["scan"]["transitions"]
    assert transition["exact"] == pytest.approx(0.701232, abs=1e-6)
    assert (transition["coexistence"]["sizes"], transition["sizes"]) == ([8], [8, 8])
    text = daemon.text(f"{path}/results?format=text")
    assert "(exact 0.7012316)" in text and "extrapolated from L = 8 alone" in text


def test_a_jump_whose_place_is_not_known_has_no_exact_one(daemon):
    spec = scan_of({"potts": 8}, "beta", (0.75, 0.9), 2, sizes=[3, 4], sweeps=2e4, lattice="cubic")
    (transition,) = daemon.run({**spec, **MULTICANONICAL})["scan"]["transitions"]
    assert (transition["order"], transition["exact"]) == ("first", None)


@pytest.mark.parametrize(
    "more", [{}, {"target": {"of": "internal_energy", "error": 0.5, "max_cpu_seconds": 5}}]
)
def test_a_scan_on_a_graph_whose_jobs_weigh_two_phases(launch, more):
    daemon = launch()
    graph = {"sites": 20, "bonds": list(map(list, itertools.combinations(range(20), 2)))}
    ends = [{"potts": 10, "temperature": each} for each in (2.3, 6.8)]
    scan = {"from": ends[0], "to": ends[1], "steps": 4}
    path = daemon.submit({"graph": graph, "scan": scan, "sweeps": 4000, "seed": 1, **more})
    results = daemon.finish(path)
    assert results["scan"]["transitions"] == [] and "a graph" in message(results, "no_crossing")
    assert len(results["scan"]["curves"][0]["observables"]["internal_energy"]) >= 4
    jobs = daemon.get(path)["jobs"]
    assert any("coexistence" in daemon.get(f"/v1/jobs/{number}/results") for number in jobs)


@pytest.mark.physics
@pytest.mark.parametrize("q, first", [(2, False), (3, False), (4, False), (10, True)])
def test_the_order_follows_from_the_data_where_it_is_not_known(daemon, q, first):
    """A second field, which is free and so leaves the transition alone, hides the model."""
    beta = math.log(1 + math.sqrt(q))
    spec = scan_of(
        {"q": q, "r": 3, "Jp": 0},
        "J",
        (0.47 * beta, 0.53 * beta),
        5,
        sizes=[8, 16],
        sweeps=1e5 if first else 3e4,
    )
    (transition,) = daemon.run(spec)["scan"]["transitions"]
    assert (transition["order"] == "first") == first
    assert abs(pull(transition, beta / 2)) < 3


@pytest.mark.physics
def test_a_peak_where_two_multicanonical_runs_meet(daemon):
    """The heat capacity of the 8 x 8 Ising model peaks at T = 2.3620, by Kaufman's solution."""
    spec = scan_of({"ising": 1}, "temperature", (2.16, 2.56), 2, sizes=[8], sweeps=5e4)
    pulls = {}
    for seed in range(12):
        peaks = daemon.run({**spec, **MULTICANONICAL, "seed": seed})["scan"]["peaks"]
        (peak,) = (each for each in peaks if each["observable"] == "heat_capacity")
        pulls[seed] = pull(peak, 2.3620)
    assert_all_agree(pulls)


@pytest.mark.physics
def test_a_long_lattice_that_breaks_into_domains_gives_no_limits(daemon):
    spec = {"models": [{"potts": 10}], "sizes": [4, 6], "aspect": [1, 3], "sweeps": 1e5}
    model = daemon.run({**spec, **MULTICANONICAL})["models"][0]
    assert any("coexistence" in row for row in model["table"]) and "coexistence" not in model


def test_a_scan_beside_a_known_transition_finds_none(daemon):
    results = daemon.run(
        scan_of({"potts": 10}, "beta", (1.45, 1.6), 4, sizes=[6, 8, 12], sweeps=1e4)
    )
    assert not results["scan"]["transitions"] and "no_crossing" in codes(results)


def test_round_trips_count_as_far_as_the_series_holds_them(daemon):
    spec = {"model": {"potts": 20}, "size": 6, "sweeps": 5e4, **MULTICANONICAL}
    whole, part = daemon.run(spec), daemon.run({**spec, "keep_series": 5000})
    assert "short_run" not in codes(whole) and "round trips" in message(part, "short_run")


@pytest.mark.parametrize("algorithm", ["multicanonical", "metropolis"])
def test_a_wall_that_local_updates_cannot_move(daemon, algorithm):
    spec = job(model={"ising": 1, "temperature": 1}, lattice="cubic", size=6, algorithm=algorithm)
    assert "frustration" in codes(
        daemon.run({**spec, "boundary": ["antiperiodic", "periodic", "periodic"]})
    )
