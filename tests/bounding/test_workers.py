"""The processes of a bounding run: kept after a tiny proof, and never kept at work."""

import os
import time
from contextlib import suppress

import psutil
import pytest

from support import unit
from ucverify import Case, bound, load_case
from ucverify.bounding import workers
from ucverify.bounding.supervisor import Supervisor
from ucverify.bounding.workers import SPARE


def tiny(mw):
    return Case(name="tiny", demand=[mw, 150], units=[unit("a"), unit("b")])


def running():
    """Apart from the trackers that multiprocessing keeps."""
    children = (child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE)
    return {child.pid for child in children if "tracker" not in " ".join(child.cmdline())}


@pytest.fixture
def kept(monkeypatch):
    """The workers of a first proof."""
    monkeypatch.setattr(workers, "_SECONDS_TO_FINISH", 30)
    SPARE.dismiss()
    before = running()
    bound(tiny(50), gap=0, threads=2)
    yield running() - before
    SPARE.dismiss()


def test_later_proofs_are_right_with_the_same_workers(kept):
    assert len(kept) == 2
    for mw in (60, 170, 90):
        result = bound(tiny(mw), gap=0, threads=2)
        assert result.lower_bound == pytest.approx(10 * (mw + 150))
    assert kept <= running()


def test_one_that_has_died_is_replaced(kept):
    for pid in kept:
        psutil.Process(pid).kill()
        with suppress(ChildProcessError):  # we may have noticed already
            os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)  # it looks dead before all its threads are
    assert bound(tiny(60), gap=0).status == "optimal"


def test_ctrl_c_and_a_time_limit_end_them(kept, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    assert bound(tiny(60), progress=interrupt).status == "interrupted"
    assert not kept & running()
    before = running()
    monkeypatch.setattr(Supervisor, "seconds", 1e6)
    assert bound(tiny(70), time_limit=5).status == "time_limit"
    assert running() == before


def test_they_go_when_they_have_been_idle(kept, monkeypatch):
    monkeypatch.setattr(workers, "_IDLE_SECONDS", 0.01)
    bound(tiny(60))
    deadline = time.monotonic() + 30
    while kept & running() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not kept & running()


def test_a_bound_never_compiles(tmp_path, monkeypatch):
    workers.SPARE.dismiss()  # those have the old environment
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert bound(load_case("kazarlis20"), gap=0, fresh=True, threads=1).status == "optimal"
    assert not list(tmp_path.rglob("*.nb?"))
