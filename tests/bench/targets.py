"""The CPU time to a given error, with a target and with fixed runs, for docs/planner.md.

A fixed run has equal sweeps at every size, and in a scan an even grid. It gets the benefit of
hindsight: its time is read off a ladder of lengths, at the very error that is asked for.

The aim is a ratio of a third. A target gains most where it has to find the transition. It gains
little for an exponent, or where the place is known: the largest size then takes most of the time
however the sweeps are shared, and a short run also pays for its pilots and its margin."""
import argparse
import json
import math
import resource
from statistics import geometric_mean

import numpy

from support.daemon import ZF, command
from support.targets import DECOUPLED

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


def run(spec, name):
    """Returns the CPU seconds of the whole process, and the error."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = command("run", "-", "--workers", 1, stdin=json.dumps(spec).encode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0, done.stderr
    results = json.loads(done.stdout)
    estimate = (
        results["scan"][name]
        if "scan" in results
        else results["models"][0]["exponents"][name]["asymptotic"]
    )
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, estimate["error"]


def typical(spec, name, seeds):
    runs = [run({**spec, "seed": seed}, name) for seed in range(1, seeds + 1)]
    return [geometric_mean(column) for column in zip(*runs)]


def seconds_at(ladder, error):
    """On the power law through the two highest rungs."""
    seconds, errors = numpy.log(ladder[-2:]).T
    return math.exp(numpy.polyval(numpy.polyfit(errors, seconds, 1), math.log(error)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--only", choices=CASES)
    options = parser.parse_args()
    print("| Case | Error | With a target | It reached | Fixed runs | Ratio | At equal errors |")
    print("|---|---|---|---|---|---|---|")
    for label, (name, error, shared, fixed) in CASES.items():
        if options.only not in (None, label):
            continue
        target = {"of": name, "error": error}
        seconds, reached = typical({**shared, "target": target}, name, options.seeds)
        ladder = []
        while len(ladder) < 2 or ladder[-1][1] > error:
            sweeps = fixed["sweeps"] * RUNG ** len(ladder)
            ladder.append(typical({**shared, **fixed, "sweeps": sweeps}, name, options.seeds))
        rival = seconds_at(ladder, error)
        print(
            f"| {label} | {error:g} | {seconds:.1f} s | {reached:.2g} | {rival:.1f} s "
            f"| {seconds / rival:.2f} | {seconds / seconds_at(ladder, reached):.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
