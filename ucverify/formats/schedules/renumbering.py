"""A schedule for G1 to G10 also serves a case that calls them Unit 1 to Unit 10."""

from ucverify.case import Case
from ucverify.formats.tables.matching import names_by_number
from ucverify.schedule import HourlyRows, Schedule


def renumbered(schedule: Schedule, case: Case) -> Schedule:
    """The schedule under the case's names, if both are full numbered series. Otherwise it stays as it is."""
    own_names = list(dict.fromkeys([*(schedule.commitment or ()), *(schedule.power or ())]))
    if len(own_names) != len(case.names):
        return schedule
    old = names_by_number(own_names)
    new = names_by_number(case.names)
    if not old or not new:
        return schedule
    new_name = dict(zip(old, new, strict=True))

    def renamed(table: HourlyRows | None) -> HourlyRows | None:
        return None if table is None else {new_name[name]: row for name, row in table.items()}

    reading = f"units by number ({old[0]} is {new[0]})"
    return Schedule(renamed(schedule.commitment), renamed(schedule.power), schedule.claimed_cost, reading)
