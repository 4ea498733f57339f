"""What must be said about a case beside its data."""

from dataclasses import dataclass, field

from ucverify.formats.cases.questions import Question
from ucverify.wording import listed

_MOST_IGNORED_SHOWN = 100


@dataclass
class Remarks:
    """Gathered while a case is read.

    Attributes:
        notes: What was assumed.
        ignored: The parts of the files that were not read.
        changes: The options that made the case other than its file alone gives it.
        questions: What the user must settle. If there is any, the case is refused.
        understood: For that refusal, the fields that were found without a guess.
        assumed: Likewise, the gaps that were filled.
        spare: Likewise, the columns of the unit table that give no field.
        computed: The keys of the hourly series that an expression has given.
    """

    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    spare: list[str] = field(default_factory=list)
    computed: set[str] = field(default_factory=set)

    @property
    def has_open_question(self) -> bool:
        return any(question.is_open for question in self.questions)

    def lines(self, summary: str) -> list[str]:
        lines = [summary, *self.notes]
        if self.ignored:
            lines.append(f"ignored: {listed(self.ignored, _MOST_IGNORED_SHOWN)}")
        return lines
