import pytest


@pytest.fixture
def held(tmp_path, monkeypatch):
    """The log of `toy.by_seed`, which waits from seed 3 on until the second path is removed."""
    log, hold = tmp_path / "calls", tmp_path / "calls.hold"
    hold.touch()
    monkeypatch.setenv("TOY_LOG", str(log))
    monkeypatch.setenv("TOY_HOLD", "3")
    yield log, hold
    hold.unlink(missing_ok=True)
