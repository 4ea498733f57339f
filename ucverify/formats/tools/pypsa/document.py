"""A PyPSA network as a case and, once it is solved, a schedule."""

from ucverify.case import Case
from ucverify.errors import InputError
from ucverify.formats.documents.document import Document
from ucverify.formats.documents.reader_log import ReaderLog
from ucverify.formats.tools.pypsa.components import Model
from ucverify.formats.tools.pypsa.conversion import Conversion, convert
from ucverify.formats.tools.pypsa.solution import is_solved, schedule_of
from ucverify.formats.tools.pypsa.tables import Tables
from ucverify.schedule import Schedule


class PypsaDocument(Document):
    def __init__(self, tables: Tables) -> None:
        self._model = Model(tables)
        self._conversion: Conversion | None = None

    @property
    def holds_case(self) -> bool:
        return True

    @property
    def holds_schedule(self) -> bool:
        return is_solved(self._model)

    def case(self, default_name: str, log: ReaderLog) -> Case:
        self._conversion = convert(self._model, default_name, log)
        return self._conversion.case

    def schedule(self, case: Case | None) -> Schedule:
        if not self.holds_schedule:
            raise InputError("is a PyPSA network with no results; call n.optimize() first, and see that it succeeds")
        conversion = self._conversion or convert(self._model, "network", ReaderLog())
        return schedule_of(self._model, conversion, case or conversion.case)
