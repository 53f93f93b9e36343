"""What is accepted, what it reads back as, and how the rest is refused."""
import json
import re

import pytest

from support import contract
from support.daemon import NEWEST_STREAM, ZF, codes, job


def study(**fields):
    return {"models": [ZF], "sizes": [4, 6], "sweeps": 100, **fields}


def graph_job(bonds, **fields):
    return {"model": ZF, "graph": {"sites": 3, "bonds": bonds}, "sweeps": 100, **fields}


def scan(**fields):
    return {
        "scan": {"from": {"y": 0}, "to": {"y": 1}, "steps": 3, **fields},
        "sizes": [4],
        "sweeps": 100,
    }


BAD_JOBS = [
    ({}, "model", "is required"),
    ({"model": ZF, "sweeps": 1}, "size", "is required, and must be an integer from 2 to 32768"),
    (job(sweps=1), "sweps", "did you mean sweeps?"),
    (job(Size=1), "Size", "did you mean size?"),
    (job(size=1), "size", "from 2 to 32768, not 1"),
    (job(size=8.5), "size", "not 8.5"),
    (job(size="8"), "size", 'not the string "8"'),
    (job(size=641, lattice="cubic"), "size", "from 2 to 640"),
    (job(aspect=2), "aspect", "a list of 2 whole numbers, one for each axis of the square"),
    (job(aspect=[1, 2], lattice="cubic"), "aspect", "a list of 3 whole numbers"),
    (job(aspect=[1, 1.5]), "aspect", "from 1 to 4096, and the one for y is not"),
    (job(aspect=[0, 1]), "aspect", "the one for x is not"),
    (job(aspect=[4096] * 3, lattice="cubic"), "aspect", "262144000 sites at every size"),
    (job(aspect=[1, 4], size=16385), "size", "at most 16384 with this aspect"),
    (job(aspect=[2, 4, 1], size=321, lattice="cubic"), "size", "at most 320 with this aspect"),
    (job(boundary="opne"), "boundary", "did you mean open?"),
    (job(boundary=["open", 1]), "boundary", "periodic, open, antiperiodic"),
    (job(boundary=["open"] * 3), "boundary", "a list of 2 boundaries"),
    (job(boundary="antiperiodic", model={"potts": 3}), "boundary", "3 states has no negative"),
    (job(boundary=["open", "antiperiodic"], model={"J": 1, "r": 4}), "boundary", "4 states"),
    (graph_job([[0, 1]], aspect=[1, 2]), "aspect", "cannot be combined with graph"),
    (graph_job([[0, 1]], boundary="open"), "boundary", "cannot be combined with graph"),
    (job(sweeps=0), "sweeps", "from 1 to"),
    (job(seed=2**53), "seed", "decimal string"),
    (job(seed=str(2**64)), "seed", "2^64 - 1"),
    (job(seed="-1"), "seed", "decimal string"),
    (job(name="a\nb"), "name", "one line"),
    (job(name="x" * 256), "name", "at most 255 bytes"),
    (job(replicas=0), "replicas", "from 1 to 4096"),
    (job(start="cold"), "start", "random, ordered"),
    (job(algorithm="wolf"), "algorithm", "did you mean wolff?"),
    (job(backend="slurm"), "backend", "--slurm-spool"),
    (job(model="zf"), "model", '{"point": "zf"}'),
    (job(model={"point": "zz"}), "model.point", "potts, zf, x2, ising"),
    (job(model={"y": 4 / 3}), "model.y", "4/3"),
    (job(model={"y": 0.5, "K": 0}), "model.K", "cannot be combined with y"),
    (job(model={"K": 0.3}), "model.J", "is required"),
    (job(model={"potts": 1}), "model.potts", "from 2 to 256"),
    (
        job(model={"J": 0.3, "K": -0.2}, algorithm="direct"),
        "algorithm",
        "p1 = -0.336; use embedding",
    ),
    (job(model={"J": 0.3, "Jp": 0.4, "K": 0}, algorithm="reflection"), "algorithm", "J = Jp"),
    (job(model={"J": 0.1, "K": 0.3, "q": 3}), "algorithm", "use metropolis"),
    (job(model={"potts": 3, "beta": -1}, algorithm="wolff"), "algorithm", "use metropolis"),
    (job(algorithm="wolff", thermalization=0), "thermalization", "at least 100"),
    (graph_job([[0, 3]]), "graph.bonds[0].j", "from 0 to 2"),
    (graph_job([[0, 1], [1, 1]]), "graph.bonds[1]", "to itself"),
    (graph_job([[0, 1, 0.5, 0.5]]), "graph.bonds[0]", "[i, j, J, Jp, K]"),
    (graph_job([[0, 1]], size=4), "size", "cannot be combined with graph"),
]
BAD_STUDIES = [
    (study(sizes=[4, 1]), "sizes[1]", "from 2 to"),
    (study(sizes=[4, 600], aspect=[1, 4096]), "sizes[1]", "at most 512 with this aspect"),
    (study(sizes=[]), "sizes", "a list of 1 to"),
    (study(sizes=None), "sizes", "is required"),
    (study(models=[ZF, {"K": 1}]), "models[1].J", "is required"),
    (study(size=4), "size", "cannot be combined with sizes"),
    (study(algorithms=["embedding", "sw"]), "algorithms[1]", "direct, wolff"),
    (study(jobs=[job()]), "models", "cannot be combined with jobs"),
    (study(sizes=[4] * 101, models=[ZF] * 100), "sizes", "a study may have 10000"),
    (study(sizes=[4] * 30, replicas=4096), "replicas", "at most 100000"),
    ({"jobs": [job(), job(size=0)]}, "jobs[1].size", "from 2 to"),
    (scan(steps=1), "scan.steps", "from 2 to 1000"),
    (scan(to={"y": 0}), "scan.to", "must differ"),
    (scan(to={"potts": 3}), "scan.to", "same numbers of states"),
]


@pytest.mark.parametrize(
    "path, spec, field, advice",
    [("/v1/jobs", *case) for case in BAD_JOBS] + [("/v1/studies", *case) for case in BAD_STUDIES],
)
def test_a_bad_spec_is_refused_by_name_and_stores_nothing(daemon, path, spec, field, advice):
    before = daemon.get("/v1/status")["jobs"]
    problem = daemon.expect(422, "POST", path, spec).json
    assert problem["field"] == field
    assert problem["detail"].startswith(f"{field}: ") and advice in problem["detail"]
    assert sum(daemon.get("/v1/status")["jobs"].values()) == sum(before.values())


@pytest.mark.parametrize(
    "body, status, advice",
    [
        (b"", 400, "empty"),
        (b"spec.json", 400, "-d @file"),
        (b'{"size": 8,\n "sweeps": }', 400, "line 2, column 12"),
        (b'{"size": 8} x', 400, "invalid JSON"),
        (b'{"name": "a\\u0000b"}', 400, "not 0000"),
        (b'{"name": "a\\uZZZZ"}', 400, "four hexadecimal digits"),
        (b'{"name": "\xff"}', 400, "UTF-8"),
        (b"[" * 17 + b"]" * 17, 400, "nested more than 16"),
        (b"[1]", 422, "must be a JSON object"),
        (b'{"size": 8, "size": 9}', 422, "size: is repeated"),
        (b'{"model": {"J": 1e999, "K": 0}}', 422, "model.J: must be a number from -100 to 100"),
        (b'{"sizes": [8]}', 422, "/v1/studies"),
    ],
)
def test_bad_json_is_refused_with_its_cause(daemon, body, status, advice):
    assert advice in daemon.expect(status, "POST", "/v1/jobs", body).json["detail"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_spec_reads_the_same_however_it_was_saved(daemon, encoding):
    name = 'σ – "τ" \\ \'; DROP TABLE jobs; -- 😀'
    text = json.dumps(job(name=name), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    reply = daemon.expect(
        201,
        "POST",
        "/v1/jobs",
        text.encode(encoding),
        {"Content-Type": "application/x-www-form-urlencoded"},
    )
    assert daemon.get(reply.headers["Location"])["spec"]["name"] == name


def test_defaults_are_filled_in_and_the_spec_repeats_the_run(daemon):
    path = daemon.submit({"model": {"J": 0.1 + 0.2, "K": 1e-3 / 3}, "size": 5, "sweeps": 1e3})
    spec = daemon.get(path)["spec"]
    assert spec == {
        "name": "",
        "model": {"J": 0.1 + 0.2, "Jp": 0.1 + 0.2, "K": 1e-3 / 3},
        "lattice": "square",
        "size": 5,
        "algorithm": "embedding",
        "sweeps": 1000,
        "thermalization": 100,
        "start": "random",
        "seed": spec["seed"],
        "stream": NEWEST_STREAM,
        "replicas": 1,
        "threads": 1,
        "keep_series": 20000000,
        "priority": 0,
        "backend": "local",
    }
    assert daemon.run(spec) == daemon.finish(path)
    drawn = spec.pop("seed")
    assert daemon.get(daemon.submit(spec))["spec"]["seed"] != drawn


@pytest.mark.parametrize(
    "given, kept",
    [
        ({"aspect": [1, 1], "boundary": ["periodic", "periodic"]}, {}),
        ({"aspect": [1, 3], "boundary": ["open", "open"]}, {"aspect": [1, 3], "boundary": "open"}),
        ({"boundary": ["open", "periodic"]}, {"boundary": ["open", "periodic"]}),
    ],
)
def test_a_shape_reads_back_and_changes_seeds_only_where_it_is_not_the_default(daemon, given, kept):
    def first_job(**fields):
        number = daemon.get(daemon.submit(study(seed=1, **fields)))["jobs"][0]
        return daemon.get(f"/v1/jobs/{number}")["spec"]

    plain, shaped = first_job(), first_job(**given)
    assert shaped == {**plain, **kept, "seed": shaped["seed"]}
    assert (shaped["seed"] == plain["seed"]) == (not kept)


def test_sizes_added_to_a_study_keep_its_shape_and_its_limit(daemon):
    path = daemon.submit(study(aspect=[1, 16], boundary="open"))
    problem = daemon.expect(422, "PATCH", path, {"sizes": [8, 8193]}).json
    assert problem["field"] == "sizes[1]" and "at most 8192" in problem["detail"]
    added = daemon.get(f"/v1/jobs/{daemon.patch(path, sizes=[8])['jobs'][-1]}")["spec"]
    assert (added["size"], added["aspect"], added["boundary"]) == (8, [1, 16], "open")


@pytest.mark.parametrize("seed", [0, 2**53 - 1, str(2**53), str(2**64 - 1)])
def test_seeds_read_back_exactly(daemon, seed):
    assert daemon.get(daemon.submit(job(seed=seed)))["spec"]["seed"] == seed


@pytest.mark.parametrize(
    "spec",
    [
        study(sizes=[4, 6, 4], algorithms=["wolff", "direct"]),
        study(aspect=[2, 1], boundary=["open", "antiperiodic"]),
        scan(),
        {"jobs": [graph_job([[0, 1], [1, 2, 1, 1, 0]]), {"model": ZF, "size": 4}], "sweeps": 50},
    ],
)
def test_a_studys_spec_repeats_it_and_each_job_has_its_own_seed(daemon, spec):
    def job_specs(resource):
        return [daemon.get(f"/v1/jobs/{number}")["spec"] for number in resource["jobs"]]

    first = daemon.get(daemon.submit(spec))
    specs = job_specs(first)
    assert job_specs(daemon.get(daemon.submit(first["spec"]))) == specs
    assert len({each["seed"] for each in specs}) == len(specs)


@pytest.mark.parametrize(
    "model, fields",
    [
        ({"point": "potts"}, {"omega", "potts"}),
        ({"y": 0}, {"omega", "potts"}),
        (ZF, {"omega"}),
        ({"J": 0.4, "Jp": 0.3, "K": 0.1}, set()),
    ],
)
def test_observables_follow_the_models_symmetry(daemon, model, fields):
    observables = daemon.run(job(model=model, size=5))["observables"]
    quantities = ["energy", "specific_heat", "chi", "f", "xi", "binder", "abs_magnetization"]
    quantities.append("connected_chi")
    assert set(observables) == {
        *(
            f"{quantity}_{field}"
            for quantity in quantities
            for field in {"sigma", "tau", "sigma_tau", *fields}
        ),
        "specific_heat_max",
        "specific_heat_min",
        "specific_heat_direction",
        "li_sokal_ratio",
        "internal_energy",
        "heat_capacity",
    }
    assert all(
        ("tau_int" in value) == name.startswith(("energy_", "chi_"))
        for name, value in observables.items()
    )
    if fields:
        energy, heat = ("potts", "potts") if "potts" in fields else ("omega", "max")
        assert observables["li_sokal_ratio"]["value"] == (
            observables[f"energy_{energy}"]["tau_int"]["value"]
            / observables[f"specific_heat_{heat}"]["value"]
        )


@pytest.mark.parametrize(
    "spec, code, name, member",
    [
        (job(sweeps=1), "short_run", "energy_sigma", "error"),
        (job(model={"J": 20, "K": 0}, start="ordered"), "constant_series", "xi_sigma", "value"),
        (job(model={"potts": 3, "beta": 40}, start="ordered"), "undefined", "xi_sigma", "value"),
        (job(keep_series=0), "partial_series", "li_sokal_ratio", "value"),
        (job(thermalization=10**12), "no_data", "chi_sigma", "value"),
    ],
)
def test_what_cannot_be_estimated_is_null_with_a_warning(daemon, spec, code, name, member):
    path = daemon.submit(spec)
    results = daemon.get(f"{path}/results") if code == "no_data" else daemon.finish(path)
    daemon.expect(204, "DELETE", path)
    assert results["observables"][name][member] is None and code in codes(results)


def test_warnings_about_a_run(daemon):
    assert codes(daemon.run(job(size=4, sweeps=300000))) <= {"poor_fit"}
    assert "short_thermalization" in codes(daemon.run(job(sweeps=20000, thermalization=5)))
    coarsening = job(
        model={"J": 0.7, "K": 0}, size=64, sweeps=300, thermalization=0, algorithm="metropolis"
    )
    assert {"drift", "short_run"} <= codes(daemon.run(coarsening))


@pytest.mark.parametrize(
    "method, path, status, advice",
    [
        ("GET", "/v1/jobs/999999", 404, "no job 999999"),
        ("GET", "/v1/studies/999999/results", 404, "no study 999999"),
        ("GET", "/v1/jobs/x", 404, "no such route"),
        ("PUT", "/v1/jobs", 405, "POST, GET"),
        ("GET", "/v1/jobs?stat=done", 400, "did you mean state?"),
        ("GET", "/v1/jobs?state=%ff", 400, "queued, running"),
        ("GET", "/v1/jobs?limit=1&limit=2", 400, "limit: is repeated"),
        ("GET", "/v1/jobs/1?wait=soon", 400, "wait: must be a number"),
        ("GET", "/v1/jobs/1/results?window=0", 400, "window: must be a number from 1 to 100"),
    ],
)
def test_bad_requests(daemon, method, path, status, advice):
    assert advice in daemon.expect(status, method, path).json["detail"]


def bounded_fields():
    """Each field that the OpenAPI document limits, with a function that makes a spec of a value."""
    schemas = contract.DOCUMENT["components"]["schemas"]
    for name, schema in schemas["JobFields"]["properties"].items():
        yield name, contract.resolve(schema), lambda value, name=name: job(**{name: value})
    for form in schemas["Model"]["oneOf"]:
        base = {name: {"point": "zf", "potts": 2}.get(name, 1) for name in form["required"]}
        for name, schema in form["properties"].items():
            yield f"model.{name}", schema, lambda value, name=name, base=base: job(
                model={**base, name: value}
            )


def test_the_documents_fields_ranges_and_choices_are_those_that_the_daemon_enforces(daemon):
    def refusal(spec):
        return daemon.expect(422, "POST", "/v1/jobs", spec).json["detail"]

    def allowed(spec):
        return set(refusal(spec).split("llowed: ")[1].split(", "))

    fields = contract.DOCUMENT["components"]["schemas"]["JobFields"]["properties"]
    assert allowed(job(zzzzzzzz=1)) == set(fields)
    checked = 0
    for name, schema, spec_with in bounded_fields():
        if "enum" in schema:
            assert allowed(spec_with("zzzzzzzz")) == set(schema["enum"]), name
        elif "minimum" in schema and "maximum" in schema:
            words = f"from {schema['minimum']} to {schema['maximum']},"
            assert words in refusal(spec_with(schema["maximum"] + 1)), name
        else:
            continue
        checked += 1
    assert checked >= 20


def test_the_served_document_lists_exactly_the_routes_and_their_parameters(daemon):
    assert daemon.get("/v1/openapi.json")["paths"] == contract.DOCUMENT["paths"]
    for pattern, operations in contract.DOCUMENT["paths"].items():
        path = re.sub(r"\{\w+\}", "1", pattern)
        allowed = daemon.expect(405, "PUT", path).headers["Allow"]
        assert set(allowed.lower().split(", ")) == set(operations)
        for method, operation in operations.items():
            parameters = map(contract.resolve, operation.get("parameters", []))
            detail = daemon.expect(400, method.upper(), f"{path}?zzzzzzzz=1").json["detail"]
            assert set(detail.split("allowed: ")[1].split(", ")) == (
                {each["name"] for each in parameters if each["in"] == "query"} or {"none"}
            )


@pytest.mark.parametrize(
    "fields",
    [
        {"model": {"ising": 1e-300}},
        {
            "model": {"ising": 5e-10},
            "disorder": {"model": {"ising": 1e-10}, "probability": 0.5, "samples": 2},
        },
    ],
    ids=["clean", "disordered"],
)
def test_a_critical_temperature_that_could_not_be_read_back_is_refused(daemon, fields):
    problem = daemon.expect(422, "POST", "/v1/jobs", {"size": 4, "sweeps": 10, **fields}).json
    assert "the critical temperature is" in problem["detail"]
