import json
import os
import pty
import subprocess

import pytest

from support.daemon import ASHKIND, command, endless, job, until


@pytest.mark.parametrize(
    "arguments, stdin, advice",
    [
        (["serv"], "", "did you mean serve?"),
        (["serve", "--worker", "2"], "", "did you mean --workers?"),
        (["serve", "--workers=0"], "", "--workers: must be an integer from 1 to 1024, not 0"),
        (["serve", "--workers"], "", "--workers: needs a value"),
        (["serve", "--memory", "lots"], "", "such as 512M"),
        (["serve", "--listen", "8350"], "", "HOST:PORT"),
        (["serve", "-x"], "", "unknown option"),
        (["serve", "--listen="], "", "--listen: needs a value"),
        (["serve", "extra"], "", 'unexpected argument "extra"'),
        (["run", "--", "-spec.json"], "", "cannot read -spec.json"),
        (["run"], "", "is missing"),
        (["run", "/no/such.json"], "", "cannot read /no/such.json"),
        (["run", "-"], "{", "invalid JSON"),
        (["run", "-"], json.dumps(job(size=1)), "size: must be an integer"),
        (["run", "-", "--format", "latex"], json.dumps(job()), "json, csv, text"),
        (["work", "/no/such"], "", "cannot read /no/such/task"),
    ],
)
def test_mistakes_are_named(arguments, stdin, advice, tmp_path):
    done = command(
        *arguments, stdin=stdin.encode(), env={"TMPDIR": str(tmp_path), "HOME": str(tmp_path)}
    )
    assert done.returncode in (1, 2) and done.stdout == b"" and advice in done.stderr.decode()
    assert list(tmp_path.iterdir()) == []


def test_only_the_api_gives_advice_about_curl(daemon):
    assert "-d @file" in daemon.expect(400, "POST", "/v1/jobs", "spec.json").json["detail"]
    said = command("run", "-", stdin=b"spec.json").stderr
    assert b"name of a file" in said and b"curl" not in said


def test_an_unknown_kernel_is_refused():
    assert b"portable, avx2, avx512" in command("run", "-", env={"ASHKIND_ISA": "sse"}).stderr


def test_run_is_quiet_in_a_pipe_and_equals_the_daemon(daemon):
    done = command("run", "-", stdin=json.dumps(job()).encode())
    assert (done.returncode, done.stderr, json.loads(done.stdout)) == (0, b"", daemon.run(job()))


def test_run_draws_a_bar_on_a_terminal_and_cleans_up_when_interrupted(tmp_path):
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [ASHKIND, "run", "-"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as process:
        process.stdin.write(json.dumps(endless()).encode())
        process.stdin.close()
        until(lambda: b"left" in os.read(screen, 1000))
        process.terminate()
    assert process.returncode == 1 and list(tmp_path.iterdir()) == []


def test_data_defaults_to_the_state_folder(tmp_path):
    with subprocess.Popen(
        [ASHKIND, "serve", "--listen", "127.0.0.1:0"],
        stdout=subprocess.PIPE,
        env={**os.environ, "XDG_STATE_HOME": str(tmp_path)},
    ) as process:
        process.stdout.readline()
        process.terminate()
    assert process.returncode == 0 and (tmp_path / "ashkind/ashkind.db").exists()
