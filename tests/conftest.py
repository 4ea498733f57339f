import shlex
import signal
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import count
from pathlib import Path

import pytest

# A shell ignores Ctrl-C in a job that it runs in the background, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

_MANY_SEEDS = 30
_FEWEST_SEEDS = 10


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Also run the long tests, and every seed of the random ones.")


def pytest_collection_modifyitems(config, items):
    """The usual run takes a quarter of each long run of seeds from 0. Seeds that are listed apart always stay."""
    if config.getoption("--long"):
        return
    seeds = defaultdict(set)
    for item in items:
        seeds[item.function].add(_seed_of(item))

    def is_long(item):
        run_length = next(seed for seed in count() if seed not in seeds[item.function])
        is_spare = run_length >= _MANY_SEEDS and _seed_of(item) in range(
            max(run_length // 4, _FEWEST_SEEDS), run_length
        )
        return is_spare or item.get_closest_marker("long")

    config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
    items[:] = [item for item in items if not is_long(item)]


def _seed_of(item):
    return item.callspec.params.get("seed") if hasattr(item, "callspec") else None


@pytest.fixture(autouse=True, scope="session")
def wide_terminal():
    """So that a test finds a sentence on one line."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "1000")
        yield


@pytest.fixture(autouse=True, scope="session")
def cache_of_wider_fixtures(tmp_path_factory):
    """They are made before a test has its own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UCVERIFY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def reference_cache(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own cache."""
    folder = Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))  # `mktemp` would list all the others
    monkeypatch.setenv("UCVERIFY_CACHE", str(folder))
    return folder


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command line in this process, which spares the program's start and lets a test patch it."""
    from ucverify.cli.app import main

    def run(command):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as leaving:
            patch.setattr(sys, "argv", ["ucverify", *shlex.split(command)])
            for name in ("stdout", "stderr", "excepthook", "unraisablehook"):  # the program replaces these
                patch.setattr(sys, name, getattr(sys, name))
            main()
        return subprocess.CompletedProcess(command, leaving.value.code, *capsys.readouterr())

    return run
