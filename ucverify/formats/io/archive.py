"""Zip archives, which XLSX and NPZ files are."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_BYTES, MAX_TABLES, limit

_DIRECTORY_ENTRY = b"PK\x01\x02"  # one for each member, so they can be counted before the directory is read
_MAX_MEMBERS = 10 * MAX_TABLES


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries raise all manner of errors on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = str(error)[:100] or type(error).__name__
        raise InputError(f"the {kind} file is truncated or damaged ({cause})") from None


def is_archive(data: bytes) -> bool:
    """Text may begin with PK too, but not with a control character after it."""
    return data.startswith(b"PK") and data[2:3] < b" "


def open_archive(data: bytes) -> zipfile.ZipFile:
    """The archive, if it unpacks within the limits. zipfile never yields more than a member's stated size."""
    limit(data.count(_DIRECTORY_ENTRY), _MAX_MEMBERS, "parts")
    with damage_reported("XLSX or zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    limit(sum(member.file_size for member in members), MAX_BYTES, "bytes, unpacked")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("the archive is packed by a method that XLSX and NPZ do not use")
    for name, count in Counter(archive.namelist()).most_common(1):
        if count > 1:
            raise InputError(f"the archive holds {name!r} twice")
    return archive
