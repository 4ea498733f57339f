"""The two kinds of file that UnitCommitment.jl has."""

from dataclasses import dataclass

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.documents.document import Document
from ucverify.formats.documents.jsonio import JsonObject
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.tools.ucjl.instance import case_of
from ucverify.formats.tools.ucjl.solution import schedule_of
from ucverify.schedule import Schedule


@dataclass(frozen=True)
class UcjlDocument(Document):
    """An instance or a solution; never both."""

    data: JsonObject

    @property
    def holds_case(self) -> bool:
        return "Generators" in self.data

    def case(self, default_name: str, log: ReaderLog) -> Case:
        if not self.holds_case:
            raise InputError("is a UnitCommitment.jl solution, which holds no case; give its instance first")
        return case_of(self.data, default_name, log)

    def schedule(self, case: Case | None) -> Schedule:
        if self.holds_case:
            raise InputError("is a UnitCommitment.jl instance, which holds no schedule; give its solution")
        return schedule_of(self.data, case)
