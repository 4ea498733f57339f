import pytest
from experiments import toy

from ucverify import InputError, bench, solve


def test_rows_summarise_the_checkers_costs():
    result = bench(toy.case(), f"{toy.FILE}:by_seed", trials=3, seed=1, jobs=2)
    (row,) = result.rows
    assert (row.trials, row.feasible) == (3, 3)
    assert (row.best, row.mean, row.worst, row.std) == pytest.approx((12_007, 12_014, 12_021, 7))
    assert row.mean_gap is None
    assert result.to_frame(trials=True)["seed"].tolist() == [1, 2, 3]


def test_our_method_gives_what_solve_gives_for_that_seed():
    result = bench("kazarlis20", "bcso:phi=0.1,population=20", trials=3, seed=4, iterations=5, jobs=2)
    for trial in result.trials:
        direct = solve("kazarlis20", seed=trial.seed, population=20, iterations=5, parameters={"phi": 0.1})
        assert trial.schedule == direct.schedule
        assert trial.history[-1] == (5, direct.evaluations, pytest.approx(direct.cost.total, abs=0.01))
        assert trial.parameters["phi"] == 0.1 and "numba" in trial.versions
    assert result.rows[0].mean_gap == pytest.approx(result.rows[0].mean / 1_123_297.43 - 1, abs=1e-8)


def test_a_function_that_returns_a_solve_result_keeps_its_history():
    (trial,) = bench(toy.case(), lambda case, seed: solve(case, population=4, iterations=2), trials=1).trials
    assert (trial.evaluations, trial.history[-1][:2]) == (8, (2, 8))


def test_milp_trials_give_other_methods_their_gap():
    result = bench(toy.case(), ["milp", toy.by_seed], trials=1, seed=12, jobs=1)
    exact, other = result.rows
    assert exact.best == pytest.approx(toy.OPTIMUM) and result.trials[0].stopped == "optimal"
    assert other.mean_gap == pytest.approx(84 / 12_000, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("memtic", {}, "did you mean 'memetic'"),
        ("bcso:fi=0.1", {}, "no parameter 'fi'"),
        ("bcso:phi=high", {}, "NAME=NUMBER"),
        ("bcso:iterations=0", {}, "iterations"),
        ("milp:gaps=0", {}, "not 'gaps'"),
        (["bcso", "bcso"], {}, "twice"),
        ([], {}, "at least one"),
        (f"{toy.FILE}:noisey", {}, "did you mean 'noisy'"),
        (f"{toy.FILE}:waste", {}, r"function\(case, seed\)"),
        ("absent.py:solve", {}, "no file absent.py"),
        ("cmd:no-such-program {out}", {}, "no program"),
        ("cmd:'open", {}, "quotation"),
        ("bcso", {"trials": 0}, "trials"),
        ("bcso", {"jobs": 0}, "jobs"),
        ("bcso", {"seed": -1}, "seed"),
        ("bcso", {"time_limit": float("nan")}, "time_limit"),
    ],
)
def test_bad_input_is_refused_before_anything_is_stored(tmp_path, method, options, message):
    with pytest.raises(InputError, match=message):
        bench(toy.case(), method, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_two_cases_of_one_name_are_refused():
    with pytest.raises(InputError, match="two are named 'toy'"):
        bench([toy.case(), toy.case(demand=60)])
