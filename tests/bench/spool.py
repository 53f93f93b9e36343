"""How fast the daemon commits the slices that nodes write. Prints Markdown.

Slurm's commands are played by scripts: sbatch only keeps the folder, and the worker is run here.
"""
import os
import subprocess
import tempfile
import time
from pathlib import Path

from support.daemon import ASHKIND, Daemon, endless, until

SLICE_SECONDS = 0.25


def measure(folder, size, keep_series):
    for name, text in [("sbatch", "echo 1"), ("squeue", "echo '1|0|RUNNING|None|batch-1'")]:
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)

    def serve():
        return Daemon(
            folder / "data",
            "--slurm-spool",
            folder / "spool",
            "--slurm-slice-seconds",
            SLICE_SECONDS,
            env={"PATH": f"{folder}:{os.environ['PATH']}"},
            checked=False,
        )

    with serve() as daemon:
        daemon.submit(endless(size=size, keep_series=keep_series, backend="slurm"))
        task = until(lambda: list(folder.glob("spool/*/*/0/task")))[0].parent
    subprocess.run(["timeout", "4", ASHKIND, "work", task], capture_output=True)
    sizes = sorted(path.stat().st_size for path in task.glob("slice-*"))
    with serve():
        start = time.monotonic()
        while next(task.glob("slice-*"), None) and time.monotonic() < start + 60:
            time.sleep(0.001)
        each = (time.monotonic() - start) / len(sizes)
    print(
        f"| {size} | {'yes' if keep_series else 'no'} "
        f"| {sizes[len(sizes) // 2] / 1e3:.0f} kB | {1e3 * each:.1f} ms |"
    )


if __name__ == "__main__":
    print(f"| L | Series kept | A slice of {SLICE_SECONDS} s | Its commit |\n|---|---|---|---|")
    for case in [(16, 10**9), (16, 0), (256, 10**9), (4096, 10**9)]:
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch), *case)
