import json
import shlex
import subprocess
import sys
from functools import partial

import pytest
from experiments import toy

from ucverify import InputError, bench, check, solve


def test_rows_summarise_the_checkers_costs():
    result = bench(toy.case(), f"{toy.FILE}:by_seed", trials=3, seed=1, jobs=2)
    (row,) = result.rows
    assert (row.trials, row.feasible) == (3, 3)
    assert (row.best, row.mean, row.worst, row.std) == pytest.approx((12_007, 12_014, 12_021, 7))
    assert row.mean_gap is None
    assert result.to_frame(trials=True)["seed"].tolist() == [1, 2, 3]


def test_each_kind_of_misbehaviour_is_recorded_and_the_rest_go_on(capfd):
    result = bench(toy.case(), toy.unruly, trials=10, timeout=2, jobs=2)
    expected = [
        ("timeout", "still running after"),
        ("failed", "sys.exit(4)"),
        ("failed", "SIGSEGV"),
        ("failed", "KeyError: 'no such thing' (toy.py, line"),
        ("failed", "EOFError"),
        ("failed", "returned None"),
        ("failed", "no valid schedule"),
        ("infeasible", "hour 1"),
        ("feasible", "11,000"),
    ]
    for trial, (status, words) in zip(result.trials, expected, strict=False):
        assert trial.status == status and words in trial.cause, trial
    assert [trial.cost for trial in result.trials] == [None] * 8 + [12_000, 12_007]
    assert capfd.readouterr() == ("", "")


def test_compiling_does_not_count_against_the_limit():
    (trial,) = bench(toy.case(), toy.slow_to_compile, trials=1, timeout=1.8).trials
    assert trial.cost == 12_021
    assert trial.seconds < 1.8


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


def test_global_generators_do_not_depend_on_the_number_of_jobs():
    one, two = (bench(toy.case(), toy.noisy, trials=8, jobs=jobs) for jobs in (1, 2))
    assert [trial.schedule for trial in one.trials] == [trial.schedule for trial in two.trials]
    assert len({trial.cost for trial in one.trials}) > 1


def test_closures_and_partials_travel():
    hours = 2
    methods = {"closure": lambda case, seed: toy.waste(hours), "partial": partial(lambda n, c, s: toy.waste(n), 3)}
    assert [row.best for row in bench(toy.case(), methods, trials=1, jobs=1).rows] == [12_014, 12_021]


def test_a_plain_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import numpy, ucverify\n"
        "print('top')\n"
        "def all_on(case, seed): return numpy.ones((10, 24))\n"
        "print(ucverify.bench('kazarlis10', all_on, trials=2, jobs=1).rows[0].feasible)\n"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["top", "2"], done.stderr


def test_a_file_that_benchmarks_itself_on_import_is_refused(tmp_path):
    path = tmp_path / "loop.py"
    path.write_text("import ucverify\ndef f(case, seed): pass\nucverify.bench('kazarlis10', __file__ + ':f')\n")
    with pytest.raises(InputError, match="__main__"):
        bench(toy.case(), f"{path}:f")


def test_two_versions_of_a_solver_keep_their_own_helpers(tmp_path):
    for hours, name in enumerate(("old", "new"), 1):
        (tmp_path / name).mkdir()
        (tmp_path / name / "models.py").write_text(f"ROWS = {toy.waste(hours).tolist()}")
        (tmp_path / name / "solver.py").write_text("import models\ndef run(case, seed): return models.ROWS")
    result = bench(toy.case(), [f"{tmp_path / name}/solver.py:run" for name in ("old", "new")], trials=1, jobs=1)
    assert [row.best for row in result.rows] == [12_007, 12_014]


PROGRAM = """
import json, sys
case, seed, out, word = json.load(open(sys.argv[1])), int(sys.argv[2]), sys.argv[3], sys.argv[4]
assert word == "$HOME;x", word
rows = {unit["name"]: [1] * 24 for unit in case["units"]}
if seed == 0: json.dump({"commitment": rows}, open(out, "w"))
if seed == 1: open(out, "w").write("A,B\\n" + "50,0\\n" * 24)
if seed == 2: sys.exit("out of licences")
"""


def test_a_program_runs_without_a_shell(tmp_path):
    (tmp_path / "my solver.py").write_text(PROGRAM)
    line = shlex.join([sys.executable, str(tmp_path / "my solver.py")])
    result = bench(toy.case(), f"cmd:{line} {{case}} {{seed}} {{out}} $HOME;x", trials=4, jobs=1)
    assert [trial.cost for trial in result.trials] == [12_168, 12_000, None, None]
    assert "exited with code 1" in result.trials[2].cause and "out of licences" in result.trials[2].cause
    assert "wrote nothing" in result.trials[3].cause
    assert check(toy.case(), result.trials[0].schedule).cost.total == 12_168


def test_a_program_without_out_prints_its_schedule(tmp_path):
    (tmp_path / "p.py").write_text(f"print({json.dumps({'commitment': {'A': [1] * 24, 'B': [0] * 24}})!r})")
    result = bench(toy.case(), "cmd:" + shlex.join([sys.executable, str(tmp_path / "p.py")]), trials=1)
    assert result.rows[0].best == toy.OPTIMUM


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
