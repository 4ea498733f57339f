"""A unit table's numbers to units."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isnan
from typing import Any, cast

from ucverify.case import ExponentialStart, Piecewise, Quadratic, Start, StartCosts, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.fleet.headed import UnitTable
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.cases.units.coefficients import FuelTerms, TermOrder, order_terms, overrules_the_table
from ucverify.formats.cases.units.plan import REQUIRED_FIELDS, ColumnPlan, CostStep, plan_columns, read_columns
from ucverify.formats.io.options import CASE_KEYWORDS, Supplements


def read_units(table: UnitTable, not_understood: list[str], given: Supplements, remarks: Remarks) -> tuple[Unit, ...]:
    """The units. `not_understood` are the table's other headers, among which a missing column may hide."""
    headers = {key: column.header for key, column in table.columns.items()}
    plan = plan_columns(headers, not_understood)
    if given.tcold and not plan.has_hot_and_cold_starts:
        raise InputError(f"{CASE_KEYWORDS.name('tcold')} does not apply: the table has no cold-start hours")
    values = read_columns(table.columns, plan)
    order = order_terms(plan.terms, headers, values, given.quadratic) if plan.coefficients else TermOrder(plan.terms)

    remarks.notes += _conventions(plan, order, headers, tcold=given.tcold)
    remarks.ignored += [header for key, header in headers.items() if key not in values]
    if given.tcold and (values["min_down"] > 0).any():
        remarks.changes.append("tcold")
    if given.quadratic and plan.coefficients and overrules_the_table(plan.terms, headers, values, given.quadratic):
        remarks.changes.append(f"quadratic {given.quadratic}")

    names = table.names or [f"G{index + 1}" for index in range(table.unit_count)]
    numbers = {key: column.tolist() for key, column in values.items()}
    units = []
    for index, name in enumerate(names):
        own = {key: column[index] for key, column in numbers.items() if not isnan(column[index])}
        units.append(_UnitRow(name, own, headers).unit(plan, order.terms, tcold=given.tcold))
    return tuple(units)


def _conventions(plan: ColumnPlan, order: TermOrder, headers: Mapping[str, str], *, tcold: bool) -> list[str]:
    """What the user should know about the meaning that was given to the columns."""
    notes = [order.note] if order.note else []
    if plan.has_hot_and_cold_starts:
        longest_rest = "the cold-start hours" if tcold else "min_down + the cold-start hours"
        notes.append(f"a start is hot after at most {longest_rest} off")
    if plan.cooling and not plan.start_steps:
        fixed, cooling, time_constant = (headers[key] for key in plan.cooling)
        notes.append(f"a start after n hours off costs {fixed} + {cooling} (1 - exp(-n / {time_constant}))")
    if plan.has_linear_fuel:
        notes.append("fuel costs are linear")
    return notes


@dataclass(frozen=True)
class _UnitRow:
    """The numbers that one unit gives, and the table's headers, both by key."""

    name: str
    numbers: Mapping[str, float]
    headers: Mapping[str, str]

    def unit(self, plan: ColumnPlan, terms: FuelTerms, *, tcold: bool) -> Unit:
        fields: dict[str, Any] = {key: self.numbers.get(key) for key in REQUIRED_FIELDS}  # Unit checks their types
        fields |= {field: self.numbers[key] for field, key in plan.optional.items() if key in self.numbers}
        return Unit(name=self.name, fuel=self._fuel(plan, terms), starts=self._starts(plan, tcold=tcold), **fields)

    def _fuel(self, plan: ColumnPlan, terms: FuelTerms) -> Quadratic | Piecewise:
        points = self._steps(plan.points)
        coefficients = [key for key in plan.coefficients if key in self.numbers]
        if points and not coefficients:
            return Piecewise(tuple(points))
        if points or not coefficients or len(coefficients) < len(plan.coefficients):
            raise InputError(f"unit {self.name}: give the fuel cost either as all of its coefficients or as points")
        return Quadratic(
            constant=self.numbers[terms.constant],
            linear=self.numbers[terms.linear],
            quadratic=self.numbers.get(terms.quadratic, 0.0),
        )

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
            steps = [(0, self.numbers["start_cost"])]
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
