import json
from dataclasses import replace

import numpy as np
import pytest

from support import OPTIMAL_10, SHARED, edge_cases, needs_shared, unit
from ucverify import Case, InputError, NoAnswerError, Start, bound, check, load_case, solve
from ucverify.bounding import tasks
from ucverify.bounding.supervisor import Supervisor
from ucverify.cases.generated import repeated_days

EDGE = {case.name: case for case, _ in edge_cases()}


def uneven(size):
    """The bundled fleet without its symmetry, which no solver closes quickly."""
    case, rng = load_case(f"kazarlis{size}"), np.random.default_rng(0)
    return replace(case, name="uneven", units=[replace(u, p_max=u.p_max + rng.uniform(0, 9)) for u in case.units])


@pytest.mark.parametrize(
    ("name", "threads", "optimum"), [("kazarlis10", 2, 563_937.69), ("kazarlis20", 1, 1_123_297.43)]
)
def test_the_optimum_is_proved_to_the_cent(name, threads, optimum):
    result = bound(name, gap=0, fresh=True, threads=threads)
    assert result.status == "optimal"
    assert [result.lower_bound, result.upper_bound] == pytest.approx([optimum] * 2, abs=0.01)
    assert check(name, result.schedule, tolerance=1e-6).violations == ()
    assert "stored" not in result.reason


@pytest.mark.parametrize(("size", "optimum", "within"), [(100, 5_597_770.34, 7e-4), (1000, 55_946_150.35, 2e-4)])
def test_prices_alone_come_close(size, optimum, within):
    result = bound(f"kazarlis{size}", method="lagrangian", fresh=True)
    assert (result.status, result.upper_bound) == ("bound_only", None)
    assert optimum * (1 - within) < result.floor == result.lower_bound < optimum


def time_is_up_when(monkeypatch, has_happened):
    """The run's clock stands still until then, so that the machine's speed decides nothing."""
    monkeypatch.setattr(Supervisor, "seconds", property(lambda run: 1e6 if has_happened(run) else 0.0))


def test_a_time_limit_returns_the_best_so_far(monkeypatch):
    time_is_up_when(monkeypatch, lambda run: run.prices is not None)
    case = uneven(100)
    result = bound(case, gap=0, time_limit=6, start=np.tile(OPTIMAL_10, (10, 1)))
    assert result.status == "time_limit"
    assert result.floor <= result.lower_bound < result.upper_bound == check(case, result.schedule).cost.total


def test_a_limit_too_short_for_anything_says_so():
    result = bound(uneven(10), time_limit=1e-3)
    assert (result.status, result.lower_bound, result.gap) == ("time_limit", None, None)


def test_an_infeasible_start_is_reported_and_passed_over():
    result = bound("kazarlis10", start=np.zeros((10, 24)))
    assert result.status == "optimal"
    assert "starting schedule is infeasible" in result.reason


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("too-much-demand", ["Hour 2", "50 MW short"]),
        ("must-run-held-off", ["must must run", "min_down"]),
        ("valley", ["balance", "hour 2", "50 MW above", "only"]),
        ("steep-step", ["Hour 2", "10 MW short", "slow"]),
    ],
)
def test_an_infeasible_case_is_explained(name, words):
    result = bound(EDGE[name])
    assert (result.status, result.lower_bound) == ("infeasible", None)
    assert all(word in result.reason for word in words), result.reason


def pretend(monkeypatch, tmp_path, body):
    """Put another task in place of the MILP."""
    imports = "import os, time\nfrom ucverify.bounding.messages import *"
    (tmp_path / "pretender.py").write_text(f"{imports}\ndef run_milp(link, **_):\n    {body}\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(__import__("sys").modules, "pretender", raising=False)
    monkeypatch.setattr(tasks, "run_milp", __import__("pretender").run_milp)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("link.send(BoundProved(563_938.0))", "563,938.000 \\$ is false"),
        ("link.send(NoSolution())", "solver fault"),
    ],
)
def test_a_faulty_solver_gives_no_answer_and_nothing_is_stored(monkeypatch, tmp_path, reference_cache, body, words):
    pretend(monkeypatch, tmp_path, body)
    with pytest.raises(NoAnswerError, match=words):
        bound("kazarlis10", fresh=True, start=OPTIMAL_10)
    assert not list(reference_cache.rglob("*.json"))


@pytest.mark.parametrize(
    ("body", "words"), [("os.abort()", "was killed by SIGABRT"), ("raise MemoryError", "MemoryError")]
)
def test_a_crash_keeps_the_floor_and_the_best_schedule(monkeypatch, tmp_path, body, words):
    pretend(monkeypatch, tmp_path, body)
    result = bound("kazarlis10", fresh=True, start=OPTIMAL_10)
    assert (result.status, result.failed, round(result.upper_bound)) == ("bound_only", True, 563_938)
    assert result.lower_bound == result.floor > 559_000
    assert words in result.reason


@pytest.mark.parametrize("ending", ["os.abort()", "raise RuntimeError"])
def test_no_bound_is_kept_from_a_solve_that_ends_in_an_error(monkeypatch, tmp_path, ending):
    pretend(monkeypatch, tmp_path, f"link.send(RunningBound(563_000.0)); {ending}")
    result = bound("kazarlis10", fresh=True, start=OPTIMAL_10)
    assert result.failed
    assert result.lower_bound == result.floor < 560_000


def test_a_long_horizon_with_an_open_gap_ends_no_worse_than_a_quick_solve(monkeypatch, tmp_path):
    case = repeated_days(8)
    quick = solve(case, method="memetic")  # which also compiles it
    pretend(monkeypatch, tmp_path, "pass")
    assert bound(case, gap=0, threads=1, fresh=True).upper_bound <= quick.cost.total + 0.01


def test_an_explanation_that_the_time_limit_cut_short_says_so(monkeypatch, tmp_path):
    pretend(monkeypatch, tmp_path, "link.send(NoSolution()); time.sleep(1e6)")
    time_is_up_when(monkeypatch, lambda run: run.infeasible and "HiGHS" in run.infeasible)
    result = bound(EDGE["valley"], threads=2, time_limit=8)
    assert result.status == "infeasible"
    assert "The time limit of 8 s cut the explanation short" in result.reason


def test_a_floor_above_the_dearest_schedule_proves_that_there_is_none(reference_cache):
    # The unit must make 100 MW in hours 1 and 3, and cannot stop for the one hour between.
    case = Case(name="c", demand=[100, 5, 100], units=[unit(min_down=2)])
    result = bound(case, method="lagrangian")
    assert (result.status, result.lower_bound) == ("infeasible", None)
    assert "in hour 2" in result.reason
    assert "above 3,000.00 $, the most that any schedule could cost" in result.reason
    assert not list(reference_cache.rglob("*.json"))


def test_a_fleet_short_by_a_watt_is_no_contradiction():
    thirds = [unit(name, p_max=33.333333) for name in "abc"]
    case = Case(name="c", demand=[100], units=[*thirds, unit("d", initial_hours=-1, starts=(Start(1, 5000),))])
    assert bound(case, gap=0).lower_bound == pytest.approx(6000)
    result = check(case, np.array([[1], [1], [1], [0]]))
    assert (result.feasible, result.gap) == (True, None)
    assert bound(replace(case, units=thirds)).status == "infeasible"


def test_a_solver_that_ignores_its_time_limit_is_stopped(monkeypatch, tmp_path):
    pretend(monkeypatch, tmp_path, "link.send(BoundProved(563_000.0)); time.sleep(1e6)")
    time_is_up_when(monkeypatch, lambda run: run.lower_bound == 563_000)
    result = bound("kazarlis10", fresh=True, start=OPTIMAL_10, time_limit=4)
    assert (result.status, result.lower_bound, round(result.upper_bound)) == ("time_limit", 563_000, 563_938)


@pytest.mark.parametrize(
    "option", [{"gap": -1}, {"gap": np.nan}, {"time_limit": 0}, {"threads": 0}, {"method": "mlip"}]
)
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        bound("kazarlis10", **option)


@needs_shared
@pytest.mark.long
def test_a_real_system_agrees_with_the_peers_bounds():
    result = bound(SHARED / "data/pglib-uc/rts_gmlc/2020-07-06.json", gap=1e-3)
    assert result.status == "gap_reached"
    assert result.lower_bound <= 3_732_822.95 and result.upper_bound >= 3_728_654
    assert json.loads(json.dumps(result.to_dict()))["gap"] <= 1e-3
