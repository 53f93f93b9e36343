"""Slurm jobs that earlier releases left in flight. tests/fixtures/README.md describes them."""
import glob
import hashlib
import json
import sqlite3
import tarfile
from contextlib import closing

from golden import FIXTURES, stored_data
from support.daemon import ASHKIND, until


def restore(version, mock, folder):
    """Returns what was recorded with the fixture, and the daemon's own folder in the spool."""
    with tarfile.open(FIXTURES / f"slurm-{version}.tar.gz") as archive:
        archive.extractall(folder)
    recorded = json.loads((folder / "recorded.json").read_text())
    (root,) = folder.glob("spool/*")
    for name, (state, batch) in recorded["slurm"].items():
        mock.set(name, state, root / batch)
    with closing(sqlite3.connect(folder / "data/ashkind.db")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (version,)
    return recorded, root


def end_attempts(mock):
    """A running worker loses its node. The others start only now, with the new program."""
    for name in mock.live():
        state, batch = mock.jobs()[name]
        if state == "RUNNING":
            mock.set(name, "NODE_FAIL", batch)
        else:
            mock.run(name, ASHKIND)


def test_jobs_that_release_1_0_left_in_flight_lose_nothing(mock, serve_mock, tmp_path):
    recorded, root = restore(1, mock, tmp_path)
    daemon = serve_mock()
    assert daemon.get("/v1/jobs/1?wait=100")["state"] == "done"
    until(lambda: not glob.glob(f"{root}/*/*/slice-*"))
    until(lambda: daemon.get("/v1/status")["slurm"]["in_flight"] == len(mock.live()) == 3)
    assert daemon.sweeps("/v1/jobs/2") == recorded["sweeps of job 2"] > 0
    assert daemon.state("/v1/jobs/2") == "running"

    end_attempts(mock)
    for number, expected in recorded["jobs"].items():
        path = f"/v1/jobs/{number}"
        results = daemon.finish(path)
        assert results["state_hash"] == expected["state_hash"]
        series = daemon.text(f"{path}/series").encode()
        assert hashlib.sha256(series).hexdigest() == expected["series"]
        assert results == daemon.run({**daemon.get(path)["spec"], "backend": "local"})
    assert [call.count("--array=0-0") for call in mock.calls("sbatch")] == [1]
    assert "damaged" not in daemon.log.read_text() and not mock.calls("scancel")
    until(lambda: not list(root.iterdir()))


def test_jobs_that_release_1_1_left_in_flight_lose_nothing(mock, serve_mock, tmp_path):
    recorded, root = restore(2, mock, tmp_path)
    daemon = serve_mock()
    until(lambda: not glob.glob(f"{root}/**/slice-*", recursive=True))
    assert {path: daemon.sweeps(path) for path in recorded["jobs"]} == recorded["sweeps"]

    end_attempts(mock)
    for path, expected in recorded["jobs"].items():
        assert daemon.finish(path)["state_hash"] == expected["state_hash"]
        data = stored_data(daemon, path)
        assert data["series"].items() >= expected["series"].items()
        assert data.get("snapshots") == expected.get("snapshots")
    assert len(mock.calls("sbatch")) == 1 and "damaged" not in daemon.log.read_text()
    until(lambda: not list(root.iterdir()))
