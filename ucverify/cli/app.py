"""The `ucverify` program: its commands, and how errors become exit codes."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated, NoReturn

import typer

import ucverify
from ucverify.cli.common import BAD_INPUT, INTERRUPTED, NO_ANSWER
from ucverify.errors import InputError, NoAnswerError

_COMMANDS = ("check", "bound", "solve", "bench", "regress", "audit", "reproduce", "convert", "export", "cases")

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit codes: 0 yes, 1 no, 2 bad input, 3 no answer, 130 interrupted.",
)
for _name in _COMMANDS:
    if find_spec(f"ucverify.cli.{_name}"):
        app.command(_name)(import_module(f"ucverify.cli.{_name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ucverify {ucverify.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Check unit-commitment schedules, prove their optimality gap, and regression-test solvers.

    Try: ucverify solve kazarlis10
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a unit's name must not crash a terminal that cannot show it
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="ucverify")
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except NoAnswerError as error:
        _fail(str(error), NO_ANSWER)
    except MemoryError:
        _fail("out of memory", NO_ANSWER)
    except KeyboardInterrupt:
        _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(NO_ANSWER)
    except Exception:
        # Python would exit with 1, which scripts read as "infeasible".
        sys.excepthook(*sys.exc_info())
        _fail("this is a fault in ucverify; please report it with the lines above", NO_ANSWER)


def _fail(message: str, code: int) -> NoReturn:
    from ucverify.report.terminal import plain

    print("ucverify:", "\n".join(map(plain, message.split("\n"))), file=sys.stderr)
    sys.exit(code)
