"""End a process together with everything that it started."""

import os
import signal
import sys
from contextlib import suppress

_SECONDS_TO_DIE = 5


def kill_tree(pid: int) -> None:
    """The process itself dies last, so it may be the caller's own."""
    import psutil

    kill_descendants(pid)
    if sys.platform != "win32":
        # A program whose own parent has ended is no longer in the tree, but still in the group.
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    with suppress(psutil.Error):
        psutil.Process(pid).kill()


def kill_descendants(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        descendants = psutil.Process(pid).children(recursive=True)
        for descendant in descendants:
            with suppress(psutil.Error):
                descendant.kill()
        if sys.platform == "win32":  # until they are gone, their files cannot be removed
            psutil.wait_procs(descendants, timeout=_SECONDS_TO_DIE)
