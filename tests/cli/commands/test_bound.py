import json
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace

import numpy as np
import psutil
import pytest

from support import OPTIMAL_10, edge_cases, posix, run_cli
from support.waiting import is_gone, until
from ucverify import Schedule, load_case, save_case, save_schedule


def test_bound_writes_a_reference_once(tmp_path):
    done = run_cli("bound", "kazarlis10", "--json", "-o", tmp_path / "ref.json")
    assert {"status", "lower_bound", "upper_bound", "gap", "seconds", "reason"} <= set(json.loads(done.stdout))
    save_schedule(Schedule.from_arrays(load_case("kazarlis10"), OPTIMAL_10), tmp_path / "s.json")
    assert run_cli("check", "kazarlis10", tmp_path / "s.json", "--reference", tmp_path / "ref.json").returncode == 0
    assert run_cli("bound", "kazarlis10", "-o", tmp_path / "ref.json").returncode == 2
    assert run_cli("bound", "kazarlis10", "-o", tmp_path / "ref.json", "--force").returncode == 0


def test_bound_exits_1_for_an_infeasible_case_and_3_with_nothing_to_show(tmp_path):
    save_case(next(case for case, optimum in edge_cases() if optimum is None), tmp_path / "case.json")
    assert run_cli("bound", tmp_path / "case.json").returncode == 1
    assert run_cli("bound", "kazarlis10", "--fresh", "--time-limit", "0.001").returncode == 3


class Terminal:
    """A pseudo-terminal, and all that was drawn on it. A progress bar is drawn on nothing else."""

    def __init__(self):
        self._screen, self.device = os.openpty()
        self.shown = b""
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self):
        with suppress(OSError):  # how Linux says that the last writer has left
            while drawn := os.read(self._screen, 4096):
                self.shown += drawn
        os.close(self._screen)


@pytest.fixture
def long_bound(tmp_path):
    """A proof that would take hours, from when its progress bar shows the solver at work, and a bound."""
    case = load_case("kazarlis100")
    unlike_units = [replace(unit, p_max=unit.p_max + number / 11) for number, unit in enumerate(case.units)]
    case = replace(case, units=unlike_units)
    save_case(case, tmp_path / "case.json")
    save_schedule(Schedule.from_arrays(case, np.tile(OPTIMAL_10, (10, 1))), tmp_path / "start.json")
    command = "-m ucverify bound case.json --fresh --gap 0 --threads 2 --start start.json --json -o ref.json"
    terminal = Terminal()
    process = psutil.Popen(
        [sys.executable, *command.split()],
        cwd=tmp_path,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "200"},
        stdout=subprocess.PIPE,
        stderr=terminal.device,
        start_new_session=True,
    )
    os.close(terminal.device)
    with process:
        try:
            until(lambda: re.search(rb"bound [\d,.]+ \$", terminal.shown) or process.poll() is not None)
            assert process.poll() is None, terminal.shown
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def wait_until_gone(children):
    assert children
    until(lambda: all(is_gone(child.pid) for child in children))


@posix
def test_ctrl_c_prints_and_saves_the_best_so_far(long_bound, tmp_path):
    children = long_bound.children(recursive=True)
    os.killpg(long_bound.pid, signal.SIGINT)
    printed, _ = long_bound.communicate(timeout=60)
    result = json.loads(printed)
    assert (long_bound.returncode, result["status"]) == (130, "interrupted")
    assert result["lower_bound"] < result["upper_bound"]
    assert json.loads((tmp_path / "ref.json").read_bytes())["reference"]["lower_bound"] == result["lower_bound"]
    wait_until_gone(children)


@posix
def test_workers_do_not_outlive_a_killed_parent(long_bound):
    children = long_bound.children(recursive=True)
    long_bound.kill()
    wait_until_gone(children)
