"""Disks that fail before or after the work, and errors that must not look like the answer no."""

import asyncio
import errno
import json
import os
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

import pytest
import typer

from support import OPTIMAL_10, run_cli
from ucverify import Schedule, bench, check, load_case, save_schedule
from ucverify.experiments.bench.errors import NotSaved
from ucverify.formats.io import writing

FULL = os.strerror(errno.ENOSPC)
CHECK = "check kazarlis10 good.json"
SOLVE = "solve kazarlis10 --iterations 1"
BENCH = "bench --case kazarlis10 --trials 1 --iterations 1 --jobs 1"


@pytest.fixture(autouse=True, scope="module")
def load_before_patching():
    """A module that first loaded while a function was patched would keep the patch for good."""
    for package in ("ucverify.api", "ucverify.experiments", "ucverify.report"):
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("full").mkdir()
    save_schedule(Schedule.from_arrays(load_case("kazarlis10"), OPTIMAL_10), "good.json")


@pytest.fixture
def fill(monkeypatch):
    """Make the folder `full` refuse every file of more than `room` bytes."""
    draft = writing._draft

    def fill(room):
        def limited(folder, data):
            if "full" in folder.parts and len(data) > room:
                raise OSError(errno.ENOSPC, FULL)
            return draft(folder, data)

        monkeypatch.setattr(writing, "_draft", limited)

    return fill


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    out = tmp_path_factory.mktemp("baseline")
    return out, bench("kazarlis10", trials=1, iterations=1, jobs=1, out=out)


def raising(error):
    def fail(*args, **options):
        raise error

    return fail


@pytest.mark.parametrize(
    ("command", "work"),
    [
        (f"{CHECK} --report full/page.html", "api.check.check"),
        (f"{CHECK} --figures full/new/figures", "api.check.check"),
        ("bound kazarlis10 -o full/proof.json", "api.bound.bound"),
        (f"{SOLVE} -o full/plan.csv", "api.solve.solve"),
        (f"{SOLVE} --report full/page.html", "api.solve.solve"),
        (f"{BENCH} --out full/run", "experiments.bench.benchmark.bench"),
        ("reproduce --out full/run", "experiments.study.reproduction.reproduce"),
        ("regress baseline --junit full/gate.xml", "experiments.gate.regression.regress"),
        ("export kazarlis10 full/model.lp", "formats.milp.build_model"),
        ("convert kazarlis10 full/case.json", "formats.loading.load_either"),
    ],
)
def test_a_full_disk_is_found_before_the_work(command, work, run, fill, monkeypatch):
    fill(room=0)
    monkeypatch.setattr(f"ucverify.{work}", raising(AssertionError("the work began")))
    done = run(command)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"ucverify: {Path(command.split()[-1])}: cannot be written: {FULL}\n"


def test_figures_that_exist_are_found_before_the_work(run, monkeypatch):
    assert run(f"{CHECK} --figures figures --figure-format svg").returncode == 0
    monkeypatch.setattr("ucverify.api.check.check", raising(AssertionError("the work began")))
    for figure in sorted(Path("figures").iterdir()):
        done = run(f"{CHECK} --figures figures --figure-format svg")
        assert done.returncode == 2 and f"{figure}: already exists" in done.stderr
        figure.unlink()


@pytest.mark.parametrize("command", ["bound kazarlis10 -o full/out.json", f"{SOLVE} -o full/out.json"])
def test_the_json_result_outlives_its_file(command, run, fill):
    fill(room=100)
    done = run(f"{command} --json")
    assert json.loads(done.stdout)["lower_bound"] == pytest.approx(563_937.69, abs=0.02)
    assert (done.returncode, done.stderr.count(FULL)) == (2, 1)


def test_the_other_files_are_still_written(run, fill):
    fill(room=100)
    done = run(f"{CHECK} --report full/page.html --figures figures")
    assert (done.returncode, done.stderr) == (2, f"ucverify: {Path('full/page.html')}: cannot be written: {FULL}\n")
    assert "FEASIBLE" in done.stdout and done.stdout.count("Wrote") == 1 and "Wrote figures" in done.stdout
    assert len(list(Path("figures").iterdir())) == 2


def test_the_gate_prints_its_verdict_without_its_junit_file(baseline, run, fill):
    fill(room=10)
    done = run(f"regress {baseline[0]} --jobs 1 --junit full/gate.xml --json")
    assert (done.returncode, json.loads(done.stdout)["passed"]) == (2, True)
    assert "gate.xml" in done.stderr


@pytest.mark.parametrize(
    ("command", "work"),
    [(BENCH, "bench.benchmark.bench"), ("reproduce", "study.reproduction.reproduce")],
    ids=["bench", "study"],
)
def test_trials_are_printed_when_their_folder_fails_midway(command, work, baseline, run, fill, monkeypatch):
    fill(room=100)
    error = NotSaved(f"full/summary.csv: cannot be written: {FULL}", baseline[1])
    monkeypatch.setattr(f"ucverify.experiments.{work}", raising(error))
    done = run(f"{command} --out full")
    assert done.returncode == 2 and done.stderr.startswith(f"ucverify: {error}\n")
    assert "kazarlis10" in done.stdout and "Report" not in done.stdout


def test_ctrl_c_while_drawing_keeps_the_result(run, monkeypatch):
    monkeypatch.setattr("ucverify.report.pages.write_report", raising(KeyboardInterrupt()))
    done = run(f"{CHECK} --report page.html --json")
    assert (done.returncode, json.loads(done.stdout)["feasible"]) == (130, True)
    assert done.stderr == "ucverify: page.html: not written: interrupted\n"


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (EOFError(), 3),
        (BrokenPipeError(errno.EPIPE, "a worker's pipe"), 3),
        (SystemExit(1), 3),
        (typer.Abort(), 3),
        (asyncio.CancelledError(), 3),
        (OSError(errno.ENOSPC, FULL), 2),
        (KeyboardInterrupt(), 130),
    ],
    ids=repr,
)
def test_no_error_looks_like_the_answer_no(error, code, run, monkeypatch):
    monkeypatch.setattr("ucverify.api.check.check", raising(error))
    assert run(CHECK).returncode == code


def test_an_error_in_reporting_an_error_does_not_exit_1(run, monkeypatch):
    monkeypatch.setattr("ucverify.cli.streams.printable", raising(MemoryError()))
    assert run("check kazarlis10 missing.json").returncode == 3


@pytest.fixture
def no_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setattr(tempfile, "_candidate_tempdir_list", lambda: ["nowhere"])


@pytest.mark.parametrize("command", ["export kazarlis10 model.lp", f"{SOLVE} -o out.xlsx"])
def test_no_temporary_folder_gives_one_line(command, run, no_temporary_folder):
    done = run(command)
    assert done.returncode == 2 and "TMPDIR" in done.stderr and done.stderr.count("\n") == 1


def test_child_processes_need_no_temporary_folder(run, no_temporary_folder):
    assert run(BENCH).returncode == 0


def test_a_kernel_runs_when_its_cache_fills_the_disk(tmp_path, monkeypatch):
    Path("doubling.py").write_text(
        "from ucverify.heuristics.compiling.jit import lean_kernel\n@lean_kernel\ndef double(x):\n    return 2 * x\n"
    )
    monkeypatch.setattr("ucverify.heuristics.compiling.jit.source_hash", lambda module: "stamp")
    monkeypatch.syspath_prepend(tmp_path)
    attempts = []

    def save(cache, name, data):
        attempts.append(name)
        raise OSError(errno.ENOSPC, FULL)

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._save_data", save)
    assert import_module("doubling").double(21) == 42
    assert len(attempts) == 1


NO_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "1"}  # or the limit would leave cut-off .pyc files behind


def test_a_real_limit_on_file_size_leaves_the_result_and_no_draft():
    resource = pytest.importorskip("resource")
    done = run_cli(
        *f"{CHECK} --report full/page.html --json".split(),
        env={**os.environ, **NO_BYTECODE, "MPLCONFIGDIR": str(Path("good.json/cache").absolute())},  # cannot be made
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert json.loads(done.stdout)["cost"]["total"] == check("kazarlis10", "good.json").cost.total
    assert done.returncode == 2
    assert done.stderr == f"ucverify: full/page.html: cannot be written: {os.strerror(errno.EFBIG)}\n"
    assert not list(Path("full").iterdir())


def test_a_workbook_whose_temporary_files_fail_gives_one_line():
    resource = pytest.importorskip("resource")
    done = run_cli(
        "convert",
        "kazarlis100",
        "case.xlsx",
        env={**os.environ, **NO_BYTECODE},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 2
    assert (
        done.stderr == f"ucverify: case.xlsx: a temporary file for it: cannot be written: {os.strerror(errno.EFBIG)}\n"
    )
