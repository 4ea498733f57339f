"""Zip archives, which XLSX and NPZ files are."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from ucverify.errors import InputError
from ucverify.formats.io.limits import MAX_BYTES, MAX_TABLES, limit


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries raise all manner of errors on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"the {kind} file is truncated or damaged ({str(error)[:100] or type(error).__name__})"
        ) from None


def open_archive(data: bytes) -> zipfile.ZipFile:
    """The archive, if it unpacks within the limits. zipfile never yields more than a member's stated size."""
    limit(data.count(b"PK\x01\x02"), 10 * MAX_TABLES, "parts")
    with damage_reported("XLSX or zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    limit(sum(member.file_size for member in archive.infolist()), MAX_BYTES, "bytes, unpacked")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise InputError("the archive is packed by a method that XLSX and NPZ do not use")
    return archive
