"""What counts as a trial's time, and what happens when it is up. None of this depends on speed."""

import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from unittest.mock import Mock

import pytest
from experiments import toy

from support import child_tasks
from support.waiting import is_gone, until
from ucverify import bench
from ucverify.experiments.execution import sandbox
from ucverify.experiments.execution.messages import ClockPaused, ClockRuns, TrialDone
from ucverify.experiments.execution.sandbox import SETUP_SECONDS, Sandbox
from ucverify.experiments.execution.worker import serve_trials
from ucverify.experiments.trials.settings import Settings
from ucverify.experiments.trials.specs import parse_method
from ucverify.experiments.trials.task import Task
from ucverify.process import Child, Died

PATIENCE = 600


def task(solver, seed=0, **settings):
    return Task(toy.case(), parse_method(solver), seed, Settings(**settings))


@pytest.mark.parametrize(
    ("solver", "settings", "seconds"),
    [
        ("bcso", {}, 3600),
        ("bcso", {"time_limit": 10}, 45),
        ("milp:time_limit=20", {"time_limit": 10}, 60),
        ("mine.py:run", {"time_limit": 10}, 12),
        ("mine.py:run", {"time_limit": 10, "timeout": 5}, 5),
    ],
)
def test_the_moment_of_the_kill(solver, settings, seconds):
    assert task(solver, **settings).timeout == pytest.approx(seconds)


def test_a_trial_that_hangs_is_stopped_and_the_rest_go_on():
    with closing(Sandbox()) as box:
        hung = box.run(task(toy.unruly, seed=0, timeout=0.2))
        following = box.run(task(toy.unruly, seed=9))
    assert hung.status == "timeout" and hung.seconds >= 0.2 and "still running after" in hung.cause
    assert following.cause is None and following.schedule.commitment["B"].sum() == 1


def test_a_timeout_is_a_result():
    result = bench(toy.case(), toy.unruly, trials=1, timeout=0.2)
    assert (result.trials[0].status, result.rows[0].feasible) == ("timeout", 0)


def test_a_timeout_may_be_longer_than_any_timer():
    assert bench(toy.case(), toy.by_seed, trials=1, timeout=1e12).rows[0].best == toy.OPTIMUM


def test_the_worker_leaves_compiling_out_of_a_trials_time():
    with Child(serve_trials) as worker:
        worker.send(task(toy.slow_to_compile))
        first_trial = list(replies_to_one_task(worker))
        began = time.perf_counter()
        worker.send(task(toy.slow_to_compile))  # it compiles again, and no start-up pads the time
        *changes, done = replies_to_one_task(worker)
        elapsed = time.perf_counter() - began
    assert first_trial[-1].trial.cause is None
    assert [type(change) for change in changes[:3]] == [ClockRuns, ClockPaused, ClockRuns]
    assert changes[1].seconds_used == changes[2].seconds_used <= done.trial.seconds
    assert done.trial.seconds <= elapsed - toy.COMPILE_SECONDS
    assert done.trial.schedule.commitment["B"].sum() == 3


def replies_to_one_task(worker):
    while isinstance(reply := worker.receive(PATIENCE), ClockRuns | ClockPaused):
        yield reply
    yield reply


def test_the_sandbox_waits_only_for_the_time_left_and_suspends_the_limit_while_numba_compiles(monkeypatch):
    limited = task("bcso", timeout=5)
    worker = Mock()
    worker.receive.side_effect = [ClockRuns(0), ClockPaused(2), ClockRuns(2), TrialDone(limited.blank_trial())]
    monkeypatch.setattr(sandbox, "Child", Mock(return_value=worker))
    Sandbox().run(limited)
    assert [call.args[0] for call in worker.receive.call_args_list] == [SETUP_SECONDS, 5, SETUP_SECONDS, 3]


def test_the_watchdog_ends_a_worker_that_nobody_kills():
    code = (
        "from ucverify.experiments.execution import clock\n"
        "clock._WATCHDOG_DELAY = 0\n"
        "clock.TrialClock(lambda change: None).start(timeout=0.1)\n"
        "sum(range(10**18))  # never lets another thread run"
    )
    with Child(partial(child_tasks.execute, code=code)) as worker:
        assert worker.receive(PATIENCE) == Died(1)


def test_what_a_solver_started_ends_with_the_benchmark(tmp_path):
    def leaves_a_program(case, seed):
        program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        (tmp_path / "pid").write_text(str(program.pid))
        return toy.waste(0)

    assert bench(toy.case(), leaves_a_program, trials=1).rows[0].best == toy.OPTIMUM
    until(lambda: is_gone(int((tmp_path / "pid").read_text())))
