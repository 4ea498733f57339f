"""What the gate compares: the stored and the new trials of one method on one case."""

from collections.abc import Sequence
from dataclasses import dataclass

from ucverify.case import Case
from ucverify.experiments.trials.trial import Trial


@dataclass(frozen=True, kw_only=True)
class Pair:
    """The two sides of one row of the gate.

    Attributes:
        case: The case on which both ran.
        before: The stored trials.
        after: Today's trials.
        lower_bound: The case's lower bound, if one is known.
        known_cost: That of the best strictly feasible schedule known, which no true bound exceeds.
    """

    case: Case
    before: Sequence[Trial]
    after: Sequence[Trial]
    lower_bound: float | None
    known_cost: float | None = None

    def failed(self, trial: Trial) -> bool:
        """To need the tolerance is to fail, unless every feasible stored trial needed it too."""
        if trial.only_by_tolerance:
            return any(stored.sound for stored in self.before)
        return not trial.feasible
