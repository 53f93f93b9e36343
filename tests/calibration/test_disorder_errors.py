"""Whether the errors of averages over random bonds are honest, over seeds."""
import numpy
import pytest

from support import coverage
from support.daemon import codes
from support.random_bonds import Arrangements, estimates_in, nishimori
from support.reference import SIGMAS, pull

ONE_SIGMA = 0.6827


def check(pulls_by_name, capsys, bias=0.0, is_gaussian=True):
    """The pulls must cover the truth 68% of the time, and unless they are few-sample ones have the
    mean 0 and the deviation 1, each within four of its own errors."""
    lines, faults = [], []
    for name, pulls in pulls_by_name.items():
        pulls, noise = numpy.array(pulls), SIGMAS / len(pulls) ** 0.5
        covered = (abs(pulls) < 1).mean()
        lines.append(
            [name, len(pulls), *(f"{x:.2f}" for x in (pulls.mean(), pulls.std(), covered))]
        )
        is_off = abs(pulls.mean()) > noise + bias or abs(pulls.std() - 1) > noise / 2**0.5
        if abs(covered - ONE_SIGMA) > 0.47 * noise or (is_gaussian and is_off):
            faults.append(name)
    with capsys.disabled():
        print(coverage.table(["Quantity", "Seeds", "Mean", "Deviation", "Within 1"], lines))
    assert not faults


@pytest.mark.parametrize("samples, seeds", [(2, 400), (5, 400), (50, 200)])
def test_nishimoris_energy(launch, capsys, samples, seeds):
    spec = nishimori(0.2, samples=samples, size=6, sweeps=400, thermalization=400)
    runs = launch(checked=False).run_all([{}] * seeds, **spec, algorithm="metropolis", seed=1)
    pulls = [pull(run["observables"]["internal_energy"], -2 * (1 - 2 * 0.2)) for run in runs]
    check({f"internal_energy, {samples} samples": pulls}, capsys, is_gaussian=samples > 30)


def test_short_samples_against_enumeration(launch, capsys):
    disorder = {"model": {"J": 0.1, "K": 0.05}, "probability": 0.4, "samples": 100}
    spec = {"model": {"J": 0.35, "K": 0.15}, "disorder": {**disorder, "series_every": 8}, "size": 2}
    daemon, exact = launch(checked=False), Arrangements(spec)
    study = daemon.submit(
        {"jobs": [{}] * 200, **spec, "sweeps": 300, "thermalization": 80, "seed": 2}
    )
    paths = [f"/v1/jobs/{number}" for number in daemon.get(study)["jobs"]]
    names = ["heat_capacity", "binder_sigma", "connected_chi_sigma", "log_chi_derivative_sigma"]
    pulls = {}
    for temperature in (1, 0.8, 1.3):
        runs = [daemon.finish(path, f"?temperature={temperature}") for path in paths]
        truth = Arrangements(spec, temperature).observables()
        for name in names:
            found = [pull(estimates_in(run)[name], truth[name]) for run in runs]
            pulls[f"{name} at T = {temperature}"] = found
    check(pulls, capsys)

    # The errors of these grow with their values, which moves the mean of their pulls below 0.
    runs = [daemon.finish(path) for path in paths]
    variances = [run["observables"]["chi_sigma"]["relative_variance"] for run in runs]
    pulls = {
        "relative variance": [pull(x, exact.relative_variance("chi_sigma")) for x in variances]
    }
    for name, estimates in [
        ("tau_int", [run["dynamics"]["tau_int"] for run in runs]),
        ("tau_exp", [run["dynamics"]["tau_exp"] for run in runs]),
        ("li_sokal_ratio", [run["observables"]["li_sokal_ratio"] for run in runs]),
    ]:
        known = [estimate for estimate in estimates if estimate["error"]]
        centre = numpy.mean([estimate["value"] for estimate in known])
        pulls[name] = [pull(estimate, centre) for estimate in known]
    check(pulls, capsys, bias=0.2)
    assert sum(bool(codes(run) - {"no_tau_exp"}) for run in runs) <= 2


@pytest.mark.parametrize("sweeps, samples", [(200, 20000), (3000, 2000)])
def test_reweighting_where_no_scatter_hides_a_bias(launch, capsys, sweeps, samples):
    """With two equal sets the errors are as small as they can be, and Kaufman's values hold."""
    daemon, lines = launch(checked=False), []
    disorder = {"model": {"ising": 1}, "probability": 0.5, "samples": samples}
    spec = {"model": {"ising": 1, "temperature": 2.3}, "disorder": disorder, "size": 16}
    path = daemon.submit({**spec, "sweeps": sweeps, "thermalization": 80, "seed": 3})
    temperatures = numpy.array([2.15, 2.17, 2.22, 2.26, 2.3, 2.35, 2.38, 2.42, 2.45])
    for temperature, *values in zip(temperatures, *coverage.ising_torus(16, 1 / temperatures)):
        results = daemon.finish(path, f"?temperature={temperature}")
        if "poor_overlap" in codes(results):
            continue
        found = [results["observables"][name] for name in ("internal_energy", "heat_capacity")]
        pulls = [pull(estimate, value) for estimate, value in zip(found, values)]
        lines.append([temperature, *(f"{x:+.1f}" for x in pulls), f"{found[1]['error']:.4f}"])
        assert max(map(abs, pulls)) < SIGMAS, lines
    with capsys.disabled():
        print(
            coverage.table(["T", "Pull of the energy", "of the heat capacity", "Its error"], lines)
        )
    assert len(lines) >= 3


def test_scans_cover_the_self_dual_point(launch, capsys):
    daemon, pulls = launch(checked=False), []
    disorder = {"model": {"ising": 0.25}, "probability": 0.5, "samples": 50}
    ends = [{"ising": 1, "temperature": temperature} for temperature in (1.05, 1.5)]
    spec = {"disorder": disorder, "sweeps": 400, "thermalization": 100}
    critical = daemon.run({**spec, "model": {"ising": 1}, "size": 2})["model"]["temperature"]
    for seed in range(40):
        scan = {"from": ends[0], "to": ends[1], "steps": 5 + seed % 3 * 2}
        results = daemon.run({**spec, "scan": scan, "sizes": [8, 12, 20], "seed": seed}, "?model=0")
        (point,) = results["scan"]["transitions"]
        pulls.append(pull(point, critical))
    check({"critical_point": pulls}, capsys)


def test_peaks_where_a_curve_passes_from_job_to_job(launch, capsys):
    daemon, peaks = launch(checked=False), []
    disorder = {"model": {"ising": 0.25}, "probability": 0.5, "samples": 32}
    spec = {"disorder": disorder, "sizes": [8], "sweeps": 600, "thermalization": 80}
    ends = [{"ising": 1, "temperature": temperature} for temperature in (1, 1.8)]
    for seed in range(40):
        scan = {"from": ends[0], "to": ends[1], "steps": 5}
        peaks += daemon.run({**spec, "scan": scan, "seed": seed}, "?model=0")["scan"]["peaks"]
    pulls = {}
    for name in ("heat_capacity", "connected_chi_sigma"):
        own = [peak for peak in peaks if peak["observable"] == name]
        pulls[name] = [pull(peak, numpy.mean([each["value"] for each in own])) for peak in own]
    check(pulls, capsys)
