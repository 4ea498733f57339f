"""Files to bytes and back."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ucverify.errors import InputError
from ucverify.formats.limits import MAX_BYTES, limit

StrPath = str | os.PathLike[str]
STDIN = "-"


@contextmanager
def located(place: StrPath) -> Iterator[None]:
    """Put a file's name, or a place in it, in front of the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{'standard input' if place == STDIN else place}: {error}") from None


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
    """Fail now, before long work, if the result could not be written without replacing a file."""
    target = Path(path)
    if os.path.isdir(target):  # noqa: PTH112 (Path's own tests raise on names that are too long)
        raise InputError(f"{path}: is a folder, not a file")
    if os.path.isfile(target) and not overwrite:  # noqa: PTH113
        raise InputError(f"{path}: already exists; use --force (overwrite=True in Python) to replace it")
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(f"{path}: cannot be written: there is no folder {target.parent}")


def write_atomically(path: StrPath, content: bytes | str, *, overwrite: bool = False) -> None:
    """Write all of a file or none of it. Text is written as UTF-8; a name that ends in `.gz` is gzipped."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz") and not data.startswith(b"\x1f\x8b"):
        data = gzip.compress(data, mtime=0)
    refuse_existing(path, overwrite=overwrite)
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device must not be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
