"""The manual against the program."""
import contextlib
import io
import json
import re
import subprocess
from pathlib import Path

import pytest

from support.contract import ROOT
from support.daemon import ASHKIND, command

PAGES = sorted(page.relative_to(ROOT) for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
# These have tests of their own, which also check the physics.
SHOWCASES = []
STUDIES = sorted((ROOT / "packaging/studies").iterdir())


def examples(page):
    """The language, the code and the shown output of each example.

    Blocks marked sh or python are run; those marked console start servers, install or take long.
    An unmarked block right below an example shows a part of its output.
    """
    pattern = r"^```(sh|python)\n(.*?)^```\n(?:```\n(.*?)^```)?"
    return re.findall(pattern, (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def shows(output, shown):
    """In what is shown, a line of three dots stands for any lines."""
    parts = re.split(r"^\.\.\.\n", shown, flags=re.MULTILINE)
    return re.search(r"(?:.*\n)*?".join(map(re.escape, parts)), output) is not None


def run_shell(code):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", code], capture_output=True)
    assert done.returncode == 0, (code, done.stdout[-500:], done.stderr)
    return done.stdout.decode(errors="replace")


def run_python(code, variables):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, variables)
    return output.getvalue()


@pytest.fixture
def follow(launch, tmp_path, monkeypatch):
    """Runs a page's examples in order, against a new daemon and in an empty folder.

    It returns the daemon, and the variables that the examples in Python have set.
    """
    (tmp_path / ".curlrc").write_text("fail-with-body\nsilent\nshow-error\n")
    (tmp_path / "build").symlink_to(Path(ASHKIND).parent)
    monkeypatch.setenv("CURL_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("MPLBACKEND", "agg")

    def run(page):
        daemon, variables = launch(), {}
        monkeypatch.chdir(tmp_path)
        for language, code, shown in examples(page):
            code = re.sub(r"(http://)?localhost:8350", daemon.url, code)
            output = run_shell(code) if language == "sh" else run_python(code, variables)
            assert shows(output, shown), f"{code}\nprints\n{output}"
        return daemon, variables

    return run


@pytest.mark.physics
@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page not in SHOWCASES], ids=str
)
def test_the_examples_run_as_written(follow, page):
    follow(page)


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^#)]*)#?(.*?)\)", (ROOT / page).read_text()):
        target = (ROOT / page).parent / (name or page.name)
        assert target.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text().lower()


@pytest.mark.parametrize("file", STUDIES, ids=lambda file: file.name)
def test_the_shipped_studies_are_accepted(launch, file):
    daemon = launch()
    # This daemon has no Slurm. A spec means the same on either back end.
    path = daemon.submit({**json.loads(file.read_text()), "backend": "local"})
    assert daemon.post(f"{path}/cancel")["state"] == "cancelled"


def test_the_man_page_has_every_option():
    helped = set(
        re.findall(
            r"^  (--[\w-]+)",
            (command("serve", "--help").stdout + command("run", "--help").stdout).decode(),
            re.M,
        )
    )
    page = (ROOT / "packaging/ashkind.1").read_text().replace("\\-", "-")
    assert set(re.findall(r"--[\w-]+", page)) == helped | {"--help"}


def test_every_warning_is_explained():
    source = (ROOT / "engine/analysis/warning.c").read_text()
    for page in ("docs/warnings.md", "schema/openapi/warnings.json"):
        assert [
            code
            for code in re.findall(r'\] = "(\w+)"', source)
            if code not in (ROOT / page).read_text()
        ] == []
