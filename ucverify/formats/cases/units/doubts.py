"""Questions about columns whose headers are understood."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ucverify.formats.cases.expressions import reference_to
from ucverify.formats.cases.fields import LIMITS, RAMPS, dimension_of, field_name, plain_key
from ucverify.formats.cases.questions import Question
from ucverify.formats.cases.units.guesses import in_our_measure, is_negative, is_share, question
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.measures import conversion_for, is_in_millions
from ucverify.wording import listed


def repeated_names(mapping: FieldMapping) -> Iterator[Question]:
    names = mapping.table.names
    if "name" in mapping.given or names is None or len(set(names)) == len(names):
        return
    ((repeated, count),) = Counter(names).most_common(1)
    distinct = (reference_to(column.header) for column in mapping.table.columns if column.could_be_names)
    yield question(f"the name {repeated!r} is used {count} times", {"name": next(distinct, "none")})


def repeated_columns(mapping: FieldMapping) -> Iterator[Question]:
    for key, (first, *others) in mapping.rivals.items():
        keys = [plain_key(own) for own, column in mapping.columns.items() if column is first]
        keys = [own for own in keys if own not in mapping.given]
        if not keys or not others or key == "initial_hours":  # two of those may be a status and its hours
            continue
        likeliest = max(first, *others, key=lambda column: len(set(column.given_numbers.tolist())))
        cause = f"{listed(repr(column.header) for column in (first, *others))} could each be {field_name(key)}"
        yield question(cause, {own: in_our_measure(mapping, likeliest, own) for own in keys})


def other_measures(mapping: FieldMapping, keys: Iterable[str]) -> Iterator[Question]:
    """Nothing is converted unasked."""
    columns = mapping.columns
    for key in filter(columns.__contains__, keys):
        column = columns[key]
        given = column.given_numbers
        is_foreign_file = not column.pieces[0].grid.is_ours
        if conversion := conversion_for(column.header, key, given.max(initial=0)):
            cause = f"is given {conversion.measure}; convert it to plain MW, hours and money"
        elif key in ("p_min", *RAMPS, *LIMITS) and is_foreign_file and is_share(mapping, given):
            cause = "is at most 1, and could be MW or a share of p_max"
        elif key == "ramp_down" and is_negative(given):
            cause = "is negative"
        else:
            continue
        guesses = {own: in_our_measure(mapping, column, own) for own in columns if columns[own] is column}
        yield question(f"the column {column.header!r} {cause}", guesses)


def mixed_money(mapping: FieldMapping) -> Iterator[Question]:
    """Any currency will do, in any size, but only one."""
    costs = {key: column.header for key, column in mapping.columns.items() if dimension_of(key) == "money"}
    in_millions = {key: header for key, header in costs.items() if is_in_millions(header)}
    others = [header for key, header in costs.items() if key not in in_millions]
    if in_millions and others:
        cause = f"the column {next(iter(in_millions.values()))!r} is in millions, but {others[0]!r} does not say so"
        yield question(cause, {key: f"{reference_to(header)} * 1e6" for key, header in in_millions.items()})
