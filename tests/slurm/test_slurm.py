"""The Slurm back end on a real cluster."""
import os
import shutil
import signal

import pytest

from support.daemon import ASHKIND, ZF, endless, job, until


@pytest.fixture
def serve(cluster, launch, tmp_path):
    """Its Slurm commands are logged, and tmp_path/bin/NAME.after runs after the real one.

    The cluster comes first, so that it is drained last: a daemon that still ran would refill it."""
    (tmp_path / "bin").mkdir()
    for name in ("sbatch", "squeue", "scancel"):
        script(
            tmp_path / "bin" / name,
            f'echo "{name} $*" >>"{tmp_path}/calls"\n'
            f'{shutil.which(name)} "$@" || exit\n[ ! -e "$0.after" ] || . "$0.after"',
        )

    def start(*options, **env):
        return launch(
            "--slurm-spool",
            tmp_path / "the spool",
            "--slurm-poll-seconds",
            0.2,
            "--slurm-slice-seconds",
            0.2,
            *options,
            env={**cluster.env, "PATH": f"{tmp_path}/bin:{cluster.env['PATH']}", **env},
        )

    return start


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def calls(tmp_path, name):
    return [line for line in (tmp_path / "calls").read_text().splitlines() if line.startswith(name)]


def slices(tmp_path):
    return [path for path in tmp_path.glob("the spool/*/*/*/slice-*") if not path.suffix]


def worker_of(cluster, slurm_job):
    for line in cluster.ask(
        "scontrol", "listpids", cluster.ask("squeue", "-h", "-j", slurm_job, "-o", "%A").strip()
    ).splitlines()[1:]:
        pid = line.split()[0]
        if os.path.realpath(f"/proc/{pid}/exe") == os.path.realpath(ASHKIND):
            return int(pid)
    return None


def test_a_study_ends_as_the_local_one_through_scancel_and_kills(serve, cluster, tmp_path):
    spec = {
        "name": "$(touch x); --wrap",
        "models": [ZF],
        "sizes": [48, 64],
        "sweeps": 250000,
        "replicas": 3,
        "seed": 1,
    }
    daemon = serve()
    path = daemon.submit({**spec, "backend": "slurm"})
    daemon.advances(path)
    assert not daemon.get(f"{path}/results")["final"]
    cluster.ask("scancel", until(cluster.jobs)[0])
    daemon.advances(path)
    os.kill(
        until(lambda: (jobs := cluster.jobs()) and worker_of(cluster, jobs[-1])), signal.SIGKILL
    )
    daemon.advances(path)
    daemon.kill()
    until(lambda: len(slices(tmp_path)) > 5)

    daemon = serve()
    on_slurm = daemon.finish(path)
    assert daemon.get("/v1/status")["workers"]["site_sweeps"] == 0
    local = daemon.run(spec)
    for row in local["models"][0]["table"]:
        row["job"] -= 2
    assert on_slurm == local
    submissions = calls(tmp_path, "sbatch")
    assert "--array=0-5" in submissions[0] and "--mem=128M" in submissions[0]
    assert 2 <= len(submissions) <= 3 and "touch" not in "".join(submissions)
    until(lambda: not list(tmp_path.glob("the spool/*/*")))


def test_a_crash_just_after_sbatch_submits_nothing_twice(serve, tmp_path):
    script(tmp_path / "bin/sbatch.after", "kill -KILL $PPID")
    daemon = serve()
    path = daemon.submit(job(backend="slurm", size=32, sweeps=300000))
    assert daemon.process.wait(60) == -signal.SIGKILL
    daemon = serve()
    assert daemon.finish(path) == daemon.run(job(size=32, sweeps=300000))
    assert len(calls(tmp_path, "sbatch")) == 1


def test_pause_cancel_and_delete_reach_slurm_within_its_limit(serve, cluster, tmp_path):
    daemon = serve("--slurm-max-jobs", 3, "--slurm-partition", "p", "--slurm-option", "--nice=5")
    for action in ("pause", "cancel", "delete"):
        path = daemon.submit(endless(backend="slurm", replicas=5))
        daemon.advances(path)
        until(lambda: daemon.state(path) == "running")
        assert len(cluster.jobs("running,pending")) == 3
        if action == "delete":
            daemon.expect(204, "DELETE", path)
        else:
            daemon.post(f"{path}/{action}")
        until(lambda: daemon.get("/v1/status")["slurm"]["in_flight"] == 0)
        assert not cluster.jobs("running,pending")
    daemon.post("/v1/jobs/1/resume")
    daemon.advances("/v1/jobs/1")
    assert "--partition=p --nice=5" in calls(tmp_path, "sbatch")[0]


def test_a_run_goes_on_past_the_time_limit(serve, cluster, tmp_path):
    """Slurm counts in minutes, so the limit is played by the SIGTERM that it sends."""
    limited = script(tmp_path / "worker", f'exec timeout --preserve-status 0.3 {ASHKIND} "$@"')
    daemon = serve("--slurm-worker", limited, "--slurm-slice-seconds", 100)
    spec = job(size=64, sweeps=150000)
    assert daemon.run({**spec, "backend": "slurm"}) == daemon.run(spec)
    assert len(calls(tmp_path, "sbatch")) > 1


def test_damaged_repeated_and_half_written_files_never_enter(serve, cluster, tmp_path):
    daemon, spec = serve(), job(size=64, sweeps=400000)
    path = daemon.submit({**spec, "backend": "slurm"})
    daemon.advances(path)
    daemon.kill()
    until(lambda: len(slices(tmp_path)) >= 3)
    first, second, third = sorted(slices(tmp_path), key=lambda file: int(file.name[6:]))[:3]
    first.with_name("slice-0").write_bytes(first.read_bytes() if first.name != "slice-0" else b"")
    first.with_suffix(".1.partial").write_bytes(first.read_bytes()[:100])
    second.write_bytes(third.read_bytes())
    third.write_bytes(third.read_bytes()[:-1])
    daemon = serve()
    assert daemon.finish(path) == daemon.run(spec)
    assert "slice file is damaged" in daemon.log.read_text()


def test_a_worker_that_keeps_failing_fails_the_job_with_its_cause(serve, tmp_path):
    broken = script(tmp_path / "worker", "echo something broke >&2; exit 3")
    daemon = serve("--slurm-worker", broken, "--slurm-poll-seconds", 0.05)
    failed = daemon.get(daemon.submit(job(backend="slurm")) + "?wait=200")
    assert "ended as FAILED (NonZeroExitCode); its log ends: something broke" in failed["error"]
    assert failed["state"] == "failed" and len(calls(tmp_path, "sbatch")) == 5


def test_a_job_that_no_node_can_hold_fails_alone(serve):
    daemon = serve("--slurm-poll-seconds", 0.05)
    large = daemon.submit(job(backend="slurm", model={"potts": 3}, size=16384, priority=1))
    assert daemon.run(job(backend="slurm"))["final"]
    assert "Memory specification" in daemon.get(f"{large}?wait=200")["error"]


@pytest.mark.parametrize("trouble", ["partition", "munge"])
def test_a_passing_trouble_is_waited_for(serve, cluster, tmp_path, trouble):
    if trouble == "munge":
        cluster.stop("munged")
    else:
        cluster.ask("scontrol", "update", "PartitionName=p", "State=DRAIN")
    daemon = serve()
    path = daemon.submit(job(backend="slurm"))
    until(lambda: "failed" in daemon.get(path)["waiting"] and len(calls(tmp_path, "sbatch")) > 6)
    assert daemon.get("/v1/status")["slurm"]["fault"]
    if trouble == "munge":
        cluster.start_munge()
    else:
        cluster.ask("scontrol", "update", "PartitionName=p", "State=UP")
    assert daemon.finish(path) == daemon.run(job())


@pytest.fixture
def partition(cluster):
    """Changes the settings of a second partition, `q`, which starts with no limits."""
    cluster.ask("scontrol", "create", "PartitionName=q", "Nodes=ALL")
    yield lambda setting: cluster.ask("scontrol", "update", "PartitionName=q", setting)
    cluster.ask("scancel", "--partition=q")
    until(lambda: not cluster.jobs("running,pending,completing"))
    cluster.ask("scontrol", "delete", "PartitionName=q")


def test_a_job_over_a_partitions_limit_lets_others_by_until_the_limit_is_raised(
    serve, cluster, partition
):
    partition("MaxCPUsPerNode=1")
    daemon = serve("--slurm-partition", "q", "--slurm-max-jobs", 3)
    spec = job(size=400, threads=2, replicas=3, sweeps=20, thermalization=0)
    wide = daemon.submit({**spec, "backend": "slurm"})
    until(lambda: daemon.get(wide).get("blocked"), 20)
    assert "2 threads and 128 MB (PartitionConfig)" in daemon.get(wide)["waiting"]
    assert daemon.run(job(backend="slurm")) == daemon.run(job())
    assert len(cluster.jobs("pending")) == 1
    partition("MaxCPUsPerNode=2")
    assert daemon.finish(wide) == daemon.run(spec)
    assert "no progress" not in daemon.log.read_text()


def test_a_job_over_the_time_limit_runs_after_a_restart_with_less(serve, cluster, partition):
    partition("MaxTime=10")
    daemon = serve("--slurm-partition", "q")
    path = daemon.submit(job(backend="slurm", replicas=2))
    until(lambda: "(PartitionTimeLimit); lower --slurm-minutes" in daemon.get(path)["waiting"], 20)
    daemon.kill()
    daemon = serve("--slurm-partition", "q", "--slurm-minutes", 10)
    assert daemon.finish(path) == daemon.run(job(replicas=2))
    assert not cluster.jobs("pending") and "no progress" not in daemon.log.read_text()


def test_a_higher_priority_passes_the_replicas_that_are_pending(serve, cluster):
    daemon = serve("--slurm-max-jobs", 4)
    low = daemon.submit(endless(backend="slurm", replicas=4))
    first, second = until(lambda: len(running := cluster.jobs()) == 2 and running)
    urgent = daemon.submit(job(backend="slurm", priority=1))
    until(lambda: not any(name.startswith(first[:-1]) for name in cluster.jobs("pending")), 20)
    assert set(cluster.jobs()) == {first, second}
    cluster.ask("scancel", first)
    assert daemon.finish(urgent)["final"] and daemon.state(low) == "running"


@pytest.mark.parametrize(
    "limit", ["MaxArraySize=2", "MaxArraySize=0", "MaxJobCount=3\nMinJobAge=2"]
)
def test_arrays_adapt_to_the_controllers_limits(serve, cluster, limit):
    cluster.restart(limit)
    try:
        daemon = serve()
        assert daemon.run(job(backend="slurm", replicas=4)) == daemon.run(job(replicas=4))
        assert "no progress" not in daemon.log.read_text()
    finally:
        cluster.restart()


def test_the_users_defaults_for_slurms_commands_hide_no_job(serve, cluster, tmp_path):
    daemon = serve(
        "--slurm-option",
        "--mem-per-cpu=100M",
        SQUEUE_PARTITION="other",
        SQUEUE_ACCOUNT="other",
        SCANCEL_PARTITION="other",
        SBATCH_WAIT="1",
    )
    path = daemon.submit(endless(backend="slurm"))
    daemon.advances(path)
    daemon.advances(path)
    daemon.post(f"{path}/cancel")
    until(lambda: not cluster.jobs("running,pending"))
    assert len(calls(tmp_path, "sbatch")) == 1


def test_an_unreachable_controller_is_waited_for(serve, cluster):
    cluster.stop("slurmctld")
    daemon = serve()
    path = daemon.submit(job(backend="slurm"))
    until(lambda: "Unable to contact" in daemon.get(path)["waiting"])
    local = daemon.run(job())
    cluster.start("slurmctld", "-D")
    assert daemon.finish(path) == local
