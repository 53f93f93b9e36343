"""Scans on which a finder easily misses, merges or invents a transition, or trusts small sizes."""
import csv
import math

import pytest

from support.daemon import BLIND, codes, run_alone
from support.reference import assert_all_agree, pull

pytestmark = pytest.mark.physics
ISING_TC = 2 / math.log(1 + math.sqrt(2))
ALL = ["sigma", "tau", "sigma_tau"]


def scan(model, ends, sizes, steps=None, of="temperature", **fields):
    line = dict(zip(("from", "to"), ({**model, of: end} for end in ends)))
    line.update({"steps": steps} if steps else {})
    return {"scan": line, "sizes": sizes, "seed": 1, **fields}


def aim(of, error):
    return {"of": of, "error": error, "max_cpu_seconds": 600}


def blind(spec):
    return run_alone(spec, program=BLIND)


def ordered(results):
    return [phase["ordered"] for phase in results["scan"]["phases"]]


def crossover(owner):
    (warning,) = [each for each in owner["warnings"] if each["code"] == "crossover"]
    return warning


def test_the_blind_daemon_knows_no_model():
    spec = scan({"ising": 1}, (2, 2.6), [6, 12], 7, sweeps=3000)
    knowing, unknowing = (run(spec)["scan"]["critical_point"] for run in (run_alone, blind))
    assert knowing["exact"] == pytest.approx(ISING_TC) and unknowing["exact"] is None
    assert knowing["value"] == unknowing["value"]
    assert (knowing["order"], unknowing["order"]) == ("continuous", "undecided")


@pytest.fixture(scope="module")
def both_signs(daemon):
    spec = scan({"J": 0.15}, (-1, 1), [8, 16, 32], of="K", target=aim("critical_point", 0.003))
    path = daemon.submit(spec)
    return path, daemon.finish(path, "?model=0")


def test_a_target_finds_and_holds_for_a_transition_that_lies_within_one_step(both_signs):
    """The places are from scans with L up to 128."""
    results = both_signs[1]
    found = results["scan"]["transitions"]
    assert results["target"]["met"] and all(each["error"] <= 0.003 for each in found)
    assert ordered(results) == [["staggered_sigma_tau"], [], ["sigma_tau"]]
    assert_all_agree({k: pull(each, k, 6e-5) for each, k in zip(found, (-0.462885, 0.413947))})


def test_the_phases_tile_the_line_in_every_format(daemon, both_signs):
    path, results = both_signs
    ends = [-1, *(each["value"] for each in results["scan"]["transitions"]), 1]
    phases = results["scan"]["phases"]
    assert [(each["from"], each["to"]) for each in phases] == list(zip(ends, ends[1:]))
    assert not any(each["unclear"] for each in phases)
    text, latex = (daemon.text(f"{path}/results?format={name}") for name in ("text", "latex"))
    rows = [line.split() for line in text.splitlines()]
    assert ["K", "-1", f"{ends[1]:.6g}", "staggered_sigma_tau"] in rows
    assert f"$-1$ & ${ends[1]:.6g}$ & \\verb|staggered_sigma_tau| & ---" in latex
    table = csv.DictReader(daemon.text(f"{path}/results?format=exponents_csv").splitlines())
    places = [row for row in table if row["exponent"] == "critical_point"]
    assert [(row["ordered_before"], row["ordered_after"]) for row in places] == [
        ("staggered_sigma_tau", ""),
        ("", "sigma_tau"),
    ]


@pytest.mark.parametrize(
    "spec, ratio, phases",
    [
        (
            scan({"J": 1, "Jp": 0.99}, (2.1, 2.4), [8, 16, 32], target=aim("critical_point", 3e-3)),
            0.99,
            [ALL, ["sigma"], []],
        ),
        (
            scan({"J": 1, "Jp": 0.89}, (3.07, 1.8), [8, 12, 16], 21, boundary="open", sweeps=1e4),
            0.89,
            [[], ["sigma"], ALL],
        ),
        (
            scan({"J": -0.95, "Jp": 0, "K": 1}, (2, 2.4), [8, 16, 24], 11, sweeps=5000),
            0.95,
            [["sigma_tau", "staggered_sigma", "staggered_tau"], ["sigma_tau"], []],
        ),
    ],
    ids=["close", "open", "permuted"],
)
def test_two_free_fields_have_two_transitions_and_their_product_has_none(spec, ratio, phases):
    results = blind(spec)
    found = sorted(results["scan"]["transitions"], key=lambda each: each["value"])
    assert len(found) == 2 and ordered(results) == phases
    assert_all_agree({x: pull(each, x * ISING_TC) for each, x in zip(found, (ratio, 1))})
    assert not any("scope" in warning for each in found for warning in each["warnings"])


def test_two_that_the_sizes_cannot_part_are_one_with_a_warning():
    results = blind(scan({"J": 1, "Jp": 0.9999}, (2.1, 2.4), [6, 12], 7, sweeps=3000))
    (point,) = results["scan"]["transitions"]
    assert "may stand for two" in crossover(point)["about"]["critical_point"]


def test_just_above_the_potts_point_there_are_two_in_a_crossover(daemon):
    """The places are from scans with L up to 192."""
    path = daemon.submit(scan({"J": 1, "K": 1.3}, (3.8, 4.2), [8, 16, 32], 11, sweeps=2e4))
    results = daemon.finish(path, "?model=0")
    found = results["scan"]["transitions"]
    assert ordered(results) == [ALL, ["sigma_tau"], []]
    assert_all_agree({"low": pull(found[0], 3.9869, 7e-4), "high": pull(found[1], 4.0056, 12e-4)})
    for point in found:
        place, exponents = (each for each in point["warnings"] if each["code"] == "crossover")
        assert point["order"] == "undecided" and exponents["scope"] == "exponents"
        assert "such as 64 and 128" in place["about"]["critical_point"]
    table = csv.DictReader(daemon.text(f"{path}/results?format=exponents_csv").splitlines())
    warned = {row["exponent"]: row["warnings"] for row in table if row["transition"] == "2"}
    assert (warned["critical_point"], warned["one_over_nu"]) == ("crossover", "crossover")


def test_a_crossover_keeps_a_target_from_being_met():
    spec = scan({"J": 1, "K": 1.2}, (3.3, 4.6), [8, 16, 32], target=aim("one_over_nu", 0.08))
    results = blind(spec)
    assert results["target"]["error"] < 0.08 and not results["target"]["met"]
    assert "add larger ones" in str(results["warnings"])


def test_far_from_the_potts_point_both_are_of_the_ising_class_and_undoubted(daemon):
    path = daemon.submit(scan({"J": 1, "K": 2}, (4, 5.6), [8, 16, 32], 17, sweeps=2e4))
    found = daemon.finish(path, "?model=0")["scan"]["transitions"]
    assert [each["order"] for each in found] == ["continuous"] * 2
    assert_all_agree(
        {each["field"]: pull(each["exponents"]["one_over_nu"]["asymptotic"], 1) for each in found}
    )
    text = daemon.text(f"{path}/results?format=text")
    assert "note: gamma_prime_over_nu: sigma_tau is ordered" in text
    assert "not_critical" not in text and "crossover" not in text


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_triangular_antiferromagnet_has_no_transition_and_gets_no_advice(seed):
    spec = scan({"ising": -1}, (0.3, 3), [6, 12, 18], 10, lattice="triangular", sweeps=4000)
    results = blind({**spec, "seed": seed})
    (absence,) = [each["message"] for each in results["warnings"] if each["code"] == "no_crossing"]
    assert not results["scan"]["transitions"] and ordered(results) == [[]]
    assert "frustrated" in absence and "scan further" not in absence


@pytest.mark.parametrize(
    "shape, ends, sizes, exact",
    [
        ({"aspect": [1, 64], "sweeps": 4000}, (1.8, 2.8), [4, 8, 12], ISING_TC),
        (
            {"boundary": ["periodic", "antiperiodic"], "sweeps": 3e4},
            (1.5, 3),
            [8, 16, 24],
            ISING_TC,
        ),
        (
            {"aspect": [1, 1, 8], "boundary": ["open", "open", "periodic"], "lattice": "cubic"},
            (3.6, 4.8),
            [4, 6, 8],
            4.511523,
        ),
    ],
    ids=["strip", "twisted", "rod"],
)
def test_any_shape_has_its_transition(shape, ends, sizes, exact):
    results = blind(scan({"ising": 1}, ends, sizes, 17, **{"sweeps": 5000, **shape}))
    (point,) = results["scan"]["transitions"]
    assert abs(pull(point, exact)) < 3 and point["error"] < 0.05 * exact
    assert ordered(results) == [["sigma"], []]


def test_a_target_narrows_a_wide_range_down_to_the_transition():
    spec = scan({"potts": 3}, (0.3, 2), [8, 16, 32], lattice="honeycomb")
    results = blind({**spec, "target": aim("critical_point", 4e-4)})
    assert results["target"]["met"] and abs(pull(results["target"], 0.6737596)) < 3


def test_a_transition_that_may_lie_at_the_end_of_the_range_is_reported_as_unclear():
    results = blind(scan({"J": 1, "Jp": 0.8}, (0.8 * ISING_TC, 2.6), [8, 16], 9, sweeps=3000))
    first = results["scan"]["phases"][0]
    assert len(results["scan"]["transitions"]) == 1
    assert (first["ordered"], first["unclear"]) == (["sigma"], ["tau"])
    assert "a transition may be missing" in str(results["warnings"])


def test_a_very_weak_jump_is_not_called_continuous():
    spec = scan({"J": 1, "K": 0.15}, (4.5, 4.9), [6, 8, 12], 9, lattice="cubic", sweeps=1e4)
    knowing, unknowing = (run(spec)["scan"]["critical_point"] for run in (run_alone, blind))
    assert knowing["order"] == unknowing["order"] == "undecided"
    assert "weakly of first order" in crossover(knowing)["message"]


@pytest.mark.parametrize("seed", [1, 2])
def test_a_weak_jump_is_placed_as_well_as_a_critical_point(seed):
    spec = scan({"potts": 5}, (0.7, 1), [8, 16, 32], target=aim("critical_point", 0.001))
    results = run_alone({**spec, "seed": seed})
    assert results["target"]["met"] and abs(pull(results["target"], 0.851528)) < 3


@pytest.mark.parametrize("q, sizes, is_weak", [(5, [16, 24], True), (20, [6, 8], False)])
def test_a_latent_heat_below_the_correlation_length_is_in_a_crossover(q, sizes, is_weak):
    spec = {"models": [{"potts": q}], "sizes": sizes, "algorithm": "multicanonical"}
    (model,) = run_alone({**spec, "sweeps": 4e5, "seed": 2})["models"]
    assert model["coexistence"] and ("crossover" in codes(model)) == is_weak
    if is_weak:
        assert "4096" in crossover(model)["about"]["latent_heat"]  # xi is 2512


def test_fields_with_unequal_states_order_apart_although_their_couplings_are_equal():
    model = {"J": 1, "Jp": 1, "K": 0, "q": 3, "r": 2}
    results = blind(scan(model, (1.6, 2.7), [8, 16], 13, sweeps=4000))
    first, second = results["scan"]["transitions"]
    assert ordered(results) == [ALL, ["tau"], []]
    assert_all_agree({"q": pull(first, 2 / math.log(1 + 3**0.5)), "r": pull(second, ISING_TC)})


def test_a_phase_in_which_only_one_of_sigma_and_tau_orders_is_not_taken_for_disorder():
    """Its cumulant shrinks with L. These sizes cannot say where the other field joins in."""
    results = blind(scan({"J": 1, "K": -0.7}, (1, 4), [4, 6, 8], 13, lattice="cubic", sweeps=6000))
    phases = results["scan"]["phases"]
    assert len(results["scan"]["transitions"]) == 1
    assert (phases[0]["ordered"], phases[-1]["ordered"]) == (ALL, [])
    assert all(each["ordered"] for each in phases[:-1])
    assert {"ordered": ["omega"], "unclear": ["sigma_tau"]}.items() <= phases[1].items()


@pytest.mark.parametrize("seed", [1, 2])
def test_a_critical_point_at_zero_temperature_does_not_pass_for_a_transition(seed):
    """With the first seed, the coldest run of the smallest size freezes."""
    spec = scan({"potts": 3}, (-1, -6), [8, 12, 16], 9, "beta", algorithm="metropolis", sweeps=6000)
    results = blind({**spec, "seed": seed})
    assert "no transition" in str([results["warnings"], results["scan"]["transitions"]])


def test_an_antiferromagnet_in_a_field_is_told_which_way_to_scan():
    results = blind(scan({"ising": -1, "h": 1}, (2.6, 3.5), [8, 16], 5, sweeps=2000))
    assert "low temperatures, past temperature = 2.6" in str(results["warnings"])


@pytest.mark.parametrize("end, steps", [(1, 2), (2, 5), (3, 4)])
def test_transitions_within_gaps_have_wide_errors_and_possible_phases(end, steps):
    results = blind(scan({"temperature": 1}, (-end, end), [8, 16], steps, "ising", sweeps=3000))
    found = {each["staggered"]: each for each in results["scan"]["transitions"]}
    assert_all_agree({sign: pull(found[sign < 0], sign / ISING_TC) for sign in (-1, 1)})
    assert ordered(results) == [["staggered_sigma"], [], ["sigma"]]
