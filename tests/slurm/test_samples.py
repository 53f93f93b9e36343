"""Many short samples share the elements of a job array."""
from pathlib import Path

from support.daemon import ASHKIND, job, until

DISORDER = {"model": {"ising": 0}, "probability": 0.1, "samples": 200}
SPEC = job(model={"ising": 1, "temperature": 2}, disorder=DISORDER, sweeps=200)


def test_samples_share_elements_and_survive_one_that_ends_early(mock, serve_mock):
    mock.configure(ending="PENDING")
    daemon = serve_mock()
    path = daemon.submit({**SPEC, "backend": "slurm"})
    until(lambda: daemon.get("/v1/status")["slurm"]["in_flight"] > 0)
    first = min(until(mock.live))
    folder = Path(mock.jobs()[first][1]) / first.split("_")[1]
    assert sorted(part.name for part in folder.iterdir()) == ["1", "2", "task"]
    (folder / "2" / "task").write_bytes(b"damaged")

    def finished():
        for name in mock.live():
            mock.run(name, ASHKIND)
        return daemon.state(path) == "done"

    until(finished)
    assert len(mock.jobs()) == 68
    assert daemon.finish(path) == daemon.run(SPEC)
