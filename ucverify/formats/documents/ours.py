"""A JSON object that no other format claims: our case file, our schedule file, or bare rows by unit name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ucverify.case import Case
from ucverify.formats.documents.case_json import case_from_dict
from ucverify.formats.documents.document import Document
from ucverify.formats.documents.jsonio import JsonObject
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.documents.schedule_json import bare_rows, schedule_from_dict
from ucverify.schedule import Schedule


@dataclass(frozen=True)
class OurDocument(Document):
    data: JsonObject

    @property
    def holds_case(self) -> bool:
        return str(self.data.get("format")).startswith("ucverify-case") or "units" in self.data

    def case(self, default_name: str, log: ReaderLog) -> Case:
        return case_from_dict(self.data, default_name)

    def schedule(self, case: Case | None) -> Schedule:
        return schedule_from_dict(self.data)

    @property
    def named_rows(self) -> Mapping[str, Sequence[object]] | None:
        return bare_rows(self.data)
