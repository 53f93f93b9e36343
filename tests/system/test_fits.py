"""Fed the paper's own tables, the fits give the paper's own results."""
import math

import pytest

from support.daemon import codes
from support.reference import exact, paper_column

POTTS_HEAT = paper_column("potts", "specific_heat_potts")
POTTS_TAU = paper_column("potts", "tau_int.energy_potts")
POTTS_X = [
    [size, value / size, error / size] for size, value, error in paper_column("potts", "xi_potts")
]


def li_sokal(point):
    """As the paper has it, with the sum of the two relative errors."""
    if point == "ising":
        heat = {case["size"]: case["exact"]["specific_heat_sigma"] for case in exact("ising")}
        return [
            [size, tau / heat[size], error / heat[size]]
            for size, tau, error in paper_column(point, "tau_int.energy_omega")
        ]
    energy, heat = ("potts", "potts") if point == "potts" else ("omega", "max")
    return [
        [size, tau / c, tau / c * (tau_error / tau + c_error / c)]
        for (size, tau, tau_error), (_, c, c_error) in zip(
            paper_column(point, f"tau_int.energy_{energy}"),
            paper_column(point, f"specific_heat_{heat}"),
        )
    ]


def assert_fit(fit, parameter, printed, chi2, sign=1):
    """The tables round their errors by up to 2%. That moves chi2 by a few percent, and a parameter
    by up to that share of its error times the root of chi2."""
    if printed:
        value, error = printed.split("±")
        digit = 10 ** -len(value.split(".")[1])
        found = fit["parameters"][parameter]
        assert sign * found["value"] == pytest.approx(
            float(value), abs=digit + 0.02 * float(error) * chi2**0.5
        )
        assert found["error"] == pytest.approx(float(error), abs=digit, rel=0.02)
    assert fit["chi2"] == pytest.approx(chi2, rel=0.03, abs=0.06)


SCANS = {
    "10 heat": (
        POTTS_HEAT,
        "power",
        "p",
        1,
        "0.749±0.003 13.82, 0.756±0.004 5.66, 0.762±0.005 1.84, 0.768±0.009 1.40, "
        "0.781±0.019 0.71, 0.824±0.054 0",
    ),
    "10 tau": (
        POTTS_TAU,
        "power",
        "p",
        1,
        "0.867±0.009 4.32, 0.876±0.012 3.16, 0.887±0.017 2.26, 0.861±0.033 1.31, "
        "0.880±0.067 1.20, 1.080±0.194 0",
    ),
    "11 power": (
        POTTS_HEAT,
        "power_log&k=-1.5",
        "p",
        1,
        "1.118±0.003 236.01, 1.086±0.004 54.23, 1.062±0.005 9.47, 1.039±0.009 0.45, "
        "1.030±0.019 0.19, 1.052±0.054 0",
    ),
    "11 log": (
        POTTS_HEAT,
        "log_power&k=1",
        "p",
        -1,
        "1.008±0.011 86.06, 1.102±0.016 24.02, 1.185±0.025 5.33, 1.286±0.052 0.34, "
        "1.320±0.115 0.23, 1.158±0.355 0",
    ),
    "13 heat": (
        paper_column("x2", "specific_heat_max"),
        "power",
        "p",
        1,
        "0.484±0.002 76.78, 0.469±0.003 26.22, 0.455±0.004 7.50, 0.438±0.008 0.32, "
        "0.430±0.017 0",
    ),
    "13 tau": (
        paper_column("x2", "tau_int.energy_omega"),
        "power",
        "p",
        1,
        "0.534±0.007 5.16, 0.527±0.011 4.29, 0.509±0.016 2.38, 0.477±0.028 0.39, 0.510±0.061 0",
    ),
    "15 constant": (
        POTTS_X,
        "constant",
        "A",
        1,
        "0.9943±0.0015 19.00, 0.9965±0.0017 10.19, 0.9993±0.0021 3.98, 1.0023±0.0032 2.56, "
        "1.0050±0.0046 1.92, 1.0118±0.0075 0.57, 0.9968±0.0211 0",
    ),
    # The paper heads this column A/log 2L.
    "15 log": (
        POTTS_X,
        "inverse_log",
        "A",
        1,
        "1.0228±0.0071 1.95, 1.0274±0.0107 1.62, 1.0247±0.0165 1.58, 1.0380±0.0326 1.35, "
        "1.0683±0.0713 1.12, 0.8436±0.2235 0",
    ),
    "15 root": (
        POTTS_X,
        "correction&delta=0.5",
        "A",
        1,
        "1.0098±0.0041 1.94, 1.0118±0.0055 1.65, 1.0109±0.0078 1.62, 1.0163±0.0132 1.36, "
        "1.0283±0.0257 1.07, 0.9557±0.0745 0",
    ),
    "15 inverse": (
        POTTS_X,
        "correction&delta=1",
        "A",
        1,
        "1.0023±0.0026 3.38, 1.0051±0.0035 1.92, 1.0060±0.0050 1.86, 1.0100±0.0080 1.44, "
        "1.0189±0.0147 0.93, 0.9798±0.0431 0",
    ),
    "17 tau": (
        POTTS_TAU,
        "log_power&k=1",
        "p",
        -1,
        "0.538±0.038 3.35, 0.563±0.056 3.00, 0.558±0.087 3.00, 0.776±0.180 1.09, "
        "0.736±0.402 1.08, -0.525±1.280 0",
    ),
    "17 ratio": (
        li_sokal("potts"),
        "log_power&k=0",
        "p",
        1,
        "0.472±0.049 3.64, 0.543±0.073 1.92, 0.630±0.112 0.85, 0.515±0.232 0.52, "
        "0.593±0.518 0.50, 1.683±1.632 0",
    ),
}


@pytest.mark.parametrize("table", SCANS)
def test_l_min_scans(daemon, table):
    points, ansatz, parameter, sign, printed = SCANS[table]
    fits = daemon.post(f"/v1/fits?ansatz={ansatz}", points)["fits"]
    rows = [row.split() for row in printed.split(", ")]
    assert [fit["dof"] for fit in fits] == list(reversed(range(len(rows))))
    for fit, point, (estimate, chi2) in zip(fits, points, rows):
        assert fit["l_min"] == point[0]
        assert_fit(fit, parameter, estimate, float(chi2), sign)


TABLE_16 = {  # L_min, chi2 and p, for ising, x2, zf and potts
    "power": "100 1.02 0.060±0.004, 16 1.28 0.051±0.009, 16 1.23 0.077±0.012, 16 1.39 0.118±0.012",
    "log_power&k=0": "100 2.59 0.315±0.020, 32 0.63 0.263±0.061, "
    "16 1.15 0.311±0.049, 32 1.92 0.543±0.073",
    "log": "100 1.43, 16 1.43, 16 1.03, 16 1.98",
    "constant": "256 36.74, 128 1.46, 128 0.77, 256 1.56",
    "inverse_log": "128 4.00, 32 0.90, 32 0.82, 64 0.60",
    "correction&delta=0.125": "100 2.57, 32 0.63, 16 1.01, 64 0.77",
    "correction&delta=0.25": "100 4.04, 32 0.67, 16 1.33, 64 0.66",
    "correction&delta=0.5": "128 5.31, 32 0.99, 32 0.83, 64 0.64",
    "correction&delta=1": "128 10.67, 64 0.64, 64 0.18, 64 1.11",
}


def fit_from(daemon, ansatz, points, l_min):
    return next(
        fit
        for fit in daemon.post(f"/v1/fits?ansatz={ansatz}", points)["fits"]
        if fit["l_min"] == l_min
    )


@pytest.mark.parametrize("ansatz", TABLE_16)
@pytest.mark.parametrize("column, point", enumerate(["ising", "x2", "zf", "potts"]))
def test_table_16(daemon, ansatz, column, point):
    l_min, chi2, *power = TABLE_16[ansatz].split(", ")[column].split()
    assert_fit(
        fit_from(daemon, ansatz, li_sokal(point), int(l_min)), "p", "".join(power), float(chi2)
    )


def test_the_fits_that_the_text_quotes(daemon):
    limit = -0.5 / math.tanh(2 * 0.302922799252896)
    direction = paper_column("zf", "specific_heat_direction")
    assert_fit(
        fit_from(daemon, f"approach&limit={limit}", direction, 16), "delta", "0.715±0.008", 1.08
    )
    assert_fit(fit_from(daemon, "scaled_log&k=1&m=-1.5", POTTS_TAU, 128), None, None, 0.98)
    assert fit_from(daemon, "inverse_log_2l", POTTS_X, 16)["parameters"]["A"] == pytest.approx(
        {"value": 1.028, "error": 0.008}, abs=0.0006
    )
    assert fit_from(daemon, "power", POTTS_HEAT, 64)["level"] == pytest.approx(0.61, abs=0.005)


@pytest.mark.parametrize(
    "point, quantity, l_min",
    [
        ("potts", "chi_potts", 16),
        ("x2", "specific_heat_max", 128),
        ("x2", "chi_omega", 32),
        ("ising", "tau_int.energy_omega", 100),
    ],
)
def test_the_preferred_fit_where_the_paper_follows_its_own_rule(daemon, point, quantity, l_min):
    found = daemon.post("/v1/fits", paper_column(point, quantity)[::-1])
    assert found["preferred"]["l_min"] == l_min and not found["warnings"]


def test_a_poor_fit_says_so(daemon):
    assert codes(daemon.post("/v1/fits?ansatz=constant", POTTS_HEAT)) == {"poor_fit"}
    assert codes(daemon.post("/v1/fits", POTTS_HEAT[:2])) == {"poor_fit"}


@pytest.mark.parametrize(
    "text",
    [
        "16,141.41,0.29\n32,474.23,0.94\n64,1589.67,2.84\n".encode(),
        "Table 4\r\n\r\nL;chi;error\r\n16;141,41;0,29\r\n32;474,23;0,94\r\n64;1589,67;2,84".encode(
            "utf-16"
        ),
        "# L chi\n16 141.41(29)\n32 474.23 ± 0.94\n64\t1.58967D+03 +- 2.84\n".encode("utf-8-sig"),
    ],
)
def test_a_table_as_people_save_it(daemon, text):
    clean = daemon.post("/v1/fits", paper_column("potts", "chi_potts")[:3])
    assert {**daemon.post("/v1/fits", text), "columns": None} == {**clean, "columns": None}


@pytest.mark.parametrize(
    "query, text, advice",
    [
        ("", "16 1 0.1\n", "too few points"),
        ("", "16 1 0.1\n32 2 0\n", "line 2"),
        ("", "L y e\n16 1 0.1\n32 -2 0.1\n", "line 3: the value at L = 32 is -2"),
        ("", "16,1,0.132,2,0.164,3,0.1", "--data-binary"),
        ("?ansatz=inverse_log", "1 1 0.1\n2 2 0.1\n", "cannot be evaluated at L = 1"),
        ("?ansatz=power_log", "16 1 0.1\n32 2 0.1\n", "k: is required"),
        ("?ansatz=power&delta=1", "16 1 0.1\n32 2 0.1\n", "delta: is not used"),
        ("?ansatz=approach&limit=1.5", "16 1 0.1\n32 2 0.1\n", "opposite sides"),
    ],
)
def test_bad_tables(daemon, query, text, advice):
    reply = daemon.request("POST", f"/v1/fits{query}", text)
    assert reply.status in (400, 422) and advice in reply.json["detail"]
