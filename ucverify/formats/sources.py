"""A file to what it holds, a document or grids. Its format is recognised by content, and its name must not lie."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ucverify.errors import InputError
from ucverify.formats.documents.jsonio import parse_json
from ucverify.formats.io.archive import is_archive, open_archive
from ucverify.formats.io.decoding import BinaryDataError, DecodedText, decode
from ucverify.formats.io.files import StrPath, read_bytes, suffix_of
from ucverify.formats.io.options import ReadingOptions
from ucverify.formats.registry import AnyFormat, readable_formats, recognise
from ucverify.formats.registry.builtin import JSON
from ucverify.formats.registry.entry import (
    BinaryContainer,
    Container,
    Content,
    FileFormat,
    ForeignFormat,
    JsonContainer,
    TextContainer,
    ZipContainer,
)
from ucverify.formats.registry.foreign import SAVE_AS_A_TABLE, foreign_folder
from ucverify.wording import alternatives

if TYPE_CHECKING:
    from ucverify.formats.grid.grid import Grid


def read_source(path: StrPath, options: ReadingOptions, names: Iterable[str] = ()) -> Content:
    """The content of a file. `names` are words that it may hold, which help to guess a code page."""
    if folder := foreign_folder(path):
        raise InputError(f"is {folder}")
    data = read_bytes(path)
    extension = suffix_of(path)
    if is_archive(data):
        return _read_archive(ZipContainer(open_archive(data), data), extension, options)
    binary = BinaryContainer(data, extension)
    if binary_format := _format_of(binary):
        _check_extension(extension, binary_format)
        return binary_format.read(binary, options)
    decoded = _decode(data, options, names)
    del data, binary  # a large file is not held twice while it is parsed
    if re.match(r"\s*\{", decoded.text):
        return _read_json(decoded.text, extension, options)
    return _read_text(TextContainer(decoded.text, decoded.guessed_code_page), extension, options)


def read_grids(path: StrPath) -> "list[Grid]":
    """The grids of a file that is neither a case nor a schedule. A document has none."""
    content = read_source(path, ReadingOptions())
    return content if isinstance(content, list) else []


def _format_of(file: Container) -> FileFormat[Container] | None:
    entry = recognise(file)
    if isinstance(entry, ForeignFormat):
        raise InputError(f"is {entry.description}")
    return entry


def _read_archive(file: ZipContainer, extension: str, options: ReadingOptions) -> Content:
    file_format = _format_of(file)
    if file_format is None:
        known = " nor ".join(entry.description for entry in readable_formats(ZipContainer))
        raise InputError(f"is a zip archive, but neither {known}; {SAVE_AS_A_TABLE}")
    _check_extension(extension, file_format)
    return file_format.read(file, options)


def _decode(data: bytes, options: ReadingOptions, names: Iterable[str]) -> DecodedText:
    try:
        return decode(data, options.encoding, names)
    except BinaryDataError:
        known = alternatives(entry.description for entry in readable_formats())
        raise InputError(f"is not {known}: it holds binary data") from None


def _read_json(text: str, extension: str, options: ReadingOptions) -> Content:
    if not any(extension in entry.extensions for entry in readable_formats(JsonContainer)):
        _check_extension(extension, JSON)
    options.refuse("sheet", "cell_range", "variable", "hours", "values", because="the file is JSON")
    file = JsonContainer(parse_json(text))
    return (_format_of(file) or JSON).read(file, options)


def _read_text(file: TextContainer, extension: str, options: ReadingOptions) -> Content:
    file_format = _format_of(file)
    assert file_format is not None  # any text is tried as a table
    if extension not in JSON.extensions:
        _check_extension(extension, file_format)
    elif not re.match(r"\s*\[", file.text):  # a list of lists is JSON too
        raise InputError("line 1: not valid JSON: it must begin with {; if it holds a table, rename it to end in .txt")
    return file_format.read(file, options)


def _check_extension(extension: str, found: AnyFormat) -> None:
    """An extension that no format lists promises nothing."""
    promises_a_format = any(extension in entry.extensions for entry in readable_formats())
    if promises_a_format and extension not in found.extensions:
        advice = f"if it is the right file, rename it to end in {found.rename_to or found.usual_extension}"
        raise InputError(f"is named {extension}, but holds {found.description}; {advice}")
