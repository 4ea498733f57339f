import json
import os

from support import OPTIMAL_10, run_cli, unit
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
    assert set(result["cost"]) == {"total", "fuel", "startup", "shutdown", "injections", "storage", "penalties"}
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
