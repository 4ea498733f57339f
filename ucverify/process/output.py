"""A child's scratch folder, and the end of what it has printed."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from ucverify.process.link import OUTPUT_FILE

_BYTES_KEPT = 2000
_MOST_BYTES = 1 << 20


class Scratch:
    """A child can do without one: where no temporary folder can be written, `folder` is None and its output is lost."""

    def __init__(self) -> None:
        self.folder: str | None = None
        self._kept = b""
        with suppress(OSError):
            folder = tempfile.mkdtemp(prefix="ucverify-")
            Path(folder, OUTPUT_FILE).touch()
            self.folder = folder

    def output(self) -> str:
        """The last lines that the child has printed."""
        # On Windows a program writes on at its old place in an emptied file, after a run of zeros.
        return self._tail().replace(b"\0", b"").decode(errors="replace")

    def forget_output(self) -> None:
        self._kept = b""
        self._empty_the_file()

    def limit_output(self) -> None:
        """A solver that prints for an hour must not fill the disk."""
        with suppress(OSError):
            if self.folder is not None and Path(self.folder, OUTPUT_FILE).stat().st_size > _MOST_BYTES:
                self._kept = self._tail()
                self._empty_the_file()

    def remove(self) -> None:
        self._kept = self._tail()
        if self.folder is not None:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.folder = None

    def _tail(self) -> bytes:
        if self.folder is None:
            return self._kept
        with suppress(OSError), Path(self.folder, OUTPUT_FILE).open("rb") as file:
            file.seek(max(0, os.fstat(file.fileno()).st_size - _BYTES_KEPT))
            return (self._kept + file.read(_BYTES_KEPT))[-_BYTES_KEPT:]
        return self._kept

    def _empty_the_file(self) -> None:
        if self.folder is not None:
            with suppress(OSError):
                os.truncate(Path(self.folder, OUTPUT_FILE), 0)
