"""A file, a folder or an object to what it holds, a document or grids.

Its format is recognised by content, and its name must not lie.
"""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ucverify.errors import InputError
from ucverify.formats.documents.jsonio import parse_json
from ucverify.formats.io.archive import is_archive, open_archive
from ucverify.formats.io.decoding import BinaryDataError, DecodedText, decode
from ucverify.formats.io.files import STDIN, StrPath, names_in, read_bytes, suffix_of
from ucverify.formats.io.options import TABLE_OPTIONS, ReadingOptions
from ucverify.formats.registry import AnyFormat, readable_formats, recognise
from ucverify.formats.registry.builtin import JSON
from ucverify.formats.registry.entry import (
    BinaryContainer,
    Container,
    Content,
    FolderContainer,
    ForeignFormat,
    JsonContainer,
    ObjectContainer,
    TextContainer,
    ZipContainer,
)
from ucverify.formats.registry.foreign import SAVE_AS_A_TABLE
from ucverify.wording import alternatives

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid


def read_source(path: StrPath, options: ReadingOptions, names: Iterable[str] = ()) -> Content:
    """The content of a file. `names` are words that it may hold, which help to guess a code page."""
    if path != STDIN and os.path.isdir(path):  # noqa: PTH112
        return _read_folder(FolderContainer(Path(path), names_in(path)), options)
    data = read_bytes(path)
    extension = suffix_of(path)
    if is_archive(data):
        return _read_archive(ZipContainer(open_archive(data), data), extension, options)
    binary = BinaryContainer(data, extension)
    if binary_format := _format_of(binary):
        _check_extension(extension, binary_format)
        return _read(binary_format, binary, options)
    decoded = _decode(data, options, names)
    del data, binary  # a large file is not held twice while it is parsed
    if re.match(r"\s*\{", decoded.text):
        return _read_json(decoded.text, extension, options)
    return _read_text(TextContainer(decoded.text, decoded.guessed_code_page), extension, options)


def read_object(source: object, options: ReadingOptions) -> "Content | None":
    """The content of another tool's object, or of its parsed file. None for anything else."""
    held = ObjectContainer(source)
    if file_format := _format_of(held):
        return _read(file_format, held, options)
    if isinstance(source, Mapping):
        parsed = JsonContainer(dict(source))
        file_format = _format_of(parsed)
        if file_format and file_format is not JSON:
            return _read(file_format, parsed, options)
    return None


def read_grids(path: StrPath) -> "list[Grid]":
    """The grids of a file that is neither a case nor a schedule. A document has none."""
    content = read_source(path, ReadingOptions())
    return content if isinstance(content, list) else []


def _format_of(file: Container) -> AnyFormat | None:
    entry = recognise(file)
    if isinstance(entry, ForeignFormat):
        raise InputError(f"is {entry.description}")
    return entry


def _read(file_format: AnyFormat, file: Container, options: ReadingOptions) -> Content:
    form = file_format.form_in(type(file))
    assert form is not None  # it has recognised the file
    content = form.read(file, options)
    if not isinstance(content, list):
        options.refuse(*TABLE_OPTIONS, because=f"it holds {file_format.description}, and no table")
    return content


def _read_folder(folder: FolderContainer, options: ReadingOptions) -> Content:
    file_format = _format_of(folder)
    if file_format is None:
        raise InputError("is a folder, not a file")
    return _read(file_format, folder, options)


def _read_archive(file: ZipContainer, extension: str, options: ReadingOptions) -> Content:
    file_format = _format_of(file)
    if file_format is None:
        known = " nor ".join(entry.description for entry in readable_formats(ZipContainer))
        raise InputError(f"is a zip archive, but neither {known}; {SAVE_AS_A_TABLE}")
    _check_extension(extension, file_format)
    return _read(file_format, file, options)


def _decode(data: bytes, options: ReadingOptions, names: Iterable[str]) -> DecodedText:
    try:
        return decode(data, options.encoding, names)
    except BinaryDataError:
        known = alternatives(entry.description for entry in readable_formats())
        raise InputError(f"is not {known}: it holds binary data") from None


def _read_json(text: str, extension: str, options: ReadingOptions) -> Content:
    if not any(extension in entry.extensions for entry in readable_formats(JsonContainer)):
        _check_extension(extension, JSON)
    options.refuse(*TABLE_OPTIONS, because="the file is JSON")
    file = JsonContainer(parse_json(text))
    return _read(_format_of(file) or JSON, file, options)


def _read_text(file: TextContainer, extension: str, options: ReadingOptions) -> Content:
    file_format = _format_of(file)
    assert file_format is not None  # any text is tried as a table
    if extension not in JSON.extensions:
        _check_extension(extension, file_format)
    elif not re.match(r"\s*\[", file.text):  # a list of lists is JSON too
        raise InputError("line 1: not valid JSON: it must begin with {; if it holds a table, rename it to end in .txt")
    return _read(file_format, file, options)


def _check_extension(extension: str, found: AnyFormat) -> None:
    """An extension that no format lists promises nothing."""
    promises_a_format = any(extension in entry.extensions for entry in readable_formats())
    if promises_a_format and extension not in found.extensions:
        advice = f"if it is the right file, rename it to end in {found.rename_to or found.usual_extension}"
        raise InputError(f"is named {extension}, but holds {found.description}; {advice}")
