import pytest


@pytest.fixture(autouse=True)
def reference_cache(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own cache."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("UCVERIFY_CACHE", str(folder))
    return folder
