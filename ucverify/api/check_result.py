"""What `check` found, and the tables that follow from it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ucverify.api.derived import Derived, Items, derive, itemise
from ucverify.case import Case
from ucverify.checker import Cost, Slack, Violation
from ucverify.checker.itemised import PaidStart
from ucverify.completion import complete
from ucverify.display import Plots
from ucverify.errors import true_with_a_warning
from ucverify.formats.io.origin import Origin
from ucverify.hints.hint import Hint
from ucverify.schedule import Dispatched, Schedule
from ucverify.tolerances import tolerances_of
from ucverify.wording import counted, not_checked

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult(Plots):
    """The checker's verdict. An infeasible schedule has a cost, but no gap. What is unknown is None.

    Attributes:
        case: The problem.
        schedule: The one that was judged, completed so that it has both tables.
        feasible: Whether it keeps every rule. A wrong claimed cost leaves this true.
        cost: Its exact price.
        violations: Every breach in order of time, and last a wrong claimed cost.
        slack: Each soft limit that it misses at a price. That breaks no rule, and is paid in `cost.penalties`.
        tolerance: The MW by which a limit could be missed.
        lower_bound: No schedule costs less, in $.
        floor: A lower bound that the checker recomputed without a solver.
        gap: `(cost - lower_bound) / |lower_bound|`, without what the tolerance saves.
        dispatch_loss: $ that the best dispatch of the same commitment would save.
        commitment_loss: $ from that dispatch down to the lower bound.
        reading: How a table file was understood.
        notes: Remarks on the verdict and the gap.
    """

    case: Case
    schedule: Schedule = field(repr=False)
    feasible: bool
    cost: Cost
    violations: tuple[Violation, ...]
    slack: tuple[Slack, ...] = ()
    tolerance: float
    lower_bound: float | None
    floor: float | None
    gap: float | None
    dispatch_loss: float | None
    commitment_loss: float | None
    reading: str | None
    notes: tuple[str, ...]
    _exact_cost: float | None = field(default=None, repr=False, compare=False)  # of the commitment's best dispatch
    _given: Schedule | None = field(default=None, repr=False, compare=False)  # before it was completed
    _is_only_rounded: bool = field(default=False, repr=False, compare=False)  # as a note says
    _origin: Origin = field(default=Origin(), compare=False)
    _bound_solver: Mapping[str, object] = field(default_factory=dict, compare=False)  # its versions and options

    def __repr__(self) -> str:
        parts = ["feasible" if self.feasible else "INFEASIBLE", tolerances_of(self.case).money(self.cost.total)]
        if self.gap is not None:
            parts.append(f"gap {self.gap:.4%}")
        caveats = {
            counted(len(self._breaches), "violation"): self._breaches,
            "WRONG claimed cost": self._has_wrong_claim,
            "priced slack": self.slack,
        }
        parts += [caveat for caveat, applies in caveats.items() if applies]
        parts += not_checked(self.not_checked)
        return f"<{type(self).__name__} {self.case.name}: {', '.join(parts)}>"

    @property
    def rules(self) -> str:
        """The conventions by which it was judged, in one line."""
        return self.case.rules

    @property
    def not_checked(self) -> tuple[str, ...]:
        """Constraints of the case's source that were set aside. The verdict says nothing of them."""
        return self.case.not_checked

    @property
    def claimed_cost(self) -> Decimal | None:
        """What the schedule's author or tool says that it costs, in $. The exact cost is `cost.total`."""
        return self.schedule.claimed_cost

    @property
    def _breaches(self) -> list[Violation]:
        """The violations, without a wrong claim."""
        return [violation for violation in self.violations if violation.constraint != "claimed_cost"]

    @property
    def _has_wrong_claim(self) -> bool:
        return len(self._breaches) < len(self.violations)

    @cached_property
    def _tables(self) -> Dispatched:
        return complete(self.case, self.schedule)

    @cached_property
    def _derived(self) -> Derived:
        return derive(self.case, self._tables.power, self.tolerance)

    @cached_property
    def _items(self) -> Items:
        return itemise(self.case, self._tables, self.tolerance)

    @cached_property
    def hints(self) -> tuple[Hint, ...]:
        """The usual causes that would explain the violations. They are tried when this is first read."""
        if not self.violations:
            return ()
        from ucverify.hints.schedules import hints_for
        from ucverify.hints.witness import Suspect

        given = self._given or self.schedule
        suspect = Suspect(self.case, given, self._tables, self.tolerance, is_only_rounded=self._is_only_rounded)
        return hints_for(suspect, self.violations)

    def __bool__(self) -> bool:
        if not self.feasible:
            return true_with_a_warning("This schedule is INFEASIBLE", "`.feasible`")
        if self.violations:
            return true_with_a_warning("This schedule's claimed cost is WRONG", "`.feasible` and `.violations`")
        return True

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = ("tolerance", "lower_bound", "floor", "gap", "dispatch_loss", "commitment_loss", "reading")
        return {
            "case": self.case.name,
            "feasible": self.feasible,
            "cost": asdict(self.cost),
            "claimed_cost": None if self.claimed_cost is None else float(self.claimed_cost),
            "violations": [dict(vars(violation)) for violation in self.violations],
            "slack": [slack.to_dict() for slack in self.slack],
            "not_checked": list(self.not_checked),
            **{key: getattr(self, key) for key in keys},
            "notes": list(self.notes),
            "rules": self.rules,
            "hints": [asdict(hint) for hint in self.hints],
            "hourly_costs": self._items.costs.to_dict(),
            "starts": [dict(vars(start)) for start in self._items.starts],
            "line_flows": self._derived.flows.to_dict(),
            "storage_levels": self._derived.levels.to_dict(),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The violations, one a row."""
        import pandas as pd

        return pd.DataFrame(map(vars, self.violations), columns=[column.name for column in fields(Violation)])

    def hourly_costs(self) -> "pd.DataFrame":
        """$ in each step (from 1), with a column for each field of `cost`. A start is paid in its first hour on."""
        return self._items.costs.to_frame()

    def starts(self) -> "pd.DataFrame":
        """Each start in order of time: its `unit`, `hour`, `hours_off`, `kind` (hot, warm or cold) and `cost`."""
        import pandas as pd

        return pd.DataFrame(map(vars, self._items.starts), columns=[column.name for column in fields(PaidStart)])

    def line_flows(self) -> "pd.DataFrame":
        """MW from `from_bus` to `to_bus`, as the checker recomputed them: steps down (from 1) and lines across.

        In a step in which an island does not balance, its lines have no flow, and hold NaN.
        """
        return self._derived.flows.to_frame()

    def storage_levels(self) -> "pd.DataFrame":
        """MWh after each step, as the checker recomputed them: steps down and stores across. Row 0 is the start."""
        return self._derived.levels.to_frame()
