#!/usr/bin/env python3
"""Plays sbatch, squeue and scancel, for sites that a one-node cluster cannot stand for.

It is linked under each name in FOLDER/bin, and keeps its state in FOLDER:

  site.json   the site's rules, as the keyword arguments of refusal(), and those below
  jobs/ID_N   an element of an array: its state and its folder. Elsewhere than on the local
              cluster, the name ends in _CLUSTER
  cpus/BATCH  the CPUs that a batch asked for
  calls       each command line, and whether it was refused

  ending      a state, such as PENDING or PREEMPTED, that elements take instead of running
  reasons     why elements are pending, for each number of CPUs. Such elements do not run
  down        clusters that give no answer
  absent      clusters that a list of several passes over in silence
"""
import json
import os
import subprocess
import sys
from pathlib import Path

FAILED = "sbatch: error: Batch job submission failed: "
POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"


def write(path, text):
    partial = path.parent / f".{os.getpid()}"
    partial.write_text(text)
    partial.replace(path)


class MockSlurm:
    def __init__(self, folder):
        self.folder = Path(folder)
        # The tests' own Python comes first, since a version manager's takes ten times as long to
        # start, and each poll starts one.
        self.env = {"PATH": f"{folder}/bin:{Path(sys.executable).parent}:{os.environ['PATH']}"}

    def install(self):
        (self.folder / "jobs").mkdir(parents=True)
        (self.folder / "bin").mkdir()
        (self.folder / "cpus").mkdir()
        (self.folder / "calls").touch()
        for name in ("sbatch", "squeue", "scancel"):
            (self.folder / "bin" / name).symlink_to(Path(__file__).resolve())
        self.configure()
        return self

    def configure(self, **site):
        write(self.folder / "site.json", json.dumps(site))

    def calls(self, start):
        lines = (self.folder / "calls").read_text().splitlines()
        return [line for line in lines if line.startswith(start)]

    def jobs(self):
        return {
            path.name: path.read_text().split(" ", 1) for path in self.folder.glob("jobs/[0-9]*")
        }

    def live(self):
        return [name for name, (state, _) in self.jobs().items() if state in ("PENDING", "RUNNING")]

    def set(self, name, state, batch):
        write(self.folder / "jobs" / name, f"{state} {batch}")

    def reason(self, batch, reasons):
        cpus = self.folder / "cpus" / Path(batch).name
        return reasons.get(cpus.read_text()) if reasons and cpus.exists() else None

    def run(self, name, program):
        """Runs an element as its node would."""
        batch, position = self.jobs()[name][1], name.split("_")[1]
        with open(f"{batch}/{position}/log", "w") as log:
            status = subprocess.call(
                ["sh", "task.sh", program],
                cwd=batch,
                env={**os.environ, "SLURM_ARRAY_TASK_ID": position},
                stdout=log,
                stderr=log,
            )
        self.set(name, "FAILED" if status else "COMPLETED", batch)


def refusal(slurm, options, count, says=None, if_given=None, max_jobs=1e9, limit=""):
    """`says` refuses everything, or only requests with the option `if_given`."""
    if says and (not if_given or if_given in options):
        return says
    if len(slurm.live()) + count > max_jobs:
        return f"sbatch: error: {limit}\n{FAILED}{POLICY}"
    return None


def options_in(arguments):
    return dict(word.partition("=")[::2] for word in arguments)


def clusters_in(arguments):
    return options_in(arguments).get("--clusters", os.environ.get("SLURM_CLUSTERS", "")).split(",")


def jobs_on(slurm, cluster):
    """Each element's name in the mock, its name in Slurm, its state and its folder."""
    for name, (state, batch) in slurm.jobs().items():
        number, position, *place = name.split("_")
        if "".join(place) == cluster:
            yield name, f"{number}_{position}", state, batch


def next_number(slurm, cluster):
    return 1 + max((int(name.split("_")[0]) for name, *_ in jobs_on(slurm, cluster)), default=99)


def sbatch(slurm, arguments, clusters, ending=None, reasons=None, **rules):
    """It takes the cluster whose next number is the lowest."""
    options = options_in(arguments)
    count = int(options["--array"].split("-")[1]) + 1
    message = refusal(slurm, {*options, *arguments}, count, **rules)
    if message:
        return message
    write(slurm.folder / "cpus" / Path(options["--chdir"]).name, options["--cpus-per-task"])
    if slurm.reason(options["--chdir"], reasons):
        ending = "PENDING"
    number, cluster = min((next_number(slurm, each), each) for each in clusters)
    for name in (f"{number}_{position}_{cluster}".rstrip("_") for position in range(count)):
        slurm.set(name, ending or "RUNNING", options["--chdir"])
        if not ending and os.fork() == 0:
            os.closerange(0, 3)
            for _ in range(3):
                os.open(os.devnull, os.O_RDWR)
            slurm.run(name, arguments[-1])
            os._exit(0)
    print(f"{number};{cluster}".rstrip(";"), flush=True)
    return None


def squeue(slurm, arguments, clusters, reasons=None, **_):
    for cluster in clusters:
        if "--noheader" not in arguments:
            print(f"CLUSTER: {cluster}\n" * bool(cluster) + "ID|POSITION|STATE|REASON|WORK_DIR")
        for _, job, state, batch in jobs_on(slurm, cluster):
            print(*job.split("_"), state, slurm.reason(batch, reasons) or "None", batch, sep="|")


def scancel(slurm, arguments, clusters, **_):
    """A job whose folder is "foreign" is somebody else's."""
    options = options_in(arguments)
    for cluster in clusters:
        for name, job, state, batch in jobs_on(slurm, cluster):
            has_name = batch != "foreign" or "--name" not in options
            if job in arguments and has_name and options.get("--state", state) == state:
                slurm.set(name, "CANCELLED", batch)


def main(name, arguments):
    slurm = MockSlurm(Path(sys.argv[0]).parents[1])
    site = json.loads((slurm.folder / "site.json").read_text())
    down, absent = site.pop("down", []), site.pop("absent", [])
    named = [cluster for cluster in clusters_in(arguments) if cluster not in absent]
    clusters = [cluster for cluster in named if cluster not in down]
    command = {"sbatch": sbatch, "squeue": squeue, "scancel": scancel}[name]
    if not clusters or (clusters != named and name != "sbatch"):
        message = "Unable to contact slurm controller (connect failure)"
    else:
        message = command(slurm, arguments, clusters, **site)
    with (slurm.folder / "calls").open("a") as calls:
        print(f"refused {name}" if message else name, *arguments, file=calls)
    return message


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[0]).name, sys.argv[1:]))
