"""Reweighted values against exact ones, and against pymbar on the same series."""
import io
import math

import numpy
import pytest

from support.coverage import ising_torus
from support.daemon import codes, job
from support.reference import assert_all_agree, exact, pull

pytestmark = pytest.mark.physics


def exact_at(size):
    rows = exact("ising-temperatures")
    return {row["temperature"]: row["exact"] for row in rows if row["sides"] == [size, size]}


def ising(temperature):
    return {"ising": 1, "temperature": temperature}


def series_of(daemon, number):
    reply = daemon.expect(200, "GET", f"/v1/jobs/{number}/series?format=npy")
    return numpy.load(io.BytesIO(reply.body))


@pytest.fixture(scope="module")
def run(daemon):
    path = daemon.submit(job(model=ising(2.27), size=16, sweeps=200000, replicas=2))
    daemon.finish(path)
    return path


def test_one_run_reaches_the_exact_values_nearby_and_says_where_it_does_not(daemon, run):
    pulls = {}
    near = {key: values for key, values in exact_at(16).items() if 2 < key < 2.6}
    assert len(near) >= 4
    for temperature, values in near.items():
        results = daemon.get(f"{run}/results?temperature={temperature}")
        assert results["model"]["temperature"] == temperature
        assert codes(results) <= {"ordered_phase"}
        assert results["dynamics"]["tau_int"]["value"] is None
        for name, value in values.items():
            pulls[temperature, name] = pull(results["observables"][name], value)
    assert_all_agree(pulls)
    for temperature in (0.5, 2.6, 4):
        results = daemon.get(f"{run}/results?temperature={temperature}")
        assert codes(results) == {"poor_overlap"}
        assert results["observables"]["internal_energy"]["value"] is None


def test_at_its_own_temperature_a_run_keeps_its_values(daemon, run):
    own, same = daemon.get(f"{run}/results"), daemon.get(f"{run}/results?temperature=2.27")
    assert own["observables"].keys() - same["observables"].keys() == {"li_sokal_ratio"} | {
        f"staggered_{name}_{field}" for name in ("chi", "binder") for field in ("sigma", "potts")
    }
    for name, estimate in same["observables"].items():
        assert estimate["value"] == pytest.approx(own["observables"][name]["value"], rel=1e-9)
        assert estimate["error"] == pytest.approx(own["observables"][name]["error"], rel=0.4)


def test_derivatives_are_the_slopes_of_the_reweighted_values(daemon, run):
    step = 1e-4
    below, above = (
        daemon.get(f"{run}/results?temperature={2.27 * math.exp(sign * step)}")["observables"]
        for sign in (1, -1)
    )
    found = daemon.get(f"{run}/results")["derivatives"]
    for name, of in [("log_chi", math.log), ("log_xi", math.log), ("binder", float)]:
        stored = name.removeprefix("log_") + "_sigma"
        slope = (of(above[stored]["value"]) - of(below[stored]["value"])) / (2 * step)
        assert found[f"{name}_derivative_sigma"]["value"] == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize(
    "model, where",
    [
        ({"potts": 3, "beta": 1.0}, {"size": 6}),
        ({"J": -0.4, "Jp": 0.3, "K": -0.1}, {"size": 6}),
        ({"J": 0.5, "Jp": 0.6, "K": 0.1, "q": 3, "r": 4}, {"size": 3, "lattice": "honeycomb"}),
        ({"J": 0.5}, {"graph": {"sites": 4, "bonds": [[0, 1, -0.8], [1, 2], [2, 3], [3, 0, 0.3]]}}),
    ],
)
def test_any_model_reweights_to_what_a_run_there_gives(daemon, model, where):
    path = daemon.submit({"model": model, **where, "sweeps": 100000, "seed": 1})
    moved = daemon.finish(path, "?temperature=1.06")["observables"]
    there = {**{name: x for name, x in model.items() if name != "beta"}, "temperature": 1.06}
    direct = daemon.run({"model": there, **where, "sweeps": 100000, "seed": 2})["observables"]
    assert_all_agree(
        {
            name: pull(direct[name], estimate["value"], estimate["error"])
            for name, estimate in moved.items()
            if direct[name]["error"]
        }
    )


@pytest.mark.parametrize(
    "own, wanted, fields, words",
    [
        (0.5, 100, {"size": 8}, "hardly reach"),
        (2.3, 10**9, {"size": 6}, "hardly reach"),
        (2.3, 2.3, {"keep_series": 0}, "keep_series"),
    ],
)
def test_a_frozen_run_a_vast_step_or_no_series_gives_no_values(daemon, own, wanted, fields, words):
    spec = job(model={"ising": 1, "temperature": own}, sweeps=5000, **fields)
    results = daemon.run(spec, f"?temperature={wanted}")
    assert results["observables"]["internal_energy"]["value"] is None
    assert "poor_overlap" in codes(results) and words in str(results["warnings"])


def test_what_cannot_be_reweighted_says_why(daemon):
    graph = {"sites": 3, "bonds": [[0, 1, 0.5], [1, 2]]}
    old = daemon.submit({"model": {"J": 0.3}, "graph": graph, "sweeps": 500, "stream": 1})
    daemon.finish(old)
    assert "stream 1" in daemon.expect(422, "GET", f"{old}/results?temperature=2").json["detail"]
    bare = daemon.run(job(keep_series=0), "?temperature=1.01")
    assert "poor_overlap" in codes(bare) and bare["observables"]["chi_sigma"]["value"] is None


def test_a_scans_curves_pass_through_the_exact_values(daemon):
    scan = {"from": ising(1.95), "to": ising(2.65), "steps": 6}
    path = daemon.submit({"scan": scan, "sizes": [16], "sweeps": 60000, "seed": 1})
    daemon.finish(path)
    pulls = {}
    for name in ("internal_energy", "heat_capacity"):
        found = daemon.get(f"{path}/curves?observable={name}")
        (curve,) = found["curves"]
        assert not found["warnings"] and len(curve["measured"]) == 6
        for temperature, values in exact_at(16).items():
            near = sorted(curve["points"], key=lambda point: abs(point["coupling"] - temperature))
            places = [point["coupling"] - temperature for point in near[:4]]
            value = numpy.polyfit(places, [point["value"] for point in near[:4]], 3)[-1]
            pulls[name, temperature] = (value - values[name]) / near[0]["error"]
    assert_all_agree(pulls)
    rows = daemon.text(f"{path}/curves?observable=heat_capacity&format=csv").splitlines()
    assert rows[0] == "algorithm,size,temperature,value,error,after_gap"
    assert len(rows) == 1 + len(curve["points"]) and all(row.endswith(",false") for row in rows[1:])


@pytest.mark.parametrize(
    "ends, size, tolerance",
    [
        ([{"J": 0.36, "Jp": 0.3, "K": 0.1}, {"J": 0.25, "Jp": 0.37, "K": 0.23}], 8, 2e-4),
        ([{"J": 0.42}, {"J": 0.46}], 12, 1e-7),
    ],
)
def test_multi_histogram_reweighting_agrees_with_pymbar(daemon, ends, size, tolerance):
    """The second has a cell for each energy, and the first mixes energies within a cell."""
    import pymbar

    scan = {"from": ends[0], "to": ends[1], "steps": 4}
    path = daemon.submit({"scan": scan, "sizes": [size], "sweeps": 5000, "seed": 1})
    models = daemon.finish(path)["models"]
    series = numpy.concatenate([series_of(daemon, each["table"][0]["job"]) for each in models])
    energies = numpy.array([series[f"energy_{field}"] for field in ("sigma", "tau", "sigma_tau")])
    couplings = numpy.array([[each["model"][name] for name in ("J", "Jp", "K")] for each in models])
    mbar = pymbar.MBAR(-couplings @ energies, [5000] * 4, relative_tolerance=1e-12)
    log_pool = numpy.logaddexp.reduce(couplings @ energies + mbar.f_k[:, None], axis=0)
    for name, samples in [
        ("energy_tau", energies[1] / (2 * size**2)),
        ("chi_sigma_tau", series["magnetization_sigma_tau"] ** 2 / size**2),
    ]:
        points = daemon.get(f"{path}/curves?observable={name}")["curves"][0]["points"]
        assert len(points) > 30
        for point in points:
            share = (point["coupling"] - ends[0]["J"]) / (ends[1]["J"] - ends[0]["J"])
            log_weights = (
                couplings[0] + share * (couplings[-1] - couplings[0])
            ) @ energies - log_pool
            theirs = numpy.average(samples, weights=numpy.exp(log_weights - log_weights.max()))
            assert point["value"] == pytest.approx(theirs, rel=tolerance)


def test_a_curved_line_gives_what_runs_between_its_steps_give(daemon):
    scan = {"from": {"y": 0.2}, "to": {"y": 1.1}, "steps": 4}
    path = daemon.submit({"scan": scan, "sizes": [8, 12], "sweeps": 50000, "seed": 1})
    results = daemon.finish(path)
    assert results["scan"]["transitions"] == []
    assert "along a transition" in str(results["warnings"])
    pulls = {}
    for name in ("energy_sigma_tau", "heat_capacity"):
        for point in daemon.get(f"{path}/curves?observable={name}")["curves"][1]["points"][5::12]:
            direct = daemon.run(job(model={"y": point["coupling"]}, size=12, sweeps=50000))
            pulls[name, point["coupling"]] = pull(
                direct["observables"][name], point["value"], point["error"]
            )
    assert_all_agree(pulls)


def test_a_run_that_missed_its_tail_has_honest_errors_at_the_edge_of_its_reach(daemon):
    """The jackknife alone puts the heat capacity just after the gap ten errors too low."""
    scan = {"from": ising(2.0), "to": ising(2.6), "steps": 2}
    path = daemon.submit({"scan": scan, "sizes": [32], "sweeps": 5000, "seed": 62})
    hot = daemon.finish(path)["models"][1]["table"][0]["job"]
    points = daemon.get(f"{path}/curves?observable=heat_capacity")["curves"][0]["points"]
    temperatures = numpy.array([point["coupling"] for point in points])
    for point, value in zip(points, ising_torus(32, 1 / temperatures)[1]):
        assert abs(pull(point, value)) < 4 and point["error"] < 0.25 * value
    edge = next(point["coupling"] for point in points if point.get("after_gap"))
    assert edge < 2.5
    alone = daemon.get(f"/v1/jobs/{hot}/results?temperature={edge}")["observables"]
    assert abs(pull(alone["heat_capacity"], 0.8918)) < 4


def test_realizations_that_all_miss_a_long_tail_have_honest_errors(daemon):
    """Both sets of bonds are alike, so Kaufman's solution holds."""
    disorder = {"model": {"ising": 1}, "probability": 0.5, "samples": 60}
    spec = job(model=ising(1.7), size=10, sweeps=600, thermalization=50, disorder=disorder)
    found = daemon.run(spec, "?temperature=2.12")["observables"]["heat_capacity"]
    assert abs(pull(found, ising_torus(10, numpy.array([1 / 2.12]))[1][0])) < 3
