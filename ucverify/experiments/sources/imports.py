"""The local files that source code imports.

Import statements are read, not run, so that one inside a function counts too.
"""

import ast
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ucverify.experiments.sources.modules import files_under, module_files

_IMPORTING_FUNCTIONS = ("import_module", "__import__")


def with_imports(files: Iterable[Path], first_folders: Sequence[Path] = ()) -> set[Path]:
    """The files, and the local ones that they import, directly or not.

    `first_folders` are searched before `sys.path`.
    """
    found: set[Path] = set()
    waiting = [path.resolve() for path in files]
    while waiting:
        path = waiting.pop()
        if path in found:
            continue
        found.add(path)
        if path.suffix == ".py":
            with suppress(OSError):
                waiting += imported_by(path.read_bytes(), path.parent, first_folders)
    return found


def imported_by(source: bytes, folder: Path, first_folders: Sequence[Path] = ()) -> Iterator[Path]:
    """The local files that the source of a file in `folder` imports directly."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return
    names = {name for node in ast.walk(tree) for name in _names_imported(node)}
    for name in names:
        if name.startswith("."):
            yield from _relative_files(name, folder)
        else:
            yield from module_files(name, first_folders)


def _relative_files(name: str, folder: Path) -> list[Path]:
    """One leading dot means the folder itself, and each further dot goes up by one."""
    name = name.removeprefix(".")
    while name.startswith("."):
        name = name.removeprefix(".")
        folder = folder.parent
    return files_under([folder], name)


def _names_imported(node: ast.AST) -> list[str]:
    """Dotted names, with leading dots if they are relative. The last part need not be a module."""
    match node:
        case ast.Import(names=names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=module, names=names, level=level):
            dots = "." * level
            package = f"{dots}{module}." if module else dots
            return [package + alias.name for alias in names]
        case ast.Call(
            func=ast.Name(id=called) | ast.Attribute(attr=called),
            args=[ast.Constant(value=str(name)), *_],
        ) if called in _IMPORTING_FUNCTIONS:
            return [name]
    return []
