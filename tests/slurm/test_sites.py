"""Sites' limits and troubles, as a mock of Slurm's commands tells of them."""
import sqlite3
from contextlib import closing

import pytest
from mock_slurm import FAILED, POLICY

from support.daemon import ASHKIND, command, job, until

ON_SLURM = job(backend="slurm")


def fault(daemon):
    return daemon.get("/v1/status")["slurm"]["fault"]


def assert_waits(daemon, path, cause, attempts):
    """For more attempts than would fail a job, with the cause in every status."""

    def has_tried_enough():
        assert cause in fault(daemon)
        return len(attempts()) > 5

    until(lambda: fault(daemon))
    until(has_tried_enough)
    assert "ashkind_slurm_fault 1\n" in daemon.text("/metrics")
    assert daemon.state(path) in ("queued", "running")


def assert_recovers(daemon, path):
    assert daemon.finish(path) == daemon.run(job())
    until(lambda: "ashkind_slurm_fault 0\n" in daemon.text("/metrics"))


@pytest.mark.parametrize(
    "says",
    [
        FAILED + "Invalid account or account/partition combination specified",
        FAILED + "Requested node configuration is not available",
        FAILED + "Unable to contact slurm controller (connect failure)",
        FAILED + "Socket timed out on send/recv operation",
        'sbatch: error: slurm_set_addr: Unable to resolve "head"\n'
        "sbatch: error: Unable to establish control machine address",
        "sbatch: error: QOSGrpSubmitJobsLimit\n" + FAILED + POLICY,
        "Welcome to the cluster. " * 200 + "A rule that no manual lists.",
    ],
    ids=lambda says: says[-40:],
)
def test_a_refusal_that_is_not_the_jobs_fault_is_waited_for(mock, serve_mock, says):
    mock.configure(says=says)
    daemon = serve_mock()
    path = daemon.submit(ON_SLURM)
    assert_waits(daemon, path, says[-30:], lambda: mock.calls("refused"))
    assert says[-30:] in daemon.get(path)["waiting"]
    assert daemon.get("/v1/status")["slurm"]["in_flight"] == 0
    mock.configure()
    assert_recovers(daemon, path)


def test_pre_emption_before_the_first_slice_is_waited_for(mock, serve_mock):
    mock.configure(ending="PREEMPTED")
    daemon = serve_mock()
    path = daemon.submit(ON_SLURM)
    assert_waits(daemon, path, "PREEMPTED", lambda: mock.calls("sbatch"))
    mock.configure()
    assert_recovers(daemon, path)


def test_a_worker_that_the_nodes_lack_is_waited_for(mock, serve_mock, tmp_path):
    daemon = serve_mock("--slurm-worker", tmp_path / "worker")
    path = daemon.submit(ON_SLURM)
    assert_waits(daemon, path, "worker: ", lambda: mock.calls("sbatch"))
    (tmp_path / "worker").symlink_to(ASHKIND)
    assert_recovers(daemon, path)


def test_a_limit_on_submitted_jobs_is_filled_and_no_more(mock, serve_mock):
    limit = "AssocGrpSubmitJobsLimit"
    mock.configure(max_jobs=7, limit=limit, ending="PENDING")
    daemon = serve_mock()
    path = daemon.submit(job(backend="slurm", replicas=12))
    assert limit in until(lambda: fault(daemon))
    assert daemon.get("/v1/status")["slurm"]["in_flight"] == len(mock.live()) == 7
    mock.configure(max_jobs=7, limit=limit)
    for name in mock.live():
        mock.run(name, ASHKIND)
    assert daemon.finish(path) == daemon.run(job(replicas=12))
    assert len(mock.jobs()) == 12


@pytest.mark.parametrize(
    "says, state",
    [
        ("Notice. " * 200 + "\nsbatch: error: CPU count per node can not be satisfied", "failed"),
        ("sbatch: error: wide jobs run only at night", "queued"),
    ],
    ids=["its own fault", "the site's rule"],
)
def test_a_request_that_is_refused_holds_up_no_other(mock, serve_mock, says, state):
    mock.configure(says=says, if_given="--cpus-per-task=2")
    daemon = serve_mock("--slurm-max-jobs", 2)
    wide = daemon.submit(job(backend="slurm", size=400, threads=2, replicas=3, priority=1))
    assert daemon.run(ON_SLURM) == daemon.run(job())
    until(lambda: daemon.state(wide) == state)
    assert says[-30:] in daemon.get(wide)["error" if state == "failed" else "waiting"]


@pytest.mark.parametrize(
    "options, env, sent",
    [
        ([], {}, ["--mem-per-cpu=128M"]),
        (["--slurm-memory", "mem-per-cpu"], {}, ["--mem-per-cpu=128M"]),
        (["--slurm-memory", "none"], {}, []),
        (["--slurm-option", "--mem-per-cpu=1G"], {}, ["--mem-per-cpu=1G"]),
        ([], {"SBATCH_MEM_PER_CPU": "1G"}, []),
    ],
)
def test_a_site_may_forbid_the_option_mem(mock, serve_mock, options, env, sent):
    says = f"sbatch: error: use --mem-per-cpu\n{FAILED}Memory specification can not be satisfied"
    mock.configure(says=says, if_given="--mem")
    assert serve_mock(*options, env=env).run(ON_SLURM)["final"]
    assert [word for word in mock.calls("sbatch")[0].split() if word.startswith("--mem")] == sent
    assert len(mock.calls("refused")) == (not options and not env)


def test_an_unreadable_spec_fails_its_job_alone(mock, serve_mock):
    mock.configure(says=FAILED + "Connection refused")
    daemon = serve_mock()
    daemon.submit({"jobs": [job(seed=seed) for seed in (1, 2, 3)], "backend": "slurm"})
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "ashkind.db")) as database, database:
        database.execute("UPDATE jobs SET spec = json_set(spec, '$.size', -1) WHERE id = 2")
    mock.configure()
    daemon = serve_mock(checked=False)
    assert daemon.get("/v1/studies/1?wait=100")["job_states"]["done"] == 2
    assert "size" in daemon.get("/v1/jobs/2")["error"]


def test_a_slice_that_cannot_be_saved_holds_up_no_other_job(mock, serve_mock, tmp_path):
    mock.configure(ending="PENDING")
    daemon = serve_mock()
    path = daemon.submit(ON_SLURM)
    name = until(mock.live)[0]
    (task,) = tmp_path.glob("spool/*/batch-1/0")
    (task / "slice-0").mkdir()
    assert "job 1, replica 0: cannot read" in until(lambda: fault(daemon))
    mock.configure()
    assert daemon.run(job(backend="slurm", seed=2))["final"]
    (task / "slice-0").rmdir()
    mock.run(name, ASHKIND)
    assert_recovers(daemon, path)


def test_an_unknown_way_to_ask_for_memory_is_refused():
    assert b"mem, mem-per-cpu, none" in command("serve", "--slurm-memory", "lots").stderr
