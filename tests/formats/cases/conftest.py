import shlex

import pytest

from ucverify import InputError, load_case
from ucverify.cli.program import app
from ucverify.spelling import command_line


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def writer(content, name="units.csv"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return name

    return writer


@pytest.fixture
def pasted(write, monkeypatch):
    """Converts a file, which must be refused, and runs the command that ends the refusal. Gives the case."""
    monkeypatch.setattr("ucverify.spelling._QUOTES_FOR_WINDOWS", False)

    def run(arguments):
        with command_line(arguments):
            app(arguments, standalone_mode=False)

    def paste(*arguments):
        with pytest.raises(InputError) as refusal:
            run(["convert", *map(str, arguments), "pasted.json"])
        program, *command = shlex.split(str(refusal.value).splitlines()[-1])
        assert program == "ucverify"
        run(command)
        return load_case("pasted.json")

    return paste
