"""Jobs in an external field on a mock of Slurm."""
from support.daemon import job


def test_slurm_gives_the_same_results(serve_mock, mock):
    daemon, spec = serve_mock(), job(model={"point": "zf", "h": 0.02, "hp": -0.01}, replicas=2)
    assert daemon.run({**spec, "backend": "slurm"}) == daemon.run(spec)
    assert mock.calls("sbatch")
