"""`measure: ["clusters"]` against exact values."""
import io
import math
from functools import lru_cache
from pathlib import Path

import numpy
import pytest

from support import enumeration
from support.agreement import assert_exact
from support.daemon import ASHKIND, ZF, Daemon, codes, job
from support.random_cluster import bonds_of, cluster_observables
from support.reference import SIGMAS, assert_all_agree, pull

CLUSTERS = {"measure": ["clusters"]}
ISING = {"ising": 1}
ISING_CRITICAL = 2 / math.log(1 + math.sqrt(2))
WRAPPINGS = ["wrapping_x", "wrapping_any", "wrapping_all"]
FIELDS = ["sigma", "tau", "sigma_tau"]

# The lattice, its aspect and its boundary at L = 2; then J, Jp, K, q and r.
SMALL = [
    (("square", 1, "periodic"), (0.35, 0.25, 0.15, 2, 2)),
    (("square", (1, 2), "periodic"), (0.4, 0.3, -0.1, 2, 2)),
    (("square", (2, 1), "periodic"), (0.5, 0, 0, 3, 1)),
    (("square", 1, "periodic"), (0.1, 0.25, 0.3, 2, 2)),
    (("square", 1, "periodic"), (0.5, 0.6, 0.1, 3, 4)),
    (("square", (1, 2), ("open", "periodic")), (0.7, 0, 0, 10, 1)),
    (("square", (2, 1), "open"), (0.4, 0.3, 0.2, 2, 2)),
    (("triangular", 1, "periodic"), (0.2, 0.15, 0.1, 2, 2)),
    (("triangular", (1, 2), ("periodic", "open")), (0.3, 0, 0, 2, 1)),
    (("honeycomb", 1, "periodic"), (0.6, 0.5, 0.2, 2, 2)),
    (("cubic", 1, ("periodic", "open", "periodic")), (0.25, 0, 0, 3, 1)),
]


def spec_of(shape, couplings):
    lattice, aspect, boundary = shape
    return {
        "lattice": lattice,
        "size": 2,
        **({"aspect": list(aspect)} if aspect != 1 else {}),
        "boundary": boundary if isinstance(boundary, str) else list(boundary),
        "model": dict(zip(["J", "Jp", "K", "q", "r"], couplings)),
    }


@lru_cache
def exact_clusters(shape, couplings, temperature=1):
    """Those that exist there, for each of the fields with the strongest couplings."""
    *of, q, r = couplings
    sites, bonds = bonds_of(shape[0], 2, *shape[1:])
    periodic = numpy.broadcast_to(shape[2], len(bonds[0][2])) == "periodic"
    exists = dict(zip(WRAPPINGS, [periodic[0], periodic.any(), periodic.all()]))
    weakest = of.index(min(of, key=abs)) if (q, r) == (2, 2) else 2
    first, second = (field for field in range(3) if field != weakest)
    exact = {}
    for moving, held, states in [(first, second, (q, r)), (second, first, (r, q))][: 1 + (r > 1)]:
        scaled = [of[field] / temperature for field in (moving, held, weakest)]
        for name, value in cluster_observables(sites, bonds, *scaled, states).items():
            if exists.get(name, True):
                exact[f"{name}_{FIELDS[moving]}"] = value
    return exact


def cluster_names(results):
    kinds = ("cluster_chi", "largest_cluster", "wrapping")
    return {name for name in results["observables"] if name.startswith(kinds)}


@pytest.mark.physics
def test_the_sum_over_bonds_gives_the_chi_of_the_sum_over_spins():
    for shape, couplings in SMALL:
        spec = spec_of(shape, couplings)
        by_spins = enumeration.Lattice(shape[0], 2, *shape[1:]) if couplings[3] < 10 else None
        for name, value in exact_clusters(shape, couplings).items():
            if by_spins and name.startswith("cluster_chi"):
                chi = by_spins.observables(spec["model"])[name.removeprefix("cluster_")]
                assert value == pytest.approx(chi, rel=1e-10)


@pytest.mark.physics
@pytest.mark.parametrize("program", [ASHKIND, Path(ASHKIND).parent / "tests/ashkind_all_fast"])
def test_small_lattices_on_both_paths_at_two_temperatures(tmp_path, program):
    """Reweighting in the spins' energy would miss by dozens of errors here."""
    specs = [{**spec_of(*case), "algorithm": "embedding"} for case in SMALL]
    specs[0]["algorithm"] = specs[4]["algorithm"] = "direct"
    with Daemon(tmp_path / "data", program=[program]) as daemon:
        runs = daemon.run_all(specs, sweeps=40000, seed=1, **CLUSTERS)
        moved = [daemon.get(f"/v1/jobs/{i + 1}/results?temperature=1.1") for i in range(len(SMALL))]
    pulls = {}
    for case, own, other in zip(SMALL, runs, moved):
        exact = exact_clusters(*case)
        assert {name for name in cluster_names(own) if not name.endswith("_potts")} == set(exact)
        pulls |= {(case, name): pull(own["observables"][name], exact[name]) for name in exact}
        if case[0][0] != "cubic":
            pulls |= {
                (case, name, "moved"): pull(other["observables"][name], value)
                for name, value in exact_clusters(*case, 1.1).items()
            }
    assert_exact(pulls)


@pytest.mark.physics
@pytest.mark.parametrize(
    "start, end",
    [
        ({"J": 0.35, "K": 0.15, "temperature": 0.8}, {"J": 0.35, "K": 0.15, "temperature": 2}),
        ({"J": 0.3, "K": -0.1}, {"J": 0.3, "K": 0.3}),
    ],
)
def test_the_curves_of_a_scan_match_enumeration(daemon, start, end):
    """The second ends on the Potts line, where one kind of bond vanishes."""
    scan = {"scan": {"from": start, "to": end, "steps": 4}, "sizes": [2], "sweeps": 30000}
    path = daemon.submit({**scan, "seed": 2, **CLUSTERS})
    pulls = {}
    for name in ("wrapping_all", "largest_cluster"):
        curves = daemon.get(f"{path}/curves?observable={name}_omega&wait=60")
        for point in curves["curves"][0]["points"]:
            model = {"temperature": 1, **start, curves["coupling"]: point["coupling"]}
            J, K = (model[key] / model["temperature"] for key in ("J", "K"))
            exact = cluster_observables(*bonds_of("square", 2), J, J, K)[name]
            pulls[name, point["coupling"]] = pull(point, exact)
    assert len(pulls) > 60
    assert_all_agree(pulls)


@pytest.mark.physics
def test_the_two_paths_agree_on_a_periodic_cube(daemon):
    """It is too large to enumerate here. Stream 1 takes the general path."""
    cube = {"model": ISING, "lattice": "cubic", "size": 4, "sweeps": 40000, "seed": 7}
    general, fast = daemon.run_all([{"stream": 1}, {}], **cube, **CLUSTERS)
    assert_all_agree(
        {
            name: pull(fast["observables"][name], **general["observables"][name])
            for name in cluster_names(fast)
        }
    )


@pytest.mark.physics
def test_a_graph_has_sizes_and_cannot_reweight_bonds_of_their_own(daemon):
    bonds = [[0, 1, 0.5, 0.4, 0.1], [1, 2, 0.3, 0.6, -0.2], [2, 0, 0.7, 0.2, 0], [2, 3, 1, 1, 0.5]]
    spec = {"model": {"J": 1}, "graph": {"sites": 4, "bonds": bonds}, "sweeps": 30000, "seed": 3}
    path = daemon.submit({**spec, **CLUSTERS})
    results, exact = daemon.finish(path), enumeration.observables(4, bonds, {})
    assert not any("wrapping" in name for name in results["observables"])
    for field in ("sigma", "tau"):
        found = results["observables"][f"cluster_chi_{field}"]
        assert abs(pull(found, exact[f"chi_{field}"])) < SIGMAS
    assert cluster_names(daemon.get(f"{path}/results?temperature=1.05")) == set()


@pytest.mark.physics
def test_cluster_chi_agrees_with_chi_and_is_far_better_at_high_temperature(daemon):
    cases = [
        {"model": {**ISING, "temperature": 4}, "size": 64},
        {"model": {"potts": 3, "beta": 0.6}, "size": 50},
        {"model": {**ISING, "temperature": 6}, "lattice": "cubic", "size": 13},
        {"model": {**ZF, "temperature": 1.6}, "algorithm": "reflection", "size": 65},
    ]
    for results in daemon.run_all(cases, sweeps=8000, seed=4, **CLUSTERS):
        plain, improved = (results["observables"][f"{name}chi_sigma"] for name in ("", "cluster_"))
        assert abs(pull(plain, improved["value"], improved["error"])) < SIGMAS
        assert improved["error"] < plain["error"] / 5


def test_each_sweep_obeys_the_sum_rules(daemon):
    """Every cluster lies within one sign of sigma, and has at most one bond less than its sites."""
    path = daemon.submit(job(model=ISING, size=70, sweeps=500, **CLUSTERS))
    daemon.finish(path)
    series = numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/series?format=npy").body))
    sites, largest = 70**2, series["largest_cluster_sigma"]
    assert (largest <= (sites + abs(series["magnetization_sigma"])) / 2).all()
    assert (largest**2 + sites - largest <= series["cluster_squares_sigma"]).all()
    assert (series["cluster_squares_sigma"] <= largest * sites).all()
    assert (largest - 1 <= series["cluster_bonds_sigma"]).all()
    assert (series["cluster_bonds_sigma"] <= sites + series["energy_sigma"] / 2).all()
    along_x, along_any, along_all = (series[f"{name}_sigma"] for name in WRAPPINGS)
    assert (along_all <= along_x).all() and (along_x <= along_any).all()


@pytest.mark.physics
def test_the_critical_ising_model_has_its_wrapping_probabilities_and_fractal_dimension(daemon):
    spec = {"models": [ISING], "sizes": [8, 16, 32, 64], "sweeps": 50000, "seed": 5, **CLUSTERS}
    path = daemon.submit(spec)
    (model,) = daemon.finish(path)["models"]
    largest = model["table"][-1]["observables"]
    for name, limit in zip(WRAPPINGS, [0.627138794, 0.773575721, 0.480701867]):
        assert abs(pull(largest[f"{name}_sigma"], limit)) < SIGMAS
    dimension = model["exponents"]["fractal_dimension"]
    assert dimension["exact"] == 15 / 8 and dimension["asymptotic"]["error"] < 0.01
    assert abs(pull(dimension["asymptotic"], 15 / 8)) < SIGMAS
    assert "fractal_dimension" in daemon.text(f"{path}/results?format=exponents_csv")
    assert "$R_x$" in daemon.text(f"{path}/results?format=latex")


@pytest.mark.physics
@pytest.mark.parametrize("steps, kept", [(7, 10**6), (3, 10**6), (9, 0)])
def test_wrapping_probabilities_cross_at_the_transition(daemon, steps, kept):
    ends = {"from": {**ISING, "temperature": 2.1}, "to": {**ISING, "temperature": 2.5}}
    spec = {"scan": {**ends, "steps": steps}, "sizes": [12, 24], "keep_series": kept}
    scan = daemon.run({**spec, "sweeps": 10000, "seed": 6, **CLUSTERS})["scan"]
    crossings = {crossing["observable"]: crossing for crossing in scan["crossings"]}
    for name in WRAPPINGS:
        assert abs(pull(crossings[f"{name}_sigma"], ISING_CRITICAL)) < SIGMAS
        assert crossings[f"{name}_sigma"]["error"] < 0.02


def test_clusters_out_of_reach_have_no_value(daemon):
    path = daemon.submit(job(model={**ISING, "temperature": 5}, size=32, sweeps=5000, **CLUSTERS))
    daemon.finish(path)
    moved = daemon.get(f"{path}/results?temperature=5.35")
    assert moved["observables"]["chi_sigma"]["value"] > 0
    assert moved["observables"]["cluster_chi_sigma"]["value"] is None
    assert "poor_overlap" in codes(moved)


@pytest.mark.parametrize(
    "fields, reason",
    [
        ({"algorithm": "wolff"}, "wolff does not"),
        ({"algorithm": "metropolis"}, "metropolis does not"),
        ({"model": {"ising": -1}}, "ferromagnetic"),
        ({"model": {"J": 0.2, "K": -0.3}}, "ferromagnetic"),
        ({"boundary": ["periodic", "antiperiodic"]}, "antiperiodic"),
        ({"measure": "clusters"}, "a list"),
        ({"measure": ["cluster"]}, "clusters"),
    ],
)
def test_clusters_that_would_mean_something_else_are_refused(daemon, fields, reason):
    problem = daemon.expect(422, "POST", "/v1/jobs", job(**{**CLUSTERS, **fields})).json
    assert problem["field"] == "measure" and reason in problem["detail"]
