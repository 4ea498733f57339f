"""The rows that a table of power may have: slack and spill may be left out, and a store may have one net row."""

from collections.abc import Collection
from itertools import product

from ucverify.case import Case, each_step
from ucverify.formats.grid.hours import MismatchError
from ucverify.wording import alternatives, counted, listed

_STORE_FORMS = (("charge", "discharge", "spill"), ("charge", "discharge"), ())  # the last is a net row


def row_orders(case: Case) -> list[tuple[str, ...]]:
    """The names of the rows in each form that a table without labels may have, the whole one first."""
    fleet = case.names[: case.rows.injections.start]
    every = tuple(injection.name for injection in case.injections)
    firm = tuple(injection.name for injection in case.injections if not injection.is_slack)
    net = tuple(store.name for store in case.storage)
    stores = [tuple(store.row(flow) for flow in flows for store in case.storage) or net for flows in _STORE_FORMS]
    return list(dict.fromkeys((*fleet, *injections, *rows) for injections, rows in product((every, firm), stores)))


def row_counts(case: Case) -> set[int]:
    """Those of a commitment, and of every form of power."""
    return {len(case.units), *map(len, row_orders(case))}


def names_of_rows(case: Case, count: int) -> tuple[str, ...]:
    """Those of a table that has one of the `row_counts`. A count that two forms have is refused."""
    fitting = [order for order in row_orders(case) if len(order) == count]
    if len(fitting) > 1:
        raise MismatchError(
            f"has {count:,} rows of power, which may lack the slack or lack some of the stores' rows; "
            f"label them, or give all {len(case.names):,}"
        )
    return fitting[0] if fitting else case.names[:count]


def expected_rows(case: Case) -> str:
    """What to say beside the number of its units, where a table has too few or too many."""
    if not (case.injections or case.storage):
        return ""
    counts = sorted({len(order) for order in row_orders(case)}, reverse=True)
    return f" (its power has {alternatives(f'{count:,}' for count in counts)} rows)"


def rows_in_words(count: int, case: Case | None) -> str:
    """As in "10 units", or "10 units and 4 more series" where injections or stores are among them."""
    if case is None or not (case.injections or case.storage) or count <= len(case.units):
        return counted(count, "unit")
    return f"{counted(len(case.units), 'unit')} and {count - len(case.units):,} more series"


def assumptions(case: Case, given: Collection[str]) -> list[str]:
    """What it means that a table of power has these rows."""
    net = [store.name for store in case.storage if store.name in given]
    absent = [injection.name for injection in case.injections if injection.is_slack and injection.name not in given]
    spilling = (store for store in case.storage if each_step(store.inflow, case.hours).max() > 0)
    absent += [store.row("spill") for store in spilling if store.row("spill") not in given]
    notes = [f"discharge less charge: {listed(net, 3)}"] if net else []
    return notes + ([f"left out, and taken as 0: {listed(absent, 3)}"] if absent else [])
