"""The user's own modules that a solver imports: find them, hash them, and never run them from stale bytecode.

Import statements are read, not run, so that one inside a function counts too. Installed packages do not count.
"""

import ast
import hashlib
import importlib.util
import inspect
import sys
import sysconfig
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

Hashes = dict[str, str]
"""A hash for each module's name. It holds no path, so that a project may move."""

_NOT_LOCAL = (Path(__file__).resolve().parents[2], Path(sysconfig.get_path("stdlib")).resolve())
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}
_IMPORTERS = ("import_module", "__import__")


def digest_of(*sources: bytes) -> str:
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]


def hashes_of(files: Iterable[Path]) -> Hashes:
    by_name = defaultdict(list)
    for path in files:
        name = path.parent.name if path.name == "__init__.py" else path.name.partition(".")[0]
        with suppress(OSError):
            by_name[name].append(path.read_bytes())
    return {name: digest_of(*sorted(sources)) for name, sources in sorted(by_name.items())}


def with_imports(files: Iterable[Path], first_folders: Sequence[Path] = ()) -> set[Path]:
    """The files, and the local ones that they import, directly or not. `first_folders` go before `sys.path`."""
    found: set[Path] = set()
    waiting = [path.resolve() for path in files]
    while waiting:
        path = waiting.pop()
        if path in found:
            continue
        found.add(path)
        if path.suffix == ".py":
            with suppress(OSError):
                waiting += _imported_by(path.read_bytes(), path.parent, first_folders)
    return found


def loaded_files(names: Iterable[str]) -> list[Path]:
    """The local files of these entries of `sys.modules`."""
    files = (inspect.getattr_static(sys.modules.get(name), "__file__", None) for name in names)
    return [Path(file).resolve() for file in files if isinstance(file, str) and _is_local(Path(file))]


def module_files(name: str, first_folders: Sequence[Path] = ()) -> list[Path]:
    """The local files that importing this dotted name would run."""
    top = name.partition(".")[0]
    folders = [*first_folders, *map(Path, sys.path)]
    with suppress(ImportError, ValueError):  # an editable install may have a finder of its own
        if (spec := importlib.util.find_spec(top)) and spec.submodule_search_locations:
            folders += [Path(location).parent for location in spec.submodule_search_locations]
        elif spec and spec.origin and spec.has_location:
            folders.append(Path(spec.origin).parent)
    return _files_under(folders, name)


def hashes_for_object(solver: Any) -> Hashes:
    """For a function that travels by value: those beside it that it uses, and what they and its script import."""
    sources = defaultdict(list)
    files: set[Path] = set()
    for function in _functions_of(solver):
        with suppress(OSError, TypeError):
            source = textwrap.dedent(inspect.getsource(function)).encode(errors="replace")
            sources[f"{function.__name__}()"].append(source)
            files |= with_imports(_imported_by(source, Path.cwd(), ()))
        script = Path(function.__code__.co_filename)
        if _is_local(script):  # the rest of a script, which runs the benchmark and draws it, may change
            files |= with_imports([script]) - {script.resolve()}
    return {name: digest_of(*sorted(texts)) for name, texts in sources.items()} | hashes_of(files)


def ignore_local_bytecode() -> None:
    """Python's bytecode cache misses an edit that keeps a file's size within one second."""
    if _SourceFinder not in sys.meta_path:
        sys.meta_path.insert(0, _SourceFinder)


def remove_bytecode(files: Iterable[Path]) -> None:
    """For a program, whose interpreter is not ours to instruct."""
    for path in files:
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
            with suppress(OSError):
                cached.unlink()


class _SourceLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _SourceFinder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        others = (finder for finder in sys.meta_path if finder is not _SourceFinder and hasattr(finder, "find_spec"))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec and type(spec.loader) is SourceFileLoader and _is_local(Path(spec.loader.path)):
            spec.loader = _SourceLoader(name, spec.loader.path)
        return spec


def _is_local(path: Path) -> bool:
    with suppress(OSError, ValueError):
        path = path.resolve()
        installed = _PACKAGE_FOLDERS.intersection(path.parts) or any(map(path.is_relative_to, _NOT_LOCAL))
        return not installed and path.is_file()
    return False


def _imported_by(source: bytes, folder: Path, first_folders: Sequence[Path]) -> Iterator[Path]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return
    for name in {name for node in ast.walk(tree) for name in _names_imported(node)}:
        bare = name.lstrip(".")
        level = len(name) - len(bare)
        if level:
            yield from _files_under([folder, *folder.parents][level - 1 : level], bare)
        else:
            yield from module_files(name, first_folders)


def _names_imported(node: ast.AST) -> list[str]:
    """Dotted names, which start with dots if they are relative. The last part need not be a module."""
    match node:
        case ast.Import(names=names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=module, names=names, level=level):
            package = "." * level + (f"{module}." if module else "")
            return [package + alias.name for alias in names]
        case ast.Call(func=ast.Name(id=called) | ast.Attribute(attr=called), args=[ast.Constant(value=str(name)), *_]):
            return [name] if called in _IMPORTERS else []
    return []


def _files_under(folders: Sequence[Path], name: str) -> list[Path]:
    """The local files of a module and of the packages above it."""
    files = []
    for part in name.split("."):
        if not part.isidentifier():
            break
        endings = ("/__init__.py", *EXTENSION_SUFFIXES, ".py")
        choices = (folder / f"{part}{ending}" for folder in folders for ending in endings)
        file = next((path for path in choices if _exists(path)), None)
        if file is None:  # perhaps a namespace package
            folders = [folder / part for folder in folders]
            continue
        if not _is_local(file):
            break
        files.append(file.resolve())
        folders = [file.parent] if file.name == "__init__.py" else []
    return files


def _exists(path: Path) -> bool:
    with suppress(OSError):  # a folder on the path may be closed to us
        return path.is_file()
    return False


def _functions_of(solver: Any) -> list[FunctionType]:
    """The functions behind a callable, and those of the same script or notebook that they refer to."""
    found: list[FunctionType] = []
    waiting = [solver]
    while waiting:
        item = waiting.pop()
        if isinstance(item, partial):
            waiting += [item.func, *filter(callable, (*item.args, *item.keywords.values()))]
        elif not isinstance(item, FunctionType):
            waiting += _methods_of(item)
        elif item not in found:
            found.append(item)
            waiting += [value for value in _referred_to(item) if getattr(value, "__module__", None) == item.__module__]
    return found


def _methods_of(item: Any) -> list[FunctionType]:
    """Of a class, an instance or a bound method's owner; or the function that a decorator such as Numba's wraps."""
    if isinstance(wrapped := getattr(item, "__wrapped__", None), FunctionType):
        return [wrapped]
    owner = item.__self__ if inspect.ismethod(item) else item
    kind = owner if isinstance(owner, type) else type(owner)
    return [value for value in vars(kind).values() if isinstance(value, FunctionType)]


def _referred_to(function: FunctionType) -> Iterator[Any]:
    codes = [function.__code__]
    while codes:
        code = codes.pop()
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        yield from (function.__globals__[name] for name in code.co_names if name in function.__globals__)
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet filled
            yield cell.cell_contents
