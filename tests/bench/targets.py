"""What targets cost, and how well they use the cores, for docs/planner.md.

fixed   against runs with equal sweeps at every size, and in a scan an even grid
sizes   the planner's own sizes against three ladders
close   two transitions that only large sizes tell apart
cores   how many of two cores a job and a scan keep busy
replay  the rounds of the 3D Ising study on 64 simulated workers"""
import argparse
import json
import math
import resource
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean

import numpy

from support import rounds
from support.contract import ROOT
from support.coverage import table
from support.daemon import ZF, Daemon, codes, command
from support.known import potts_beta
from support.reference import pull
from support.targets import DECOUPLED, advice, aimed, in_temperature

AT_ZF = {"model": ZF, "sizes": [8, 12, 16, 24, 32, 48, 64, 96]}
SIZES = [8, 16, 32, 64]
NEAR = {"from": {"J": 0.42, "K": 0}, "to": {"J": 0.46, "K": 0}}

# The name, the error, what both runs share, and the fixed run on the ladder's first rung. Its
# steps are about as few as let the histograms of the largest size meet.
CASES = {
    "z_int": ("z_int", 0.05, AT_ZF, {"sweeps": 60000}),
    "z_int_tight": ("z_int", 0.033, AT_ZF, {"sweeps": 200000}),
    "wide": (
        "critical_point",
        3e-4,
        {"scan": DECOUPLED, "sizes": SIZES},
        {"scan": {**DECOUPLED, "steps": 61}, "sweeps": 6000},
    ),
    "narrow": (
        "critical_point",
        2e-4,
        {"scan": NEAR, "sizes": SIZES},
        {"scan": {**NEAR, "steps": 4}, "sweeps": 25000},
    ),
}
RUNG = 3


# What is asked, its exact or published value, and the ladders.
UNSIZED = {
    "honeycomb": (
        aimed(
            "critical_point", 5e-5, scan=in_temperature({"potts": 3}, 0.3, 2), lattice="honeycomb"
        ),
        1 / potts_beta("honeycomb", 3),
        [[8, 16, 32, 64, 128], [16, 32, 64, 128, 256], [12, 24, 48, 96, 192]],
    ),
    "square": (
        aimed("nu", 0.01, scan=in_temperature({"ising": 1}, 1.5, 3)),
        1,
        [[8, 16, 32, 64, 128], [8, 16, 32, 64, 128, 256], [6, 12, 24, 48, 96, 192]],
    ),
    "cubic": (
        aimed("critical_point", 2e-4, scan=in_temperature({"ising": 1}, 4, 5), lattice="cubic"),
        2 / potts_beta("cubic", 2),
        [[6, 8, 12, 16, 24, 32], [8, 16, 32, 48], [8, 16, 32, 64]],
    ),
}
LONG = {
    "job": aimed("chi_omega", 0.044, model=ZF, size=16),
    "scan": aimed("critical_point", 1.2e-5, scan=DECOUPLED),
}


def timed(spec):
    """Returns the CPU seconds of the whole process, and the results."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = command("run", "-", stdin=json.dumps(spec).encode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0, done.stderr
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, json.loads(done.stdout)


def run(spec, name):
    seconds, results = timed(spec)
    estimate = (
        results["scan"][name]
        if "scan" in results
        else results["models"][0]["exponents"][name]["asymptotic"]
    )
    return seconds, estimate["error"]


def typical(spec, name, seeds):
    runs = [run({**spec, "seed": seed}, name) for seed in range(1, seeds + 1)]
    return [geometric_mean(column) for column in zip(*runs)]


def seconds_at(ladder, error):
    """On the power law through the two highest rungs."""
    seconds, errors = numpy.log(ladder[-2:]).T
    return math.exp(numpy.polyval(numpy.polyfit(errors, seconds, 1), math.log(error)))


def fixed(seeds):
    """A fixed run gets the benefit of hindsight: its time is read off a ladder of lengths, at the
    very error that is asked for."""
    yield "Case", "Error", "With a target", "It reached", "Fixed runs", "Ratio", "At equal errors"
    for label, (name, error, shared, own) in CASES.items():
        seconds, reached = typical({**shared, "target": {"of": name, "error": error}}, name, seeds)
        ladder = []
        while len(ladder) < 2 or ladder[-1][1] > error:
            sweeps = own["sweeps"] * RUNG ** len(ladder)
            ladder.append(typical({**shared, **own, "sweeps": sweeps}, name, seeds))
        rival = seconds_at(ladder, error)
        ratios = (f"{seconds / each:.2f}" for each in (rival, seconds_at(ladder, reached)))
        yield label, error, f"{seconds:.1f} s", f"{reached:.2g}", f"{rival:.1f} s", *ratios


def ladder_seconds(spec, sizes, seeds, most):
    """It is stopped at `most` seconds, since only the best ladder matters."""
    spec = {**spec, "sizes": sizes, "target": {**spec["target"], "max_cpu_seconds": most}}
    runs = [timed({**spec, "seed": seed}) for seed in range(1, seeds + 1)]
    is_met = all(results["target"]["met"] for _, results in runs)
    return geometric_mean(seconds for seconds, _ in runs), is_met


def sizes(seeds):
    yield "Case", "Largest L", "Met", "Pulls", "CPU seconds", "Ladders", "Over the best"
    for label, (spec, truth, ladders) in UNSIZED.items():
        times, runs = zip(*(timed({**spec, "seed": seed}) for seed in range(1, seeds + 1)))
        seconds = geometric_mean(times)
        rivals = [ladder_seconds(spec, each, seeds, 2 * seconds) for each in ladders]
        yield (
            label,
            ", ".join(str(max(each["scan"]["critical_point"]["sizes"])) for each in runs),
            sum(each["target"]["met"] for each in runs),
            ", ".join(f"{pull(each['target'], truth):+.1f}" for each in runs),
            f"{seconds:.1f}",
            ", ".join(f"{'' if is_met else 'over '}{time:.1f}" for time, is_met in rivals),
            f"{seconds / min(time for time, _ in rivals):.2f}",
        )


def close(_):
    yield "Budget", "Largest L", "T and 1/ν of each transition", "Verdict"
    for budget in (30, 300):
        spec = aimed("one_over_nu", 0.1, budget, scan=in_temperature({"J": 1, "K": 1.3}, 3, 5))
        _, results = timed(spec)
        found = results["scan"]["transitions"]
        words = [
            "{value:.5f} ± {error:.5f}, ".format(**each)
            + "{value:.2f} ± {error:.2f}".format(**each["exponents"]["one_over_nu"]["asymptotic"])
            + ", crossover" * ("crossover" in codes(each))
            for each in found
        ]
        verdict = "met" if results["target"]["met"] else advice(results)
        yield budget, max(found[0]["sizes"]), "; ".join(words), verdict


@contextmanager
def idle_daemon():
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder) / "data") as daemon:
        yield daemon


def cores(_):
    yield "Case", "Seconds", "Busy cores", "Extra thermalization"
    for label, spec in LONG.items():
        with idle_daemon() as daemon:
            _, record = rounds.record(daemon, spec)
        busy, extra = record.cpu_seconds / record.wall_seconds, rounds.extra_thermalization(record)
        yield label, f"{record.wall_seconds:.0f}", f"{busy:.2f}", f"{extra:.1%}"


def replay(_):
    yield "Workers", "Seconds", "Of which planning", "Times as fast as one"
    with idle_daemon() as daemon:
        spec = json.loads((ROOT / "packaging/studies/ising-3d.json").read_text())
        path, record = rounds.record(daemon, spec)
        assert daemon.get(path)["progress"]["target"]["met"]
    planning, alone = sum(each.planning for each in record.rounds), rounds.replay(record, 1)
    for workers in (1, 2, 16, 64):
        seconds = rounds.replay(record, workers)
        yield workers, f"{seconds:.0f}", f"{planning:.0f}", f"{alone / seconds:.1f}"


def main():
    parts = {part.__name__: part for part in (fixed, sizes, close, cores, replay)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    for name in [options.only] if options.only else parts:
        headings, *rows = parts[name](options.seeds)
        print(table(headings, rows), flush=True)


if __name__ == "__main__":
    main()
