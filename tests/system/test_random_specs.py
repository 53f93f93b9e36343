"""Any spec is refused with a reason, or finishes and gives possible numbers on every route.

ASHKIND_SEED=N tries the seed N alone. With ASHKIND_MINUTES=M it goes on from there for M minutes.
"""
import itertools
import json
import os
import time
from collections import Counter

import pytest

from support import contract, possible
from support.daemon import Daemon
from support.random_specs import FAMILIES, draw
from support.trial import Trial, formats_of, kind_of, routes_of

SEEDS = range(4 * len(FAMILIES))
MUST_REACH = {
    "a refusal",
    "a change",
    "a target",
    "disorder",
    "reweighting",
    "exponents",
    "exponents of a scan",
    "an exact place",
    "a collapse",
    "two phases in a job",
    "two phases in a study",
    "two phases in a scan",
    "two phases on a graph",
}


def try_seeds(seeds, folder):
    """Returns what was reached. After a failure it goes on with a new daemon, and fails at last."""
    seen, failures, seeds = Counter(), [], iter(seeds)
    for first in seeds:
        daemon = Daemon(folder / f"from-{first}", "--workers", 1, checked=False)
        routes = routes_of(daemon.get("/v1/openapi.json"))
        try:
            for seed in itertools.chain([first], seeds):
                trial = Trial(daemon, routes, seed, seen)
                trial.run()
            daemon.stop()
        except Exception as fault:
            daemon.process.kill()
            daemon.process.wait()
            failures.append(
                f"ASHKIND_SEED={seed}: {trial.last_request}: {repr(fault)[:1500]}\n"
                f"spec: {json.dumps(trial.spec)}\nchange: {json.dumps(trial.change)}\n"
                f"the end of {daemon.log}:\n{daemon.log.read_text()[-3000:]}"
            )
            print(failures[-1], flush=True)
    print(f"{seen['accepted']} specs were accepted and {seen['refused']} refused")
    if failures:
        pytest.fail("\n".join(failures), pytrace=False)
    return seen


def chosen_seeds():
    first = int(os.environ.get("ASHKIND_SEED", SEEDS.stop))
    deadline = time.monotonic() + 60 * float(os.environ.get("ASHKIND_MINUTES", 0))
    for seed in itertools.count(first):
        yield seed
        if time.monotonic() >= deadline:
            return


def test_random_specs(tmp_path):
    if {"ASHKIND_SEED", "ASHKIND_MINUTES"} & os.environ.keys():
        try_seeds(chosen_seeds(), tmp_path)
        return
    seen = try_seeds(SEEDS, tmp_path)
    answered = {
        (route, word)
        for route, parameters in routes_of(contract.DOCUMENT).items()
        for word in [*parameters, *formats_of(parameters)]
    }
    assert (MUST_REACH | answered) - seen.keys() == set()
    assert seen["accepted"] > seen["refused"]


ANY = object()


def features(schema, value=ANY, where=""):
    """The fields and choices of a schema that a value uses, or all of them."""
    if "$ref" in schema:
        where, schema = schema["$ref"].removeprefix("#/components/schemas/"), contract.DOCUMENT
        for key in ["components", "schemas", *where.split("/")]:
            schema = schema[key]
        yield from features(schema, value, where)
        return
    if value is not ANY and not set(schema.get("required", [])) <= set(
        value if isinstance(value, dict) else []
    ):
        return
    for choice in schema.get("enum", []) + ([schema["const"]] if "const" in schema else []):
        if value is ANY or value == choice:
            yield f"{where} = {choice}"
    for index, form in enumerate(schema.get("oneOf", [])):
        yield from features(form, value, f"{where}/{index}")
    for name, field in schema.get("properties", {}).items():
        if value is ANY or name in value:
            yield f"{where}/{name}"
            own = ANY if value is ANY else value[name]
            yield from features(field, own, f"{where}/properties/{name}")
    if "items" in schema:
        for item in [ANY] if value is ANY else value if isinstance(value, list) else []:
            yield from features(schema["items"], item, where)


def test_the_generator_draws_every_field_and_choice_of_a_spec_or_a_change():
    def body_of(method, route):
        body = contract.DOCUMENT["paths"][route][method]["requestBody"]
        return body["content"]["application/json"]["schema"]

    bodies = {
        kind: (body_of("post", f"/v1/{kind}"), body_of("patch", f"/v1/{kind}/{{id}}"))
        for kind in ("jobs", "studies")
    }
    missing = {each for pair in bodies.values() for schema in pair for each in features(schema)}
    assert "Disorder/series_every" in missing and "Algorithm = wolff" in missing
    for spec, change in map(draw, range(20000)):
        for schema, value in zip(bodies[kind_of(spec)], (spec, change or {})):
            missing -= set(features(schema, value))
        if not missing:
            break
    assert missing == set()


@pytest.mark.parametrize(
    "document",
    [
        {"anything": [{"value": 1, "error": -1e-12}]},
        {"anything": [float("inf")]},
        {"table": [{"observables": {"chi_sigma_tau": {"value": -1, "error": 0.1}}}]},
        {"observable": "binder_tau", "curves": [{"points": [{"value": 0.7, "error": None}]}]},
        {"bins": [{"probability": 0.5}]},
        {"warnings": [{"message": "scan next from -nan"}]},
        *(
            {"scan": dict(coupling="temperature", transitions=[each], crossings=[], peaks=[])}
            for each in (
                {"value": 3.1, "sizes": [4, 8], "exact": None},
                {"value": 3.1, "error": 0.01, "order": "first", "sizes": [4, 8], "exact": None},
                {"value": 2.3, "sizes": [4, 8], "exact": 2.27},
                {"value": 2.3, "sizes": [4, 8], "exact": 2.269185}
                | {"exponents": {"one_over_nu": {"exact": 1.2}}},
            )
        ),
    ],
)
def test_an_impossible_document_is_noticed(document):
    scan = {"from": {"ising": 1, "temperature": 2}, "to": {"ising": 1, "temperature": 3}}
    with pytest.raises(AssertionError):
        possible.check_document({"scan": scan, "sizes": [4, 8], "lattice": "square"}, document)
