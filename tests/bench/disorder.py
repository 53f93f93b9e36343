"""What random bonds cost, for docs/disorder.md. Usage: disorder.py [SAMPLES]"""
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from support.daemon import ASHKIND, Daemon

MODELS = {
    "Ising": ({"ising": 1, "temperature": 1.641}, {"ising": 0.5}, {"ising": 1}),
    "3-state Potts": ({"potts": 3, "beta": 1.4}, {"potts": 3, "beta": 0.68}, {"potts": 3}),
    "Ashkin-Teller": ({"J": 0.4, "K": 0.2}, {"J": 0.22, "K": 0.14}, {"point": "zf"}),
}
BENCH_KERNEL = Path(ASHKIND).parent / "tests/bench_kernel"
ROUNDS = 5
SIZE, SWEEPS, TIMED_SAMPLES = 16, 10000, 20


def disordered(name, samples=1):
    first, second, _ = MODELS[name]
    return {"model": first, "disorder": {"model": second, "probability": 0.5, "samples": samples}}


def kernel_time(kernel, spec, size):
    """In nanoseconds for each site and sweep."""
    spec = {**spec, "size": size, "sweeps": max(2 * 10**7 // size**2, 32)}
    return float(subprocess.check_output([BENCH_KERNEL, kernel, json.dumps(spec)]))


def compare_kernels(kernel):
    sizes = (16, 256, 1024)
    print("| Time over that of the clean critical model |", *(f"L = {L} |" for L in sizes))
    print("|---" * (1 + len(sizes)) + "|")
    for name, (*_, clean) in MODELS.items():
        specs, ratios = (disordered(name), {"model": clean}), []
        for size in sizes:
            rounds = [[kernel_time(kernel, spec, size) for spec in specs] for _ in range(ROUNDS)]
            with_disorder, without = map(min, zip(*rounds))
            ratios.append(f"{with_disorder / without:.2f} |")
        print(f"| {name} |", *ratios)


def cpu_seconds(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def kernel_seconds(kernel, name, samples):
    """The CPU time of as many sweeps in a chain alone, with nothing recorded."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    spec = {**disordered(name), "size": SIZE, "sweeps": SWEEPS * samples}
    subprocess.run([BENCH_KERNEL, kernel, json.dumps(spec)], check=True, capture_output=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def run_samples(name, samples):
    spec = {**disordered(name, samples), "size": SIZE, "sweeps": SWEEPS, "seed": 1}
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch) / "data"
        with Daemon(data, "--workers", 1, checked=False) as daemon:
            kernel = daemon.get("/v1/status")["kernel"]
            path = daemon.submit(spec)
            # The kernel is timed meanwhile, so that both meet the same load on the machine.
            times = []
            while daemon.get(path)["state"] != "done":
                times.append(kernel_seconds(kernel, name, TIMED_SAMPLES) / TIMED_SAMPLES)
                daemon.get(f"{path}?wait=3")
            running = cpu_seconds(daemon)
            daemon.get(f"{path}/results")
            analysis, peak = cpu_seconds(daemon) - running, daemon.peak_memory()
        stored = next(data.glob("*.db")).stat().st_size
    in_kernel = samples * sum(times) / len(times)
    print(
        f"| {name} | {stored / samples / 1000:.1f} kB | {running:.0f} s |",
        f"{1 - in_kernel / running:.0%} | {analysis:.1f} s | {peak / 1e6:.0f} MB |",
    )
    return kernel


def main(samples=10000):
    print("| Model | Stored for each | CPU | Outside the kernel | Results | Peak memory |")
    print("|---" * 6 + "|")
    for name in ("Ising", "Ashkin-Teller"):
        kernel = run_samples(name, int(samples))
    print()
    compare_kernels(kernel)


if __name__ == "__main__":
    main(*sys.argv[1:])
