"""How often scans cover exact critical points, and reweighting exact values."""
import numpy
import pytest
from scipy.interpolate import CubicSpline

from support import coverage
from support.collapses import scan
from support.daemon import codes, job
from support.reference import pull

NAMES = ("internal_energy", "heat_capacity")


def test_scans_across_exactly_known_points(launch, capsys):
    daemon, places, exponents, crossings = launch(checked=False), [], [], []
    for spec, critical, model in coverage.scans():
        path = daemon.submit(spec)
        results = daemon.finish(path, "?model=0")
        daemon.expect(204, "DELETE", path)
        (point,) = results["scan"]["transitions"]
        row = {"steps": spec["scan"]["steps"], "warned": "coarse_scan" in codes(results)}
        places.append(
            {**row, "pull": pull(point, critical), "error": point["error"] / abs(critical)}
        )
        crossings += [
            {**row, "pull": pull(each, critical)} for each in results["scan"]["crossings"]
        ]
        exponents += coverage.exponent_rows(point, model) if model else []
    groups = {
        f"{steps} steps": [row for row in places if row["steps"] == steps]
        for steps, _ in coverage.GRIDS
    }
    with capsys.disabled():
        print(
            coverage.summary_table(
                {**groups, "all": places, "their exponents": exponents, "crossings": crossings}
            )
        )
        print(
            {
                name: f"{numpy.median([row['error'] for row in rows]):.1e}"
                for name, rows in groups.items()
            }
        )
    coverage.assert_covered(places, 30)
    coverage.assert_covered(exponents, 80)


@pytest.mark.parametrize(
    "model, algorithm, ends, steps",
    [
        ({"ising": 1}, "embedding", (2.1, 2.5), 9),
        ({"ising": 1}, "embedding", (2.05, 2.65), 4),
        ({"ising": 1}, "wolff", (2.1, 2.55), 4),
        ({"ising": 1}, "metropolis", (2.1, 2.55), 4),
        ({"potts": 3}, "embedding", (0.93, 1.09), 5),
    ],
)
def test_z_of_a_scan_against_long_runs_at_the_transition(
    launch, capsys, model, algorithm, ends, steps
):
    daemon, seeds = launch(checked=False), 40
    common = {"sizes": [6, 10, 16], "algorithm": algorithm}
    spec = {"models": [{**model, "temperature": "critical"}], **common, "sweeps": 2e6, "seed": 0}
    truth = daemon.finish(daemon.submit(spec))["models"][0]["exponents"]["z_int"]["scan"][0]
    line = {"from": {**model, "temperature": ends[0]}, "to": {**model, "temperature": ends[1]}}
    found = []
    for seed in range(1, seeds + 1):
        spec = {"scan": {**line, "steps": steps}, **common, "sweeps": 2e4, "seed": seed}
        point = daemon.finish(daemon.submit(spec), "?model=0")["scan"]["critical_point"]
        found.append(point["exponents"]["z_int"]["scan"][0])
    pulls = numpy.array([pull(each, truth["value"], truth["error"]) for each in found])
    error = numpy.median([each["error"] for each in found])
    with capsys.disabled():
        print(model, algorithm, steps, f"{error:.3f}: {pulls.mean():+.2f}, {pulls.std():.2f}")
    assert abs(numpy.sqrt((pulls**2).mean()) - 1) < 4 / (2 * seeds) ** 0.5


def test_reweighted_values_over_seeds(launch, capsys):
    """Where a run does not reach, it must say so; where it does, its errors must be right."""
    daemon, lines = launch(checked=False), []
    spec = job(model={"ising": 1, "temperature": 2.27}, size=16, sweeps=30000)
    del spec["seed"]
    study = daemon.get(daemon.submit({"jobs": [{}] * 300, **spec, "seed": 1}))
    temperatures = numpy.array([2, 2.1, 2.15, 2.2, 2.27, 2.35, 2.4, 2.42, 2.45, 2.6])
    for temperature, *values in zip(temperatures, *coverage.ising_torus(16, 1 / temperatures)):
        runs = [
            daemon.finish(f"/v1/jobs/{number}", f"?temperature={temperature}")
            for number in study["jobs"]
        ]
        reached = [each["observables"] for each in runs if "poor_overlap" not in codes(each)]
        assert len(reached) == len(runs) or not 2.15 <= temperature <= 2.4
        cells = []
        for name, value in zip(NAMES, values):
            pulls = numpy.array([pull(each[name], value) for each in reached])
            cells.append(f"{pulls.mean():+.2f}, {pulls.std():.2f}" if len(pulls) >= 20 else "")
            assert len(pulls) < 20 or pulls.std() < 1.04 + 4 / (2 * len(pulls)) ** 0.5
            # Further out, errors allow for a tail that a run may have missed, and most have not.
            assert not 2.2 <= temperature <= 2.35 or pulls.std() > 1.04 - 4 / 600**0.5
            assert (abs(pulls) > 4).sum() <= 2
        lines.append([temperature, len(reached), *cells])
    with capsys.disabled():
        print(coverage.table(["T", "Runs that reach it", *NAMES], lines))


def columns_of(points):
    return numpy.array([[each["coupling"], each["value"], each["error"]] for each in points]).T


def ends_of_pieces(daemon, path, name):
    """The points of a curve at its two runs, and those on the two sides of the gap between them."""
    points = daemon.get(f"{path}/curves?observable={name}&wait=600")["curves"][0]["points"]
    after = 1 + numpy.diff([point["coupling"] for point in points]).argmax()
    return [points[0], points[-1], points[after - 1], points[after]]


# The model, the two temperatures, the size, the sweeps, and the algorithm.
GAPS = [
    ({"ising": 1}, (1.95, 2.75), 24, 800, "embedding"),
    ({"ising": 1}, (1.9, 2.8), 20, 30000, "embedding"),
    ({"ising": 1}, (1.7, 3.5), 12, 4000, "wolff"),
    ({"ising": 1}, (1.8, 3.3), 14, 5000, "metropolis"),
    ({"ising": 1}, (2.28, 3.6), 24, 3000, "embedding"),
    ({"potts": 3}, (0.9, 1.15), 18, 5000, "embedding"),
]
BESIDE_GAPS = [*NAMES, "binder_{}", "connected_chi_{}", "log_chi_derivative_{}"]


@pytest.mark.parametrize("model, ends, size, sweeps, algorithm", GAPS)
def test_the_outermost_points_over_seeds(launch, capsys, model, ends, size, sweeps, algorithm):
    """Their errors must be as honest as the runs' own. The truth is Kaufman's where he has it, and
    elsewhere that of a long and fine scan."""
    daemon, seeds, cells = launch(checked=False), 100, []
    fine = daemon.submit(scan(model, "temperature", ends, 14, [size], 100000, 0))
    spec = {**scan(model, "temperature", ends, 2, [size], sweeps, 0), "algorithm": algorithm}
    paths = [daemon.submit({**spec, "seed": 700 + seed}) for seed in range(seeds)]
    for name in (each.format("potts" if "potts" in model else "sigma") for each in BESIDE_GAPS):
        found = [point for path in paths for point in ends_of_pieces(daemon, path, name)]
        at, values, errors = columns_of(found)
        if "ising" in model and name in NAMES:
            truth = coverage.ising_torus(size, 1 / at)[NAMES.index(name)]
        else:
            (curve,) = daemon.get(f"{fine}/curves?observable={name}&wait=600")["curves"]
            known = columns_of(curve["points"])
            truth = CubicSpline(known[0], known[1])(at)
            errors = numpy.hypot(errors, numpy.interp(at, known[0], known[2]))
        pulls = ((values - truth) / errors).reshape(seeds, 2, 2)
        cells.append(numpy.sqrt((pulls**2).mean(axis=(0, 2))))
    with capsys.disabled():
        print(model, ends, size, sweeps, algorithm, *(f"| {b:.2f} ({a:.2f})" for a, b in cells))
    assert all(0.5 < edge < max(own, 1) * (1 + 4 / (2 * seeds) ** 0.5) for own, edge in cells)
