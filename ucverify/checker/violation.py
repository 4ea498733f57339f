"""What a rule finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucverify.case import Bools


@dataclass(frozen=True)
class Violation:
    """One breach of a rule.

    Attributes:
        constraint: The rule's name, as in docs/model.md.
        unit: The unit, renewable, injection, store or line that breaks it; None for the system as a whole.
        hour: In which step, counted from 1; None for a claim.
        amount: By how much: in steps for minimum times and a fixed status, in MWh for a store's level, in $ for a
            claim, and otherwise in MW.
        message: The same in a sentence.
    """

    constraint: str
    unit: str | None
    hour: int | None
    amount: float
    message: str


Violations = Iterator[Violation]


def where(names: Sequence[str], breach: Bools) -> Iterator[tuple[str, int, int]]:
    """The name, the row and the step of each breach."""
    return ((names[row], row, t) for row, t in np.argwhere(breach).tolist())
