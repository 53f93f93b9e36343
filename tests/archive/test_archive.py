"""The relocatable archive, in a root that holds nothing else: no shell, libraries, /proc or /dev.

packaging/build-archive must have left it beside the program that it is compared with.
"""
import json
import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from slurm.mock_slurm import MockSlurm
from support.daemon import ASHKIND, ZF, Daemon, job, until

PROGRAM = "/some where/bin/ashkind"
STUDY = {"models": [ZF, {"potts": 3}], "sizes": [4, 6, 8, 12], "sweeps": 5000, "seed": 1}


@pytest.fixture
def root(tmp_path):
    archive = max(Path(ASHKIND).parent.glob("ashkind-*.tar.gz"), key=os.path.getmtime)
    with tarfile.open(archive) as packed:
        packed.extractall(tmp_path / "root")
    (unpacked,) = (tmp_path / "root").iterdir()
    unpacked.rename(unpacked.with_name("some where"))
    return tmp_path / "root"


def inside(root):
    as_root = [] if os.getuid() == 0 else ["--map-root-user"]
    return ["env", "-i", "TMPDIR=/", shutil.which("unshare"), *as_root, "--root", root, PROGRAM]


def test_run_gives_the_same_bits(root, launch):
    output = subprocess.check_output([*inside(root), "run", "-"], input=json.dumps(STUDY).encode())
    assert json.loads(output) == launch().run(STUDY)


def test_serve_gives_the_same_bits(root, launch):
    with Daemon(root.with_name("inside"), "--data", "/data", program=inside(root)) as served:
        installed = launch()
        assert served.run(STUDY) == installed.run(STUDY)
        assert served.text("/v1/jobs/1/series") == installed.text("/v1/jobs/1/series")
        assert "<html" in served.text("/")
        for encoding in ("utf-8", "utf-16", "cp1252"):
            table = "L,\u00b5,error\n4,2,.1\n8,4,.1\n16,8,.1\n32,16,.1\n".encode(encoding)
            assert served.post("/v1/fits", table) == installed.post("/v1/fits", table)
    assert (root / "data/ashkind.db").exists()


def test_work_gives_the_same_bits_and_is_the_archives_default_worker(root, launch, tmp_path):
    slurm = MockSlurm(tmp_path / "slurm").install()
    slurm.configure(ending="PENDING")
    options = "--slurm-spool", root / "spool", "--slurm-poll-seconds", 0.05
    daemon = launch(*options, env=slurm.env, program=[f"{root}{PROGRAM}"])
    path = daemon.submit(job(backend="slurm", size=32))
    assert until(lambda: slurm.calls("sbatch"))[0].endswith(f"{root}{PROGRAM}")
    (task,) = root.glob("spool/*/batch-1/0")
    subprocess.run([*inside(root), "work", task.relative_to(root)], check=True)
    assert daemon.finish(path) == launch(data="installed").run(job(size=32))
