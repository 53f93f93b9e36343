"""Includes point one way; see docs/architecture.md."""
import graphlib
import re
from pathlib import PurePath

from support.contract import ROOT

STEPS = [f"engine/analysis/{step}/" for step in ("statistics", "job", "study", "plan")]
# Each may include only from those before it. Statistics come before all that knows of spins.
LAYERS = [
    "engine/base/",
    STEPS[0],
    ("engine/model/", "engine/measure/", "engine/update/"),
    *STEPS[1:],
    "schema/",
    "daemon/",
    "api/",
    "daemon/main.c",
]
SOURCES = {
    str(path.relative_to(ROOT)): path.read_text()
    for top in ("engine", "schema", "daemon", "api")
    for path in (ROOT / top).rglob("*.[ch]")
}
INCLUDES = {name: re.findall(r'#include "(.+)"', text) for name, text in SOURCES.items()}


def layer_of(name):
    """-1 for a file that is in none, such as a loose module of the analysis."""
    return max((place for place, each in enumerate(LAYERS) if name.startswith(each)), default=-1)


def test_every_file_is_in_a_layer():
    assert [name for name in SOURCES if layer_of(name) < 0] == []


def test_no_file_includes_from_a_later_layer():
    backwards = [
        (name, header)
        for name, headers in INCLUDES.items()
        for header in headers
        if layer_of(header) > layer_of(name)
    ]
    assert backwards == []


def test_the_modules_of_the_analysis_form_no_circle():
    """A module is a header with the source of the same name."""
    uses = {}
    for name, headers in INCLUDES.items():
        if name.startswith("engine/analysis/"):
            own = PurePath(name).with_suffix("")
            others = {PurePath(header).with_suffix("") for header in headers} - {own}
            uses.setdefault(own, set()).update(others)
    assert len(list(graphlib.TopologicalSorter(uses).static_order())) >= len(uses) > 50
