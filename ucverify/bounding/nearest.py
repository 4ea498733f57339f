"""What the nearest schedule to an infeasible case breaks, and which units are in the way."""

import numpy as np

from ucverify.case import Bools, Case
from ucverify.checker import Violation, verify
from ucverify.checker.power_flow import islands, load_at_buses, supply_at_buses, wiring
from ucverify.models.diagnosis import suspects
from ucverify.schedule import Dispatched
from ucverify.tolerances import tolerances_of


def breaches_of(case: Case, schedule: Dispatched) -> list[str]:
    """A line for each."""
    surplus_at_buses = supply_at_buses(case, schedule.power) - load_at_buses(case)
    surplus = np.array([surplus_at_buses[buses].sum(axis=0) for buses in islands(case)])
    exact = tolerances_of(case).exact

    def in_the_way(breach: Violation) -> str:
        hour = breach.hour or 1
        if breach.constraint == "balance":
            island = int(np.abs(np.abs(surplus[:, hour - 1]) - breach.amount).argmin())
            among = _units_on(case, island)
            return suspects(case, schedule.on, hour, surplus=surplus[island, hour - 1] > 0, among=among)
        if breach.unit is None:
            too_much = breach.constraint == "reserve_down" or surplus[:, hour - 1].sum() > exact
            return suspects(case, schedule.on, hour, surplus=too_much)
        return ""

    breaches = verify(case, schedule.on, schedule.power, exact).violations
    return [f"{breach.constraint}: {breach.message}{in_the_way(breach)}" for breach in breaches]


def _units_on(case: Case, island: int) -> Bools:
    return np.isin(wiring(case).bus[case.rows.units], islands(case)[island])
