"""Replicas that Slurm accepts and leaves pending, on the mock."""
import pytest
from mock_slurm import FAILED

from support.daemon import ASHKIND, endless, job, until

WIDE = job(size=400, threads=2, replicas=5, sweeps=20, thermalization=0)
LIMIT = "QOSMaxCpuPerJobLimit"


def submit(daemon, spec, **changes):
    return daemon.submit({**spec, "backend": "slurm", **changes})


def history(daemon, path):
    return [event["type"] for event in daemon.get(f"{path}/events")["items"]]


def slurm(daemon):
    return daemon.get("/v1/status")["slurm"]


def await_probe(mock, submissions):
    """Returns the one element that is left in Slurm's queue."""
    until(lambda: len(mock.calls("sbatch")) == submissions and len(mock.live()) == 1, 20)
    return mock.live()[0]


def test_a_blocked_job_says_so_once_and_lets_others_through(mock, serve_mock, await_polls):
    mock.configure(reasons={2: LIMIT})
    daemon = serve_mock("--slurm-max-jobs", 1)
    study = daemon.submit({"jobs": [WIDE], "backend": "slurm", "priority": 1})
    path = "/v1/jobs/1"
    await_probe(mock, 2)
    assert daemon.run(job(backend="slurm")) == daemon.run(job())
    cause = daemon.get(path)["waiting"]
    assert f"({LIMIT}); submit the job with fewer threads" in cause
    assert daemon.get(path)["blocked"] and daemon.state(path) == "queued"
    assert slurm(daemon)["fault"] == cause
    for line in ("ashkind_slurm_fault 1\n", "ashkind_slurm_jobs_blocked 1\n"):
        assert line in daemon.text("/metrics")
    for route in (path, f"{path}/events", study, "/v1/status"):
        text = daemon.text(f"{route}?format=text")
        assert LIMIT in text and "blocked" in text
    assert f"blocked, 0% done: {cause}" in daemon.text(f"{path}?watch&wait=0.01")
    assert daemon.log.read_text().count(LIMIT) == 1 and len(mock.calls("sbatch")) == 3

    daemon.kill()
    daemon = serve_mock()
    assert daemon.get(path)["waiting"] == cause
    probe = await_probe(mock, 4)
    await_polls(2)
    assert history(daemon, path) == ["submitted", "blocked"]

    mock.configure()
    mock.run(probe, ASHKIND)
    assert daemon.finish(path) == daemon.run(WIDE)
    assert history(daemon, path).count("unblocked") == 1
    assert slurm(daemon)["fault"] is None and slurm(daemon)["blocked_jobs"] == 0
    assert "no progress" not in daemon.log.read_text()


def test_a_job_that_is_blocked_midway_keeps_its_sweeps_and_has_no_eta(mock, serve_mock):
    mock.configure(ending="PENDING")
    daemon = serve_mock("--slurm-max-jobs", 1)
    path = submit(daemon, job(replicas=2))
    mock.run(until(mock.live)[0], ASHKIND)
    until(lambda: daemon.get(path)["progress"]["eta_seconds"])
    mock.configure(reasons={1: "AssocMaxWallDurationPerJobLimit"})
    until(lambda: slurm(daemon).get("blocked_jobs"), 20)
    progress = daemon.get(path)["progress"]
    assert progress["fraction"] == 0.5 and progress["eta_seconds"] is None
    daemon.post(f"{path}/cancel")
    until(lambda: not slurm(daemon)["fault"] and not mock.live())
    assert "blocked" not in daemon.get(path)


def test_a_probe_that_slurm_has_given_up_is_replaced(mock, serve_mock):
    mock.configure(reasons={1: "InvalidQOS"})
    daemon = serve_mock()
    path = submit(daemon, job(replicas=3))
    await_probe(mock, 2)
    await_probe(mock, 3)
    assert "--array=0-0" in mock.calls("sbatch")[-1]
    assert history(daemon, path) == ["submitted", "blocked"]
    assert daemon.log.read_text().count("InvalidQOS") == 1


def test_a_limit_on_submitted_jobs_does_not_undo_the_block(mock, serve_mock, await_polls):
    mock.configure(reasons={2: LIMIT}, max_jobs=2)
    daemon = serve_mock()
    path = submit(daemon, WIDE)
    await_probe(mock, 2)
    await_polls(2)
    assert len(mock.calls("sbatch")) == 2 and history(daemon, path) == ["submitted", "blocked"]
    daemon.kill()
    mock.configure(reasons={2: LIMIT}, says=FAILED + "Invalid partition name specified")
    daemon = serve_mock()
    until(lambda: "Invalid partition" in daemon.get(path)["waiting"], 20)


def test_the_others_follow_a_probe_that_only_waits_its_turn(mock, serve_mock):
    mock.configure(reasons={2: LIMIT})
    daemon = serve_mock()
    path = submit(daemon, WIDE)
    await_probe(mock, 2)
    mock.configure(reasons={2: "Priority"})
    until(lambda: len(mock.live()) == 5 and "queue (Priority)" in daemon.get(path)["waiting"])
    assert not slurm(daemon)["fault"]


@pytest.mark.parametrize("reason, priority", [("QOSMaxJobsPerUserLimit", 0), ("JobHeldAdmin", 1)])
def test_an_ordinary_wait_and_a_hold_are_left_alone(
    mock, serve_mock, await_polls, reason, priority
):
    mock.configure(reasons={1: reason})
    daemon = serve_mock("--slurm-max-jobs", 2)
    path = submit(daemon, job(replicas=2))
    until(lambda: reason in daemon.get(path)["waiting"])
    submit(daemon, job(), priority=priority)
    await_polls(3)
    assert len(mock.calls("sbatch")) == 1 and not mock.calls("scancel")
    assert bool(slurm(daemon)["fault"]) == (reason == "JobHeldAdmin")


def test_a_higher_priority_takes_only_the_places_that_it_needs(mock, serve_mock):
    mock.configure(reasons={2: "Resources"})
    daemon = serve_mock("--slurm-max-jobs", 3)
    submit(daemon, WIDE)
    until(lambda: len(mock.live()) == 3)
    urgent = submit(daemon, job(), priority=1)
    until(lambda: daemon.state(urgent) == "done", 20)
    until(lambda: len(mock.live()) == 3)
    assert {"100_0", "100_1"} < set(mock.live()) and len(mock.calls("scancel")) == 1
    assert "no progress" not in daemon.log.read_text()


def test_a_priority_that_sbatch_refuses_displaces_others_only_once(mock, serve_mock, await_polls):
    mock.configure(reasons={1: "Priority"}, says=FAILED + "no", if_given="--cpus-per-task=2")
    daemon = serve_mock("--slurm-max-jobs", 1)
    submit(daemon, endless())
    until(mock.live)
    submit(daemon, WIDE, priority=1)
    await_probe(mock, 2)
    await_polls(4)
    assert len(mock.calls("scancel")) == 1
