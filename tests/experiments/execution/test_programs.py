"""Users' programs, given as `cmd:`."""

import json
import shlex
import sys
from types import SimpleNamespace

import pytest
from experiments import toy

from ucverify import InputError, bench, check
from ucverify.experiments.execution import programs
from ucverify.experiments.trials import specs
from ucverify.experiments.trials.methods import NamedFunction, Program

WINDOWS = SimpleNamespace(platform="win32")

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


def test_an_argument_may_be_code_that_is_too_long_for_a_files_name():
    code = f"print({json.dumps({'commitment': {'A': [1] * 24, 'B': [0] * 24}})!r}) # {'x' * 300}.py"
    result = bench(toy.case(), "cmd:" + shlex.join([sys.executable, "-c", code]), trials=1)
    assert result.rows[0].best == toy.OPTIMUM


@pytest.mark.skipif(sys.platform == "win32", reason="a backslash is no escape there")
@pytest.mark.parametrize("line", [r"run a\ b", "run 'a \\ b' #c", 'run "say \\"hi\\"" ""', "run --x='a b'"])
def test_a_command_line_is_split_as_a_shell_would(line):
    target = specs.parse_method(f"cmd:{line}").target
    assert [target.executable, *target.arguments] == shlex.split(line)


def test_on_windows_backslashes_separate_folders(monkeypatch):
    monkeypatch.setattr(specs, "sys", WINDOWS)
    line = r"""cmd:"C:\Program Files\run.exe" .\in\ '\\server\share' "D:\out\" {out}"""
    arguments = (".\\in\\", r"\\server\share", "D:\\out\\", "{out}")
    assert specs.parse_method(line).target == Program(r"C:\Program Files\run.exe", arguments)
    assert specs.parse_method(r"C:\work\mine.py:solve").target == NamedFunction(r"C:\work\mine.py", "solve")


def test_on_windows_a_program_is_found_without_its_extension(tmp_path, monkeypatch):
    monkeypatch.setattr(programs, "sys", WINDOWS)
    monkeypatch.setenv("PATHEXT", ".exe;.bat")
    (tmp_path / "solver.bat").touch(mode=0o755)
    assert programs.find_executable(str(tmp_path / "solver")) == str(tmp_path / "solver.bat")
    with pytest.raises(InputError, match="no program"):
        programs.find_executable(str(tmp_path / "other"))
