"""What every parent and child tell each other, besides the messages of their own job."""

import signal
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Workplace:
    """The working folder and the import path in which a child runs."""

    folder: str
    import_path: tuple[str, ...]

    @staticmethod
    def here() -> "Workplace":
        return Workplace(str(Path.cwd()), tuple(str(Path(entry).absolute()) for entry in sys.path))


@dataclass(frozen=True)
class Finished:
    """The child's task returned."""


@dataclass(frozen=True)
class Failed:
    """The child's task raised an error."""

    cause: str


@dataclass(frozen=True)
class Died:
    """The child's process ended before its task did."""

    exit_code: int


Ended = Finished | Failed | Died
"""The last message from any child."""


def exit_in_words(exit_code: int) -> str:
    """How a process ended, as in "was killed by SIGSEGV"."""
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-exit_code).name}"
    return f"exited with code {exit_code}"
