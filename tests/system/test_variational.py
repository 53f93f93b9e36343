"""The slowest mode: against exact values, on runs that have none, and in studies and exports."""
import csv
import io
import math

import numpy
import pytest

from support.agreement import assert_exact
from support.daemon import ZF, job
from support.reference import assert_all_agree, exact, pull

RING = {"sites": 6, "bonds": [[i, (i + 1) % 6] for i in range(6)]}


def slowest(results):
    return results["dynamics"]["tau_variational"]


def terms_of(results):
    return {term["observable"] for term in slowest(results)["mode"]}


@pytest.mark.physics
def test_it_is_the_tau_exp_of_the_exact_transition_matrix(daemon):
    """At L = 2 the terms are linearly dependent, too."""
    cases = exact("dynamics")
    specs = [{key: case[key] for key in ("model", "size", "algorithm")} for case in cases]
    runs = daemon.run_all(specs, sweeps=100000, replicas=2, thermalization=200, seed=3)
    assert_exact(
        {
            str(spec): pull(slowest(run), case["exact"]["energy_omega"]["tau_exp"])
            for spec, case, run in zip(specs, cases, runs)
        }
    )
    assert all(slowest(run)["error"] < 0.05 * slowest(run)["value"] for run in runs)


@pytest.mark.physics
def test_other_forms_of_the_ising_model_have_its_exact_time(daemon):
    """Two decoupled fields relax as one does, and a flip of one sublattice changes no cluster."""
    ising = [case for case in exact("dynamics") if case["name"] == "ising"]
    times = {case["size"]: case["exact"]["energy_sigma"]["tau_exp"] for case in ising}
    j = ising[0]["model"]["J"]
    bonds = [[i, n] for i in range(9) for n in ((i + 3) % 9, i // 3 * 3 + (i + 1) % 3)]
    forms = [
        (3, {"model": {"ising": 1}, "size": 3}),
        (3, {"model": {"potts": 2}, "size": 3, "algorithm": "direct"}),
        (3, {"model": {"point": "ising"}, "graph": {"sites": 9, "bonds": bonds}}),
        (3, {"model": {"J": 0.1, "Jp": j, "K": 0}, "size": 3}),
        (3, {"model": {"point": "ising"}, "size": 3, "sweeps": 300, "replicas": 200}),
        (2, {"model": {"J": -j, "K": 0}, "size": 2}),
    ]
    runs = daemon.run_all([spec for _, spec in forms], sweeps=60000, thermalization=50, seed=4)
    assert_all_agree(
        {str(spec): pull(slowest(run), times[size]) for (size, spec), run in zip(forms, runs)}
    )
    assert "energy_tau^2" in terms_of(runs[3]) and "staggered_m2_omega" in terms_of(runs[5])
    assert not any(name.startswith("f_") for name in terms_of(runs[2]))


@pytest.mark.parametrize("algorithm", ["wolff", "metropolis"])
def test_the_reported_mode_decays_as_reported(daemon, algorithm):
    """It is rebuilt from the series. Under metropolis the odd M itself is far slower."""
    spec = job(model={"potts": 2}, size=6, sweeps=30000, algorithm=algorithm)
    path = daemon.submit(spec)
    results = daemon.finish(path)
    series = numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/series?format=npy").body))
    m = series["magnetization_sigma"]
    raw = {"energy": series["energy_sigma"], "m2": m * m, "abs_m": abs(m), "f": series["f_sigma"]}
    factors = {f"{name}_potts": values - values.mean() for name, values in raw.items()}
    found, mode = slowest(results), 0
    for term in found["mode"]:
        product, _, power = term["observable"].partition("^")
        values = math.prod(factors[name] for name in product.split("*")) ** int(power or 1)
        mode = mode + term["weight"] * (values - values.mean()) / values.std()
    assert mode.std() == pytest.approx(1, abs=0.03)
    near, far = (numpy.mean(mode[lag:] * mode[:-lag]) for lag in (found["t_min"], found["t_max"]))
    tau = (
        results["dynamics"]["time_unit"] * (found["t_max"] - found["t_min"]) / math.log(near / far)
    )
    assert tau == pytest.approx(found["value"], abs=found["error"] / 2)


@pytest.mark.parametrize(
    "model, fields",
    [
        ({"point": "potts"}, {"potts"}),
        (ZF, {"omega", "sigma_tau"}),
        ({"J": 0.3, "Jp": 0.2, "K": 0.3}, {"sigma_and_sigma_tau", "tau"}),
        ({"J": 0.4, "K": 0.05, "q": 3, "r": 2}, {"sigma", "tau", "sigma_tau"}),
    ],
)
def test_the_terms_share_the_symmetry_of_the_model(daemon, model, fields):
    names = terms_of(daemon.run(job(model=model, size=4, sweeps=15000)))
    assert {name[2:] for name in names if name.startswith("f_")} == fields


@pytest.mark.parametrize(
    "spec, status",
    [
        (job(sweeps=3000), "short_run"),
        (job(sweeps=3), "short_run"),
        (job(sweeps=20000, keep_series=2000), "short_run"),
        (job(keep_series=0), "unmeasured"),
        (job(model={"J": 50, "K": 0}, start="ordered"), "constant"),
        (job(model={"J": 0, "K": 0}, sweeps=5000), "in_noise"),
        ({"model": {"J": 0.01, "K": 0}, "graph": RING, "sweeps": 5000, "seed": 1}, "in_noise"),
    ],
)
def test_a_run_without_a_value_says_why(daemon, spec, status):
    path = daemon.submit(spec)
    dynamics = daemon.finish(path)["dynamics"]
    found = dynamics["tau_variational"]
    assert (found["value"], found["error"], found["status"]) == (None, None, status)
    assert dynamics["li_sokal_ratio_variational"] == {"value": None, "error": None}
    assert found["reason"] in daemon.text(f"{path}/results?format=text")


def test_a_study_fits_and_exports_it(daemon):
    jobs = [{"size": size} for size in (4, 6, 8, 12)] + [{"size": 16, "sweeps": 3000}]
    path = daemon.submit({"jobs": jobs, "model": ZF, "sweeps": 25000, "seed": 1})
    (model,) = daemon.finish(path)["models"]
    rows = model["table"][:4]
    for row in rows:
        heat = row["observables"]["specific_heat_max"]
        tau, ratio = slowest(row), row["dynamics"]["li_sokal_ratio_variational"]
        assert ratio["value"] == pytest.approx(tau["value"] / heat["value"])
    ratios = model["li_sokal_variational"]
    assert [point["value"] for point in ratios["points"]] == [
        row["dynamics"]["li_sokal_ratio_variational"]["value"] for row in rows
    ]
    assert {"power", "log"} <= {fits["ansatz"] for fits in ratios["ansatze"]}

    z, fits = model["exponents"]["z_variational"], daemon.get(
        f"{path}/fits?observable=tau_variational"
    )
    assert [point["value"] for point in fits["points"]] == [slowest(row)["value"] for row in rows]
    assert z["value"] == fits["preferred"]["parameters"]["p"]["value"]
    assert z["asymptotic"]["error"] > z["error"] and "leaves out" in z["note"]
    assert z["lower_bound"] == model["exponents"]["z_exp"]["lower_bound"]

    table = csv.DictReader(daemon.text(f"{path}/results?format=csv").splitlines())
    assert [row["tau_variational"] for row in table if row["observable"] == "energy_omega"] == [
        *(repr(slowest(row)["value"]) for row in rows),
        "",
    ]
    assert "z_variational" in daemon.text(f"{path}/results?format=exponents_csv")
    assert f"${slowest(rows[3])['value']:.2f}(" in daemon.text(f"{path}/results?format=latex")
    moved = daemon.get(f"/v1/jobs/{rows[0]['job']}/results?temperature=1.01")
    assert slowest(moved)["value"] is None


@pytest.mark.physics
def test_tau_exp_allows_for_the_faster_modes(daemon):
    """A run of 1e7 sweeps gives 16.70(7). Fitted with one exponential, these fall 5% short."""
    runs = daemon.run_all([{}] * 20, model=ZF, size=32, sweeps=40000, seed=1)
    pulls = [pull(run["dynamics"]["tau_exp"], 16.7) for run in runs]
    assert_all_agree({"mean": numpy.mean(pulls) * math.sqrt(len(pulls))})


def test_a_tau_exp_that_misses_the_slowest_mode_is_warned_of(daemon):
    model = {"J": 0.5, "Jp": 0.1, "K": 0}
    results = daemon.run(job(model=model, size=6, algorithm="metropolis", sweeps=2e5))
    assert [each["code"] for each in results["warnings"]] == ["poor_fit"]
    assert "quote tau_variational" in results["warnings"][0]["message"]
