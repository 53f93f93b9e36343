"""Each row of the catalogue reaches every format, the planner and the OpenAPI document."""
import csv
import io
import re

import pytest

from support import contract
from support.daemon import ZF, job
from support.reference import SIGMAS, pull
from support.targets import advice, aimed, assert_met

ISING = {"ising": 1}
LINE = {"from": {**ISING, "temperature": 2}, "to": {**ISING, "temperature": 2.6}}


@pytest.fixture(scope="module")
def catalogue(daemon):
    """The rows of each class, by name."""
    rows = daemon.get("/v1/catalogue")["results"]
    assert len({row["name"] for row in rows}) == len(rows)
    classes = {row["class"] for row in rows}
    return {each: {row["name"]: row for row in rows if row["class"] == each} for each in classes}


@pytest.fixture(scope="module")
def study(daemon):
    """One that has every exponent."""
    spec = {"model": ZF, "sizes": [4, 8, 16], "sweeps": 20000, "seed": 1, "measure": ["clusters"]}
    path = daemon.submit(spec)
    return path, daemon.finish(path)["models"][0]


def test_the_results_hold_just_what_the_catalogue_lists(daemon, catalogue, study):
    _, model = study
    assert list(model["exponents"]) == list(catalogue["exponent"])
    assert list(model["derived_exponents"]) == list(catalogue["derived_exponent"])
    assert catalogue["time"].keys() <= model["table"][0]["dynamics"].keys()
    others = [job(model={"potts": 3, "h": 0.1}), job(model={"J": -0.3}, measure=["correlation"])]
    rows = [model["table"][0], *daemon.run_all(others, "")]
    rows += daemon.run_all([job(algorithm="direct")])
    names = {name for row in rows for name in (*row["observables"], *row["derivatives"])}
    stems = {re.sub("_(sigma_tau|sigma|tau|omega|potts)$", "", name) for name in names}
    assert stems == catalogue["observable"].keys()


def test_every_exponent_is_in_every_export(daemon, catalogue, study):
    path, model = study
    text, latex, table = (
        daemon.text(f"{path}/results?format={form}") for form in ("text", "latex", "exponents_csv")
    )
    values = {}
    for row in csv.DictReader(io.StringIO(table)):
        values.update({row["exponent"]: row["asymptotic"], row["derived"]: row["derived_value"]})
    estimates = {name: each["asymptotic"] for name, each in model["exponents"].items()}
    for name, estimate in {**estimates, **model["derived_exponents"]}.items():
        assert float(values[name]) == estimate["value"]
        figure = re.search(rf"^{name} +(\S+)", text, re.MULTILINE)[1]
        assert abs(float(figure.split("(")[0]) - estimate["value"]) < estimate["error"] / 10
        assert figure in latex
    for row in catalogue["derived_exponent"].values():
        assert f"${row['latex']} = " in latex


def test_the_openapi_document_names_them(daemon, catalogue):
    served = daemon.get("/v1/openapi.json")
    schemas = served["components"]["schemas"]
    for schema, kind in (("Exponents", "exponent"), ("DerivedExponents", "derived_exponent")):
        listed = schemas[schema].pop("properties")
        assert {name: each["description"] for name, each in listed.items()} == {
            name: row["meaning"] for name, row in catalogue[kind].items()
        }
    assert {"nu", "eta", "z_int"} < set(schemas["TargetChange"]["properties"]["of"].pop("examples"))
    assert served == contract.DOCUMENT


def test_every_exponent_and_time_is_a_target(daemon, catalogue, study):
    path, model = study
    exponents = {name: each["asymptotic"] for name, each in model["exponents"].items()}
    estimates = {**exponents, **model["derived_exponents"]}
    spec = daemon.get(path)["spec"]
    for name in (*estimates, *catalogue["time"]):
        own = daemon.submit({**spec, "sweeps": 10, "target": {"of": name, "error": 1}})
        daemon.expect(204, "DELETE", own)


@pytest.mark.physics
@pytest.mark.parametrize(
    "name, error, exact, fields",
    [
        ("nu", 0.05, 1, {"model": ISING}),
        ("eta", 0.015, 0.25, {"model": ISING}),
        ("nu", 0.08, 1, {"scan": LINE}),
        ("eta", 0.03, 0.25, {"scan": LINE}),
        ("nu", 0.05, 5 / 6, {"model": {"potts": 3}}),
    ],
)
def test_nu_and_eta_are_targets(daemon, name, error, exact, fields):
    results = daemon.run(aimed(name, error, sizes=[8, 16, 32], **fields))
    assert_met(results)
    owner = results["scan"]["critical_point"] if "scan" in fields else results["models"][0]
    estimate, target = owner["derived_exponents"][name], results["target"]
    assert (target["value"], target["error"]) == (estimate["value"], estimate["error"])
    assert estimate["exact"] == pytest.approx(exact)
    assert abs(pull(estimate, exact)) < SIGMAS and estimate["error"] > error / 3


@pytest.mark.parametrize(
    "spec, words",
    [
        (aimed("eta", 0.5, model={"point": "potts"}, sizes=[4, 8]), "4-state Potts point"),
        (aimed("nu", 1, model={"potts": 10}, sizes=[4, 8]), "of first order"),
        (aimed("eta", 1e-4, model=ISING, sizes=[4, 6]), "add a larger size"),
        (aimed("nu", 0.1, model=ISING, sizes=[2, 3]), "add a larger size"),
    ],
    ids=["logarithms", "first order", "floor", "no value"],
)
def test_a_derived_exponent_shares_the_doubts_and_limits_of_its_source(daemon, spec, words):
    results = daemon.run(spec)
    assert not results["target"]["met"] and words in advice(results)


@pytest.mark.parametrize(
    "name, fields, words",
    [
        ("z_int", {"algorithm": "multicanonical"}, "a multicanonical chain has no dynamic"),
        ("tau_variational", {"disorder": {"model": ISING, "probability": 0.5}}, "too short for"),
        ("fractal_dimension", {"algorithm": "wolff"}, "builds every cluster"),
    ],
)
def test_a_target_that_the_jobs_cannot_give_is_refused_with_the_reason(daemon, name, fields, words):
    spec = aimed(name, 1, model={"ising": 1, "temperature": 2}, sizes=[4, 8], **fields)
    assert words in daemon.expect(422, "POST", "/v1/studies", spec).json["detail"]
