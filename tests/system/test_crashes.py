"""A fault of the daemon's own fails the work that it is in, and does not repeat for ever."""
import http.client
import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from support.daemon import ASHKIND, ZF, codes, endless, job
from support.targets import aimed, assert_met

CRASHING = Path(ASHKIND).parent / "tests/ashkind_crashing"
DOOMED = 13


@pytest.fixture
def crash(launch, tmp_path):
    """Starts a daemon with a fault, and waits until it has died of that."""

    def once(fault, provoke=None):
        if provoke:
            daemon = launch(program=[CRASHING], env={"ASHKIND_CRASH": fault})
            with suppress(OSError, http.client.HTTPException):
                provoke(daemon)
            assert daemon.process.wait(100) != 0
            return
        # It may die before it has said where it listens.
        arguments = ["serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "data"]
        env = {**os.environ, "ASHKIND_CRASH": fault}
        done = subprocess.run([CRASHING, *arguments], env=env, capture_output=True, timeout=100)
        assert done.returncode != 0

    return once


def crashes(daemon, path):
    return [each for each in daemon.get(f"{path}/events")["items"] if each["type"] == "crashed"]


@pytest.mark.parametrize(
    "fault, spec, words",
    [
        ("slice:segv", job(size=DOOMED), "sweeps of job 1 (replica 0, from sweep 0): Segmentation"),
        ("slice:stack", job(size=DOOMED), "sweeps of job 1"),
        ("team:abort", job(size=DOOMED), "sweeps of job 1 (replica 0, from sweep 0): Aborted"),
        ("job:segv", aimed("chi_omega", 9, model=ZF, size=DOOMED), "analysis of job 1"),
        ("plan:abort", aimed("chi_omega", 9, model=ZF, size=DOOMED), "planning a round of job 1"),
        ("study:segv", aimed("z_int", 1, model=ZF, sizes=[4, DOOMED]), "analysis of study 1"),
        ("plan:segv", aimed("z_int", 1, model=ZF, sizes=[4, DOOMED]), "a round of study 1"),
    ],
    ids=lambda value: value if ":" in value and " " not in value else "",
)
def test_work_that_crashes_thrice_fails_and_the_rest_goes_on(launch, crash, fault, spec, words):
    crash(fault, lambda daemon: daemon.submit(spec))
    crash(fault)
    crash(fault)
    daemon = launch(program=[CRASHING], env={"ASHKIND_CRASH": fault})
    path = "/v1/studies/1" if "sizes" in spec else "/v1/jobs/1"
    failed = daemon.get(path)
    assert failed["state"] == "failed" and "crashed 3 times" in failed["error"]
    assert words in failed["error"] and words in daemon.log.read_text()
    assert len(crashes(daemon, path)) == 3
    assert_met(daemon.run(aimed("chi_omega", 1, model=ZF, size=4)))
    daemon.stop()

    mended = launch()
    mended.post(f"{path}/resume")
    results = mended.finish(path)
    assert results["final"] and results.get("target", {"met": True})["met"]


@pytest.mark.parametrize("view", ["results", "fits?observable=chi_omega", "results?watch"])
def test_a_reader_cannot_crash_the_daemon_a_fourth_time(launch, crash, view):
    healthy = launch()
    study = healthy.submit({"jobs": [job(size=4), job(size=DOOMED)]})
    expected, series = healthy.finish(study), healthy.text("/v1/jobs/2/series?format=csv")
    healthy.stop()
    for _ in range(3):
        crash("study:segv", lambda daemon: daemon.request("GET", f"{study}/{view}"))
    daemon = launch(program=[CRASHING], env={"ASHKIND_CRASH": "study:segv"})
    assert daemon.state(study) == "failed"
    assert b"crashed 3 times in the analysis" in daemon.request("GET", f"{study}/{view}").body
    assert daemon.text("/v1/jobs/2/series?format=csv") == series
    assert daemon.get("/v1/jobs/2/results")["final"]
    daemon.stop()
    mended = launch()
    assert mended.post(f"{study}/resume")["state"] == "done"
    assert mended.get(f"{study}/results") == expected


def test_a_study_outlives_a_job_whose_analysis_crashes(launch, crash):
    healthy = launch()
    study = healthy.submit({"jobs": [job(size=4), job(size=8), job(size=DOOMED)]})
    healthy.get(f"{study}?wait=100")
    healthy.stop()
    for _ in range(3):
        crash("job:abort", lambda daemon: daemon.get(f"{study}/results"))
    daemon = launch(program=[CRASHING], env={"ASHKIND_CRASH": "job:abort"})
    assert [daemon.state(f"/v1/jobs/{number}") for number in (1, 2, 3)] == ["done"] * 2 + ["failed"]
    assert "crashed 3 times" in daemon.expect(500, "GET", "/v1/jobs/3/results").json["detail"]
    results = daemon.get(f"{study}/results")
    assert "job_warnings" in codes(results)
    assert results["models"][0]["exponents"]["gamma_over_nu"]["value"] > 1


def test_a_fault_that_all_jobs_share_fails_their_study(launch, crash):
    healthy = launch()
    study = healthy.submit({"jobs": [job(size=DOOMED, seed=seed) for seed in range(8)]})
    healthy.get(f"{study}?wait=100")
    healthy.stop()
    for _ in range(4):
        crash("job:abort", lambda daemon: daemon.get(f"{study}/results"))
    daemon = launch(program=[CRASHING], env={"ASHKIND_CRASH": "job:abort"})
    assert daemon.state(study) == "failed"
    reason = daemon.expect(500, "GET", f"{study}/results").json["detail"]
    assert "crashed 4 times in the analysis of study 1" in reason
    daemon.stop()
    mended = launch()
    mended.post(f"{study}/resume")
    assert mended.finish(study)["final"]


def test_crashes_in_different_slices_do_not_add_up(launch, crash):
    crash("slice:segv", lambda daemon: daemon.submit(endless(size=DOOMED)))
    for _ in range(2):
        crash("slice:segv")
        healthy = launch()
        healthy.advances("/v1/jobs/1")
        healthy.stop()
        crash("slice:segv")
    daemon = launch()
    daemon.advances("/v1/jobs/1")
    assert len(crashes(daemon, "/v1/jobs/1")) == 5


def cpu_time(thread):
    """0 for one that has just ended, as that of a connection may."""
    with suppress(OSError):
        return int((thread / "schedstat").read_text().split()[0])
    return 0


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSEGV, signal.SIGABRT])
def test_a_signal_from_outside_is_not_the_fault_of_any_work(launch, number):
    """A signal that is sent to a thread's id goes to that thread if it can."""
    daemon = launch()
    path = daemon.submit(endless())
    for _ in range(3):
        daemon.advances(path)
        threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
        os.kill(int(max(threads, key=cpu_time).name), number)
        assert daemon.process.wait(100) != 0
        daemon = launch()
    daemon.advances(path)
    assert not crashes(daemon, path)
