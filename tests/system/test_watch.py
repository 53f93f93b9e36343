"""?watch: progress as lines of text, and then the results."""
import json
import re
from pathlib import Path

import pytest

from support.daemon import ZF, Client, endless, job, until

ISING = {"ising": 1}


class Watch:
    """Reads a stream a line at a time."""

    def __init__(self, daemon, method, path, body=None):
        self.connection = daemon.connect()
        self.connection.request(method, path, body and json.dumps(body))
        self.response = self.connection.getresponse()

    def reaches(self, pattern):
        return next(line for line in map(bytes.decode, self.response) if re.search(pattern, line))

    def rest(self):
        return self.response.read().decode()


def watched(daemon, status, method, path, body=None, headers=None):
    reply = daemon.expect(status, method, path, body, headers)
    assert reply.headers["Content-Type"] == "text/plain; charset=utf-8"
    return reply.body.decode(), reply.headers["Location"]


@pytest.mark.parametrize(
    "kind, spec",
    [("jobs", job()), ("studies", {"model": ISING, "sizes": [4, 6], "sweeps": 2000, "seed": 1})],
)
def test_a_submission_is_followed_to_its_results(daemon, kind, spec):
    key = {"Idempotency-Key": f"watch-{kind}"}
    text, path = watched(daemon, 201, "POST", f"/v1/{kind}?watch", spec, key)
    results = daemon.text(f"{path}/results?format=text")
    assert text.splitlines()[0].endswith(f"is accepted: {daemon.url}{path}")
    assert text.endswith(f" of CPU time\n\n{results}")
    assert not re.search(r"[\x00-\x09\x0b-\x1f]| \n", text)
    assert watched(daemon, 201, "POST", f"/v1/{kind}?watch=1&format=text", spec, key)[1] == path
    for route in (path, f"{path}/results"):
        assert daemon.text(f"{route}?watch").endswith(results)
    longer = watched(daemon, 200, "PATCH", f"{path}?watch", {"sweeps": 3000})[0]
    assert "3000 sweeps" in longer and longer.endswith(daemon.text(f"{path}/results?format=text"))


def test_the_options_of_the_results_carry_over(daemon):
    results = daemon.submit(job(model=ISING)) + "/results?temperature=2.3&window=8"
    assert daemon.text(f"{results}&watch").endswith(daemon.text(f"{results}&format=text"))


def test_a_target_tells_of_each_round(daemon):
    spec = {"model": ISING, "size": 4, "target": {"of": "heat_capacity", "error": 0.01}, "seed": 1}
    text, path = watched(daemon, 201, "POST", "/v1/jobs?watch", spec)
    events = daemon.get(f"{path}/events")["items"]
    decisions = [event["message"] for event in events if event["type"] == "planned"]
    assert decisions and all(" ".join(text.split()).count(each) == 1 for each in decisions)
    assert "an error of 0.01 is met" in text


def test_it_outlives_the_timeout_and_tells_of_a_pause_and_of_cancelling(launch):
    daemon = launch("--client-timeout", 1, "--workers", 1)
    watch = Watch(daemon, "POST", "/v1/jobs?watch", endless(lattice="triangular"))
    assert watch.reaches("warning").endswith("[not_critical]\n")
    watch.reaches(r"^0:00:\d\d  running, 0% done, about .+ left\n")
    behind = watched(daemon, 201, "POST", "/v1/jobs?watch&wait=0", endless(priority=-1))[0]
    assert "queued, 0% done: waiting for a worker" in behind and "/v1/jobs/2?watch'" in behind
    daemon.expect(204, "DELETE", "/v1/jobs/2")
    daemon.post("/v1/jobs/1/pause")
    watch.reaches("  paused")
    assert f"{daemon.url}/v1/jobs/1/resume" in watch.reaches("To resume")
    daemon.get("/v1/jobs/1?wait=1.5")
    daemon.post("/v1/jobs/1/cancel")
    assert re.search(r"(?s)  cancelled, after .*incomplete.*heat_capacity", watch.rest())


def test_cancelled_work_is_told_of_with_its_last_sweeps(launch):
    daemon = launch()
    path = daemon.submit(endless(thermalization=10, keep_series=1000))
    watch = Watch(daemon, "GET", f"{path}?watch")
    daemon.advances(path)
    daemon.post(f"{path}/cancel")
    assert f"from {daemon.get(path + '/results')['sweeps']} sweeps" in watch.rest()


def test_leaving_frees_the_thread_and_does_not_stop_the_work(launch):
    daemon = launch()
    path = daemon.submit(endless())
    daemon.advances(path)

    def threads():
        return {task.name for task in Path(f"/proc/{daemon.process.pid}/task").iterdir()}

    before = threads()
    watch = Watch(daemon, "GET", f"{path}/results?watch")
    watch.reaches("% done")
    own = threads() - before
    assert daemon.get("/v1/status")["memory"]["request_bytes"] == 0
    watch.response.close()
    watch.connection.close()
    assert own and until(lambda: not own & threads())
    daemon.advances(path)


def test_it_tells_of_a_deletion_and_of_the_daemon_stopping(launch):
    daemon = launch()
    paths = [daemon.submit({"model": ZF, "sizes": [64], "sweeps": 10**10}) for _ in range(2)]
    deleted, kept = (Watch(daemon, "GET", f"{path}?watch") for path in paths)
    daemon.expect(204, "DELETE", paths[0])
    assert deleted.rest().endswith("deleted, so there are no results\n")
    daemon.stop()
    *_, stopping, advice = kept.rest().splitlines()
    assert "the daemon is stopping" in stopping and advice.endswith(f"{paths[1]}?watch'")


def test_errors_are_text_with_their_status(launch, tmp_path):
    (tmp_path / "write").write_text("write-secret")
    (tmp_path / "read").write_text("read-secret")
    tokens = "--token-file", tmp_path / "write", "--read-token-file", tmp_path / "read"
    daemon = launch(*tokens, token="write-secret")
    path, reader = daemon.submit(job()), Client(daemon.url, "read-secret")
    assert "heat_capacity" in reader.text(f"{path}?watch")
    for query in ("watch", "format=text"):
        refusal = Client(daemon.url).expect(401, "GET", f"{path}?{query}")
        assert refusal.headers["WWW-Authenticate"] == "Bearer"
        reader.expect(403, "POST", f"/v1/jobs?{query}", job())
        daemon.expect(400, "POST", f"/v1/jobs?{query}", "{")
        daemon.expect(404, "GET", f"/v1/jobs/9?{query}")
        daemon.expect(404, "GET", f"/v1/job?{query}")
        daemon.expect(405, "PUT", f"{path}?{query}")
        daemon.expect(409, "POST", f"{path}/resume?{query}")
        daemon.expect(413, "PATCH", f"{path}?{query}", " " * (5 << 20))
        refusal = daemon.expect(422, "POST", f"/v1/jobs?{query}", job(size=1))
        assert refusal.body.startswith(b"error 422: size: ")
    for query in ("watch=0", "watch&watch", "watch&format=json", "watch&wait=-1", "wait=1"):
        daemon.expect(400, "POST", f"/v1/jobs?{query}", job())
    assert len(daemon.get("/v1/jobs")["items"]) == 1
    assert b"\x1b" not in daemon.expect(400, "GET", f"{path}?watch&%1b[2J=1").body
