import json
import os
import signal
import subprocess
import sys

import pytest

import ucverify
from support import posix, run_cli, unit


def test_the_first_command_shows_picture_verdict_costs_and_gap():
    done = run_cli("solve", "kazarlis10")
    assert done.returncode == 0
    for text in ("15,150 evaluations", "G10", "FEASIBLE", "559,847.69", "4,090.00", "Lower bound", "0.0000%"):
        assert text in done.stdout


def test_json_and_the_saved_schedule_agree_with_the_checker(tmp_path):
    saved = tmp_path / "plan.csv"
    done = run_cli(
        "solve", "kazarlis20", "--method", "ga", "-p", "mutations=3", "--iterations", 4, "--json", "-o", saved
    )
    answer = json.loads(done.stdout)
    assert {"feasible", "violations", "lower_bound", "gap", "seed", "seconds"} <= set(answer)
    assert (answer["method"], answer["evaluations"], answer["parameters"]["mutations"]) == ("ga", 750, 3)
    checked = ucverify.check("kazarlis20", saved, tolerance=1e-6)
    assert checked.feasible and checked.cost.total == pytest.approx(answer["cost"]["total"], abs=1e-6)

    before, again = saved.read_bytes(), run_cli("solve", "kazarlis20", "-o", saved)
    assert again.returncode == 2 and "--force" in again.stderr and saved.read_bytes() == before


@pytest.mark.parametrize(("setting", "message"), [("phy=1", "did you mean 'phi'"), ("phi", "NAME=VALUE")])
def test_a_wrong_parameter_exits_2(setting, message):
    done = run_cli("solve", "kazarlis10", "-p", setting)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def test_nothing_feasible_exits_3_and_saves_nothing(tmp_path):
    ucverify.save_case(ucverify.Case(name="short", demand=(50, 130), units=[unit()]), tmp_path / "case.json")
    done = run_cli("solve", "case.json", "--iterations", 2, "-o", "plan.json", cwd=tmp_path)
    assert done.returncode == 3 and "no feasible schedule" in done.stderr and not (tmp_path / "plan.json").exists()
    assert "with --bound" in done.stderr


def test_a_wrong_limit_is_named_by_its_flag():
    done = run_cli("solve", "kazarlis10", "--time-limit", -1)
    assert done.returncode == 2
    assert "--time-limit: must be a number of at least 0" in done.stderr


@posix
def test_ctrl_c_prints_and_saves_the_best_so_far(tmp_path):
    screen, terminal = os.openpty()
    command = [
        sys.executable,
        "-m",
        "ucverify",
        "solve",
        "kazarlis100",
        "--time-limit",
        "100",
        "--json",
        "-o",
        "plan.json",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        os.close(terminal)
        drawn = b""
        while b"best" not in drawn:  # the progress bar shows that the search is under way
            drawn += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=60)[0])
    os.close(screen)
    assert (process.returncode, answer["stopped"]) == (130, "interrupted")
    assert ucverify.check("kazarlis100", tmp_path / "plan.json").cost.total == pytest.approx(answer["cost"]["total"])
