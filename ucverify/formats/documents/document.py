"""What a format with a structure of its own gives in place of grids."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from ucverify.case import Case
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.schedule import Schedule


class Document(ABC):
    """A parsed file that holds a case, a schedule, or both. It refuses what it lacks with an `InputError`."""

    @property
    @abstractmethod
    def holds_case(self) -> bool:
        """Whether it is taken for a case where either would do, as in `convert`."""

    @property
    def holds_schedule(self) -> bool:
        """Whether it has a schedule, alone or beside a case."""
        return not self.holds_case

    @abstractmethod
    def case(self, default_name: str, log: ReaderLog) -> Case:
        """The case. It takes `default_name`, that of the file, if it has none of its own.

        Notes for the user go to `log`, and so does each constraint that the case leaves out.
        """

    @abstractmethod
    def schedule(self, case: Case | None) -> Schedule:
        """The schedule. `case` is the one that it is meant for, if that is known. Notes go in its `reading`."""

    @property
    def named_rows(self) -> Mapping[str, Sequence[object]] | None:
        """Hourly values by label, if it holds nothing else. As a schedule, those are read like any table."""
        return None
