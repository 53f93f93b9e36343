"""Slurm jobs that release 1.0 left in flight. tests/fixtures/README.md describes them."""
import glob
import hashlib
import json
import sqlite3
import tarfile
from contextlib import closing

from support.contract import ROOT
from support.daemon import ASHKIND, until


def test_jobs_in_flight_during_an_upgrade_lose_nothing(mock, serve_mock, tmp_path):
    with tarfile.open(ROOT / "tests/fixtures/slurm-1.tar.gz") as archive:
        archive.extractall(tmp_path)
    recorded = json.loads((tmp_path / "recorded.json").read_text())
    (root,) = tmp_path.glob("spool/*")
    for name, (state, batch) in recorded["slurm"].items():
        mock.set(name, state, root / batch)
    with closing(sqlite3.connect(tmp_path / "data/ashkind.db")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)

    daemon = serve_mock()
    assert daemon.get("/v1/jobs/1?wait=100")["state"] == "done"
    until(lambda: not glob.glob(f"{root}/*/*/slice-*"))
    until(lambda: daemon.get("/v1/status")["slurm"]["in_flight"] == len(mock.live()) == 3)
    assert daemon.sweeps("/v1/jobs/2") == recorded["sweeps of job 2"] > 0
    assert daemon.state("/v1/jobs/2") == "running"

    # The worker of job 2 loses its node. The others start only now, with the new program.
    for name in mock.live():
        state, batch = mock.jobs()[name]
        if state == "RUNNING":
            mock.set(name, "NODE_FAIL", batch)
        else:
            mock.run(name, ASHKIND)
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
