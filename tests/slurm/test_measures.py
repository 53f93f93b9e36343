"""Snapshots and the further measurements on their way through the spool."""
from support.daemon import job


def test_they_come_back_as_a_local_job_has_them(serve_mock):
    daemon = serve_mock("--slurm-slice-seconds", 0.02)
    spec = job(
        size=48,
        sweeps=19000,
        replicas=2,
        measure=["clusters", "correlation"],
        snapshots={"every": 37, "count": 500},
    )
    remote, local = daemon.submit({**spec, "backend": "slurm"}), daemon.submit(spec)
    assert daemon.finish(remote) == daemon.finish(local)
    for view in ("correlation", "snapshots"):
        ours, theirs = (daemon.expect(200, "GET", f"{path}/{view}") for path in (local, remote))
        assert ours.body == theirs.body
