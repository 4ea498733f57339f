"""Users' functions, wherever they come from and whatever they do."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from experiments import toy

from ucverify import InputError, bench

CRASH = "was killed by SIGSEGV" if os.name == "posix" else "exited with code 3"


def test_each_kind_of_misbehaviour_is_recorded_and_the_rest_go_on(capfd):
    result = bench(toy.case(), toy.unruly, trials=9, seed=1, jobs=2)
    expected = [
        ("failed", "sys.exit(4)"),
        ("failed", f"{CRASH}; its last output: last words"),
        ("failed", "KeyError: 'no such thing' (toy.py, line"),
        ("failed", "EOFError"),
        ("failed", "returned None"),
        ("failed", "no valid schedule"),
        ("infeasible", "hour 1"),
        ("feasible", "11,000"),
    ]
    for trial, (status, words) in zip(result.trials, expected, strict=False):
        assert trial.status == status and words in trial.cause, trial
    assert [trial.cost for trial in result.trials] == [None] * 7 + [12_000, 12_007]
    assert capfd.readouterr() == ("", "")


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
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=600)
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


def test_a_function_of_a_notebook_travels_with_what_it_uses():
    cell = {"__name__": "__main__", "HOURS": 2}
    exec("def run(case, seed): return [[1] * 24, [1] * HOURS + [0] * (24 - HOURS)]", cell)
    result = bench(toy.case(), cell["run"], trials=1)
    assert (result.experiment.methods[0].kind, result.rows[0].best) == ("object", 12_014)


def test_a_solver_that_changes_the_folder_does_not_move_the_next_trial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("inner").mkdir()

    def wanders(case, seed):
        os.chdir("inner")
        return toy.waste(seed)

    assert [trial.cost for trial in bench(toy.case(), wanders, trials=2, jobs=1).trials] == [12_000, 12_007]


POOLS = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

def row(hours): return [1] * hours + [0] * (24 - hours)

def run(case, seed):
    with (ProcessPoolExecutor(1) if seed else multiprocessing.get_context("spawn").Pool(1)) as pool:
        return list(pool.map(row, [24, seed]))
"""


def test_a_solver_may_start_pools_of_its_own(tmp_path):
    (tmp_path / "pooled.py").write_text(POOLS)
    result = bench(toy.case(), f"{tmp_path / 'pooled.py'}:run", trials=2, jobs=1)
    assert [(trial.cost, trial.cause) for trial in result.trials] == [(12_000, None), (12_007, None)]


def test_a_module_that_parses_its_arguments_does_not_see_ours(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["ucverify", "bench", "--case", "toy"])
    source = f"import argparse\nargparse.ArgumentParser().parse_args()\nrun = lambda c, s: {toy.waste(1).tolist()}"
    (tmp_path / "parsing.py").write_text(source)
    assert bench(toy.case(), f"{tmp_path / 'parsing.py'}:run", trials=1).rows[0].best == 12_007


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import sys; sys.exit(2)", r"called sys.exit\(2\) \(broken.py, line 1\)"),
        ("import os; print('no licence'); os._exit(5)", "it exited with code 5; its last output: no licence"),
        ("run = 3", "must be a function"),
    ],
)
def test_a_module_that_cannot_be_loaded_is_bad_input(tmp_path, source, message):
    (tmp_path / "broken.py").write_text(source)
    with pytest.raises(InputError, match=f"cannot be loaded: {message}"):
        bench(toy.case(), f"{tmp_path / 'broken.py'}:run")
