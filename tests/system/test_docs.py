"""The manual against the program."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from support.contract import ROOT
from support.daemon import ASHKIND, command

PAGES = [page.relative_to(ROOT) for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]]


def examples(page):
    """Blocks marked sh are run; those marked console start servers, install or take long."""
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.physics
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=str)
def test_the_examples_run_as_written(launch, tmp_path, page):
    daemon = launch()
    (tmp_path / ".curlrc").write_text("fail-with-body\nsilent\nshow-error\nnoproxy = *\n")
    (tmp_path / "build").symlink_to(Path(ASHKIND).parent)
    for example in examples(page):
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", example.replace("localhost:8350", daemon.url)],
            cwd=tmp_path,
            env={**os.environ, "CURL_HOME": str(tmp_path)},
            capture_output=True,
        )
        assert done.returncode == 0, (example, done.stdout[-500:], done.stderr)
        shown = re.match(r"```\n```\n(.*?)```", (ROOT / page).read_text().split(example)[1], re.S)
        assert not shown or shown[1] in done.stdout.decode()


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^#)]*)#?(.*?)\)", (ROOT / page).read_text()):
        target = (ROOT / page).parent / (name or page.name)
        assert target.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text().lower()


@pytest.mark.parametrize("name", ["demo", "paper", "paper-short"])
def test_the_shipped_studies_are_accepted(launch, name):
    daemon = launch()
    path = daemon.submit(json.loads((ROOT / f"packaging/studies/{name}.json").read_text()))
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
