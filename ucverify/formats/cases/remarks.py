"""What must be said about a case beside its data."""

from dataclasses import dataclass, field

from ucverify.wording import listed

_MOST_IGNORED_SHOWN = 100


@dataclass
class Remarks:
    """Gathered while a case is read.

    Attributes:
        notes: What was assumed.
        ignored: The parts of the files that were not read.
        changes: The options that made the case other than its file alone gives it.
    """

    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    def lines(self, summary: str) -> list[str]:
        lines = [summary, *self.notes]
        if self.ignored:
            lines.append(f"ignored: {listed(self.ignored, _MOST_IGNORED_SHOWN)}")
        return lines
