"""The file formats, one entry each. Loading, saving, `convert --to` and the messages that list formats come from here.

To add a format, write its reader and any writers, and give it an entry in `builtin`.
"""

from typing import Any

from ucverify.formats.registry.builtin import ENTRIES
from ucverify.formats.registry.entry import FileFormat, ForeignFormat

AnyFormat = FileFormat[Any]  # in any container

_entries: list[AnyFormat | ForeignFormat[Any]] = [*ENTRIES]


def register(entry: AnyFormat | ForeignFormat[Any]) -> None:
    """Add a format. It is asked about a file before the earlier ones of its container."""
    if isinstance(entry, FileFormat) and any(entry.name == known.name for known in readable_formats()):
        raise ValueError(f"there is already a format named {entry.name!r}")
    _entries.append(entry)


def readable_formats(container: type | None = None) -> list[AnyFormat]:
    """All of them in the order of their entry, or those of one container."""
    formats = [entry for entry in _entries if isinstance(entry, FileFormat)]
    return [entry for entry in formats if container is None or entry.form_in(container)]


def writable_formats() -> dict[str, AnyFormat]:
    """By name."""
    return {entry.name: entry for entry in readable_formats() if entry.is_writable}


def formats_by_written_extension() -> dict[str, AnyFormat]:
    """The format in which a file of each extension is written, unless another is asked for."""
    found: dict[str, AnyFormat] = {}
    for entry in writable_formats().values():
        found.setdefault(entry.usual_extension, entry)
    return found


def recognise(file: object) -> AnyFormat | ForeignFormat[Any] | None:
    """The entry for what is in a container."""
    return next((entry for entry in reversed(_entries) if _recognises(entry, file)), None)


def _recognises(entry: AnyFormat | ForeignFormat[Any], file: object) -> bool:
    form = entry if isinstance(entry, ForeignFormat) else entry.form_in(type(file))
    return form is not None and form.container is type(file) and form.recognises(file)
