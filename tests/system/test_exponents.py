"""A study's exponents: the right field, honest errors, and the reason where there are none."""
import csv

import numpy
import pytest

from support import coverage
from support.daemon import codes, job
from support.reference import assert_all_agree, pull

pytestmark = pytest.mark.physics
ISING = 0.44068679


def model_of(daemon, model, sizes=(8, 16, 32), sweeps=2e4, **fields):
    spec = {"models": [model], "sizes": list(sizes), "sweeps": sweeps, "seed": 1, **fields}
    return daemon.run(spec)["models"][0]


def message_of(document, code):
    return " ".join(each["message"] for each in document["warnings"] if each["code"] == code)


@pytest.fixture(scope="module")
def x2(daemon):
    path = daemon.submit({"models": [{"point": "x2"}], **coverage.DESIGNS["short"], "seed": 1})
    return path, daemon.finish(path)["models"][0]


def test_asymptotic_exponents_cover_the_exact_ones_where_a_pure_power_does_not(daemon, x2):
    rows = list(coverage.exponent_rows(x2[1], {"y": x2[1]["description"]["y"]}))
    rows += coverage.exponent_rows(model_of(daemon, {"potts": 3}, [8, 12, 16, 24]), {"potts": 3})
    assert len(rows) == 9 and not any(row["warned"] for row in rows)
    assert_all_agree(dict(enumerate(row["pull"] for row in rows)))
    assert max(abs(row["pure"]) for row in rows) > 5
    for row in rows:
        assert 0 < row["estimate"]["statistical_error"] <= row["estimate"]["error"] < 0.15
    for name, value in coverage.exact_exponents({"y": x2[1]["description"]["y"]}).items():
        assert x2[1]["exponents"][name]["exact"] == pytest.approx(value)


def test_the_estimate_is_the_same_where_no_exact_value_is_known(daemon, x2):
    """The same chain, but with J and Jp apart in the last bit, so that nothing is recognised."""
    known = model_of(daemon, {"J": ISING, "Jp": 0.2, "K": 0}, sweeps=5000)
    jobs = [daemon.get(f"/v1/jobs/{row['job']}")["spec"] for row in known["table"]]
    unknown = daemon.run(
        {"jobs": [{**each, "model": {**each["model"], "K": 1e-300}} for each in jobs]}
    )
    for name in ("gamma_over_nu", "one_over_nu"):
        ours, theirs = known["exponents"][name], unknown["models"][0]["exponents"][name]
        assert ours["exact"] is not None and theirs["exact"] is None
        assert theirs["asymptotic"] == pytest.approx(ours["asymptotic"], rel=1e-6)


def test_every_export_leads_with_the_asymptotic_estimate(daemon, x2):
    alpha = x2[1]["exponents"]["alpha_over_nu"]
    digits = f"{alpha['asymptotic']['value']:.3f}("
    text = daemon.text(f"{x2[0]}/results?format=text")
    assert next(line for line in text.splitlines() if "alpha" in line).split()[1].startswith(digits)
    latex = daemon.text(f"{x2[0]}/results?format=latex")
    assert 0 < latex.index(digits) < latex.index("pure power")
    rows = csv.DictReader(daemon.text(f"{x2[0]}/results?format=exponents_csv").splitlines())
    row = next(row for row in rows if row["exponent"] == "alpha_over_nu")
    assert float(row["asymptotic_error"]) == alpha["asymptotic"]["error"]
    assert (float(row["value"]), row["field"]) == (alpha["value"], "omega")


@pytest.mark.parametrize(
    "model, field, staggered",
    [
        ({"J": 0, "K": ISING}, "sigma_tau", False),
        ({"J": -ISING}, "omega", True),
        ({"J": 0.7, "Jp": -ISING}, "tau", True),
        ({"ising": -1}, "sigma", True),
    ],
)
def test_exponents_come_from_the_field_that_orders(daemon, model, field, staggered):
    found = model_of(daemon, model)
    for name in ("gamma_over_nu", "beta_over_nu", "one_over_nu", "z_int"):
        exponent = found["exponents"][name]
        assert (exponent["field"], exponent["staggered"]) == (field, staggered)
    rows = [row for row in coverage.exponent_rows(found, {"ising": 1})]
    assert len(rows) == 4 and found["exponents"]["gamma_over_nu"]["exact"] == 1.75
    assert_all_agree({row["name"]: row["pull"] for row in rows})
    # The paper's Table 3 has tau_int = 2.589(5), 3.258(5) and 4.016(5) at these sizes.
    assert_all_agree({"z": pull(found["exponents"]["z_int"]["scan"][0], 0.315, 0.002)})


@pytest.mark.parametrize(
    "model, lattice, code, words, has_estimate",
    [
        ({"potts": 3}, "triangular", "not_critical", "beta = 0.6309", False),
        ({"point": "ising"}, "cubic", "not_critical", "J = 0.22165", False),
        ({"ising": 1, "temperature": 2.3}, "square", "not_critical", "1.36% above", True),
        ({"J": 0.33, "Jp": 0.35, "K": 0.13}, "square", "not_critical", "drifts ever faster", True),
        ({"J": 0.1, "Jp": 0.15, "K": 0.1}, "square", "not_critical", "disordered phase", False),
        ({"potts": 7}, "square", "not_critical", "first order", False),
        ({"point": "potts"}, "square", "corrections_to_scaling", "log L", True),
        ({"y": 0.2}, "square", "corrections_to_scaling", "L^-0.22", True),
    ],
)
def test_exponents_that_cannot_be_trusted_say_why(
    daemon, model, lattice, code, words, has_estimate
):
    found = model_of(
        daemon, model, [4, 6, 8] if lattice == "cubic" else [8, 16, 32], lattice=lattice
    )
    assert words in message_of(found, code)
    assert (found["exponents"]["gamma_over_nu"]["asymptotic"]["value"] is not None) == has_estimate


def test_a_field_that_is_known_to_be_critical_leads_one_that_is_just_ordered(daemon):
    found = model_of(daemon, {"J": ISING, "Jp": 0.46})["exponents"]["gamma_over_nu"]
    assert found["field"] == "sigma"
    assert_all_agree({"gamma": pull(found["asymptotic"], 1.75)})


def test_an_odd_size_does_not_hide_staggered_order(daemon):
    found = model_of(daemon, {"ising": -1}, (8, 16, 25))
    assert "not_critical" not in codes(found)
    assert_all_agree({"gamma": pull(found["exponents"]["gamma_over_nu"]["asymptotic"], 1.75)})


def test_a_critical_point_typed_to_five_digits_draws_no_warning(daemon):
    assert not codes(model_of(daemon, {"ising": 1, "temperature": 2.2692})) & coverage.CAUSES


def test_without_a_series_nu_is_missing_and_says_why(daemon):
    found = model_of(daemon, {"ising": 1}, [4, 8, 16], keep_series=0)
    assert found["exponents"]["gamma_over_nu"]["asymptotic"]["error"] > 0
    assert found["exponents"]["one_over_nu"]["asymptotic"]["value"] is None
    assert "raise keep_series" in message_of(found, "no_fit")


def test_a_xi_in_an_ordered_phase_is_called_no_correlation_length(daemon):
    ordered = daemon.run(job(model={"J": 0.6}, size=32, sweeps=5000))
    assert "no correlation length" in message_of(ordered, "ordered_phase")
    assert "ordered_phase" not in codes(daemon.run(job(model={"point": "potts"}, size=32)))


def test_a_short_series_of_a_long_run_asks_for_a_longer_series(daemon):
    results = daemon.run(job(model={"point": "potts"}, size=32, sweeps=5e4, keep_series=300))
    assert "raise keep_series" in message_of(results, "short_run")
    assert "drift" not in codes(results) and "run longer" not in str(results["warnings"])


def test_the_same_seeded_job_twice_counts_once(daemon):
    jobs = [job(size=size, sweeps=4000, thermalization=400, seed=7) for size in (4, 8, 16)]
    once = daemon.run({"jobs": jobs})
    twice = daemon.run({"jobs": [{**jobs[1], "sweeps": 3000}, *jobs, jobs[2]]})
    assert twice["models"][0]["exponents"] == once["models"][0]["exponents"]
    assert codes(twice) - codes(once) == {"duplicate_data"}
    assert len(twice["models"][0]["table"]) == 5


def test_made_up_tables_with_random_corrections_are_covered(daemon):
    generator, rows = numpy.random.RandomState(1), []
    for _ in range(100):
        table, power = coverage.made_up_table(generator)
        found = daemon.post("/v1/fits", table)
        rows.append(
            {"pull": pull(found["asymptotic"], power), "warned": codes(found) & coverage.CAUSES}
        )
    coverage.assert_covered([{**row, "warned": bool(row["warned"])} for row in rows], 100)


def test_tables_that_no_ordinary_correction_describes_are_warned_of(daemon):
    sizes = numpy.array(coverage.DESIGNS["long"]["sizes"], float)
    for values in (
        sizes * numpy.log(sizes) ** -1.5,
        sizes**1.75 * (1 + 0.01 * (-1) ** numpy.arange(9)),
    ):
        found = daemon.post("/v1/fits", numpy.column_stack([sizes, values, 3e-4 * values]).tolist())
        assert "corrections_to_scaling" in codes(found)


def test_a_long_table_gives_the_estimate_of_its_means(daemon):
    points = [
        [size, size**1.5 * (1 + 0.4 / size), 0.002 * size**1.5] for size in (8, 16, 32, 64)
    ]
    spread = [[size, x * (1 + 1e-6 * i), 10 * dx] for size, x, dx in points for i in range(-50, 50)]
    few, many = (daemon.post("/v1/fits", table)["asymptotic"] for table in (points, spread))
    assert many == pytest.approx(few, rel=1e-3)
    assert [each["size"] for each in daemon.post("/v1/fits", spread)["effective"]] == pytest.approx(
        [128**0.5, 512**0.5, 2048**0.5]
    )
