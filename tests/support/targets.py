"""Small specs with targets, and what their tests share."""
import math
import sqlite3
from contextlib import closing

from .daemon import ZF, codes

DOUBTS = {"short_run", "short_thermalization", "drift", "job_warnings", "coarse_scan", "metastable"}
ONSAGER = math.log(1 + math.sqrt(2)) / 2
DECOUPLED = {"from": {"J": 0.1, "K": 0}, "to": {"J": 0.9, "K": 0}}
ONE_FIELD = {"from": {"ising": 0.1, "temperature": 1}, "to": {"ising": 0.9, "temperature": 1}}


def aimed(of, error, budget=None, **fields):
    target = {"of": of, "error": error, **({"max_cpu_seconds": budget} if budget else {})}
    return {"seed": 1, **fields, "target": target}


JOB = aimed("chi_omega", 0.3, model=ZF, size=8, thermalization=10, replicas=2)
STUDY = aimed("z_int", 0.2, model=ZF, sizes=[4, 8, 16])
SCAN = aimed("critical_point", 2e-3, scan=ONE_FIELD, sizes=[6, 12, 24])
# The first must add a size, and the second split its job into replicas.
GROWING = aimed("nu", 0.03, model={"ising": 1})
SPLITTING = aimed("chi_sigma", 0.015, model=ZF, size=4)


def in_temperature(model, start, end):
    return {"from": {**model, "temperature": start}, "to": {**model, "temperature": end}}


def decisions(daemon, path):
    items = daemon.get(f"{path}/events")["items"]
    return [item["message"] for item in items if item["type"].startswith(("planned", "target_"))]


def without_ids(node):
    """Results, but for the numbers of their jobs."""
    if isinstance(node, dict):
        return {name: without_ids(value) for name, value in node.items() if name != "job"}
    return [without_ids(item) for item in node] if isinstance(node, list) else node


def advice(document):
    return next(
        each["message"] for each in document["warnings"] if each["code"] == "target_not_met"
    )


def assert_met(results):
    target = results["target"]
    assert results["final"] and target["met"] and target["error"] <= target["wanted_error"]
    assert not codes(results) & {*DOUBTS, "target_not_met"}


def edited(launch, daemon, script, *options):
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "ashkind.db")) as database:
        database.executescript(script)
    return launch(*options)
