"""The CPU time of targets that run out of budget, as a share of it, for docs/planner.md."""
import argparse
import tempfile
from pathlib import Path

from support.daemon import ZF, Daemon
from support.targets import aimed


def scan(low, high, **model):
    return {"from": {**model, "temperature": low}, "to": {**model, "temperature": high}}


ISING = scan(1.5, 3, ising=1)
WEAK_BONDS = {"model": {"ising": 0.5}, "probability": 0.5}
PLACE = "critical_point"
CASES = {
    "job": ("chi_omega", 1e-3, {"model": ZF, "size": 8}),
    "large job": ("chi_omega", 1, {"model": ZF, "size": 1024, "algorithm": "metropolis"}),
    "z_int": ("z_int", 0.01, {"model": ZF, "sizes": [8, 16, 32, 64, 128]}),
    "two fields": ("one_over_nu", 0.01, {"scan": scan(3, 5, J=1, K=1.3), "sizes": [16, 32, 128]}),
    "cubic": (PLACE, 1e-4, {"scan": scan(4, 5, ising=1), "lattice": "cubic", "sizes": [8, 16, 48]}),
    "clusters": (PLACE, 2e-5, {"scan": ISING, "measure": ["clusters"], "sizes": [16, 64, 256]}),
    "disorder": (PLACE, 5e-4, {"scan": ISING, "disorder": WEAK_BONDS, "sizes": [8, 16, 32, 64]}),
    "multicanonical": (
        PLACE,
        1e-5,
        {"scan": scan(0.65, 0.75, potts=10), "algorithm": "multicanonical", "sizes": [8, 16, 32]},
    ),
}


def run(spec):
    """On a new daemon, since warnings name the jobs by their numbers."""
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder) / "data") as daemon:
        path = daemon.submit(spec)
        return daemon.finish(path), daemon.get(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=float, default=60)
    parser.add_argument("--repeat", action="store_true", help="also run each spec as read back")
    parser.add_argument("--only", choices=CASES)
    options = parser.parse_args()
    print("| Case | Share of the budget | Rounds | Repeats |\n|---|---|---|---|")
    for label, (name, error, fields) in CASES.items():
        if options.only not in (None, label):
            continue
        results, done = run(aimed(name, error, options.budget, **fields))
        same = options.repeat and run(done["spec"])[0] == results
        progress = done["progress"]
        print(
            f"| {label} | {progress['cpu_seconds'] / options.budget:.2f} "
            f"| {progress['target']['round']} | {same if options.repeat else ''} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
