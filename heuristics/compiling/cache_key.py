"""The key of a compiled kernel in Numba's cache: a hash of all the source that can have gone into it.

Numba itself watches only the kernel's own file, so it would go on running the old code of an edited callee.
"""

import ast
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_PACKAGE = "ucverify"
_DIGITS = 16


class Module(NamedTuple):
    """A module's dotted name and its source file."""

    name: str
    file: Path


@cache
def source_hash(module: Module) -> str:
    """A hash of a module and of every module of ucverify that it imports, however indirectly."""
    digest = hashlib.sha256()
    modules = [module]
    for current in modules:  # the list grows as imports are found
        digest.update(hashlib.sha256(current.file.read_bytes()).digest())
        for imported in _imported_modules(current):
            if imported not in modules:
                modules.append(imported)
    return digest.hexdigest()[:_DIGITS]


def may_be_cached(name: str) -> bool:
    """Whether Numba's cache may hold a kernel of the module with this dotted name. It imports neither of them.

    This saves loading Numba in vain. Only a call of the kernel tells for sure.
    """
    *_, module = _modules_along(name)
    index = f"{module.file.stem}.*_{source_hash(module)}-*.nbi"
    if chosen_folder := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(chosen_folder).glob(f"*/{index}"))
    if not os.access(module.file.parent, os.W_OK):
        return True  # the cache is then in a folder of the user's, which only Numba knows
    return any(module.file.parent.glob(f"__pycache__/{index}"))


@cache
def _imported_modules(module: Module) -> list[Module]:
    """The modules of ucverify that a module's import statements run, with the subpackages above them."""
    is_package = module.file.name == "__init__.py"
    package = module.name if is_package else module.name.rpartition(".")[0]
    tree = ast.parse(module.file.read_bytes())
    return [found for name in _imported_names(tree.body, package) for found in _modules_along(name)]


def _imported_names(nodes: Iterable[ast.AST], package: str) -> Iterator[str]:
    """The absolute dotted name of all that is imported, inside functions, classes and other blocks too."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{origin}.{alias.name}" for alias in node.names)
        elif not isinstance(node, ast.expr):
            yield from _imported_names(ast.iter_child_nodes(node), package)


def _modules_along(name: str) -> Iterator[Module]:
    """For `ucverify.a.b.c`: those of `ucverify.a`, `ucverify.a.b` and `ucverify.a.b.c` that are modules."""
    top, *parts = name.split(".")
    if top != _PACKAGE:
        return
    for depth in range(1, len(parts) + 1):
        yield from _modules_at(*parts[:depth])


@cache
def _modules_at(*parts: str) -> list[Module]:
    """Find source files without importing them. A last part of `*` stands for every module of its package."""
    found = []
    for root in sys.modules[_PACKAGE].__path__:
        folder = Path(root, *parts[:-1])
        package = ".".join([_PACKAGE, *parts[:-1]])
        for file in sorted(folder.glob(f"{parts[-1]}.py")):
            if file.name != "__init__.py":
                found.append(Module(f"{package}.{file.stem}", file))
        for file in sorted(folder.glob(f"{parts[-1]}/__init__.py")):
            found.append(Module(f"{package}.{file.parent.name}", file))
    return found
