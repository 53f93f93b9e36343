"""Multicanonical weights on their way through the spool."""


def test_they_are_learnt_and_used_as_in_a_local_job(serve_mock):
    daemon = serve_mock("--slurm-slice-seconds", 0.02)
    spec = {
        "model": {"potts": 8},
        "size": 12,
        "algorithm": "multicanonical",
        "replicas": 2,
        "seed": 1,
    }
    spec.update(sweeps=100001, thermalization=1e5)
    remote = daemon.run({**spec, "backend": "slurm"})
    assert remote["multicanonical"]["weights_converged"] and remote == daemon.run(spec)
