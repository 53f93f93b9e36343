from pathlib import Path

import pytest

from support.daemon import ASHKIND, Daemon


@pytest.fixture
def launch(tmp_path):
    """Starts daemons, by default all on one data folder, and checks that they stop cleanly."""
    started = []

    def start(*options, data="data", **arguments):
        started.append(Daemon(tmp_path / data, *options, **arguments))
        return started[-1]

    yield start
    for daemon in started:
        daemon.stop()


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One daemon for all the tests of a file."""
    with Daemon(tmp_path_factory.mktemp("daemon") / "data") as shared:
        yield shared


@pytest.fixture(scope="module")
def fast_daemon(tmp_path_factory):
    """Lattices small enough to enumerate take the general path, except in this program."""
    program = [Path(ASHKIND).parent / "tests/ashkind_all_fast"]
    with Daemon(tmp_path_factory.mktemp("fast") / "data", program=program) as started:
        yield started
