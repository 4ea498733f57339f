"""These hash a nested package of their own, which is never imported."""

import pytest

import ucverify
from ucverify.heuristics.compiling import cache_key

CALLEE = "outer/inner/callee.py"
FILES = ("outer/__init__.py", "outer/inner/__init__.py", CALLEE, "outer/side/__init__.py", "outer/unrelated.py")


@pytest.fixture
def root(tmp_path, monkeypatch):
    for name in FILES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("value = 1")
    monkeypatch.setattr(ucverify, "__path__", [str(tmp_path)])
    yield tmp_path
    forget()


def forget():
    for function in (cache_key.source_hash, cache_key._imported_modules, cache_key._modules_at):
        function.cache_clear()


def notices(root, caller_source, edited):
    """Whether the hash of a caller with this source changes when the file `edited` does."""
    caller = cache_key.Module("ucverify.outer.side.caller", root / "outer/side/caller.py")
    caller.file.write_text(caller_source)
    forget()
    before = cache_key.source_hash(caller)
    with (root / edited).open("a") as file:
        file.write("\nvalue = 2")
    forget()
    return cache_key.source_hash(caller) != before


@pytest.mark.parametrize(
    "source",
    [
        "from ucverify.outer.inner.callee import value",
        "from ucverify.outer.inner.callee import *",
        "from ucverify.outer.inner import callee as other",
        "from ucverify.outer.inner import (\n    value,\n    callee,\n)",
        "from ucverify.outer.inner import *",
        "import os, ucverify.outer.inner.callee",
        "import ucverify.outer.inner.callee as other",
        "from ..inner.callee import value",
        "from ..inner import callee",
        "x = 1; from ..inner \\\n    import callee",
        "def lazy():\n    from ..inner import callee",
        "try:\n    pass\nexcept ImportError:\n    from ..inner import callee",
    ],
)
def test_an_import_is_followed_in_any_form(root, source):
    assert notices(root, source, CALLEE)
    assert not notices(root, source, "outer/unrelated.py")


def test_a_name_is_followed_through_a_package_and_round_a_cycle(root):
    (root / "outer/inner/__init__.py").write_text("from .callee import value")
    (root / CALLEE).write_text("from ..side import caller")
    assert notices(root, "from ucverify.outer.inner import value", CALLEE)


def test_the_packages_above_an_imported_module_count(root):
    assert notices(root, "import ucverify.outer.inner.callee", "outer/__init__.py")


def test_text_that_only_looks_like_an_import_is_not_followed(root):
    assert not notices(root, '"""\nfrom ucverify.outer.inner.callee import value\n"""', CALLEE)
