"""The ways in which a benchmark ends early, and still hands over its finished trials."""

from collections.abc import Iterator
from contextlib import contextmanager

from ucverify.errors import InputError
from ucverify.experiments.bench.result import BenchResult


class Interrupted(KeyboardInterrupt):
    """Ctrl-C while trials ran.

    Attributes:
        result: The trials that had finished.
    """

    def __init__(self, result: BenchResult) -> None:
        super().__init__()
        self.result = result


class NotSaved(InputError):
    """A benchmark's folder could not be written, as when the disk is full.

    Attributes:
        result: The trials that had finished.
    """

    def __init__(self, message: str, result: BenchResult) -> None:
        super().__init__(message)
        self.result = result


@contextmanager
def saving(result: BenchResult) -> Iterator[None]:
    """A failure to write must not take the finished trials with it."""
    try:
        yield
    except InputError as error:
        if not result.trials:
            raise
        raise NotSaved(str(error), result) from None
