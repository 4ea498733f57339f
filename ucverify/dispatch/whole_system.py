"""Dispatch by one LP across all hours, for cases whose ramps, stores or lines tie the outputs to each other."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ucverify.case import Bools, Case, Floats, table_of
from ucverify.dispatch.fleet import Fleet
from ucverify.dispatch.lines import Lines
from ucverify.dispatch.misses import weights_of_misses
from ucverify.dispatch.program import Columns, Program, grouping
from ucverify.dispatch.stores import Stores
from ucverify.dispatch.supply import share_renewables
from ucverify.features import INDEPENDENT_HOURS, POWER_SYSTEM, RAMPS, Support
from ucverify.powerflow.network import PowerFlow

LP_DISPATCH = Support("the dispatch", *INDEPENDENT_HOURS, *RAMPS, *POWER_SYSTEM)

_PENALTY = 1e4  # for a MW of reserve that is missed, in multiples of the units' highest price


def dispatch_by_lp(case: Case, on: Bools) -> Floats:
    """`case` must be normalised: HiGHS's tolerances are absolute."""
    return _solved(case, on).power()


def price_by_lp(case: Case, on: Bools) -> tuple[Floats, Floats, float]:
    """The fields of a `PricedDispatch`."""
    system = _solved(case, on)
    reserves = np.zeros((2, case.hours))
    for prices, rows in zip(reserves, system.fleet.reserve_rows, strict=False):
        prices[:] = system.lp.marginal_costs(rows)
    return system.power(), np.vstack([system.lines.bus_prices(), reserves]), system.lp.cost_of_misses()


def _solved(case: Case, on: Bools) -> "_System":
    system = _System(case, on)
    if not system.lp.solve():
        system.lp.allow_misses(
            _PENALTY * (1 + system.fleet.highest_price * case.weights.max()), weights_of_misses(case)
        )
        system.lp.solve_or_fail()
    for _ in system.fleet.add_curvature():
        pass
    return system


def approach_by_lp(case: Case, on: Bools) -> Iterator[tuple[Floats, float]]:
    """Ever cheaper dispatches, each with the most $ by which it is too dear. There is none if no dispatch serves."""
    system = _System(case, on)
    if system.lp.solve():
        for excess in system.fleet.add_curvature():
            yield system.power(), excess


def serve_by_lp(case: Case, on: Bools) -> Floats | None:
    """The LP's first solution, whatever the curvature adds to its cost."""
    system = _System(case, on)
    return system.power() if system.lp.solve() else None


class _System:
    """Without a network, the first renewable's columns stand for them all."""

    def __init__(self, case: Case, on: Bools) -> None:
        self._case = case
        self.lp = lp = Program()
        self.fleet = Fleet(lp, case, on)
        others = [self._add_renewables(), self._add_injections()]
        if case.storage:
            stores = Stores(lp, case)
            others.append(stores.flows)
            lp.lazy_rows.append(stores.forbid_both_ways)
        self._others = np.concatenate(others)

        network = PowerFlow(case)
        minimum = np.zeros((len(case.names), case.hours))
        minimum[case.rows.units] = self.fleet.minimum
        self.lines = Lines(lp, network, self._supply_at_buses(network), network.supply(minimum))
        lp.lazy_rows.insert(0, self.lines.limit_overloads)
        self.fleet.add_rows()

    def power(self) -> Floats:
        """MW of the last solution, with a row for each of the case's names."""
        case = self._case
        power = np.vstack([self.fleet.power(), self.lp.values[self._others].reshape(-1, case.hours)])
        if case.network is None:
            power[case.rows.renewables] = share_renewables(case, power[case.rows.renewables].sum(axis=0))
        return power

    def _add_renewables(self) -> Columns:
        least, most = self._case.renewable_limits
        if self._case.network is None:
            for limit in (least, most):
                limit[:1] = limit.sum(axis=0)
                limit[1:] = 0.0
        return self.lp.add_columns(low=least.ravel(), high=most.ravel())

    def _add_injections(self) -> Columns:
        case = self._case
        price, least, most = (table_of(case.injections, key, case.hours) for key in ("price", "p_min", "p_max"))
        return self.lp.add_columns(low=least.ravel(), high=most.ravel(), cost=(price * case.weights).ravel())

    def _supply_at_buses(self, network: PowerFlow) -> sparse.csr_array:
        """A row for each bus-hour: what the columns bring there."""
        lp, hours = self.lp, np.arange(self._case.hours)
        row, bus, factor = network.connections
        by_row_hour = sparse.vstack([lp.widened(self.fleet.output), lp.each(self._others)], format="csr")
        connected = by_row_hour[np.add.outer(row * len(hours), hours).ravel()]
        bus_hour = np.add.outer(bus * len(hours), hours).ravel()
        return sparse.csr_array(grouping(bus_hour, network.load.size, factor.ravel()) @ connected)
