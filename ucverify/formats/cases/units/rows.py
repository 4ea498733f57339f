"""One unit's numbers to a unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isnan
from typing import Any, Self, cast

from ucverify.case import ExponentialStart, Piecewise, Quadratic, Start, StartCosts, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.fields import FUEL_TERMS, OPTIONAL_FIELDS
from ucverify.formats.cases.units.plan import ColumnPlan, CostStep


@dataclass(frozen=True)
class UnitRow:
    """The numbers that one unit gives, and the table's headers, both by key."""

    name: str
    numbers: Mapping[str, float]
    headers: Mapping[str, str]

    @classmethod
    def of(cls, name: str, index: int, columns: Mapping[str, Sequence[float]], headers: Mapping[str, str]) -> Self:
        own = {key: column[index] for key, column in columns.items() if not isnan(column[index])}
        return cls(name, {"min_up": 1.0, "min_down": 1.0} | own, headers)

    def unit(self, plan: ColumnPlan, *, tcold: bool) -> Unit:
        keys = ("p_min", "p_max", "min_up", "min_down", *OPTIONAL_FIELDS)
        fields: dict[str, Any] = {key: self.numbers[key] for key in keys if key in self.numbers}  # Unit checks them
        fields["initial_hours"] = self._initial_hours()
        return Unit(name=self.name, fuel=self._fuel(plan), starts=self._starts(plan, tcold=tcold), **fields)

    def _initial_hours(self) -> float | None:
        """An initial power alone says whether the unit was on. It has then just served its minimum time."""
        if "initial_hours" in self.headers or "initial_power" not in self.numbers:
            return self.numbers.get("initial_hours")
        if self.numbers["initial_power"] > 0:
            return max(self.numbers["min_up"], 1)
        return -max(self.numbers["min_down"], 1)

    def _fuel(self, plan: ColumnPlan) -> Quadratic | Piecewise:
        points = self._steps(plan.points)
        coefficients = [key for key in plan.coefficients if key in self.numbers]
        if points and not coefficients:
            return Piecewise(tuple(points))
        if points or not coefficients or len(coefficients) < len(plan.coefficients):
            raise InputError(f"unit {self.name}: give the fuel cost either as all of its coefficients or as points")
        return Quadratic(**{term: self.numbers.get(term, 0.0) for term in FUEL_TERMS})

    def _starts(self, plan: ColumnPlan, *, tcold: bool) -> StartCosts:
        if terms := [self.numbers[key] for key in plan.cooling if key in self.numbers]:
            if len(terms) < len(plan.cooling) or self._steps(plan.start_steps):
                raise InputError(f"unit {self.name}: give the start cost either as steps or as all of its three terms")
            return ExponentialStart(*terms)
        if plan.start_steps:
            steps = self._steps(plan.start_steps)
        elif plan.has_hot_and_cold_starts:
            steps = self._hot_and_cold_steps(tcold=tcold)
        else:
            steps = [(0, self.numbers["start_cost"])] if "start_cost" in self.numbers else []
        return tuple(Start(cast(int, after), cost) for after, cost in steps)  # Unit refuses a fraction of an hour

    def _hot_and_cold_steps(self, *, tcold: bool) -> list[tuple[float, float]]:
        cold_hours = self.numbers["cold_hours"]
        if cold_hours < 0 or not cold_hours.is_integer():
            place = f"unit {self.name}, {self.headers['cold_hours']}"
            raise InputError(f"{place}: must be a whole number of hours, not {cold_hours:g}")
        first_hot = 0 if tcold else max(self.numbers["min_down"], 0)
        last_hot = first_hot + cold_hours
        return [(first_hot, self.numbers["hot_cost"]), (last_hot + 1, self.numbers["cold_cost"])]

    def _steps(self, steps: list[CostStep]) -> list[tuple[float, float]]:
        """The level and the cost of each step that this unit has."""
        for level, cost in steps:
            if (level in self.numbers) != (cost in self.numbers):
                both = f"{self.headers[level]} and {self.headers[cost]}"
                raise InputError(f"unit {self.name}: give both {both}, or neither")
        return [(self.numbers[level], self.numbers[cost]) for level, cost in steps if level in self.numbers]
