"""The speed of the whole job path, as ratios measured in one run. Prints Markdown.

A job is timed through a real daemon with default checkpoints, by extending an equilibrated run.
Its time is the CPU time of all the daemon's threads, so that other work on the machine matters
little. Only the rows about two workers or threads go by the clock, and need two idle cores. Noise
only slows, and comes in spells, so every case is timed once in each of several rounds, in a new
process, and its best time counts.

Each figure is printed beside its target, which nothing enforces. docs/performance.md gives the
figures alone.
"""
import argparse
import ctypes
import json
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass, field, replace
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


ISING = {"ising": 1}
CUBIC_COUPLING = 0.221654626


@dataclass(frozen=True)
class Case:
    """A job at criticality. `work` is the spin updates to time, in millions."""

    size: int
    model: dict = field(default_factory=lambda: ZF)
    lattice: str = "square"
    isa: str = BEST
    work: float = 0
    jobs: int = 1
    fields: dict = field(default_factory=dict)

    @property
    def sites(self):
        return self.size ** (2 + (self.lattice == "cubic")) * (1 + (self.lattice == "honeycomb"))

    @property
    def updates(self):
        """For each site and sweep."""
        return 1 if {"ising", "potts"} & set(self.model) else 2

    @property
    def sweeps(self):
        """By default about half a second's worth."""
        work = self.work or (700 if self.sites >= 4096 else 300)
        return max(int(1e6 * work) // (self.sites * self.updates), 4)

    @property
    def spec(self):
        return {
            "model": self.model,
            "lattice": self.lattice,
            "size": self.size,
            "seed": 1,
            "start": "ordered",
            "thermalization": self.sweeps,
            **self.fields,
        }


def cpu_seconds(process):
    """Of all its threads, those that have ended included."""
    clock = ctypes.c_int()
    assert ctypes.CDLL(None).clock_getcpuclockid(process.pid, ctypes.byref(clock)) == 0
    return time.clock_gettime(clock.value)


def kernel_once(case):
    spec = json.dumps({**case.spec, "sweeps": case.sweeps, "thermalization": case.sweeps // 4})
    return float(output(PROGRAMS / "bench_kernel", case.isa, spec))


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
        sweeps = max(4 * 10**6 // size**2, 12)
        arguments = PROGRAMS / "bench_baseline", size, 0.302923, 0.220343, sweeps
        return self.keep_best(("baseline", size), lambda: float(output(*arguments).split()[-2]))

    def kernel(self, case):
        return self.keep_best(("kernel", repr(case)), lambda: kernel_once(case))

    def job(self, case, by_the_clock=False):
        key = repr(case), by_the_clock

        def extend():
            data = f"{self.folder}/{abs(hash(key))}"
            with Daemon(data, env={"ASHKIND_ISA": case.isa}, checked=False) as daemon:
                if key not in self.best:
                    daemon.submit({"jobs": [{**case.spec, "sweeps": 1}] * case.jobs})
                done = daemon.get("/v1/studies/1?wait=600")["spec"]["jobs"][0]["sweeps"]
                now = time.monotonic if by_the_clock else lambda: cpu_seconds(daemon.process)
                start = now()
                daemon.patch("/v1/studies/1", sweeps=done + case.sweeps)
                assert daemon.get("/v1/studies/1?wait=600")["state"] == "done"
                seconds = now() - start
                self.peak_memory[key[0]] = max(
                    daemon.peak_memory(), self.peak_memory.get(key[0], 0)
                )
            return 1e9 * seconds / (case.jobs * case.sweeps * case.sites)

        return self.keep_best(key, extend)

    def against_baseline(self, case):
        return f"{self.baseline(case.size) / self.job(case):.1f} times ({self.job(case):.2f} ns)"

    def bytes_a_site(self, case):
        return f"{self.peak_memory[repr(case)] / case.sites:.1f} bytes"

    def speed_up(self, one, two):
        return f"{self.job(one, by_the_clock=True) / self.job(two, by_the_clock=True):.2f} times"


def square_rows(bench):
    def ns(size, **fields):
        return bench.job(Case(size, **fields))

    yield "Two Ising fields on the square lattice", "Target", "Measured"
    # A sweep at L = 16 takes a microsecond, so the fixed cost of each pass counts there. The bare
    # kernel's time is the best of 16 parts, and the daemon's that of a whole run with its commits,
    # so noise counts against the daemon.
    for size, target in [(16, 12), (32, 12), (64, 22), (256, 40), (1024, 30)]:
        yield f"{BEST}, L = {size}", f"{target} times", bench.against_baseline(Case(size))
        if size != 32:
            yield (
                f"Daemon against the bare kernel, L = {size}",
                f"under +{20 if size == 16 else 3}%",
                f"{ns(size) / bench.kernel(Case(size)) - 1:+.1%}",
            )
    for isa, target in [("avx2", 15), ("portable", 6)][: 2 * (BEST != "portable")]:
        case = Case(256, isa=isa, work=200)
        yield f"{isa}, L = 256", f"{target} times", bench.against_baseline(case)
    for size, other in [(100, 128), (250, 256)]:
        yield f"L = {size} against {other}", "under +25%", f"{ns(size) / ns(other) - 1:+.1%}"
    large = Case(8192, work=5000)  # Its labels fit in no cache.
    yield "L = 8192 against 1024", "under +30%", f"{bench.job(large) / ns(1024) - 1:+.1%}"
    yield "L = 8192, the daemon's peak memory", "under 6 bytes a site", bench.bytes_a_site(large)
    direct = ns(256, fields={"algorithm": "direct"})
    yield "`direct` against `embedding`, L = 256", "under 1.15", f"{direct / ns(256):.2f}"
    for name, fields in [
        ("`wolff`", {"algorithm": "wolff"}),
        ("General path, triangular lattice", {"lattice": "triangular", "stream": 1}),
    ]:
        case = Case(128, work=10, fields=fields)
        yield f"{name}, L = 128", "the baseline's", bench.against_baseline(case)
    two_jobs = bench.speed_up(Case(256), Case(256, jobs=2))
    yield "Two workers on two jobs, L = 256", "1.9 times one", two_jobs
    two_threads = bench.speed_up(Case(2048), Case(2048, fields={"threads": 2}))
    yield "`threads: 2`, L = 2048", "1.7 times one", two_threads


def cubic(size, model=None, **fields):
    return Case(size, model or {**ISING, "temperature": 1 / CUBIC_COUPLING}, "cubic", **fields)


LARGE_CUBE = cubic(512, work=5000)
LATTICE_CASES = [
    ("One Ising field, square, L = 256", Case(256, ISING), 1.2),
    *(
        (f"Potts q = {q}, square, L = 256", Case(256, {"potts": q}), target)
        for q, target in [(3, 1.6), (4, 1.6), (10, 2.5)]
    ),
    *((f"One Ising field, cubic, L = {size}", cubic(size), 1.8) for size in (32, 64, 128)),
    *(
        (f"Two Ising fields, cubic, L = {size}", cubic(size, {"J": CUBIC_COUPLING}), 1.8)
        for size in (32, 128)
    ),
    ("One Ising field, cubic, L = 512", LARGE_CUBE, 2.5),
    ("Potts q = 3, cubic, L = 64", cubic(64, {"potts": 3, "beta": 0.550565}), 2.5),
    ("One Ising field, triangular, L = 256", Case(256, ISING, "triangular"), 2.0),
    ("One Ising field, honeycomb, L = 256", Case(256, ISING, "honeycomb"), 1.6),
]


def lattice_rows(bench):
    def ns(case):
        return bench.job(case) / case.updates

    yield "Case", "ns an update", "Ratio", "At most", "AVX2 over the general path (at least 6)"
    yield "Two Ising fields, square, L = 256", f"{ns(Case(256)):.2f}", "1", "", ""
    for name, case, target in LATTICE_CASES:
        gain = "not timed"
        if BEST != "portable" and case is not LARGE_CUBE:
            general = ns(replace(case, work=15, fields={"stream": 1}))
            gain = f"{general / ns(replace(case, isa='avx2', work=150)):.1f} times"
        yield name, f"{ns(case):.2f}", f"{ns(case) / ns(Case(256)):.2f}", str(target), gain


def cube_rows(bench):
    yield "One Ising field on the cubic lattice", "Target", "Measured"
    bench.job(LARGE_CUBE)
    memory = bench.bytes_a_site(LARGE_CUBE)
    yield "L = 512, the daemon's peak memory", "under 7 bytes a site", memory
    alone = cubic(256, work=1500)
    two_threads = bench.speed_up(alone, replace(alone, fields={"threads": 2}))
    yield "`threads: 2`, L = 256", "1.6 times one", two_threads


def measure_rows(bench):
    yield "Time of a sweep with `measure`, over that without", "`clusters`", "`correlation`"
    yield "Target, at L = 256", "at most 2.5", "at most 1.5"
    for name, case in [
        ("Two Ising fields, square, L = 256", Case(256, work=1400)),
        ("One Ising field, square, L = 256", Case(256, ISING, work=1400)),
        ("Potts q = 3, square, L = 256", Case(256, {"potts": 3}, work=1400)),
    ]:
        times = [
            bench.job(replace(case, fields={"measure": [extra]}))
            for extra in ("clusters", "correlation")
        ]
        yield name, *(f"{each / bench.job(case):.2f}" for each in times)


TABLES = {"square": [square_rows], "lattices": [lattice_rows, cube_rows], "measure": [measure_rows]}


def time_peer(line, updates):
    start = time.monotonic()
    output(*shlex.split(line))
    return 1e9 * (time.monotonic() - start) / float(updates)


def peer_rows(bench, peers):
    yield "Code", "ns a spin update"
    for line, updates in peers:
        yield line, f"{bench.keep_best(line, lambda: time_peer(line, updates)):.2f}"
    yield "The baseline, L = 256", f"{bench.baseline(256) / 2:.2f}"
    yield "ashkind, L = 256", f"{bench.job(Case(256)) / 2:.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peer",
        nargs=2,
        action="append",
        default=[],
        metavar=("COMMAND", "UPDATES"),
        help="time this command, which makes so many spin updates, in place of the tables",
    )
    parser.add_argument("--only", choices=TABLES, help="print only the tables about these")
    parser.add_argument("--rounds", type=int, default=4)
    options = parser.parse_args()
    chosen = TABLES[options.only] if options.only else sum(TABLES.values(), [])
    if options.peer:
        chosen = [lambda bench: peer_rows(bench, options.peer)]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder)
        for _ in range(options.rounds):
            bench.timed.clear()
            baseline, tables = bench.baseline(256), [list(rows(bench)) for rows in chosen]
    print(f"The baseline takes {baseline:.1f} ns for each site and sweep at L = 256.")
    for head, *body in tables:
        print()
        for row in [head, ["---"] * len(head), *body]:
            print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
