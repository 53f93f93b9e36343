"""Data collapses of scans and of users' tables. docs/collapse.md has the long calibration."""
import csv
import io
import math
from pathlib import Path

import numpy as np
import pytest

from support.collapses import ISING_TC, PARAMETERS, SHAPES, awkward, made_up, pulls, scan
from support.daemon import codes

SIZES = [8, 16, 32, 64]
ROUTE = "/v1/collapses"


def table(function, sizes=SIZES, couplings=np.linspace(1.3, 1.7, 33), error=0.003):
    """Rows of function(L, coupling - 1.5), with Gaussian noise."""
    random = np.random.default_rng(1)
    return [
        [size, coupling, random.normal(function(size, coupling - 1.5), error), error]
        for size in sizes
        for coupling in couplings
    ]


def step(size, t):
    return 2 + math.tanh(t * size / 2)


def assert_covers(found, exact):
    assert max(map(abs, pulls(found, exact).values())) < 4, found["warnings"]


def assert_refused(found, code, words):
    assert all(found[name]["value"] is None for name in PARAMETERS)
    assert found["points"] == found["curve"]["x"] == []
    assert any(each["code"] == code and words in each["message"] for each in found["warnings"])


@pytest.mark.parametrize("shape", SHAPES)
def test_errors_cover_corrections_and_stay_useful(daemon, shape):
    for seed in range(3):
        rows, exact = made_up(seed, shape, SIZES, steps=15, noise=0.003)
        found = daemon.post(ROUTE, rows)
        assert_covers(found, exact)
        assert found["one_over_nu"]["error"] < 0.1
        assert all(
            0 < found[name]["statistical_error"] <= found[name]["error"] for name in PARAMETERS
        )


def test_a_correction_to_the_amplitude_alone_is_not_taken_for_a_power(daemon):
    """Between L = 32 and 64 it looks like a power of -0.03."""
    found = daemon.post(ROUTE, table(lambda size, t: step(size, t) * (1 + 0.8 * size**-0.8)))
    assert_covers(found, [1.5, 1, 0])


def test_the_statistical_error_is_the_scatter_of_resampled_tables(daemon):
    rows, random = np.array(
        table(step, couplings=np.linspace(1.4, 1.6, 9), error=1e-9)
    ), np.random.default_rng(2)
    rows[:, 3] = 0.01
    noises = [np.outer(random.normal(0, 0.01, len(rows)), [0, 0, 1, 0]) for _ in range(40)]
    found = [daemon.post(ROUTE, (rows + noise).tolist()) for noise in noises]
    for name in PARAMETERS:
        scatter = np.std([each[name]["value"] for each in found], ddof=1)
        stated = np.mean([each[name]["statistical_error"] for each in found])
        assert abs(math.log(scatter / stated)) < 4 / math.sqrt(2 * 39)


def test_the_points_are_scaled_as_stated_and_lie_on_the_curve(daemon):
    rows, _ = made_up(1, "peak", SIZES, steps=41, noise=0.003, strength=0)
    found = daemon.post(ROUTE, rows)
    place, inverse_nu, power = (found[name]["value"] for name in PARAMETERS)
    for (size, coupling, value, error), point in zip(rows, found["points"], strict=True):
        scaled = [
            (coupling - place) * size**inverse_nu,
            value / size**power,
            error / size**power,
        ]
        assert [point["x"], point["y"], point["error"]] == pytest.approx(scaled)
        if point["used"] and size == SIZES[-1]:
            assert (
                abs(np.interp(point["x"], *found["curve"].values()) - point["y"])
                < 4 * point["error"]
            )
    assert found["quality"]["level"] > 1e-4


def test_far_points_are_left_out_and_the_order_of_rows_does_not_matter(daemon):
    rows = table(step, couplings=np.linspace(0.5, 2.5, 101))
    found = daemon.post(ROUTE, rows)
    used, unused = (
        [abs(each["x"]) for each in found["points"] if each["used"] == flag]
        for flag in (True, False)
    )
    assert max(used) < 1.1 * min(unused)
    assert daemon.post(ROUTE, rows[::-1]) == found


def test_ten_thousand_points(daemon):
    rows, exact = made_up(7, "peak", [8, 16, 32, 64, 128], steps=2000, noise=0.02)
    found = daemon.post(ROUTE, rows)
    assert_covers(found, exact)
    used = sum(point["used"] for point in found["points"])
    assert 0.9 * used < found["quality"]["dof"] < used and used > 1000


def test_a_smooth_curve_is_not_many_measurements(daemon):
    offsets = dict(zip(SIZES, [0.01, -0.01, 0.01, -0.005]))
    rows = table(
        lambda size, t: step(size, t) + offsets[size],
        couplings=np.linspace(1.4, 1.6, 200),
        error=1e-9,
    )
    found = daemon.post(ROUTE, [[*row[:3], 0.01] for row in rows])
    assert found["quality"]["shared_errors"]
    assert_covers(found, [1.5, 1, 0])


def collapse_input(daemon, name):
    return daemon.post(ROUTE, (Path(__file__).parents[1] / f"inputs/{name}.csv").read_text())


@pytest.mark.parametrize("name", ["collapse-peak-with-long-tail", "collapse-peak-refused"])
def test_a_noisy_peak_that_falls_through_many_decades(daemon, name):
    found = collapse_input(daemon, name)
    assert not codes(found) and found["scaling_exponent"]["error"] < 0.1
    assert max(map(abs, pulls(found, [2, 0.75, 0.7]).values())) < 2


def test_noise_does_not_pull_the_power_down(daemon):
    tables = [awkward(seed, "step to zero") for seed in range(12)]
    found = [pulls(daemon.post(ROUTE, rows), exact)["scaling_exponent"] for rows, exact in tables]
    assert abs(np.mean(found)) < 4 / math.sqrt(len(found))


def test_cautious_errors_are_not_taken_for_shared_ones(daemon):
    cautious = [[*row[:3], 3 * row[3]] for row in table(step)]
    for found, exact in [
        (collapse_input(daemon, "collapse-cautious-errors"), [2.5, 1, 0]),
        (daemon.post(ROUTE, cautious), [1.5, 1, 0]),
    ]:
        assert not codes(found) and not found["quality"]["shared_errors"]
        assert_covers(found, exact)


def test_small_rough_sizes_collapse_with_a_warning(daemon):
    found = collapse_input(daemon, "collapse-small-rough-sizes")
    assert "poor_fit" in codes(found)
    assert max(map(abs, pulls(found, [3, 1, 1.75]).values())) < 2


def test_rounded_couplings_do_not_spoil_the_fit(daemon):
    rows = table(step, couplings=np.linspace(1.4, 1.6, 38), error=1e-4)
    found = daemon.post(
        ROUTE, [[size, round(coupling, 4), *rest] for size, coupling, *rest in rows]
    )
    assert_covers(found, [1.5, 1, 0])
    assert not codes(found)


def test_parameters_can_be_held(daemon):
    free = daemon.post(ROUTE, table(step))
    found = daemon.post(f"{ROUTE}?scaling_exponent=0&one_over_nu=1", table(step))
    assert found["one_over_nu"] == {"value": 1, "error": 0, "statistical_error": 0, "held": True}
    assert_covers(found, [1.5, 1, 0])
    assert found["critical_point"]["error"] < free["critical_point"]["error"]
    assert codes(daemon.post(f"{ROUTE}?critical_point=1.55&scaling_exponent=0", table(step)))


NO_COLLAPSE = {
    "constant": (table(lambda size, t: 1), "no_crossing"),
    "same at every size": (table(lambda size, t: step(8, t)), "no_crossing"),
    "one side only": (
        table(lambda size, t: 1 / (t + 1 / size), couplings=np.linspace(1.7, 2, 16)),
        "no_crossing",
    ),
    "energy": (table(lambda size, t: 1.4 + t * math.log(t * t + size**-2.0) / 2), "no_crossing"),
    "logarithm": (table(lambda size, t: 0.5 - math.log(t * t + size**-2.0) / 4), "no_fit"),
}


@pytest.mark.parametrize("case", NO_COLLAPSE)
def test_what_does_not_collapse_gets_no_numbers(daemon, case):
    rows, code = NO_COLLAPSE[case]
    assert_refused(daemon.post(ROUTE, rows), code, "there is no collapse")


DOUBTS = {
    "two sizes": (table(step, [16, 32]), "corrections_to_scaling"),
    "first order": (
        table(lambda size, t: step(size**2 / 20, t), [8, 12, 16, 24]),
        "not_critical",
    ),
    "small errors": ([[*row[:3], 0.001] for row in table(step)], "poor_fit"),
    "wide steps": (table(step, [4, 8, 16, 128], np.linspace(1.02, 2.02, 11)), "coarse_scan"),
}


@pytest.mark.parametrize("case", DOUBTS)
def test_doubts_are_named(daemon, case):
    rows, code = DOUBTS[case]
    found = daemon.post(ROUTE, rows)
    assert found["points"] and code in codes(found)


def test_a_wrong_value_is_pointed_out(daemon):
    rows = table(step)
    rows[49][2] += 0.1
    messages = {each["code"]: each["message"] for each in daemon.post(ROUTE, rows)["warnings"]}
    assert "L = 16 near the coupling 1.5." in messages["poor_fit"]


@pytest.mark.parametrize(
    "rows, words",
    [(table(step, [16]), "two sizes"), (table(step, couplings=[1.4, 1.6]), "too few points")],
)
def test_tables_that_are_too_small(daemon, rows, words):
    assert words in daemon.expect(422, "POST", ROUTE, rows).json["detail"]


def test_named_columns_csv_and_text(daemon):
    text = "T,dU,U,L\n" + "".join(f"{g},{e},{v},{size}\n" for size, g, v, e in table(step))
    found, plain = daemon.post(ROUTE, text), daemon.post(ROUTE, table(step))
    assert found["points"] == plain["points"]
    rows = list(
        csv.DictReader(
            io.StringIO(daemon.expect(200, "POST", f"{ROUTE}?format=csv", text).body.decode())
        )
    )
    assert [float(row["x"]) for row in rows] == [point["x"] for point in found["points"]]
    assert float(rows[0]["one_over_nu_error"]) == found["one_over_nu"]["error"]
    lines = daemon.expect(200, "POST", f"{ROUTE}?format=text", text).body.decode().splitlines()
    assert [line.split()[0] for line in lines if line] == ["columns", *PARAMETERS, "chi2/dof"]


@pytest.fixture(scope="module")
def ising(daemon):
    study = daemon.submit(scan({"ising": 1}, "temperature", (2.1, 2.45), 8, [8, 16, 32], 10000, 1))
    daemon.finish(study)
    return study


@pytest.mark.physics
@pytest.mark.parametrize(
    "quantity, power",
    [
        ("binder", 0),
        ("xi_over_l", 0),
        ("chi", 1.75),
        ("connected_chi", 1.75),
        ("abs_magnetization", -0.125),
    ],
)
def test_the_ising_model(daemon, ising, quantity, power):
    found = daemon.get(f"{ising}/collapse?observable={quantity}_sigma")
    assert_covers(found, [ISING_TC, 1, power])
    assert found["critical_point"]["error"] < 0.015 and found["one_over_nu"]["error"] < 0.1
    assert ("held" in found["scaling_exponent"]) == (power == 0)
    assert found["coupling"] == "temperature" and not codes(found)


def test_what_a_scan_cannot_collapse(daemon, ising):
    assert_refused(daemon.get(f"{ising}/collapse?observable=heat_capacity"), "no_fit", "log L")
    for query, words in [
        ("internal_energy", "background"),
        ("nonsense", "not measured"),
        ("chi_sigma&transition=1", "below 1"),
    ]:
        assert (
            words
            in daemon.expect(422, "GET", f"{ising}/collapse?observable={query}").json["detail"]
        )


@pytest.mark.parametrize(
    "spec, code, words",
    [
        (scan({"potts": 2}, "beta", (0.8, 1), 4, [8], 2000, 1), "no_crossing", "two sizes"),
        (
            scan({"potts": 2}, "beta", (0.4, 0.6), 4, [8, 16], 2000, 1),
            "no_crossing",
            "no transition",
        ),
        (
            scan({"potts": 8}, "beta", (1.2, 1.45), 8, [6, 12], 5000, 1),
            "not_critical",
            "first order",
        ),
    ],
)
def test_scans_without_a_critical_point(daemon, spec, code, words):
    found = daemon.get(f"{daemon.submit(spec)}/collapse?observable=binder_potts&wait=100")
    assert_refused(found, code, words)


@pytest.mark.physics
def test_each_field_collapses_at_its_own_transition(daemon):
    ends = {"from": {"J": 0.36, "Jp": 0.21, "K": 0}, "to": {"J": 0.66, "Jp": 0.51, "K": 0}}
    study = daemon.submit(
        {"scan": {**ends, "steps": 16}, "sizes": [8, 12, 24], "sweeps": 5000, "seed": 1}
    )
    for field, index in ("sigma", 0), ("tau", 1), ("sigma_tau", 1):
        found = daemon.get(f"{study}/collapse?observable=binder_{field}&wait=100")
        assert found["transition"] == index
        assert_covers(found, [1 / ISING_TC + 0.15 * index, 1, 0])
