"""These work on a copy of the decorators, in a package of their own, with kernels that compile at once."""

import os
import shutil
import subprocess
import sys

import numba
import pytest

from ucverify.heuristics.compiling import cache_key, compiler_watch, jit, lowering, pipeline

CALLER = """
from ucverify.heuristics.compiling.compiler_watch import watch_compiler
from ucverify.heuristics.compiling.jit import lean_kernel
from ucverify.heuristics.middle import middle

@lean_kernel
def outer():
    return middle()

with watch_compiler(lambda: print("compiling"), lambda seconds: None):
    print(outer())
"""
ABSTAINER = """
import sys
from ucverify.heuristics.compiling.cache_key import may_be_cached

print(may_be_cached("ucverify.heuristics.caller"), "numba" in sys.modules)

from ucverify.heuristics.compiling.compiler_watch import NotCompiledError, without_compiling

try:
    with without_compiling():
        import ucverify.heuristics.caller
except NotCompiledError:
    print("refused")
    import ucverify.heuristics.caller
"""
PRETENDER = """
import sys, numba

numba.version_info = numba.version_info._replace(short=(99, 0))
import ucverify.heuristics.caller

print("ucverify.heuristics.compiling.pipeline" in sys.modules)
"""
MIDDLE = """
from ucverify.heuristics.inner import inner
from ucverify.heuristics.compiling.jit import subroutine

middle = subroutine(lambda: inner())
"""
INNER = "from ucverify.heuristics.compiling.jit import inline\ninner = inline(lambda: {})"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "ucverify" / "heuristics"
    (folder / "compiling").mkdir(parents=True)
    for module in (cache_key, compiler_watch, jit, lowering, pipeline):
        shutil.copy(module.__file__, folder / "compiling")
    for name, text in {
        "../__init__": "",
        "__init__": "",
        "compiling/__init__": "",
        "caller": CALLER,
        "abstainer": ABSTAINER,
        "middle": MIDDLE,
        "inner": INNER.format(1),
    }.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def call(package, module="caller", **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", f"import ucverify.heuristics.{module}"]
    return subprocess.check_output(command, cwd=package.parents[1], env=inherited | environment, text=True).split()


def test_the_cache_is_used_until_a_callee_in_another_file_changes(package):
    assert call(package, "abstainer") == ["False", "False", "refused", "compiling", "1"]
    assert call(package, "abstainer") == ["True", "False", "1"]
    (package / "inner.py").write_text(INNER.format(2))
    assert call(package, "abstainer") == ["False", "False", "refused", "compiling", "2"]


def test_a_kernel_is_found_in_the_folder_that_the_user_chose(package, tmp_path):
    chosen = {"NUMBA_CACHE_DIR": str(tmp_path / "chosen")}
    assert call(package, "abstainer", **chosen) == ["False", "False", "refused", "compiling", "1"]
    assert call(package, "abstainer", **chosen) == ["True", "False", "1"]


def test_the_cache_is_used_until_a_callee_in_a_subpackage_changes(package):
    nested = package / "deep" / "deeper"
    nested.mkdir(parents=True)
    (nested.parent / "__init__.py").write_text("")
    (nested / "__init__.py").write_text("from .callee import inner")
    (nested / "callee.py").write_text(INNER.format(1))
    (package / "inner.py").write_text("from ucverify.heuristics.deep.deeper import inner")
    assert call(package) == ["compiling", "1"]
    assert call(package) == ["1"]
    (nested / "callee.py").write_text(INNER.format(2))
    assert call(package) == ["compiling", "2"]


@pytest.mark.skipif(sys.platform != "linux", reason="names the user's cache folder as Linux does")
def test_a_kernel_runs_with_nowhere_to_cache_it(package):
    blocked = package / "__pycache__"
    blocked.write_text("a file in the folder's place stops root too")
    assert call(package, XDG_CACHE_HOME=str(blocked)) == ["compiling", "1"]
    assert not list(package.rglob("*.nbi"))


def test_an_untested_numba_compiles_with_its_own_pipeline(package):
    (package / "pretender.py").write_text(PRETENDER)
    assert call(package, "pretender") == ["compiling", "1", "False"]


def test_a_subroutine_is_compiled_once_for_all_constants():
    @jit.subroutine
    def scaled(x, factor):
        return x * factor

    @numba.njit
    def total(x):
        return scaled(x, 2) + scaled(x, factor=3) + scaled(5, x)

    assert total(7) == 70
    assert len(scaled.signatures) == 1


def test_the_method_names_need_no_numba():
    code = (
        "import sys, ucverify.api.solve, ucverify.heuristics as h; print('bcso' in h.METHODS, 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "False"]
