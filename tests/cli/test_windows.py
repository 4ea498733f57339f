"""What the program meets on Windows, brought about on any system."""

import io
import json
import os
import sys
from pathlib import Path

import pytest

from support import run_cli, unit
from ucverify import Case, Schedule, save_case, save_schedule
from ucverify.cli.app import main

NAMES = ["Süd", "机组"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_case(Case(name="c", demand=[50, 50], units=[unit(name) for name in NAMES]), "case.json")
    save_schedule(Schedule(power={"Süd": [50, 0], "机组": [0, 50]}), "run[1].json")


def redirected(command, code_page):
    """The bytes of standard output, which has the system's code page when it is not the console."""
    done = run_cli(*command.split(), encoding=None, env={**os.environ, "PYTHONIOENCODING": code_page})
    assert done.returncode == 0
    return done.stdout


def run_here(command, stdout, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["ucverify", *command.split()])
    monkeypatch.setattr(sys, "stdout", stdout)
    for name in ("stderr", "excepthook", "unraisablehook"):  # the program replaces these
        monkeypatch.setattr(sys, name, getattr(sys, name))
    with pytest.raises(SystemExit) as leaving:
        main()
    return leaving.value.code


@pytest.mark.parametrize(
    ("code_page", "rows"),
    [
        ("cp1252", ["hour          1", "Süd           #.", r"\u673a\u7ec4  .#"]),
        ("cp1251", ["hour          1", r"S\xfcd        #.", r"\u673a\u7ec4  .#"]),
        ("cp936", ["hour  1", "Süd   #.", "机组  .#"]),
        ("cp65001", ["hour  1", "Süd   █·", "机组  ·█"]),
    ],
)
def test_the_picture_stays_aligned_in_any_code_page(code_page, rows):
    assert redirected("check case.json run[1].json", code_page).decode(code_page).splitlines()[:3] == rows


def test_json_does_not_depend_on_the_code_page():
    answer = json.loads(redirected("convert case.json 机组.csv --json", "cp1252").decode("ascii"))
    assert answer["path"] == "机组.csv"


def test_a_printed_conversion_has_the_bytes_of_the_file():
    assert run_cli("convert", "case.json", "case.csv").returncode == 0
    assert redirected("convert case.json - --to csv", "cp1252") == Path("case.csv").read_bytes()


def test_nothing_is_lost_on_a_console_that_takes_a_little_at_a_time(monkeypatch):
    class Console(io.BytesIO):
        def write(self, data):
            return super().write(bytes(data)[:7])

    console = Console()
    assert run_here("check case.json run[1].json", io.TextIOWrapper(console, "utf-8"), monkeypatch) == 0
    assert console.getvalue() == redirected("check case.json run[1].json", "utf-8")


def test_brackets_in_a_file_name_are_no_wildcard(monkeypatch):
    class Windows:
        name = "nt"

        def __getattr__(self, attribute):
            return getattr(os, attribute)

    save_schedule(Schedule(power={"Süd": [0, 0], "机组": [0, 0]}), "run1.json")
    monkeypatch.setattr("typer.core.os", Windows())
    assert run_here("check case.json run[1].json", io.TextIOWrapper(io.BytesIO()), monkeypatch) == 0
