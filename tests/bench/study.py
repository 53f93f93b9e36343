"""The time and memory that the results of a 5000-job scan take, for docs/performance.md."""
import tempfile
import time
from pathlib import Path

from support.daemon import Daemon

SCAN = {
    "scan": {"from": {"J": 0.3, "K": 0}, "to": {"J": 0.6, "K": 0}, "steps": 1000},
    "sizes": [4, 6, 8, 10, 12],
    "sweeps": 1000,
    "seed": 1,
}
REQUESTS = [
    "results",
    "results",
    "results?format=csv",
    "results?model=0",
    "curves?observable=binder_omega",
]


def download(daemon, path):
    connection, size, start = daemon.connect(), 0, time.monotonic()
    connection.request("GET", path)
    response = connection.getresponse()
    assert response.status == 200
    while piece := response.read(1 << 20):
        size += len(piece)
    return size, time.monotonic() - start


def main():
    with tempfile.TemporaryDirectory() as scratch:
        with Daemon(Path(scratch) / "data", checked=False) as daemon:
            path = daemon.submit(SCAN)
            assert daemon.get(f"{path}?wait=590")["state"] == "done"
            print("| Request, in this order | Reply | Time | The daemon's peak memory so far |")
            print("|---|---|---|---|")
            for request in REQUESTS:
                size, seconds = download(daemon, f"{path}/{request}")
                peak = daemon.peak_memory() / 1e6
                print(f"| `{request}` | {size / 1e6:.1f} MB | {seconds:.1f} s | {peak:.0f} MB |")


if __name__ == "__main__":
    main()
