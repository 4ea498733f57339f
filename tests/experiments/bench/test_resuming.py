"""Edits to the code behind a folder, and folders that cannot be written."""

import errno
import os
import py_compile
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from experiments import toy

from ucverify import InputError, bench, regress, reproduce
from ucverify.experiments.bench.errors import NotSaved

ROWS = "{'commitment': {'A': [1] * 24, 'B': [1] * HOURS + [0] * (24 - HOURS)}}"
SOLVERS = {
    "at the top": f"from pack.deep import HOURS\ndef run(case, seed): return {ROWS}",
    "indirectly": f"def run(case, seed):\n from pack.middle import HOURS\n return {ROWS}",
    "by name": (
        f"import importlib\ndef run(case, seed):\n HOURS = importlib.import_module('pack.deep').HOURS\n return {ROWS}"
    ),
    "by a computed name": f"HOURS = __import__('pack.' + 'deep').deep.HOURS\ndef run(case, seed): return {ROWS}",
}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pack").mkdir()
    Path("pack/middle.py").write_text("from .deep import HOURS")
    Path("pack/deep.py").write_text("HOURS = 1")
    Path("unused.py").write_text("HOURS = 1")


def edit_behind_the_bytecode():
    path = Path("pack/deep.py")
    py_compile.compile(str(path))
    stat = path.stat()
    path.write_text("HOURS = 2")
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


@pytest.mark.parametrize("way", [*SOLVERS, "in a program"])
def test_an_edit_to_an_imported_module_is_noticed_and_gated(way):
    program = f"import json\nfrom pack.middle import HOURS\nprint(json.dumps({ROWS}))"
    Path("solver.py").write_text(SOLVERS.get(way, program))
    method = "solver.py:run" if way in SOLVERS else f"cmd:{shlex.quote(sys.executable)} solver.py"
    assert bench(toy.case(), method, trials=1, out="out").rows[0].best == 12_007
    Path("unused.py").write_text("HOURS = 2")
    assert bench(toy.case(), method, trials=1, out="out").resumed == 1
    edit_behind_the_bytecode()
    with pytest.raises(InputError, match="has changed, in deep;"):
        bench(toy.case(), method, trials=1, out="out")
    assert regress("out").rows[0].mean == 12_014


SCRIPT = """
import numpy, ucverify
from pack.middle import HOURS
def rows(): return numpy.ones((10, 24 * HOURS))
def run(case, seed): return rows()
print(ucverify.bench("kazarlis10", run, trials=1, out="out").resumed)
"""


def test_so_is_one_behind_a_function_of_a_script():
    def output(script):
        Path("script.py").write_text(script)
        done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=600)
        return done.stdout + done.stderr

    assert output(SCRIPT) == "0\n"
    assert output(SCRIPT + "print('more')") == "1\nmore\n"
    Path("pack/deep.py").write_text("HOURS = 2 - 1")
    assert "has changed, in deep, rows();" in output(SCRIPT.replace("ones", "zeros"))


def fill_the_disk(monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)


@pytest.mark.parametrize(("moment", "finished"), [("1 of 3 trials", 2), ("3 of 3 trials", 3)])
def test_a_disk_that_fills_does_not_take_the_finished_trials(monkeypatch, moment, finished):
    def progress(fraction, text):
        if text == moment:
            fill_the_disk(monkeypatch)

    with pytest.raises(NotSaved, match="No space left") as failure:
        bench(toy.case(), toy.by_seed, trials=3, jobs=1, out="out", progress=progress)
    assert [trial.cost for trial in failure.value.result.trials] == [12_000, 12_007, 12_014][:finished]


def test_a_full_disk_is_found_before_any_trial_runs(monkeypatch):
    bench(toy.case(), toy.by_seed, trials=2, jobs=1, out="out")
    min(Path("out").glob("trials/*")).unlink()
    fill_the_disk(monkeypatch)
    with pytest.raises(NotSaved, match="No space left") as failure:
        bench(toy.case(), toy.by_seed, trials=2, out="out", progress=pytest.fail)
    assert failure.value.result.missing == 1
    with pytest.raises(InputError, match="No space left"):
        reproduce(quick=True, out="study", progress=pytest.fail)
