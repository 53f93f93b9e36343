"""Jobs, studies and scans that run until they reach a precision."""
import csv
import io
import re

import pytest

from support.daemon import ZF, codes, job, run_alone, until
from support.random_bonds import nishimori
from support.reference import SIGMAS, exact, pull
from support.targets import DECOUPLED, GROWING, JOB, ONE_FIELD, ONSAGER, SCAN, SPLITTING, STUDY
from support.targets import advice, aimed, assert_met, decisions, edited, without_ids

ENDLESS = aimed("chi_omega", 1e-6, 1e9, model=ZF, sizes=[4, 6])


def test_a_job_reaches_its_target_and_says_how(daemon):
    path = daemon.submit(JOB)
    results = daemon.finish(path)
    assert_met(results)
    chi, target = results["observables"]["chi_omega"], results["target"]
    assert (target["value"], target["error"]) == (chi["value"], chi["error"])
    assert target["error"] > 0.6 * target["wanted_error"]
    resource, history = daemon.get(path), decisions(daemon, path)
    assert resource["spec"]["thermalization"] > 20 * results["dynamics"]["tau_int"]["value"]
    assert "starts again" in history[1] and "meets the target" in history[-1]
    progress = resource["progress"]
    assert (progress["fraction"], progress["eta_seconds"]) == (1, 0)
    assert progress["target"].items() >= {**target, "decision": history[-1]}.items()

    plain = {name: value for name, value in resource["spec"].items() if name != "target"}
    assert {**daemon.run(plain), "target": target} == results
    assert run_alone(JOB, "--workers", 1) == results


def test_the_exports_tell_of_the_target(daemon):
    path = daemon.submit(STUDY)
    target = daemon.finish(path)["target"]
    assert daemon.text(f"{path}/results?format=text").startswith("target: z_int = 0.")
    assert daemon.text(f"{path}/results?format=latex").startswith("% target: z_int = 0.")
    for form in ("csv", "exponents_csv"):
        rows = list(csv.reader(io.StringIO(daemon.text(f"{path}/results?format={form}"))))
        assert rows[0][-4:] == ["target_of", "target_value", "target_error", "target_met"]
        assert {(len(row), row[-4], float(row[-2]), row[-1]) for row in rows[1:]} == {
            (len(rows[0]), "z_int", target["error"], "true")
        }


def test_every_job_of_a_study_reaches_the_target_of_an_observable(daemon):
    results = daemon.run(aimed("binder_sigma", 2e-3, models=[ZF, {"point": "potts"}], size=4))
    assert_met(results)
    errors = []
    for model in results["models"]:
        binder = model["table"][0]["observables"]["binder_sigma"]
        case = next(
            c for c in exact("statics") if (c["name"], c["size"]) == (*model["model"].values(), 4)
        )
        assert abs(pull(binder, case["exact"]["binder_sigma"])) < SIGMAS
        errors.append(binder["error"])
    assert results["target"]["error"] == max(errors)


def test_a_scan_finds_its_own_steps(daemon):
    path = daemon.submit(SCAN)
    results = daemon.finish(path)
    assert_met(results)
    assert results["target"]["value"] == results["scan"]["critical_point"]["value"]
    assert abs(pull(results["target"], ONSAGER)) < SIGMAS
    longest = max(daemon.get(path)["spec"]["target"]["plan"], key=lambda each: each["sweeps"])
    assert abs(longest["model"]["ising"] - ONSAGER) < 0.03
    assert "It adds L = 6 at ising = " in decisions(daemon, path)[1]


@pytest.mark.physics
def test_a_scan_in_temperature_reaches_an_exponent(daemon):
    ends = {"from": {"ising": 1, "temperature": 4}, "to": {"ising": 1, "temperature": 1}}
    results = daemon.run(aimed("one_over_nu", 0.06, scan=ends, sizes=[8, 16, 32]))
    assert_met(results)
    assert abs(pull(results["target"], 1)) < SIGMAS


@pytest.mark.parametrize(
    "spec",
    [JOB, STUDY, pytest.param(SCAN, marks=pytest.mark.physics), GROWING, SPLITTING],
    ids=["job", "study", "scan", "sizes", "replicas"],
)
def test_kills_workers_and_the_spec_read_back_change_no_bit(launch, daemon, spec):
    calm = daemon.submit(spec)
    expected = without_ids(daemon.finish(calm))
    victim = launch("--workers", 1, "--checkpoint-seconds", 0.01)
    path = victim.submit(spec)
    for count in (1, 2, 3):
        until(lambda: len(decisions(victim, path)) >= count)
        victim.kill()
        victim = launch("--workers", count, "--checkpoint-seconds", 0.01)
    assert without_ids(victim.finish(path)) == expected
    assert decisions(victim, path) == decisions(daemon, calm)
    assert without_ids(daemon.run(daemon.get(calm)["spec"])) == expected


@pytest.mark.physics
def test_a_patch_tightens_the_target_and_adds_sizes(daemon):
    path = daemon.submit(aimed("critical_point", 0.02, scan=ONE_FIELD, sizes=[6, 12]))
    assert_met(daemon.finish(path))
    changed = daemon.patch(path, target={"error": 6e-3}, sizes=[20])
    assert changed["state"] != "done" and changed["spec"]["target"]["of"] == "critical_point"
    results = daemon.finish(path)
    assert_met(results)
    assert results["target"]["wanted_error"] == 6e-3
    spec = daemon.get(path)["spec"]
    assert daemon.run(spec)["target"] == results["target"]
    fresh = daemon.submit({**spec, "seed": 2})
    assert "cannot be trusted yet" in until(lambda: decisions(daemon, fresh)[1:])[0]
    daemon.expect(204, "DELETE", fresh)


def test_a_patch_gives_a_finished_job_a_target(daemon):
    path = daemon.submit(job(thermalization=500))
    assert "target" not in daemon.finish(path)
    assert "of" in daemon.expect(422, "PATCH", path, {"target": {"error": 1}}).json["detail"]
    daemon.patch(path, target={"of": "tau_int.chi_omega", "error": 0.2})
    results = daemon.finish(path)
    assert_met(results)
    assert results["target"]["value"] == results["observables"]["chi_omega"]["tau_int"]["value"]


def test_the_budget_ends_the_work_until_it_is_raised(daemon):
    path = daemon.submit(aimed("chi_omega", 0.3, 1e-3, model=ZF, size=8))
    results = daemon.finish(path)
    assert results["final"] and not results["target"]["met"]
    assert "max_cpu_seconds" in advice(results) == advice(daemon.get(path))
    assert "times the CPU time so far" in advice(results)
    daemon.patch(path, target={"max_cpu_seconds": 1000})
    assert_met(daemon.finish(path))


@pytest.mark.parametrize(
    "spec",
    [JOB, STUDY, aimed("critical_point", 1, scan=ONE_FIELD, sizes=[6, 12, 24])],
    ids=["job", "study", "scan"],
)
def test_work_that_its_budget_ended_repeats_from_its_spec(launch, spec):
    """It is as if the first run had been on a slow machine, so a repeat has time to spare."""
    daemon = launch()
    path = daemon.submit(spec)
    daemon.finish(path)
    daemon = edited(launch, daemon, "UPDATE targets SET other_cpu_seconds = 30")
    daemon.patch(path, target={"error": 1e-3, "max_cpu_seconds": 30})
    expected, spec = without_ids(daemon.finish(path)), daemon.get(path)["spec"]
    assert "the budget has run out" in advice(expected)
    repeat = daemon.submit({**spec, "priority": 3})
    assert without_ids(daemon.finish(repeat)) == expected
    assert daemon.get(repeat)["spec"]["target"] == spec["target"]
    assert without_ids(run_alone(spec)) == expected

    more = {"max_cpu_seconds": 31}
    daemon.patch(repeat, target=more)
    edits = ({"seed": 2}, {"target": {**spec["target"], **more}})
    for each in (repeat, *(daemon.submit({**spec, **edit}) for edit in edits)):
        until(lambda: daemon.get(each)["progress"]["target"]["round"] > 1)
        daemon.expect(204, "DELETE", each)


def sweeps_in(decision):
    lengths = re.findall(r"\((?:(\d+) replicas of )?(\d+) sweeps\)", decision)
    return [int(replicas or 1) * int(sweeps) for replicas, sweeps in lengths]


def test_a_round_is_sized_by_the_speed_of_its_own_jobs(launch):
    """Both jobs are made to have taken 100 s. The small one is thus far slower than any model of
    the cost has it, and it needs the most new sweeps."""
    daemon = launch()
    jobs = [job(size=size, sweeps=20000, thermalization=1000) for size in (4, 48)]
    path = daemon.submit({"jobs": jobs})
    error = daemon.finish(path)["models"][0]["table"][1]["observables"]["energy_omega"]["error"]
    daemon = edited(launch, daemon, "UPDATE jobs SET cpu_seconds = 100")
    daemon.patch(path, target={"of": "energy_omega", "error": error, "max_cpu_seconds": 400})
    first = until(lambda: decisions(daemon, path)[1:])[0]
    added = sum(sweeps - 20000 for sweeps in sweeps_in(first))
    assert 100 < 100 * added / 21000 < 200 and "as long as the budget allows" in first


@pytest.mark.parametrize(
    "spec, words",
    [
        (aimed("z_int", 1e-4, model=ZF, sizes=[4, 6]), "add a larger size, such as 12"),
        (aimed("gamma_over_nu", 0.5, model={"point": "potts"}, sizes=[4, 8]), "cannot be trusted"),
        (aimed("tau_int", 1e-3, model=ZF, size=4, keep_series=20000), "keep_series"),
        (aimed("chi_sigma", 1, model={"J": 50}, size=4, start="ordered"), "never changes"),
        (
            aimed(
                "critical_point",
                1,
                scan={**ONE_FIELD, "to": {"ising": 0.2, "temperature": 1}},
                sizes=[4, 8],
            ),
            "scan further towards strong couplings",
        ),
        (aimed("gamma_over_nu", 1, model={"potts": 10}, sizes=[4, 8]), "of first order"),
    ],
    ids=["floor", "logarithms", "full series", "frozen", "no transition", "first order"],
)
def test_a_target_out_of_reach_ends_with_advice(daemon, spec, words):
    results = daemon.run(spec)
    assert not results["target"]["met"] and words in advice(results)


def test_it_is_never_done_between_rounds_and_obeys_the_queue(daemon):
    path = daemon.submit(ENDLESS)
    member = f"/v1/jobs/{daemon.get(path)['jobs'][0]}"

    def has_a_forecast():
        for each in (path, member):
            assert not daemon.get(f"{each}/results")["final"]
            assert daemon.state(each) in ("queued", "running")
        assert daemon.post(f"{path}/pause")["state"] == "paused"
        progress = daemon.post(f"{path}/resume")["progress"]
        return progress["target"]["forecast_cpu_seconds"] and progress

    progress = until(has_a_forecast)
    assert progress["fraction"] < 0.01 < progress["eta_seconds"]
    assert progress["target"]["error"] > progress["target"]["wanted_error"]
    assert "PATCH study" in daemon.expect(422, "PATCH", member, {"target": {}}).json["detail"]
    assert daemon.post(f"{path}/cancel")["state"] == "cancelled"
    daemon.expect(409, "PATCH", path, {"target": {"error": 1}})
    assert not daemon.get(f"{path}/results")["target"]["met"]
    daemon.expect(204, "DELETE", path)


def disordered(model, other, probability):
    return {"model": model, "disorder": {"model": other, "probability": probability}}


FROZEN = disordered({"ising": 1, "temperature": 0.1}, {"ising": -1}, 0.1)
WEAK = disordered({"potts": 10, "temperature": 0.72}, {"potts": 10, "beta": 0.95}, 0.5)
HELD = {"model": {"potts": 10, "temperature": 0.7}, "algorithm": "metropolis"}
ACROSS_FIELD = {
    "from": {"ising": 1, "temperature": 2, "h": -0.1},
    "to": {"ising": 1, "temperature": 2, "h": 0.15},
}


@pytest.mark.parametrize(
    "spec, words",
    [
        (aimed("internal_energy", 0.02, 2, **FROZEN, size=12, seed=4), "stuck where they started"),
        (aimed("internal_energy", 0.01, 2, **WEAK, size=16, seed=3), "from each start"),
        (aimed("internal_energy", 0.01, 2, **HELD, size=24), "of first order"),
        (aimed("critical_point", 0.01, 2, scan=ACROSS_FIELD, sizes=[4, 8]), "magnetizes the spins"),
    ],
    ids=["frozen samples", "weak disorder", "metropolis", "field"],
)
def test_what_sweeps_cannot_mend_ends_the_target_with_the_pilot(daemon, spec, words):
    path = daemon.submit(spec)
    results = daemon.finish(path)
    assert not results["target"]["met"] and words in advice(results)
    assert daemon.get(path)["progress"]["target"]["round"] == 1
    assert "max_cpu_seconds" not in advice(results)


@pytest.mark.physics
def test_tau_exp_is_not_met_on_a_fit_that_misses_the_slowest_mode(daemon):
    spec = {"model": {"J": 0.5, "Jp": 0.1, "K": 0}, "size": 6, "algorithm": "metropolis"}
    results = daemon.run(aimed("tau_exp", 2, **spec, sweeps=2e5, thermalization=2000))
    assert not results["target"]["met"] and "below tau_variational" in advice(results)


def test_with_disorder_only_an_exponents_own_corrections_count(daemon):
    bonds = disordered({"ising": 1}, {"ising": 0.5}, 0.5)
    path = daemon.submit(aimed("gamma_over_nu", 1, **bonds, sizes=[2, 3, 4, 6]))
    assert_met(daemon.finish(path))
    assert "with disorder, exponents cross over" in daemon.text(f"{path}/results")
    daemon.patch(path, target={"of": "alpha_over_nu"})
    results = daemon.finish(path)
    assert not results["target"]["met"] and "still large at the largest sizes" in advice(results)


def test_too_many_sweeps_are_not_blamed_on_the_series(daemon):
    spec = aimed("chi_omega", 1e-300, 0.05, model=ZF, size=4, sweeps=2e4, thermalization=500)
    assert "more sweeps than a job can have" in advice(daemon.run(spec))


@pytest.mark.parametrize(
    "of, error, sweeps",
    [("gamma_over_nu", 0.1, 400), ("binder_omega", 0.02, None)],
    ids=["with a short run", "unstarted"],
)
def test_a_study_goes_on_without_a_cancelled_job(daemon, of, error, sweeps):
    last = {"size": 6, **({"sweeps": sweeps} if sweeps else {"thermalization": 1e8})}
    jobs = [{"model": ZF, **each} for each in ({"size": 4}, {"size": 8}, {"size": 16}, last)]
    path = daemon.submit(aimed(of, 1e-6, 1e9, jobs=jobs))
    member = f"/v1/jobs/{daemon.get(path)['jobs'][-1]}"
    until(lambda: not sweeps or daemon.sweeps(member) > 0)
    daemon.post(f"{path}/pause")
    daemon.post(f"{member}/cancel")
    daemon.patch(path, target={"error": error})
    daemon.post(f"{path}/resume")
    daemon.get(f"{path}?wait=100")
    target = daemon.get(f"{path}/results")["target"]
    assert target["met"] and target["error"] <= error


def test_a_target_never_throws_away_older_sweeps(daemon):
    path = daemon.submit(job(size=8, sweeps=2000, thermalization=1))
    before = daemon.finish(path)
    daemon.patch(path, target={"of": "chi_omega", "error": 0.5})
    results = daemon.finish(path)
    assert not results["target"]["met"] and "before the target was set" in advice(results)
    assert daemon.get(path)["spec"]["thermalization"] == 1
    assert results["sweeps"] >= before["sweeps"]


def test_a_long_clean_run_has_outgrown_a_short_thermalization(daemon):
    spec = aimed("chi_sigma", 0.1, model={"ising": 1}, size=8, sweeps=1e4, thermalization=30)
    path = daemon.submit(spec)
    results = daemon.finish(path)
    assert results["target"]["met"] and "short_thermalization" in codes(results)
    assert daemon.get(path)["spec"]["thermalization"] == 30


def test_damage_ends_a_target_instead_of_hanging_it(launch):
    daemon = launch()
    paths = [daemon.submit(spec) for spec in (JOB, STUDY)]
    for path in paths:
        daemon.finish(path)
    daemon = edited(
        launch, daemon, "UPDATE chunks SET record = substr(record, 2); DELETE FROM analyses"
    )
    for path in paths:
        daemon.patch(path, target={"error": 1e-3})
        assert "series is damaged" in advice(daemon.get(f"{path}?wait=100"))


@pytest.mark.parametrize(
    "spec, field, words",
    [
        (aimed("chi", 1, model=ZF, size=8), "target.of", "heat_capacity; and for each field"),
        (aimed("z_int", 1, model=ZF, sizes=[8]), "target.of", "exponents take two sizes"),
        (aimed("critical_point", 1, model=ZF, sizes=[4, 8]), "target.of", "takes a scan"),
        (aimed("z_int", 1, scan=DECOUPLED, sizes=[4, 8]), "target.of", "Allowed: critical_point"),
        (aimed("chi_tau", 1, model={"potts": 3}, size=8), "target.of", "(sigma, potts)"),
        (aimed("tau_int", 1, model=ZF, size=8, algorithm="multicanonical"), "target.of", 'no "tau'),
        (
            aimed("z_variational", 1, **nishimori(0.1, sizes=[4, 6], samples=9)),
            "target.of",
            "z_int",
        ),
        (aimed("chi_omega", 0, model=ZF, size=8), "target.error", "above 0"),
        (aimed(None, 1, model=ZF, size=8), "target.of", "is required"),
        (aimed("tau_int", 1, 5, model=ZF, size=8, sweeps=1e10), "target.max_cpu_seconds", "first"),
        ({"jobs": [JOB]}, "jobs", "belongs to the whole study"),
        ({"scan": DECOUPLED, "sizes": [4], "sweeps": 1}, "scan.steps", "is required"),
    ],
)
def test_a_bad_target_is_refused_with_the_reason(daemon, spec, field, words):
    kind = "studies" if {"sizes", "jobs"} & set(spec) else "jobs"
    problem = daemon.expect(422, "POST", f"/v1/{kind}", spec).json
    assert problem["field"] == field and words in problem["detail"]


def test_a_failed_job_ends_its_study_until_it_is_resumed(launch):
    daemon = launch()
    path = daemon.submit(aimed("binder_omega", 0.01, model=ZF, sizes=[4, 6]))
    daemon.finish(path)
    daemon = edited(launch, daemon, "UPDATE replicas SET state = x'00' || state WHERE job_id = 1")
    daemon.patch(path, target={"error": 2e-3})
    study = daemon.get(f"{path}?wait=100")
    assert study["state"] == "failed" and "job 1 failed" in advice(study)
    daemon = edited(
        launch,
        daemon,
        "UPDATE replicas SET state = substr(CAST(state AS BLOB), 2) WHERE job_id = 1",
    )
    daemon.post(f"{path}/resume")
    assert_met(daemon.finish(path))
