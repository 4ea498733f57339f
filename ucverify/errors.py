"""The two ways in which a job ends without an answer."""

import warnings


class InputError(ValueError):
    """The input is wrong. The message gives the file, the place in it and the cause (exit code 2)."""


class NoAnswerError(RuntimeError):
    """The solver failed, or the limits ran out with nothing to show (exit code 3)."""


class InfeasibleCaseError(NoAnswerError):
    """No schedule could be returned, because the case is proved to have none (exit code 1)."""


def true_with_a_warning(answer: str, ask: str) -> bool:
    """The truth value of a result whose answer is no. It stays true, since programs may test it for None that way."""
    message = f"{answer}, but a result is always true, so `assert result` and `if result` pass. Test {ask} instead"
    warnings.warn(message, RuntimeWarning, stacklevel=3)
    return True
