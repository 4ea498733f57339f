import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

from support import child_tasks, posix
from support.waiting import is_gone, until
from ucverify.process import Child, Died, Failed, Finished, Inbox, Workplace, exit_in_words

PATIENCE = 120
TESTS = str(Path(__file__).parents[1])


def script(folder, text, **options):
    """A user's script with no main guard, in its own process group."""
    header = (
        f"import sys; sys.path.append({TESTS!r})\nfrom support import child_tasks\nfrom ucverify.process import *\n"
    )
    (folder / "script.py").write_text(header + text)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", "script.py"], cwd=folder, start_new_session=True, **pipes, **options)


def test_messages_go_both_ways_in_order_and_may_be_large():
    requests = [1, "two", b"3" * 5_000_000]
    with Child(partial(child_tasks.echo, count=3)) as child:
        for request in requests:
            child.send(request)
        assert [child.receive(PATIENCE) for _ in range(4)] == [*requests, Finished()]


def test_two_children_share_an_inbox():
    inbox = Inbox()
    task = partial(child_tasks.echo, count=2)
    with Child(task, inbox=inbox) as first, Child(task, inbox=inbox) as second:
        for child, word in ((second, "b"), (first, "a")):
            child.send(word)
            letter = inbox.get(PATIENCE)
            assert (letter.sender, letter.message) == (child, word)
        assert inbox.get(0.01) is None


@pytest.mark.parametrize(
    ("code", "ending"),
    [
        ("raise ValueError('no')", Failed("ValueError: no")),
        ("import ucverify; raise ucverify.InputError('bad')", Failed("bad")),
        ("os._exit(7)", Died(7)),
        ("input()", Failed("EOFError: EOF when reading a line")),
    ],
)
def test_every_way_of_ending_is_heard(code, ending):
    with Child(partial(child_tasks.execute, code=code)) as child:
        assert child.receive(PATIENCE) == ending


@posix
def test_a_crash_leaves_its_last_words_and_prints_nothing_here(capfd):
    code = "print('x' * 5_000_000); os.write(2, b'last words'); os.kill(os.getpid(), 9)"
    with Child(partial(child_tasks.execute, code=code)) as child:
        ending = child.receive(PATIENCE)
    assert exit_in_words(ending.exit_code) == "was killed by SIGKILL"
    assert child.last_line() == "last words"
    assert capfd.readouterr() == ("", "")


def test_half_a_line_outlives_a_crash():
    with Child(partial(child_tasks.execute, code="print('half', end=''); os._exit(1)")) as child:
        assert child.receive(PATIENCE) == Died(1)
    assert child.last_line() == "half"


def test_a_crash_on_windows_is_told_by_its_status():
    assert exit_in_words(3221225477) == "crashed with status 0xC0000005"


def test_the_empty_entry_of_the_import_path_is_todays_folder(tmp_path, monkeypatch):
    """As in a notebook after `cd`."""
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    monkeypatch.chdir(tmp_path)
    with Child(partial(child_tasks.execute, code="import sys; link.send(sys.path[0])")) as child:
        assert child.receive(PATIENCE) == str(Path.cwd())


def test_endless_output_does_not_fill_the_disk():
    flood = "print('x' * 5_000_000, flush=True); link.send(tempfile.gettempdir()); link.receive()"
    code = f"{flood}; print('\\nend', flush=True); link.send('done'); link.receive()"
    with Child(partial(child_tasks.execute, code=code)) as child:
        scratch = Path(child.receive(PATIENCE))
        until(lambda: sum(file.stat().st_size for file in scratch.iterdir()) < 2**20)
        assert "xxx" in child.output()
        child.send("go on")  # only now, since what is printed in the instant of the emptying may be lost
        child.receive(PATIENCE)
        assert child.last_line() == "end"
    assert not scratch.exists()


def test_stopping_ends_a_child_that_hangs_and_all_that_it_started():
    with Child(child_tasks.start_programs_and_hang) as child:
        pids = child.receive(PATIENCE)
        child.send(b"x" * 50_000_000)
    until(lambda: all(map(is_gone, pids)))


def test_the_workplace_and_the_environment_are_the_callers(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    (tmp_path / "their_module.py").write_text("ANSWER = 42")
    code = "import their_module as m; link.send((m.ANSWER, os.getcwd(), os.getenv('X'), os.getenv('PYTHONSAFEPATH')))"
    workplace = Workplace(str(tmp_path), (str(tmp_path),))
    with Child(partial(child_tasks.execute, code=code), workplace=workplace, environment={"X": "y"}) as child:
        assert child.receive(PATIENCE) == (42, str(tmp_path.resolve()), "y", None)
    assert "PYTHONSAFEPATH" not in os.environ


def test_a_task_may_use_a_pool_and_a_pools_worker_may_start_a_child():
    with Child(child_tasks.use_a_pool) as child:
        assert child.receive(PATIENCE) == ["from a pool"]


def test_no_temporary_folder_is_needed(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", os.devnull)
    assert child_tasks.round_trip("word") == "word"


def test_a_script_needs_no_main_guard_and_may_lie_beside_a_random_py(tmp_path):
    for name in ("random", "queue", "signal"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('not the real one')")
    process = script(tmp_path, "print(child_tasks.round_trip('once'))")
    assert process.communicate(timeout=PATIENCE) == ("once\n", "")


def test_a_child_whose_parent_is_killed_removes_its_temporary_files(tmp_path):
    code = "link.send(tempfile.gettempdir()); link.receive()"
    text = f"child = Child(child_tasks.partial(child_tasks.execute, code={code!r}))\n"
    with script(tmp_path, text + "print(child.receive(120), flush=True); input()", stdin=subprocess.PIPE) as process:
        scratch = Path(process.stdout.readline().strip())
        assert scratch.name.startswith("ucverify-") and scratch.exists()
        process.kill()
    until(lambda: not scratch.exists())


@pytest.mark.parametrize("ending", ["exits", "is killed"])
def test_no_child_outlives_its_parent(tmp_path, ending):
    text = "child = Child(child_tasks.start_programs_and_hang); print(*child.receive(120), flush=True); input()"
    with script(tmp_path, text, stdin=subprocess.PIPE) as process:
        pids = [int(word) for word in process.stdout.readline().split()]
        pids += [helper.pid for helper in psutil.Process(process.pid).children()]
        if ending == "is killed":
            process.kill()
        process.communicate("\n", timeout=PATIENCE)
    until(lambda: all(map(is_gone, pids)))


@posix
def test_ctrl_c_during_the_launch_reaches_the_parent_alone(tmp_path):
    text = """
import os, signal, time
with Child(child_tasks.partial(child_tasks.echo, count=1)) as child:
    try:
        os.killpg(0, signal.SIGINT)
        time.sleep(120)
    except KeyboardInterrupt:
        child.send("still here")
        print(child.receive(120))
"""
    process = script(tmp_path, text, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler))
    assert process.communicate(timeout=PATIENCE) == ("still here\n", "")
