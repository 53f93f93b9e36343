"""--memory counts graphs and downloads, and an analysis ends with its client."""
import json
import math
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from support.daemon import Daemon, job, until

WARM, COLD = {"ising": 1, "temperature": 3}, {"ising": 1, "temperature": 2.5}
BUDGET = 120 << 20


def on_graph(sites, **fields):
    bonds = [[i, (i + step) % sites] for i in range(sites) for step in (1, 300)]
    graph = {"sites": sites, "bonds": bonds}
    return {"graph": graph, "sweeps": 4, "thermalization": 1, "seed": 1, **fields}


def reserved(daemon):
    return daemon.get("/v1/status")["memory"]["request_bytes"]


def finished(daemon, spec):
    path = daemon.submit(spec)
    assert daemon.get(f"{path}?wait=300")["state"] == "done"
    return path


def send(daemon, path, method="GET", body=None):
    """Sends a request, and takes little of the reply until it is read."""
    connection = daemon.connect()
    connection.sock = socket.socket()
    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
    connection.sock.connect(daemon.address)
    connection.request(method, path, body)
    return connection


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    """A data folder with a job, a scan and a list on 100,000 bonds."""
    data = tmp_path_factory.mktemp("graphs") / "data"
    with Daemon(data, checked=False) as daemon:
        finished(daemon, on_graph(50000, model=WARM, snapshots={"every": 1, "count": 4}))
        finished(daemon, on_graph(50000, scan={"from": WARM, "to": COLD, "steps": 3}))
        finished(daemon, on_graph(50000, jobs=[{"model": WARM}, {"model": COLD}]))
    return data


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "path",
    [
        *(f"jobs/1/{view}" for view in ("results", "series", "snapshots", "spins")),
        "jobs/1?watch",
        "studies/1/curves?observable=heat_capacity",
        "studies/2/results?format=text",
    ],
)
def test_eight_readers_of_a_graph_stay_within_the_budget(graphs, path):
    with Daemon(graphs, "--memory", f"{BUDGET >> 20}M", checked=False) as daemon:
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(daemon.expect, [200] * 8, ["GET"] * 8, [f"/v1/{path}"] * 8))
        assert daemon.peak_memory() < BUDGET


def test_a_stored_graph_reads_back_as_it_was_given(daemon):
    graph = {"bonds": [[0, 1], [1, 2, -0.1], [2, 0, 1 / 3, 2e-7, 0.25]], "sites": 4}
    model = {"J": 0.3, "Jp": 0.2, "K": 0.1}
    name = '"graph":{"seed":'
    spec = {"name": name, "graph": graph, "sweeps": 100, "seed": 7, "jobs": [{"model": model}] * 2}
    path = finished(daemon, spec)
    stored = daemon.patch(path, sweeps=200)["spec"]
    assert [(each["name"], each["graph"]) for each in stored["jobs"]] == [(name, graph)] * 2
    assert daemon.finish(path)["provenance"]["seed"] == 7
    text = daemon.text(f"{path}?format=text")
    assert "with 3 bonds, some or all with couplings" in text and "seed 7" in text


def test_reads_of_a_graph_wait_for_memory_and_actions_do_not(launch):
    daemon = launch("--memory", "200M", checked=False)
    path = daemon.submit(on_graph(60000, model=WARM, sweeps=10**9))
    daemon.post(f"{path}/pause")
    upload = daemon.connect()
    upload.putrequest("POST", "/v1/analyses")
    upload.putheader("Content-Length", 50 << 20)
    upload.endheaders()
    until(lambda: reserved(daemon) == 200 << 20)
    waiting = [send(daemon, path + query) for query in ("", "?wait=0", "?watch")]
    waiting.append(send(daemon, path, "PATCH", json.dumps({"priority": 1})))
    for action in ("resume", "pause", "cancel"):
        assert len(daemon.post(f"{path}/{action}")["spec"]["graph"]["bonds"]) == 120000
    assert daemon.get("/v1/jobs")["items"][0]["spec"]["priority"] == 0
    daemon.expect(204, "DELETE", path)
    upload.close()
    assert [each.getresponse().status for each in waiting] == [404] * 4
    until(lambda: reserved(daemon) == 0)


SNAPSHOTS = job(size=512, sweeps=200, thermalization=0, snapshots={"every": 1, "count": 200})


@pytest.mark.parametrize(
    "spec, view", [(SNAPSHOTS, "snapshots"), (job(size=4, sweeps=200000), "series?format=npy")]
)
def test_a_download_holds_its_reservation_to_the_end(daemon, spec, view):
    reply = send(daemon, f"{finished(daemon, spec)}/{view}").getresponse()
    reply.read(1000)
    assert reserved(daemon) > 0
    assert len(reply.read()) > 10e6
    until(lambda: reserved(daemon) == 0)


def test_a_slow_download_cannot_keep_its_memory_from_the_jobs(launch):
    daemon = launch("--memory", "40M", "--client-timeout", 1)
    connection = send(daemon, f"{finished(daemon, SNAPSHOTS)}/snapshots")
    connection.sock.recv(1000)
    path = daemon.submit(SNAPSHOTS | {"sweeps": 2})
    # At most 15 MB/s of the 100 MB, which is never silent for long.
    until(lambda: not connection.sock.recv(300000) or daemon.state(path) == "done")
    assert daemon.finish(path)["final"]
    assert "other work waits for the memory" in daemon.log.read_text()


def cached_jobs(daemon):
    with closing(sqlite3.connect(daemon.data / "ashkind.db")) as database:
        return database.execute("SELECT count(job_id) FROM analyses").fetchone()[0]


LONG = {"jobs": [job(size=4, sweeps=2000), job(size=4, sweeps=1500000)]}


def test_an_analysis_ends_with_its_client_and_keeps_only_whole_jobs(launch):
    daemon = launch()
    path = finished(daemon, LONG)
    for query in ("", "?watch"):
        connection = send(daemon, f"{path}/results{query}")
        until(lambda: reserved(daemon) and cached_jobs(daemon))
        connection.close()
        until(lambda: reserved(daemon) == 0)
        assert cached_jobs(daemon) == 1

    with socket.create_connection(daemon.address) as client:
        client.sendall(f"GET {path}/results HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        client.shutdown(socket.SHUT_WR)
        head, _, body = client.makefile("rb").read().partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 200 OK\r\n") and cached_jobs(daemon) == 2
    assert json.loads(body) == daemon.get(f"{path}/results")


def walks():
    steps = np.random.default_rng(1).integers(-1, 2, (200000, 8))
    return "\n".join(" ".join(map(str, row)) for row in steps.cumsum(axis=0).tolist())


def scaling_curves():
    noise = np.random.default_rng(1)
    rows = [
        f"{size} {x} {2 + math.tanh((x - 1) * size) + noise.normal(0, 0.001)} 0.01"
        for size in range(8, 56, 4)
        for x in np.linspace(0.8, 1.2, 200)
    ]
    return "\n".join(["L T value error", *rows])


@pytest.mark.parametrize("route, table", [("analyses", walks), ("collapses", scaling_curves)])
def test_the_analysis_of_an_upload_ends_with_its_client(daemon, route, table):
    send(daemon, f"/v1/{route}", "POST", table()).close()
    until(lambda: f"gave up the analysis for /v1/{route}" in daemon.log.read_text(), 20)
    until(lambda: reserved(daemon) == 0)
