"""Tokens, other sites' pages, limits, and clients that dawdle."""
import http.client
import select
import signal
import socket
import ssl
import subprocess
import time

import pytest

from support.daemon import Client, command, job, until


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "write").write_text("\ufeffwrite-secret\r\n")
    (tmp_path / "read").write_text("read-secret")
    return "--token-file", tmp_path / "write", "--read-token-file", tmp_path / "read"


def test_another_address_needs_a_token(tmp_path):
    refusal = command("serve", "--listen", "0.0.0.0:0", "--data", tmp_path / "data")
    assert refusal.returncode == 2 and b"--token-file" in refusal.stderr
    assert not (tmp_path / "data").exists()


def test_an_empty_token_file_is_refused(tmp_path):
    (tmp_path / "token").write_text("\n")
    refusal = command(
        "serve",
        "--listen",
        "127.0.0.1:0",
        "--data",
        tmp_path / "data",
        "--token-file",
        tmp_path / "token",
    )
    assert refusal.returncode == 2 and b"must hold one token" in refusal.stderr


def test_tokens(launch, tokens):
    daemon = launch(*tokens, token="write-secret")
    path = daemon.submit(job())
    for wrong in (None, " ", "write-secre", "write-secrets", "x" * 1000):
        for route in (path, "/v1/events", "/v1/backup", "/metrics"):
            reply = Client(daemon.url, wrong).expect(401, "GET", route)
            assert reply.headers["WWW-Authenticate"] == "Bearer"
    assert Client(daemon.url).text("/healthz") == "ok\n"
    reader = Client(daemon.url, "read-secret")
    assert reader.finish(path)["final"]
    for method, route in [
        ("POST", "/v1/jobs"),
        ("POST", f"{path}/pause"),
        ("PATCH", path),
        ("DELETE", path),
    ]:
        reader.expect(403, method, route, job())
    assert "secret" not in daemon.log.read_text()


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 201),
        ({"Host": "[::1]:8350"}, 201),
        ({"Host": "lab.example", "Origin": "https://lab.example"}, 201),
        ({"Origin": "https://lab.example"}, 201),
        ({"Host": "evil.example"}, 403),
        ({"Host": "127.0.0.1.evil.example", "Origin": "http://127.0.0.1.evil.example"}, 403),
        ({"Origin": "http://evil.example"}, 403),
        ({"Origin": "http://localhost:9000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_pages_of_other_sites_cannot_drive_the_daemon(launch, headers, status):
    daemon = launch("--allow-host", "lab.example")
    daemon.expect(status, "POST", "/v1/jobs", job(), headers)
    assert len(daemon.get("/v1/jobs")["items"]) == (status == 201)


def reload(daemon, outcome):
    before = daemon.log.read_text().count(outcome)
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: daemon.log.read_text().count(outcome) > before)


def test_sighup_reloads_the_tokens_and_keeps_them_if_a_file_is_unfit(launch, tokens, tmp_path):
    daemon = launch(*tokens, token="write-secret")
    (tmp_path / "write").write_text("new-secret")
    reload(daemon, "reloaded the tokens")
    daemon.expect(401, "GET", "/v1/status")
    (tmp_path / "write").write_text("")
    reload(daemon, "kept the old tokens: --token-file")
    Client(daemon.url).expect(401, "GET", "/v1/status")
    assert Client(daemon.url, "new-secret").run(job())["final"]


def test_sighup_with_nothing_to_reload_changes_nothing(launch):
    daemon = launch()
    reload(daemon, "no tokens or certificates")
    assert daemon.run(job())["final"]


def make_certificate(certificate, key):
    subprocess.run(
        [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=test",
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            key,
            "-out",
            certificate,
        ],
        check=True,
        capture_output=True,
    )
    return ssl.create_default_context(cafile=certificate)


def test_tls_and_a_new_certificate_on_sighup(launch, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    context = make_certificate(certificate, key)
    daemon = launch("--tls-cert", certificate, "--tls-key", key)
    assert daemon.url.startswith("https://")
    daemon.connect = lambda: http.client.HTTPSConnection(*daemon.address, context=context)
    assert daemon.run(job())["final"]

    kept = daemon.connect()
    kept.connect()
    make_certificate(tmp_path / "unused.pem", key)
    reload(daemon, "kept the old certificate")
    assert daemon.text("/healthz") == "ok\n"
    context = make_certificate(certificate, key)
    reload(daemon, "reloaded the certificate")
    assert [daemon.text("/healthz") for _ in range(10)] == ["ok\n"] * 10
    kept.request("GET", "/healthz")
    assert kept.getresponse().read() == b"ok\n"


@pytest.mark.parametrize(
    "suffix, status",
    [("%00x", 404), ("%00/results", 404), ("/results?format=csv%00x", 400), ("?wait%00=1", 400)],
)
def test_an_escaped_nul_cuts_nothing_short(daemon, suffix, status):
    daemon.expect(status, "GET", daemon.submit(job()) + suffix)


@pytest.mark.parametrize("route", ["{job}", "{job}/series", "/v1/events", "/v1/backup"])
def test_nothing_follows_the_headers_of_a_head(daemon, route):
    path = route.format(job=daemon.submit(job()))
    with socket.create_connection(daemon.address) as client:
        client.sendall(
            f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"
            "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode()
        )
        headers, _, rest = client.makefile("rb").read().partition(b"\r\n\r\n")
    assert headers.startswith(b"HTTP/1.1 200")
    assert rest == b"" if b"Connection: close" in headers else rest.startswith(b"HTTP/1.1 200")


def test_a_body_over_the_limit_is_refused(daemon):
    assert (
        "4194304 bytes" in daemon.expect(413, "POST", "/v1/fits", b"1" * (5 << 20)).json["detail"]
    )
    daemon.expect(413, "POST", "/v1/fits", iter([b"1" * (1 << 20)] * 5))
    daemon.expect(413, "POST", "/v1/jobs", None, {"Content-Length": str(10**10)})


def is_closed(client):
    try:
        return bool(select.select([client], [], [], 0)[0]) and client.recv(1) == b""
    except ConnectionError:
        return True


@pytest.mark.parametrize(
    "start, trickle",
    [
        (b"", b""),
        (b"GET /healthz HTTP/1.1\r\nX: ", b"x"),
        (b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000\r\n\r\n", b" "),
    ],
)
def test_idle_and_slow_clients_are_dropped(launch, start, trickle):
    daemon = launch("--client-timeout", 1)
    with socket.create_connection(daemon.address) as client:
        client.sendall(start)
        until(lambda: is_closed(client) or client.sendall(trickle), 30)


def test_idle_time_before_a_request_does_not_count_against_its_body(launch):
    connection = launch("--client-timeout", 3).connect()
    connection.connect()
    time.sleep(2)
    connection.request("POST", "/v1/jobs", None, {"Content-Length": "2"})
    time.sleep(2)
    connection.send(b"{}")
    assert connection.getresponse().status == 422


def test_a_client_that_never_starts_its_tls_handshake_is_dropped(launch, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    make_certificate(certificate, key)
    daemon = launch("--client-timeout", 1, "--tls-cert", certificate, "--tls-key", key)
    with socket.create_connection(daemon.address, timeout=60) as client:
        client.makefile("rb").read()
        assert is_closed(client)


def test_a_wait_may_outlast_the_client_timeout(launch):
    daemon = launch("--client-timeout", 1)
    path = daemon.submit(job(sweeps=10**10))
    daemon.post(f"{path}/pause")
    assert daemon.get(f"{path}?wait=3")["state"] == "paused"


def test_connections_past_the_limit_are_closed_and_service_returns(launch):
    def answers():
        try:
            return daemon.text("/healthz")
        except (OSError, http.client.HTTPException):
            return False

    daemon = launch()
    clients = [socket.create_connection(daemon.address) for _ in range(520)]
    until(lambda: is_closed(clients[-1]), 20)
    assert not is_closed(clients[0])
    for client in clients:
        client.close()
    until(answers)
