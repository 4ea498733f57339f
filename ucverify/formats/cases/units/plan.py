"""The form in which a table gives its fuel costs and its start costs."""

from dataclasses import dataclass
from itertools import chain, count, takewhile
from typing import NamedTuple

from ucverify.formats.cases.fields import COOLING_TERMS, FUEL_TERMS, HOT_AND_COLD, OPTIONAL_FIELDS
from ucverify.formats.cases.units.mapping import FieldMapping


class CostStep(NamedTuple):
    """The keys of a numbered pair of columns: an output or a time off, and the cost at it."""

    level: str
    cost: str


@dataclass(frozen=True)
class ColumnPlan:
    """The way in which a table gives each part of a unit, as keys of its fields.

    Attributes:
        coefficients: The terms of a quadratic fuel curve that it has: none if it gives only points.
        points: The points of a piecewise-linear fuel curve.
        start_steps: The steps of the start cost.
        start_costs: Without steps, either one start cost, or a hot and a cold one with the cold-start hours.
        cooling: The three terms of an exponential start cost, which a unit may give in the place of steps.
    """

    coefficients: tuple[str, ...]
    points: list[CostStep]
    start_steps: list[CostStep]
    start_costs: tuple[str, ...]
    cooling: tuple[str, ...]

    @property
    def required(self) -> tuple[str, ...]:
        return ("p_min", "p_max", *(self.start_costs if self.has_hot_and_cold_starts else ()))

    @property
    def keys(self) -> tuple[str, ...]:
        """Of all that is read, if the table has it."""
        costs = (*self.coefficients, *self.start_costs, *self.cooling, *_keys_of(self.points + self.start_steps))
        return ("p_min", "p_max", "min_up", "min_down", "initial_hours", *costs, *OPTIONAL_FIELDS)

    @property
    def has_hot_and_cold_starts(self) -> bool:
        return self.start_costs == HOT_AND_COLD

    def may_be_blank(self, key: str) -> bool:
        """Whether a unit may leave the field out. Each has either points or coefficients, and steps or a curve."""
        is_alternative = (self.points and key in self.coefficients) or (self.start_steps and key in self.cooling)
        return bool(is_alternative) or key in (*OPTIONAL_FIELDS, *_keys_of(self.points + self.start_steps))


def plan_columns(mapping: FieldMapping) -> ColumnPlan:
    """The form that the user gives, or else the fullest that the table has. Columns of other forms become spare."""
    _forget_other_forms(mapping, FUEL_TERMS, _keys_of(_cost_steps(mapping, "mw", "cost")))
    step_keys = _keys_of(_cost_steps(mapping, "startafter", "startcost"))
    _forget_other_forms(mapping, ("start_cost",), HOT_AND_COLD, COOLING_TERMS, step_keys)
    start_steps = _cost_steps(mapping, "startafter", "startcost")
    if "hot_cost" in mapping or "cold_cost" in mapping:
        start_costs: tuple[str, ...] = HOT_AND_COLD
    else:
        start_costs = ("start_cost",)
    has_cooling = all(key in mapping for key in COOLING_TERMS) and not any(key in mapping for key in start_costs)
    plan = ColumnPlan(
        coefficients=tuple(term for term in FUEL_TERMS if term in mapping),
        points=_cost_steps(mapping, "mw", "cost"),
        start_steps=start_steps,
        start_costs=() if start_steps or has_cooling else start_costs,
        cooling=COOLING_TERMS if has_cooling else (),
    )
    mapping.forget(mapping.own.keys() - set(plan.keys))
    return plan


def _forget_other_forms(mapping: FieldMapping, *forms: tuple[str, ...]) -> None:
    """`start_cost=none` is a form too, since it says that starts are free."""
    given = {key for key in mapping.given if key in mapping or key == "start_cost"}
    if any(given.intersection(form) for form in forms):
        mapping.forget(key for form in forms if given.isdisjoint(form) for key in form)


def _cost_steps(mapping: FieldMapping, level: str, cost: str) -> list[CostStep]:
    steps = (CostStep(f"{level} {number}", f"{cost} {number}") for number in count(1))
    return list(takewhile(lambda step: step.level in mapping and step.cost in mapping, steps))


def _keys_of(steps: list[CostStep]) -> tuple[str, ...]:
    return tuple(chain.from_iterable(steps))
