import signal

import pytest

# A shell ignores Ctrl-C in a job that it runs in the background, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def reference_cache(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own cache."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("UCVERIFY_CACHE", str(folder))
    return folder
