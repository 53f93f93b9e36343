"""format=text: what it says, in which order, and that it is aligned and harmless."""
import csv
import json
import re
import unicodedata

import pytest

from support.daemon import ZF, command, endless, job

ISING = {"ising": 1}
GRAPH = {"sites": 3, "bonds": [[0, 1], [1, 2]]}
SCAN = {
    "scan": {"from": {**ISING, "temperature": 2}, "to": {**ISING, "temperature": 2.6}, "steps": 12},
    "sizes": [4, 6, 8],
    "sweeps": 3000,
    "seed": 1,
}


def text_of(daemon, path):
    return daemon.text(f"{path}{'&' if '?' in path else '?'}format=text")


def results_of(daemon, spec):
    path = daemon.submit(spec)
    return daemon.finish(path), text_of(daemon, f"{path}/results")


def rows_of(text):
    """The cells of each line, by its first."""
    rows = [re.split("  +", line.strip()) for line in text.splitlines()]
    return {row[0]: row[1:] for row in rows}


def assert_shows(cell, value, error):
    digits, last = re.fullmatch(r"(-?[\d.]+)\((\d+)\)", cell).groups()
    unit = 10.0 ** -len(digits.partition(".")[2])
    assert (float(digits), int(last) * unit) == pytest.approx((value, error), abs=0.51 * unit)


@pytest.fixture(scope="module")
def scan(daemon):
    path = daemon.submit(SCAN)
    return path, daemon.finish(path)


@pytest.mark.parametrize(
    "fields, model, lattice",
    [
        ({"model": ISING}, "Ising, J = 1, T = 2.269185 (critical)", "square, periodic, L = 4"),
        (
            {"model": {"potts": 3, "beta": 0.5, "h": 0.25}, "lattice": "cubic"},
            "3-state Potts, beta = 0.5, h = 0.25",
            "cubic, periodic, L = 4",
        ),
        (
            {"model": {"J": 0.3, "Jp": 0.2, "K": -0.1, "temperature": 2}, "aspect": [1, 2]},
            "Ashkin-Teller, J = 0.3, Jp = 0.2, K = -0.1, T = 2",
            "square, L x 2L, periodic, L = 4",
        ),
        (
            {"model": ZF, "lattice": "triangular", "boundary": ["open", "periodic"]},
            "Ashkin-Teller at the point zf, J = Jp = 0.3029228, K = 0.2203434",
            "triangular, open in x, periodic in y, L = 4",
        ),
        (
            {
                "model": {**ISING, "temperature": 2},
                "disorder": {"model": {"ising": 0}, "probability": 0.2, "samples": 2},
            },
            "Ising, J = 1, T = 2; a bond has J = 0 with probability 0.2",
            "square, periodic, L = 4",
        ),
        (
            {"model": {"potts": 3, "temperature": 2}, "graph": GRAPH},
            "3-state Potts, T = 2",
            "graph of 3 sites with 2 bonds",
        ),
        (
            {"model": {**ISING, "temperature": 2}, "graph": {**GRAPH, "bonds": [[0, 1, 0.5]]}},
            "Ising, J = 1, T = 2",
            "graph of 3 sites with 1 bond, some or all with couplings of their own",
        ),
    ],
)
def test_a_job_says_what_was_simulated(daemon, fields, model, lattice):
    path = daemon.submit({**({} if "graph" in fields else {"size": 4}), "sweeps": 200, **fields})
    daemon.finish(path)
    for view in ("", "/results", "/events", "/autocorrelation"):
        rows = rows_of(text_of(daemon, path + view))
        assert (rows["model"], rows["lattice"]) == ([model], [lattice])


def test_a_job_has_its_fields_side_by_side(daemon):
    results, text = results_of(daemon, job(model={"J": 0.4, "Jp": 0.3, "K": 0.1}, sweeps=20000))
    rows, observables = rows_of(text), results["observables"]
    assert rows["by field"] == ["sigma", "tau", "sigma_tau"]
    for column, field in enumerate(rows["by field"]):
        for quantity in ("abs_magnetization", "chi", "binder", "energy", "staggered_chi"):
            found = observables[f"{quantity}_{field}"]
            assert_shows(rows[quantity][column], found["value"], found["error"])
        xi, time = observables[f"xi_{field}"], observables[f"chi_{field}"]["tau_int"]
        assert_shows(rows["xi_over_l"][column], xi["value"] / 8, xi["error"] / 8)
        assert_shows(rows["tau_int of chi"][column], time["value"], time["error"])
    leading = ["internal_energy", "heat_capacity", "abs_magnetization", "chi", "binder", "energy"]
    assert [name for name in rows if name in leading] == leading


@pytest.mark.parametrize("model, field", [(ISING, "sigma"), ({"potts": 3}, "potts")])
def test_one_field_is_shown_once(daemon, model, field):
    assert rows_of(results_of(daemon, job(model=model))[1])["by field"] == [field]


def test_warnings_come_before_the_numbers_and_are_recalled_after_them(daemon):
    results, text = results_of(daemon, job(sweeps=300))
    message = next(each["message"] for each in results["warnings"] if each["code"] == "short_run")
    assert text.index(f"warning: {message} [short_run]") < text.index("internal_energy")
    assert "short_run" in text.splitlines()[-1]


def test_a_scan_leads_with_its_answer(daemon, scan):
    path, results = scan
    text, point = text_of(daemon, f"{path}/results"), results["scan"]["critical_point"]
    answer = re.match(r"critical point: temperature = (\S+)  \(exact 2.269185\)\n", text)
    assert_shows(answer[1], point["value"], point["error"])
    rows = rows_of(text)
    assert rows["crossings"] == ["xi_over_l_sigma", "binder_sigma"]
    assert not any("potts" in name for name in rows["peaks"])
    table = csv.DictReader(daemon.text(f"{path}/results?format=exponents_csv").splitlines())
    derived = {row["derived"]: row for row in table if row["transition"] == "1"}
    for name, base in (("nu", "one_over_nu"), ("eta", "gamma_over_nu")):
        found = point["exponents"][base]["derived"]
        assert_shows(rows[name][0], found["value"], found["error"])
        assert float(derived[name]["derived_value"]) == found["value"]
        assert f"$\\{name} = {rows[name][0]}$" in daemon.text(f"{path}/results?format=latex")
    assert "Transitions" in daemon.text(f"{path}/results?format=latex").partition("end{table}")[0]
    table = csv.DictReader(daemon.text(f"{path}/results?format=csv").splitlines())
    assert len({float(row["temperature"]) for row in table} - {2, 2.6}) == 10


def test_a_scans_answer_names_every_parameter_that_moves(daemon):
    line = {"from": {"ising": 1, "temperature": 3}, "to": {"ising": 2, "temperature": 3.5}}
    path = daemon.submit({"scan": {**line, "steps": 5}, "sizes": [4, 8], "sweeps": 1000, "seed": 1})
    coupling = daemon.finish(path)["scan"]["critical_point"]["model"]["ising"]
    answer = text_of(daemon, f"{path}/results").splitlines()[0]
    assert re.fullmatch(rf"critical point: temperature = \S+, with J = {coupling:.6g}  .*", answer)


def test_reweighted_and_incomplete_numbers_say_so(daemon):
    path = daemon.submit(endless(model={"potts": 3}, size=4, thermalization=10, keep_series=1000))
    daemon.advances(path)
    daemon.post(f"{path}/cancel")
    for view in ("results", "histogram", "autocorrelation"):
        assert "\nstate    cancelled; these results are incomplete" in text_of(
            daemon, f"{path}/{view}"
        )
    assert "\nshown at T = 1.05: " in daemon.text(f"{path}/results?temperature=1.05&format=text")


def test_fits_carry_the_doubts_of_their_model_and_can_be_picked(daemon):
    models = [{"ising": 1}, {"ising": 1, "temperature": 1.8}]
    path = daemon.submit({"models": models, "sizes": [4, 6, 8], "sweeps": 8000, "seed": 1})
    daemon.finish(path)
    critical, cold = (
        daemon.text(f"{path}/fits?observable=chi_sigma&model={index}&format=text")
        for index in (0, 1)
    )
    assert "[not_critical]" in cold and "[not_critical]" not in critical
    assert cold.count("fit of") == 1 and "== Ising J=1 T=1.8" in cold


def test_a_studys_csv_has_couplings_and_fields_in_one_unit(daemon):
    model = {"ising": 1, "temperature": 2, "h": 0.1}
    path = daemon.submit({"models": [model], "sizes": [4], "sweeps": 100})
    row = next(csv.DictReader(daemon.text(f"{path}/results?wait=60&format=csv").splitlines()))
    assert [float(row[name]) for name in ("J", "temperature", "h", "hp")] == [0.5, 2, 0.05, 0]


def test_every_view_of_a_scan_says_what_was_simulated(daemon, scan):
    views = [f"/{name}?observable=chi_sigma" for name in ("fits", "curves", "collapse")]
    for view in ("", "/results", "/events", *views):
        rows = rows_of(text_of(daemon, scan[0] + view))
        assert rows["model"] == ["Ising, J = 1, T = 2 to 2.6 (12 steps)"]
        assert rows["lattice"] == ["square, periodic, L = 4, 6, 8"]


def test_a_study_names_some_of_its_jobs_and_counts_the_rest(daemon, scan):
    text = text_of(daemon, scan[0])
    assert re.search(r"done +100% .* Ising J=1 T=2 +square L=6\n", text)
    assert text.count("square L=") == 32 and "and 4 more: /v1/jobs?study=" in text


def test_a_run_alone_gives_the_same_text(daemon, scan):
    alone = command("run", "-", "--format", "text", stdin=json.dumps(SCAN).encode())
    assert alone.stdout.decode() == text_of(daemon, f"{scan[0]}/results")


def test_a_users_table_says_what_was_read(daemon):
    table = "L,χ,error\n8,64,1\n16,256,2\n32,1024,4\n"
    text = daemon.expect(200, "POST", "/v1/fits?format=text", table).body.decode()
    assert "value from 2 (χ)" in text and re.search(r" 2\.0+\(\d+\) .* preferred", text)


def test_columns_of_wide_characters_stay_aligned(daemon):
    def width(text):
        wide = sum(unicodedata.east_asian_width(each) == "W" for each in text)
        return len(text) + wide - sum(bool(unicodedata.combining(each)) for each in text)

    table = "日本語のなまえ,e\u0301nergie\n" + "".join(f"{i * i % 7},{i * i % 11}\n" for i in range(100))
    text = daemon.expect(200, "POST", "/v1/analyses?format=text", table).body.decode()
    ends = {width(re.match(r".*(samples| 100)", line)[0]) for line in text.splitlines()[:3]}
    assert len(ends) == 1


def test_the_queue_and_the_status_show_what_runs_and_no_control_characters(launch):
    daemon = launch()
    assert text_of(daemon, "/v1/jobs") == "no jobs\n"
    daemon.run({"name": "small", "model": ISING, "sizes": [4, 6], "sweeps": 10})
    spec = endless(name="a\x9b2J\u202eb" + "x" * 100)
    reply = daemon.expect(201, "POST", "/v1/jobs?format=text", spec)
    path = reply.headers["Location"]
    texts = [
        reply.body.decode(),
        daemon.expect(200, "POST", f"{path}/pause?format=text").body.decode(),
    ]
    texts += [text_of(daemon, each) for each in ("/v1/jobs", "/v1/status", f"{path}/results")]
    assert all("a\ufffd2J\ufffdb" in text for text in texts)
    assert "paused; these results are incomplete" in texts[-1]
    assert rows_of(texts[-2])["jobs"] == ["1 paused, 2 done"]
    header, *lines, more = text_of(daemon, "/v1/jobs?limit=2").splitlines()
    assert {line.index("square") for line in lines} == {header.index("lattice")}
    assert lines[0].endswith("xxx...")
    assert "square L=4" in daemon.text(more.removeprefix("more: "))
    assert "square L=4..6  small" in text_of(daemon, "/v1/studies")
