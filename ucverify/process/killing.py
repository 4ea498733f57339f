"""End a process together with everything that it started."""

import os
import signal
import sys
from contextlib import suppress


def kill_tree(pid: int) -> None:
    """The process itself dies last, so it may be the caller's own."""
    import psutil

    with suppress(psutil.Error):
        for descendant in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                descendant.kill()
    if sys.platform != "win32":
        # A program whose own parent has ended is no longer in the tree, but still in the group.
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    with suppress(psutil.Error):
        psutil.Process(pid).kill()
