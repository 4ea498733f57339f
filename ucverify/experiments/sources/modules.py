"""Where a module's files are, and whether they are local: the user's own, and not installed."""

import importlib.util
import inspect
import sys
import sysconfig
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import ucverify

UCVERIFY_FOLDER = Path(ucverify.__file__).parent

_LIBRARY_FOLDERS = (
    UCVERIFY_FOLDER.resolve(),
    Path(sysconfig.get_path("stdlib")).resolve(),
    Path(sys.base_prefix, "DLLs").resolve(),  # the standard library's compiled part, on Windows
)
_PACKAGE_FOLDER_NAMES = {"site-packages", "dist-packages"}
_MODULE_ENDINGS = ("/__init__.py", *EXTENSION_SUFFIXES, ".py")  # in the order that Python tries


def is_local(path: Path) -> bool:
    try:
        path = path.resolve()
        if _PACKAGE_FOLDER_NAMES.intersection(path.parts):
            return False
        if any(path.is_relative_to(folder) for folder in _LIBRARY_FOLDERS):
            return False
        return path.is_file()
    except (OSError, ValueError):
        return False


def loaded_files(names: Iterable[str]) -> list[Path]:
    """The local files of these entries of `sys.modules`."""
    files = []
    for name in names:
        # Statically, because a lazy module would load itself when asked.
        file = inspect.getattr_static(sys.modules.get(name), "__file__", None)
        if isinstance(file, str) and is_local(Path(file)):
            files.append(Path(file).resolve())
    return files


def module_files(name: str, first_folders: Sequence[Path] = ()) -> list[Path]:
    """The local files that importing a dotted name runs. `first_folders` go before `sys.path`."""
    package = name.partition(".")[0]
    folders = [*first_folders, *map(Path, sys.path), *_folders_by_finder(package)]
    return files_under(folders, name)


def files_under(folders: Sequence[Path], name: str) -> list[Path]:
    """The local files of a module and of the packages above it."""
    files = []
    for part in name.split("."):
        if not part.isidentifier():
            break
        file = _first_file(folders, part)
        if file is None:  # perhaps a namespace package
            folders = [folder / part for folder in folders]
            continue
        if not is_local(file):
            break
        files.append(file.resolve())
        folders = [file.parent] if file.name == "__init__.py" else []
    return files


def _folders_by_finder(package: str) -> list[Path]:
    """An editable install may have a finder of its own, and no entry in `sys.path`."""
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    if spec.submodule_search_locations:
        return [Path(location).parent for location in spec.submodule_search_locations]
    if spec.origin and spec.has_location:
        return [Path(spec.origin).parent]
    return []


def _first_file(folders: Sequence[Path], module: str) -> Path | None:
    for folder in folders:
        for ending in _MODULE_ENDINGS:
            path = folder / f"{module}{ending}"
            with suppress(OSError):  # a folder on the path may be closed to us
                if path.is_file():
                    return path
    return None
