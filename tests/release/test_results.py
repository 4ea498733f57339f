"""The same input gives what it gave in the release."""

import json

import pytest

import ucverify
from release import observe, recorded
from ucverify.testing import assert_feasible, assert_gap_at_most

RESULTS = recorded("results")
RUNS = [(case, method) for case, methods in RESULTS["runs"].items() for method in methods]


def test_fingerprints():
    assert observe.fingerprints() == RESULTS["fingerprints"]


@pytest.mark.parametrize(("case", "method"), RUNS)
def test_a_seeded_run(case, method):
    was, now = RESULTS["runs"][case][method], observe.seeded_run(case, method)
    assert now["commitment"] == was["commitment"]
    assert now["evaluations"] == was["evaluations"]
    assert now["cost"] == pytest.approx(was["cost"], abs=0.005)
    assert now["parameters"].items() >= was["parameters"].items()


@pytest.mark.parametrize("method", RESULTS["minima"])
def test_a_seeded_minimum(method):
    assert observe.seeded_minimum(method) == pytest.approx(RESULTS["minima"][method], rel=1e-9)


def short_of_demand(shortfall):
    """The outputs of the 10-unit optimum, with G2 making `shortfall` MW too little in hour 1."""
    case = ucverify.load_case("kazarlis10")
    _, power = ucverify.bound(case).schedule.arrays(case)
    power = power.copy()
    power[1, 0] -= shortfall
    return power


@pytest.mark.parametrize(("shortfall", "feasible"), [(0.0099, True), (0.0101, False)])
def test_check_allows_a_hundredth_of_a_megawatt_by_default(tmp_path, shortfall, feasible):
    result = ucverify.check("kazarlis10", short_of_demand(shortfall))
    assert (result.feasible, result.tolerance) == (feasible, 0.01)

    ucverify.save_schedule(result.schedule, tmp_path / "schedule.json")
    _, text = observe.run_command("check", "kazarlis10", tmp_path / "schedule.json", "--json")
    printed = json.loads(text)
    assert (printed["feasible"], printed["tolerance"]) == (feasible, 0.01)


def test_the_assertions_allow_a_hundredth_of_a_megawatt_by_default():
    assert_feasible("kazarlis10", short_of_demand(0.0099))
    assert_gap_at_most("kazarlis10", short_of_demand(0.0099), 0.01)
    with pytest.raises(AssertionError, match="balance"):
        assert_feasible("kazarlis10", short_of_demand(0.0101))
    with pytest.raises(AssertionError, match="balance"):
        assert_gap_at_most("kazarlis10", short_of_demand(0.0101), 0.01)


def test_bench_allows_a_hundredth_of_a_megawatt_by_default(tmp_path, monkeypatch):
    tables = [short_of_demand(0.0099).tolist(), short_of_demand(0.0101).tolist()]
    (tmp_path / "short.py").write_text(f"def solve(case, seed):\n    return {tables}[seed]\n")
    monkeypatch.chdir(tmp_path)

    result = ucverify.bench("kazarlis10", "short.py:solve", trials=2, jobs=1)
    assert [trial.status for trial in result.trials] == ["feasible", "infeasible"]

    line = "bench --case kazarlis10 --method short.py:solve --trials 2 --jobs 1 --json"
    _, text = observe.run_command(*line.split())
    assert [(problem["seed"], problem["status"]) for problem in json.loads(text)["problems"]] == [(1, "infeasible")]
