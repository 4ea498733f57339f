"""Files to bytes and back."""

import gzip
import io
import os
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_BYTES, limit

StrPath = str | os.PathLike[str]
STDIN = "-"


@contextmanager
def located(place: StrPath) -> Iterator[None]:
    """Put a file's name, or a place in it, in front of the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{'standard input' if place == STDIN else place}: {error}") from None


@contextmanager
def writing(place: StrPath) -> Iterator[None]:
    """Turn the system's refusal to write into an InputError that names the place and the cause."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{place}: cannot be written: {error.strerror or error}") from None


def read_bytes(path: StrPath) -> bytes:
    """The content of a file, or of standard input for `-`, unpacked if it is gzipped."""
    try:
        if path == STDIN:
            data = _bounded(sys.stdin.buffer)
        else:
            with Path(path).open("rb") as file:
                limit(os.fstat(file.fileno()).st_size, MAX_BYTES, "bytes")
                data = _bounded(file)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except IsADirectoryError:
        raise InputError("is a folder, not a file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip file is truncated or damaged") from None
    if not data or data.isspace():
        raise InputError("is empty")
    return data


def _bounded(stream: BinaryIO | gzip.GzipFile) -> bytes:
    held = io.BytesIO()
    while chunk := stream.read(1 << 20):
        held.write(chunk)
        limit(held.tell(), MAX_BYTES, "bytes, unpacked")
    return held.getvalue()


def suffix_of(path: StrPath) -> str:
    """The lower-case extension, looking through `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def stem_of(path: StrPath) -> str:
    """The file's name without its extensions."""
    name = Path(Path(path).name.removesuffix(".gz")).stem
    return name if name.strip() and path != STDIN else "case"


def refuse_existing(path: StrPath, *, overwrite: bool = False) -> None:
    """Fail if the result could not be written without replacing a file."""
    target = Path(path)
    if os.path.isdir(target):  # noqa: PTH112 (Path's own tests raise on names that are too long)
        raise InputError(f"{path}: is a folder, not a file")
    if os.path.isfile(target) and not overwrite:  # noqa: PTH113
        raise InputError(f"{path}: already exists; use --force (overwrite=True in Python) to replace it")
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(f"{path}: cannot be written: there is no folder {target.parent}")


def refuse_unwritable(path: StrPath, *, overwrite: bool = False) -> None:
    """Fail now, before long work, if the file exists unasked, or its folder is missing, read-only or full."""
    refuse_existing(path, overwrite=overwrite)
    with writing(path):
        if not _is_stream(Path(path)):
            _probe(Path(os.path.realpath(path)).parent)


def refuse_unwritable_folder(folder: StrPath) -> None:
    """Fail now, before long work, if the folder could not be made, or take a file. It is not made yet."""
    with writing(folder):
        _probe(next(place for place in (Path(folder), *Path(folder).absolute().parents) if os.path.lexists(place)))


def temporary_folder() -> Path:
    """The first of the system's temporary folders that takes a file."""
    with writing("the temporary folder (TMPDIR)"):
        return Path(tempfile.gettempdir())


def write_atomically(path: StrPath, content: bytes | str, *, overwrite: bool = False) -> None:
    """Write all of a file or none of it. Text is written as UTF-8; a name that ends in `.gz` is gzipped."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz") and not data.startswith(b"\x1f\x8b"):
        data = gzip.compress(data, mtime=0)
    refuse_existing(path, overwrite=overwrite)
    with writing(path):
        if _is_stream(Path(path)):
            _pour(Path(path), data)
        else:
            _replace(Path(os.path.realpath(path)), data)


def _is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device, which must not be replaced."""
    return path.exists() and not path.is_file()


def _pour(stream: Path, data: bytes) -> None:
    try:
        stream.write_bytes(data)
    except BrokenPipeError:
        if not os.path.samestat(stream.stat(), os.fstat(1)):  # the reader of standard output may leave early
            raise


def _probe(folder: Path) -> None:
    """Really write: permission bits say nothing of a full disk, a quota or a read-only mount."""
    with _draft(folder, b"\n"):
        pass


def _replace(target: Path, data: bytes) -> None:
    with _draft(target.parent, data) as draft:
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


@contextmanager
def _draft(folder: Path, data: bytes) -> Iterator[Path]:
    """A hidden file whose data has reached the disk. It is removed afterwards, unless it was renamed."""
    draft = folder / f".{os.urandom(8).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
