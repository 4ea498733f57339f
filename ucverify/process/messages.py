"""What every parent and child tell each other, besides the messages of their own job."""

import signal
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_FIRST_WINDOWS_FAULT = 0xC000_0000  # Windows has no signals, and reports a crash as an exit code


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
    if exit_code >= _FIRST_WINDOWS_FAULT:
        return f"crashed with status 0x{exit_code:X}"
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-exit_code).name}"
    return f"exited with code {exit_code}"
