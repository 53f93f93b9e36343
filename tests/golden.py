#!/usr/bin/python3
"""Records what a release answers, so that later ones can be held to it.

    ASHKIND=path/to/the/released/ashkind tests/golden.py N

This finishes the work in tests/fixtures/version-N.db.gz, and writes golden-N.json.gz beside it.
"""
import gzip
import hashlib
import io
import json
import sys
import tempfile
from pathlib import Path

import numpy

from support.daemon import ZF, Daemon, job

FIXTURES = Path(__file__).parent / "fixtures"

# These specs and requests were recorded with release 1.0 alone.
ALGORITHMS = ["embedding", "direct", "reflection", "wolff", "metropolis"]
GRAPH = {"sites": 5, "bonds": [[0, 1], [1, 2, 0.5, 0.4, -0.1], [2, 3], [3, 4], [4, 0], [1, 3]]}

JOBS = [
    *(job(algorithm=name, size=12, sweeps=8000) for name in ALGORITHMS),
    *(job(algorithm=name, lattice="triangular", size=5, sweeps=8000) for name in ALGORITHMS),
    job(model={"point": "potts"}, size=70, replicas=3, keep_series=4500),
    job(model={"J": -0.4, "Jp": 0.3, "K": -0.1}, start="ordered"),
    job(model={"potts": 2}, size=16),
    job(model={"potts": 3}, size=6, algorithm="direct"),
    job(model={"potts": 4, "beta": 1.5}, lattice="honeycomb", size=4),
    job(model={"J": 0.2, "K": 0.05, "q": 3, "r": 4}, lattice="cubic", size=4),
    {"model": ZF, "graph": GRAPH, "sweeps": 2000, "seed": 1},
]
JOB_REQUESTS = [
    "results",
    "results?window=8",
    "results?format=csv",
    "results?format=text",
    "autocorrelation",
    "autocorrelation?observable=chi_sigma&format=csv",
    "series?stride=397",
    "series?format=npy&limit=3",
    "spins?width=16",
]

STUDIES = [
    {"models": [{"point": "x2"}, {"point": "potts"}, {"potts": 3}], "sizes": [4, 6, 8, 12]},
    {"models": [{"y": 1}], "algorithms": ["embedding", "wolff"], "sizes": [4, 6, 8]},
    {
        "scan": {"from": {"J": 0.38, "K": 0}, "to": {"J": 0.5, "K": 0}, "steps": 7},
        "sizes": [6, 12],
    },
]
STUDY_REQUESTS = [
    *(f"results?format={name}" for name in ("json", "csv", "exponents_csv", "latex", "text")),
    "fits?observable=chi_sigma",
    "fits?observable=tau_int.energy_sigma&ansatz=log&format=csv",
]

# What is held of a later release's results. A study's tables only repeat those of its jobs.
CHIEF = {
    *("state_hash", "sweeps", "observables", "dynamics", "coexistence", "multicanonical"),
    *("data", "target", "models", "exponents", "scan", "transitions"),
}


def answer(daemon, path):
    """JSON as a value, text as a string, and bytes in hexadecimal."""
    reply = daemon.expect(200, "GET", path)
    kind = reply.headers["Content-Type"]
    if "json" in kind:
        return reply.json
    return reply.body.decode() if "text" in kind else reply.body.hex()


def record(daemon, spec, requests):
    path = daemon.submit(spec)
    daemon.finish(path)
    return {"spec": spec, "answers": {end: answer(daemon, f"{path}/{end}") for end in requests}}


def read_golden(version):
    return json.loads(gzip.decompress((FIXTURES / f"golden-{version}.json.gz").read_bytes()))


def unpack(version, folder):
    folder.mkdir()
    packed = (FIXTURES / f"version-{version}.db.gz").read_bytes()
    (folder / "ashkind.db").write_bytes(gzip.decompress(packed))
    return folder


def stored_paths(daemon):
    """The jobs are listed only after the studies are dealt with, since a target adds some."""
    for kind in ("studies", "jobs"):
        for item in daemon.get(f"/v1/{kind}?order=oldest&limit=1000")["items"]:
            yield f"/v1/{kind}/{item['id']}"


def finish_stored(daemon):
    """The results of every job and study in the database, by path."""
    for path in stored_paths(daemon):
        if daemon.state(path) == "paused":
            daemon.post(f"{path}/resume")
    return {
        path: daemon.get(f"{path}/results")
        if daemon.state(path) == "cancelled"
        else daemon.finish(path)
        for path in stored_paths(daemon)
    }


def digest(array):
    return hashlib.sha256(array.tobytes()).hexdigest()[:16]


def stored_data(daemon, path):
    """Digests of a job's snapshots and of each column of its series, and its G(r)."""

    def load(view):
        return numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/{view}").body))

    spec, series = daemon.get(path)["spec"], load("series?format=npy")
    data = {"series": {name: digest(series[name]) for name in series.dtype.names}}
    if spec.get("snapshots"):
        data["snapshots"] = digest(load("snapshots"))
    if "correlation" in spec.get("measure", []):
        data["correlation"] = daemon.get(f"{path}/correlation")
    return data


def with_data(daemon, stored):
    return {
        path: {**results, "data": stored_data(daemon, path)} if "jobs" in path else results
        for path, results in stored.items()
    }


def chief(results):
    """Only the outer levels are thinned out, so each member that stays is whole."""
    kept = {name: value for name, value in results.items() if name in CHIEF}
    if kept.get("scan"):
        kept["scan"] = chief(kept["scan"])
    if "models" in kept:
        kept["models"] = [chief(model) for model in kept["models"]]
    return kept


def record_cases(daemon):
    return [record(daemon, spec, JOB_REQUESTS) for spec in JOBS] + [
        record(daemon, {**spec, "sweeps": 10000, "seed": 1}, STUDY_REQUESTS) for spec in STUDIES
    ]


def main(version):
    golden = {}
    with tempfile.TemporaryDirectory() as scratch:
        with Daemon(unpack(version, Path(scratch) / "stored"), checked=False) as daemon:
            golden["stored"] = finish_stored(daemon)
            if version > 1:
                stored = with_data(daemon, golden["stored"])
                golden["stored"] = {path: chief(results) for path, results in stored.items()}
        if version == 1:
            with Daemon(Path(scratch) / "new", checked=False) as daemon:
                golden["cases"] = record_cases(daemon)
    packed = gzip.compress(json.dumps(golden).encode(), mtime=0)
    (FIXTURES / f"golden-{version}.json.gz").write_bytes(packed)


if __name__ == "__main__":
    main(int(sys.argv[1]))
