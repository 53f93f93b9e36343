"""Every algorithm against exact values."""
import math
import random

import pytest

from support import enumeration
from support.daemon import codes
from support.reference import assert_all_agree, exact, pull

pytestmark = pytest.mark.physics
ALGORITHMS = ["embedding", "direct", "wolff", "reflection", "metropolis"]
STATIC = {"sweeps": 200000, "thermalization": 1000, "keep_series": 0}


def is_reported(name, model):
    if name.endswith("_omega"):
        return model["J"] == model["Jp"]
    return not name.endswith("_potts") or model["J"] == model["Jp"] == model["K"]


def accepts(algorithm, case):
    if algorithm == "reflection":
        return case["model"]["J"] == case["model"]["Jp"]
    return algorithm != "direct" or p1(case["model"].values()) >= 0


def p1(couplings):
    """After the permutation and the flips that give J, Jp >= |K|."""
    K, Jp, J = sorted(map(abs, couplings))
    K = math.copysign(K, math.prod(couplings))
    return 1 - math.exp(-2 * (Jp + K)) - math.exp(-2 * (J + K)) + math.exp(-2 * (J + Jp))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_statics_of_small_lattices(daemon, algorithm):
    cases = [case for case in exact("statics") if accepts(algorithm, case)]
    runs = daemon.run_all(
        [{"model": case["model"], "size": case["size"]} for case in cases],
        algorithm=algorithm,
        seed=1,
        **STATIC,
    )
    pulls = {}
    for case, results in zip(cases, runs):
        frustrated = case["size"] == 3 and case["name"] in ("negative_j", "antiferro_product")
        assert ("frustration" in codes(results)) == (frustrated and algorithm != "metropolis")
        for name, value in case["exact"].items():
            assert (name in results["observables"]) == is_reported(name, case["model"])
            if name in results["observables"]:
                pulls[case["name"], case["size"], name] = pull(results["observables"][name], value)
    assert_all_agree(pulls)


def test_dynamics_of_small_lattices(daemon):
    """The exact tau_int is not truncated, so the window is wider than usual."""
    cases = exact("dynamics")
    study = daemon.get(
        daemon.submit(
            {
                "jobs": [
                    {key: case[key] for key in ("model", "size", "algorithm")} for case in cases
                ],
                "sweeps": 500000,
                "thermalization": 1000,
                "seed": 2,
            }
        )
    )
    pulls = {}
    for case, number in zip(cases, study["jobs"]):
        results = daemon.finish(f"/v1/jobs/{number}", "?window=15")
        for name, truth in case["exact"].items():
            if not is_reported(name, case["model"]):
                continue
            key = case["name"], case["size"], case["algorithm"], name
            pulls[key] = pull(results["observables"][name]["tau_int"], truth["tau_int"])
            found = daemon.get(f"/v1/jobs/{number}/autocorrelation?observable={name}")
            assert found["rho"][0] == 1
            for lag, rho in enumerate(truth["rho"], 1):
                pulls[key, lag] = (found["rho"][lag] - rho) / found["rho_error"][lag]
    assert_all_agree(pulls)


def test_kaufmans_ising_values(daemon):
    cases = [(case, "embedding", 100000) for case in exact("ising") if case["size"] <= 128]
    cases += [(case, "wolff", 40000) for case in exact("ising") if case["size"] == 64]
    runs = daemon.run_all(
        [
            {"size": case["size"], "algorithm": algorithm, "sweeps": sweeps}
            for case, algorithm, sweeps in cases
        ],
        model={"point": "ising"},
        thermalization=1000,
        seed=3,
    )
    assert_all_agree(
        {
            (case["size"], algorithm, name): pull(results["observables"][name], value)
            for (case, algorithm, _), results in zip(cases, runs)
            for name, value in case["exact"].items()
        }
    )
    assert runs[-1]["dynamics"]["time_unit"] == pytest.approx(1, abs=0.15)


def test_the_enumeration_itself_matches_the_transfer_matrix():
    case = next(c for c in exact("statics") if (c["name"], c["size"]) == ("asymmetric", 3))
    bonds, phases, _ = enumeration.lattice("square", 3)
    found = enumeration.observables(9, bonds, case["model"], phases)
    shared = found.keys() & case["exact"].keys()
    assert len(shared) == 15
    assert {name: found[name] for name in shared} == pytest.approx(
        {name: case["exact"][name] for name in shared}, rel=1e-9
    )


def random_couplings(generator, algorithm, q, r):
    """Any that the algorithm is meant to take."""
    J, Jp, K = (round(generator.uniform(-0.5, 0.5), 3) for _ in range(3))
    if algorithm == "direct":
        J, Jp, K = abs(J), abs(Jp), min(abs(J), abs(Jp)) * abs(K)
        flip = generator.choice((1, -1)) if q == 2 else 1
        return [flip * J, Jp, flip * K]
    if algorithm != "metropolis":
        J, Jp = abs(J) + abs(K) if q > 2 else J, abs(Jp) + abs(K) if r > 2 else Jp
    return [J, J if algorithm == "reflection" else Jp, K]


def model_of(couplings, q, r):
    return {**dict(zip(("J", "Jp", "K"), couplings)), "q": q, "r": r}


def assert_enumeration_agrees(daemon, algorithm, specs, truths):
    runs = daemon.run_all(specs, algorithm=algorithm, seed=4, **STATIC)
    assert_all_agree(
        {
            (index, name): pull(results["observables"][name], value)
            for index, (results, truth) in enumerate(zip(runs, truths))
            for name, value in truth.items()
        }
    )
    return runs


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_random_couplings_on_random_graphs(daemon, algorithm):
    generator = random.Random(algorithm)
    specs, truths = [], []
    for q, r in [(2, 2)] * 3 + [(3, 2), (2, 4), (3, 3), (5, 1)] * (algorithm != "reflection"):
        sites = generator.randint(3, 5)
        bonds = [generator.sample(range(sites), 2) for _ in range(generator.randint(4, 7))]
        for bond in bonds[1:]:
            bond += random_couplings(generator, algorithm, q, r)
        model = model_of(random_couplings(generator, algorithm, q, r), q, r)
        specs.append({"model": model, "graph": {"sites": sites, "bonds": bonds}})
        truths.append(enumeration.observables(sites, bonds, model))
    for results in assert_enumeration_agrees(daemon, algorithm, specs, truths):
        assert not [name for name in results["observables"] if name.startswith(("f_", "xi_", "st"))]
        assert results["model"]["exact"] is None


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_random_couplings_on_each_lattice(daemon, algorithm):
    generator = random.Random(algorithm)
    cases = [
        ("square", 2, 2, 2),
        ("triangular", 3, 2, 2),
        ("honeycomb", 2, 2, 2),
        ("cubic", 2, 2, 2),
    ]
    if algorithm != "reflection":
        cases += [("square", 2, 3, 4), ("triangular", 3, 3, 1), ("honeycomb", 2, 4, 1)]
    specs, truths = [], []
    for name, size, q, r in cases:
        bonds, phases, signs = enumeration.lattice(name, size)
        # Weak enough that local updates tunnel many times.
        model = model_of([c / 2 for c in random_couplings(generator, algorithm, q, r)], q, r)
        specs.append({"model": model, "lattice": name, "size": size})
        truths.append(enumeration.observables(len(phases), bonds, model, phases, signs))
    assert_enumeration_agrees(daemon, algorithm, specs, truths)


def test_the_four_state_potts_model_is_the_potts_point(daemon):
    case = next(c for c in exact("statics") if (c["name"], c["size"]) == ("potts", 4))
    results = daemon.run({"model": {"potts": 4}, "size": 4, "seed": 5, **STATIC})
    truth = case["exact"]
    xi = math.sqrt(truth["chi_sigma"] / truth["f_sigma"] - 1) / (2 * math.sin(math.pi / 4))
    assert_all_agree(
        {
            name: pull(results["observables"][name], value)
            for name, value in [
                ("energy_potts", truth["energy_sigma"]),
                ("chi_potts", truth["chi_sigma"]),
                ("specific_heat_potts", truth["specific_heat_potts"]),
                ("xi_potts", xi),
            ]
        }
    )
    assert results["model"]["exact"]["alpha_over_nu"] == 1
