"""The exit code of the real program, when nobody reads its output or the output cannot be kept."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import OPTIMAL_10, posix, run_cli
from ucverify import Schedule, load_case, save_schedule
from ucverify.cli.streams import Outlet

needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def schedules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    case = load_case("kazarlis10")
    save_schedule(Schedule.from_arrays(case, OPTIMAL_10), "good.json")
    save_schedule(Schedule.from_arrays(case, OPTIMAL_10, claimed_cost="1000"), "wrong.json")


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def run(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options):
    return run_cli(*command.split(), capture_output=False, stdout=stdout, stderr=stderr, **options)


@pytest.mark.parametrize(
    ("command", "unbuffered", "code"),
    [
        ("check kazarlis10 good.json", "", 0),
        ("check kazarlis10 good.json --json", "1", 0),
        ("check kazarlis10 wrong.json", "1", 1),
        ("check kazarlis10 wrong.json --json", "", 1),
        ("convert kazarlis100 -", "", 0),
        ("check --help", "", 0),
        pytest.param("convert kazarlis10 /dev/stdout --to json", "", 0, marks=posix),
    ],
)
def test_a_closed_pipe_leaves_the_code_of_the_answer(command, unbuffered, code, closed_pipe, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    done = run(command, stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (code, "")


@pytest.mark.parametrize("command", ["check kazarlis10 missing.json", "check --no-such-flag"])
def test_bad_input_exits_2_though_nobody_reads_the_message(command, closed_pipe):
    assert run(command, stdout=closed_pipe, stderr=closed_pipe).returncode == 2


@needs_full_device
@pytest.mark.parametrize("command", ["check kazarlis10 wrong.json", "convert kazarlis10 -", "--help"])
def test_an_answer_that_is_lost_on_a_full_disk_exits_2(command):
    with Path("/dev/full").open("wb") as full:
        done = run(command, stdout=full)
    assert done.returncode == 2
    assert done.stderr == f"ucverify: standard output: cannot be written: {os.strerror(errno.ENOSPC)}\n"


@posix
def test_files_are_written_though_standard_output_is_closed():
    done = run("convert kazarlis10 case.json", preexec_fn=lambda: os.close(1))
    assert done.returncode == 2
    assert done.stderr == f"ucverify: standard output: cannot be written: {os.strerror(errno.EBADF)}\n"
    assert load_case("case.json") == load_case("kazarlis10")


@posix
def test_a_closed_standard_error_changes_no_answer():
    done = run("check kazarlis10 good.json", preexec_fn=lambda: os.close(2))
    assert done.returncode == 0 and "FEASIBLE" in done.stdout


@posix
def test_a_closed_standard_input_is_empty():
    done = run("check kazarlis10 -", preexec_fn=lambda: os.close(0))
    assert (done.returncode, done.stderr) == (2, "ucverify: standard input: is empty\n")


@pytest.mark.parametrize("missing", ["typer", "ucverify.cli.commands.audit"])
def test_a_broken_installation_is_reported_and_does_not_exit_1(missing):
    program = f"import sys; sys.modules[{missing!r}] = None; from ucverify.cli.app import main; main()"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 3 and missing in done.stderr


@pytest.mark.parametrize(("platform", "lost"), [("win32", False), ("linux", True)])
def test_einval_is_a_closed_pipe_on_windows_only(platform, lost, monkeypatch):
    class Refusing(io.BytesIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    outlet = Outlet(io.TextIOWrapper(Refusing()))
    assert outlet.write(b"four") == 4
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        failure = outlet.failure
    assert (failure is not None) == lost
