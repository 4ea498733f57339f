"""An option in a message, spelt as its reader would type it: a keyword in Python, a flag on the command line."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ucverify.errors import InputError

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


@contextmanager
def command_line() -> Iterator[None]:
    """Messages made inside name flags and commands."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def spelt(*, python: str, shell: str) -> str:
    """Whichever of two wordings fits the caller."""
    return shell if _ON_COMMAND_LINE.get() else python


def option(keyword: str, value: object = None, *, flag: str | None = None) -> str:
    """`time_limit=5` or `--time-limit 5`. Give `flag` where it is not the keyword with hyphens.

    Without a value it is the option's name alone, and with `True` it is a switch.
    """
    flag = flag or "--" + keyword.replace("_", "-")
    if value is None:
        return spelt(python=keyword, shell=flag)
    return spelt(python=f"{keyword}={value!r}", shell=flag if value is True else f"{flag} {value}")


def require_choice(keyword: str, value: object, choices: Sequence[str]) -> None:
    """Refuse a value that is neither None nor one of the choices."""
    if value is not None and value not in choices:
        raise InputError(f"{option(keyword)}: must be {' or '.join(map(repr, choices))}, not {value!r}")
