"""The two ways in which a job ends without an answer."""

import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_HOURS = 24


class InputError(ValueError):
    """The input is wrong. The message gives the file, the place in it and the cause (exit code 2)."""


class NoAnswerError(RuntimeError):
    """The solver failed, or the limits ran out with nothing to show (exit code 3)."""


def true_with_a_warning(answer: str, ask: str) -> bool:
    """The truth value of a result whose answer is no. It stays true, since programs may test it for None that way."""
    message = f"{answer}, but a result is always true, so `assert result` and `if result` pass. Test {ask} instead"
    warnings.warn(message, RuntimeWarning, stacklevel=3)
    return True


def hours_in_words(hours: Sequence[int]) -> str:
    """As in "hour 3" or "hours 3, 4". A long list is cut short."""
    listed = ", ".join(map(str, hours[:_MOST_HOURS]))
    if len(hours) > _MOST_HOURS:
        listed += ", ..."
    return f"hour {listed}" if len(hours) == 1 else f"hours {listed}"


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A sentence ending that suggests the closest choice, or nothing."""
    close = get_close_matches(word, list(choices), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""
