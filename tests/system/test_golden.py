"""Today's answers against those that earlier releases gave; see tests/fixtures/README.md."""
import csv
import re

import pytest

from golden import answer, finish_stored, read_golden, unpack, with_data
from support.daemon import NEWEST_STREAM, job
from support.reference import pull

GOLDEN = read_golden(1)

# Wording, the release's number, and a time on the clock.
FREE = {"message", "method", "note", "version", "cpu_seconds_per_sample"}
NEW_WARNINGS = {"not_critical", "ordered_phase", "corrections_to_scaling", "crossover"}
# Release 1.0 raised these falsely on some of its healthy runs.
FALSE_WARNINGS = {"outlier", "drift", "poor_fit"}
# These were biased, or had errors that were too small or too wide. Each keeps its members, and its
# value within the errors. The warnings of a fit that has been replaced may come and go.
CORRECTED = {"tau_exp", "tau_int_over_tau_exp", "z_exp", "asymptotic", "derived", "target"}
CORRECTED_WARNINGS = {"no_tau_exp", "no_fit"}


def assert_agrees(old, new, where):
    if old["error"] and new and new["error"]:
        assert old.keys() <= new.keys() and old.get("met") == new.get("met"), where
        assert abs(pull(new, old["value"], old["error"])) < 3, where


def assert_holds(old, new, where):
    """Objects may have gained members, and null may have become known. Numbers may differ by
    another C library's rounding."""
    if where.endswith(".warnings"):
        free = NEW_WARNINGS | CORRECTED_WARNINGS
        old, new = ([x for x in each if x.get("exponent") != "z_exp"] for each in (old, new))
        new = [warning for warning in new if warning["code"] not in free]
        free |= FALSE_WARNINGS - {warning["code"] for warning in new}
        old = [warning for warning in old if warning["code"] not in free]
    if where.rpartition(".")[2] in CORRECTED and isinstance(old, dict) and "error" in old:
        return assert_agrees(old, new, where)
    if re.search(r"\.transitions\[\d+\]$", where):
        assert_agrees(old, new, where)
        old = {name: old[name] for name in old.keys() - {"value", "error", "model"}}
        old["exponents"] = {
            name: {"asymptotic": each["asymptotic"], "exact": each["exact"]}
            for name, each in old["exponents"].items()
        }
    if where.endswith(".critical") and old is None:
        return
    if isinstance(old, dict):
        for name in old.keys() - FREE:
            assert name in new, f"{where} lost {name}"
            assert_holds(old[name], new[name], f"{where}.{name}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, (before, now) in enumerate(zip(old, new)):
            assert_holds(before, now, f"{where}[{index}]")
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-9, abs=1e-12), where
    else:
        assert new == old, where


def assert_crossings_hold(old, new):
    """Release 1.0 took a cubic through the jobs' own values, and its critical point was the
    crossing with the least error. Both now come from reweighting, and agree within their errors."""
    found = {each["observable"]: each for each in new["crossings"]}
    for before in [*old.pop("crossings"), old.pop("critical_point")]:
        now = found[before["observable"]]
        assert abs(pull(now, before["value"], before["error"])) < 2
        assert now["sizes"] == before["sizes"] and now.keys() == before.keys()
    assert new["critical_point"].keys() >= before.keys()


def table_of(text):
    def cell(word):
        try:
            return float(word)
        except ValueError:
            return word

    return [[cell(word) for word in row] for row in csv.reader(text.splitlines())]


def old_part(old, new):
    """A table may have gained columns at its end, and rows for new observables or exponents."""
    header = old[0]
    names = [header.index(name) for name in ("observable", "exponent") if name in header]
    known = {row[column] for row in old for column in names}
    if "transition" in new[0]:
        transition = new[0].index("transition")
        new = [row for row in new if row[transition] in ("", "transition")]
    return [row[: len(header)] for row in new if all(row[column] in known for column in names)]


def figures_in(text):
    """Text may be laid out anew, but keeps its estimates."""
    return re.findall(r"-?[\d.]+\(\d+\)", text)


def corrected_figures(results):
    """The values of tau_exp and z_exp."""
    if isinstance(results, list):
        return [value for each in results for value in corrected_figures(each)]
    if not isinstance(results, dict):
        return []
    own = [results[name]["value"] for name in CORRECTED & results.keys() if results[name]]
    return [value for value in own if value] + corrected_figures(list(results.values()))


def is_rounded_from(figure, values):
    digits = figure.partition("(")[0]
    return any(f"{value:.{len(digits.partition('.')[2])}f}" == digits for value in values)


def name_of(case):
    spec = case["spec"]
    return "-".join(str(spec[name]) for name in ("algorithm", "lattice", "size") if name in spec)


@pytest.mark.parametrize("case", GOLDEN["cases"], ids=name_of)
def test_a_spec_of_release_1_0_gives_its_answers(daemon, case):
    path = daemon.submit({**case["spec"], "stream": 1})
    daemon.finish(path)
    for request, old in case["answers"].items():
        new = answer(daemon, f"{path}/{request}")
        if "scan" in case["spec"] and "text" in request:
            continue  # it held just the crossings
        if "scan" in case["spec"] and "json" in request:
            assert_crossings_hold(old["scan"], new["scan"])
        elif "csv" in request:
            old, new = table_of(old), table_of(new)
            new = old_part(old, new)
            old, new = ([row for row in rows if "z_exp" not in row] for rows in (old, new))
        elif "text" in request or "latex" in request:
            whole = case["answers"].get("results") or case["answers"]["results?format=json"]
            lost, corrected = set(figures_in(old)) - set(figures_in(new)), corrected_figures(whole)
            old, new = [each for each in lost if not is_rounded_from(each, corrected)], []
        elif request.startswith("fits") and old["ansatz"] == "power":
            # Its asymptotic estimate now comes with the warnings of the study.
            for fits in (old, *old["models"]):
                fits["warnings"] += case["answers"]["results?format=json"]["warnings"]
        assert_holds(old, new, request)


def test_two_ising_fields_on_the_square_lattice_keep_their_bits_in_the_newest_stream(daemon):
    for case in GOLDEN["cases"][:3]:
        results, old = daemon.run(case["spec"]), case["answers"]["results"]
        assert results["provenance"]["stream"] == NEWEST_STREAM
        assert_holds({**old, "provenance": {}}, results, "results")


@pytest.fixture
def upgraded(launch, tmp_path):
    unpack(1, tmp_path / "data")
    return launch()


def test_the_version_1_database_finishes_as_release_1_0_finished_it(upgraded):
    assert (upgraded.state("/v1/studies/1"), upgraded.state("/v1/studies/2")) == ("done", "paused")
    assert_holds(GOLDEN["stored"], finish_stored(upgraded), "")
    assert upgraded.submit(job(sweeps=100), {"Idempotency-Key": "fixture"}) == "/v1/jobs/3"
    assert upgraded.log.read_text().count("converted ashkind.db to format version 3") == 1


def test_stored_specs_read_back_with_their_stream_and_repeat_their_runs(upgraded, launch):
    fresh = launch(data="fresh")
    upgraded.post("/v1/studies/2/resume")
    upgraded.patch("/v1/studies/1", sizes=[5], sweeps=300)
    jobs = upgraded.get("/v1/jobs")["items"]
    assert [each["spec"]["stream"] for each in jobs] == [1] * 10
    for each in jobs:
        path = f"/v1/jobs/{each['id']}"
        assert upgraded.finish(path) == fresh.run(upgraded.get(path)["spec"])
    for path in ("/v1/studies/1", "/v1/studies/2"):
        old, new = upgraded.finish(path), fresh.run(upgraded.get(path)["spec"])
        assert new["provenance"]["stream"] == 1
        assert [each["exponents"] for each in old["models"]] == [
            each["exponents"] for each in new["models"]
        ]


def test_the_version_2_database_finishes_as_release_1_1_finished_it(launch, tmp_path):
    unpack(2, tmp_path / "data")
    daemon = launch(checked=False)
    assert_holds(read_golden(2)["stored"], with_data(daemon, finish_stored(daemon)), "")
