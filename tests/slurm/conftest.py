import getpass
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from mock_slurm import MockSlurm

from support.daemon import until

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/sock,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/ctld.pid
SlurmdPidFile={folder}/d.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=2
ReturnToService=2
MailProg=/bin/true
KillWait=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=p Nodes=ALL Default=YES State=UP
"""

# Slurm listens on the address of the host's name. A private name keeps it on loopback.
AS_LOCALHOST = [
    "unshare",
    "--uts",
    *([] if os.getuid() == 0 else ["--user", "--map-current-user", "--keep-caps"]),
    sys.executable,
    "-c",
    "import os, socket, sys; socket.sethostname('localhost'); os.execvp(sys.argv[1], sys.argv[1:])",
]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    """One node on loopback, with its own munge key."""

    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.configuration = CONFIGURATION.format(
            folder=folder, user=getpass.getuser(), ports=[free_port(), free_port()]
        )
        (folder / "slurm.conf").write_text(self.configuration)
        self.env = {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": os.environ["PATH"] + ":/usr/sbin",
        }

    def ask(self, *arguments):
        return subprocess.run(
            arguments, env={**os.environ, **self.env}, capture_output=True, text=True
        ).stdout

    def start(self, name, *arguments):
        with (self.folder / f"{name}.log").open("ab") as log:
            self.processes[name] = subprocess.Popen(
                [*AS_LOCALHOST, name, *arguments],
                env={**os.environ, **self.env},
                stdout=log,
                stderr=log,
            )

    def stop(self, name):
        process = self.processes.pop(name)
        process.terminate()
        process.wait(60)

    def start_munge(self):
        folder = self.folder
        self.start(
            "munged",
            "-F",
            "-S",
            f"{folder}/sock",
            f"--key-file={folder}/key",
            f"--pid-file={folder}/munge.pid",
            f"--seed-file={folder}/seed",
            "--origin=127.0.0.1",
        )
        until((folder / "sock").exists, 20)

    def boot(self):
        self.ask("mungekey", "-c", "-k", f"{self.folder}/key")
        self.start_munge()
        self.start("slurmctld", "-D")
        self.start("slurmd", "-D")
        until(lambda: "idle" in self.ask("sinfo", "--noheader"), 60)

    def restart(self, extra=""):
        """Restarts the controller, with these lines in place of those that were added last time."""
        self.stop("slurmctld")
        (self.folder / "slurm.conf").write_text(self.configuration + extra)
        self.start("slurmctld", "-D")
        until(lambda: "idle" in self.ask("sinfo", "--noheader"), 60)

    def jobs(self, states="running"):
        return self.ask(
            "squeue", "--noheader", "--array", f"--states={states}", "--format=%i"
        ).split()

    def drain(self):
        """It cancels again and again, since a killed daemon may leave an sbatch under way."""

        def is_empty():
            self.ask("scancel", "--partition=p")
            return not self.jobs("running,pending,completing")

        until(is_empty)


@pytest.fixture(scope="session")
def running_cluster():
    # munged wants a short path that everyone may enter.
    folder = Path(tempfile.mkdtemp(prefix="slurm-"))
    folder.chmod(0o755)
    cluster = Cluster(folder)
    try:
        cluster.boot()
        yield cluster
    finally:
        for name in reversed(list(cluster.processes)):
            cluster.stop(name)
        shutil.rmtree(folder)


@pytest.fixture
def cluster(running_cluster):
    yield running_cluster
    running_cluster.drain()


@pytest.fixture
def mock(tmp_path):
    return MockSlurm(tmp_path / "slurm").install()


@pytest.fixture
def await_polls(mock):
    def wait(count):
        before = len(mock.calls("squeue"))
        until(lambda: len(mock.calls("squeue")) >= before + count)

    return wait


@pytest.fixture
def serve_mock(launch, mock, tmp_path):
    def start(*options, env=None, **client):
        spool = "--slurm-spool", tmp_path / "spool", "--slurm-poll-seconds", 0.05
        return launch(*spool, *options, env={**mock.env, **(env or {})}, **client)

    return start
