"""Progress, control of the queue, and what the daemon tells of itself."""
import io
import json
import os
import select
import shutil
import subprocess
from urllib.parse import quote

import pytest

from support.daemon import ZF, codes, endless, job, until


def history(daemon, path):
    return [event["type"] for event in daemon.get(f"{path}/events")["items"]]


def test_progress_and_results_while_running(launch):
    daemon = launch()
    path = daemon.submit(endless())
    daemon.advances(path)
    resource = daemon.get(f"{path}?wait=0.05")
    progress = resource["progress"]
    assert resource["state"] == "running" and 0 < progress["fraction"] < 1e-3
    assert progress["eta_seconds"] == pytest.approx(1e10 / progress["sweeps_per_second"], rel=0.5)
    results = daemon.get(f"{path}/results")
    assert not results["final"] and results["sweeps"] >= progress["sweeps"]
    assert 0.6 < results["observables"]["energy_omega"]["value"] < 0.8


@pytest.mark.parametrize("lattice, expected", [("square", set()), ("cubic", {"not_critical"})])
def test_the_reply_to_a_submission_warns_of_another_lattices_point(daemon, lattice, expected):
    spec = job(lattice=lattice, size=4, sweeps=10)
    for kind, body in [("jobs", spec), ("studies", {"jobs": [spec]})]:
        assert codes(daemon.expect(201, "POST", f"/v1/{kind}", body).json) == expected


def test_pause_holds_through_a_restart_and_cancel_is_final(launch):
    daemon = launch()
    path = daemon.submit(endless())
    daemon.advances(path)
    paused = daemon.post(f"{path}/pause")
    assert paused["state"] == "paused" and daemon.post(f"{path}/pause") == paused
    daemon.kill()
    daemon = launch()
    daemon.run(job())
    assert daemon.get(path) == paused
    daemon.post(f"{path}/resume")
    daemon.advances(path)
    assert daemon.post(f"{path}/cancel")["state"] == "cancelled"
    assert "is cancelled" in daemon.expect(409, "POST", f"{path}/resume").json["detail"]
    assert daemon.get(f"{path}/results")["sweeps"] == daemon.sweeps(path)
    assert history(daemon, path) == ["submitted", "started", "paused", "resumed", "cancelled"]


def test_a_study_is_controlled_as_one(launch):
    daemon = launch()
    path = daemon.submit({"jobs": [job(), endless(), endless(seed=2)]})
    until(lambda: daemon.get(path)["job_states"]["done"])
    assert daemon.post(f"{path}/pause")["job_states"]["paused"] == 2
    assert daemon.patch(path, name="renamed", priority=4)["name"] == "renamed"
    assert daemon.get("/v1/jobs/3")["spec"]["priority"] == 4
    assert daemon.post(f"{path}/resume")["state"] in ("queued", "running")
    assert daemon.post(f"{path}/cancel")["state"] == "cancelled"
    assert not daemon.get(f"{path}/results")["final"]
    daemon.expect(204, "DELETE", "/v1/jobs/2")
    assert daemon.get(path)["jobs"] == [1, 3]
    daemon.expect(204, "DELETE", path)
    daemon.expect(404, "GET", "/v1/jobs/1")
    assert daemon.get("/v1/studies")["items"] == []


def test_no_change_revives_a_cancelled_study(launch):
    daemon = launch()
    path = daemon.submit({"models": [ZF], "sizes": [4, 1024], "sweeps": 30000})
    daemon.finish("/v1/jobs/1")
    cancelled = daemon.post(f"{path}/cancel")
    for target, change in [
        (path, {"sweeps": 60000}),
        (path, {"sizes": [6]}),
        ("/v1/jobs/1", {"sweeps": 60000}),
    ]:
        assert "study 1 is cancelled" in daemon.expect(409, "PATCH", target, change).json["detail"]
    assert daemon.get(path) == cancelled
    assert daemon.patch(path, name="abandoned")["state"] == "cancelled"


def test_a_study_goes_on_after_one_of_its_jobs_is_cancelled(launch):
    daemon = launch()
    path = daemon.submit({"models": [ZF], "sizes": [4, 1024], "sweeps": 30000})
    daemon.post("/v1/jobs/2/cancel")
    daemon.finish("/v1/jobs/1")
    daemon.patch(path, sizes=[6], sweeps=30001)
    assert daemon.finish("/v1/jobs/1")["sweeps"] == daemon.finish("/v1/jobs/3")["sweeps"] == 30001
    assert daemon.state("/v1/jobs/2") == "cancelled"


def test_a_paused_study_stays_paused_when_it_is_extended(launch):
    daemon = launch()
    path = daemon.submit({"models": [ZF], "sizes": [4, 1024], "sweeps": 30000})
    daemon.finish("/v1/jobs/1")
    daemon.post(f"{path}/pause")
    assert daemon.patch(path, sizes=[6], sweeps=30001)["job_states"]["paused"] == 3
    daemon.post(f"{path}/resume")
    assert daemon.finish("/v1/jobs/1")["sweeps"] == daemon.finish("/v1/jobs/3")["sweeps"] == 30001


def test_a_higher_priority_pre_empts(launch):
    daemon = launch("--workers", 1, "--checkpoint-seconds", 3600)
    low = daemon.submit(endless())
    daemon.advances(low)
    high = daemon.submit(endless(priority=1))
    daemon.advances(high)
    held = daemon.get(low)
    assert held["state"] == "queued" and "priority" in held["waiting"]
    daemon.advances(high)
    assert daemon.sweeps(low) == held["progress"]["sweeps"]
    daemon.patch(low, priority=2)
    until(lambda: (daemon.state(low), daemon.state(high)) == ("running", "queued"))


def test_equals_share_the_worker_whatever_their_replicas(launch):
    daemon = launch("--workers", 1, "--checkpoint-seconds", 0.02)
    paths = [daemon.submit(endless(replicas=replicas)) for replicas in (1, 20)]
    daemon.run(job())
    until(lambda: all(daemon.get(path)["progress"]["cpu_seconds"] > 0.8 for path in paths))
    seconds = [daemon.get(path)["progress"]["cpu_seconds"] for path in paths]
    assert max(seconds) < 2 * min(seconds)


def test_the_scheduler_counts_a_jobs_threads(launch):
    daemon = launch()
    wide = daemon.submit(endless(size=400, threads=2, priority=1))
    other = daemon.submit(endless())
    daemon.advances(wide)
    daemon.advances(wide)
    assert daemon.get("/v1/status")["workers"]["busy"] == 2
    assert daemon.get(other)["progress"]["cpu_seconds"] == 0


def test_jobs_start_only_when_their_memory_fits(launch):
    daemon = launch("--memory", "40M")
    problem = daemon.expect(422, "POST", "/v1/jobs", job(size=4096)).json
    assert problem["field"] == "size" and "budget for all jobs is 40 MiB" in problem["detail"]
    first = daemon.submit(endless(size=1024, priority=1))
    second = daemon.submit(job(size=1024, sweeps=2))
    daemon.advances(first)
    assert "memory" in daemon.get(second)["waiting"]
    daemon.post(f"{first}/cancel")
    assert daemon.finish(second)["final"]


def memory(daemon):
    found = daemon.get("/v1/status")["memory"]
    return found["reserved_bytes"], found["request_bytes"]


def test_a_job_and_the_analysis_of_it_take_turns_in_a_small_budget(launch):
    daemon = launch("--memory", "40M", "--checkpoint-seconds", 3600)
    path = daemon.submit(endless(priority=5))
    for _ in range(2):
        daemon.advances(path)
        assert daemon.get(f"{path}/results")["sweeps"] > 0
    daemon.post(f"{path}/cancel")
    assert daemon.get(daemon.submit(job(sweeps=100000)) + "/results?wait=200")["final"]
    until(lambda: memory(daemon) == (0, 0))


TABLE = b"".join(b"%d\n" % (i * i % 1009) for i in range(100000))


def start_upload(daemon):
    connection = daemon.connect()
    connection.putrequest("POST", "/v1/analyses")
    connection.putheader("Content-Length", len(TABLE))
    connection.endheaders()
    until(lambda: memory(daemon)[1])
    return connection


def test_requests_wait_for_the_memory_that_an_upload_holds(launch):
    daemon = launch("--memory", "40M")
    first = start_upload(daemon)
    path = daemon.submit(job())
    until(lambda: "memory" in daemon.get(path)["waiting"])
    second = daemon.connect()
    second.request("POST", "/v1/analyses", TABLE[:10000])
    assert not select.select([second.sock], [], [], 0.3)[0]
    first.send(TABLE)
    assert first.getresponse().status == second.getresponse().status == 200
    assert daemon.finish(path)["final"]
    daemon.expect(200, "POST", "/v1/analyses", iter([TABLE] * 3))
    problem = daemon.expect(413, "POST", "/v1/analyses", b"1\n" * (15 << 20))
    assert "--memory" in problem.json["detail"]


def test_a_slow_upload_cannot_keep_its_memory_from_the_jobs(launch):
    daemon = launch("--memory", "40M", "--client-timeout", 1)
    upload, rest = start_upload(daemon), io.BytesIO(TABLE)
    other = daemon.connect()
    other.request("POST", "/v1/analyses", TABLE[:10000])
    assert not select.select([other.sock], [], [], 0.3)[0]
    path = daemon.submit(job())
    until(lambda: upload.send(rest.read(400)) or daemon.state(path) == "done")
    upload.send(rest.read())
    for connection, advice in [(upload, b"upload is slow"), (other, b"raise --memory")]:
        reply = connection.getresponse()
        assert reply.status == 503 and reply.headers["Retry-After"] and advice in reply.read()


def test_deleting_gives_the_disk_space_back(launch):
    daemon = launch()
    path = daemon.submit(job(size=4, sweeps=1000000))
    kept = daemon.submit(job())
    results = daemon.finish(kept)
    daemon.get(f"{path}?wait=500")
    assert daemon.get("/v1/status")["disk"]["database_bytes"] > 4e6
    daemon.expect(204, "DELETE", path)
    with launch(data="kept_alone") as other:
        other.run(job())
    never_had_it = (other.data / "ashkind.db").stat().st_size
    page = 16384  # by which the same job differs from one run to the next
    assert daemon.get("/v1/status")["disk"]["database_bytes"] <= never_had_it + page
    assert daemon.get(f"{kept}/results?window=6") == results


def test_an_idempotency_key_submits_once_even_across_a_crash(launch):
    daemon, key, spec = launch(), {"Idempotency-Key": "k"}, {"model": ZF, "size": 4, "sweeps": 10}
    path = daemon.submit(spec, key)
    daemon.kill()
    daemon = launch()
    assert daemon.submit(spec, key) == path
    assert daemon.expect(422, "POST", "/v1/jobs", job(), key).json["field"] == "Idempotency-Key"
    daemon.expect(422, "POST", "/v1/studies", spec, key)
    assert len(daemon.get("/v1/jobs")["items"]) == 1


def test_paging(launch):
    def walk(path):
        page = daemon.get(path)
        return [item["id"] for item in page["items"]] + (walk(page["next"]) if page["next"] else [])

    daemon = launch()
    daemon.run({"models": [ZF], "sizes": list(range(2, 8)), "sweeps": 10})
    daemon.post(daemon.submit(endless()) + "/pause")
    assert walk("/v1/jobs?limit=2") == [7, 6, 5, 4, 3, 2, 1]
    assert walk("/v1/jobs?limit=3&state=done&order=oldest") == [1, 2, 3, 4, 5, 6]
    assert walk("/v1/jobs?limit=4&study=1") == [6, 5, 4, 3, 2, 1]
    assert (walk("/v1/studies?state=done"), walk("/v1/studies?state=paused")) == ([1], [])

    for name in ("Größe & Σ 50%", "a_b", "GRÖßE & σ 50 per cent", "axb"):
        daemon.run(job(name=name, sweeps=10))
    daemon.run({"name": "Größe & σ", "jobs": [job(sweeps=10)]})
    assert walk("/v1/jobs?limit=2&study=none") == [11, 10, 9, 8, 7]
    assert walk("/v1/jobs?limit=1&study=none&state=done&name=" + quote("öße & σ")) == [10, 8]
    assert (walk("/v1/jobs?name=%25"), walk("/v1/jobs?name=a_b")) == ([8], [9])
    assert (walk("/v1/studies?name=" + quote("GRÖ")), walk("/v1/studies?name=")) == ([2], [2, 1])
    assert "or none" in daemon.expect(400, "GET", "/v1/jobs?study=no").json["detail"]


def events_of(daemon, headers):
    connection = daemon.connect()
    connection.request("GET", "/v1/events", headers=headers)
    response, fields = connection.getresponse(), {}
    assert response.headers["Content-Type"] == "text/event-stream"
    for line in response:
        name, _, value = line.decode().strip().partition(": ")
        fields[name] = value
        if not name:
            yield fields["event"], json.loads(fields["data"]), fields["id"]


def test_the_event_stream_tells_of_changes_and_resumes(launch):
    def first(stream, wanted, **members):
        return next(
            last
            for name, data, last in stream
            if name == wanted and members.items() <= data.items()
        )

    daemon = launch()
    stream = events_of(daemon, {})
    first(stream, "status")
    path = daemon.submit({"jobs": [job()]})
    first(stream, "job", id=1, state="done")
    last = first(stream, "study", id=1, state="done")
    daemon.expect(204, "DELETE", path)
    daemon.stop()
    resumed = events_of(launch(), {"Last-Event-ID": last})
    assert [next(resumed)[:2] for _ in range(3)][1:] == [
        ("deleted", {"kind": "job", "id": 1}),
        ("deleted", {"kind": "study", "id": 1}),
    ]


def test_sigterm_ends_waits_and_streams_and_saves_the_slice(launch):
    daemon = launch("--checkpoint-seconds", 3600)
    path = daemon.submit(endless())
    stream, waiting = events_of(daemon, {}), daemon.connect()
    next(stream)
    waiting.request("GET", f"{path}?wait=3600")
    daemon.advances(path)
    daemon.stop()
    events = launch().get(f"{path}/events")["items"]
    assert events[2]["type"] == "shutdown" and events[2]["sweeps"] > 0


def test_metrics(launch):
    daemon = launch()
    daemon.run(job())
    until(lambda: "ashkind_site_sweeps_total 140800\n" in daemon.text("/metrics"))
    text = daemon.text("/metrics")
    assert 'ashkind_jobs{state="done"} 1\n' in text and daemon.text("/healthz") == "ok\n"
    if not shutil.which("promtool") and not os.environ.get("CI"):
        pytest.skip("promtool is not installed")
    subprocess.run(["promtool", "check", "metrics"], input=text.encode(), check=True)


def test_a_backup_taken_in_mid_run_restores_and_finishes(launch, tmp_path):
    daemon = launch("--checkpoint-seconds", 0.01)
    path = daemon.submit(job(size=32, sweeps=100000))
    daemon.advances(path)
    (tmp_path / "restored").mkdir()
    (tmp_path / "restored/ashkind.db").write_bytes(daemon.expect(200, "GET", "/v1/backup").body)
    assert launch(data="restored").finish(path) == daemon.finish(path)
