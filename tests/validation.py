#!/usr/bin/python3
"""Compares a run of packaging/studies/paper.json, or paper-short.json, with the paper.

    tests/validation.py http://localhost:8350/v1/studies/1

Waits for the study, and prints the tables of docs/validation.md. ASHKIND_TOKEN holds the token, if
the daemon needs one.
"""
import statistics
import sys

from support.reference import estimate_of, paper_rows, pull
from support.tables import finished_study, show_table, with_error

POINTS = ["ising", "x2", "zf", "potts"]
TABLE_9 = {
    "gamma_over_nu": ["1.7501(2)", "1.751(1)", "1.750(4)", "1.744(1)"],
    "gamma_prime_over_nu": ["", "1.605(1)", "1.668(5)", "1.744(1)"],
    "alpha_over_nu": ["", "0.438(8)", "0.663(6)", "0.768(9)"],
    "z_int": ["0.240(4)", "0.477(28)", "0.740(10)", "0.876(12)"],
    "z_exp": [""] * 4,
    "z_variational": [""] * 4,
    "one_over_nu": [""] * 4,
    "beta_over_nu": [""] * 4,
}


def show_cost(client, study):
    show_table(
        ["CPU time", "Measured sweeps", "Database"],
        [
            [
                f"{study['progress']['cpu_seconds'] / 60:.0f} min",
                f"{study['progress']['sweeps']:,}",
                f"{client.get('/v1/status')['disk']['database_bytes'] / 1e6:.0f} MB",
            ]
        ],
    )


def show_pulls(models):
    rows = {(point, row["size"]): row for point, model in models.items() for row in model["table"]}
    pairs = [
        (theirs, estimate_of(rows[theirs["point"], theirs["L"]], theirs["quantity"]))
        for theirs in paper_rows()
        if (theirs["point"], theirs["L"]) in rows
    ]
    pulls = [pull(ours, theirs["value"], theirs["error"]) for theirs, ours in pairs]
    summary = []
    for point in [*POINTS, "all"]:
        some = [
            value for value, (theirs, _) in zip(pulls, pairs) if point in (theirs["point"], "all")
        ]
        summary.append(
            [
                point,
                len(some),
                f"{statistics.mean(some):+.2f}",
                f"{statistics.stdev(some):.2f}",
                *(sum(abs(value) > limit for value in some) for limit in (2, 3)),
            ]
        )
    show_table(["Point", "Figures", "Mean pull", "Deviation", "Past 2σ", "Past 3σ"], summary)
    farthest = sorted(zip(pulls, pairs), key=lambda item: -abs(item[0]))
    show_table(
        ["Farthest figures", "Ours", "The paper's", "Pull"],
        [
            [
                f"{theirs['point']}, L = {theirs['L']}, `{theirs['quantity']}`",
                with_error(ours),
                with_error(theirs),
                f"{value:+.1f}",
            ]
            for value, (theirs, ours) in farthest[: 3 + sum(abs(value) > 3 for value in pulls)]
        ],
    )


def show_exponents(models):
    show_table(
        [
            "Exponent",
            "Point",
            "Asymptotic",
            "Exact",
            "Pure power",
            "L_min",
            "χ²/dof",
            "The paper's",
        ],
        [
            [
                f"`{name}`" if point == POINTS[0] else "",
                point,
                with_error(found["asymptotic"]),
                "" if found["exact"] is None else f"{found['exact']:.5g}",
                with_error(found),
                found["l_min"],
                f"{found['chi2']:.1f}/{found['dof']}",
                theirs,
            ]
            for name, published in TABLE_9.items()
            for point, theirs in zip(POINTS, published)
            for found in [models[point]["exponents"][name]]
        ],
    )


def show_li_sokal(models):
    def cell(fits):
        fit = fits["preferred"]
        power = f"p = {with_error(fit['parameters']['p'])}; " if "p" in fit["parameters"] else ""
        return f"{power}{fit['chi2']:.1f}/{fit['dof']}, {fit['level']:.0%}; L ≥ {fit['l_min']}"

    def formula(fits):
        return (
            fits["formula"]
            .replace("L^k ", "")
            .replace("delta", str(fits["constants"].get("delta")))
        )

    show_table(
        ["τ_int/C_H", *POINTS],
        [
            [formula(row[0]), *map(cell, row)]
            for row in zip(*(models[point]["li_sokal"]["ansatze"] for point in POINTS))
        ],
    )


def main(url):
    client, study, models = finished_study(url)
    show_cost(client, study)
    show_pulls(models)
    show_exponents(models)
    show_li_sokal(models)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
