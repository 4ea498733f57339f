"""Every question about a unit table, each asked as if the guesses before it were right."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import cast

from ucverify.formats.cases.expressions import Expression
from ucverify.formats.cases.fields import field_key, parse_fields
from ucverify.formats.cases.fleet.table import UnitTable
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units import doubts, fuel, gaps
from ucverify.formats.cases.units.coefficients import TermOrder
from ucverify.formats.cases.units.history import history_questions
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.plan import ColumnPlan, plan_columns
from ucverify.formats.io.options import QuadraticColumn

_STAND_IN = "1"  # for an answer that only the user knows, so that the other questions are found


@dataclass(frozen=True)
class Survey:
    """The table as it would be read if the user agreed with every guess."""

    mapping: FieldMapping
    order: TermOrder
    plan: ColumnPlan


@dataclass
class _Answers:
    """The user's, and our guesses so far."""

    fields: dict[str, Expression]
    quadratic: QuadraticColumn | None
    questions: list[Question] = field(default_factory=list)

    def settles(self, question: Question) -> bool:
        """A guess never overrules an answer. So each question adds one, and they come to an end."""
        return any(field_key(name) in self.fields for name in question.fields)

    def accept(self, question: Question) -> None:
        self.questions.append(question)
        self.fields |= parse_fields(dict.fromkeys(question.fields, _STAND_IN) if question.is_open else question.fields)
        self.quadratic = cast(QuadraticColumn | None, question.options.get("quadratic", self.quadratic))


def survey(
    table: UnitTable, fields: Mapping[str, Expression], quadratic: QuadraticColumn | None, questions: list[Question]
) -> Survey:
    """Adds to the `questions`. It starts afresh after each, so its last round is just what the pasted command does."""
    answers = _Answers(dict(fields), quadratic, questions)
    while True:
        outcome = _one_round(FieldMapping(table, answers.fields), answers)
        if isinstance(outcome, Survey):
            return outcome
        answers.accept(outcome)


def _one_round(mapping: FieldMapping, answers: _Answers) -> Survey | Question:
    def first(*questions: Iterator[Question]) -> Question | None:
        return next((question for question in chain(*questions) if not answers.settles(question)), None)

    if question := first(
        doubts.repeated_names(mapping),
        doubts.repeated_columns(mapping),
        gaps.missing_limits(mapping, "p_max"),
        doubts.other_measures(mapping, ["p_max"]),
        gaps.missing_limits(mapping, "p_min"),
        fuel.missing_letters(mapping),
    ):
        return question
    order = fuel.name_fuel_terms(mapping, answers.quadratic)
    if order.question:
        return order.question
    plan = plan_columns(mapping)
    question = first(
        doubts.other_measures(mapping, plan.keys),
        doubts.mixed_money(mapping),
        fuel.missing_fuel_cost(mapping, has_points=bool(plan.points)),
        gaps.incomplete_starts(mapping, plan),
        history_questions(mapping),
        gaps.lookalike_columns(mapping, plan),
        gaps.unknown_columns(mapping, plan),
    )
    return question or Survey(mapping, order, plan)
