"""A format that ucverify does not know: the word TOY, then JSON with the demand, plain units' names, or their power."""

import json

from support import unit
from ucverify import Case, Schedule
from ucverify.features import Support
from ucverify.formats.documents.document import Document
from ucverify.formats.registry.entry import CaseWriter, FileFormat, TextContainer, Written


class ToyDocument(Document):
    def __init__(self, text):
        self.data = json.loads(text.removeprefix("TOY"))

    @property
    def holds_case(self):
        return "units" in self.data

    def case(self, default_name, log):
        return Case(name=default_name, demand=self.data["demand"], units=map(unit, self.data["units"]))

    def schedule(self, case):
        return Schedule(power=self.data["power"])


def _written(**data):
    return Written("TOY " + json.dumps(data))


TOY = FileFormat(
    name="toy",
    title="Toy",
    extensions=(".toy",),
    container=TextContainer,
    recognises=lambda file: file.text.startswith("TOY"),
    read=lambda file, options: ToyDocument(file.text),
    case_writer=CaseWriter(Support("the toy format"), lambda case: _written(demand=case.demand, units=case.names)),
    write_schedule=lambda schedule: _written(power={name: row.tolist() for name, row in schedule.power.items()}),
)
