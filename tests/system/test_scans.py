"""A scan's transitions, at exactly known places."""
import csv
import json
import math
import re

import pytest

from support import coverage
from support.daemon import codes, run_alone
from support.reference import assert_all_agree, paper_rows, pull

pytestmark = pytest.mark.physics
ISING = math.log(1 + math.sqrt(2)) / 2


def scan(start, end, steps, sizes, sweeps=2e4, **fields):
    line = {"from": start, "to": end, "steps": steps}
    return {"scan": line, "sizes": sizes, "sweeps": sweeps, "seed": 2, **fields}


def ising(temperature):
    return {"ising": 1, "temperature": temperature}


@pytest.fixture(scope="module")
def fine(daemon):
    path = daemon.submit(scan(ising(2.5), ising(2.1), 9, [8, 12, 16, 24]))
    return path, daemon.finish(path)


def test_a_fine_scan_gives_the_transition_and_its_exponents_without_a_warning(fine):
    (point,) = fine[1]["scan"]["transitions"]
    assert point == fine[1]["scan"]["critical_point"]
    assert (point["order"], point["sizes"]) == ("continuous", [8, 24])
    assert point["model"]["temperature"] == pytest.approx(point["value"])
    assert point["error"] < 0.005 and not fine[1]["warnings"] and not point["warnings"]
    pulls = {row["name"]: row["pull"] for row in coverage.exponent_rows(point, {"ising": 1})}
    assert len(pulls) == 4
    assert_all_agree({**pulls, "T": pull(point, 1 / ISING)})


@pytest.mark.parametrize(
    "start, end, exact",
    [
        (ising(2), ising(2.6), 1 / ISING),
        ({"J": 0, "K": 0}, {"J": 0.6, "K": 0}, ISING),
        ({"potts": 3, "beta": 1.2}, {"potts": 3, "beta": 0.8}, math.log(1 + math.sqrt(3))),
        ({"J": 0.3, "Jp": 0.2, "K": 0.05}, {"J": 0.6, "Jp": 0.2, "K": 0.05}, None),
    ],
)
def test_a_transition_has_its_exact_place_where_that_is_known(daemon, start, end, exact):
    results = daemon.finish(daemon.submit(scan(start, end, 7, [6, 12], 3e3)), "?model=0")
    assert results["scan"]["critical_point"]["exact"] == (exact and pytest.approx(exact))


def test_a_gap_far_from_a_crossing_does_not_widen_its_error(daemon):
    """The target runs the large sizes only at its five pilots' places and near the transition."""
    line = {"from": ising(1.5), "to": ising(3)}
    target = {"of": "critical_point", "error": 0.002}
    spec = {"scan": line, "sizes": [8, 16, 32, 64], "target": target, "seed": 1}
    crossings = daemon.finish(daemon.submit(spec), "?model=0")["scan"]["crossings"]
    largest = {each["observable"]: each for each in crossings if each["sizes"] == [32, 64]}
    assert largest["binder_sigma"]["error"] < 3 * largest["xi_over_l_sigma"]["error"]
    assert_all_agree({name: pull(each, 1 / ISING) for name, each in largest.items()})


def test_a_sharp_crossing_beside_wide_gaps_is_not_overlooked(daemon):
    """The grid has one step at the transition, and its neighbours lie deep within the phases."""
    path = daemon.submit(scan(ising(0.769185), ising(3.769185), 3, [12, 16], 2e5))
    crossings = daemon.finish(path, "?model=0")["scan"]["crossings"]
    assert len(crossings) == 4
    assert all(abs(each["value"] - 1 / ISING) < 0.015 for each in crossings)
    assert all(each["error"] < 0.005 for each in crossings)


def test_nu_and_eta_follow_from_the_asymptotic_estimates(fine):
    exponents = fine[1]["scan"]["critical_point"]["exponents"]
    nu, eta = (exponents[name]["derived"] for name in ("one_over_nu", "gamma_over_nu"))
    assert [(each["name"], each["exact"]) for each in (nu, eta)] == [
        ("nu", pytest.approx(1)),
        ("eta", pytest.approx(0.25)),
    ]
    assert_all_agree({"nu": pull(nu, 1), "eta": pull(eta, 0.25)})
    inverse = exponents["one_over_nu"]["asymptotic"]
    assert nu["error"] / nu["value"] == pytest.approx(inverse["error"] / inverse["value"])
    assert eta["error"] == exponents["gamma_over_nu"]["asymptotic"]["error"]
    assert exponents["beta_over_nu"]["derived"] is None


def test_z_is_that_of_the_published_times_although_no_job_is_at_the_transition(daemon):
    """Baillie and Coddington's tau_int at L = 8 and 16, in Table 3 of the paper."""
    small, large = (
        next(
            row
            for row in paper_rows()
            if (row["point"], row["L"]) == ("ising", size) and "tau_int" in row["quantity"]
        )
        for size in (8, 16)
    )
    results = daemon.finish(daemon.submit(scan(ising(2.1), ising(2.55), 4, [8, 16], 1e5)))
    z = results["scan"]["critical_point"]["exponents"]["z_int"]
    published = math.log2(large["value"] / small["value"])
    error = math.hypot(*(row["error"] / row["value"] for row in (small, large))) / math.log(2)
    assert z["error"] < 0.06 and z["lower_bound"] == 0
    assert_all_agree({"z": pull(z, published, error)})


@pytest.mark.parametrize(
    "fields, reason",
    [
        ({"algorithms": ["embedding", "wolff"]}, "each algorithm has its own"),
        ({"keep_series": 0}, "no job with a tau_int"),
    ],
)
def test_a_scan_says_why_it_has_no_z(daemon, fields, reason):
    results = daemon.finish(daemon.submit(scan(ising(2.1), ising(2.5), 9, [6, 10], 5e3, **fields)))
    z = results["scan"]["critical_point"]["exponents"]["z_int"]
    assert z["value"] is None and z["asymptotic"]["value"] is None and reason in z["note"]


def test_the_peak_of_the_heat_capacity_is_where_kaufmans_solution_has_it(fine):
    """The maxima of the exact heat capacity of the 8 x 8 and 16 x 16 tori."""
    peaks = {
        peak["size"]: peak
        for peak in fine[1]["scan"]["peaks"]
        if peak["observable"] == "heat_capacity"
    }
    pulls = {}
    for size in (8, 16):
        place, height = coverage.heat_capacity_peak(size)
        pulls[size, "place"], pulls[size, "height"] = (
            pull(peaks[size], place),
            pull(peaks[size]["height"], height),
        )
    assert_all_agree(pulls)
    assert peaks[16]["error"] < 0.003


def test_every_export_has_the_critical_point(daemon, fine):
    point = fine[1]["scan"]["critical_point"]
    digits = f"{point['value']:.4f}("
    text = daemon.text(f"{fine[0]}/results?format=text")
    assert text.startswith(f"critical point: temperature = {digits}") and "one_over_nu" in text
    assert digits in daemon.text(f"{fine[0]}/results?format=latex")
    rows = csv.DictReader(daemon.text(f"{fine[0]}/results?format=exponents_csv").splitlines())
    own = {row["exponent"]: row for row in rows if row["transition"] == "1"}
    assert float(own["critical_point"]["error"]) == point["error"]
    nu = point["exponents"]["one_over_nu"]["asymptotic"]["value"]
    assert float(own["one_over_nu"]["asymptotic"]) == nu


def test_one_model_shortens_the_results_and_changes_nothing(daemon, fine):
    brief = daemon.get(f"{fine[0]}/results?model=3")
    assert brief["models"][3] == fine[1]["models"][3]
    assert brief["models"][4] == {name: fine[1]["models"][4][name] for name in brief["models"][4]}
    assert "table" not in brief["models"][4]
    assert {**brief["scan"], "curves": fine[1]["scan"]["curves"]} == fine[1]["scan"]
    daemon.expect(422, "GET", f"{fine[0]}/results?model=9")
    daemon.expect(400, "GET", f"{fine[0]}/results?model=0&format=text")


def test_cached_curves_streamed_results_and_a_run_alone_agree(launch):
    daemon = launch(checked=False)
    spec = scan({"J": 0.3}, {"J": 0.6}, 40, [4, 6], 1000)
    path = daemon.submit(spec)
    first = daemon.finish(path)
    again = daemon.expect(200, "GET", f"{path}/results")
    assert again.headers["Transfer-Encoding"] == "chunked" and again.json == first
    assert run_alone(spec)["scan"] == first["scan"]
    daemon.patch(path, sweeps=4000)
    longer = daemon.finish(path)["scan"]
    assert longer == daemon.run({**spec, "sweeps": 4000, "thermalization": 100})["scan"]


@pytest.mark.parametrize(
    "spec, critical",
    [
        (scan({"J": 0.35}, {"J": 0.5}, 7, [16, 32, 64]), ISING),
        (scan({"J": 0.2, "K": 0.25}, {"J": 0.35, "K": 0.25}, 7, [16, 32, 64]), 0.287208),
        (scan({"J": 0.1}, {"J": 0.9}, 3, [16, 32]), ISING),
    ],
)
def test_a_coarse_scan_has_a_wide_error_and_names_a_range_that_does_better(daemon, spec, critical):
    results = daemon.run({**spec, "sweeps": 1e4})
    (point,) = results["scan"]["transitions"]
    (advice,) = [each["message"] for each in results["warnings"] if each["code"] == "coarse_scan"]
    low, high, steps = map(float, re.search(r"from (\S+) to (\S+), with (\d+)", advice).groups())
    assert (
        low < critical < high and high - low < spec["scan"]["to"]["J"] - spec["scan"]["from"]["J"]
    )
    ends = [{**spec["scan"]["from"], "J": end} for end in (low, high)]
    better = daemon.run(scan(*ends, int(steps), spec["sizes"], 1e4))["scan"]["critical_point"]
    assert better["error"] < point["error"] / 2
    pulls = {json.dumps(each)[:99]: pull(each, critical) for each in results["scan"]["crossings"]}
    assert_all_agree({**pulls, "coarse": pull(point, critical), "better": pull(better, critical)})


def test_two_transitions_are_both_found_in_the_order_of_the_scan(daemon):
    results = daemon.run(scan({"J": 0.6, "Jp": 0.5}, {"J": 0.4, "Jp": 0.3}, 14, [8, 16]))
    first, second = results["scan"]["transitions"]
    assert (first["field"], second["field"]) == ("tau", "sigma")
    assert_all_agree({"tau": pull(first, ISING + 0.1), "sigma": pull(second, ISING)})
    assert codes(results) == {"several_transitions"}


def test_a_scan_through_both_signs_finds_the_staggered_transition_too(daemon):
    ends = [{"ising": coupling, "temperature": 1} for coupling in (-0.55, 0.55)]
    found = daemon.run(scan(*ends, 23, [6, 12], 1e4))["scan"]["transitions"]
    assert [each["staggered"] for each in found] == [True, False]
    assert_all_agree({sign: pull(each, sign * ISING) for sign, each in zip((-1, 1), found)})


def test_a_scan_without_series_still_finds_its_transition(daemon):
    path = daemon.submit(scan({"J": 0.4}, {"J": 0.48}, 9, [8, 16], keep_series=0))
    point = daemon.finish(path)["scan"]["critical_point"]
    assert point["error"] < 0.005
    assert_all_agree({"J": pull(point, ISING)})
    assert len(daemon.get(f"{path}/curves?observable=chi_omega")["curves"][0]["points"]) == 9


def test_runs_stuck_in_stripes_are_named_and_invent_no_transition(daemon):
    line = (ising(0.2), ising(3), 15, [8, 16], 4000)
    results = daemon.run(scan(*line, algorithm="metropolis"))
    (point,) = results["scan"]["transitions"]
    assert "is stuck" in str(results["warnings"])
    assert_all_agree({"T": pull(point, 1 / ISING)})
    results = daemon.run({**scan(*line), "algorithm": "metropolis", "start": "ordered"})
    assert "is stuck" not in str(results["warnings"])


@pytest.mark.parametrize("coldest", [0.3, 1])
def test_a_scan_from_frozen_to_hot_gives_a_wide_place_and_no_exponents(daemon, coldest):
    results = daemon.run(scan(ising(coldest), ising(10), 3, [8, 16], 3000))
    (point,) = results["scan"]["transitions"]
    low, high = map(float, re.search(r"from (\S+) to (\S+),", str(results["warnings"])).groups())
    assert 0 < low < 1 / ISING < high and abs(pull(point, 1 / ISING)) < 2
    assert point["exponents"] == {} and codes(point) == {"no_fit"}


def test_a_field_that_is_already_ordered_has_no_exponent(daemon):
    ends = [{"J": 0.15, "K": 0.6, "temperature": end} for end in (0.6, 0.8)]
    (point,) = daemon.run(scan(*ends, 7, [8, 16], 5000))["scan"]["transitions"]
    assert point["exponents"]["gamma_prime_over_nu"]["asymptotic"]["value"] is None
    assert "sigma_tau is ordered" in str(point["warnings"])


def test_an_antiferromagnets_odd_sizes_are_left_out(daemon):
    ends = [{"ising": -1, "temperature": end} for end in (2, 2.6)]
    results = daemon.run(scan(*ends, 7, [6, 12, 15], 5000))
    (point,) = results["scan"]["transitions"]
    assert point["sizes"] == [6, 12] and "odd size 15" in str(results["warnings"])
    assert_all_agree({"T": pull(point, 1 / ISING)})


def test_the_three_state_antiferromagnet_is_not_called_first_order(daemon):
    """Its transition is at beta = -0.81563 (Gottlob and Hasenbusch, 1994)."""
    ends = [{"potts": 3, "beta": beta} for beta in (-0.6, -1.1)]
    spec = scan(*ends, 7, [4, 8], 5000, lattice="cubic", algorithm="metropolis")
    (point,) = daemon.run(spec)["scan"]["transitions"]
    assert point["order"] != "first" and point["staggered"]
    assert_all_agree({"beta": pull(point, -0.81563)})


def test_a_known_first_order_transition_has_no_exponents(daemon):
    ends = [{"potts": 8, "beta": beta} for beta in (1.25, 1.42)]
    point = daemon.run(scan(*ends, 8, [6, 12]))["scan"]["critical_point"]
    assert (point["order"], point["exponents"]) == ("first", {})
    assert_all_agree({"beta": pull(point, math.log(1 + math.sqrt(8)))})


@pytest.mark.parametrize(
    "spec, words",
    [
        (scan({"J": 0.1}, {"J": 0.35}, 6, [8, 16]), "no step is clearly ordered"),
        (scan({"J": 0.5}, {"J": 0.9}, 6, [8, 16]), "no step is clearly disordered"),
        (scan({"J": 0.4}, {"J": 0.5}, 6, [8]), "two sizes"),
        (scan({"J": 0.4}, {"J": 0.5}, 6, [4, 8], 3), "no transition"),
    ],
)
def test_a_scan_without_a_transition_says_why(daemon, spec, words):
    results = daemon.run(spec)
    assert results["scan"]["critical_point"] is None and results["scan"]["transitions"] == []
    assert words in str(results["warnings"]) and "no_crossing" in codes(results)


def test_curves_name_their_gaps_and_refuse_what_they_lack(daemon, fine):
    path = daemon.submit(scan({"J": 0.2}, {"J": 0.7}, 2, [16], 2000))
    found = daemon.get(f"{path}/curves?observable=xi_over_l_omega&wait=60")
    assert "poor_overlap" in codes(found)
    assert sum("after_gap" in point for point in found["curves"][0]["points"]) == 1
    assert daemon.text(f"{path}/curves?observable=xi_over_l_omega&format=csv").count(",true") == 1
    assert daemon.expect(422, "GET", f"{fine[0]}/curves?observable=x").json["field"] == "observable"
    study = daemon.submit({"models": [{"ising": 1}], "sizes": [4], "sweeps": 100})
    assert "no scan" in daemon.expect(422, "GET", f"{study}/curves?observable=x").json["detail"]


@pytest.mark.parametrize("end, is_smooth", [({"temperature": 3}, True), ({"J": 0.2}, False)])
def test_a_graph_with_its_own_couplings_is_reweighted_in_the_temperature_alone(
    daemon, end, is_smooth
):
    graph = {"sites": 3, "bonds": [[0, 1, -0.8], [1, 2], [2, 0]]}
    line = {"from": {"J": 0.5}, "to": {"J": 0.5, **end}, "steps": 3}
    path = daemon.submit({"scan": line, "graph": graph, "sweeps": 5000, "seed": 1})
    found = daemon.get(f"{path}/curves?observable=heat_capacity&wait=60")
    assert (len(found["curves"][0]["points"]) > 3) == is_smooth
    assert ("poor_overlap" in codes(found)) != is_smooth
