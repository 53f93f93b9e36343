"""The daemon under load, with every worker busy. Prints Markdown."""
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.daemon import ZF, Daemon, endless, job


def resident_megabytes(daemon):
    return (
        int(Path(f"/proc/{daemon.process.pid}/status").read_text().split("VmRSS:")[1].split()[0])
        / 1024
    )


def p99_milliseconds(daemon, paths):
    connection, times = daemon.connect(), []
    for path in paths:
        start = time.monotonic()
        connection.request("GET", path)
        response = connection.getresponse()
        assert response.read() and response.status == 200
        times.append(time.monotonic() - start)
    connection.close()
    return 1e3 * sorted(times)[len(times) * 99 // 100]


def store_jobs(data, count):
    """Stores so many jobs, paused. Returns the time to accept 1000."""
    with Daemon(data, checked=False) as daemon:
        daemon.submit(endless(replicas=2, priority=1))
        times = []
        for _ in range(count // 1000):
            start = time.monotonic()
            path = daemon.submit({"models": [ZF] * 100, "sizes": list(range(2, 12)), "sweeps": 100})
            times.append(time.monotonic() - start)
            daemon.post(f"{path}/pause")
    return sorted(times)[len(times) // 2]


def measure(count):
    with tempfile.TemporaryDirectory() as folder:
        accepted = store_jobs(f"{folder}/data", count)
        start = time.monotonic()
        with Daemon(f"{folder}/data", checked=False) as daemon:
            started = time.monotonic() - start
            ids = [1 + i * 7919 % count for i in range(100000)]
            page = p99_milliseconds(daemon, [f"/v1/jobs?after={number}" for number in ids[:1000]])
            p99_milliseconds(daemon, [f"/v1/jobs/{number}" for number in ids[:10000]])
            before = resident_megabytes(daemon)
            one = p99_milliseconds(daemon, [f"/v1/jobs/{number}" for number in ids])
            assert daemon.get("/v1/status")["workers"]["busy"] == 2
            print(
                f"| {count:,} | {one:.2f} ms | {page:.1f} ms | {started:.2f} s | {before:.1f} to "
                f"{resident_megabytes(daemon):.1f} MB | {accepted:.2f} s |",
                flush=True,
            )


def measure_analysis():
    """Also how long other requests take meanwhile."""
    print(
        "\n| Sweeps at L = 4 | Analysis | Peak memory "
        "| Other requests meanwhile, p99 |\n|---|---|---|---|"
    )
    for sweeps in (10**6, 10**7):
        with tempfile.TemporaryDirectory() as folder, Daemon(
            f"{folder}/data", checked=False
        ) as daemon:
            path = daemon.submit(job(size=4, sweeps=sweeps))
            daemon.get(f"{path}?wait=600")
            start = time.monotonic()
            with ThreadPoolExecutor() as pool:
                results = pool.submit(daemon.get, f"{path}/results")
                other = p99_milliseconds(daemon, [path] * 1000)
                results.result()
            print(
                f"| {sweeps:,} | {time.monotonic() - start:.2f} s "
                f"| {daemon.peak_memory() / 1e6:.0f} MB | {other:.2f} ms |"
            )


if __name__ == "__main__":
    print(
        "| Jobs stored | One job, p99 | A page of 100, p99 | Start-up "
        "| Memory over 100,000 requests | Accepting 1000 jobs |\n|---|---|---|---|---|---|"
    )
    measure(10000)
    measure(100000)
    measure_analysis()
