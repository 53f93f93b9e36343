"""Does stopping at a target bias a result? Holds the pulls of runs with a target against those of
fixed runs of the same typical length, and prints both for docs/targets.md."""
import math
from statistics import median

import numpy
import pytest

from support.calibration import ashkin_teller, assert_calibrated, critical_ising
from support.reference import SIGMAS, pull
from support.targets import DECOUPLED, ONSAGER, aimed

JOB_SEEDS, FIT_SEEDS = 200, 100

# The second is met at about the length that trust takes, where luck has most to say. The error of
# a specific heat rises with its value, so stopping at a small error would select small values.
JOBS = {
    "zf, L = 4": (ashkin_teller("zf"), "chi_sigma", 0.08),
    "zf, L = 4, shortest": (ashkin_teller("zf"), "chi_sigma", 0.15),
    "potts, L = 4": (ashkin_teller("potts"), "specific_heat_max", 0.09),
    "ising, L = 16": (critical_ising(16), "specific_heat_sigma", 0.06),
}


@pytest.fixture
def show(capsys):
    def print_row(label, name, stopped, fixed):
        cells = [
            f"{numpy.mean(each):+.2f}, {numpy.std(each, ddof=1):.2f}" for each in (stopped, fixed)
        ]
        with capsys.disabled():
            print(f"\n| {label} | `{name}` | {len(stopped)} | {' | '.join(cells)} |")

    return print_row


def rows_of(results):
    return [row for model in results["models"] for row in model["table"]]


@pytest.mark.parametrize("label", JOBS)
def test_jobs(launch, show, label):
    """Each job of a study stops by itself, so one study stands for many jobs."""
    (spec, truth), name, error = JOBS[label]
    daemon = launch(checked=False)
    stopped = daemon.run(aimed(name, error, jobs=[{}] * JOB_SEEDS, **spec))
    assert stopped["target"]["met"]
    sweeps = round(median(row["sweeps"] for row in rows_of(stopped)))
    fixed = daemon.run({"jobs": [{}] * JOB_SEEDS, "sweeps": sweeps, "seed": 2, **spec})
    pulls = [
        [pull(row["observables"][name], truth[name]) for row in rows_of(results)]
        for results in (stopped, fixed)
    ]
    show(label, name, *pulls)
    assert_calibrated({name: pulls[0]})


def assert_as_good(stopped, fixed):
    """A fit's error allows for corrections to scaling, so its pulls need not have the mean 0 and
    the deviation 1. They must not lie further out than those of fixed runs, or than a Gaussian's.
    """
    reach = SIGMAS / math.sqrt(len(stopped))
    spread = math.hypot(numpy.std(stopped), numpy.std(fixed))
    assert abs(numpy.mean(stopped)) < abs(numpy.mean(fixed)) + reach * spread
    assert math.sqrt(numpy.mean(numpy.square(stopped))) < 1 + reach / math.sqrt(2)


def over_seeds(daemon, spec, estimate_in, truth):
    pulls = []
    for seed in range(FIT_SEEDS):
        path = daemon.submit({**spec, "seed": seed})
        pulls.append(pull(estimate_in(daemon.finish(path)), truth))
        daemon.expect(204, "DELETE", path)
    return pulls


def test_an_exponent(launch, show):
    def exponent_in(results):
        return results["models"][0]["exponents"]["one_over_nu"]["asymptotic"]

    daemon = launch(checked=False)
    shared = {"model": {"ising": 1}, "sizes": [8, 16, 32]}
    stopped = over_seeds(daemon, aimed("one_over_nu", 0.045, **shared), exponent_in, 1)
    fixed = over_seeds(daemon, {**shared, "sweeps": 30000}, exponent_in, 1)
    show("Ising, L = 8 to 32", "one_over_nu", stopped, fixed)
    assert_as_good(stopped, fixed)


def temperatures(low, high):
    return {"from": {"ising": 1, "temperature": low}, "to": {"ising": 1, "temperature": high}}


def test_a_critical_point(launch, show):
    def point_in(results):
        return results["scan"]["critical_point"]

    daemon = launch(checked=False)
    sizes = [8, 16, 32]
    wide = aimed("critical_point", 3e-3, scan=temperatures(1.5, 3.5), sizes=sizes)
    grid = {"scan": {**temperatures(2.17, 2.37), "steps": 3}, "sizes": sizes, "sweeps": 30000}
    stopped, fixed = (over_seeds(daemon, spec, point_in, 1 / ONSAGER) for spec in (wide, grid))
    show("Ising, L = 8 to 32", "critical_point", stopped, fixed)
    assert_as_good(stopped, fixed)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_one_request_finds_onsagers_point(launch, capsys, seed):
    daemon = launch(checked=False)
    spec = aimed("critical_point", 1e-4, 120, scan=DECOUPLED, sizes=[8, 16, 32, 64], seed=seed)
    path = daemon.submit(spec)
    target, progress = daemon.finish(path)["target"], daemon.get(path)["progress"]
    with capsys.disabled():
        print(f"\n{target['value']:.6f} ± {target['error']:.6f} in {progress['cpu_seconds']:.0f} s")
    assert target["met"] and abs(pull(target, ONSAGER)) < SIGMAS
