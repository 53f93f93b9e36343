"""Holds tau_variational against exact values and against long runs, and prints the tables of
docs/variational.md."""
import math

import numpy
import pytest

from support.calibration import BIAS_OF_TIMES
from support.reference import SIGMAS, exact, pull

ZF, POTTS = {"point": "zf"}, {"point": "potts"}

# The spec, the number of seeds, and the sweeps of each. One more run is as long as they all.
AGAINST_LONG_RUNS = {
    "zf, L = 32": ({"model": ZF, "size": 32}, 100, 100000),
    "potts, L = 24": ({"model": POTTS, "size": 24}, 100, 100000),
    "zf, L = 6, `wolff`": ({"model": ZF, "size": 6, "algorithm": "wolff"}, 200, 15000),
    "zf, L = 6, `metropolis`": ({"model": ZF, "size": 6, "algorithm": "metropolis"}, 150, 40000),
    "Potts q = 3, L = 8": ({"model": {"potts": 3}, "size": 8}, 200, 15000),
    "J = 0.44, J′ = 0.441, K = 0, L = 8": (
        {"model": {"J": 0.44, "Jp": 0.441, "K": 0}, "size": 8},
        200,
        5000,
    ),
}


def dynamics_of(daemon, spec, seeds, sweeps, seed):
    runs = daemon.run_all(
        [{}] * seeds, **spec, sweeps=sweeps, keep_series=sweeps, thermalization=1000, seed=seed
    )
    return [run["dynamics"] for run in runs]


def known(runs, name):
    return [run[name] for run in runs if run[name]["value"] is not None]


def show(capsys, cells):
    with capsys.disabled():
        print(f"\n| {' | '.join(map(str, cells))} |", end="")


def check(capsys, label, sweeps, runs, truth, truth_error=0.0):
    times, ratios = known(runs, "tau_variational"), known(runs, "li_sokal_ratio_variational")
    assert len(times) == len(ratios) >= 0.95 * len(runs)
    centre = numpy.mean([ratio["value"] for ratio in ratios])
    pulls = [
        [pull(time, truth) for time in times],
        [pull(ratio, centre) for ratio in ratios],
        [pull(time, truth) for time in known(runs, "tau_exp")],
    ]
    bias = numpy.mean([time["value"] for time in times]) / truth - 1
    cells = [f"{numpy.mean(each):+.2f}, {numpy.std(each, ddof=1):.2f}" for each in pulls]
    miss, rival_miss = (
        math.sqrt(numpy.mean([(time["value"] - truth) ** 2 for time in known(runs, name)]))
        for name in ("tau_variational", "tau_exp")
    )
    gain = f"{miss / rival_miss:.2f}"
    show(capsys, [label, len(runs), f"{sweeps:,}", f"{bias:+.1%}", *cells, gain])

    reach = SIGMAS / math.sqrt(len(times))
    doubt = truth_error / numpy.median([time["error"] for time in times])
    mean_reach = math.hypot(reach, SIGMAS * doubt)
    assert -mean_reach - BIAS_OF_TIMES < numpy.mean(pulls[0]) < mean_reach
    for each in pulls[:2]:
        assert abs(numpy.std(each, ddof=1) - 1) < reach / math.sqrt(2)


@pytest.mark.parametrize("sweeps", [5000, 40000])
@pytest.mark.parametrize("name", ["potts", "zf", "ising", "asymmetric"])
def test_against_exact_values(launch, capsys, name, sweeps):
    case = next(each for each in exact("dynamics") if (each["name"], each["size"]) == (name, 3))
    runs = dynamics_of(launch(checked=False), {"model": case["model"], "size": 3}, 200, sweeps, 11)
    check(capsys, f"{name}, L = 3", sweeps, runs, case["exact"]["energy_omega"]["tau_exp"])


def show_precision(capsys, label, run):
    times = run["tau_variational"], run["tau_exp"]
    cells = [
        f"{each['value']:.3f} ± {each['error']:.3f} from lag {each['t_min']}" for each in times
    ]
    show(capsys, [label, *cells, f"{times[0]['error'] / times[1]['error']:.2f}"])


@pytest.mark.parametrize("label", AGAINST_LONG_RUNS)
def test_against_a_long_run(launch, capsys, label):
    """The long run is read at half its decay time, so that it shares no choice of a plateau."""
    spec, seeds, sweeps = AGAINST_LONG_RUNS[label]
    daemon = launch(checked=False)
    (long,) = dynamics_of(daemon, spec, 1, seeds * sweeps, 12)
    mode = long["tau_variational"]
    lag = max(mode["value"] / long["time_unit"] / 2, 2)
    late = next(each for each in mode["effective"] if each["lag"] >= lag)
    show_precision(capsys, label, long)
    runs = dynamics_of(daemon, spec, seeds, sweeps, 11)
    check(capsys, label, sweeps, runs, late["value"], late["error"])
