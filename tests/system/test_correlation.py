"""`measure: ["correlation"]` against its definition and against exact values."""
import csv
import io
import math

import numpy
import pytest

from support import enumeration
from support.agreement import assert_exact
from support.daemon import ZF, codes, job
from support.reference import SIGMAS, pull

CORRELATION = {"measure": ["correlation"]}


def ising(temperature):
    return {"ising": 1, "temperature": temperature}


def correlations(daemon, path):
    return daemon.get(f"{path}/correlation?wait=300")["correlations"]


def values(correlation, name):
    return numpy.array([point[name]["value"] for point in correlation["points"]])


def unit_vectors(snapshots, q, r):
    """For each field, an array by snapshot, x, y, perhaps z, site of the cell, and component."""

    def of(spins, states):
        return enumeration.simplex(states)[(1 - spins) // 2 if states == 2 else spins]

    if r == 1:
        return {"sigma": of(snapshots, q)}
    sigma, tau = of(snapshots[:, 0], q), of(snapshots[:, 1], r)
    product = (sigma[..., None] * tau[..., None, :]).reshape(*sigma.shape[:-1], -1)
    return {"sigma": sigma, "tau": tau, "sigma_tau": product}


def by_definition(layers, distance, boundary, is_negated):
    """G and W, from spins by snapshot, layer, site and component."""
    count = layers.shape[1]
    after = numpy.concatenate([layers, -layers if is_negated else layers], axis=1)
    pairs = count - distance * (boundary == "open")
    here, there = layers[:, :pairs], after[:, distance:][:, :pairs]
    stride = 1 if distance <= 16 or boundary == "open" else count // 16
    return (
        (here[:, ::stride] * there[:, ::stride]).sum(axis=3).mean(),
        (here.sum(axis=2) * there.sum(axis=2)).sum(axis=2).mean() / layers.shape[2],
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"size": 70},
        {"size": 5, "algorithm": "metropolis", "boundary": ["antiperiodic", "open"]},
        {"size": 3, "aspect": [1, 110], "model": {"potts": 5}, "algorithm": "wolff"},
        {"size": 2, "aspect": [1, 900], "model": ising(1.2), "lattice": "triangular"},
        {"size": 35, "lattice": "honeycomb", "boundary": ["periodic", "antiperiodic"]},
        {"size": 9, "lattice": "honeycomb", "model": {"J": 0.9, "K": 0.1, "q": 2, "r": 3}},
        {"size": 5, "lattice": "cubic", "aspect": [2, 1, 2], "model": {"potts": 3, "beta": 0.5}},
        {"size": 9, "lattice": "cubic", "model": ising(4), "boundary": ["open"] + ["periodic"] * 2},
    ],
)
def test_it_is_what_the_snapshots_give_by_the_definition(daemon, fields):
    sweeps = {"sweeps": 2, "thermalization": 100, "snapshots": {"every": 1, "count": 2}}
    path = daemon.submit(job(**sweeps, **fields, **CORRELATION))
    found, spins = correlations(daemon, path), daemon.get(f"{path}/spins?width=1")
    snapshots = numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/snapshots").body))
    vectors = unit_vectors(snapshots, spins["q"], spins["r"])
    dimensions = 3 if fields.get("lattice") == "cubic" else 2
    assert sorted("".join(each["axes"] for each in found if each["field"] == "sigma")) == list(
        "xyz"[:dimensions]
    )
    for each in (each for each in found if each["field"] in vectors):
        is_negated = each["boundary"] == "antiperiodic" and each["field"] != "sigma_tau"
        expected = 0
        for axis in each["axes"]:
            field = numpy.moveaxis(vectors[each["field"]], dimensions - "xyz".index(axis), 1)
            layers = field.reshape(2, each["side"], -1, field.shape[-1])
            expected += numpy.array(
                [
                    by_definition(layers, at["r"], each["boundary"], is_negated)
                    for at in each["points"]
                ]
            ) / len(each["axes"])
        assert values(each, "g") == pytest.approx(expected[:, 0], abs=1e-9)
        assert values(each, "wall") == pytest.approx(expected[:, 1], abs=1e-9)
        assert 0.9 * (each["side"] // 2) < each["points"][-1]["r"] <= each["side"] // 2


@pytest.mark.parametrize("model", [ZF, {"potts": 3}])
def test_the_sum_rules_hold(daemon, model):
    path = daemon.submit(job(model=model, size=33, sweeps=300, **CORRELATION))
    observables = daemon.finish(path)["observables"]
    for each in correlations(daemon, path):
        g, wall = values(each, "g"), values(each, "wall")
        around = numpy.fft.fft([*wall, *wall[:0:-1]]).real
        sums = [observables[f"{name}_{each['field']}"]["value"] for name in ("energy", "chi", "f")]
        assert [g[0], g[1], *around[:2]] == pytest.approx([1, *sums], rel=1e-6)


@pytest.mark.physics
def test_small_lattices_match_enumeration(daemon):
    """The square of a sum over two sites, or over two layers, holds their correlation."""
    pulls = {}
    for lattice, aspect, couplings in [
        ("square", [2, 1], (0.3, 0.2, 0.1, 2, 2)),
        ("square", [3, 1], (0.4, 0, 0, 2, 1)),
        ("square", [2, 1], (-0.4, 0.3, 0.1, 2, 2)),
        ("triangular", [2, 1], (0.25, 0, 0, 3, 1)),
        ("honeycomb", [2, 1], (0.6, 0, 0, 2, 1)),
        ("cubic", [2, 1, 1], (0.2, 0, 0, 2, 1)),
    ]:
        model = dict(zip(["J", "Jp", "K", "q", "r"], couplings))
        spec = job(
            model=model, lattice=lattice, size=2, aspect=aspect, sweeps=40000, seed=len(pulls)
        )
        found = correlations(daemon, daemon.submit({**spec, **CORRELATION}))
        whole = enumeration.Lattice(lattice, 2, aspect)
        layer = whole.sites // found[0]["side"]

        def squares(*stretches):
            chosen = numpy.zeros(whole.sites)
            for first, count in stretches:
                chosen[first:][:count] += 1
            exact = enumeration.observables(whole.sites, whole.bonds, model, signs=chosen)
            return {name: value * whole.sites for name, value in exact.items()}

        for name, count in [("g", 1), ("wall", layer)]:
            one, two = squares((0, count)), squares((0, count), (2 * layer, count))
            for each in found:
                key = f"staggered_chi_{each['field']}"
                if each["axes"] == "x" and key in one:
                    exact = (two[key] / 2 - one[key]) / count
                    pulls[lattice, couplings, name, key] = pull(each["points"][2][name], exact)
    assert_exact(pulls)


@pytest.mark.physics
def test_the_length_is_onsagers(daemon):
    path = daemon.submit(job(model=ising(2.6), size=40, sweeps=100000, **CORRELATION))
    length = daemon.finish(path)["observables"]["correlation_length_sigma"]
    assert abs(pull(length, 1 / (-math.log(math.tanh(1 / 2.6)) - 2 / 2.6))) < SIGMAS
    assert length["error"] < 0.04
    sigma = correlations(daemon, path)[0]
    assert length.items() <= sigma["correlation_length"].items()

    rows = list(csv.DictReader(io.StringIO(daemon.text(f"{path}/correlation?format=csv"))))
    assert [float(row["g"]) for row in rows if row["field"] == "sigma"] == list(values(sigma, "g"))
    assert "sigma along xy: correlation length 4." in daemon.text(f"{path}/correlation?format=text")
    moved = daemon.get(f"{path}/results?temperature=2.62")
    assert "correlation_length_sigma" not in moved["observables"]


@pytest.mark.physics
def test_a_critical_strip_has_its_own_length(daemon):
    """Its mass is half the sum of Kaufman's gamma over odd wave numbers, less that over even."""
    width = 6
    gammas = [math.acosh(2 - math.cos(math.pi * k / width)) for k in range(2 * width)]
    spec = job(model={"ising": 1}, size=width, aspect=[1, 16], sweeps=60000)
    results = daemon.run({**spec, **CORRELATION})
    exact = 2 / (sum(gammas[1::2]) - sum(gammas[::2]))
    assert abs(pull(results["observables"]["correlation_length_sigma"], exact)) < SIGMAS
    assert "narrow_lattice" in codes(results)


@pytest.mark.physics
@pytest.mark.parametrize(
    "fields, field, reason",
    [
        ({"model": ising(1.5)}, "sigma", "is ordered"),
        ({"model": {"ising": 1}}, "sigma", "under 5 correlation lengths"),
        ({"model": ising(2.4)}, "sigma", "under 5 correlation lengths"),
        ({"model": ising(100)}, "sigma", "noise"),
        ({"model": ising(3), "sweeps": 10}, "sigma", "noise"),
        ({"model": {"ising": -1, "temperature": 3}}, "sigma", "not ferromagnetic"),
        ({"model": ising(3), "boundary": "open"}, "sigma", "periodic"),
        ({"model": {"J": 0.36}}, "sigma_tau", "product of the other two"),
    ],
)
def test_a_missing_length_has_a_reason(daemon, fields, field, reason):
    path = daemon.submit(job(**{"size": 24, "sweeps": 5000, **fields, **CORRELATION}))
    (length,) = [c["correlation_length"] for c in correlations(daemon, path) if c["field"] == field]
    assert length["value"] is None and reason in length["reason"]
    assert "no_correlation_length" in codes(daemon.finish(path))


def test_what_cannot_be_measured_is_refused(daemon):
    graph = {"model": ZF, "graph": {"sites": 2, "bonds": [[0, 1]]}, "sweeps": 10}
    for spec, reason in [(graph, "a graph has none"), (job(size=256, replicas=4096), "replicas")]:
        problem = daemon.expect(422, "POST", "/v1/jobs", {**spec, **CORRELATION}).json
        assert problem["field"] == "measure" and reason in problem["detail"]
    unasked = daemon.submit(job(sweeps=1))
    assert "measure" in daemon.expect(422, "GET", f"{unasked}/correlation").json["detail"]
