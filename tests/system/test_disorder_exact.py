"""Averages over random bonds, against exact values."""
import numpy
import pytest

from support.agreement import assert_exact
from support.daemon import codes
from support.random_bonds import Arrangements, estimates_in, nishimori
from support.reference import assert_all_agree, pull

pytestmark = pytest.mark.physics


def case(model, second, probability, size, **shape):
    disorder = {"model": second, "probability": probability, "samples": 200}
    return {"model": model, "disorder": disorder, "size": size, "sweeps": 600, **shape}


ISING = {"ising": 1, "temperature": 2}
SYMMETRIC = {"J": 0.6, "K": 0.2, "temperature": 2}
CASES = {
    "two fields": case(SYMMETRIC, {"J": 0.3, "K": 0.1}, 0.4, 2),
    "triangles": case({"J": 0.2, "Jp": 0.15, "K": 0.05}, {"J": 0}, 0.3, 2, lattice="triangular"),
    "signs": case(ISING, {"ising": -0.7}, 0.3, 2, lattice="honeycomb"),
    "diluted cube": case(ISING, {"ising": 0}, 0.25, 2, lattice="cubic", boundary="open"),
    "seam": case(SYMMETRIC, {"J": 0.3, "K": -0.1}, 0.6, 2, boundary=["antiperiodic", "periodic"]),
    "potts": case(
        {"potts": 3, "temperature": 0.9},
        {"potts": 3, "beta": 0.3},
        0.5,
        2,
        aspect=[1, 2],
        boundary="open",
    ),
}


ALLOWED = {"reflection": {"two fields", "seam"}, "direct": set(CASES) - {"seam"}}


@pytest.fixture(scope="module")
def exact():
    return {name: Arrangements(spec).observables() for name, spec in CASES.items()}


def pulls_of(results, exact):
    found = estimates_in(results)
    return {name: pull(found[name], value) for name, value in exact.items()}


@pytest.mark.parametrize(
    "algorithm, server",
    [(algorithm, "daemon") for algorithm in ("embedding", "direct", "wolff", "metropolis")]
    + [(algorithm, "fast_daemon") for algorithm in ("embedding", "direct", "reflection")],
)
def test_averages_match_every_arrangement_of_the_bonds(request, exact, algorithm, server):
    names = [name for name in CASES if name in ALLOWED.get(algorithm, CASES)]
    specs = [CASES[name] for name in names]
    found = request.getfixturevalue(server).run_all(specs, algorithm=algorithm, seed=1)
    assert_all_agree(
        {
            (name, observable): value
            for name, results in zip(names, found)
            for observable, value in pulls_of(results, exact[name]).items()
        }
    )


def test_reweighting_matches_enumeration(daemon):
    pulls = {}
    for name, spec in CASES.items():
        path = daemon.submit({**spec, "seed": 2})
        for factor in (0.9, 1.15):
            temperature = factor * spec["model"].get("temperature", 1)
            results = daemon.finish(path, f"?temperature={temperature}")
            exact = Arrangements(spec, temperature).observables()
            pulls.update({(name, factor, key): x for key, x in pulls_of(results, exact).items()})
    assert_exact(pulls)


def test_short_samples_leave_no_bias_in_variances(daemon):
    """Taken as it is, a variance from 64 sweeps is some 4% too small: seven errors here."""
    spec = case(ISING, {"ising": 0.5}, 0.5, 2, sweeps=64, thermalization=40, seed=3)
    spec["disorder"]["samples"] = 4000
    results, arrangements = daemon.run(spec), Arrangements(spec)
    assert_all_agree(pulls_of(results, arrangements.observables()))
    heat = results["observables"]["heat_capacity"]
    assert heat["error"] < 0.01 * heat["value"]
    assert_all_agree(
        {
            name: pull(estimate["relative_variance"], arrangements.relative_variance(name))
            for name, estimate in results["observables"].items()
            if name in ("internal_energy", "chi_sigma", "energy_sigma")
        }
    )


def test_the_energy_on_nishimoris_line_is_exact(daemon):
    shapes = [
        {"size": 6},
        {"size": 7, "boundary": "open"},
        {"size": 6, "lattice": "triangular"},
        {"size": 4, "lattice": "honeycomb", "aspect": [2, 1]},
        {"size": 3, "lattice": "cubic"},
    ]
    cases = [(probability, shape) for probability in (0.03, 0.25, 0.35) for shape in shapes]
    specs = [nishimori(p, samples=60, sweeps=300, start="ordered", **shape) for p, shape in cases]
    pulls = {}
    for index, results in enumerate(daemon.run_all(specs, thermalization=300, seed=4)):
        energy = -(1 - 2 * cases[index][0]) * results["bonds"] / results["sites"]
        pulls[index] = pull(results["observables"]["internal_energy"], energy)
        assert "frustration" in codes(results)
    assert_exact(pulls)


def test_equal_sets_give_the_clean_models_times(daemon):
    clean = {"model": {"ising": 1, "temperature": 2.3}, "size": 8, "seed": 5}
    disorder = {"model": {"ising": 1}, "probability": 0.5, "samples": 300}
    long = daemon.run({**clean, "sweeps": 300000})["observables"]
    short = daemon.run({**clean, "disorder": disorder, "sweeps": 300, "thermalization": 100})
    pulls = {}
    for name in ("energy_sigma", "chi_sigma"):
        own = short["observables"][name]
        pulls[name] = pull(own["tau_int"], *map(long[name]["tau_int"].get, ("value", "error")))
        pulls[name, "variance"] = pull(own["relative_variance"], 0)
    assert_all_agree(pulls)


def test_a_scan_finds_the_self_dual_point(daemon):
    ends = [{"ising": 1, "temperature": temperature} for temperature in (1.4, 1.9)]
    results = daemon.run(
        {
            "scan": {"from": ends[0], "to": ends[1], "steps": 7},
            "disorder": {"model": {"ising": 0.5}, "probability": 0.5, "samples": 60},
            "sizes": [8, 12, 16],
            "sweeps": 500,
            "thermalization": 100,
            "seed": 6,
        }
    )
    # With x = sinh(1 / T), the condition sinh(2 / T) sinh(1 / T) = 1 is 4 x^4 (1 + x^2) = 1.
    square = max(root.real for root in numpy.roots([4, 4, 0, -1]) if abs(root.imag) < 1e-9)
    point = results["scan"]["critical_point"]
    assert_all_agree({"T": pull(point, 1 / numpy.arcsinh(square**0.5))})
    assert point["error"] < 0.03
    exponents = results["scan"]["transitions"][0]["exponents"]
    assert all(exponent["exact"] is None for exponent in exponents.values())
