"""A column's cells to numbers."""

import numpy as np

from ucverify.case import Floats
from ucverify.formats.cases.fleet.table import Column

_NOT_GIVEN = ("inf", "infinity", "∞", "none", "null", "nan", "na", "n/a", "<na>")
_NO_HISTORY = ("none", "null")  # but no blank, which may be a slip
_FROM_A_STATUS = ("initial_hours", "initial_power")


def is_blank(column: Column) -> bool:
    """Whether no unit gives a value."""
    return not column.given_numbers.size and all(not text or text.lower() in _NOT_GIVEN for text in column.texts)


def read_numbers(column: Column, *, key: str, may_be_blank: bool, is_computed: bool) -> Floats:
    """For the field `key`, which may be computed from it. NaN is a value that a unit does not give."""
    wanted = f"a number ({column.header})"
    may_be_switch = key == "must_run" or (is_computed and key in _FROM_A_STATUS)
    found = []
    for cells in column.pieces:
        is_given = np.ones(len(cells), dtype=bool)
        if may_be_blank:
            is_given = ~(cells.is_empty | cells.is_dash)
            if cells.is_invalid.any():
                is_given &= ~np.isin([text.lower() for text in cells.texts()], _NOT_GIVEN)
        elif key == "initial_hours" and cells.is_invalid.any():
            is_given = ~np.isin([text.lower() for text in cells.texts()], _NO_HISTORY)
        if not may_be_switch:
            cells.refuse(cells.is_switch, f"is not {wanted}")
        cells.refuse(cells.is_gap, f"is not {wanted}")
        values = np.full(len(cells), np.nan)
        values[is_given] = cells[is_given].numbers(wanted)
        found.append(values)
    return np.concatenate(found)
