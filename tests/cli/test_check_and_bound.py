import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

from support import OPTIMAL_10, edge_cases, run_cli, unit
from ucverify import Case, Schedule, load_case, save_case, save_schedule

CASE = load_case("kazarlis10")


def saved(tmp_path, on=OPTIMAL_10, claim=None):
    save_schedule(Schedule.from_arrays(CASE, on, claimed_cost=claim), tmp_path / "schedule.json")
    return tmp_path / "schedule.json"


def test_check_shows_picture_verdict_cost_and_gap(tmp_path):
    done = run_cli("check", "kazarlis10", saved(tmp_path))
    assert (done.returncode, done.stderr) == (0, "")
    for words in ("G10", "FEASIBLE", "559,847.69 $", "4,090.00 $", "rests on HiGHS", "without a solver", "0.0000%"):
        assert words in done.stdout


def test_check_loads_no_heavy_library(tmp_path):
    done = run_cli("check", "kazarlis10", saved(tmp_path), env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pyomo", "numba", "highspy", "pandas", "scipy", "matplotlib"}


def test_a_wrong_claim_is_feasible_and_exits_1(tmp_path):
    done = run_cli("check", "kazarlis10", saved(tmp_path, claim="563777"), "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["feasible"]) == (1, True)
    assert set(result["cost"]) == {"total", "fuel", "startup", "shutdown"}
    assert set(result["violations"][0]) == {"constraint", "unit", "hour", "amount", "message"}


def test_an_infeasible_schedule_exits_1_and_a_missing_one_2(tmp_path):
    done = run_cli("check", "kazarlis10", saved(tmp_path, ~OPTIMAL_10))
    assert done.returncode == 1 and "INFEASIBLE" in done.stdout
    done = run_cli("check", "kazarlis10", tmp_path / "absent.json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


def test_names_are_harmless_in_any_terminal(tmp_path):
    name = "[red]\x1b[2J机"
    save_case(Case(name="c", demand=[50], units=[unit(name)]), tmp_path / "case.json")
    save_schedule(Schedule(power={name: [500]}), tmp_path / "s.json")
    done = run_cli("check", "case.json", "s.json", cwd=tmp_path, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (1, "")
    assert "[red]\\x1b[2J" in done.stdout and "\x1b" not in done.stdout


def test_bound_writes_a_reference_once(tmp_path):
    done = run_cli("bound", "kazarlis10", "--json", "-o", tmp_path / "ref.json")
    assert {"status", "lower_bound", "upper_bound", "gap", "seconds", "reason"} <= set(json.loads(done.stdout))
    assert run_cli("check", "kazarlis10", saved(tmp_path), "--reference", tmp_path / "ref.json").returncode == 0
    assert run_cli("bound", "kazarlis10", "-o", tmp_path / "ref.json").returncode == 2
    assert run_cli("bound", "kazarlis10", "-o", tmp_path / "ref.json", "--force").returncode == 0


def test_bound_exits_1_for_an_infeasible_case_and_3_with_nothing_to_show(tmp_path):
    save_case(next(case for case, optimum in edge_cases() if optimum is None), tmp_path / "case.json")
    assert run_cli("bound", tmp_path / "case.json").returncode == 1
    assert run_cli("bound", "kazarlis10", "--fresh", "--time-limit", "0.001").returncode == 3


@pytest.fixture
def long_bound(tmp_path):
    """A proof that takes hours, once both its workers run."""
    case = load_case("kazarlis100")
    units = [replace(u, p_max=u.p_max + g / 11) for g, u in enumerate(case.units)]
    save_case(replace(case, units=units), tmp_path / "case.json")
    (tmp_path / "start.txt").write_text("\n".join("".join(map(str, row * 1)) for row in list(OPTIMAL_10) * 10))
    command = [
        "-m",
        "ucverify",
        "bound",
        "case.json",
        "--gap",
        "0",
        "--threads",
        "2",
        "--start",
        "start.txt",
        "--json",
        "-o",
        "ref.json",
    ]
    process = psutil.Popen([sys.executable, *command], cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True)
    while not any(child.cpu_times().user > 7 for child in process.children()):
        assert process.poll() is None
        time.sleep(0.1)
    with process:
        yield process
        if process.poll() is None:
            process.kill()


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_ctrl_c_prints_and_saves_the_best_so_far(long_bound, tmp_path):
    workers = long_bound.children()
    os.killpg(long_bound.pid, signal.SIGINT)
    result = json.loads(long_bound.communicate(timeout=60)[0])
    assert (long_bound.returncode, result["status"]) == (130, "interrupted")
    assert result["lower_bound"] < result["upper_bound"]
    assert json.loads((tmp_path / "ref.json").read_text())["reference"]["lower_bound"] == result["lower_bound"]
    assert not any(worker.is_running() for worker in workers)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_workers_do_not_outlive_a_killed_parent(long_bound):
    workers = long_bound.children()
    long_bound.kill()
    for _ in range(600):
        if not (workers := [w for w in workers if w.is_running() and w.status() != psutil.STATUS_ZOMBIE]):
            break
        time.sleep(0.1)
    assert workers == []


def test_cases_lists_optima_and_sources():
    rows = json.loads(run_cli("cases", "--json").stdout)["cases"]
    assert [row["units"] for row in rows] == [10, 20, 40, 60, 80, 100, 1000]
    assert "563,937.69 $  Kazarlis" in run_cli("cases").stdout
