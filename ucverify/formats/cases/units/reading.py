"""A unit table to units, and what must be said of how it was read."""

from collections.abc import Iterator, Mapping

import numpy as np

from ucverify.case import Floats, Unit
from ucverify.errors import InputError
from ucverify.formats.cases.expressions import Expression
from ucverify.formats.cases.fields import field_name, in_field
from ucverify.formats.cases.fleet.table import UnitTable
from ucverify.formats.cases.remarks import Remarks
from ucverify.formats.cases.units.gaps import assumptions
from ucverify.formats.cases.units.mapping import FieldMapping
from ucverify.formats.cases.units.measures import conversion_for
from ucverify.formats.cases.units.rows import UnitRow
from ucverify.formats.cases.units.survey import Survey, survey
from ucverify.formats.cases.usage import CellUsage
from ucverify.formats.grid.headers import key_by_spelling
from ucverify.formats.io.options import CASE_KEYWORDS, Supplements

_NOISE_DIGITS = 9  # an expression's 3.0000000000000004 hours are 3
_PYPSA_HEADERS = {"p_nom", "committable"}


def read_units(
    table: UnitTable, fields: Mapping[str, Expression], given: Supplements, usage: CellUsage, remarks: Remarks
) -> tuple[Unit, ...]:
    """The units, by our guesses if there are questions in the `remarks`. There are none while one is open."""
    surveyed = survey(table, fields, given.quadratic, remarks.questions)
    mapping = surveyed.mapping
    _account_for_columns(surveyed, usage, remarks)
    if remarks.has_open_question:
        return ()
    _refuse_unfit_options(surveyed, tcold=given.tcold)
    values = {key: _values(surveyed, key) for key in surveyed.plan.keys if key in mapping}
    remarks.notes += _mappings(mapping, fields)
    remarks.notes += _conventions(surveyed, tcold=given.tcold)
    remarks.notes += _round_up_times(values)
    remarks.changes += _changes(surveyed, values, given)

    labels = {key: mapping.label(key) for key in values}
    numbers = {key: column.tolist() for key, column in values.items()}
    rows = (UnitRow.of(name, index, numbers, labels) for index, name in enumerate(_names(mapping)))
    return tuple(row.unit(surveyed.plan, tcold=given.tcold) for row in rows)


def _account_for_columns(surveyed: Survey, usage: CellUsage, remarks: Remarks) -> None:
    mapping = surveyed.mapping
    spare = mapping.spare
    for column in set(mapping.table.columns).difference(spare):
        if column.key != "name" or column.texts == mapping.table.names:
            usage.use(*column.headings, *column.pieces)
    filled = [column for column in spare if any(column.texts)]
    remarks.ignored += [column.header for column in filled if usage.is_used(column.pieces[0]).all()]
    remarks.spare += [column.header for column in filled if not column.is_scalar]
    for key, column in mapping.columns.items():
        name = field_name(key)
        remarks.understood.append(name if column.header == name else f"{column.header} as {name}")
    remarks.assumed += assumptions(mapping, surveyed.plan)
    if _PYPSA_HEADERS.issubset(column.header for column in mapping.table.columns):
        remarks.assumed.append("this is PyPSA's generators.csv, without its network, series and defaults")
        remarks.notes.append(remarks.assumed[-1])


def _refuse_unfit_options(surveyed: Survey, *, tcold: bool) -> None:
    mapping, plan = surveyed.mapping, surveyed.plan
    if tcold and not plan.has_hot_and_cold_starts:
        raise InputError(f"{CASE_KEYWORDS.name('tcold')} does not apply: the table has no cold-start hours")
    needed = plan.required if plan.points else (*plan.required, "linear")
    for key in (*needed, *mapping.given):
        with in_field(key):
            if key in needed and key not in mapping:
                raise InputError("cannot be none")
            if key in mapping and key not in (*plan.keys, "name"):
                raise InputError("does not apply: that cost is given in another form, or lacks its other columns")


def _values(surveyed: Survey, key: str) -> Floats:
    values = surveyed.mapping.numbers(key, may_be_blank=surveyed.plan.may_be_blank(key))
    if np.isinf(values).any():
        name = _names(surveyed.mapping)[int(np.isinf(values).argmax())]
        with in_field(key):
            raise InputError(f"gives no finite number for unit {name}; is it a division by zero?")
    return values


def _names(mapping: FieldMapping) -> list[str]:
    numbered = [f"G{index + 1}" for index in range(mapping.table.unit_count)]
    if "name" not in mapping.given:
        return mapping.table.names or numbered
    if "name" not in mapping:
        return numbered
    columns = mapping.columns_in("name")
    if not columns or not mapping.given["name"].only_header:
        with in_field("name"):
            raise InputError("must be none, or one header of the unit table, as in name=[Plant]")
    return columns[0].texts


def _mappings(mapping: FieldMapping, fields: Mapping[str, Expression]) -> Iterator[str]:
    """The user's, and any that took more than a usual spelling."""
    for key, expression in fields.items():
        sources = mapping.columns_in(key) if expression.only_header else []
        also = [field_name(own) for own, column in mapping.columns.items() if column in sources]
        yield f"{field_name(key)} = {expression.text}" + "".join(f", which is {name} too" for name in also)
    for key, column in mapping.columns.items():
        if not key_by_spelling(column.header):
            yield f"{field_name(key)} = [{column.header}], by its words"


def _conventions(surveyed: Survey, *, tcold: bool) -> list[str]:
    """What the user should know about the meaning that was given to the columns."""
    mapping, plan = surveyed.mapping, surveyed.plan
    notes = [surveyed.order.note] if surveyed.order.note else []
    if plan.has_hot_and_cold_starts:
        longest_rest = "the cold-start hours" if tcold else "min_down + the cold-start hours"
        notes.append(f"a start is hot after at most {longest_rest} off")
    if plan.cooling and not plan.start_steps:
        fixed, cooling, time_constant = map(mapping.label, plan.cooling)
        notes.append(f"a start after n hours off costs {fixed} + {cooling} (1 - exp(-n / {time_constant}))")
    return notes + assumptions(mapping, plan)


def _round_up_times(values: dict[str, Floats]) -> list[str]:
    """A run of whole hours that lasts at least 2.5 lasts at least 3."""
    notes = []
    for key in values.keys() & {"initial_hours", "cold_hours"}:
        values[key] = values[key].round(_NOISE_DIGITS)
    for key in filter(values.__contains__, ("min_up", "min_down")):
        exact = values[key].round(_NOISE_DIGITS)
        values[key] = np.where(exact > 0, np.ceil(exact), exact)
        if (values[key] != exact).any():
            notes.append(f"{key} is rounded up to whole hours")
    return notes


def _changes(surveyed: Survey, values: Mapping[str, Floats], given: Supplements) -> Iterator[str]:
    """The options that overrule what the table says by itself."""
    mapping = surveyed.mapping
    if given.tcold and ("min_down" not in values or (values["min_down"] > 0).any()):
        yield "tcold"
    if surveyed.order.overrules_the_table:
        yield f"quadratic {given.quadratic}"
    if overruled := [field_name(key) for key in mapping.given if _overrules_its_column(mapping, key)]:
        yield f"field {' and '.join(overruled)}"


def _overrules_its_column(mapping: FieldMapping, key: str) -> bool:
    """One that only converts it does not."""
    own = mapping.own.get(key)
    if own is None or conversion_for(own.header, key, largest=0):
        return False
    return not np.array_equal(own.rough_numbers, mapping.rough_numbers(key), equal_nan=True)
