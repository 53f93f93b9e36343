#!/usr/bin/python3
"""Records what a release answers, so that later ones can be held to it.

    ASHKIND=path/to/the/released/ashkind tests/golden.py tests/fixtures/golden-N.json.gz FIXTURE

FIXTURE is that release's database, whose jobs are finished and recorded too.
"""
import gzip
import json
import sys
import tempfile
from pathlib import Path

from support.daemon import ZF, Daemon, job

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


def unpack(fixture, folder):
    folder.mkdir()
    (folder / "ashkind.db").write_bytes(gzip.decompress(Path(fixture).read_bytes()))
    return folder


def finish_stored(daemon):
    """The results of every job and study in the database, by path."""
    paths = [
        f"/v1/{kind}/{item['id']}"
        for kind in ("studies", "jobs")
        for item in daemon.get(f"/v1/{kind}?order=oldest")["items"]
    ]
    for path in paths:
        if daemon.state(path) == "paused":
            daemon.post(f"{path}/resume")
    return {path: daemon.finish(path) for path in paths}


def main(output, fixture):
    with tempfile.TemporaryDirectory() as scratch:
        with Daemon(Path(scratch) / "new", checked=False) as daemon:
            cases = [record(daemon, spec, JOB_REQUESTS) for spec in JOBS] + [
                record(daemon, {**spec, "sweeps": 10000, "seed": 1}, STUDY_REQUESTS)
                for spec in STUDIES
            ]
        with Daemon(unpack(fixture, Path(scratch) / "stored"), checked=False) as daemon:
            stored = finish_stored(daemon)
    text = json.dumps({"cases": cases, "stored": stored})
    Path(output).write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
