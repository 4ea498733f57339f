"""What an entry of the registry says about a format, and the containers in which a format can come."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeAlias, TypeVar

from ucverify.features import Support
from ucverify.formats.io.files import located, read_bytes

if TYPE_CHECKING:
    from zipfile import ZipFile

    from ucverify.case import Case
    from ucverify.formats.documents.document import Document
    from ucverify.formats.documents.jsonio import JsonObject
    from ucverify.formats.grid.grid import Grid
    from ucverify.formats.io.options import ReadingOptions
    from ucverify.schedule import Schedule

Content: TypeAlias = "Document | list[Grid]"


class ZipContainer(NamedTuple):
    """A zip archive that unpacks within the limits, and its bytes."""

    archive: ZipFile
    data: bytes


class BinaryContainer(NamedTuple):
    """Any other file, before it is decoded. Its extension is for formats that have no signature."""

    data: bytes
    extension: str


class JsonContainer(NamedTuple):
    """Text that is a JSON object, or a mapping in memory, whose values may then be of any type."""

    data: JsonObject


class TextContainer(NamedTuple):
    """Any other text."""

    text: str
    guessed_code_page: str | None


class FolderContainer(NamedTuple):
    """A folder, and the names of what is in it."""

    path: Path
    names: frozenset[str]

    def read(self, name: str) -> bytes:
        """One of its files, within the limits of any file."""
        with located(name):
            return read_bytes(self.path / name)


class ObjectContainer(NamedTuple):
    """Any other object in memory. It is the caller's, and must not be changed."""

    value: Any

    def is_a(self, package: str, class_name: str) -> bool:
        """As `isinstance`, without importing the package."""
        classes = type(self.value).__mro__
        return any(cls.__name__ == class_name and cls.__module__.partition(".")[0] == package for cls in classes)


Container = TypeVar(
    "Container", ZipContainer, BinaryContainer, JsonContainer, TextContainer, FolderContainer, ObjectContainer
)


@dataclass(frozen=True)
class Form(Generic[Container]):
    """One container in which a format comes. `FileFormat` describes the fields."""

    container: type[Container]
    recognises: Callable[[Container], bool]
    read: Callable[[Container, ReadingOptions], Content]


class Written(NamedTuple):
    """A file's content, and a sentence for each way in which it differs from what was saved."""

    content: bytes | str
    notes: Sequence[str] = ()


class WrittenFolder(NamedTuple):
    """The content of each file by its name, and notes as in `Written`."""

    files: Mapping[str, bytes | str]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class CaseWriter:
    """It is given only cases whose features are all in `support`.

    `write_folder`, if there is one, serves a path that has none of the format's extensions.
    """

    support: Support
    write: Callable[[Case], Written]
    write_folder: Callable[[Case], WrittenFolder] | None = None


@dataclass(frozen=True, kw_only=True)
class FileFormat(Generic[Container]):
    """A format that is read, and perhaps written.

    Attributes:
        name: As the user gives it, in `to="csv"` and `--to csv`.
        title: As messages call the format.
        extensions: A file with one of these must be of a format that lists it. The first is the one that is written.
        container: What a file is opened as, before it is recognised.
        recognises: Whether an opened file is of this format.
        read: An opened file to a document or to grids.
        other_forms: The same for each further container in which it comes, such as a folder or an object.
        case_writer: None if cases are not written.
        write_schedule: None if schedules are not written.
        found_as: As messages call a file that was recognised, if not by the title.
        rename_to: The extension that such a file is advised to take, if not the first.
    """

    name: str
    title: str
    extensions: tuple[str, ...]
    container: type[Container]
    recognises: Callable[[Container], bool]
    read: Callable[[Container, ReadingOptions], Content]
    other_forms: tuple[Form[Any], ...] = ()
    case_writer: CaseWriter | None = None
    write_schedule: Callable[[Schedule], Written] | None = None
    found_as: str | None = None
    rename_to: str | None = None

    def form_in(self, container: type) -> Form[Any] | None:
        forms = (Form(self.container, self.recognises, self.read), *self.other_forms)
        return next((form for form in forms if form.container is container), None)

    @property
    def description(self) -> str:
        return self.found_as or self.title

    @property
    def usual_extension(self) -> str:
        return self.extensions[0]

    @property
    def is_writable(self) -> bool:
        return self.case_writer is not None or self.write_schedule is not None

    @property
    def is_text(self) -> bool:
        return self.container in (JsonContainer, TextContainer)


@dataclass(frozen=True)
class ForeignFormat(Generic[Container]):
    """A format that is recognised only to be named as what it is. `description` follows "FILE: is"."""

    description: str
    container: type[Container]
    recognises: Callable[[Container], bool]
