"""The same spec gives the same bits, however and wherever it runs."""
import http.client
import os
import random
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.daemon import ZF, command, job, run_alone, until

JOBS = [
    job(size=33, sweeps=20000, replicas=2),
    job(size=400, sweeps=100, threads=2),
    *(
        job(size=12, sweeps=10000, algorithm=name)
        for name in ("direct", "wolff", "reflection", "metropolis")
    ),
    job(model={"J": 0.4, "K": 0.1, "q": 3}, lattice="triangular", sweeps=10000),
    job(model={"ising": 1}, lattice="cubic", size=51, sweeps=100, threads=2),
    job(model={"potts": 10}, lattice="honeycomb", aspect=[3, 1], boundary="open", sweeps=10000),
    job(size=9, boundary=["antiperiodic", "periodic"], sweeps=10000),
    job(model={"potts": 7}, size=12, sweeps=10000, algorithm="multicanonical"),
    job(model={"J": 0.3, "K": 0.1, "q": 3, "h": 0.01, "hp": -0.02}, size=12, sweeps=5000),
    job(model={"potts": 3}, stream=1, sweeps=10000),
]
STUDY = {"jobs": JOBS, "seed": 1}


@pytest.fixture(scope="module")
def undisturbed(daemon):
    return daemon.run(STUDY)["models"]


@pytest.mark.parametrize("isa, workers", [("portable", 3), ("avx2", 1), ("avx512", 2)])
def test_run_equals_serve_on_any_kernel_and_any_workers(undisturbed, isa, workers):
    if b"cannot run" in command("run", "-", env={"ASHKIND_ISA": isa}).stderr:
        warnings.warn(f"the {isa} kernel is not tested, since this processor cannot run it")
        pytest.skip(f"this processor has no {isa}")
    assert run_alone(STUDY, "--workers", workers, env={"ASHKIND_ISA": isa})["models"] == undisturbed


def test_sigkill_and_sigterm_change_nothing(launch, undisturbed):
    daemon = launch("--checkpoint-seconds", 0.005)
    path = daemon.submit(STUDY)
    for stop, fraction in [("kill", 0.05), ("stop", 0.15), ("kill", 0.25), ("kill", 0.35)]:
        until(lambda: daemon.get(path)["progress"]["fraction"] > fraction)
        daemon.advances(path)  # so that the signal finds a job running
        seen = daemon.sweeps(path)
        getattr(daemon, stop)()
        daemon = launch("--checkpoint-seconds", 0.005)
        assert daemon.sweeps(path) >= seen
    assert daemon.finish(path)["models"] == undisturbed
    events = {
        event["type"]
        for number in daemon.get(path)["jobs"]
        for event in daemon.get(f"/v1/jobs/{number}/events")["items"]
    }
    assert {"interrupted", "shutdown"} <= events


def test_slices_that_run_while_the_last_is_saved_change_nothing(launch):
    """The first slices are too short to fill. At some 15 bytes a sweep, the later ones do."""
    spec = job(size=16, sweeps=1400000, thermalization=10)
    daemon = launch()
    path = daemon.submit(spec)
    until(lambda: daemon.get(path)["progress"]["fraction"] > 0.6)
    daemon.kill()
    assert launch().finish(path) == launch("--checkpoint-seconds", 0.02, data="short").run(spec)


def test_slices_that_snapshots_fill_change_nothing(launch):
    """They fill in 64 sweeps, which is soon enough under ThreadSanitizer too."""
    spec = job(model={"J": 0.01}, size=512, sweeps=200, thermalization=0)
    daemon = launch()
    filled = daemon.run({**spec, "snapshots": {"every": 1, "count": 200}})
    assert filled["state_hash"] == daemon.run(spec)["state_hash"]


def submit_until_killed(daemon, seeds, acknowledged):
    try:
        for seed in seeds:
            acknowledged[seed] = daemon.submit(job(sweeps=3000, replicas=2, seed=seed))
            time.sleep(0.01)
    except (OSError, http.client.HTTPException):
        pass


def test_every_acknowledged_job_survives_sigkill_at_random_moments(launch):
    """ASHKIND_KILLS sets how many."""
    generator, acknowledged = random.Random(1), {}
    for kill in range(int(os.environ.get("ASHKIND_KILLS", 20))):
        daemon = launch("--checkpoint-seconds", 0.001, checked=False)
        client = threading.Thread(
            target=submit_until_killed, args=(daemon, range(10 * kill, 10 * kill + 5), acknowledged)
        )
        client.start()
        if kill % 4 == 0:  # however slow the machine, some jobs are acknowledged
            until(lambda: 10 * kill in acknowledged)
        time.sleep(generator.uniform(0, 0.06))
        daemon.kill()
        client.join()
    survivor, reference = launch(checked=False), launch(data="reference", checked=False)
    assert len(acknowledged) >= 5
    for seed, path in acknowledged.items():
        assert survivor.finish(path) == reference.run(job(sweeps=3000, replicas=2, seed=seed))


@pytest.mark.parametrize("algorithm", ["embedding", "wolff"])
def test_extending_a_job_equals_asking_at_the_start(daemon, algorithm):
    spec = job(algorithm=algorithm, replicas=2, keep_series=9000)
    path = daemon.submit(spec)
    daemon.finish(path)
    assert daemon.patch(path, sweeps=7000)["spec"]["thermalization"] == 200
    assert daemon.finish(path) == daemon.run({**spec, "sweeps": 7000, "thermalization": 200})
    assert "at least 7000" in daemon.expect(422, "PATCH", path, {"sweeps": 6999}).json["detail"]


def test_extending_a_study_equals_asking_at_the_start(daemon):
    def without_ids(results):
        return [
            {**model, "table": [{**row, "job": 0} for row in model["table"]]}
            for model in results["models"]
        ]

    spec = {"models": [ZF, {"y": 1}], "sizes": [4, 8], "sweeps": 2000, "seed": 3}
    path = daemon.submit(spec)
    daemon.finish(path)
    assert len(daemon.patch(path, sizes=[8, 6], sweeps=5000)["jobs"]) == 6
    at_once = daemon.run({**spec, "sizes": [4, 6, 8], "sweeps": 5000, "thermalization": 200})
    assert without_ids(daemon.finish(path)) == without_ids(at_once)


def test_a_refused_change_changes_nothing(daemon):
    path = daemon.submit({"models": [ZF], "sizes": [4], "sweeps": 100})
    daemon.finish(path)
    before = daemon.get(path)
    assert (
        daemon.expect(422, "PATCH", path, {"sweeps": 200, "sizes": [6, 1]}).json["field"]
        == "sizes[1]"
    )
    assert daemon.get(path) == before


def test_idle_workers_share_an_analysis_and_change_nothing_in_it(launch):
    """Each helper reserves memory of its own, which shows whether there was one."""
    line = {"from": {"J": 0.3}, "to": {"J": 0.6}, "steps": 12}
    spec = {"scan": line, "sizes": [4, 6, 8], "sweeps": 3000, "seed": 1}
    answers, reserved = [], []
    for workers in (1, 4):
        daemon = launch("--workers", workers, data=f"data-{workers}")
        path = daemon.submit(spec)
        daemon.get(f"{path}?wait=100")
        with ThreadPoolExecutor(1) as pool:
            reading, seen = pool.submit(daemon.get, f"{path}/results"), {0}
            while not reading.done():
                seen.add(daemon.get("/v1/status")["memory"]["request_bytes"])
        answers.append(reading.result())
        reserved.append(max(seen))
    assert answers[0] == answers[1]
    assert reserved[1] > reserved[0] > 0
