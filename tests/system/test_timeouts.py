"""--client-timeout counts the time that a client keeps the daemon waiting, and no other."""
import contextlib
import http.client
import os
import select
import signal
import socket
import threading
import time
from pathlib import Path

import pytest

from support.daemon import Daemon, endless, job, until

TIMEOUT = 1
# Longer than the timeout and the half second between the daemon's checks.
LONG = 2
SERIES = "/v1/jobs/1/series"
DOWNLOADS = pytest.mark.parametrize(
    "route", [f"{SERIES}?format=npy", "/v1/backup"], ids=["stream", "file"]
)


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """Its first job's series, and so its backup, are larger than a socket's buffer of 4 MiB."""
    data = tmp_path_factory.mktemp("timeouts") / "data"
    with Daemon(data, "--client-timeout", TIMEOUT) as started:
        started.get(started.submit(job(size=4, sweeps=1000000)) + "?wait=500")
        yield started


def ask(daemon, path, receive_buffer=None):
    connection = daemon.connect()
    connection.sock = socket.socket()
    connection.sock.settimeout(connection.timeout)
    if receive_buffer:
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
    connection.sock.connect(daemon.address)
    connection.request("GET", path)
    return connection


def has_input(client):
    return bool(select.select([client], [], [], 0)[0])


def reserved(daemon):
    return daemon.get("/v1/status")["memory"]["request_bytes"]


@contextlib.contextmanager
def held_up(daemon):
    """Makes whatever the daemon is doing take long, however fast the machine is."""
    daemon.process.send_signal(signal.SIGSTOP)
    timer = threading.Timer(LONG, daemon.process.send_signal, [signal.SIGCONT])
    timer.start()
    try:
        yield
    finally:
        timer.join()


def test_a_watch_and_a_wait_may_be_silent(daemon):
    path = daemon.submit(endless())
    daemon.advances(path)
    daemon.post(f"{path}/pause")
    routes = ["?watch", "/results?watch", "?wait=500", "/results?wait=500&format=text"]
    connections = [ask(daemon, path + route) for route in routes]
    assert daemon.get(f"{path}?wait={LONG}")["state"] == "paused"
    daemon.post(f"{path}/cancel")
    watch, results_watch, state, results = (each.getresponse().read() for each in connections)
    assert b'"cancelled"' in state and b"heat_capacity" in results
    assert watch.endswith(results) and results_watch.endswith(results)


def test_events_may_be_silent(daemon):
    """With nothing else to tell, the status comes every two seconds."""
    with contextlib.closing(ask(daemon, "/v1/events")) as connection:
        statuses = (line for line in connection.getresponse() if line == b"event: status\n")
        assert next(statuses, None) and next(statuses, None)


def test_an_analysis_may_take_long(daemon):
    connection = ask(daemon, "/v1/jobs/1/results")
    until(lambda: reserved(daemon) or has_input(connection.sock))
    with held_up(daemon):
        body = connection.getresponse().read()
    assert body == daemon.expect(200, "GET", "/v1/jobs/1/results").body


def test_a_download_may_be_slow_to_make(daemon):
    route = f"{SERIES}?stride=100"
    response = ask(daemon, route).getresponse()
    body = response.read(1)
    with held_up(daemon):
        body += response.read()
    assert body == daemon.expect(200, "GET", route).body


def test_requests_may_wait_for_memory(launch):
    daemon = launch("--client-timeout", TIMEOUT, "--memory", "40M")
    path = daemon.submit(job())
    daemon.get(f"{path}?wait=500")
    table = b"".join(b"%d\n" % (i * i % 1009) for i in range(100000))
    holder, upload = daemon.connect(), daemon.connect()
    holder.request("POST", "/v1/analyses", None, {"Content-Length": len(table)})
    until(lambda: reserved(daemon))
    upload.request("POST", "/v1/analyses", None, {"Content-Length": len(table)})
    results, watch = ask(daemon, f"{path}/results"), ask(daemon, f"{path}?watch")
    for start in range(0, 20000, 1000):
        holder.send(table[start:][:1000])
        time.sleep(LONG / 20)
    assert not has_input(results.sock)
    holder.send(table[20000:])
    upload.send(table)
    assert [each.getresponse().status for each in (holder, upload, results)] == [200] * 3
    assert b"heat_capacity" in watch.getresponse().read()


@DOWNLOADS
def test_a_download_may_be_read_slowly(daemon, route):
    """A file fills the socket so far that the daemon cannot write again within the timeout."""
    response = ask(daemon, route, receive_buffer=8192).getresponse()
    size = 0
    for _ in range(25):
        size += len(response.read(8192))
        time.sleep(0.1)
    assert size + len(response.read()) > 5 << 20


def open_sockets(daemon):
    found = set()
    for descriptor in Path(f"/proc/{daemon.process.pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            found.add(os.readlink(descriptor))
    return {name for name in found if name.startswith("socket:")}


@DOWNLOADS
def test_a_client_that_stops_reading_is_dropped(daemon, route):
    others = open_sockets(daemon)
    response = ask(daemon, route, receive_buffer=8192).getresponse()
    until(lambda: open_sockets(daemon) <= others, 60)
    with pytest.raises(http.client.IncompleteRead):
        response.read()


@pytest.mark.parametrize("route", ["/healthz", f"{SERIES}?limit=10"], ids=["whole", "stream"])
def test_a_client_that_is_idle_after_its_reply_is_dropped(daemon, route):
    connection = ask(daemon, route)
    assert connection.getresponse().read()
    assert connection.sock.recv(1) == b""
