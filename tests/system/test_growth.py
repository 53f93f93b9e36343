"""Work that grows, by a PATCH or by its target, keeps to the limits of a submission."""
import sqlite3
from contextlib import closing

import pytest

from support.daemon import ZF, job
from support.targets import advice, aimed, without_ids

ISING = {"ising": 1, "temperature": 3}


def diluted(samples, **fields):
    disorder = {"model": {"ising": 0}, "probability": 0.1, "samples": samples}
    return {"model": ISING, "disorder": disorder, "sweeps": 20, "seed": 1, **fields}


def snapshots(count, every=10):
    return {"snapshots": {"every": every, "count": count}}


# 4096 spins in each of 100 snapshots allow 9765 samples.
PICTURED = diluted(10, size=64, **snapshots(100))
CORRELATED = diluted(10, size=64, measure=["correlation"])


def assert_refused_whole(daemon, path, change, field, words):
    before = daemon.get(f"{path}?wait=100")
    results = daemon.get(f"{path}/results")
    problem = daemon.expect(422, "PATCH", path, change).json
    assert problem["field"] == field and words in problem["detail"]
    assert daemon.get(path) == before and daemon.get(f"{path}/results") == results


@pytest.mark.parametrize("as_study", [False, True], ids=["job", "study"])
@pytest.mark.parametrize(
    "spec, samples, words",
    [(PICTURED, 9766, "snapshots may hold"), (CORRELATED, 10**6, "correlation keeps")],
    ids=["snapshots", "correlation"],
)
def test_samples_cannot_pass_the_limits_of_a_job(daemon, spec, samples, words, as_study):
    larger = {**spec, "disorder": {**spec["disorder"], "samples": samples}}
    assert words in daemon.expect(422, "POST", "/v1/jobs", larger).json["detail"]
    path = daemon.submit({"jobs": [spec]} if as_study else spec)
    assert_refused_whole(daemon, path, {"samples": samples}, "disorder.samples", words)


def test_samples_may_reach_the_limit(daemon):
    path = daemon.submit(PICTURED)
    assert daemon.patch(path, samples=9765)["spec"]["disorder"]["samples"] == 9765
    daemon.expect(200, "GET", f"{path}/results")
    daemon.expect(204, "DELETE", path)


def test_a_change_to_one_job_counts_against_its_study(daemon):
    study = daemon.submit({"jobs": [diluted(9, size=64, **snapshots(10**5))] * 4 + [PICTURED]})
    last = f"/v1/jobs/{daemon.get(study)['jobs'][-1]}"
    assert_refused_whole(daemon, last, {"samples": 9000}, "snapshots", "a study may have")


@pytest.mark.parametrize(
    "spec, size, words",
    [
        ({**diluted(4, **snapshots(10**6)), "sizes": [4]}, 64, "snapshots may hold"),
        (
            {"model": ZF, "sizes": [4], "sweeps": 2, "measure": ["correlation"], "replicas": 2100},
            1024,
            "correlation keeps",
        ),
    ],
    ids=["snapshots", "correlation"],
)
def test_an_added_size_is_judged_as_a_submitted_one(daemon, spec, size, words):
    assert_refused_whole(daemon, daemon.submit(spec), {"sizes": [size]}, "sizes", words)


def test_a_target_stops_at_the_limit_and_names_it(daemon):
    """64 spins in each of 625,000 snapshots allow 100 samples."""
    spec = diluted(30, size=8, sweeps=400, thermalization=200, **snapshots(625000, every=100))
    path = daemon.submit(aimed("internal_energy", 1e-4, **spec))
    assert "more samples than its snapshots allow" in advice(daemon.finish(path))
    assert daemon.get(path)["spec"]["disorder"]["samples"] == 100


def test_a_plan_in_a_spec_is_judged_too(daemon):
    path = daemon.submit(aimed("internal_energy", 1, jobs=[PICTURED]))
    spec = daemon.get(path)["spec"]
    daemon.expect(204, "DELETE", path)
    spec["target"]["plan"][0]["samples"] = 10000
    problem = daemon.expect(422, "POST", "/v1/studies", spec).json
    assert problem["field"] == "target.plan" and "snapshots may hold" in problem["detail"]


@pytest.mark.parametrize("as_study", [False, True], ids=["job", "study"])
def test_stored_work_that_is_past_a_limit_opens_whole(launch, as_study):
    """Release 1.1 let a job get there. The room for snapshots that it never takes changes nothing
    else, so the same job within the limit gives the answers."""
    spec = diluted(10, size=8, **snapshots(2))
    daemon = launch()
    for _ in range(2):
        daemon.get(daemon.submit({"jobs": [spec]} if as_study else spec) + "?wait=100")
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "ashkind.db")) as database, database:
        edit = "SET spec = replace(spec, '\"count\":2', '\"count\":10000000')"
        assert database.execute(f"UPDATE jobs {edit} WHERE id = 1").rowcount == 1
        database.execute(f"UPDATE study_specs {edit} WHERE study_id = 1")
    daemon = launch()
    assert daemon.get("/v1/jobs/1")["spec"]["snapshots"]["count"] == 10**7
    for view in ("results?format=csv", "series", "snapshots", "spins?snapshot=1"):
        past, within = (daemon.expect(200, "GET", f"/v1/jobs/{n}/{view}").body for n in (1, 2))
        assert past == within, view
    path = "/v1/studies/1" if as_study else "/v1/jobs/1"
    daemon.patch(path, name="kept", sweeps=40)
    daemon.finish(path)
    assert daemon.get("/v1/jobs/1/results")["sweeps"] == 400
    daemon.expect(422, "PATCH", path, {"samples": 11})


@pytest.mark.parametrize("kind", ["jobs", "studies"])
def test_a_spec_is_accepted_again_after_its_budget_was_lowered(daemon, kind):
    spec = job(size=32, sweeps=20000)
    path = daemon.submit(spec if kind == "jobs" else {"jobs": [spec]})
    daemon.finish(path)
    daemon.patch(path, target={"of": "internal_energy", "error": 1, "max_cpu_seconds": 1e-3})
    results = without_ids(daemon.finish(path))
    assert without_ids(daemon.run(daemon.get(path)["spec"])) == results
