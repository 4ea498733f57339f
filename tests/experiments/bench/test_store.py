import json
import shutil
import signal
import subprocess
import sys

import pytest
from experiments import toy
from experiments.toy import calls

from support import posix
from support.waiting import is_gone, until
from ucverify import InputError, bench, load_bench, save_case
from ucverify.spelling import command_line

SOLVER = f"{toy.FILE}:by_seed"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    return folder, bench(toy.case(), "bcso", trials=2, iterations=2, jobs=1, out=folder)


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original[0], tmp_path / "copy")


@posix
@pytest.mark.parametrize(("signal_name", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_killed_run_resumes_with_nothing_lost_or_repeated(tmp_path, held, signal_name, code):
    blow = signal.Signals[signal_name]
    log, hold = held
    out, case = tmp_path / "out", tmp_path / "toy.json"
    save_case(toy.case(), case)
    command = ["bench", "--case", case, "--method", SOLVER, "--trials", "6", "--jobs", "1", "--out", out, "--json"]
    with subprocess.Popen([sys.executable, "-m", "ucverify", *command], stdout=subprocess.PIPE) as run:
        try:
            until(lambda: len(calls(log)) == 4 and len(list(out.glob("trials/*.json"))) == 3)
        finally:
            run.send_signal(blow)
        printed = run.communicate()[0]
    assert run.returncode == code
    assert blow == signal.SIGKILL or json.loads(printed)["missing"] == 3
    until(lambda: is_gone(calls(log)[-1].pid))
    assert load_bench(out).missing == 3

    hold.unlink()
    result = bench(case, SOLVER, trials=6, jobs=1, out=out)
    assert [seed for seed, _, _ in calls(log)] == [0, 1, 2, 3, 3, 4, 5]  # 3 was cut short
    assert result.resumed == 3
    assert [trial.cost for trial in result.trials] == [12_000 + 7 * seed for seed in range(6)]


def test_stored_trials_read_back_the_same(original):
    folder, result = original
    assert load_bench(folder).trials == result.trials
    assert (folder / "summary.csv").read_text() == result.table().to_csv()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"iterations": None}, "iterations is 2, not unset"),
        ({"methods": {"bcso": "bpso"}}, "the code of bcso has changed"),
        ({"cases": toy.case(demand=51)}, "the case toy has changed"),
    ],
)
def test_a_different_experiment_is_refused(folder, original, changes, message):
    with pytest.raises(InputError, match=message):
        bench(**{"cases": toy.case(), "methods": "bcso", "trials": 2, "iterations": 2, **changes}, out=folder)
    assert load_bench(folder).trials == original[1].trials


def test_an_edited_solver_is_a_different_experiment_until_forced(tmp_path):
    path, out = tmp_path / "solver.py", tmp_path / "out"
    path.write_text(f"def run(case, seed): return {toy.waste(1).tolist()}")
    bench(toy.case(), f"{path}:run", trials=1, out=out)
    path.write_text(f"def run(case, seed): return {toy.waste(2).tolist()}")
    (out / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"the code of .* has changed"):
        bench(toy.case(), f"{path}:run", trials=1, out=out)
    assert bench(toy.case(), f"{path}:run", trials=1, out=out, overwrite=True).rows[0].best == 12_014
    assert (out / "notes.txt").read_text() == "mine"


def test_a_folder_of_other_things_is_refused(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(InputError, match="holds no benchmark"):
        bench(toy.case(), out=tmp_path)
    with pytest.raises(InputError, match="is a file"):
        bench(toy.case(), out=tmp_path / "summary.csv")


def test_the_files_that_a_file_manager_leaves_do_not_count(tmp_path):
    for name in (".DS_Store", "Thumbs.db", "desktop.ini"):
        (tmp_path / name).touch()
    assert bench(toy.case(), toy.by_seed, trials=1, out=tmp_path).rows[0].best == toy.OPTIMUM


def test_advice_is_spelt_for_the_caller(folder, tmp_path):
    with pytest.raises(InputError, match="use overwrite=True to start afresh"):
        bench(toy.case(), out=folder)
    with command_line(), pytest.raises(InputError, match="use --force to start afresh"):
        bench(toy.case(), out=folder)
    with pytest.raises(InputError, match=r"`bench\(\.\.\., out=folder\)` stores one"):
        load_bench(tmp_path)


def test_a_stored_trial_has_named_parts_that_are_still_tuples(folder):
    trial = load_bench(folder).trials[1]
    assert trial.key == ("toy", "bcso", 1) and trial.key.seed == 1
    last = trial.history[-1]
    assert last == (2, trial.evaluations, last.cost) and last.iteration == 2


def test_a_damaged_trial_is_named_on_loading_and_run_again_on_resuming(folder, original):
    path = min(folder.glob("trials/*.json"))
    path.write_text(path.read_text()[:200])
    with pytest.raises(InputError, match=path.name):
        load_bench(folder)
    result = bench(toy.case(), "bcso", trials=2, iterations=2, out=folder)
    assert result.resumed == 1
    assert result.trials[0].schedule == original[1].trials[0].schedule


@pytest.mark.parametrize(
    ("pattern", "changes", "message"),
    [
        ("experiment.json", {"format": "ucverify-benchmark/2"}, "upgrade"),
        ("experiment.json", {"trials": "many"}, "trials"),
        ("experiment.json", {"settings": {"time_limit": -1}}, "time_limit"),
        ("trials/*", {"cost": None}, "cost"),
        ("trials/*", {"cost": float("nan")}, "cost"),
        ("trials/*", {"status": "fine"}, "status"),
        ("trials/*", {"history": [[1, 2]]}, "history"),
        ("trials/*", {"schedule": 5}, "schedule"),
        ("trials/*", {"seed": 9}, "another trial"),
    ],
)
def test_edited_files_get_one_clear_message(folder, pattern, changes, message):
    path = min(folder.glob(pattern))
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    with pytest.raises(InputError, match=f"{path.name}.*{message}"):
        load_bench(folder)
