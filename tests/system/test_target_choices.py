"""The sizes and the replicas that a target chooses."""
from collections import Counter

import pytest

from support.daemon import ZF, codes, run_alone
from support.known import potts_beta
from support.reference import SIGMAS, exact, pull
from support.targets import GROWING, ONE_FIELD, ONSAGER, SPLITTING
from support.targets import advice, aimed, assert_met, decisions, edited, in_temperature
from support.targets import without_ids

ISING = {"ising": 1}


def limited(spec, **fields):
    return {**spec, "target": {**spec["target"], **fields}}


def sizes_of(daemon, path):
    """Those of its spec, which must also be those of its jobs."""
    spec = daemon.get(path)["spec"]
    assert spec["sizes"] == sorted({each["size"] for each in spec["target"]["plan"]})
    return spec["sizes"]


def sweeps_by_size(daemon, path):
    found = Counter()
    for each in daemon.get(path)["spec"]["target"]["plan"]:
        found[each["size"]] += each["sweeps"] * each["replicas"]
    return found


@pytest.mark.physics
def test_a_scan_with_no_sizes_adds_them_and_repeats_from_its_spec(daemon):
    path = daemon.submit(aimed("critical_point", 1.5e-4, scan=ONE_FIELD))
    assert sizes_of(daemon, path) == [8, 16, 32]
    results = daemon.finish(path)
    assert_met(results)
    assert abs(pull(results["target"], ONSAGER)) < SIGMAS
    assert sizes_of(daemon, path)[3] == 64
    assert any("cheapest way to the target" in each for each in decisions(daemon, path))
    assert without_ids(run_alone(daemon.get(path)["spec"])) == without_ids(results)


def test_every_model_and_algorithm_gets_a_new_size(daemon):
    spec = aimed("nu", 0.08, models=[ISING, ISING, ZF], algorithms=["embedding", "wolff"])
    path = daemon.submit({**limited(spec, adds_sizes=True), "sizes": [4, 6]})
    results = daemon.finish(path)
    plan = daemon.get(path)["spec"]["target"]["plan"]
    assert len(sizes_of(daemon, path)) > 2 and not codes(results) & {"duplicate_data"}
    assert set(Counter(each["size"] for each in plan).values()) == {6}
    repeat = daemon.run(daemon.get(path)["spec"])
    assert without_ids(repeat["models"]) == without_ids(results["models"])


def test_given_sizes_stay_until_the_target_may_add_some(daemon):
    path = daemon.submit({**limited(GROWING, max_size=64), "sizes": [4, 6, 8]})
    assert "such as 16" in advice(daemon.finish(path))
    assert sizes_of(daemon, path) == [4, 6, 8]
    daemon.patch(path, target={"adds_sizes": True})
    results = daemon.finish(path)
    assert_met(results)
    assert abs(pull(results["target"], 1)) < SIGMAS
    jobs = daemon.get(path)["jobs"]
    assert daemon.patch(path, sizes=[16])["jobs"] == jobs


@pytest.mark.parametrize(
    "lattice, model, most, sizes",
    [("square", {"ising": -1}, 11, [4, 6, 8, 10]), ("triangular", ISING, 17, [6, 12])],
)
def test_sizes_fit_the_sublattices_and_keep_to_their_limit(daemon, lattice, model, most, sizes):
    spec = aimed("critical_point", 0.1, scan=in_temperature(model, 2, 4), lattice=lattice)
    path = daemon.submit(limited(spec, max_size=most))
    daemon.finish(path)
    assert sizes_of(daemon, path) == sizes


def with_budget_spent(launch, error, *options):
    """Meets a loose target, and is then asked for this error with no time left."""
    daemon = launch()
    path = daemon.submit(limited(GROWING, error=0.1))
    assert_met(daemon.finish(path))
    daemon = edited(launch, daemon, "UPDATE targets SET other_cpu_seconds = 3600", *options)
    daemon.patch(path, target={"error": error})
    return daemon, path, advice(daemon.finish(path))


def test_sizes_keep_to_the_memory(launch):
    _, _, words = with_budget_spent(launch, 1e-6, "--memory", "32M")
    assert "the largest that fits in the memory; raise --memory" in words


@pytest.mark.physics
def test_a_budget_that_is_too_small_says_how_much_is_needed(launch):
    """The forecast is held to the model of the cost, in which a sweep takes 4000 sites more."""

    def cost():
        return sum(count * (size**2 + 4000) for size, count in sweeps_by_size(daemon, path).items())

    daemon, path, words = with_budget_spent(launch, 0.015)
    before, progress = cost(), daemon.get(path)["progress"]
    assert sizes_of(daemon, path) == [8, 16, 32]
    assert progress["target"]["forecast_cpu_seconds"] > progress["cpu_seconds"]
    forecast = float(words.split("It takes about ")[1].split()[0])
    daemon.patch(path, target={"max_cpu_seconds": 7200})
    assert_met(daemon.finish(path))
    assert 1 / 3 < cost() / before / forecast < 3


@pytest.mark.physics
@pytest.mark.parametrize("of, error", [("one_over_nu", 0.1), ("critical_point", 0.003)])
def test_a_crossover_calls_for_larger_sizes(daemon, of, error):
    """At these sizes 1/nu is 1.2 and not 1. The upper transition is dual to the lower, and so lies
    at 4.0054, but seems to be several errors below that."""
    spec = aimed(of, error, scan=in_temperature({"J": 1, "K": 1.3}, 3, 5))
    path = daemon.submit(limited(spec, max_size=64))
    results = daemon.finish(path)
    assert any("do not show the limit" in each for each in decisions(daemon, path)[:-1])
    assert sizes_of(daemon, path)[-1] == 64 and "max_size" in advice(results)
    assert all("crossover" in codes(each) for each in results["scan"]["transitions"])


def test_a_cancelled_job_of_the_largest_size_ends_the_sizes(daemon):
    spec = {**limited(GROWING, error=0.05, adds_sizes=True), "sizes": [4, 6, 8, 1024]}
    path = daemon.submit(spec)
    daemon.post(f"/v1/jobs/{daemon.get(path)['jobs'][-1]}/cancel")
    assert daemon.get(f"{path}?wait=100")["spec"]["sizes"] == spec["sizes"]
    assert daemon.state(path) == "cancelled"


def test_no_size_is_added_for_a_crossover_that_none_would_end(daemon):
    path = daemon.submit(aimed("gamma_over_nu", 0.5, model={"potts": 4}))
    assert "4-state Potts point" in advice(daemon.finish(path))
    assert sizes_of(daemon, path) == [8, 16, 32]


@pytest.mark.physics
def test_a_jump_starts_small_and_is_placed(daemon):
    spec = aimed("critical_point", 3e-3, scan=in_temperature({"potts": 7}, 0.75, 0.8))
    path = daemon.submit(spec)
    results = daemon.finish(path)
    assert results["target"]["met"] and sizes_of(daemon, path)[:3] == [8, 12, 16]
    assert abs(pull(results["target"], 1 / potts_beta("square", 7))) < SIGMAS


@pytest.mark.physics
def test_no_size_is_starved(daemon):
    path = daemon.submit(aimed("z_int", 0.11, model=ZF, sizes=[8, 12, 16, 24]))
    daemon.finish(path)
    sweeps = sweeps_by_size(daemon, path)
    assert max(sweeps.values()) > 2e5 and min(sweeps.values()) > max(sweeps.values()) / 30


@pytest.mark.parametrize(
    "kind, spec, field, words",
    [
        ("studies", aimed("chi_sigma", 1, models=[ZF]), "sizes", "critical_point chooses its own"),
        ("studies", limited(GROWING, max_size=5), "target.max_size", "no room for two sizes"),
        ("studies", limited(GROWING, max_size=0), "target.max_size", "from 2"),
        ("studies", limited(GROWING, adds_sizes=1), "target.adds_sizes", "true or false"),
        ("jobs", limited(SPLITTING, max_size=8), "target.max_size", "leave out size"),
        ("jobs", GROWING, None, "post it to /v1/studies"),
        (
            "studies",
            {**limited(GROWING, adds_sizes=True), "jobs": [{"size": 4}, {"size": 8}]},
            "target.adds_sizes",
            "a list of jobs",
        ),
    ],
)
def test_sizes_that_cannot_be_chosen_are_refused(daemon, kind, spec, field, words):
    problem = daemon.expect(422, "POST", f"/v1/{kind}", spec).json
    assert problem.get("field") == field and words in problem["detail"]


def test_long_work_is_split_into_replicas(daemon):
    path = daemon.submit({**SPLITTING, "start": "mixed"})
    results = daemon.finish(path)
    assert_met(results)
    case = next(each for each in exact("statics") if (each["name"], each["size"]) == ("zf", 4))
    assert abs(pull(results["target"], case["exact"]["chi_sigma"])) < SIGMAS
    spec = daemon.get(path)["spec"]
    assert spec["replicas"] > 2 and spec["replicas"] % 2 == 0
    assert spec["thermalization"] < 0.1 * spec["sweeps"]
    plain = {name: value for name, value in spec.items() if name != "target"}
    assert {**run_alone(plain, "--workers", 1), "target": results["target"]} == results


def test_replicas_never_multiply_the_snapshots(daemon):
    path = daemon.submit({**SPLITTING, "snapshots": {"every": 50, "count": 2}})
    assert_met(daemon.finish(path))
    assert daemon.get(path)["spec"]["replicas"] == 1
