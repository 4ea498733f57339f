import json
import pickle
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest

import ucverify
from support import OPTIMAL_10, ROOT, SHARED, edge_cases, enumerate_optimum, needs_shared, random_case, unit
from support.enumeration import STRICT
from support.peer import PEER_BOUND
from support.searches import solved_or_none
from ucverify import Case, InputError, NoAnswerError, solve
from ucverify.cases.generated import ramped_fleet
from ucverify.checker import verify
from ucverify.heuristics import METHODS
from ucverify.heuristics.methods import load_method
from ucverify.heuristics.optimise import minimise_binary

SWARMS = [name for name in METHODS if name != "memetic"]
GUIDE = (ROOT / "docs" / "heuristics.md").read_text("utf-8")


def cost_or_none(case, **options):
    if (result := solved_or_none(case, **options)) is None:
        return None
    assert verify(case, *result.schedule.arrays(case), STRICT).feasible
    return result.cost.total


@pytest.mark.parametrize("method", SWARMS)
def test_a_run_is_checked_repeatable_and_keeps_its_record(method, capsys):
    result, again, other = (solve("kazarlis40", method=method, seed=seed, evaluations=1001) for seed in (3, 3, 4))
    assert result.feasible and result.tolerance == 1e-6 and result.cost.total > 2_242_575.49
    assert result.schedule == again.schedule != other.schedule and result.history == again.history
    assert (result.method, result.seed, result.evaluations, result.stopped) == (method, 3, 1001, "evaluations")
    assert all(a[0] < b[0] and a[1] >= b[1] - 1e-4 for a, b in pairwise(result.history))
    assert result.history[-1] == (1001, result.cost.total)
    assert pickle.loads(pickle.dumps(result)) == result
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("method", SWARMS)
def test_iterations_and_time_end_a_run(method):
    result = solve("kazarlis10", method=method, population=10, iterations=7, time_limit=100)
    assert (result.stopped, len(result.history)) == ("iterations", 8)
    assert result.evaluations == {"bcso": 45, "sa": 71}.get(method, 80)
    assert solve("kazarlis10", method=method, time_limit=0.02).stopped == "time_limit"


def test_a_time_limit_ends_a_large_population_midway():
    result = solve("kazarlis1000", time_limit=0)
    assert result.feasible and result.evaluations < 150


# The hybrids must find their outputs too, where random search is given the best; they have tests of their own.
@pytest.mark.parametrize(
    "method", [name for name in [name for name in SWARMS if name != "random"] if name not in ("hpso", "brga")]
)
def test_every_method_beats_coin_tosses(method):
    ours, chance = (solve("kazarlis40", method=m, population=30, evaluations=3000) for m in (method, "random"))
    assert ours.cost.total < chance.cost.total


@pytest.mark.parametrize("method", SWARMS)
def test_every_parameter_is_documented_and_takes_effect(method):
    def visited(**changes):
        points = []

        def objective(x):
            points.append(x.tobytes())
            return x @ np.sin(np.arange(40))

        population = 120 if method == "bgso" else 10  # a glowworm's range shrinks only in a crowd
        minimise_binary(objective, 40, method=method, iterations=20, parameters={"population": population, **changes})
        return points

    def history(**changes):
        """For what acts only on a case: by its priority list or on its outputs."""
        return solve("kazarlis40", method=method, iterations=150, parameters={"population": 12, **changes}).history

    for name, default in load_method(method).parameters.items():
        assert f"`{name}`" in GUIDE
        changed = default + 2 if isinstance(default, int) else 0.7 if (default or 0) < 0.4 else default / 10
        if name in ("guidance", "output_v_max", "spread", "output_mutations"):
            assert history(**{name: changed}) != history(), name
        else:
            assert visited(**{name: changed}) != visited(), name


@pytest.mark.parametrize(("case", "optimum"), edge_cases(), ids=lambda value: getattr(value, "name", ""))
def test_edge_cases(case, optimum):
    assert cost_or_none(case, population=20, iterations=15) == (optimum and pytest.approx(optimum))


@pytest.mark.parametrize("ramps", [False, True])
def test_tiny_cases_against_enumeration(ramps):
    solvable = optimal = 0
    for seed in range(200, 227):
        case = random_case(seed, ramps=ramps)
        optimum = enumerate_optimum(case)
        cost = cost_or_none(case, method=SWARMS[seed % len(SWARMS)], population=40, iterations=8)
        assert (cost is None) == (optimum is None), seed
        if optimum is not None:
            assert cost >= optimum - 1e-3, seed
            solvable, optimal = solvable + 1, optimal + (cost < optimum + 0.01)
    assert optimal >= 0.85 * solvable > 10


@pytest.mark.parametrize(("seed", "ramps"), [(0, False), (5, True)])
def test_no_result_is_below_the_milp_bound(seed, ramps):
    case = random_case(seed, ramps=ramps, units=7, hours=8)
    cost, proof = cost_or_none(case, iterations=10), ucverify.bound(case, gap=0)
    assert cost is None if proof.status == "infeasible" else cost >= proof.lower_bound - 1e-3


def test_the_lp_serves_a_case_that_needs_looking_ahead():
    # Loaded fully in hour 1, the cheap unit could not come down for hour 2.
    cheap, dear = unit("cheap", ramp_down=10, must_run=True), unit("dear", p_min=0, fuel=ucverify.Quadratic(0, 20, 0))
    result = solve(Case(name="ahead", demand=(100, 30), units=[cheap, dear]), iterations=3)
    assert result.cost.total == pytest.approx(10 * (40 + 30) + 20 * 60)


def test_a_week_is_solved():
    day = ucverify.load_case("kazarlis10")
    week = Case(name="week", demand=day.demand * 7, reserve_fraction=0.1, units=day.units)
    assert solve(week, iterations=30).cost.total < 7 * 563_937.69 * 1.003


@pytest.mark.parametrize("method", SWARMS)
def test_a_ramped_fleet_gets_a_checked_schedule(method):
    cost = cost_or_none(ramped_fleet(), method=method, population=20, iterations=3)
    assert cost is not None
    assert cost >= PEER_BOUND


@needs_shared
@pytest.mark.parametrize("folder", ["rts_gmlc", "ca"])
@pytest.mark.long
def test_pglib_cases_get_a_checked_schedule(folder):
    paths = sorted((SHARED / "data" / "pglib-uc" / folder).glob("*.json"))
    assert paths and all(cost_or_none(ucverify.load_case(path), population=20, iterations=3) for path in paths)


def test_nothing_feasible_is_no_answer_and_names_the_fault():
    with pytest.raises(NoAnswerError, match=r"(?is)no feasible schedule.*hour 2.*bound=True"):
        solve(Case(name="short", demand=(50, 130), units=[unit()]), iterations=2)


def test_ctrl_c_returns_the_best_so_far():
    calls = []

    def progress(fraction, text):
        calls.append(fraction)
        if sum(call is not None for call in calls) == 4:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve("kazarlis20", progress=progress)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert result.stopped == "interrupted"
    assert result.schedule == solve("kazarlis20", iterations=3).schedule


def test_runs_in_threads_do_not_disturb_each_other():
    def run(seed):
        return solve("kazarlis20", seed=seed, iterations=10).history

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(4))) == list(map(run, range(4)))


def test_a_method_of_ones_own_cannot_pass_off_an_infeasible_schedule():
    def offer(run):
        assert run.settle(np.zeros((10, 24), bool))[0] == np.inf
        run.settle(OPTIMAL_10)

    result = solve("kazarlis10", method=offer)
    assert (round(result.cost.total, 2), result.method, result.stopped) == (563_937.69, "offer", "finished")
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL), ids=lambda code: code[-30:])
def test_the_examples_in_the_guide_run(code, capsys):
    names = {}
    exec(code, names)
    assert capsys.readouterr().out
    if "pbil" in names:
        assert code.count("\n") <= 30
        assert names["result"].cost.total < solve("kazarlis20", method="random", evaluations=15_150).cost.total


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "bsco"}, "did you mean"),
        ({"parameters": {"phy": 0.1}}, "did you mean 'phi'"),
        ({"parameters": {"c1": 1}}, "it has population, phi, v_max"),
        ({"parameters": {"phi": "much"}}, "phi: must be a number"),
        ({"parameters": {"phi": float("nan")}}, "phi: must be a number"),
        ({"parameters": {"v_max": None}}, "v_max: must be a number"),
        ({"parameters": {"population": 5}, "population": 6}, "twice"),
        ({"population": 1}, "at least 2"),
        ({"population": 2.5}, "whole number"),
        ({"population": 10**9}, "too many"),
        ({"seed": -1}, "seed"),
        ({"iterations": -1}, "iterations"),
        ({"evaluations": 0}, "evaluations"),
        ({"time_limit": float("inf")}, "time_limit"),
        ({"method": print, "population": 5}, "takes none"),
        ({"method": lambda run: run.evaluate(np.zeros((2, 240)))}, "Boolean rows"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message) as refusal:
        solve("kazarlis10", **options)
    assert "--" not in str(refusal.value)
