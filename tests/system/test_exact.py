"""Every algorithm against exact values."""
import math
import random

import pytest

from support import enumeration
from support.agreement import assert_exact
from support.daemon import codes, job
from support.reference import assert_all_agree, exact, in_sigmas, pull

pytestmark = pytest.mark.physics
ALGORITHMS = ["embedding", "direct", "wolff", "reflection", "metropolis", "multicanonical"]
STATIC = {"sweeps": 200000, "thermalization": 1000, "keep_series": 0}


def static(algorithm):
    """The averages of a multicanonical run come from its series."""
    series = {"sweeps": 100000, "thermalization": 5000}
    return {"algorithm": algorithm, **(series if algorithm == "multicanonical" else STATIC)}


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
        seed=1,
        **static(algorithm),
    )
    pulls = {}
    for case, results in zip(cases, runs):
        frustrated = case["size"] == 3 and case["name"] in ("negative_j", "antiferro_product")
        assert ("frustration" in codes(results)) == (frustrated and algorithm in ALGORITHMS[:4])
        for name, value in case["exact"].items():
            assert (name in results["observables"]) == is_reported(name, case["model"])
            if name in results["observables"]:
                found = pull(results["observables"][name], value)
                pulls[case["name"], case["size"], name] = (
                    in_sigmas(found) if algorithm == "multicanonical" else found
                )
    assert_exact(pulls)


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
    assert_exact(pulls)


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
    assert_exact(
        {
            (case["size"], algorithm, name): pull(results["observables"][name], value)
            for (case, algorithm, _), results in zip(cases, runs)
            for name, value in case["exact"].items()
        }
    )
    assert runs[-1]["dynamics"]["time_unit"] == pytest.approx(1, abs=0.15)


def test_the_enumeration_itself_matches_the_transfer_matrix():
    case = next(c for c in exact("statics") if (c["name"], c["size"]) == ("asymmetric", 3))
    found = enumeration.Lattice("square", 3).observables(case["model"])
    shared = found.keys() & case["exact"].keys()
    assert len(shared) == 15
    assert {name: found[name] for name in shared} == pytest.approx(
        {name: case["exact"][name] for name in shared}, rel=1e-9
    )


def test_the_enumerated_dynamics_match_the_stored_transition_matrix():
    key = ("asymmetric", 2, "embedding")
    case = next(c for c in exact("dynamics") if (c["name"], c["size"], c["algorithm"]) == key)
    model = {**case["model"], "q": 2, "r": 2}
    found = enumeration.energy_autocorrelation(enumeration.Lattice("square", 2), model, 5)
    assert found == pytest.approx(case["exact"]["energy_sigma"]["rho"], rel=1e-7)


def random_couplings(generator, algorithm, q, r):
    """Any that the algorithm is meant to take."""
    J, Jp, K = (round(generator.uniform(-0.5, 0.5), 3) for _ in range(3))
    if algorithm == "direct":
        J, Jp, K = abs(J), abs(Jp), min(abs(J), abs(Jp)) * abs(K)
        flip = generator.choice((1, -1)) if q == 2 else 1
        return [flip * J, Jp, flip * K]
    if algorithm != "metropolis" and (algorithm != "multicanonical" or K < 0):
        J, Jp = abs(J) + abs(K) if q > 2 else J, abs(Jp) + abs(K) if r > 2 else Jp
    return [J, J if algorithm == "reflection" else Jp, K]


def model_of(couplings, q, r):
    return {**dict(zip(("J", "Jp", "K"), couplings)), "q": q, "r": r}


def assert_enumeration_agrees(daemon, algorithm, specs, truths):
    runs = daemon.run_all(specs, seed=4, **static(algorithm))
    assert_exact(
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


SMALL_LATTICES = [
    ({"lattice": lattice, "size": size, **shape}, q, r)
    for lattice, size, q, r, shape in [
        ("square", 2, 2, 2, {}),
        ("triangular", 3, 2, 2, {}),
        ("honeycomb", 2, 2, 2, {}),
        ("cubic", 2, 2, 2, {}),
        ("square", 2, 3, 4, {}),
        ("triangular", 3, 3, 1, {}),
        ("honeycomb", 2, 4, 1, {}),
        ("cubic", 2, 3, 1, {}),
        ("square", 2, 10, 1, {}),
        ("square", 2, 2, 2, {"aspect": [1, 2]}),
        ("honeycomb", 2, 2, 1, {"aspect": [2, 1]}),
        ("cubic", 2, 2, 1, {"aspect": [1, 1, 2]}),
        ("square", 3, 2, 2, {"boundary": "open"}),
        ("triangular", 2, 2, 3, {"boundary": ["periodic", "open"]}),
        ("honeycomb", 2, 3, 1, {"boundary": "open"}),
        ("square", 3, 2, 1, {"boundary": ["antiperiodic", "periodic"]}),
        ("triangular", 2, 2, 2, {"aspect": [2, 1], "boundary": "antiperiodic"}),
        ("honeycomb", 2, 2, 2, {"boundary": ["periodic", "antiperiodic"]}),
        ("cubic", 2, 2, 2, {"boundary": ["open", "periodic", "antiperiodic"]}),
    ]
]


def test_the_two_programs_differ_on_small_lattices_alone(daemon, fast_daemon):
    for size, same in [(4, False), (5, True)]:
        spec = job(model={"ising": 1}, size=size)
        assert (daemon.run(spec) == fast_daemon.run(spec)) == same


@pytest.mark.parametrize(
    "algorithm, server",
    [(algorithm, "daemon") for algorithm in ("direct", "wolff", "metropolis", "multicanonical")]
    + [
        (algorithm, "fast_daemon")
        for algorithm in ("embedding", "direct", "reflection", "multicanonical")
    ],
)
def test_random_couplings_on_each_lattice_and_boundary(request, algorithm, server):
    daemon = request.getfixturevalue(server)
    generator = random.Random(algorithm)
    specs, truths = [], []
    for geometry, q, r in SMALL_LATTICES:
        if algorithm == "reflection" and (q, r) != (2, 2):
            continue
        # Weak enough that local updates tunnel many times.
        model = model_of([c / 2 for c in random_couplings(generator, algorithm, q, r)], q, r)
        specs.append({"model": model, **geometry})
        truths.append(enumeration.Lattice(**geometry).observables(model))
    runs = assert_enumeration_agrees(daemon, algorithm, specs, truths)
    for results, truth in zip(runs, truths):
        for name in ("f_sigma", "staggered_chi_sigma"):
            assert (name in results["observables"]) == (name in truth)


ONE_FIELD = {"Jp": 0, "K": 0, "r": 1}
TWO_FIELDS = {"J": 0.35, "Jp": 0.25, "K": 0.1}


def test_rho_on_the_fast_path_is_that_of_the_transition_matrix(fast_daemon):
    cases = [
        ({"lattice": lattice, "size": 2, **shape}, {"q": 2, "r": 2, **model})
        for lattice, shape, model in [
            ("square", {}, {**ONE_FIELD, "J": 0.44}),
            ("square", {}, {**ONE_FIELD, "J": 0.5, "q": 3}),
            ("square", {}, {**ONE_FIELD, "J": 0.55, "q": 4}),
            ("square", {}, {**ONE_FIELD, "J": 0.6, "q": 7}),
            ("square", {"aspect": [2, 1], "boundary": ["antiperiodic", "open"]}, TWO_FIELDS),
            ("square", {"aspect": [1, 2], "boundary": "open"}, TWO_FIELDS),
            ("triangular", {}, {**TWO_FIELDS, "q": 3}),
            ("triangular", {"boundary": ["antiperiodic", "open"]}, {**ONE_FIELD, "J": 0.3}),
            ("honeycomb", {}, {**ONE_FIELD, "J": 0.66}),
            ("cubic", {"boundary": "open"}, TWO_FIELDS),
        ]
    ]
    specs = [{"model": model, **geometry} for geometry, model in cases]
    study = fast_daemon.get(fast_daemon.submit({"jobs": specs, "sweeps": 200000, "seed": 1}))
    pulls = {}
    for (geometry, model), number in zip(cases, study["jobs"]):
        truth = enumeration.energy_autocorrelation(enumeration.Lattice(**geometry), model, 3)
        fast_daemon.finish(f"/v1/jobs/{number}")
        found = fast_daemon.get(f"/v1/jobs/{number}/autocorrelation?observable=energy_sigma")
        for lag, rho in enumerate(truth, 1):
            pulls[number, lag] = (found["rho"][lag] - rho) / found["rho_error"][lag]
    assert_exact(pulls)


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
