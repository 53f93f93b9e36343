"""Targets whose rounds run on a mock of Slurm."""
import pytest

from support.targets import GROWING, JOB, SPLITTING, STUDY, decisions, without_ids


@pytest.mark.parametrize(
    "spec", [JOB, STUDY, GROWING, SPLITTING], ids=["job", "study", "sizes", "replicas"]
)
def test_slurm_gives_the_same_rounds_and_bits(serve_mock, mock, spec):
    daemon = serve_mock()
    local, remote = (daemon.submit({**spec, "backend": name}) for name in ("local", "slurm"))
    assert without_ids(daemon.finish(remote)) == without_ids(daemon.finish(local))
    assert decisions(daemon, remote) == decisions(daemon, local)
    assert len(mock.calls("sbatch")) >= daemon.get(remote)["progress"]["target"]["round"] > 2
