"""A case that has been read, and what must be said of it."""

from dataclasses import dataclass, replace
from typing import Self

from ucverify.case import Case
from ucverify.variants.cases import CaseVariant


@dataclass(frozen=True)
class CaseReading:
    """On its way from a file to the caller.

    Attributes:
        case: Still under the name that its source gives it.
        lines: How its tables were understood, and what was left out.
        changes: The options that made it other than its source alone gives it.
    """

    case: Case
    lines: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()

    def under(self, variant: CaseVariant) -> Self:
        case, changes = variant.of(self.case)
        return replace(self, case=case, changes=(*self.changes, *changes))

    def followed_by(self, later: Self) -> Self:
        """The later reading's case, with what both have to say."""
        return replace(later, lines=(*self.lines, *later.lines), changes=(*self.changes, *later.changes))

    def finished(self) -> tuple[Case, list[str]]:
        """A case that options changed must not pass for the original in any output, so its name tells of them."""
        case = self.case
        if self.changes:
            case = replace(case, name=f"{case.name} ({', '.join(self.changes)})")
        return case, [*self.lines, *(f"Note: {note}." for note in case.notes)]
