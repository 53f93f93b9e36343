"""Series that break well-known tools get a right answer or a named warning."""
import math

import pytest

from support.daemon import codes
from support.reference import ar1, ar1_tau_int, assert_all_agree, pull


def analyse(daemon, values, query=""):
    found = daemon.post(f"/v1/analyses{query}", {"x": values})
    return found["columns"][0], codes(found)


def test_a_sound_series_gets_right_answers_and_no_warning(daemon):
    column, warnings = analyse(daemon, ar1(0.7, 200000, 1).tolist())
    assert warnings == set()
    assert column["error"] == pytest.approx(math.sqrt(2 * ar1_tau_int(0.7) / 200000), rel=0.04)
    assert_all_agree(
        {
            "mean": pull(column, 0),
            "tau_int": pull(column["tau_int"], ar1_tau_int(0.7)),
            "tau_exp": pull(column["tau_exp"], -1 / math.log(0.7)),
        }
    )


def test_a_column_of_remarks_is_left_out_with_a_warning(daemon):
    values = ar1(0.5, 500, 1).round(5)
    clean = daemon.post("/v1/analyses", "E\n" + "".join(f"{x}\n" for x in values))
    found = daemon.post("/v1/analyses", "E,Remarks\n" + "".join(f"{x},ok\n" for x in values))
    warning = found["warnings"].pop()
    assert (warning["code"], warning["column"]) == ("text_column", "Remarks")
    assert found == clean


def test_the_window_can_be_widened(daemon):
    tau_int = analyse(daemon, ar1(0.7, 20000, 1).tolist(), "?window=10")[0]["tau_int"]
    assert tau_int["window"] == math.ceil(10 * tau_int["value"])


def test_copies_of_one_number(daemon):
    column, warnings = analyse(daemon, [0.1] * 1000)
    assert (column["value"], column["error"], column["tau_int"]["value"]) == (0.1, None, None)
    assert warnings == {"constant_series"}


@pytest.mark.parametrize("offset, scale", [(1e9, 1), (0, 1e200), (0, 1e-200)])
def test_unit_noise_at_any_offset_and_scale(daemon, offset, scale):
    column, warnings = analyse(daemon, (offset + scale * ar1(0, 10000, 2)).tolist())
    assert column["error"] / scale == pytest.approx(0.01, rel=0.08)
    assert_all_agree({"mean": pull(column, offset), "tau_int": pull(column["tau_int"], 0.5)})
    assert warnings == {"no_tau_exp"}


def test_anticorrelation(daemon):
    column, warnings = analyse(daemon, ar1(-0.9, 200000, 3).tolist())
    assert "anticorrelated" in warnings and column["tau_exp"]["value"] is None
    assert column["error"] == pytest.approx(math.sqrt(2 * ar1_tau_int(-0.9) / 200000), rel=0.2)
    assert_all_agree(
        {"mean": pull(column, 0), "tau_int": pull(column["tau_int"], ar1_tau_int(-0.9))}
    )


@pytest.mark.parametrize(
    "values", [ar1(0.99, 50, seed).tolist() for seed in range(10)] + [[1, 2, 4], [5]]
)
def test_far_too_few_samples(daemon, values):
    column, warnings = analyse(daemon, values)
    assert column["value"] == pytest.approx(sum(values) / len(values))
    assert column["error"] is None and column["tau_int"]["value"] is None
    assert "short_run" in warnings


@pytest.mark.parametrize("wild", [30, 1e6])
def test_one_wild_first_sample(daemon, wild):
    assert "outlier" in analyse(daemon, [wild] + ar1(0.5, 20000, 4).tolist())[1]


@pytest.mark.parametrize("slope", [0.3, 30])
def test_a_drift(daemon, slope):
    values = [value + slope * time / 50000 for time, value in enumerate(ar1(0.5, 50000, 5))]
    assert "drift" in analyse(daemon, values)[1]


@pytest.mark.parametrize("shift", [0.2, 1, 100])
def test_one_shifted_replica(daemon, shift):
    replicas = [(ar1(0.5, 20000, seed) + shift * (seed == 2)).tolist() for seed in range(4)]
    assert "replicas_disagree" in analyse(daemon, replicas)[1]


def test_replicas_of_unequal_length(daemon):
    replicas = [ar1(0.8, length, length).tolist() for length in (90000, 3, 10000, 700)]
    column, warnings = analyse(daemon, replicas)
    assert column["value"] == pytest.approx(sum(map(sum, replicas)) / 100703, rel=1e-9)
    assert_all_agree({"tau_int": pull(column["tau_int"], ar1_tau_int(0.8))})
    assert warnings == {"short_run_tau_exp"}


@pytest.mark.physics
def test_ten_million_values_with_tau_of_500(daemon):
    values = ar1(math.exp(-1 / 500), 10**7, 6)
    column = daemon.post("/v1/analyses", "\n".join(map(str, (values * 1000).astype(int).tolist())))[
        "columns"
    ][0]
    assert column["samples"] == 10**7 and column["tau_exp"]["lag_stride"] > 1
    assert_all_agree({name: pull(column[name], 500) for name in ("tau_int", "tau_exp")})


def test_column_names_stay_text_in_csv(daemon):
    reply = daemon.expect(200, "POST", "/v1/analyses?format=csv", {'=a,"b"': [1, 1]})
    assert reply.body.decode().splitlines()[1] == '"\'=a,""b""",2,1,,,,,,,constant_series'


def test_curves_add_rho_and_a_trace_and_change_nothing_else(daemon):
    values = ar1(0.7, 50000, 1).tolist()
    drawn, _ = analyse(daemon, values, "?curves=true")
    assert drawn.pop("trace") == {"stride": 50, "values": values[::50]}
    rho, errors, fitted = (drawn.pop(name) for name in ("rho", "rho_error", "rho_fitted"))
    assert drawn == analyse(daemon, values)[0]
    assert_all_agree({t: pull({"value": rho[t], "error": errors[t]}, 0.7**t) for t in (1, 3, 6)})
    fit = drawn["tau_exp"]
    expected = fit["amplitude"] * math.exp(-fit["t_min"] / fit["value"])
    assert fitted[fit["t_min"]] == pytest.approx(expected)
