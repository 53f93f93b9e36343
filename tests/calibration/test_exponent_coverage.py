"""How often asymptotic exponents cover the exact ones. Prints the tables of docs/calibration.md."""
import numpy

from support import coverage
from support.daemon import codes
from support.reference import pull

# For sizes 8 to 64 at 4e5 sweeps.
USEFUL = {"gamma_over_nu": 0.015, "one_over_nu": 0.05, "alpha_over_nu": 0.1}


def test_studies_at_exactly_known_points(launch, capsys):
    daemon, rows, lines = launch(checked=False), [], []
    for design in coverage.DESIGNS:
        for spec in coverage.studies(design):
            path = daemon.submit(spec)
            (model,) = spec["models"]
            own = list(coverage.exponent_rows(daemon.finish(path)["models"][0], model))
            daemon.expect(204, "DELETE", path)
            assert len(own) == len(coverage.exact_exponents(model))
            rows += [{**row, "design": design, "marginal": model.get("y", 1) < 0.45} for row in own]
            cells = {
                row["name"]: f"{coverage.label(row['estimate'])}, {row['pull']:+.1f}" for row in own
            }
            if design == "medium":
                name = " = ".join(map(str, next(iter(model.items()))))
                lines.append(
                    [f"{name}, {spec['lattice']}", *(cells.get(x, "") for x in coverage.STATIC)]
                )
    groups = {
        **{name: [row for row in rows if row["design"] == name] for name in coverage.DESIGNS},
        **{name: [row for row in rows if row["name"] == name] for name in coverage.STATIC},
        "all": rows,
        "all, pure power law": [{**row, "pull": row["pure"]} for row in rows],
    }
    with capsys.disabled():
        print(coverage.summary_table(groups), coverage.table(["Model", *coverage.STATIC], lines))
    coverage.assert_covered(rows, 80)
    assert not any(row["warned"] for row in rows if not row["marginal"])
    wide = [row for row in rows if row["estimate"]["error"] > USEFUL.get(row["name"], 1)]
    assert not [row for row in wide if row["design"] in ("medium", "long")]
    # Four sizes cannot always tell a slow correction from a fast one, and the error then says so.
    assert len([row for row in wide if row["design"] == "sparse"]) <= 1


def test_made_up_tables(launch, capsys):
    daemon, generator, rows = launch(checked=False), numpy.random.RandomState(2), []
    for _ in range(1000):
        table, power = coverage.made_up_table(generator)
        found = daemon.post("/v1/fits", table)
        rows.append(
            {
                "pull": pull(found["asymptotic"], power),
                "warned": "corrections_to_scaling" in codes(found),
            }
        )
    with capsys.disabled():
        print(coverage.summary_table({"made-up tables": rows}))
    found = coverage.summary(rows)
    assert found["within"] >= 0.9 and found["far"] <= 2 * len(rows) / 80 and found["rms"] > 0.5
