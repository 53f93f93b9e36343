"""A real daemon on loopback, and a client for it."""
import http.client
import json
import os
import signal
import subprocess
import time
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

from . import contract

ASHKIND = os.environ.get("ASHKIND", str(contract.ROOT / "build/ashkind"))
BLIND = str(Path(ASHKIND).parent / "tests/ashkind_blind")  # it knows no model
NEWEST_STREAM = 2
# In seconds. It only ends a test that would hang.
TIME_LIMIT = int(os.environ.get("ASHKIND_TIME_LIMIT", 300))
ZF = {"point": "zf"}


def job(**fields):
    return {"model": ZF, "size": 8, "sweeps": 2000, "seed": 1, **fields}


def endless(**fields):
    return job(**{"size": 64, "sweeps": 10**10, "thermalization": 10, **fields})


def until(condition, seconds=TIME_LIMIT):
    """Polls, and returns the first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def command(*arguments, stdin=b"", env=None, program=ASHKIND):
    return subprocess.run(
        [program, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        env={**os.environ, **(env or {})},
        timeout=600,
    )


def run_alone(spec, *options, **how):
    done = command("run", "-", *options, stdin=json.dumps(spec).encode(), **how)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def codes(document):
    return {warning["code"] for warning in document["warnings"]}


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @cached_property
    def json(self):
        return json.loads(self.body.decode(), parse_constant=refuse_constant)


class Client:
    """`checked` holds every reply against the OpenAPI document."""

    def __init__(self, url, token=None, checked=True):
        self.url, self.token, self.checked = url, token, checked
        self.address = urlsplit(url).hostname, urlsplit(url).port

    def connect(self):
        return http.client.HTTPConnection(*self.address, timeout=600)

    def request(self, method, path, body=None, headers=None):
        payload = json.dumps(body) if isinstance(body, (dict, list)) else body
        connection = self.connect()
        try:
            connection.request(
                method,
                path,
                payload.encode() if isinstance(payload, str) else payload,
                {
                    **({"Authorization": f"Bearer {self.token}"} if self.token else {}),
                    **(headers or {}),
                },
            )
            reply = Reply(connection.getresponse())
        finally:
            connection.close()
        if self.checked:
            contract.check(method, path, body, reply)
        return reply

    def expect(self, status, method, path, body=None, headers=None):
        reply = self.request(method, path, body, headers)
        assert reply.status == status, reply.body[:1000]
        return reply

    def get(self, path):
        return self.expect(200, "GET", path).json

    def text(self, path):
        return self.expect(200, "GET", path).body.decode()

    def post(self, path, body=None):
        return self.expect(200, "POST", path, body).json

    def patch(self, path, **change):
        return self.expect(200, "PATCH", path, change).json

    def submit(self, spec, headers=None):
        """Returns the path of the new job or study."""
        has_lists = {"models", "sizes", "jobs", "scan", "algorithms"} & set(spec)
        leaves_sizes = "target" in spec and not {"size", "graph"} & set(spec)
        kind = "studies" if has_lists or leaves_sizes else "jobs"
        return self.expect(201, "POST", f"/v1/{kind}", spec, headers).headers["Location"]

    def finish(self, path, query=""):
        """Waits, and returns the results."""
        resource = self.get(f"{path}?wait={TIME_LIMIT}")
        assert resource["state"] == "done", resource
        return self.get(f"{path}/results{query}")

    def run(self, spec, query=""):
        return self.finish(self.submit(spec), query)

    def run_all(self, specs, query="", **shared):
        """Runs jobs as one study, and returns each one's results."""
        study = self.get(self.submit({"jobs": specs, **shared}))
        return [self.finish(f"/v1/jobs/{number}", query) for number in study["jobs"]]

    def state(self, path):
        return self.get(path)["state"]

    def sweeps(self, path):
        return self.get(path)["progress"]["sweeps"]

    def advances(self, path):
        before = self.sweeps(path)
        return until(lambda: self.sweeps(path) > before)


class Daemon(Client):
    def __init__(self, data, *options, env=None, program=(ASHKIND,), **client):
        self.data = Path(data)
        self.log = self.data.with_suffix(".log")
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [
                    *program,
                    "serve",
                    "--listen",
                    "127.0.0.1:0",
                    "--data",
                    self.data,
                    "--workers",
                    "2",
                    *map(str, options),
                ],
                stdout=subprocess.PIPE,
                stderr=log,
                env={**os.environ, **(env or {})},
            )
        line = self.process.stdout.readline().decode()
        self.process.stdout.close()
        assert line.startswith("listening on "), self.log.read_text()
        super().__init__(line.split()[-1], **client)

    def kill(self):
        self.process.kill()
        assert self.process.wait() == -signal.SIGKILL, self.log.read_text()

    def stop(self):
        if self.process.returncode is None:
            self.process.terminate()
            try:
                assert self.process.wait(60) == 0, self.log.read_text()[-6000:]
            finally:
                self.process.kill()

    def peak_memory(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(status.split("VmHWM:")[1].split()[0])

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()
