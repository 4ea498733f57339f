"""Run local modules from their source.

Python's bytecode cache misses an edit that keeps a file's size within one second, so the gate
would test the old code.
"""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from ucverify.experiments.sources.modules import is_local


def ignore_local_bytecode() -> None:
    """For the rest of this process."""
    if _SourceFinder not in sys.meta_path:
        sys.meta_path.insert(0, _SourceFinder)


def remove_bytecode(files: Iterable[Path]) -> None:
    """For a program, whose interpreter is not ours to instruct."""
    for path in files:
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
            with suppress(OSError):
                cached.unlink()


class SourceLoader(SourceFileLoader):
    """Neither reads bytecode nor writes it."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _SourceFinder:
    """Asks the other finders, and gives a `SourceLoader` to what they find among local files."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        for finder in sys.meta_path:
            if finder is _SourceFinder or not hasattr(finder, "find_spec"):
                continue
            spec = finder.find_spec(name, path, target)
            if spec is None:
                continue
            if type(spec.loader) is SourceFileLoader and is_local(Path(spec.loader.path)):
                spec.loader = SourceLoader(name, spec.loader.path)
            return spec
        return None
