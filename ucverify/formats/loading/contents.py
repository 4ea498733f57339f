"""What a source holds, be it a file or an object, before it is taken for a case or a schedule."""

import os
from collections.abc import Mapping

from ucverify.cases import NAMES, TCOLD
from ucverify.errors import InputError
from ucverify.formats.io.files import STDIN, StrPath, located
from ucverify.formats.io.options import (
    ReadingOptions,
)
from ucverify.formats.registry.entry import Content
from ucverify.formats.sources import read_object, read_source
from ucverify.wording import near_miss

_IN_MEMORY = "units"  # in the place of a file's name
_KEYS_OF_A_CASE_FILE = {"demand", "buses", "format"}


def source_name(source: object) -> StrPath:
    """An object's class stands in the place of a file's name."""
    return source if isinstance(source, str | os.PathLike) else type(source).__name__


def is_bundled(source: StrPath) -> bool:
    return isinstance(source, str) and source.removesuffix(TCOLD) in NAMES


def content_in_memory(source: object, options: ReadingOptions) -> tuple[Content, StrPath]:
    """With what stands for its file's name."""
    from ucverify.formats.documents.ours import OurDocument

    if isinstance(source, Mapping) and "units" in source and source.keys() & _KEYS_OF_A_CASE_FILE:
        return OurDocument(dict(source)), _IN_MEMORY
    with located(source_name(source)):
        if (content := read_object(source, options)) is not None:
            return content, source_name(source)
    from ucverify.formats.readers.objects import units_grid

    with located(_IN_MEMORY):
        return [units_grid(source, options)], _IN_MEMORY


def content_of(source: StrPath, options: ReadingOptions, names: tuple[str, ...] = ()) -> Content:
    """Of a file whose name might have been meant as that of a bundled case."""
    if source != STDIN and not os.path.exists(source):  # noqa: PTH110
        raise InputError(f"{source}: no such file or bundled case{near_miss(os.fspath(source), NAMES)}")
    with located(source):
        return read_source(source, options, names)
