"""Our runs against the tables of Salas and Sokal."""
import io
import math

import numpy
import pytest

from support.reference import SIGMAS, assert_all_agree, estimate_of, exact, paper_rows, pull

pytestmark = pytest.mark.physics
POINTS = ["potts", "zf", "x2"]

# Tables 18, 20 and 22: tau_exp with t_max = 4 tau_int and t_min = 1, then 1/2 to 2 tau_int.
TAU_EXP = {
    ("potts", 16): [(12.32, 0.07), (13.43, 0.12), (13.69, 0.21), (13.62, 0.32), (13.57, 0.55)],
    ("potts", 32): [(20.56, 0.10), (23.62, 0.21), (24.33, 0.34), (25.72, 0.61), (26.7, 1.0)],
    ("x2", 16): [(6.34, 0.03), (6.45, 0.04), (6.58, 0.07), (6.68, 0.13), (6.64, 0.20)],
    ("x2", 32): [(9.11, 0.05), (9.62, 0.08), (9.78, 0.12), (9.96, 0.21), (9.77, 0.34)],
    ("zf", 16): [(9.30, 0.05), (9.75, 0.08), (9.83, 0.12), (9.85, 0.21), (10.12, 0.36)],
    ("zf", 32): [(15.15, 0.10), (16.64, 0.17), (17.22, 0.29), (17.80, 0.49), (18.18, 0.83)],
}


@pytest.fixture(scope="module")
def study(daemon):
    path = daemon.submit(
        {
            "jobs": [
                {"model": {"point": point}, "size": size, "sweeps": 900000 if size < 64 else 400000}
                for point in POINTS
                for size in (16, 32, 64)
            ],
            "thermalization": 10000,
            "seed": 1995,
        }
    )
    return {model["model"]["point"]: model for model in daemon.finish(path)["models"]}


def row_of(study, point, size):
    return next(row for row in study[point]["table"] if row["size"] == size)


def test_rows_up_to_size_64(study):
    pulls = {
        (row["point"], row["L"], row["quantity"]): pull(
            estimate_of(row_of(study, row["point"], row["L"]), row["quantity"]),
            row["value"],
            row["error"],
        )
        for row in paper_rows()
        if row["point"] in POINTS and row["L"] <= 64
    }
    assert len(pulls) == 81
    assert_all_agree(pulls)


def test_tau_exp(daemon, study):
    pulls = {}
    for (point, size), published in TAU_EXP.items():
        found = daemon.get(f"/v1/jobs/{row_of(study, point, size)['job']}/autocorrelation")
        assert len(found["tau_exp"]["scan"]) == 10
        for fit, (value, error) in zip(found["tau_exp"]["scan"], published):
            pulls[point, size, fit["t_min"]] = pull(fit, value, error)
    assert_all_agree(pulls)


def test_exponents_are_those_of_the_papers_rows(daemon, study):
    """At these sizes corrections to scaling are plain, so like is compared with like."""
    pulls = {}
    for point in POINTS:
        for name, exponent in study[point]["exponents"].items():
            quantity = exponent["observable"]
            if name == "z_int":
                quantity = "tau_int." + study[point]["table"][0]["dynamics"]["observable"]
            table = [
                [row["L"], row["value"], row["error"]]
                for row in paper_rows()
                if (row["point"], row["quantity"]) == (point, quantity) and row["L"] <= 64
            ]
            if name in ("gamma_over_nu", "gamma_prime_over_nu", "alpha_over_nu", "z_int"):
                theirs = daemon.post("/v1/fits", table)["fits"][0]["parameters"]["p"]
                pulls[point, name] = pull(exponent["scan"][0], theirs["value"], theirs["error"])
    assert_all_agree(pulls)
    assert [study["zf"]["exponents"][name]["exact"] for name in study["zf"]["exponents"]] == [
        1.75,
        pytest.approx(5 / 3),
        pytest.approx(2 / 3),
        None,
        None,
        pytest.approx(4 / 3),
        0.125,
        None,
    ]
    assert_all_agree({"x*": pull(study["zf"]["xi_over_l"]["omega"]["x_star"], 1.015, 0.002)})
    assert len(study["zf"]["li_sokal"]["ansatze"]) == 9


def test_direct_is_half_again_as_slow_as_embedding_at_the_potts_point(daemon):
    results = daemon.run(
        {
            "models": [{"point": "potts"}],
            "sizes": [16, 32],
            "sweeps": 600000,
            "algorithms": ["embedding", "direct"],
            "seed": 6,
        }
    )
    direct = results["algorithm_comparison"][1]
    assert (direct["algorithm"], direct["reference"]) == ("direct", "embedding")
    assert_all_agree({"(4.48)": pull(direct["tau_int_ratio"], 1.516, 0.035)})
    assert all(row["cpu_seconds_per_sample"]["value"] > 0 for row in direct["table"])


def test_the_identities_for_the_bond_count_o(daemon):
    """<O> = p1 <B>, and rho_OO(1) follows from <B> and var B, which the exact statics give."""
    case = next(c for c in exact("statics") if (c["name"], c["size"]) == ("zf", 4))
    J, K, truth = case["model"]["J"], case["model"]["K"], case["exact"]
    p1 = 1 - 2 * math.exp(-2 * (J + K)) + math.exp(-4 * J)
    mean = (1 + 2 * truth["energy_sigma"] + truth["energy_sigma_tau"]) / 4
    variance = 9 * truth["specific_heat_potts"] / 16
    rho = p1 * variance / (p1 * variance + (1 - p1) * mean)

    path = daemon.submit(
        {"model": case["model"], "size": 4, "algorithm": "direct", "sweeps": 500000, "seed": 7}
    )
    o = daemon.finish(path)["observables"]["bonds_o"]
    found = daemon.get(f"{path}/autocorrelation?observable=bonds_o")
    assert_all_agree(
        {
            "<O>": pull(o, p1 * mean),
            "rho(1)": (found["rho"][1] - rho) / found["rho_error"][1],
            "(A.14a)": pull(o["tau_int_lower_bound"], (1 + rho) / (1 - rho) / 2),
        }
    )
    assert o["tau_int"]["value"] > o["tau_int_lower_bound"]["value"]


def test_local_updates_slow_down_with_z_near_2(daemon):
    """Section 1 expects z of about 2 or a little more."""
    results = daemon.run(
        {
            "models": [{"point": "ising"}],
            "sizes": [6, 12],
            "sweeps": 500000,
            "algorithm": "metropolis",
            "seed": 8,
        }
    )
    z, z_exp = (results["models"][0]["exponents"][name] for name in ("z_variational", "z_exp"))
    assert SIGMAS * z["error"] < 0.5 and 1.7 < z["value"] < 2.5
    assert abs(z_exp["value"] - 2.17) < SIGMAS * z_exp["error"] < 1


@pytest.mark.parametrize(
    "lattice, ends, critical",
    [
        ("square", [{"J": 0, "K": 0.43}, {"J": 0, "K": 0.45}], 0.440687),
        ("triangular", [{"J": 0.268, "K": 0}, {"J": 0.281, "K": 0}], math.log(3) / 4),
        ("square", [{"J": 0, "K": -0.43}, {"J": 0, "K": -0.45}], -0.440687),
    ],
)
def test_a_scan_finds_the_ising_point(daemon, lattice, ends, critical):
    scan = daemon.run(
        {
            "scan": {"from": ends[0], "to": ends[1], "steps": 6},
            "lattice": lattice,
            "sizes": [16, 32],
            "sweeps": 60000,
            "thermalization": 500,
            "seed": 9,
        }
    )["scan"]
    assert scan["critical_point"]["value"] == pytest.approx(critical, rel=0.002)
    assert [len(curve["observables"]["chi_sigma"]) for curve in scan["curves"]] == [6, 6]


def test_tau_int_agrees_with_emcee(daemon, study):
    """Its tau is twice ours. It does not divide by N - t, which here changes the fourth digit."""
    from emcee.autocorr import integrated_time

    row = row_of(study, "zf", 16)
    series = numpy.load(
        io.BytesIO(daemon.expect(200, "GET", f"/v1/jobs/{row['job']}/series?format=npy").body)
    )
    for name, values in [
        ("energy_omega", series["energy_sigma"] + series["energy_tau"]),
        ("chi_sigma_tau", series["magnetization_sigma_tau"] ** 2),
    ]:
        assert row["observables"][name]["tau_int"]["value"] == pytest.approx(
            integrated_time(values, c=3)[0] / 2, rel=1e-4
        )
