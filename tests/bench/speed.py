"""The speed of the whole job path, as ratios measured in one run. Prints Markdown.

A job is timed through a real daemon with default checkpoints, from the request that extends an
equilibrated run until it is done. Noise only slows, and comes in spells, so every case is timed
once in each of several rounds, in a new process, and its best time counts.
"""
import argparse
import shlex
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.daemon import ASHKIND, ZF, Daemon, command

PROGRAMS = Path(ASHKIND).parent / "tests"
BEST = next(
    isa
    for isa in ("avx512", "avx2", "portable")
    if b"cannot run" not in command("run", "-", env={"ASHKIND_ISA": isa}).stderr
)


def output(*arguments):
    return subprocess.run(
        list(map(str, arguments)), check=True, capture_output=True, text=True
    ).stdout


def sweeps_for(size, work=None):
    """About a second's worth, unless `work` gives the site-sweeps."""
    return int(work or (7e8 if size >= 64 else 3e8)) // size**2


def kernel_once(size):
    words = output(PROGRAMS / "bench_kernel", BEST, size, sweeps_for(size)).split()
    return [float(word) for word in words]


class Bench:
    """Times are nanoseconds for each site and sweep."""

    def __init__(self, folder):
        self.folder, self.best, self.timed, self.peak_memory = folder, {}, set(), {}

    def keep_best(self, key, measure):
        if key not in self.timed:
            self.timed.add(key)
            found = measure()
            self.best[key] = min(self.best.get(key, found), found)
        return self.best[key]

    def baseline(self, size):
        return self.keep_best(
            ("baseline", size),
            lambda: float(
                output(
                    PROGRAMS / "bench_baseline",
                    size,
                    0.302923,
                    0.220343,
                    max(4 * 10**6 // size**2, 12),
                ).split()[-2]
            ),
        )

    def kernel(self, size):
        return self.keep_best(("kernel", size), lambda: kernel_once(size))

    def two_kernels(self):
        with ThreadPoolExecutor() as pool:
            return self.keep_best("two", lambda: max(pool.map(kernel_once, [256] * 2))[0] / 2)

    def job(self, size, isa=BEST, jobs=1, work=None, **fields):
        key, sweeps = (size, isa, jobs, *fields.items()), sweeps_for(size, work)
        study = {"models": [ZF], "sizes": [size] * jobs, "seed": 1, "start": "ordered", **fields}

        def extend():
            data = f"{self.folder}/{abs(hash(key))}"
            with Daemon(data, env={"ASHKIND_ISA": isa}, checked=False) as daemon:
                if key not in self.best:
                    daemon.submit({**study, "sweeps": 1, "thermalization": sweeps})
                done = daemon.get("/v1/studies/1?wait=600")["spec"]["sweeps"]
                start = time.monotonic()
                daemon.patch("/v1/studies/1", sweeps=done + sweeps)
                assert daemon.get("/v1/studies/1?wait=600")["state"] == "done"
                seconds = time.monotonic() - start
                self.peak_memory[size] = max(daemon.peak_memory(), self.peak_memory.get(size, 0))
            return 1e9 * seconds / (jobs * sweeps * size**2)

        return self.keep_best(key, extend)

    def against_baseline(self, size, *arguments, **fields):
        own = self.job(size, *arguments, **fields)
        return f"{self.baseline(size) / own:.1f} times ({own:.2f} ns)"


def rows(bench):
    ns = bench.job
    for size, target in [(16, 12), (32, 12), (64, 22), (256, 30), (1024, 30)]:
        yield f"{BEST}, L = {size}", f"{target} times", bench.against_baseline(size)
        if size != 32:
            yield (
                f"Daemon against the bare kernel, L = {size}",
                f"under +{20 if size == 16 else 3}%",
                f"{ns(size) / bench.kernel(size)[0] - 1:+.1%}",
            )
    for isa, target in [("avx2", 15), ("portable", 6)][: 2 * (BEST != "portable")]:
        yield f"{isa}, L = 256", f"{target} times", bench.against_baseline(256, isa, work=2e8)
    for size, other in [(100, 128), (250, 256)]:
        yield f"L = {size} against {other}", "under +25%", f"{ns(size) / ns(other) - 1:+.1%}"
    yield "L = 8192 against 1024", "under +30%", f"{ns(8192, work=5e9) / ns(1024) - 1:+.1%}"
    yield (
        "L = 8192, the daemon's peak memory",
        "under 6 bytes a site",
        f"{bench.peak_memory[8192] / 8192**2:.1f} bytes",
    )
    yield (
        "`direct` against `embedding`, L = 256",
        "under 1.15",
        f"{ns(256, algorithm='direct') / ns(256):.2f}",
    )
    yield "`wolff`, L = 128", "the baseline's", bench.against_baseline(
        128, work=5e6, algorithm="wolff"
    )
    yield (
        "General path, triangular lattice, L = 128",
        "the baseline's",
        bench.against_baseline(128, work=5e6, lattice="triangular"),
    )
    yield (
        "Two workers on two jobs, L = 256",
        "1.9 times one",
        f"{ns(256) / ns(256, jobs=2):.2f} times",
    )
    yield ("`threads: 2`, L = 2048", "1.7 times one", f"{ns(2048) / ns(2048, threads=2):.2f} times")
    yield (
        "Two bare kernels: what the two cores allow",
        "",
        f"{bench.kernel(256)[0] / bench.two_kernels():.2f} times",
    )


def time_peer(line, updates):
    start = time.monotonic()
    output(*shlex.split(line))
    return 1e9 * (time.monotonic() - start) / float(updates)


def peer_rows(bench, peers):
    for line, updates in peers:
        yield (
            line,
            "",
            f"{bench.keep_best(line, lambda: time_peer(line, updates)):.2f} ns a spin update",
        )
    yield "The baseline, L = 256", "", f"{bench.baseline(256) / 2:.2f} ns a spin update"
    yield "ashkind, L = 256", "", f"{bench.job(256) / 2:.2f} ns a spin update"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peer",
        nargs=2,
        action="append",
        default=[],
        metavar=("COMMAND", "UPDATES"),
        help="time this command, which makes so many spin updates, in place of the table",
    )
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder)
        for _ in range(options.rounds):
            bench.timed.clear()
            table = list(peer_rows(bench, options.peer) if options.peer else rows(bench))
        print(
            f"The baseline takes {bench.baseline(256):.1f} ns for each site and sweep at L = 256.\n"
        )
        print("| Case | Target | Measured |\n|---|---|---|")
        for row in table:
            print("|", " | ".join(row), "|")
        print("\n| L | Bonds | Labels | Flips | Measurement |\n|---|---|---|---|---|")
        for size in (16, 64, 256, 1024):
            print(
                f"| {size} |", " | ".join(f"{share:.0%}" for share in bench.kernel(size)[1:]), "|"
            )


if __name__ == "__main__":
    main()
