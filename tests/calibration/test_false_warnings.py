"""Counts the warnings of healthy jobs, and prints them for docs/calibration.md."""
from collections import Counter

from support.census import GRAVE, healthy_jobs
from support.daemon import codes

# Each size is run with so many seeds. Small lattices are cheap, and have the heaviest tails.
SEEDS = {4: 24, 8: 8, 16: 2, 32: 1}
ALARMS = sorted(GRAVE) + ["anticorrelated", "poor_fit"]


def count_warnings(daemon, size):
    counts = Counter()
    for seed in range(SEEDS[size]):
        study = daemon.submit({"jobs": healthy_jobs(size), "seed": 1000 * size + seed})
        for number in daemon.get(study)["jobs"]:
            counts.update(["Jobs", *codes(daemon.finish(f"/v1/jobs/{number}"))])
        daemon.expect(204, "DELETE", study)
    return counts


def test_healthy_jobs(launch, capsys):
    daemon = launch(checked=False)
    columns = {f"L = {size}": count_warnings(daemon, size) for size in SEEDS}
    total = columns["All"] = sum(columns.values(), Counter())
    with capsys.disabled():
        print(f"\n\n| | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
        for name in dict.fromkeys(["Jobs", *ALARMS, *sorted(total)]):
            label = name if name == "Jobs" else f"`{name}`"
            print(f"| {label} | {' | '.join(str(each[name]) for each in columns.values())} |")

    # At a rate of 1e-4 one grave warning is expected, and over five come once in 1700 censuses.
    assert total["Jobs"] == 9800
    assert sum(total[code] for code in GRAVE) <= 5
    assert total["anticorrelated"] <= 5
    assert total["poor_fit"] < 0.015 * total["Jobs"]


def test_jobs_that_are_in_equilibrium_but_far_too_short(launch, capsys):
    """Their 500 sweeps are about 15 tau_int."""
    spec = {"model": {"point": "potts"}, "size": 64, "sweeps": 500, "thermalization": 1500}
    found = [codes(run) for run in launch(checked=False).run_all([{}] * 1000, seed=1, **spec)]
    grave = sum(bool(GRAVE & each) for each in found)
    with capsys.disabled():
        print(f"\n\n{grave} of {len(found)} short jobs draw a grave warning.")
    assert all("short_run" in each for each in found)
    assert grave < 0.01 * len(found)
