"""The manual against the program."""
import contextlib
import io
import json
import math
import re
import subprocess
from pathlib import Path

import numpy
import pytest

from support.contract import ROOT
from support.daemon import ASHKIND, command

PAGES = sorted(page.relative_to(ROOT) for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
# These two have tests of their own, which also check the physics.
README, TUTORIAL = Path("README.md"), Path("docs/tutorial.md")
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
    (tmp_path / ".curlrc").write_text("fail\nsilent\nshow-error\n")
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
    "page", [page for page in PAGES if examples(page) and page not in (README, TUTORIAL)], ids=str
)
def test_the_examples_run_as_written(follow, page):
    follow(page)


def assert_agrees(estimate, exact, largest_error):
    assert estimate["error"] < largest_error
    assert abs(estimate["value"] - exact) < 3 * estimate["error"]


def assert_scan_finds(daemon, temperature, nu, eta):
    results = daemon.get("/v1/studies/1/results")
    (transition,) = results["scan"]["transitions"]
    assert results["target"]["met"] and results["warnings"] == transition["warnings"] == []
    assert_agrees(transition, temperature, results["target"]["wanted_error"])
    assert_agrees(transition["exponents"]["one_over_nu"]["derived"], nu, 0.04)
    assert_agrees(transition["exponents"]["gamma_over_nu"]["derived"], eta, 0.015)


@pytest.mark.physics
def test_the_readme_finds_onsagers_transition(follow):
    daemon, _ = follow(README)
    assert_scan_finds(daemon, 2 / math.log(1 + math.sqrt(2)), nu=1, eta=1 / 4)


@pytest.mark.physics
def test_the_tutorial_solves_the_clock_model(follow):
    daemon, variables = follow(TUTORIAL)
    assert_scan_finds(daemon, 1.5 / math.log(1 + math.sqrt(3)), nu=5 / 6, eta=4 / 15)

    left, right = variables["figure"].axes
    assert Path("binder.png").read_bytes().startswith(b"\x89PNG")
    assert len(right.lines) == 4

    # Near the transition the curves lie far apart on the left, and together on the right.
    def spread(axes, x):
        return numpy.ptp([numpy.interp(x, *line.get_data()) for line in axes.lines[:4]])

    assert spread(left, 1.52) > 0.2 and max(spread(right, x) for x in (-2, -1, 0, 1)) < 0.03

    # The series gives the clock model's energy, which lacks the constant of the daemon's.
    observables = daemon.get(f"/v1/jobs/{variables['job']}/results")["observables"]
    assert variables["energy"].mean() == pytest.approx(
        observables["internal_energy"]["value"] - 0.5
    )


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((.*?)\) \|", (ROOT / README).read_text(), re.MULTILINE)
    assert sorted(map(Path, listed)) == [page for page in PAGES if page != README]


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
    source = (ROOT / "engine/analysis/statistics/doubt.c").read_text()
    codes = re.findall(r'\{WARNING_\w+, DOUBT_\w+, "(\w+)"\}', source)
    assert "crossover" in codes
    for page in ("docs/warnings.md", "schema/openapi/warnings.json"):
        assert [code for code in codes if code not in (ROOT / page).read_text()] == []
