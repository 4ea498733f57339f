"""The same case in other units gets the same verdicts, and so does a folder that release 0.1.0 stored."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from experiments import toy

from support import FIELD
from ucverify import InputError, audit, bench, load_bench, load_case, regress
from ucverify.case.conversion import in_units_of
from ucverify.experiments.audit.costs import parse_cost
from ucverify.experiments.gate.comparison import compare
from ucverify.experiments.gate.pair import Pair
from ucverify.experiments.trials.trial import Trial
from ucverify.testing import assert_feasible, assert_gap_at_most

STORED = Path(__file__).parent / "stored"


def all_off(case, seed):
    return np.zeros((len(case.units), case.hours))


def gate_row(money, power, shift):
    """On costs that differ by a few dollars, with ties and with noise in their last digits."""
    rng = np.random.default_rng(3)
    case = in_units_of(load_case("kazarlis10"), money=1 / money, power=1 / power)

    def side(rise):
        costs = 563_940 + rise + 0.7 * rng.integers(6, size=20) + rng.normal(0, 1e-8, 20)
        return [Trial(case="c", method="m", seed=s, status="feasible", cost=c * money) for s, c in enumerate(costs)]

    (row,) = compare([Pair(case=case, before=side(0), after=side(shift), lower_bound=563_937.69 * money)])
    return row


@pytest.mark.parametrize(("money", "power"), [(1e-6, 1e-3), (1e-3, 1), (1 / 7, 1e3), (15_731, 1), (1e9, 1e-4)])
@pytest.mark.parametrize(("shift", "passes"), [(0, True), (1.4, False)])
def test_the_gate_gives_the_same_verdict_and_p_value(money, power, shift, passes):
    plain, scaled = gate_row(1, 1, shift), gate_row(money, power, shift)
    assert plain.passed == scaled.passed == passes
    assert (scaled.p_value, scaled.mean_gap) == pytest.approx((plain.p_value, plain.mean_gap))


def test_a_dark_microgrid_is_infeasible_unless_the_user_allows_it(tmp_path):
    result = bench([FIELD / "micro.json", toy.case()], all_off, trials=1, jobs=1)
    assert [row.feasible for row in result.rows] == [0, 0] and result.experiment.settings.tolerance is None
    with pytest.raises(AssertionError, match="balance"):
        assert_feasible(FIELD / "micro.json", np.zeros((2, 3)))
    bench(FIELD / "micro.json", all_off, trials=1, tolerance=0.01, bound=True, out=tmp_path)
    (row,) = load_bench(tmp_path).rows
    assert (row.feasible, row.mean_gap, row.lower_bound) == (1, None, pytest.approx(6.45, rel=1e-4))


def test_costs_in_millions_keep_their_digits(tmp_path):
    case = in_units_of(toy.case(), money=1e6, power=1)
    result = bench(case, [toy.by_seed, "bcso"], trials=1, seed=1, iterations=2, jobs=1, out=tmp_path)
    assert "0.012007" in result.table().to_markdown()
    assert result.trials[1].history[-1][2] == pytest.approx(result.trials[1].cost, rel=1e-6)
    worse = regress(tmp_path, against="by_seed", seed=2)
    assert "rose by 0.000007" in worse.findings[0] and "0.012014" in worse.table().to_markdown()


def test_a_gap_limit_holds_in_millions():
    with pytest.raises(AssertionError, match=r"is 0\.68[67]\d%"):  # 0.6866% from the optimum; the bound may be looser
        assert_gap_at_most(FIELD / "k10musd.json", FIELD / "k10musd.dearer.json", 1e-4)


@pytest.mark.parametrize("money", [1e-9, 1e-6, 1e4, 1e13])
def test_audit_in_any_currency(money):
    case = in_units_of(toy.case(), money=1 / money, power=1)
    verdicts = [audit(case, f"{cost * money:.6e}").verdict for cost in (11_999.9, 12_000, 12_000.1)]
    assert verdicts == ["impossible", "optimal", "possible"]


def test_a_cost_within_a_solvers_rounding_of_the_bound_is_not_impossible():
    lower = audit("kazarlis10", 563_938).lower_bound
    assert [audit("kazarlis10", lower - miss).verdict for miss in (1e-6, 0.005)] == ["optimal", "impossible"]


def test_a_large_float_is_good_to_its_units():
    assert str(parse_cost(7e16)) == "70000000000000000"


def test_a_start_cost_that_falls_is_audited_exactly():
    path = FIELD / "falling_start.csv"
    assert audit(path, 5000).verdict == "impossible"
    assert audit(path, 11_100).verdict == "optimal"


def test_bench_and_the_assertions_bound_it_too():
    path, best = FIELD / "falling_start.csv", [[1, 1, 1], [0, 0, 1]]
    assert 11_098 < bench(path, all_off, trials=1, bound=True).lower_bounds["falling_start"] <= 11_100
    assert assert_gap_at_most(path, best, 1e-4).lower_bound <= 11_100


@pytest.fixture
def micro(tmp_path, monkeypatch):
    """Release 0.1.0 stored it, with `milp` and a solver that leaves every unit off, which it called feasible."""
    monkeypatch.chdir(shutil.copytree(STORED / "micro-0.1.0", tmp_path / "project"))
    return Path("folder")


def test_the_first_releases_verdicts_and_bounds_on_a_microgrid_are_not_relied_on(micro):
    resumed = bench(FIELD / "micro.json", ["milp", "dark.py:solve"], trials=1, out=shutil.copytree(micro, "copy"))
    assert resumed.resumed == 2
    for result in (load_bench(micro), resumed, load_bench("copy")):
        assert [trial.status for trial in result.trials] == ["feasible", "infeasible"]
        assert not result.lower_bounds and result.trials[0].lower_bound is None
        assert "an earlier release" in result.notes[0]
    with pytest.raises(InputError, match="gates nothing"):
        regress(micro)


def test_a_tolerance_that_is_asked_for_again_is_honoured(micro):
    result = bench(FIELD / "micro.json", ["milp", "dark.py:solve"], trials=1, tolerance=0.01, out=micro)
    assert result.trials[1].only_by_tolerance and load_bench(micro).rows == result.rows


def test_an_ordinary_folder_of_the_first_release_resumes_under_a_cases_new_name(tmp_path):
    folder = shutil.copytree(STORED / "milp", tmp_path / "copy")
    plan = json.loads((folder / "experiment.json").read_text())
    (folder / "experiment.json").write_text(json.dumps({key: plan[key] for key in plan.keys() - {"scaled"}}))
    assert load_bench(folder).experiment.settings.tolerance == 0.01
    result = bench(replace(load_case("kazarlis10"), name="kazarlis10, reserve 10%"), "milp", trials=1, out=folder)
    assert (result.resumed, result.notes, result.experiment.settings.tolerance) == (1, (), 0.01)
    assert result.trials[0].exact_cost == pytest.approx(563_937.69, abs=0.005)
    assert load_bench(folder).trials == result.trials and len(list(folder.glob("trials/*"))) == 1
