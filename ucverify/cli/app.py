"""The `ucverify` program: how each way of ending becomes an exit code."""

import errno
import sys
import traceback

from ucverify.cli.exit_codes import BAD_INPUT, INTERRUPTED, NO_ANSWER, YES
from ucverify.cli.streams import complain, guard_streams
from ucverify.errors import InputError, NoAnswerError
from ucverify.garbage import collect_seldom
from ucverify.spelling import command_line

_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


def main() -> None:
    collect_seldom()
    code = NO_ANSWER
    try:
        output = guard_streams()
        sys.unraisablehook = _report_unraisable
        code = _run()
        sys.stdout.flush()
        if output is not None and output.failure is not None:
            code = BAD_INPUT
            complain(f"standard output: cannot be written: {output.failure.strerror}")
    except KeyboardInterrupt:
        code = INTERRUPTED
    finally:
        sys.exit(code)  # also if reporting an error failed: Python's own code would be 1, which means "infeasible"


def _run() -> int:
    try:
        from ucverify.cli.program import app  # here, so that a broken installation is a fault like any other

        with command_line(sys.argv[1:]):
            # On Windows Typer would expand wildcards, and read run1.csv in the place of run[1].csv.
            app(prog_name="ucverify", windows_expand_args=False)
    except SystemExit as leaving:
        return int(leaving.code or YES)
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    except BaseException as error:
        return _report(error)
    return YES


def _report(error: BaseException) -> int:
    """Say what went wrong, and return the exit code for it."""
    if isinstance(error, InputError):
        complain(str(error))
        return BAD_INPUT
    if isinstance(error, NoAnswerError):
        complain(str(error))
        return NO_ANSWER
    if isinstance(error, MemoryError):
        complain("out of memory")
        return NO_ANSWER
    if isinstance(error, OSError) and (trouble := _disk_trouble(error)):
        complain(trouble)
        return BAD_INPUT
    traceback.print_exception(error)
    complain("this is a fault in ucverify; please report it with the lines above")
    return NO_ANSWER


def _report_unraisable(event: "sys.UnraisableHookArgs") -> None:
    """A library's half-written file fails once more when it is collected, as openpyxl's do. That was said already."""
    if not (isinstance(event.exc_value, OSError) and event.exc_value.errno in _DISK_ERRORS):
        sys.__unraisablehook__(event)


def _disk_trouble(error: OSError) -> str | None:
    """One line for a working file that we or a library could not write. None for any other error."""
    if error.errno in _DISK_ERRORS:
        return f"{error.filename or 'a temporary file'}: cannot be written: {error.strerror}"
    if str(error.strerror).startswith("No usable temporary directory"):  # tempfile gives it no type of its own
        return f"{error.strerror}; set TMPDIR to a folder that can be written"
    return None
