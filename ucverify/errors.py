"""The two ways in which a job ends without an answer."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input is wrong. The message gives the file, the place in it and the cause (exit code 2)."""


class NoAnswerError(RuntimeError):
    """The solver failed, or the limits ran out with nothing to show (exit code 3)."""


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A sentence ending that suggests the closest choice, or nothing."""
    close = get_close_matches(word, list(choices), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""
