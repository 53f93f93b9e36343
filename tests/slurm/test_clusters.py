"""Sites with several clusters, on the mock."""
import pytest

from support.daemon import ASHKIND, command, job, until

ON_SLURM = job(backend="slurm")
BOTH = {"SLURM_CLUSTERS": "a,b"}


def submit_to_each(mock, daemon):
    """Both arrays have the number 100."""
    paths = []
    for cluster in "ab":
        paths.append(daemon.submit(ON_SLURM))
        until(lambda: f"100_0_{cluster}" in mock.live())
    return paths


@pytest.mark.parametrize(
    "options, env",
    [
        (["--clusters=far"], {}),
        (["-M", "far"], {"SLURM_CLUSTERS": "near"}),
        (["-Mfar"], {"SBATCH_CLUSTERS": "near"}),
        ([], {"SBATCH_CLUSTERS": "far"}),
        ([], {"SBATCH_CLUSTERS": "near", "SLURM_CLUSTERS": "far"}),
    ],
)
def test_squeue_and_scancel_ask_the_cluster_that_has_the_jobs(mock, serve_mock, options, env):
    mock.configure(ending="PENDING")
    daemon = serve_mock(*(f"--slurm-option={option}" for option in options), env=env)
    path = daemon.submit(ON_SLURM)
    assert until(mock.live) == ["100_0_far"]
    daemon.post(f"{path}/cancel")
    until(lambda: mock.calls("scancel"))
    assert all("--clusters=far" in mock.calls(name)[0].split() for name in ("squeue", "scancel"))


def test_a_foreign_job_with_the_same_number_is_not_cancelled(mock, serve_mock):
    mock.configure(ending="PENDING")
    mock.set("100_0_b", "RUNNING", "foreign")
    daemon = serve_mock(env=BOTH)
    path = daemon.submit(ON_SLURM)
    until(lambda: "100_0_a" in mock.live())
    daemon.post(f"{path}/cancel")
    (call,) = until(lambda: mock.calls("scancel"))
    assert mock.live() == ["100_0_b"] and "--name=ashkind-" in call and "--user=" in call


def test_our_own_job_with_the_same_number_is_not_cancelled(mock, serve_mock):
    mock.configure(ending="PENDING")
    daemon = serve_mock("--slurm-option=--clusters=a,b")
    _, on_b = submit_to_each(mock, daemon)
    daemon.post(f"{on_b}/cancel")
    until(lambda: mock.calls("scancel"))
    assert mock.live() == ["100_0_a"]


@pytest.mark.parametrize("trouble", ["down", "absent"])
def test_a_silent_cluster_loses_no_job_and_holds_up_no_other(mock, serve_mock, trouble):
    mock.configure(ending="PENDING")
    daemon = serve_mock(env=BOTH)
    _, on_b = submit_to_each(mock, daemon)
    mock.configure(**{trouble: ["b"]})
    until(lambda: "Unable to contact" in daemon.get(on_b)["waiting"], 20)
    expected = daemon.run(ON_SLURM)
    mock.configure()
    mock.run("100_0_b", ASHKIND)
    assert daemon.finish(on_b) == expected and len(mock.calls("sbatch")) == 3


@pytest.mark.parametrize("before, after", [(BOTH, {}), ({}, BOTH)])
def test_a_job_is_followed_after_the_clusters_change(mock, serve_mock, await_polls, before, after):
    mock.configure(ending="PENDING")
    daemon = serve_mock(env=before)
    path = daemon.submit(ON_SLURM)
    until(lambda: mock.calls("squeue"))
    daemon.kill()
    daemon = serve_mock(env=after)
    await_polls(3)
    assert "no progress" not in daemon.log.read_text()
    (name,) = mock.live()
    mock.run(name, ASHKIND)
    assert daemon.finish(path) == daemon.run(job())


def test_pausing_frees_a_job_from_a_cluster_that_is_gone(mock, serve_mock):
    mock.configure(ending="PENDING")
    daemon = serve_mock(env={"SLURM_CLUSTERS": "old"})
    path = daemon.submit(ON_SLURM)
    until(lambda: mock.calls("squeue"))
    daemon.kill()
    mock.configure(absent=["old"])
    daemon = serve_mock()
    until(lambda: "Unable to contact" in daemon.get(path)["waiting"], 20)
    daemon.post(f"{path}/pause")
    until(lambda: daemon.get("/v1/status")["slurm"]["in_flight"] == 0)
    daemon.post(f"{path}/resume")
    assert daemon.finish(path) == daemon.run(job())


def test_a_list_of_clusters_that_is_too_long_is_refused(tmp_path):
    folders = "--data", tmp_path / "data", "--slurm-spool", tmp_path / "spool"
    env = {"SLURM_CLUSTERS": "a," * 128}
    done = command("serve", "--listen", "127.0.0.1:0", *folders, env=env)
    assert done.returncode and b"longer than 255 characters" in done.stderr
