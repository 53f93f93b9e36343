"""Full disks, damaged data, a second daemon, and a clock that jumps."""
import glob
import os
import resource
import sqlite3
import subprocess
from contextlib import closing

import pytest

from support.daemon import codes, command, endless, job, until

LONG = job(size=16, sweeps=300000)


def edit(daemon, statement):
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "ashkind.db")) as database, database:
        database.execute(statement)


def assert_work_holds(daemon, path, cause):
    assert cause in until(lambda: daemon.get("/v1/status")["fault"])
    held = until(lambda: "disk" in (found := daemon.get(path)).get("waiting", "") and found)
    assert daemon.get(f"{path}/results")["sweeps"] >= held["progress"]["sweeps"]
    before = len(daemon.get("/v1/jobs")["items"])
    daemon.expect(507, "POST", "/v1/studies", {"jobs": [job(name="x" * 250)] * 3000})
    assert len(daemon.get("/v1/jobs")["items"]) == before


@pytest.mark.parametrize(
    "seconds, spec, fraction",
    [
        (0.02, LONG, 0),
        # By then its slices fill, and each runs while the last is saved.
        pytest.param(10, job(size=16, sweeps=2500000), 0.3, marks=pytest.mark.unsanitized),
    ],
)
def test_an_io_error_holds_work_until_it_passes(launch, seconds, spec, fraction):
    daemon = launch("--checkpoint-seconds", seconds)
    path = daemon.submit(spec)
    until(lambda: daemon.get(path)["progress"]["fraction"] > fraction)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (2000, resource.RLIM_INFINITY))
    assert_work_holds(daemon, path, "I/O error")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert daemon.finish(path) == launch(data="reference").run(spec)
    assert daemon.get("/v1/status")["fault"] is None


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder], capture_output=True
    ).returncode:
        pytest.skip("cannot mount a small file system")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_on_a_full_disk_deleting_a_job_lets_the_others_go_on(small_disk, launch):
    daemon = launch("--checkpoint-seconds", 0.02)
    old = daemon.submit(job(size=16, sweeps=600000))
    daemon.get(f"{old}?wait=100")
    (small_disk / "filler").write_bytes(
        bytes(daemon.get("/v1/status")["disk"]["free_bytes"] - 10**6)
    )
    path = daemon.submit(LONG)
    assert_work_holds(daemon, path, "full")
    daemon.expect(204, "DELETE", old)
    assert daemon.finish(path) == launch(data="reference").run(LONG)


@pytest.mark.parametrize("column", ["state", "summary"])
def test_a_damaged_checkpoint_fails_its_job_alone(launch, column):
    daemon = launch()
    study = daemon.submit({"jobs": [endless(), endless(seed=2)]})
    daemon.advances("/v1/jobs/1")
    edit(daemon, f"UPDATE replicas SET {column} = substr({column}, 1, 60) WHERE job_id = 1")
    daemon = launch()
    failed = daemon.get("/v1/jobs/1?wait=100")
    assert (
        failed["state"] == "failed"
        and "checkpoint" in failed["error"]
        and "damaged" in failed["error"]
    )
    assert f"failed: {failed['error']}\nTo try again" in daemon.text("/v1/jobs/1?watch")
    assert failed["error"] in daemon.text(f"{study}?format=text")
    assert "with 1 failed job" in daemon.text(f"{study}?watch&wait=0")
    daemon.advances("/v1/jobs/2")
    assert daemon.get(study)["error"].startswith("job 1: replica 0")
    assert daemon.get(f"{study}/results")["models"][0]["table"][-1]["job"] == 2


def test_a_damaged_series_is_reported_and_a_damaged_cache_is_not_used(launch):
    daemon = launch()
    study = daemon.submit({"jobs": [job(), job(size=4)]})
    daemon.finish(study)
    sound = daemon.get("/v1/jobs/2/results")
    edit(daemon, "UPDATE chunks SET record = substr(record, 2) WHERE job_id = 1")
    edit(daemon, "UPDATE analyses SET record = substr(record, 2)")
    daemon = launch()
    assert "series is damaged" in daemon.expect(500, "GET", "/v1/jobs/1/results").json["detail"]
    assert daemon.get("/v1/jobs/2/results") == sound
    assert "job_warnings" in codes(daemon.get(f"{study}/results"))


def overwrite(path, offset, size):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(b"\x07" * size)


@pytest.mark.parametrize(
    "harm, advice",
    [
        (lambda daemon, path: edit(daemon, "PRAGMA user_version = 99"), "from a newer ashkind"),
        (lambda daemon, path: edit(daemon, "PRAGMA application_id = 0"), "another program"),
        (lambda daemon, path: overwrite(path, 0, 50), "not a database"),
        (lambda daemon, path: overwrite(path, 4096 * 8, 40960), "corrupt|damaged"),
        (lambda daemon, path: os.truncate(path, 4096 * 9), "corrupt|damaged"),
        (lambda daemon, path: os.truncate(path, 0), "corrupt"),
    ],
)
def test_a_corrupt_foreign_or_newer_database_is_refused_untouched(launch, harm, advice):
    daemon = launch()
    daemon.run(job())
    daemon.stop()
    path = daemon.data / "ashkind.db"
    harm(daemon, path)
    before = path.read_bytes()
    refusal = command("serve", "--listen", "127.0.0.1:0", "--data", daemon.data)
    assert refusal.returncode == 1 and refusal.stdout == b""
    assert any(word in refusal.stderr.decode() for word in advice.split("|"))
    assert path.read_bytes() == before


def test_a_second_daemon_on_the_folder_is_refused(launch):
    daemon = launch()
    refusal = command("serve", "--listen", "127.0.0.1:0", "--data", daemon.data)
    assert refusal.returncode == 1 and b"already using" in refusal.stderr
    assert daemon.run(job())["final"]


@pytest.mark.unsanitized
def test_a_clock_jump_disturbs_nothing(launch, tmp_path):
    clock = tmp_path / "clock"
    clock.write_text("+0")
    daemon = launch(
        "--checkpoint-seconds",
        0.02,
        env={
            "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_TIMESTAMP_FILE": str(clock),
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
        },
    )
    path = daemon.submit(endless())
    for jump in ("+900d", "-900d"):
        daemon.advances(path)
        (tmp_path / "next").write_text(jump)
        (tmp_path / "next").replace(clock)
    daemon.advances(path)
    resource = daemon.post(f"{path}/cancel")
    assert resource["finished"] < resource["created"]
    assert 0 < resource["progress"]["sweeps"] / resource["progress"]["sweeps_per_second"] < 600
    assert daemon.run(job()) == launch(data="reference").run(job())
