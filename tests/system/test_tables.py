"""Tables as other programs write them are read rightly, and doubtful readings say so."""
import gzip
import io
import json
import re
import statistics
from urllib.parse import quote

import numpy
import pytest

from support.daemon import codes, command, job
from support.reference import ar1

POINTS = [(8, 41.86, 0.08), (16, 140.9, 0.28), (32, 473.1, 0.95), (64, 1594.0, 3.2)]
WARMER = [(8, 39.63, 0.08), (16, 125.87, 0.28), (32, 372.17, 0.95), (64, 913.89, 3.2)]
ENERGY = (ar1(0.5, 120, 1) / 30 - 1.41).round(4).tolist()
OTHER = (ar1(0.5, 120, 2) / 10 + 0.55).round(4).tolist()
SAMPLES = list(zip(range(120), ENERGY, OTHER))


def table(header, pattern, rows=POINTS):
    return header + "".join(pattern.format(*row) + "\n" for row in rows)


def npy(array, **options):
    stream = io.BytesIO()
    numpy.lib.format.write_array(stream, array, **options)
    return stream.getvalue()


def form(content):
    return (
        b'--x1\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n'
        b"Content-Type: application/octet-stream\r\n\r\n" + content + b"\r\n--x1--\r\n"
    )


def points_of(found):
    return [(point["size"], point["value"], point["error"]) for point in found["points"]]


def message(found, code):
    return next(warning["message"] for warning in found["warnings"] if warning["code"] == code)


def refusal(daemon, status, path, body):
    return daemon.expect(status, "POST", path, body).json["detail"]


PLAIN = table("", "{} {} {}").encode()
PACKED = gzip.compress(PLAIN, mtime=0)
HALVES = [gzip.compress(half, mtime=0) for half in (PLAIN[:20], PLAIN[20:])]
SEVERAL = table("# L chi dchi beta dbeta\n", "{} {} {} 0.43 0.001")
TWO_TEMPERATURES = table("T L chi err\n", "2.269 {} {} {}") + table("", "2.300 {} {} {}", WARMER)
RECORDS = [
    {"T": temperature, "L": size, "chi": value, "dchi": error}
    for temperature, rows in ((2.3, WARMER), (2.269, POINTS))
    for size, value, error in rows
]
FIELDS = [("chi", ">f8"), ("err", "<f8"), ("L", "<i2")]


@pytest.mark.parametrize(
    "query, body, positions",
    [
        ("", table("N X err\n", "{} {} {}"), [1, 2, 3]),
        ("", table("L sigma delta\n", "{} {} {}"), [1, 2, 3]),
        ("", table("T L chi err\n", "2.269 {} {} {}"), [2, 3, 4]),
        ("", table("Ising susceptibility data\n", "{} {} {}"), [1, 2, 3]),
        ("", table("L,chi,chi_err\n-,-,-\n", "{},{},{}"), [1, 2, 3]),
        ("", table("chi L\n", "{1}±{2} {0}"), [2, 1, 1]),
        ("", json.dumps(POINTS).replace("[", "{").replace("]", "}"), [1, 2, 3]),
        ("", HALVES[0] + HALVES[1], [1, 2, 3]),
        ("", PACKED + bytes(1), [1, 2, 3]),
        ("", HALVES[0] + HALVES[1] + bytes(10240), [1, 2, 3]),
        ("", HALVES[0] + bytes(7) + HALVES[1] + bytes(7), [1, 2, 3]),
        ("?table=1", PLAIN, [1, 2, 3]),
        ("", form(PLAIN), [1, 2, 3]),
        ("", form(PACKED), [1, 2, 3]),
        ("", npy(numpy.array(POINTS)), [1, 2, 3]),
        ("", npy(numpy.asfortranarray(POINTS), version=(2, 0)), [1, 2, 3]),
        ("", npy(numpy.array([(v, e, size) for size, v, e in POINTS], FIELDS)), [3, 1, 2]),
        ("?columns=L,chi,dchi", SEVERAL, [1, 2, 3]),
        ("?columns=3,CHI,1", table("a chi b c\n", "{2} {1} {0} nan"), [3, 2, 1]),
        ("?columns=1,3", table("", "{} 1 +- 0.1 {} +- {} -nan +- -nan"), [1, 3, 3]),
        ("?columns=2,3,4", [[0, *point] for point in POINTS], [2, 3, 4]),
        ("?where=" + quote("T=2.2690"), TWO_TEMPERATURES + "2.4 8 NA NA\n", [2, 3, 4]),
        ("?where=" + quote("T<2.3,L>=8"), RECORDS, [2, 3, 4]),
        (
            "?where=" + quote("model=zf"),
            table("model L y dy\n", "x2 {} {} {}", WARMER) + table("", "zf {} {} {}"),
            [2, 3, 4],
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_each_form_gives_the_same_points(daemon, query, body, positions):
    found = daemon.post(f"/v1/fits{query}", body)
    assert points_of(found) == POINTS and not codes(found) & {"doubtful_columns", "duplicate_data"}
    assert [found["columns"][role]["position"] for role in ("size", "value", "error")] == positions


def test_the_reply_names_the_columns(daemon):
    assert daemon.post("/v1/fits?columns=1,2,3", SEVERAL)["columns"] == {
        "size": {"name": "L", "position": 1},
        "value": {"name": "chi", "position": 2},
        "error": {"name": "dchi", "position": 3},
    }


@pytest.mark.parametrize(
    "name, unit, scale", [("error (%)", "percent", 100), ("rel_err", "fraction", 1)]
)
def test_relative_errors_are_converted(daemon, name, unit, scale):
    rows = [(size, value, scale * error / value) for size, value, error in POINTS]
    found = daemon.post("/v1/fits", table(f"L,chi,{name}\n", "{},{},{}", rows))
    assert [point[2] for point in points_of(found)] == pytest.approx([point[2] for point in POINTS])
    assert found["columns"]["error"]["relative"] == unit


@pytest.mark.parametrize(
    "body, cause",
    [
        (table("L,chi,C\n", "{},{},{}"), "no column is named as an error"),
        (table("T chi chi_err\n", "{} {} {}"), "named like a coupling or a temperature"),
        (table("", "{1} {0} {2}"), "not whole"),
        (table("", "{0} {2} {1}"), "every error is larger"),
        (table("L sigma chi\n", "{0} {2} {1}"), "another reading"),
        (table("L mean chi err\n", "{0} 1 {1} {2}"), "another reading"),
        (table("N size err\n", "{} {:.0f} {}"), "named like a size too"),
        (table("N size chi err\n", "{0} {1} {1} {2}"), "sizes are whole numbers"),
        (TWO_TEMPERATURES, '"T" varies'),
        (table("L a y dy\n", "{} 1 {} {}") + table("", "{} 2 {} {}", WARMER), '"a" varies'),
        (RECORDS, '"T" varies'),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_doubt_comes_with_the_query_that_settles_it(daemon, body, cause):
    doubt = message(daemon.post("/v1/fits", body), "doubtful_columns")
    name, value = re.search(r"\?(columns|where)=(\S*\w)", doubt).groups()
    assert cause in doubt
    assert "doubtful_columns" not in codes(daemon.post(f"/v1/fits?{name}={quote(value)}", body))


def test_temperatures_that_differ_between_sizes_are_not_pooled_silently(daemon):
    text = table("", "{0} 2.2{0} {1}(8)") + table("", "{0} 2.3{0} {1}(8)", WARMER)
    assert "?where=2=2.28" in message(daemon.post("/v1/fits?columns=1,3", text), "doubtful_columns")


def test_two_seeds_at_each_size_are_no_doubt(daemon):
    text = table("L seed y dy\n", "{} 1 {} {}") + table("", "{} 2 {}1 {}")
    found = daemon.post("/v1/fits", text)
    assert len(found["points"]) == 8 and not codes(found) & {"doubtful_columns", "duplicate_data"}


def test_rows_pasted_twice_count_once(daemon):
    found = daemon.post("/v1/fits", 2 * PLAIN)
    assert "line 5 repeats line 1" in message(found, "duplicate_data")
    assert found["fits"][0]["parameters"]["p"] == pytest.approx(
        {"value": 1.75003, "error": 0.00127}, abs=5e-6
    )


@pytest.mark.parametrize(
    "status, query, body, cause",
    [
        (422, "", SEVERAL, "?columns=L,chi,dchi"),
        (422, "?columns=L,xi,dchi", SEVERAL, '"xi"; give a name or a position out of 1 (L)'),
        (422, "?columns=L,chi", SEVERAL, "a fit needs 3"),
        (422, "?columns=1,2,3,4", SEVERAL, "a fit needs 3"),
        (422, "?columns=L,chi,2", SEVERAL, "column 2 twice"),
        (422, "?columns=L,a,err", table("L a err b err\n", "{} {} {} 1 1"), "several columns"),
        (422, "?where=T=2.27", TWO_TEMPERATURES, "the last row has T=2.3"),
        (400, "?where=T", TWO_TEMPERATURES, "is no condition"),
        (422, "?where=T=2.3", TWO_TEMPERATURES + "NA 8 1 1\n", "line 10, column 1"),
        (422, "", "T M err\n2.1 -1 0.1\n2.2 -2 0.1\n", "named like a coupling"),
        (400, "", "chi.txt", "put @ before the name"),
        (400, "", PACKED[:-3], "ends early"),
        (400, "", PACKED + PACKED[:1], "ends early"),
        (400, "", PACKED[:-12] + bytes(512), "gzip data is damaged"),
        (400, "", PACKED + b"128 1 1\n", "followed by 8 bytes of something else"),
        (400, "", PACKED + bytes(9) + b"x", "followed by 1 byte of something else"),
        (422, "?table=2", PLAIN, "only one table"),
        (422, "?table=2", RECORDS, "only one table"),
        (422, "", npy(numpy.ones(2, [("L", "<f8"), ("m", "<f8", 2)])), '"m" of the .npy file is'),
        (422, "", npy(numpy.ones(2, [("m", [("x", "<f8")])])), "is not one number"),
        (400, "", npy(numpy.ones(2, [("a\xad", "<f8")])).replace(b"xad", b"xzz"), "is damaged"),
        (413, "", gzip.compress(b"\n" * (4 << 20) + b"1", mtime=0), "limit of 4194304 bytes"),
        (400, "", npy(numpy.array(POINTS))[:-1], "95 bytes of data"),
        (422, "", npy(numpy.ones((2, 2, 3))), "shape"),
        (422, "", npy(numpy.array([{}])), 'type "|O"'),
        (422, "", npy(numpy.array([[8, numpy.nan, 1]])), "row 1, column 2: nan is not a finite"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_cause(daemon, status, query, body, cause):
    assert cause in refusal(daemon, status, f"/v1/fits{query}", body)


def samples(header, pattern, rows=SAMPLES):
    return table(header, pattern, rows)


@pytest.mark.parametrize(
    "body, names",
    [
        (samples('@ title "E"\n@ view 0.1, 0.1\n', "{}.5 {}") + "&\n", "column_1* column_2"),
        (samples("MD\nStep Temp E\n", "{0} {2} {1}") + "Done after 120 steps\n", "Step* Temp E"),
        (samples(",0\n", "{},{}"), "column_1* column_2"),
        (samples(",energy\n", "{},{}"), "column_1* energy"),
        (samples('"m" "E"\n', '"{0}" {2} {1}'), "column_1* m E"),
        (samples("#! FIELDS time energy\n#! SET a b\n", "{}e-3 {}"), "time* energy"),
        (samples("# m energy\n# L=32 T=2.269\n", "{2} {1}"), "m energy"),
        (samples("L = 32\nT 2.269\n", "{2} {1}"), "column_1 column_2"),
        (samples("m;Schritt;E\n", "{2};{0}00;{1}"), "m Schritt* E"),
        (samples("T E\n", "{2} {1}"), "T E"),
        ({"iteration": list(range(120)), "E": ENERGY}, "iteration* E"),
        ("{" + ", ".join(map(str, ENERGY)) + "}", "column_1"),
        (gzip.compress(npy(numpy.array(ENERGY)), mtime=0), "column_1"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_each_form_gives_the_same_series(daemon, body, names):
    """A star marks time."""
    found = daemon.post("/v1/analyses", body)
    columns = found["columns"]
    assert " ".join(column["name"] + "*" * ("time" in column) for column in columns) == names
    assert columns[-1]["samples"] == 120
    assert columns[-1]["value"] == pytest.approx(statistics.fmean(ENERGY), rel=1e-14)
    warned = {warning["column"] for warning in found["warnings"]}
    assert not warned & {column["name"] for column in columns if "time" in column}
    assert "doubtful_columns" not in codes(found)


@pytest.mark.parametrize(
    "body, length, cause",
    [
        (samples("0,1\n", "{1},{2}"), 120, "pandas"),
        (samples("0\n", "{1}"), 121, "pandas"),
        (samples("32 2.269 1000\n", "{1}"), 120, 'line 1, "32 2.269 1000", stands above'),
        (samples("", "{1} {2}") + "mean -1.41\n", 120, 'line 121, "mean -1.41", stands below'),
        (samples("step E\n", "{} {}") + samples("", "{0} {2}"), 240, "step 0 follows step 119"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_lines_that_may_be_misread_are_named(daemon, body, length, cause):
    found = daemon.post("/v1/analyses", body)
    assert found["columns"][-1]["samples"] == length and cause in message(found, "doubtful_columns")


@pytest.mark.parametrize("query", ["", "?columns=E"])
@pytest.mark.parametrize("name", ["sweep", "step", "t", "Schritt", ""])
@pytest.mark.parametrize("resumed_at", [0, 20, 99])
def test_rows_repeated_after_a_resume_are_refused(daemon, query, name, resumed_at):
    text = samples(f"{name},E\n", "{},{}", SAMPLES[:100] + SAMPLES[resumed_at:])
    detail = refusal(daemon, 422, f"/v1/analyses{query}", text)
    assert re.match(rf"line 102: \w+ {resumed_at} follows", detail)


def test_time_is_checked_within_each_replica(daemon):
    text = samples("replica step E\n", "a {0} {1}\nb {0} {2}")
    assert daemon.post("/v1/analyses", text)["columns"][0]["time"]
    lines = daemon.expect(200, "POST", "/v1/analyses?format=csv", text).body.decode().splitlines()
    assert [line.split(",")[-1] for line in lines] == ["time", "true", "false"]
    assert "line 242: step 7" in refusal(daemon, 422, "/v1/analyses", text + "b 7 0.5\n")


def series_of(found):
    return {
        column["name"]: (column["samples"], pytest.approx(column["value"], rel=1e-13))
        for column in found["columns"]
        if "time" not in column
    }


def summary(values):
    return len(values), statistics.fmean(values)


LATIN_NAMES = ["J'", "\\chi", 'a"b', "J'\"", "é", "Ã©", "a\xa0b", "\xad", "\u200b", "\U000e0001"]
TRICKY_NAMES = ["'shape': (1,)", "a), (b", "}", "end\\", "\\x41", "\\'"]


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("titled", [False, True])
def test_npy_fields_keep_their_names(daemon, version, titled):
    names = LATIN_NAMES + TRICKY_NAMES + (["χ", "a−b", "😀"] if version == (3, 0) else [])
    fields = [((f"it's ({name}, :", name) if titled else name, "<f8") for name in names]
    array = numpy.array([tuple(e + i for i in range(len(names))) for e in ENERGY], fields)
    found = daemon.post("/v1/analyses", npy(array, version=version))
    assert series_of(found) == {name: summary(array[name]) for name in names}


def test_npy_names_that_cannot_be_shown_are_replaced(daemon):
    array = numpy.zeros(3, [(name, "<f8") for name in ("a\tb", "c\0d", "e\ud800")])
    found = daemon.post("/v1/columns", npy(array))
    assert [column["name"] for column in found["columns"]] == ["a b", "c d", "e\ufffd"]


def test_npy_fields_are_chosen_by_name_across_gaps(daemon):
    fields = numpy.dtype([("L", "<i2"), ("\\chi", "<f8"), ("J'", "<f8"), ("ok", "?")], align=True)
    body = npy(numpy.array([(*point, True) for point in POINTS], fields))
    assert b"|V6" in body
    assert points_of(daemon.post("/v1/fits?columns=" + quote("L,\\chi,J'"), body)) == POINTS


TIMES = [time for time in range(150) if time % 5 != 3]
UNEVEN = list(zip(TIMES, ENERGY, OTHER))
AXIS = '@    title "Run"\n@    xaxis  label "Time (ps)"\n@ xaxis label font 4\n@TYPE xy\n'
LEGEND = '@ s0 legend "Pressure"\n'


@pytest.mark.parametrize(
    "header, pattern, expected",
    [
        (AXIS + LEGEND, "{} {}", {"Pressure": ENERGY}),
        (LEGEND, "{} {}", {"Pressure": ENERGY}),
        ("@TYPE xy\n", "{} {}", {"column_2": ENERGY}),
        ('@ xaxis label "Zeit"\n@ yaxis label "R (nm)"\n', "{} {}", {"R (nm)": ENERGY}),
        ("# Some Motto\n" + AXIS + LEGEND, "{} {}", {"Pressure": ENERGY}),
        (AXIS + LEGEND + "# Zeit P\n", "{} {}", {"P": ENERGY}),
        (AXIS + '@ s1 legend "#m"\n' + LEGEND, "{} {} {}", {"Pressure": ENERGY, "#m": OTHER}),
        (AXIS + '@ legend string 1 "m"\n', "{} {} {}", {"column_2": ENERGY, "m": OTHER}),
        (LEGEND + '@ s1 legend "Pressure"\n', "{} {} {}", {"Pressure": ENERGY, "column_3": OTHER}),
        ('@TYPE xydy\n@ s1 legend "m"\n', "{} {} {}", {"column_2": ENERGY, "column_3": OTHER}),
        ("step E\n", "{} {}", {"E": ENERGY}),
        ("sweep E\n", "{} {}", {"E": ENERGY}),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_uneven_time_is_no_series_and_is_pointed_out(daemon, header, pattern, expected):
    found = daemon.post("/v1/analyses", table(header, pattern, UNEVEN))
    assert series_of(found) == {name: summary(values) for name, values in expected.items()}
    assert "30 of 119 differ from 1, first from 2 to 4" in message(found, "doubtful_columns")


@pytest.mark.parametrize(
    "body",
    [
        samples("time E\n", "{:.1f} {}", [(i / 3, e) for i, e, _ in SAMPLES]),
        samples("step E\n", "{}00 {}", SAMPLES[:-1]) + f"11805 {ENERGY[-1]}\n",
        samples("time step E\n", "{} {} {}", zip(TIMES, range(120), ENERGY)),
    ],
    ids=["rounded", "short last step", "clock beside steps"],
)
def test_steps_that_are_even_enough_draw_no_warning(daemon, body):
    found = daemon.post("/v1/analyses", body)
    assert series_of(found) == {"E": summary(ENERGY)} and "doubtful_columns" not in codes(found)


def test_uneven_time_is_pointed_out_beside_another_doubt(daemon):
    found = daemon.post("/v1/analyses", table("step E\n", "{} {}", UNEVEN) + "mean -1.41\n")
    assert re.search("stands below.*uneven", message(found, "doubtful_columns"))


def run_log(header, pattern, rows):
    closing = f"Loop time of 0.5 on 1 procs for {len(rows)} steps with 500 atoms\n\n"
    return table(f"Setting up the run\n   {header}\n", pattern, rows) + closing


FIRST_RUN = run_log("Step E", "{} {}", SAMPLES[:12])
TWO_RUNS = FIRST_RUN + run_log("Step E", "{} {}", SAMPLES[11:41])


def test_each_of_two_runs_can_be_read(daemon):
    detail = refusal(daemon, 400, "/v1/analyses", TWO_RUNS)
    assert '2 tables: 12 rows below line 2, "Step E"; 30 rows below line 18' in detail
    assert "?table=2" in detail and daemon.post("/v1/columns", TWO_RUNS)["tables"] == 2
    for number, values in ((1, ENERGY[:12]), (2, ENERGY[11:41])):
        found = daemon.post(f"/v1/analyses?table={number}", TWO_RUNS)
        assert series_of(found) == {"E": summary(values)} and "doubtful_columns" not in codes(found)
        assert daemon.post(f"/v1/columns?table={number}", TWO_RUNS)["rows"] == len(values)
    assert "only 2 tables" in refusal(daemon, 422, "/v1/analyses?table=3", TWO_RUNS)


@pytest.mark.parametrize("length", [3, 60])
def test_a_table_of_another_width_is_not_passed_over_silently(daemon, length):
    text = FIRST_RUN + run_log("Step m E", "{0} {2} {1}", SAMPLES[:length])
    assert "2 tables" in message(daemon.post("/v1/analyses", text), "doubtful_columns")
    found = daemon.post("/v1/analyses?table=2", text)
    assert series_of(found) == {"m": summary(OTHER[:length]), "E": summary(ENERGY[:length])}


def test_a_chosen_table_is_read_to_its_end_or_refused(daemon):
    text = TWO_RUNS.replace("\n20 ", "\nWARNING: lost atoms\n20 ")
    assert 'line 28: "WARNING' in refusal(daemon, 400, "/v1/analyses?table=2", text)


def test_parameters_above_a_table_are_no_doubt(daemon):
    found = daemon.post("/v1/analyses", samples("L T seed\n32 2.269 7\n\nstep E\n", "{} {}"))
    assert series_of(found) == {"E": summary(ENERGY)} and "doubtful_columns" not in codes(found)


def test_a_fit_takes_one_of_several_tables(daemon):
    text = table("L,chi,err\n", "{},{},{}", WARMER) + table("err;L;chi\n", "{2};{0};{1}")
    assert points_of(daemon.post("/v1/fits?table=1", text)) == WARMER
    assert points_of(daemon.post("/v1/fits?table=2", text)) == POINTS


@pytest.mark.parametrize("header", ["N size err", "Lx size err", "sites size err"])
def test_a_size_with_fractions_beside_whole_numbers_is_doubted(daemon, header):
    text = table(header + "\n", "{} {} {}")
    doubt = message(daemon.post("/v1/fits", text), "doubtful_columns")
    proposed, as_read = re.findall(r"\?columns=[\w,]*\w", doubt)
    assert "sizes are whole numbers" in doubt
    assert "doubtful_columns" not in codes(daemon.post(f"/v1/fits{as_read}", text))
    assert daemon.post(f"/v1/fits{proposed}", text)["fits"][0]["parameters"]["p"] == pytest.approx(
        {"value": 1.7500, "error": 0.0013}, abs=5e-5
    )


def test_a_collapse_doubts_such_a_size_too(daemon):
    rows = [
        (size, 2 + step / 50, round(size**1.75 / (1 + (step * size / 50) ** 2), 2))
        for size in (8, 16, 32)
        for step in range(-4, 5)
    ]
    text = table("N T size err\n", "{} {} {} 0.1", rows)
    assert "?columns=N,T,size,err" in daemon.request("POST", "/v1/collapses", text).body.decode()
    found = daemon.post("/v1/collapses?columns=N,T,size,err", text)
    assert found["columns"]["size"]["name"] == "N" and "doubtful_columns" not in codes(found)


def test_a_size_with_fractions_and_no_rival_is_believed(daemon):
    found = daemon.post("/v1/fits", table("L chi err seed\n", "{}.5 {} {} 7"))
    assert found["points"][0]["size"] == 8.5 and "doubtful_columns" not in codes(found)


def test_a_lone_ramp_is_data(daemon):
    found = daemon.post("/v1/analyses", list(range(1000)))
    assert "time" not in found["columns"][0] and "drift" in codes(found)


def test_series_are_chosen_by_column_and_row(daemon):
    text = samples("step,E,m,date\n", "{},{},{},2024-05-01")
    found = daemon.post("/v1/analyses?columns=m,2&where=" + quote("step>=20"), text)
    assert {column["name"]: column["value"] for column in found["columns"]} == pytest.approx(
        {"m": statistics.fmean(OTHER[20:]), "E": statistics.fmean(ENERGY[20:])}, rel=1e-14
    )


def test_our_own_npy_export_reads_like_the_csv(daemon):
    path = daemon.submit(job(size=4, sweeps=300, replicas=2))
    daemon.finish(path)
    from_npy, from_csv = (
        daemon.post("/v1/analyses", daemon.expect(200, "GET", f"{path}/series?format={name}").body)
        for name in ("npy", "csv")
    )
    assert from_npy == from_csv and from_npy["columns"][0]["samples"] == 600


@pytest.mark.parametrize(
    "text, cause",
    [
        ('// a test\n{"size": 8}', "line 1, column 1: this is a comment"),
        ('{"name": "a // b",\n "size": 8 # small\n}', "line 2, column 12: this is a comment"),
        ("job.json", "the name of a file"),
        ("size: 8", "expected an object in braces"),
    ],
)
def test_the_command_line_names_the_cause_without_curl(text, cause):
    done = command("run", "-", stdin=text.encode())
    assert done.returncode != 0 and cause in done.stderr.decode() and b"curl" not in done.stderr


def test_columns_are_listed_even_where_a_fit_refuses_the_table(daemon):
    text = "L a b note\n8 1.5(2) 3 cold\n16 2.5(3) 4 warm\n32 3.5(4) nan hot\n"
    text += "64 7 hot\n128 4.5(5) 5 hot\n"
    daemon.expect(400, "POST", "/v1/fits?columns=L,a", text)
    found = daemon.post("/v1/columns?rows=points", gzip.compress(text.encode("utf-16")))
    assert found["columns"][1].pop("first_errors") == [0.2, 0.3, 0.4]
    assert found == {
        "rows": 3,
        "columns": [
            {"name": "L", "position": 1, "text": False, "first": [8, 16, 32]},
            {"name": "a", "position": 2, "text": False, "first": [1.5, 2.5, 3.5]},
            {"name": "b", "position": 3, "text": False, "first": [3, 4, None]},
            {"name": "note", "position": 4, "text": True, "first": [None] * 3},
        ],
    }
    assert daemon.post("/v1/columns", npy(numpy.array(ENERGY))) == {
        "rows": 120,
        "columns": [{"name": None, "position": 1, "text": False, "first": ENERGY[:5]}],
    }
    daemon.expect(422, "POST", "/v1/columns", "[]")
