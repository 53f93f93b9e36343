"""Measures how often the errors of a collapse cover exact values, for docs/collapse.md."""
import math

import numpy as np

from support.collapses import FLAWS, ISING_TC, PARAMETERS, SHAPES, STEEP_SHAPES
from support.collapses import awkward, made_up, pulls, scan
from support.daemon import codes

CAUSES = {"corrections_to_scaling", "poor_fit", "coarse_scan", "not_critical"}
TABLES_PER_SHAPE = 100

POTTS_BETA = math.log(1 + math.sqrt(3))
# The model, its coupling, and its exact critical point, 1/nu, gamma/nu and beta/nu.
MODELS = {
    "Ising, temperature": ({"ising": 1}, "temperature", ISING_TC, 1, 7 / 4, 1 / 8),
    "Ising, J": ({"K": 0}, "J", 1 / ISING_TC, 1, 7 / 4, 1 / 8),
    "Potts, beta": ({"potts": 3}, "beta", POTTS_BETA, 6 / 5, 26 / 15, 2 / 15),
    "Potts, temperature": ({"potts": 3}, "temperature", 1 / POTTS_BETA, 6 / 5, 26 / 15, 2 / 15),
}
# The ends as shares of the critical coupling, the steps, the sizes and the sweeps.
GRIDS = [
    ((0.8, 1.15), 5, [8, 16, 32], 20000),
    ((1.12, 0.9), 7, [16, 32, 64], 10000),
    ((0.94, 1.07), 9, [12, 24], 40000),
    ((0.85, 1.2), 30, [8, 16, 32], 10000),
    ((1.04, 0.97), 12, [8, 12, 16, 24, 32], 20000),
    ((0.99, 1.015), 6, [8, 16, 32, 64], 30000),
    ((0.93, 1.05), 10, [4, 6, 8, 12], 200000),
    ((1.3, 0.7), 16, [6, 12, 24], 10000),
]


def scan_cases():
    """Yields the name of the model, a spec, and the exact parameters of each observable."""
    for index, (name, (model, coupling, place, inverse_nu, gamma, beta)) in enumerate(
        MODELS.items()
    ):
        powers = {
            "binder": 0,
            "xi_over_l": 0,
            "chi": gamma,
            "connected_chi": gamma,
            "abs_magnetization": -beta,
        }
        field = "potts" if "potts" in model else "sigma"
        exact = {f"{each}_{field}": [place, inverse_nu, power] for each, power in powers.items()}
        for number, (shares, *rest) in enumerate(GRIDS):
            ends = [round(share * place, 4) for share in shares]
            yield name, scan(model, coupling, ends, *rest, seed=100 * index + number), exact


def summarise(groups):
    """Takes lists of (collapse, exact parameters) by name, prints a table and checks it."""
    print("\n\n| Case | Collapses | Refused | Warned | Within 2σ | Past 3σ, unwarned ", end="")
    print("| RMS pull | Median error of 1/ν |\n" + "|---" * 8 + "|")
    groups["All"] = sum(groups.values(), [])
    for name, cases in groups.items():
        found = [(each, exact) for each, exact in cases if each["points"]]
        warned = [bool(CAUSES & codes(each)) for each, _ in found]
        sizes = [np.abs(list(pulls(*case).values())) for case in found]
        every = np.concatenate(sizes)
        unwarned = np.array([x for each, flag in zip(sizes, warned) if not flag for x in each])
        error = np.median([each["one_over_nu"]["error"] for each, _ in found])
        print(
            f"| {name} | {len(cases)} | {len(cases) - len(found)} | {sum(warned)} "
            f"| {np.mean(every < 2):.1%} | {sum(unwarned > 3)} of {len(every)} "
            f"| {np.sqrt(np.mean(every**2)):.2f} | {error:.3f} |"
        )
    for parameter in PARAMETERS:
        own = [pulls(*case).get(parameter) for case in found]
        assert np.mean([abs(each) < 2 for each in own if each is not None]) >= 0.9, parameter
    assert np.mean(unwarned > 3) < 0.01 and max(unwarned) < 5
    assert len(found) >= 0.9 * len(cases)


def test_made_up_tables(daemon, capsys):
    groups = {}
    for index, shape in enumerate(SHAPES):
        tables = (made_up(1000 * index + seed, shape) for seed in range(TABLES_PER_SHAPE))
        groups[shape] = [(daemon.post("/v1/collapses", rows), exact) for rows, exact in tables]
    with capsys.disabled():
        summarise(groups)


def test_awkward_tables(daemon, capsys):
    groups = {}
    for index, kind in enumerate([*STEEP_SHAPES, *FLAWS]):
        tables = (awkward(10000 + 1000 * index + seed, kind) for seed in range(50))
        groups[kind] = [(daemon.post("/v1/collapses", rows), exact) for rows, exact in tables]
    with capsys.disabled():
        summarise(groups)


def table_of(curves, kind):
    return [
        [curve["size"], point["coupling"], point["value"], point["error"]]
        for curve in curves["curves"]
        for point in curve[kind]
        if point["error"]
    ]


def test_scans_and_their_tables(daemon, capsys):
    scans, tables = {}, {}
    for name, spec, observables in scan_cases():
        study = daemon.submit(spec)
        daemon.get(f"{study}?wait=600")
        for observable, exact in observables.items():
            found = daemon.get(f"{study}/collapse?observable={observable}")
            scans.setdefault(name, []).append((found, exact))
            curves = daemon.get(f"{study}/curves?observable={observable}")
            for label, kind in ("Jobs' own values", "measured"), ("Reweighted curves", "points"):
                found = daemon.post("/v1/collapses", table_of(curves, kind))
                tables.setdefault(label, []).append((found, exact))
    with capsys.disabled():
        summarise(scans)
        summarise(tables)
