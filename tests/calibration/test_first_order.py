"""The errors and warnings of multicanonical runs and of coexistence, for docs/first-order.md."""
import itertools
import math

import numpy
import pytest

from support import potts
from support.calibration import assert_calibrated
from support.coverage import table
from support.daemon import codes
from support.reference import exact, pull

STATICS = ["internal_energy", "heat_capacity", "chi_sigma", "binder_sigma"]
PHASES = ["temperature", "latent_heat", "barrier"]
LIMITS = [
    "temperature",
    "latent_heat",
    "ordered_energy",
    "disordered_energy",
    "twice_interface_tension",
]
MULTICANONICAL = {"algorithm": "multicanonical"}

# The states, the size, and the rest of the spec.
JOBS = [
    (12, 3, {**MULTICANONICAL, "sweeps": 2e4}),
    (50, 3, {**MULTICANONICAL, "sweeps": 2e4, "replicas": 3}),
    (20, 8, {**MULTICANONICAL, "sweeps": 1e5}),
    (10, 12, {**MULTICANONICAL, "sweeps": 3e5}),
    (10, 12, {**MULTICANONICAL, "sweeps": 8e4}),
    (10, 12, {"algorithm": "embedding", "sweeps": 1e5}),
]
SEEDS = 150


def truth_of(q):
    case = next(case for case in exact("first-order") if case["q"] == q)
    return {**case, "temperature": 1 / case["beta"]}


def job_pulls(runs, q, size):
    """From the exact values at L = 3, and elsewhere from the mean over seeds."""
    truth = (
        {**potts.observables(q, potts.transition(q)), **potts.coexistence(q)} if size == 3 else {}
    )
    pulls = {}
    for name in STATICS + PHASES:
        estimates = [
            run.get("coexistence" if name in PHASES else "observables", {}).get(name)
            for run in runs
        ]
        estimates = [each for each in estimates if each]
        if len(estimates) > 0.9 * len(runs):
            centre = truth.get(name, numpy.mean([each["value"] for each in estimates]))
            pulls[name] = [pull(each, centre) for each in estimates]
    return pulls


def test_errors_of_jobs(launch, capsys):
    daemon, rows, everything = launch(checked=False), [], {}
    for q, size, fields in JOBS:
        runs = daemon.run_all([{}] * SEEDS, model={"potts": q}, size=size, seed=q, **fields)
        pulls = job_pulls(runs, q, size)
        crossings = numpy.median([run.get("coexistence", {}).get("crossings", 0) for run in runs])
        cells = {
            name: f"{numpy.mean(each):+.2f}, {numpy.std(each, ddof=1):.2f}"
            for name, each in pulls.items()
        }
        label = f"q = {q}, L = {size}, {fields['algorithm']}"
        rows.append(
            [label, f"{crossings:.0f}", *(cells.get(name, "") for name in STATICS + PHASES)]
        )
        if numpy.mean(["short_run" in codes(run) for run in runs]) < 0.9:
            everything.update({f"{name} of {label}": each for name, each in pulls.items()})
    with capsys.disabled():
        print(table(["Case", "Crossings", *(f"`{name}`" for name in STATICS + PHASES)], rows))
    assert len(everything) >= 24
    assert_calibrated(everything)


def test_errors_of_limits(launch, capsys):
    daemon, pulls = launch(checked=False), {name: [] for name in LIMITS}
    designs = [[8], [16], [8, 12], [6, 8, 12, 16], [12, 16, 24]]
    for q, sizes in itertools.product((7, 8, 10, 20), designs):
        spec = {"models": [{"potts": q}], "sizes": sizes, "sweeps": 8e5, "seed": q + sum(sizes)}
        limit = daemon.run({**spec, **MULTICANONICAL})["models"][0]["coexistence"]
        for name in LIMITS:
            pulls[name].append(pull(limit[name], truth_of(q)[name]))
    rows = [
        [
            f"`{name}`",
            f"{numpy.sqrt(numpy.mean(numpy.square(each))):.2f}",
            f"{max(map(abs, each)):.1f}",
        ]
        for name, each in pulls.items()
    ]
    with capsys.disabled():
        print(table(["Limit", "Root mean square of the pulls", "Largest"], rows))
    every = numpy.abs(list(pulls.values()))
    assert numpy.mean(every < 2) >= 0.9 and every.max() < 4
    assert numpy.sqrt(numpy.mean(every**2)) > 0.5


@pytest.mark.parametrize(
    "q, sizes, sweeps", [(10, [12, 16, 24, 32, 48], 1e7), (20, [8, 12, 16, 24], 6e6)]
)
def test_square_limits(launch, capsys, q, sizes, sweeps):
    spec = {"models": [{"potts": q}], "sizes": sizes, "sweeps": sweeps, "seed": 1, **MULTICANONICAL}
    limit = launch(checked=False).run(spec)["models"][0]["coexistence"]
    with capsys.disabled():
        print(f"\n\nq = {q}: {limit}")
    truth = truth_of(q)
    assert all(abs(pull(limit[name], truth[name])) < 2 for name in LIMITS)
    assert limit["twice_interface_tension"]["value"] == pytest.approx(
        truth["twice_interface_tension"], rel=0.1
    )


def test_cubic_limit(launch, capsys):
    """Janke and Villanova, arXiv:hep-lat/9612008, give beta = 0.550565(10)."""
    spec = {
        "models": [{"potts": 3, "beta": 0.55}],
        "lattice": "cubic",
        "sizes": [12, 16, 20, 24, 30],
    }
    results = launch(checked=False).run({**spec, "sweeps": 1.5e6, "seed": 1, **MULTICANONICAL})
    limit = results["models"][0]["coexistence"]
    with capsys.disabled():
        print(f"\n\ncubic: {limit}")
    assert abs(pull(limit["temperature"], 1 / 0.550565, 1e-5 / 0.550565**2)) < 2


def test_twenty_states_at_32(launch, capsys):
    """All 20 ordered states and the disordered one weigh the same at the transition."""
    daemon, truth = launch(checked=False), truth_of(20)
    path = daemon.submit(
        {"model": {"potts": 20}, "size": 32, "sweeps": 6e6, "seed": 1, **MULTICANONICAL}
    )
    results = daemon.finish(path)
    share = -(20 * truth["ordered_energy"] + truth["disordered_energy"]) / 21 / 2
    energy = results["observables"]["energy_sigma"]
    with capsys.disabled():
        print(f"\n\n{energy}, {daemon.get(path)['progress']}")
    assert abs(pull(energy, (20 * share - 1) / 19)) < 3
    assert not codes(results)


def healthy_jobs():
    """Of models that could have a transition of first order, in the phase that they belong in."""
    for q, size, factor in itertools.product(
        (5, 7, 10, 30), (4, 8, 24), (0.3, 0.7, 0.9, 1.1, 1.3, 2)
    ):
        model = {"potts": q, "beta": factor * math.log(1 + math.sqrt(q))}
        if size == 24 or abs(factor - 1) > 0.2 or q < 10:
            yield {"model": model, "size": size, "start": "ordered" if factor > 1 else "random"}
    for J, K, size in itertools.product((0.05, 0.12, 0.22, 0.3), (-0.05, 0.02, 0.3), (4, 8)):
        yield {"model": {"J": J, "K": K}, "lattice": "cubic", "size": size}
    for q, size, factor in itertools.product((2, 3, 4), (6, 16), (0.95, 1, 1.05)):
        yield {
            "model": {"J": factor * math.log(1 + math.sqrt(q)) / 2, "Jp": 0.1, "q": q, "r": 3},
            "size": size,
        }
    for beta, size in itertools.product((-0.5, -1, -3), (6, 12)):
        yield {"model": {"potts": 3, "beta": beta}, "size": size, "algorithm": "metropolis"}


def test_false_warnings(launch, capsys):
    specs = list(healthy_jobs()) * 8
    runs = launch(checked=False).run_all(specs, sweeps=2e4, seed=1)
    warned = [spec for spec, run in zip(specs, runs) if "metastable" in codes(run)]
    with capsys.disabled():
        print(f"\n\n{len(warned)} of {len(runs)} healthy jobs are called metastable: {warned}")
    assert len(warned) < 0.01 * len(runs)
