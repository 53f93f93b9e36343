"""Results, fits, series and spins in their other forms."""
import csv
import io

import numpy
import pytest

from support.daemon import ZF, job


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def series_of(daemon, path, query=""):
    return numpy.load(
        io.BytesIO(daemon.expect(200, "GET", f"{path}/series?format=npy{query}").body)
    )


@pytest.fixture(scope="module")
def run(daemon):
    path = daemon.submit(job(size=6, sweeps=9000, replicas=2))
    return path, daemon.finish(path)


@pytest.fixture(scope="module")
def study(daemon):
    path = daemon.submit(
        {"models": [ZF, {"point": "potts"}], "sizes": [8, 4, 6], "sweeps": 20000, "seed": 1}
    )
    return path, daemon.finish(path)


def test_the_series_gives_the_results(daemon, run):
    path, results = run
    series = series_of(daemon, path)
    assert series["replica"].tolist() == [0] * 9000 + [1] * 9000
    assert series["sweep"].tolist() == list(range(1, 9001)) * 2
    expected = {
        "energy_tau": series["energy_tau"].mean() / 72,
        "specific_heat_omega": (series["energy_sigma"] + series["energy_tau"]).var() / 4 / 72,
        "chi_sigma_tau": (series["magnetization_sigma_tau"] ** 2).mean() / 36,
        "f_sigma": series["f_sigma"].mean() / 36,
    }
    assert {name: results["observables"][name]["value"] for name in expected} == pytest.approx(
        expected, rel=1e-12
    )


def test_csv_and_npy_hold_the_same_series(daemon, run):
    series = series_of(daemon, run[0])
    text = daemon.text(f"{run[0]}/series?format=csv")
    assert numpy.array_equal(numpy.genfromtxt(io.StringIO(text), delimiter=",", names=True), series)
    assert numpy.array_equal(series_of(daemon, run[0], "&stride=1500&limit=7"), series[::1500][:7])
    analysed = {column["name"]: column for column in daemon.post("/v1/analyses", text)["columns"]}
    assert analysed["energy_sigma"]["tau_int"] == pytest.approx(
        run[1]["observables"]["energy_sigma"]["tau_int"]
    )


def test_keep_series_limits_the_series_and_not_the_statics(daemon, run):
    path = daemon.submit(job(size=6, sweeps=9000, replicas=2, keep_series=1001))
    results = daemon.finish(path)
    assert numpy.bincount(series_of(daemon, path)["replica"].astype(int)).tolist() == [501, 500]
    assert results["series_sweeps"] == 1001
    assert results["observables"]["xi_omega"] == run[1]["observables"]["xi_omega"]


def test_the_spins_are_those_of_the_last_measurement(daemon, run):
    spins = daemon.get(f"{run[0]}/spins?replica=1")
    last, product = series_of(daemon, run[0])[-1], numpy.multiply(spins["sigma"], spins["tau"])
    assert numpy.sum(spins["sigma"]) == last["magnetization_sigma"]
    assert (
        sum((product * numpy.roll(product, 1, axis)).sum() for axis in (0, 1))
        == last["energy_sigma_tau"]
    )
    thinned = daemon.get(f"{run[0]}/spins?replica=1&width=3")
    assert thinned["sigma"] == numpy.array(spins["sigma"])[::2, ::2].tolist()


def test_results_as_csv_keep_every_bit(daemon, run):
    rows = rows_of(daemon.text(f"{run[0]}/results?format=csv"))
    assert {row["observable"]: (float(row["value"]), float(row["error"])) for row in rows} == {
        name: (value["value"], value["error"]) for name, value in run[1]["observables"].items()
    }
    rho = rows_of(daemon.text(f"{run[0]}/autocorrelation?format=csv"))
    assert [float(row["rho"]) for row in rho] == daemon.get(f"{run[0]}/autocorrelation")["rho"]


def test_a_study_as_csv(daemon, study):
    path, results = study
    rows = rows_of(daemon.text(f"{path}/results?format=csv"))
    assert [
        (row["size"], float(row["value"]))
        for row in rows
        if (row["model"], row["observable"]) == ("potts", "chi_potts")
    ] == [
        (str(row["size"]), row["observables"]["chi_potts"]["value"])
        for row in results["models"][1]["table"]
    ]
    first = rows_of(daemon.text(f"{path}/results?format=exponents_csv"))[0]
    assert (first["exponent"], float(first["value"]), first["exact"]) == (
        "gamma_over_nu",
        results["models"][0]["exponents"]["gamma_over_nu"]["value"],
        "1.75",
    )


def test_a_study_as_latex(daemon, study):
    tables = daemon.text(f"{study[0]}/results?format=latex").split("\\end{table}")[:-1]
    assert len(tables) == 3
    for table in tables:
        columns = len(table.split("\\begin{tabular}{")[1].split("}")[0])
        assert {line.count("&") + 1 for line in table.splitlines() if "&" in line} == {columns}
        assert table.count("$") % 2 == 0
    chi = study[1]["models"][0]["table"][2]["observables"]["chi_omega"]
    assert f"8 & 20000 & ${chi['value']:.2f}({chi['error'] * 100:.0f})$" in tables[0]


@pytest.mark.parametrize(
    "quantity", ["chi_omega", "tau_int.energy_sigma", "xi_over_l_tau", "tau_exp"]
)
def test_a_studys_fits_are_those_of_its_points(daemon, study, quantity):
    found = daemon.get(f"{study[0]}/fits?observable={quantity}&ansatz=log&model=1")
    assert found["model"] == {"point": "potts"} and len(found["models"]) == 2
    assert [point["size"] for point in found["points"]] == [4, 6, 8]
    assert daemon.post("/v1/fits?ansatz=log", found["points"])["fits"] == found["fits"]
    rows = rows_of(daemon.text(f"{study[0]}/fits?observable={quantity}&ansatz=log&format=csv"))
    assert float(rows[2]["B_error"]) == found["fits"][0]["parameters"]["B"]["error"]


def test_unknown_observables_are_refused(daemon, run, study):
    assert (
        "chi_omega"
        in daemon.expect(422, "GET", f"{run[0]}/autocorrelation?observable=chi").json["detail"]
    )
    assert (
        daemon.expect(422, "GET", f"{study[0]}/fits?observable=chi").json["field"] == "observable"
    )


@pytest.mark.unsanitized
def test_memory_does_not_grow_with_the_run(launch):
    peaks = []
    for sweeps in (300000, 3000000):
        daemon = launch(data=str(sweeps))
        path = daemon.submit(job(size=4, sweeps=sweeps))
        daemon.finish(path)
        assert len(series_of(daemon, path)) == sweeps
        peaks.append(daemon.peak_memory())
    # The longer series alone is 260 MB as doubles, and caches that fill up take a few.
    assert peaks[1] < peaks[0] + 20e6
