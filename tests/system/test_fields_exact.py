"""Models in an external field, against enumeration and known limits."""
from pathlib import Path

import numpy
import pytest

from support.agreement import assert_exact
from support.daemon import ASHKIND, Daemon, codes
from support.fields import CASES, Configurations, in_field, temperature_of
from support.random_bonds import estimates_in
from support.reference import assert_all_agree, in_sigmas, pull

pytestmark = pytest.mark.physics

# These run on the same path in both programs.
ONE_PATH = {"two fields", "strong K", "weak Jp", "potts antiferromagnet", "graph", "own bonds"}
REFUSED = {
    "embedding": {"potts antiferromagnet"},
    "wolff": {"potts antiferromagnet"},
    "direct": {"potts antiferromagnet", "own bonds"},
    "reflection": set(CASES) - {"seam", "two fields", "strong K"},
}


@pytest.fixture(scope="module")
def configurations():
    return {name: Configurations(spec) for name, spec in CASES.items()}


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """Holding so many replies against the OpenAPI document would take longer than the runs."""
    with Daemon(tmp_path_factory.mktemp("general") / "data", checked=False) as started:
        yield started


@pytest.fixture(scope="module")
def planes_daemon(tmp_path_factory):
    """This program takes the fast path on lattices that are small enough to enumerate."""
    with Daemon(
        tmp_path_factory.mktemp("planes") / "data",
        program=[Path(ASHKIND).with_name("tests") / "ashkind_all_fast"],
        checked=False,
    ) as started:
        yield started


def pulls_against(label, results, exact):
    pulls = {
        name: pull(found, exact[name])
        for name, found in estimates_in(results).items()
        if name in exact
    }
    return {
        (label, name): in_sigmas(value) if name in results["derivatives"] else value
        for name, value in pulls.items()
    }


@pytest.mark.parametrize(
    "algorithm, server",
    [(name, "daemon") for name in (*REFUSED, "metropolis", "multicanonical")]
    + [(name, "planes_daemon") for name in ("embedding", "direct", "multicanonical")],
)
def test_each_algorithm_matches_enumeration(request, configurations, algorithm, server):
    names = [name for name in CASES if name not in REFUSED.get(algorithm, ())]
    names = [name for name in names if server == "daemon" or name not in ONE_PATH]
    found = request.getfixturevalue(server).run_all(
        [CASES[name] for name in names], algorithm=algorithm, sweeps=20000, seed=1
    )
    pulls = {}
    for name, results in zip(names, found):
        exact = configurations[name].observables()
        assert set(exact) <= set(estimates_in(results))
        assert "metastable" not in codes(results), name
        pulls.update(pulls_against(name, results, exact))
    assert_exact(pulls)


def test_reweighting_in_the_temperature_carries_the_field_along(daemon, configurations):
    pulls = {}
    for name, spec in CASES.items():
        if name == "potts antiferromagnet":
            continue
        temperature = 1.1 * temperature_of(spec["model"])
        results = daemon.run({**spec, "sweeps": 20000, "seed": 2}, f"?temperature={temperature}")
        exact = configurations[name].observables(temperature=temperature)
        pulls.update(pulls_against(name, results, exact))
    assert_exact(pulls)


def random_bonds(model, second, **shape):
    disorder = {"model": second, "probability": 0.4, "samples": 200}
    return in_field(model, 2, disorder=disorder, sweeps=500, seed=3, **shape)


DISORDERED = [
    random_bonds({"ising": 1, "temperature": 2, "h": 0.4}, {"ising": -0.7}),
    random_bonds({"J": 0.3, "K": 0.1, "h": -0.2, "hp": 0.3}, {"J": 0.1}),
    random_bonds({"potts": 3, "temperature": 0.9, "h": -0.4}, {"potts": 3, "beta": 0.3}),
]


@pytest.mark.parametrize("server", ["daemon", "planes_daemon"])
def test_random_bonds_in_a_field_match_every_arrangement(request, server):
    client, pulls = request.getfixturevalue(server), {}
    for index, spec in enumerate(DISORDERED):
        path, exact = client.submit(spec), Configurations(spec)
        results = client.finish(path)
        assert "xi_sigma" not in results["observables"]
        pulls.update(pulls_against(index, results, exact.observables()))
        warmer = 1.1 * temperature_of(spec["model"])
        moved = client.finish(path, f"?temperature={warmer}")
        pulls.update(pulls_against((index, warmer), moved, exact.observables(temperature=warmer)))
    assert_exact(pulls)


SCANS = {
    "through zero": (CASES["ising"], "h", -0.3, 0.3, {}),
    "from zero": (CASES["potts"], "h", 0, 0.4, {}),
    "hp": (CASES["strong K"], "hp", 0.3, -0.3, {"algorithm": "wolff"}),
    "own bonds": (CASES["own bonds"], "h", -0.2, 0.4, {}),
    "temperature": (CASES["antiferromagnet"], "temperature", 1.5, 3, {}),
    "beta": (CASES["potts"], "beta", 0.5, 1, {}),
    "multicanonical": (CASES["potts"], "h", -0.1, 0.1, {"algorithm": "multicanonical"}),
    "disorder": (DISORDERED[0], "h", 0, 0.6, {"sweeps": 500}),
}


def test_curves_match_enumeration(daemon):
    pulls = {}
    for name, (spec, coupling, start, end, more) in SCANS.items():
        ends = [{**spec["model"], coupling: value} for value in (start, end)]
        shape = {key: value for key, value in spec.items() if key != "model"}
        scan = {"from": ends[0], "to": ends[1], "steps": 5}
        path = daemon.submit({**shape, "scan": scan, "sweeps": 8000, "seed": 4, **more})
        assert daemon.finish(path)["scan"]["coupling"] == coupling
        configurations = Configurations(spec)
        for quantity in (
            "magnetization_sigma",
            "connected_chi_sigma",
            "internal_energy",
            "heat_capacity",
        ):
            points = daemon.get(f"{path}/curves?observable={quantity}")["curves"][0]["points"]
            assert {points[0]["coupling"], points[-1]["coupling"]} == {start, end}
            assert len(points) > 20 and not any(point.get("after_gap") for point in points)
            for point in points[:: len(points) // 4]:
                exact = configurations.observables(**{coupling: point["coupling"]})
                pulls[name, quantity, point["coupling"]] = pull(point, exact[quantity])
    assert_exact(pulls)


def test_the_critical_magnetization_grows_as_the_fifteenth_root_of_the_field(daemon):
    """The correlation length is under a tenth of L at the weakest of these fields."""
    fields = [0.002, 0.006, 0.018]
    specs = [in_field({"ising": 1, "h": h}, 128) for h in fields]
    found = [
        results["observables"]["magnetization_sigma"]
        for results in daemon.run_all(specs, sweeps=15000, seed=5)
    ]
    values, errors = (numpy.array([each[key] for each in found]) for key in ("value", "error"))
    (power, _), covariance = numpy.polyfit(
        numpy.log(fields), numpy.log(values), 1, w=values / errors, cov="unscaled"
    )
    error = covariance[0, 0] ** 0.5
    assert error < 0.001
    assert_all_agree({"1/delta": (power - 1 / 15) / error})


def test_xi_comes_from_the_connected_susceptibility(daemon):
    spec = in_field({"ising": 1, "temperature": 2.5, "h": 0.2}, 4)
    exact = Configurations(spec).observables()
    xi = (exact["connected_chi_sigma"] / exact["f_sigma"] - 1) ** 0.5 / 2**0.5
    found = daemon.run({**spec, "sweeps": 50000, "seed": 6})["observables"]["xi_sigma"]
    assert_all_agree({"xi": pull(found, xi)})
